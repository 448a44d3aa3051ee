//! Networks of all pairs: when their links stay unlisted, and which are listed in the end.

use std::collections::BTreeSet;
use std::fmt::Write as _;
use std::sync::Arc;

use super::bytes::source::Document;
use super::read::assemble::Content;
use super::read::cost::Origin;
use super::read::number::Shortest;
use super::write::written::ANNOTATE_AGAIN;
use crate::formats::{Candidates, Design, ReadError, ReadOptions};
use crate::geometry::{Pair, Sites, pair};
use crate::network::{Link, LinkId, Selection, Unlisted};
use crate::options::{Mode, Options};
use crate::outcome::{Inequality, Solution};

/// Up to this many nodes all pairs are listed, since a search then often proves the optimum.
const FEW_NODES: usize = 1000;

/// What a run needs of a network, as far as that decides whether its pairs can stay unlisted.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Pricing {
    /// The option that needs a list of all links, if one does.
    pub obstacle: Option<&'static str>,
    /// The most different links that a node needs.
    pub degree: u32,
    /// Whether a list is better wherever the limit allows one.
    pub prefers_list: bool,
    /// The limit on links with which the network is solved.
    pub limit: usize,
}

impl Pricing {
    /// The same for a request, whose k may come from the file.
    pub fn at(self, request: &Options) -> Self {
        let k = if matches!(request.mode, Mode::Ecsm | Mode::Budget) { 1 } else { request.k };
        Self { degree: self.degree.max(k), ..self }
    }

    /// Whether pairs stay unlisted among `nodes` with `own` links, which are `all` with those pairs.
    pub fn suits(&self, nodes: usize, own: usize, all: u64) -> bool {
        let is_large = all > self.limit as u64 || (nodes > FEW_NODES && !self.prefers_list);
        self.obstacle.is_none()
            && is_large
            && (self.degree as usize) < nodes
            && 2 * own < nodes * nodes.saturating_sub(3)
    }
}

impl ReadOptions {
    /// What to do about too many pairs: `remedy`, or drop the option that needs them all.
    pub(crate) fn remedy_for_pairs(&self, remedy: &str) -> String {
        match self.pricing.and_then(|it| it.obstacle) {
            Some(option) => {
                format!(
                    "with {option}, every pair of nodes must be listed; leave it out, or {remedy}"
                )
            }
            None => remedy.to_owned(),
        }
    }
}

impl Content {
    /// Gives every pair without a link one that is not listed, if that suits `pricing`.
    pub fn leave_unlisted(&mut self, options: &ReadOptions, pricing: Pricing) -> bool {
        let (nodes, own) = (self.network.node_count(), self.own_links);
        let linked: BTreeSet<Pair> =
            self.network.links()[..own].iter().map(|it| it.pair()).collect();
        let all =
            (nodes as u64).pow(2).saturating_sub(nodes as u64) / 2 + (own - linked.len()) as u64;
        let coordinates = self.placement.coordinates.as_ref();
        let sites = coordinates
            .filter(|_| pricing.suits(nodes, own, all) && !self.network.has_requirements())
            .and_then(|it| it.sites(nodes, options.rate.unwrap_or(1.0)));
        sites.map(|sites| self.link_all(Arc::new(sites), own, pricing.limit)).is_some()
    }

    /// Makes every pair of `sites` a link of the file's own. Those that it lists must be among them.
    pub fn own_all(&mut self, sites: Arc<Sites>, limit: usize) -> Result<(), ReadError> {
        let network = &self.network;
        let is_own = |it: &Link| !it.existing && it.cost == sites.price(it.source.0, it.target.0);
        if network.node_count() != sites.count()
            || [self.links.len(), network.link_count()] != [network.linked_pairs().len(); 2]
            || !network.links().iter().all(is_own)
        {
            let error =
                ReadError::new("a row is not one of the TSPLIB file's links, or is repeated");
            return Err(error.remedy(ANNOTATE_AGAIN));
        }
        self.origin = Origin::Attribute("cost".to_owned());
        self.link_all(sites, 0, limit);
        Ok(())
    }

