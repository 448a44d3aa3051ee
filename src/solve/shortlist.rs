//! The edges that are worth a search, by their reduced costs in the Cut-LP.

use std::sync::Arc;

use super::cutoff::Cutoff;
use crate::lp::{Problem, Relaxation, scattered};

/// A problem on some of the edges of another.
pub struct Shortlist {
    /// The smaller problem. It has the same nodes and all of the base.
    pub problem: Problem,
    /// The LP's value of each of its edges.
    pub x: Vec<f64>,
    /// A lower bound on every solution that uses an edge left out.
    pub bound_outside: f64,
    places: Vec<u32>,
    all_edges: usize,
}

impl Shortlist {
    /// Keeps the edges of the LP's solution and of `design`, and for each node the `per_node` of
    /// least reduced cost that a solution within the cutoff can use.
    pub fn new(
        problem: &Problem,
        relaxation: &Relaxation,
        design: Option<&[u32]>,
        cutoff: Cutoff,
        per_node: usize,
    ) -> Self {
        // Without duals the costs still rank the edges, but they bound nothing.
        let has_duals = relaxation.has_duals;
        let room = if has_duals { cutoff.room_above(relaxation.bound) } else { f64::MAX };
        let (mut keep, limit) = least_reduced(problem, relaxation, room, per_node);
        let support = relaxation.columns.iter().zip(&relaxation.x).filter(|(_, x)| **x > 0.0);
        support.clone().for_each(|(&index, _)| keep[index as usize] = true);

        let (mut places, mut edges, mut least_outside) = (Vec::new(), Vec::new(), room);
        for (index, edge) in problem.edges.iter().enumerate() {
            if keep[index] || edge.base > 0 || design.is_some_and(|added| added[index] > 0) {
                places.push(index as u32);
                edges.push(*edge);
            } else if problem.room(edge) > 0 {
                let at_least = limit[edge.u as usize].max(limit[edge.v as usize]);
                least_outside = least_outside.min(at_least);
            }
        }
        let mut x = vec![0.0; edges.len()];
        for (index, &value) in support {
            x[places.partition_point(|place| place < index)] = value;
        }
        let bound_outside = match has_duals {
            _ if least_outside >= room => cutoff.just_above(),
            true => relaxation.bound + least_outside.max(0.0),
            false => relaxation.bound,
        };
        let (all_edges, edges) = (problem.edges.len(), Arc::new(edges));
        Self { problem: Problem { edges, ..problem.clone() }, x, bound_outside, places, all_edges }
    }

    /// The place of each of its edges in the whole problem, in ascending order.
    pub fn places(&self) -> &[u32] {
        &self.places
    }

    /// A solution of the whole problem that uses only these edges, as one of the smaller.
    pub fn narrow(&self, added: &[u32]) -> Vec<u32> {
        self.places.iter().map(|&place| added[place as usize]).collect()
    }

    /// A solution of the smaller problem, as one of the whole.
    pub fn widen(&self, added: &[u32]) -> Vec<u32> {
        let mut whole = vec![0; self.all_edges];
        self.places.iter().zip(added).for_each(|(&place, &copies)| whole[place as usize] = copies);
        whole
    }
}

/// Marks each node's `per_node` edges of least reduced cost up to `room`. Also gives, for each
/// node, a reduced cost that all its other edges reach.
fn least_reduced(
    problem: &Problem,
    relaxation: &Relaxation,
    room: f64,
    per_node: usize,
) -> (Vec<bool>, Vec<f64>) {
    let prices = relaxation.prices(problem.nodes);
    let mut least: Vec<Vec<(f64, u32, usize)>> = vec![Vec::new(); problem.nodes];
    let mut limit = vec![room; problem.nodes];
    for (index, edge) in problem.edges.iter().enumerate() {
        let ends = [edge.u as usize, edge.v as usize];
        let at_least = edge.cost - prices.at_most(edge);
        if problem.room(edge) == 0 || ends.iter().all(|&end| at_least > limit[end]) {
            continue;
        }
        let entry = (edge.cost - prices.load(edge), scattered(index as u32), index);
        for end in ends {
            if entry.0 <= limit[end] {
                let list = &mut least[end];
                list.insert(list.partition_point(|other| *other < entry), entry);
                if list.len() > per_node {
                    limit[end] = list.pop().map_or(room, |last| last.0);
                }
            }
        }
    }
    let mut keep = vec![false; problem.edges.len()];
    least.iter().flatten().for_each(|entry| keep[entry.2] = true);
    (keep, limit)
}
