//! The multigraph that is planned, and a selection of its links.

mod convert;
mod risks;
mod selection;
mod unit;
mod unlisted;

pub use risks::{GroupId, RiskGroup};
pub use selection::Selection;
use unit::common_unit;
pub(crate) use unlisted::Unlisted;

use crate::options::MAX_K;

/// A node, numbered from 0 in the order of creation.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(pub(crate) u32);

/// A link, numbered from 0 in the order of creation.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LinkId(pub(crate) u32);

impl NodeId {
    /// The node with this number.
    pub const fn new(index: u32) -> Self {
        Self(index)
    }

    /// The node's number.
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

impl LinkId {
    /// The link with this number.
    pub const fn new(index: u32) -> Self {
        Self(index)
    }

    /// The link's number.
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

/// An undirected link.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Link {
    /// One end.
    pub source: NodeId,
    /// The other end.
    pub target: NodeId,
    /// The price of one copy: finite, and not negative.
    pub cost: f64,
    /// Whether one copy is already built. That copy is always kept and costs nothing.
    pub existing: bool,
}

impl Link {
    /// Whether both ends are one node. Such a link protects nothing and is never selected.
    pub fn is_loop(&self) -> bool {
        self.source == self.target
    }
}

/// Why a network cannot be built as asked.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum NetworkError {
    /// A link names a node that the network does not have.
    #[error("there is no node {0} in this network")]
    UnknownNode(usize),
    /// A group names a link that the network does not have.
    #[error("there is no link {0} in this network")]
    UnknownLink(usize),
    /// A requirement is above [`MAX_K`].
    #[error("a requirement must be from 0 to {MAX_K}, not {0}")]
    BadRequirement(u32),
    /// A cost is negative, not a number, or above [`Network::MAX_COST`].
    #[error("the cost {0:e} is not a number from 0 to 1e100")]
    BadCost(f64),
    /// There are more than [`Network::MAX_SIZE`] nodes or links.
    #[error("a network can have at most {} nodes, and the same number of links", Network::MAX_SIZE)]
    TooLarge,
}

/// An undirected multigraph with a cost on each link. Parallel links count; isolated nodes count.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Network {
    nodes: usize,
    links: Vec<Link>,
    risks: risks::Risks,
    unlisted: Option<Unlisted>,
}

impl Network {
    /// The most nodes, and the most links. Each link's two arcs still have a 32-bit number.
    pub const MAX_SIZE: usize = 1 << 30;
    /// The highest cost. No sum of such costs overflows.
    pub const MAX_COST: f64 = 1e100;

    /// A network of `nodes` nodes and no links.
    pub fn new(nodes: usize) -> Result<Self, NetworkError> {
        if nodes > Self::MAX_SIZE {
            return Err(NetworkError::TooLarge);
        }
        Ok(Self { nodes, ..Self::default() })
    }

    /// A network of `nodes` nodes, with a link for each `(source, target, cost)`.
    pub fn from_edges(
        nodes: usize,
        edges: impl IntoIterator<Item = (u32, u32, f64)>,
    ) -> Result<Self, NetworkError> {
        let edges = edges.into_iter();
        let mut network = Self::new(nodes)?;
        network.links.reserve(edges.size_hint().0.min(Self::MAX_SIZE));
        for (source, target, cost) in edges {
            network.add_link(NodeId(source), NodeId(target), cost)?;
        }
        Ok(network)
    }

    /// Adds a link that may be bought.
    pub fn add_link(
        &mut self,
        source: NodeId,
        target: NodeId,
        cost: f64,
    ) -> Result<LinkId, NetworkError> {
        self.push(Link { source, target, cost, existing: false })
    }

    /// Adds a link that is already built. `cost` is the price of each further copy.
    pub fn add_existing_link(
        &mut self,
        source: NodeId,
        target: NodeId,
        cost: f64,
    ) -> Result<LinkId, NetworkError> {
        self.push(Link { source, target, cost, existing: true })
    }

    fn push(&mut self, link: Link) -> Result<LinkId, NetworkError> {
        let last = link.source.max(link.target).index();
        if last >= self.nodes {
            return Err(NetworkError::UnknownNode(last));
        }
        if !(0.0..=Self::MAX_COST).contains(&link.cost) {
            return Err(NetworkError::BadCost(link.cost));
        }
        if self.links.len() >= Self::MAX_SIZE {
            return Err(NetworkError::TooLarge);
        }
        // `abs` turns -0 into 0.
        self.links.push(Link { cost: link.cost.abs(), ..link });
        Ok(LinkId(self.links.len() as u32 - 1))
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.nodes
    }

    /// The number of links.
    pub fn link_count(&self) -> usize {
        self.links.len()
    }

    /// The links, in the order of their ids.
    pub fn links(&self) -> &[Link] {
        &self.links
    }

    /// The sum of all links' prices, existing ones included and self-loops left out.
    pub fn total_cost(&self) -> f64 {
        tidy(sum(self.links.iter().filter(|link| !link.is_loop()).map(|link| link.cost)), 15)
    }
}

/// Neumaier's compensated sum, so that a total does not depend on the order of a file's lines.
pub(crate) fn sum(terms: impl IntoIterator<Item = f64>) -> f64 {
    let (mut total, mut lost) = (0.0_f64, 0.0);
    for term in terms {
        let next = total + term;
        lost +=
            if total.abs() >= term.abs() { (total - next) + term } else { (term - next) + total };
        total = next;
    }
    total + lost
}

/// Rounds to significant decimal digits, so that 0.1 + 0.2 is 0.3.
pub(crate) fn tidy(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}
