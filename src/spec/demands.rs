//! A requirement as teams of nodes, for each combination of failed groups.

use std::cmp::Reverse;
use std::sync::Arc;

use indexmap::IndexSet;

use super::{Loaded, MOST_COMBINATIONS, MOST_COMBINED_SIZE, Spec, SpecError, excuses};
use crate::cuts::{Member, shuffled};
use crate::network::NodeId;

/// Nodes of which each pair requires the lower of their two needs.
#[derive(Debug, Clone)]
pub struct Team {
    /// At least two, by descending need. The first is the root.
    pub members: Vec<Member>,
    /// Whether a design's bridges count as leading away from this team's root. At most one team in
    /// each connected piece of the network is rooted.
    pub is_rooted: bool,
}

impl Team {
    /// The team of those who need anything, if they are two or more. Equal needs keep their order.
    pub fn of(mut members: Vec<Member>, is_rooted: bool) -> Option<Self> {
        members.retain(|member| member.1 > 0);
        members.sort_by_key(|member| Reverse(member.1));
        let second = members.get(1)?.1;
        members[0].1 = second;
        Some(Self { members, is_rooted })
    }
}

/// Some groups that fail together, and what must survive that. Each group takes 1 off every need.
#[derive(Debug, Clone)]
pub struct Scenario {
    /// In ascending order.
    pub groups: Vec<u32>,
    /// The nodes of failed groups do not count as members.
    pub teams: Arc<Vec<Team>>,
}

/// All that a design must survive.
#[derive(Debug, Clone)]
pub struct Demands {
    /// The number of nodes.
    pub nodes: usize,
    /// For each node, whether it can fail alone; empty if none can.
    pub can_fail: Vec<bool>,
    /// By size, then in lexical order. The first has no group.
    pub scenarios: Vec<Scenario>,
    /// The nodes of each group.
    pub group_nodes: Vec<Vec<u32>>,
    /// A risk is a set of groups that some link belongs to. Risk 0 is the empty set.
    pub risks: Arc<Vec<Vec<u32>>>,
}

/// The demands of a network.
pub struct Compiled {
    /// The demands.
    pub demands: Demands,
    /// The highest requirement of any pair.
    pub top: u32,
    /// The risk of each link.
    pub link_risks: Vec<u32>,
    /// Links that every design must buy, though no team says so. In ascending order.
    pub forced: Vec<u32>,
}

