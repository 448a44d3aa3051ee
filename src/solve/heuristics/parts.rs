//! Solving a part of a design again, with the rest held fixed.

use crate::lp::{Context, Edge, Problem};
use crate::meter::Meter;
use crate::solve::cutoff::Cutoff;
use crate::solve::search::branch_and_cut;

/// The work of cutting out a part, for each edge and each node of the whole.
const CUTTING_WORK: [usize; 2] = [60, 600];

/// Marks the edges that have both ends in `area`.
pub fn within(problem: &Problem, area: &[usize]) -> Vec<bool> {
    let mut is_inside = vec![false; problem.nodes];
    area.iter().for_each(|&node| is_inside[node] = true);
    problem.edges.iter().map(|it| is_inside[it.u as usize] && is_inside[it.v as usize]).collect()
}

/// Replaces `added` by any cheaper solution that branch and cut finds within `work`.
pub fn solve(part: &Problem, added: &mut [u32], work: u64, context: Context) {
    let cutoff = Cutoff::below(part, part.cost(added));
    if let Some(best) = branch_and_cut(part, std::iter::empty(), cutoff, work, context).best {
        added.copy_from_slice(&best);
    }
}

/// Frees the edges that `is_free` marks, and lets `improve` change the solution of the problem that
/// is left. It is also told the place in `problem` of each free edge of that problem.
pub fn re_solve(
    problem: &Problem,
    added: &mut [u32],
    is_free: Vec<bool>,
    meter: &Meter,
    improve: impl FnOnce(&Problem, &mut [u32], &[u32]),
) {
    let (mut edges, mut origins) = (Vec::new(), Vec::new());
    for (place, (edge, &copies)) in problem.edges.iter().zip(&*added).enumerate() {
        if is_free[place] || edge.base + copies > 0 {
            let fixed = Edge { base: edge.base + copies, room: 0, ..*edge };
            edges.push(if is_free[place] { *edge } else { fixed });
            origins.push(place as u32);
        }
    }
    let usual = CUTTING_WORK[0] * problem.edges.len() + CUTTING_WORK[1] * problem.nodes;
    let (part, mut places) = meter.with_flows(usual, || problem.residual(&edges));
    places.iter_mut().for_each(|place| *place = origins[*place as usize]);
    let mut inner: Vec<u32> = places.iter().map(|&place| added[place as usize]).collect();
    inner.resize(part.edges.len(), 0);
    improve(&part, &mut inner, &places);
    let before = (!problem.constraint.contracts_exactly()).then(|| added.to_vec());

    // A free edge that the contraction swallowed is not needed at all.
    added.iter_mut().zip(is_free).filter(|it| it.1).for_each(|(copies, _)| *copies = 0);
    places.iter().zip(inner).for_each(|(&place, copies)| added[place as usize] = copies);
    if let Some(before) = before.filter(|before| before != added && !problem.accepts(added)) {
        added.copy_from_slice(&before);
    }
}

/// What [`re_solve`] would change within `area`: the place and the new copies of each such edge.
pub fn changes_within(
    problem: &Problem,
    added: &[u32],
    area: &[usize],
    meter: &Meter,
    improve: impl FnOnce(&Problem, &mut [u32], &[u32]),
) -> Vec<(usize, u32)> {
    let mut changed = added.to_vec();
    re_solve(problem, &mut changed, within(problem, area), meter, improve);
    changed.into_iter().enumerate().filter(|&(place, copies)| copies != added[place]).collect()
}
