//! Improving a design by solving one small region at a time exactly, with the rest held fixed.
//!
//! A pass takes O(n) regions of bounded work each.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::parts::{changes_within, re_solve, solve, within};
use super::{Heuristic, Level};
use crate::lp::{Context, Problem};
use crate::meter::{Halt, MILLISECOND};
use crate::solve::cutoff::Cutoff;
use crate::tolerance::INTEGRALITY;

/// The nodes in the regions of the first pass, and those of each pass as a percentage of the last.
const FIRST_SIZE: usize = 20;
const GROWTH: usize = 130;
/// The percentage of a region that counts as served. Its rim had few choices, and is left for another.
const SERVED: usize = 80;
/// The work of all passes: a fixed part, a part for each of the first `2 * LARGE` nodes, and one for
/// each further node.
const WORK: [u64; 3] = [40 * MILLISECOND, MILLISECOND / 2, MILLISECOND / 3];
/// Above this many nodes, a short search of the whole design does not get past its first LP.
const LARGE: usize = 1000;
/// Before a proof, the regions get a millisecond for each this many pairs of nodes.
const PAIRS_A_MILLISECOND: usize = 100;
/// The work that a region may take for each of its nodes.
const WORK_PER_NODE: u64 = 400_000;
/// A district is this many times the size of the regions, or smaller districts, within it.
const DISTRICT: usize = 15;
/// The districts that are improved side by side, and the work of joining what each has found.
const WAVE: usize = 4;
const JOINING_WORK: u64 = 20 * MILLISECOND;
/// The edges of a backbone, and the work that it may take.
const BACKBONE: usize = 24;
const BACKBONE_WORK: u64 = 200 * MILLISECOND;

/// Passes of ever larger regions, and then a search of the whole with the work that is left.
pub struct Regions;

impl Heuristic for Regions {
    fn run(&self, level: &mut Level) -> Result<(), Halt> {
        let (nodes, meter) = (level.problem.nodes, level.context.meter);
        let first = nodes.min(2 * LARGE);
        let work = WORK[0] + first as u64 * WORK[1] + (nodes - first) as u64 * WORK[2];
        let work = work.saturating_sub(level.work_ahead);
        let stop_at = meter.work() + work / MILLISECOND * MILLISECOND;
        improve(level, FIRST_SIZE, stop_at);
        if nodes <= LARGE {
            level.search(level.per_node(), stop_at.saturating_sub(meter.work()));
        }
        Ok(())
    }
}

/// Larger regions, for more work.
pub fn improve_thoroughly(level: &mut Level) {
    let work = (level.problem.nodes.pow(2) / PAIRS_A_MILLISECOND) as u64 * MILLISECOND;
    improve(level, 2 * FIRST_SIZE, level.context.meter.work() + work);
}

fn improve(level: &mut Level, mut size: usize, stop_at: u64) {
    let Some(best) = level.best.as_ref().filter(|_| !level.is_settled()) else { return };
    let shortlist = level.shortlist(Cutoff::below(&level.problem, best.cost), level.per_node());
    let (problem, context) = (&shortlist.problem, level.context);
    let mut added = shortlist.narrow(&best.added);
    let rng = &mut fastrand::Rng::with_seed(size as u64);
    while size < problem.nodes
        && context.meter.work() < stop_at
        && !Cutoff::below(problem, problem.cost(&added)).excludes(level.bound)
        && context.meter.check().is_ok()
    {
        // Where the design is the LP's own solution, nothing cheaper is near.
        let differs = |(&copies, x): (&u32, &f64)| (f64::from(copies) - x).abs() > INTEGRALITY;
        let is_doubtful: Vec<bool> = added.iter().zip(&shortlist.x).map(differs).collect();
        Pass { size, stop_at, rng, context }.improve(problem, &mut added, &is_doubtful);
        size = size * GROWTH / 100;
    }
    level.offer(shortlist.widen(&added));
}

/// One cover of a design with overlapping regions.
struct Pass<'a> {
    /// The nodes in a region.
    size: usize,
    /// The count of work at which to stop.
    stop_at: u64,
    /// Picks the regions.
    rng: &'a mut fastrand::Rng,
    /// For the LPs.
    context: Context<'a>,
}