impl Spec<'_> {
    /// Compiles the requirement. With `partial` that takes a pass over the network for each
    /// combination of groups and each required pair.
    pub fn compile(&self) -> Result<Compiled, SpecError> {
        let network = self.network;
        let nodes = network.node_count();
        let order = shuffled((0..nodes as u32).collect());
        let everyone: Vec<_> = order.into_iter().map(|v| (v, self.need(NodeId(v)))).collect();
        let raised = network.required_pairs().iter();
        let raised = raised.filter(|&&([u, v], need)| need > self.need(u).min(self.need(v)));
        let is_uniform =
            everyone.windows(2).all(|two| two[0].1 == two[1].1) && raised.clone().next().is_none();
        let pairs = raised.map(|&([u, v], need)| vec![(u.0, need), (v.0, need)]);
        let mut teams: Vec<_> =
            std::iter::once(everyone).chain(pairs).filter_map(|it| Team::of(it, false)).collect();
        teams.iter_mut().take(1).for_each(|team| team.is_rooted = true);
        let top = teams.iter().map(|team| team.members[0].1).max().unwrap_or(0);
        if self.partial && !is_uniform && top > 2 {
            return Err(SpecError::PartialAboveTwo(top));
        }

        let groups = if self.failures.groups { network.risk_groups() } else { &[] };
        let mut groups_of =
            vec![Vec::new(); if groups.is_empty() { 0 } else { network.link_count() }];
        for (group, members) in (0..).zip(groups) {
            members.links.iter().for_each(|link| groups_of[link.index()].push(group));
        }
        let mut risks = IndexSet::from([Vec::new()]);
        let mut link_risks: Vec<_> =
            groups_of.into_iter().map(|set| risks.insert_full(set).0 as u32).collect();
        link_risks.resize(network.link_count(), 0);

        let teams = Arc::new(teams);
        let scenario = |groups| Scenario { groups, teams: teams.clone() };
        let demands = Demands {
            nodes,
            can_fail: if self.failures.nodes { vec![true; nodes] } else { Vec::new() },
            scenarios: self.combinations(top)?.into_iter().map(scenario).collect(),
            group_nodes: groups.iter().map(|g| g.nodes.iter().map(|v| v.0).collect()).collect(),
            risks: Arc::new(risks.into_iter().collect()),
        };
        let mut compiled = Compiled { demands, top, link_risks, forced: Vec::new() };
        if self.partial {
            let copies = if self.multiplies { top } else { 1 };
            let full = compiled.loaded(self, |_| copies);
            compiled.forced = excuses::apply(&mut compiled.demands, &full);
            compiled.forced.retain(|&link| !network.links()[link as usize].existing);
        }
        Ok(compiled)
    }

    /// The sets of fewer than `top` groups. A group of one link that is bought once is left out, as
    /// its failure is that link's.
    fn combinations(&self, top: u32) -> Result<Vec<Vec<u32>>, SpecError> {
        let all = (0..).zip(self.network.risk_groups()).filter(|_| self.failures.groups);
        let least = if self.multiplies { 1 } else { 2 };
        let real = all.filter(|(_, group)| group.links.len() >= least || !group.nodes.is_empty());
        let groups: Vec<u32> = real.map(|(group, _)| group).collect();
        let size = self.network.node_count() + self.network.link_count();
        let most = MOST_COMBINATIONS.min(MOST_COMBINED_SIZE / size.max(1));
        let (mut sets, mut next) = (vec![Vec::new()], 0);
        while let Some(set) = sets.get(next).filter(|set| set.len() + 1 < top as usize).cloned() {
            let later = groups.iter().filter(|&group| Some(group) > set.last());
            sets.extend(later.map(|&group| [&set[..], &[group]].concat()));
            if sets.len() > most + 1 {
                return Err(SpecError::TooManyCombinations { groups: groups.len(), most });
            }
            next += 1;
        }
        Ok(sets)
    }
}

impl Compiled {
    /// The network with so many copies of each link.
    pub fn loaded(&self, spec: &Spec, copies: impl Fn(usize) -> u32) -> Vec<Loaded> {
        let links = spec.network.links().iter().zip(&self.link_risks).enumerate();
        let loaded = links.map(|(at, (link, &risk))| {
            let weight = if link.is_loop() { 0.0 } else { copies(at).into() };
            Loaded { u: link.source.0, v: link.target.0, weight, risk }
        });
        loaded.collect()
    }
}

impl Demands {
    /// The nodes that fail with these groups, in ascending order.
    pub fn lost_nodes(&self, groups: &[u32]) -> Vec<u32> {
        let nodes = groups.iter().flat_map(|&group| &self.group_nodes[group as usize]);
        let mut nodes: Vec<u32> = nodes.copied().collect();
        nodes.sort_unstable();
        nodes.dedup();
        nodes
    }

    /// Whether links of this risk fail with these groups.
    pub fn hits(&self, groups: &[u32], risk: u32) -> bool {
        groups.iter().any(|group| self.risks[risk as usize].binary_search(group).is_ok())
    }

    /// The highest need of each node.
    pub fn needs(&self) -> Vec<u32> {
        let mut needs = vec![0; self.nodes];
        for &(node, need) in self.scenarios[0].teams.iter().flat_map(|team| &team.members) {
            needs[node as usize] = need.max(needs[node as usize]);
        }
        needs
    }
}
