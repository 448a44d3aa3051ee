//! The probability that required nodes are disconnected, when links fail independently.
//!
//! The network splits into blocks at its cut nodes, and it is connected if each block is. A block
//! shrinks by [`reduce`], and what is left goes to [`frontier`], which is exact if its work allows.
//! [`bounds`] hold at any size. No step subtracts, so tiny probabilities keep their digits.

mod bounds;
mod frontier;
mod reduce;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::graph::{NONE, Topology, required_pairs};
use crate::network::{LinkId, Network, NodeId, Selection, tidy};
use crate::tolerance::INTERVAL_MARGIN;

/// The steps that the frontier method may take for one network: about a second.
const WORK: usize = 200_000_000;
/// Terms of a smaller probability may have been lost to underflow.
const TINY: f64 = 1e-280;

/// Bounds on a probability.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Interval {
    /// The probability is no lower.
    pub low: f64,
    /// The probability is no higher.
    pub high: f64,
}

impl Interval {
    /// The expected minutes in a year of 365.25 days, at `low` and at `high`.
    pub fn minutes_a_year(self) -> [f64; 2] {
        [self.low, self.high].map(|share| share * 365.25 * 24.0 * 60.0)
    }

    fn exactly(probability: f64) -> Self {
        Self { low: probability, high: probability }
    }

    /// The probability that either of two independent events happens.
    fn or(self, other: Self) -> Self {
        Self { low: either(self.low, other.low), high: either(self.high, other.high) }
    }
}

fn either(a: f64, b: f64) -> f64 {
    a + (1.0 - a) * b
}

/// The probabilities that an edge works and that it fails. Either may be too small to take from 1.
#[derive(Debug, Clone, Copy)]
struct Odds {
    up: f64,
    down: f64,
}

/// A connected graph, of which the required nodes must stay connected.
#[derive(Default)]
struct Block {
    is_required: Vec<bool>,
    ends: Vec<[u32; 2]>,
    odds: Vec<Odds>,
}

/// An interval that holds the probability that some required nodes of a selection are disconnected.
///
/// Each copy of a link is down with probability `down(link)`, independently of all others. A value
/// outside 0 to 1 is moved into that range. Nodes and groups do not fail. The interval is exact to
/// 7 digits unless the network is both large and densely meshed. The work is counted, not timed,
/// so the same input gives the same interval.
///
/// ```
/// use kecss_batch::Network;
/// use kecss_batch::audit::{as_built, probability_disconnected};
///
/// // A triangle is disconnected when two or three of its links are down.
/// let network = Network::from_edges(3, [(0, 1, 1.0), (1, 2, 1.0), (2, 0, 1.0)])?;
/// let interval = probability_disconnected(&network, &as_built(&network), |_| 0.1);
/// assert!(interval.low <= 0.028 && 0.028 <= interval.high && interval.high < 0.028_000_1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn probability_disconnected(
    network: &Network,
    selection: &Selection,
    down: impl Fn(LinkId) -> f64,
) -> Interval {
    within(WORK, network, selection, down)
}

pub(super) fn within(
    mut work: usize,
    network: &Network,
    selection: &Selection,
    down: impl Fn(LinkId) -> f64,
) -> Interval {
    let topology = Topology::new(network, selection);
    if !is_connected(network, &topology) {
        return Interval::exactly(1.0);
    }
    let odds = |link: LinkId| {
        let down = Some(down(link)).filter(|it| !it.is_nan()).map_or(1.0, |it| it.clamp(0.0, 1.0));
        let log = down.ln() * f64::from(selection.copies(link));
        Odds { up: -log.exp_m1(), down: log.exp() }
    };
    let can_fail = topology.links.iter().any(|&link| down(link) != 0.0);
    let (mut total, mut kernels) = (Interval::default(), Vec::new());
    for block in blocks(&topology, odds) {
        let (lost, kernel) = reduce::reduce(&block);
        total = total.or(Interval::exactly(lost));
        kernels.extend(kernel);
    }
    // Small kernels go first, and leave the work that they do not need to the large ones.
    kernels.sort_by_key(|kernel| kernel.ends.len());
    for (done, kernel) in kernels.iter().enumerate() {
        let share = work / (kernels.len() - done);
        let (found, spent) = frontier::sweep(kernel, share);
        work -= spent.min(share);
        total =
            total.or(if found.low == found.high { found } else { bounds::narrow(kernel, found) });
    }
    match total {
        Interval { high, .. } if high < TINY && can_fail => Interval { low: 0.0, high: TINY },
        Interval { low, high } => Interval {
            low: tidy(low * (1.0 - 2.0 * INTERVAL_MARGIN), 10),
            high: tidy(high * (1.0 + 2.0 * INTERVAL_MARGIN), 10).min(1.0),
        },
    }
}

/// Whether all that must be connected is connected while nothing is down.
fn is_connected(network: &Network, topology: &Topology) -> bool {
    let root = |node| topology.place(node).map(|place| topology.node(place).root);
    let are_joined = |[u, v]: [NodeId; 2]| root(u).is_some() && root(u) == root(v);
    let nodes = (0..network.node_count() as u32).map(NodeId::new);
    let mut required = nodes.filter(|&node| network.requirement(node) != Some(0));
    let first = required.next();
    required.all(|node| first.is_some_and(|first| are_joined([first, node])))
        && required_pairs(network).all(are_joined)
}

/// The blocks that lie between required nodes. Node 0 of a block is the cut node above it. A cut
/// node is required in a block if required nodes lie beyond it.
fn blocks(topology: &Topology, odds: impl Fn(LinkId) -> Odds) -> impl Iterator<Item = Block> {
    let mut leads_on: Vec<bool> = topology.nodes.iter().map(|node| node.is_required).collect();
    for node in topology.nodes.iter().filter(|node| node.hangs_on_parent() && node.below > 0) {
        leads_on[node.parent as usize] = true;
    }
    // The block of each node's edge to its parent, and the node's number in that block.
    let mut homes = vec![(NONE as usize, 0); topology.nodes.len()];
    let mut blocks: Vec<Block> = Vec::new();
    for (place, node) in topology.nodes.iter().enumerate().filter(|(_, it)| it.parent != NONE) {
        let block = if node.hangs_on_parent() {
            let is_required = vec![topology.required_around(node) > node.below];
            blocks.push(Block { is_required, ..Block::default() });
            blocks.len() - 1
        } else {
            homes[node.parent as usize].0
        };
        homes[place] = (block, blocks[block].is_required.len() as u32);
        blocks[block].is_required.push(leads_on[place]);
    }
    for (&link, ends) in topology.links.iter().zip(&topology.ends) {
        let [(above, u), (block, v)] = ends.map(|end| homes[end as usize]);
        blocks[block].ends.push([if above == block { u } else { 0 }, v]);
        blocks[block].odds.push(odds(link));
    }
    blocks.into_iter().filter(|block| block.is_required.iter().filter(|&&it| it).count() > 1)
}