impl Pass<'_> {
    /// Improves `added`, a solution of a sparse problem, around the edges that `is_doubtful` marks.
    ///
    /// Cutting a region out takes time in proportion to the whole, so a large design is first cut
    /// into districts, and each of those into regions.
    fn improve(&mut self, problem: &Problem, added: &mut [u32], is_doubtful: &[bool]) {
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
        let mut centres = centres.into_iter();
        let (meter, is_district) = (self.context.meter, size > self.size);
        // At odd k, changes far apart so often conflict that most of a wave would be lost.
        let at_once = if is_district && problem.k.is_multiple_of(2) { WAVE } else { 1 };
        while meter.work() < self.stop_at && meter.check().is_ok() {
            let mut wave = Vec::new();
            while wave.len() < at_once
                && let Some(centre) = centres.find(|&centre| is_due[centre])
            {
                let area = self.grow(centre, size, &incident);
                wave.push((area.clone(), is_district.then(|| (is_due.clone(), self.rng.fork()))));
                let served = if is_district { size } else { size * SERVED / 100 };
                area.iter().take(served).for_each(|&node| is_due[node] = false);
            }
            match &wave[..] {
                [] => return,
                [(area, None)] => {
                    re_solve(problem, added, within(problem, area), meter, |part, added, _| {
                        solve(part, added, WORK_PER_NODE * size as u64, self.context)
                    })
                }
                _ => {
                    let stop_at = self.stop_at.saturating_sub(meter.work()) / wave.len() as u64;
                    let changes = meter.each(wave.len(), |number, meter| {
                        let (area, Some((is_due, rng))) = &wave[number] else { return Vec::new() };
                        changes_within(problem, added, area, meter, |part, added, places| {
                            let is_doubtful = places.iter().map(|&place| {
                                let edge = &problem.edges[place as usize];
                                is_doubtful[place as usize]
                                    && is_due[edge.u as usize]
                                    && is_due[edge.v as usize]
                            });
                            let (rng, context) =
                                (&mut rng.clone(), Context { meter, ..self.context });
                            let mut pass = Pass { size: self.size, stop_at, rng, context };
                            pass.improve(part, added, &is_doubtful.collect::<Vec<_>>());
                        })
                    });
                    join(problem, added, &changes, self.context);
                }
            }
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

/// Makes changes that are each good alone. Together they may cut the design. They are then tried one
/// by one, and a search among the changed edges saves what it can of the others.
fn join(problem: &Problem, added: &mut [u32], changes: &[Vec<(usize, u32)>], context: Context) {
    let make = |added: &mut [u32], changes: &[Vec<(usize, u32)>]| {
        let mut changed = added.to_vec();
        changes.iter().flatten().for_each(|&(place, copies)| changed[place] = copies);
        let is_good = problem.cost(&changed) < problem.cost(added)
            && problem.separate(&problem.support(&changed), context.meter).is_empty();
        is_good.then(|| added.copy_from_slice(&changed)).is_some()
    };
    if changes.iter().all(Vec::is_empty) || make(added, changes) {
        return;
    }
    changes.chunks(1).for_each(|change| _ = make(added, change));
    let mut is_changed = vec![false; added.len()];
    changes.iter().flatten().for_each(|&(place, _)| is_changed[place] = true);
    re_solve(problem, added, is_changed, context.meter, |part, added, _| {
        solve(part, added, JOINING_WORK, context)
    });
}

/// Solves the region of the ends of the most expensive edges, if they make up much of the cost. The nodes
/// then lie in clusters and those edges are the backbone, which no region of near nodes can change.
pub struct Backbone;

impl Heuristic for Backbone {
    fn run(&self, level: &mut Level) -> Result<(), Halt> {
        if let Some(mut added) = level.best.as_ref().map(|best| best.added.clone()) {
            improve_backbone(&level.problem, &mut added, level.context);
            level.offer(added);
        }
        Ok(())
    }
}

fn improve_backbone(problem: &Problem, added: &mut [u32], context: Context) {
    let used = problem.edges.iter().zip(&*added).filter(|(_, copies)| **copies > 0);
    let mut used: Vec<_> = used.map(|(edge, &copies)| (*edge, copies)).collect();
    used.sort_by(|a, b| b.0.cost.total_cmp(&a.0.cost));
    used.truncate(BACKBONE);
    let cost: f64 = used.iter().map(|(edge, copies)| edge.cost * f64::from(*copies)).sum();
    if cost > problem.cost(added) / 2.0 {
        let ends: Vec<_> =
            used.iter().flat_map(|(edge, _)| [edge.u as usize, edge.v as usize]).collect();
        re_solve(problem, added, within(problem, &ends), context.meter, |part, added, _| {
            solve(part, added, BACKBONE_WORK, context)
        });
    }
}
