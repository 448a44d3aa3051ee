//! Improving a design by solving one small region at a time exactly, with the rest held fixed.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::lp::{Context, Edge, Problem};
use crate::solve::cutoff::Cutoff;
use crate::solve::exact::branch_and_cut;

/// The work that a region may take for each of its nodes.
const WORK_PER_NODE: u64 = 400_000;
/// A district is this many times the size of the regions, or smaller districts, within it.
const DISTRICT: usize = 15;
/// The edges of a backbone, and the work that it may take.
const BACKBONE: usize = 24;
const BACKBONE_WORK: u64 = 200_000_000;

/// One cover of a design with overlapping regions.
pub struct Pass<'a> {
    /// The nodes in a region.
    pub size: usize,
    /// The count of work at which to stop.
    pub stop_at: u64,
    /// Picks the regions.
    pub rng: &'a mut fastrand::Rng,
    /// For the LPs.
    pub context: Context<'a>,
}

impl Pass<'_> {
    /// Improves `added`, a solution of a sparse problem, around the edges that `is_doubtful` marks.
    ///
    /// Cutting a region out takes time in proportion to the whole, so a large design is first cut
    /// into districts, and each of those into regions.
    pub fn improve(&mut self, problem: &Problem, added: &mut [u32], is_doubtful: &[bool]) {
        let mut incident = vec![Vec::new(); problem.nodes];
        let mut is_due = vec![false; problem.nodes];
        for (edge, &doubt) in problem.edges.iter().zip(is_doubtful) {
            for (from, to) in [(edge.u, edge.v), (edge.v, edge.u)] {
                if problem.room(edge) > 0 {
                    incident[from as usize].push((to as usize, edge.cost));
                    is_due[from as usize] |= doubt;
                }
            }
        }
        let open_nodes = incident.iter().filter(|edges| !edges.is_empty()).count();
        let mut size = self.size;
        while open_nodes > 2 * DISTRICT * size {
            size *= DISTRICT;
        }
        let mut centres: Vec<usize> = (0..problem.nodes).collect();
        self.rng.shuffle(&mut centres);
        let meter = self.context.meter;
        for centre in centres {
            if !is_due[centre] {
                continue;
            }
            if meter.work() >= self.stop_at || meter.check().is_err() {
                return;
            }
            let area = self.grow(centre, size, &incident);
            let is_district = size > self.size;
            re_solve(problem, added, &area, |part, added, places| {
                meter.spend(60 * problem.edges.len() + 600 * problem.nodes);
                if !is_district {
                    return solve(part, added, WORK_PER_NODE * size as u64, self.context);
                }
                let is_doubtful = places.iter().map(|&place| place as usize).map(|place| {
                    let edge = &problem.edges[place];
                    is_doubtful[place] && is_due[edge.u as usize] && is_due[edge.v as usize]
                });
                self.improve(part, added, &is_doubtful.collect::<Vec<_>>());
            });
            // The rim of a region had few choices, so it is left for another.
            let served = if is_district { size } else { size * 4 / 5 };
            area.iter().take(served).for_each(|&node| is_due[node] = false);
        }
    }

    /// The `size` nodes nearest to `centre`, nearest first, by lengths that vary from call to call.
    fn grow(&mut self, centre: usize, size: usize, incident: &[Vec<(usize, f64)>]) -> Vec<usize> {
        let mut area = Vec::new();
        let mut is_inside = vec![false; incident.len()];
        // Distances are not negative, so their bits sort as they do.
        let mut queue = BinaryHeap::from([Reverse((0, centre))]);
        while let Some(Reverse((distance, node))) = queue.pop().filter(|_| area.len() < size) {
            if !std::mem::replace(&mut is_inside[node], true) {
                area.push(node);
                queue.extend(incident[node].iter().map(|&(other, cost)| {
                    let length = cost * (0.5 + self.rng.f64());
                    Reverse(((f64::from_bits(distance) + length).to_bits(), other))
                }));
            }
        }
        area
    }
}

/// Solves the region of the ends of the dearest edges, if they make up much of the cost. The nodes
/// then lie in clusters and those edges are the backbone, which no region of near nodes can change.
pub fn improve_backbone(problem: &Problem, added: &mut [u32], context: Context) {
    let used = problem.edges.iter().zip(&*added).filter(|(_, copies)| **copies > 0);
    let mut used: Vec<_> = used.map(|(edge, &copies)| (*edge, copies)).collect();
    used.sort_by(|a, b| b.0.cost.total_cmp(&a.0.cost));
    used.truncate(BACKBONE);
    let cost: f64 = used.iter().map(|(edge, copies)| edge.cost * f64::from(*copies)).sum();
    if cost > problem.cost(added) / 2.0 {
        let ends: Vec<_> =
            used.iter().flat_map(|(edge, _)| [edge.u as usize, edge.v as usize]).collect();
        re_solve(problem, added, &ends, |part, added, _| {
            solve(part, added, BACKBONE_WORK, context)
        });
    }
}

fn solve(region: &Problem, added: &mut [u32], work: u64, context: Context) {
    let cutoff = Cutoff::below(region, region.cost(added));
    if let Some(best) = branch_and_cut(region, std::iter::empty(), cutoff, work, context).best {
        added.copy_from_slice(&best);
    }
}

/// Frees the edges within `area`, and lets `improve` change the solution of the problem that is
/// left. It is also told the place in `problem` of each free edge of that problem.
fn re_solve(
    problem: &Problem,
    added: &mut [u32],
    area: &[usize],
    improve: impl FnOnce(&Problem, &mut [u32], &[u32]),
) {
    let mut is_inside = vec![false; problem.nodes];
    area.iter().for_each(|&node| is_inside[node] = true);
    let is_free = |edge: &Edge| is_inside[edge.u as usize] && is_inside[edge.v as usize];
    let (mut edges, mut origins) = (Vec::new(), Vec::new());
    for (place, (edge, &copies)) in (0..).zip(problem.edges.iter().zip(&*added)) {
        if is_free(edge) || edge.base + copies > 0 {
            edges.push(if is_free(edge) {
                *edge
            } else {
                Edge { base: edge.base + copies, room: 0, ..*edge }
            });
            origins.push(place);
        }
    }
    let (part, mut places) = problem.residual(&edges);
    places.iter_mut().for_each(|place| *place = origins[*place as usize]);
    let mut inner: Vec<u32> = places.iter().map(|&place| added[place as usize]).collect();
    inner.resize(part.edges.len(), 0);
    improve(&part, &mut inner, &places);

    // A free edge that the contraction swallowed is not needed at all.
    for (_, copies) in problem.edges.iter().zip(&mut *added).filter(|(edge, _)| is_free(edge)) {
        *copies = 0;
    }
    places.iter().zip(inner).for_each(|(&place, copies)| added[place as usize] = copies);
}
