//! Turns the names in a result back into the nodes, links and groups of its network.

use std::cell::LazyCell;
use std::collections::{HashMap, HashSet};

use super::multipliers::NamedInequality;
use super::result::{Name, NamedBreach, NamedCertificate, NamedCut, Names};
use crate::formats::Design;
use crate::geometry::pair;
use crate::network::{GroupId, Link, LinkId, NodeId};
use crate::outcome::{
    Breach, Certificate, Cut, Inequality, PricedBridge, PricedCut, PricedDemand, PricedInequality,
    PricedThinCut,
};

pub struct Resolver<'a> {
    design: &'a Design,
    groups: HashMap<&'a str, GroupId>,
    /// A list of selected links alone does not mention the nodes and groups that have none.
    may_lack_some: bool,
}

impl<'a> Resolver<'a> {
    pub fn new(design: &'a Design, may_lack_some: bool) -> Self {
        let ids = (0..design.network().risk_groups().len() as u32).map(GroupId);
        let groups = ids.filter_map(|id| Some((design.group_name(id)?, id))).collect();
        Self { design, groups, may_lack_some }
    }

    fn node(&self, Name(name): &Name<'_>) -> Result<NodeId, String> {
        let lacking = || format!("the result names the node `{name}`, which is not in the file");
        self.design.find_node(name).ok_or_else(lacking)
    }

    fn sorted<T: Ord>(
        &self,
        ids: impl Iterator<Item = Result<T, String>>,
    ) -> Result<Vec<T>, String> {
        let mut ids: Vec<T> =
            ids.filter(|it| it.is_ok() || !self.may_lack_some).collect::<Result<_, _>>()?;
        ids.sort_unstable();
        Ok(ids)
    }

    fn nodes(&self, names: &Names<'_>) -> Result<Vec<NodeId>, String> {
        self.sorted(names.iter().map(|name| self.node(&name)))
    }

    fn pairs(&self, pairs: &[[Name<'_>; 2]]) -> Result<Vec<[NodeId; 2]>, String> {
        self.sorted(pairs.iter().map(|[a, b]| Ok([self.node(a)?, self.node(b)?])))
    }

    fn groups(&self, names: &[Name<'_>]) -> Result<Vec<GroupId>, String> {
        self.sorted(names.iter().map(|Name(name)| {
            let lacking =
                || format!("the result names the group `{name}`, which is not in the file");
            self.groups.get(&**name).copied().ok_or_else(lacking)
        }))
    }

    pub fn cut(&self, cut: &NamedCut<'_>) -> Result<Cut, String> {
        Ok(Cut { nodes: self.nodes(&cut.nodes)?, links: cut.links })
    }

    pub fn certificate(&self, certificate: &NamedCertificate<'_>) -> Result<Certificate, String> {
        let cuts = certificate.cuts.iter().map(|cut| {
            Ok(PricedCut { nodes: self.nodes(&cut.nodes)?, multiplier: cut.multiplier })
        });
        let bridges = certificate.bridges.iter().map(|bridge| {
            let ends = [self.node(&bridge.source)?, self.node(&bridge.target)?];
            Ok(PricedBridge { ends, multiplier: bridge.multiplier })
        });
        let demands = certificate.demands.iter().map(|demand| {
            Ok(PricedDemand {
                nodes: self.nodes(&demand.nodes)?,
                failed_nodes: self.nodes(&demand.failed_nodes)?,
                failed_groups: self.groups(&demand.failed_groups)?,
                direction: demand.direction,
                multiplier: demand.multiplier,
            })
        });
        let thin = certificate.thin_cuts.iter().map(|cut| {
            Ok(PricedThinCut { links: self.pairs(&cut.links)?, multiplier: cut.multiplier })
        });
        let links = self.design.network().links().iter().map(Link::pair);
        let links = LazyCell::new(|| links.zip((0..).map(LinkId)).collect::<HashMap<_, _>>());
        let link = |[a, b]: &[Name<'_>; 2]| {
            let found = links.get(&pair(self.node(a)?.0, self.node(b)?.0)).copied();
            found.ok_or_else(|| {
                format!("the certificate names the link {} – {}, which does not exist", a.0, b.0)
            })
        };
        let inequalities = certificate
            .inequalities
            .iter()
            .map(|it| self.inequality(it, self.sorted(it.full_pairs.iter().map(link))?));
        Ok(Certificate {
            inequalities: inequalities.collect::<Result<_, _>>()?,
            cuts: cuts.collect::<Result<_, String>>()?,
            thin_cuts: thin.collect::<Result<_, String>>()?,
            bridges: bridges.collect::<Result<_, String>>()?,
            demands: demands.collect::<Result<_, String>>()?,
        })
    }

    fn inequality(
        &self,
        named: &NamedInequality<'_>,
        mut full: Vec<LinkId>,
    ) -> Result<PricedInequality, String> {
        let NamedInequality { parts, links, parents, half_of, full_links, multiplier, .. } = named;
        full.extend(full_links.iter().copied().map(LinkId));
        let inequality = match (&parts[..], links.len(), parents.len(), half_of.len() + full.len())
        {
            ([], 0, 0, _) => Inequality::Half { of: half_of.clone(), full },
            ([], _, 0, 0) => Inequality::ThinCut(self.pairs(links)?),
            ([side], 0, 0, 0) => Inequality::Cut(self.nodes(side)?),
            (_, 0, _, 0) => Inequality::Partition {
                parts: parts.iter().map(|part| self.nodes(part)).collect::<Result<_, _>>()?,
                parents: parents.clone(),
            },
            _ => {
                return Err(
                    "an inequality in the certificate has the fields of two different kinds"
                        .to_owned(),
                );
            }
        };
        Ok(PricedInequality { inequality, multiplier: *multiplier })
    }

    pub fn breach(&self, breach: &NamedBreach<'_>) -> Result<Breach, String> {
        let (network, groups) = (self.design.network(), self.groups(&breach.failed_groups)?);
        // Of parallel links, each mention means one that has not failed yet.
        let in_groups = groups.iter().flat_map(|it| &network.risk_groups()[it.index()].links);
        let mut failed: HashSet<LinkId> = in_groups.copied().collect();
        let links = breach.failed_links.iter().map(|[a, b]| {
            let ends = [self.node(a)?, self.node(b)?];
            let mut parallel = (0..).map(LinkId).zip(network.links()).filter(|(_, link)| {
                [link.source, link.target] == ends || [link.target, link.source] == ends
            });
            let lacking =
                || format!("the result names the link {} – {}, which is not in the file", a.0, b.0);
            parallel.find(|&(id, _)| failed.insert(id)).map(|(id, _)| id).ok_or_else(lacking)
        });
        Ok(Breach {
            links: links.collect::<Result<_, String>>()?,
            pair: [self.node(&breach.pair[0])?, self.node(&breach.pair[1])?],
            requirement: breach.requirement,
            side: self.nodes(&breach.side)?,
            nodes: self.nodes(&breach.failed_nodes)?,
            groups,
        })
    }
}
