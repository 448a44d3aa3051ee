//! Cuts and flows in undirected graphs with weights. Nothing here knows of linear programs.
//!
//! A graph is a node count and an iterator of [`WeightedEdge`]s. Parallel edges add up; self-loops and
//! edges of weight 0 are skipped. Whole weights below 2^53 give exact answers.

mod blocks;
mod bridges;
mod classes;
mod flow;
mod hidden;
mod load;
mod mixed;
mod shrink;
mod sweep;
#[cfg(test)]
mod tests;
mod thin;

pub use blocks::{Block, blocks};
pub use bridges::bridges;
pub use classes::{Partition, classes, components, weak_cuts};
pub use flow::{Flow, with_arcs_scanned};
pub use hidden::hidden_cuts;
pub use load::Loads;
pub use mixed::{Member, MixedCut, MixedCuts};
pub use shrink::Shrinker;
pub use sweep::{light_cuts, light_cuts_within, minimum_cut};
pub use thin::{ThinCut, are_cuts, thin_cut, thin_cuts};

/// Two ends and a weight.
pub type WeightedEdge = (u32, u32, f64);

/// A cut, given by its smaller side.
#[derive(Debug, Clone, PartialEq)]
pub struct LightCut {
    /// The nodes of the smaller side, in ascending order.
    pub side: Vec<u32>,
    /// The weight of the edges that leave it.
    pub weight: f64,
}

impl LightCut {
    fn new(nodes: usize, side: Vec<u32>, weight: f64) -> Self {
        Self { side: smaller_side(nodes, side), weight }
    }
}

/// The one spelling of a cut: its smaller side, sorted; of equal halves, the one with node 0.
pub fn smaller_side(nodes: usize, mut side: Vec<u32>) -> Vec<u32> {
    side.sort_unstable();
    if 2 * side.len() < nodes || (2 * side.len() == nodes && side.first() == Some(&0)) {
        return side;
    }
    let mut inside = side.into_iter().peekable();
    (0..nodes as u32).filter(|node| inside.next_if_eq(node).is_none()).collect()
}

fn counts(&(u, v, weight): &WeightedEdge) -> bool {
    u != v && weight > 0.0
}

/// The same order on every run, and unrelated to the graph's shape.
pub fn shuffled(mut nodes: Vec<u32>) -> Vec<u32> {
    fastrand::Rng::with_seed(nodes.len() as u64).shuffle(&mut nodes);
    nodes
}