    /// Gives every pair without a link one that is not listed. The first `own` are priced otherwise.
    fn link_all(&mut self, sites: Arc<Sites>, own: usize, limit: usize) {
        self.network.set_unlisted(Some(Unlisted { sites, own, limit }));
        if self.network.is_past_limit() {
            self.warnings.push(format!(
                "there are {} possible links, which is more than the limit of {limit}, so only the \
                 selected ones are written and total_cost is null; the bounds still hold for all pairs",
                self.network.count_all()
            ));
        }
    }
}

impl Design {
    /// Whether the unlisted links are the file's own, and not proposed.
    pub(crate) fn owns_unlisted(&self) -> bool {
        self.imported.as_ref().is_some_and(|it| it.import.sites.is_some())
    }

    /// Whether a link is listed only because the certificate names it, and so is not written.
    pub(crate) fn is_only_named(&self, link: LinkId, copies: u32) -> bool {
        copies == 0 && self.network().unlisted().is_some_and(|it| link.index() >= it.own)
    }

    /// Lists the links that `solution` chooses or names, in ascending order, and restates it in their
    /// terms. If the annotated file is to hold `all` proposed links and can, they are all listed.
    pub(crate) fn list_links_of(&mut self, solution: &mut Solution, all: bool) {
        let (Some(solved), Some(&Unlisted { own, .. })) =
            (solution.network.take(), self.network().unlisted())
        else {
            return;
        };
        let inequalities = solution.certificate.iter_mut().flat_map(|it| &mut it.inequalities);
        let halves = inequalities.filter_map(|row| match &mut row.inequality {
            Inequality::Half { full, .. } => Some(full),
            _ => None,
        });
        let named: Vec<&mut LinkId> = halves.flatten().collect();
        let pair_of = |link: LinkId| solved.links()[link.index()].pair();
        if all && !self.owns_unlisted() && !solved.is_past_limit() {
            let network = &mut self.content.network;
            network.list(own, network.unlinked_pairs());
            network.set_unlisted(None);
        } else {
            let chosen = solution.selection.iter().map(|it| it.0);
            let used = chosen.chain(named.iter().map(|it| **it)).filter(|it| it.index() >= own);
            self.list(used.map(pair_of).collect());
        }

        let links = self.network().links();
        let place = |link: LinkId| match link.index() < own {
            true => link.index(),
            false => own + links[own..].partition_point(|it| it.pair() < pair_of(link)),
        };
        named.into_iter().for_each(|link| *link = LinkId(place(*link) as u32));
        let mut copies = vec![0; links.len()];
        solution.selection.iter().for_each(|(link, count)| copies[place(link)] = count);
        solution.selection = Selection::new(copies);
    }

    /// Lists the links of those pairs that have none yet.
    pub(crate) fn list(&mut self, mut pairs: BTreeSet<Pair>) {
        let (first, linked) = (self.network().link_count(), self.network().linked_pairs());
        pairs.retain(|it| it.0 != it.1 && !linked.contains(it));
        self.content.network.list(first, pairs);
        if self.owns_unlisted() {
            let Content { network, nodes, links, own_links, .. } = &mut self.content;
            for (id, link) in (first as u32..).zip(&network.links()[first..]) {
                let [source, target] = [link.source, link.target].map(|it| nodes.ids.get(it));
                _ = writeln!(self.document.text, "{source},{target},{}", Shortest(link.cost));
                links.push(id);
            }
            *own_links = network.link_count();
        }
    }

    /// Lists the links between the nodes of these names, if the network has unlisted links.
    pub(crate) fn list_named<'a>(&mut self, names: impl Iterator<Item = [&'a str; 2]>) {
        let pair = |[a, b]: [&str; 2]| Some(pair(self.find_node(a)?.0, self.find_node(b)?.0));
        self.list(names.filter_map(pair).collect());
    }

    /// Gives an annotated file the proposed links that it lacks, if there were too many to write.
    pub(crate) fn restore_unlisted(&mut self, request: &Options) {
        let pricing =
            self.options.pricing.map(|it| it.at(request)).filter(|_| !self.owns_unlisted());
        if let (Some(Candidates::All), Some(pricing)) = (self.options.candidates, pricing) {
            self.content.leave_unlisted(&self.options, Pricing { prefers_list: true, ..pricing });
        }
    }
}

/// The ids in an imported table of sites, which follow its dialect and its header.
pub(super) fn ids_in(table: &Document) -> impl Iterator<Item = &str> {
    table.text.lines().skip(2).filter_map(|line| line.split(',').next())
}
