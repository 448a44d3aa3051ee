//! Wong's dual ascent: prices on directed cuts without an LP. They are a good bound, and a good
//! start for the oriented LP.
//!
//! Each step takes the nodes that reach a member over arcs that are paid for, and raises the price of
//! the cut around them until another arc is. That is O(m) for each of at most 2m steps.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::lp::{Crossing, CutDemand, Problem, Route};
use crate::meter::Meter;

/// The work for each arc that a step looks at.
const WORK_PER_ARC: usize = 10;
/// The ascent ends when its cuts name this many nodes in all.
const MOST_NAMES: usize = 10_000_000;

/// Priced cuts whose loads pass no edge's cost, found before the count of work is at `stop_at`.
/// Small cuts go first.
pub fn ascend(
    problem: &Problem,
    routes: &[Route],
    stop_at: u64,
    meter: &Meter,
) -> Vec<(CutDemand, f64)> {
    let (mut arcs, mut unpaid) = (vec![Vec::new(); problem.nodes], Vec::new());
    for edge in problem.edges.iter().filter(|edge| edge.base + problem.room(edge) > 0) {
        arcs[edge.u as usize].push((edge.v as usize, unpaid.len()));
        arcs[edge.v as usize].push((edge.u as usize, unpaid.len() + 1));
        unpaid.extend([if edge.base > 0 { 0.0 } else { edge.cost }; 2]);
    }
    let members = routes
        .iter()
        .enumerate()
        .flat_map(|(at, route)| route.nodes[1..].iter().map(move |&node| (at, node as usize)));
    let mut queue: BinaryHeap<_> = members.clone().map(|member| Reverse((0, member))).collect();
    // A member that reaches the root, or a member that is still to be served, needs no more cuts.
    let mut goals: rustc_hash::FxHashSet<_> = members.collect();
    goals.extend(routes.iter().enumerate().map(|(at, route)| (at, route.nodes[0] as usize)));

    let (mut cuts, mut names, mut inside) = (Vec::new(), 0, vec![false; problem.nodes]);
    while let Some(Reverse((_, (at, member)))) = queue.pop() {
        if names > MOST_NAMES || meter.work() >= stop_at || meter.check().is_err() {
            break;
        }
        let back = usize::from(routes[at].direction == Crossing::In);
        let (mut side, mut across, mut next, mut is_served) = (vec![member], Vec::new(), 0, false);
        inside[member] = true;
        while let Some(&node) = side.get(next).filter(|_| !is_served) {
            next += 1;
            for &(other, arc) in &arcs[node] {
                if unpaid[arc ^ back] > 0.0 {
                    across.push((other, arc ^ back));
                } else if !std::mem::replace(&mut inside[other], true) {
                    side.push(other);
                    is_served |= goals.contains(&(at, other));
                }
            }
        }
        meter.spend(WORK_PER_ARC * (across.len() + 4 * side.len()));
        across.retain(|&(other, _)| !inside[other]);
        side.iter().for_each(|&node| inside[node] = false);
        let price = across.iter().map(|&(_, arc)| unpaid[arc]).min_by(f64::total_cmp);
        let Some(price) = price.filter(|_| !is_served) else {
            goals.remove(&(at, member));
            continue;
        };
        across.iter().for_each(|&(_, arc)| unpaid[arc] -= price);
        names += side.len();
        cuts.push((routes[at].cut(problem, side.iter().map(|&node| node as u32).collect()), price));
        queue.push(Reverse((across.len(), (at, member))));
    }
    cuts
}
