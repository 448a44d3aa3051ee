//! Networks in which any two nodes can be linked, though only some of those links are listed.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Link, Network, NodeId, common_unit, sum, tidy};
use crate::geometry::{Overloads, Pair, Sites, pair};

/// The links that a network has without listing them: one for each pair of nodes that has no other.
/// Such a network has fewer than n(n − 3)/2 links of its own, and no requirements.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Unlisted {
    /// Site i is node i.
    pub sites: Arc<Sites>,
    /// The number of links that come first, and are not priced by the sites.
    pub own: usize,
    /// The most links that may be listed.
    pub limit: usize,
}

impl Network {
    /// The links that are not listed, if there are such.
    pub(crate) fn unlisted(&self) -> Option<&Unlisted> {
        self.unlisted.as_ref()
    }

    pub(crate) fn set_unlisted(&mut self, unlisted: Option<Unlisted>) {
        self.unlisted = unlisted;
    }

    /// The pairs that have a listed link.
    pub(crate) fn linked_pairs(&self) -> FxHashSet<Pair> {
        self.links.iter().filter(|link| !link.is_loop()).map(Link::pair).collect()
    }

    /// The pairs that have no listed link, in ascending order.
    pub(crate) fn unlinked_pairs(&self) -> impl Iterator<Item = Pair> + use<> {
        let (nodes, linked) = (self.nodes as u32, self.linked_pairs());
        let all = (0..nodes).flat_map(move |u| (u + 1..nodes).map(move |v| (u, v)));
        all.filter(move |pair| !linked.contains(pair))
    }

    /// Lists the links of some unlisted pairs after the first `kept` links, in place of the others.
    pub(crate) fn list(&mut self, kept: usize, pairs: impl IntoIterator<Item = Pair>) {
        let Some(Unlisted { sites, .. }) = &self.unlisted else { return };
        self.links.truncate(kept);
        self.links.extend(pairs.into_iter().map(|(u, v)| Link {
            source: NodeId(u),
            target: NodeId(v),
            cost: sites.price(u, v),
            existing: false,
        }));
    }

    /// The number of links, listed or not.
    pub(crate) fn count_all(&self) -> u64 {
        let nodes = self.nodes as u64;
        let unlisted = |_| nodes * (nodes - 1) / 2 - self.linked_pairs().len() as u64;
        self.links.len() as u64 + self.unlisted().map_or(0, unlisted)
    }

    /// Whether there are more links than may be listed.
    pub(crate) fn is_past_limit(&self) -> bool {
        self.unlisted().is_some_and(|it| self.count_all() > it.limit as u64)
    }

    /// The sum of the prices of all links, listed or not. Past the limit that would take too long.
    pub(crate) fn cost_of_all(&self) -> Option<f64> {
        let Some(Unlisted { sites, .. }) = self.unlisted() else { return Some(self.total_cost()) };
        let listed = self.links.iter().filter(|link| !link.is_loop()).map(|link| link.cost);
        let all = listed.chain(self.unlinked_pairs().map(|(u, v)| sites.price(u, v)));
        (!self.is_past_limit()).then(|| tidy(sum(all), 15))
    }

    /// An amount of which the costs of all links, listed or not, are whole multiples.
    pub(crate) fn unit(&self) -> Option<f64> {
        match self.unlisted() {
            Some(it) => (it.sites.has_whole_prices() && it.own == 0).then_some(1.0),
            None => common_unit(self.links.iter().map(|link| link.cost)),
        }
    }

    /// The sum of load less price over the unlisted links where that is positive, or anything above
    /// `most` once it gets there.
    pub(crate) fn unlisted_overload(&self, overloads: &Overloads, most: f64) -> f64 {
        let linked = self.linked_pairs();
        overloads.sum(|u, v| !linked.contains(&(u, v)), most)
    }

    /// The node with the fewest links, listed or not, and their number. That is a minimum cut: a side
    /// of two or more nodes has at least 2n − 4 links, and some node has fewer.
    pub(crate) fn least_linked_node(&self) -> Option<(NodeId, u64)> {
        let (mut links, mut seen) = (vec![self.nodes as u64 - 1; self.nodes], FxHashSet::default());
        let further = self.links.iter().filter(|it| !it.is_loop() && !seen.insert(it.pair()));
        further.flat_map(|it| [it.source, it.target]).for_each(|end| links[end.index()] += 1);
        (0..).map(NodeId).zip(links).min_by_key(|it| it.1)
    }
}

impl Link {
    /// Its ends, the lower first.
    pub(crate) fn pair(&self) -> Pair {
        pair(self.source.0, self.target.0)
    }
}
