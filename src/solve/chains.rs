//! The bridges that lie deep in a network.
//!
//! Every design at k has k copies of a bridge. As rows of the LP, a chain of n bridges would take n
//! nested cuts, which name n²/4 nodes. So a bridge with many nodes on both sides is settled
//! beforehand, and the LP sees it as built.

use std::sync::Arc;

use crate::cuts;
use crate::lp::{Edge, Problem};
use crate::network::sum;

/// A bridge is deep if both of its sides have more nodes than this.
const SHALLOW: usize = 250;
/// How far above k edge multiplication solves the problem, at most.
const RAISE: u32 = 3;

/// The deep bridges of a problem.
#[derive(Clone, Default)]
pub struct Chains {
    /// Each with its place, as it was before it was settled.
    bridges: Vec<(usize, Edge)>,
    /// The number of nodes that their cuts would name.
    pub names: usize,
}

impl Chains {
    /// Finds the deep bridges of which copies can be bought.
    pub fn of(problem: &Problem) -> Self {
        let mut chains = Self::default();
        if problem.nodes > 2 * SHALLOW {
            let bridges = cuts::bridges(problem.nodes, problem.edges.iter().map(|it| (it.u, it.v)));
            for bridge in bridges.iter().filter(|bridge| bridge.size > SHALLOW) {
                if problem.edges[bridge.place].room > 0 {
                    chains.bridges.push((bridge.place, problem.edges[bridge.place]));
                    chains.names = chains.names.saturating_add(bridge.size);
                }
            }
        }
        chains
    }

    /// Takes the bridges out of what `problem` has to decide.
    pub fn settle(&self, problem: &mut Problem) {
        let base = problem.k + RAISE;
        for &(place, edge) in &self.bridges {
            Arc::make_mut(&mut problem.edges)[place] = Edge { base, room: 0, ..edge };
        }
    }

    /// Each bridge with its place among the edges.
    pub fn bridges(&self) -> impl Iterator<Item = (usize, Edge)> {
        self.bridges.iter().copied()
    }

    /// What it costs to bring them all to `k` copies.
    pub fn cost(&self, k: u32) -> f64 {
        sum(self.bridges().map(|(_, edge)| edge.cost * f64::from(k.saturating_sub(edge.base))))
    }
}
