//! The kinds of constraint, a file for each.

mod contraction;
mod dropped;
mod every_cut;
mod reduction;
mod survival;
mod within_classes;

pub use dropped::Dropped;
pub use every_cut::EveryCut;
pub use survival::Survival;
pub use within_classes::within_classes;

use crate::cuts::{self, LightCut};
use crate::lp::{CutDemand, Problem};

/// The cuts around `nodes`, and those across the bridges among the `columns` and the base.
/// Separation would find the nested cuts of a long chain of bridges only a few at a time.
fn nodes_and_bridges(
    problem: &Problem,
    nodes: impl Iterator<Item = u32>,
    columns: &[u32],
) -> Vec<CutDemand> {
    let open = columns.iter().map(|&index| &problem.edges[index as usize]);
    let ends = open.map(|edge| (edge.u, edge.v)).chain(problem.base_graph().map(|e| (e.0, e.1)));
    let bridges = cuts::bridges(problem.nodes, ends);
    let open = bridges.iter().filter(|bridge| bridge.place < columns.len());
    let sides = open.map(|bridge| cuts::smaller_side(problem.nodes, bridge.side.to_vec()));
    nodes.map(|node| vec![node]).chain(sides).map(CutDemand::around).collect()
}

fn demands(cuts: Vec<LightCut>) -> Vec<CutDemand> {
    cuts.into_iter().map(|cut| CutDemand::around(cut.side)).collect()
}
