//! The first design of a large problem, by a dive in each of many cells.
//!
//! A step of one dive over the whole takes time in proportion to the whole, however little it
//! changes. The cells take O(n) dives of bounded size, and do not wait for each other.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::parts::changes_within;
use super::{Heuristic, Level, dive};
use crate::cuts::{Partition, shuffled};
use crate::lp::{Context, Problem};
use crate::meter::Halt;
use crate::solve::cutoff::Cutoff;

/// The nodes in a cell, on average.
const SIZE: usize = 500;

/// Rounds up the Cut-LP, and dives in each cell with the others held fixed.
pub struct Cells;

impl Heuristic for Cells {
    /// At odd k and among tied costs, one rounding has effects far away, which only a dive over the
    /// whole can follow.
    fn applies(&self, problem: &Problem) -> bool {
        problem.nodes > dive::LARGE
            && problem.k.is_multiple_of(2)
            && problem.constraint.demands_every_cut()
            && !problem.is_large_and_tied()
    }

    fn run(&self, level: &mut Level) -> Result<(), Halt> {
        let rounded = level.problem.rounded_up(&level.relaxation.columns, &level.relaxation.x);
        let cost = level.problem.cost(&rounded);
        // Near the ceiling a dive over the whole is better, since it sees early when it is hopeless.
        if !level.ceiling.admits(cost) {
            return Ok(());
        } else if Cutoff::below(&level.problem, cost).excludes(level.bound) {
            level.offer(rounded);
            return Ok(());
        }
        let shortlist = level.shortlist(Cutoff::at_most(&level.problem, cost), level.per_node());
        let (problem, context) = (&shortlist.problem, level.context);
        let (mut added, cells) = (shortlist.narrow(&rounded), cells(problem));
        let changes = context.meter.each(cells.len(), |cell, meter| match meter.check() {
            Ok(()) => changes_within(problem, &added, &cells[cell], meter, |part, added, _| {
                dive::improve(part, added, Context { meter, ..context })
            }),
            Err(_) => Vec::new(),
        });
        changes.into_iter().flatten().for_each(|(place, copies)| added[place] = copies);
        // Each cell has relied on the others as they were before.
        dive::complete(problem, &mut added, context);
        let dived = shortlist.widen(&added);
        level.offer(if level.problem.cost(&dived) < cost { dived } else { rounded });
        Ok(())
    }
}

/// The nodes by the nearest of some random ones, largest cell first.
fn cells(problem: &Problem) -> Vec<Vec<usize>> {
    let mut incident = vec![Vec::new(); problem.nodes];
    for edge in problem.edges.iter() {
        incident[edge.u as usize].push((edge.v, edge.cost));
        incident[edge.v as usize].push((edge.u, edge.cost));
    }
    let nodes = problem.nodes as u32;
    let centres = shuffled((0..nodes).collect()).into_iter().take(problem.nodes / SIZE);
    // Distances are not negative, so their bits sort as they do.
    let mut queue: BinaryHeap<_> = centres.map(|centre| Reverse((0, centre, centre))).collect();
    let mut nearest = vec![nodes; problem.nodes];
    while let Some(Reverse((distance, node, centre))) = queue.pop() {
        if nearest[node as usize] == nodes {
            nearest[node as usize] = centre;
            queue.extend(incident[node as usize].iter().map(|&(other, cost)| {
                Reverse(((f64::from_bits(distance) + cost).to_bits(), other, centre))
            }));
        }
    }
    let mut cells = Partition::by_key(nearest).members();
    cells.sort_by_key(|cell| Reverse(cell.len()));
    cells.into_iter().map(|cell| cell.into_iter().map(|node| node as usize).collect()).collect()
}
