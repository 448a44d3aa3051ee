//! The heuristics that make a design cheap, and the order in which they run.

mod cells;
mod dive;
mod parts;
mod patch;
mod regions;
mod reroute;
mod tour;
mod tree;

use super::level::Level;
use crate::lp::Problem;
use crate::meter::{Halt, MILLISECOND};

/// Up to this many nodes, a search of the whole design often ends before regions would.
const SMALL: usize = 60;
/// The columns and the work of that first search.
const COLUMNS_FOR_A_GLANCE: usize = 400;
const WORK_FOR_A_GLANCE: u64 = 60 * MILLISECOND;
/// The columns with which a proof is first tried, and the factor by which they then grow.
const COLUMNS_FOR_A_PROOF: usize = 40_000;
const WIDENING: usize = 4;
/// The work for each node of the search that comes before a proof.
const WORK_BEFORE_A_PROOF: u64 = 3 * MILLISECOND;

/// A way to find a cheaper design.
trait Heuristic {
    /// Whether it can work on this problem, and is worth its time there.
    fn applies(&self, _problem: &Problem) -> bool {
        true
    }

    /// Offers what it finds to a level that is not settled.
    fn run(&self, level: &mut Level) -> Result<(), Halt>;
}

const HEURISTICS: [&dyn Heuristic; 9] = [
    &tree::SpanningTree,
    &patch::Patch,
    &cells::Cells,
    &dive::Dive,
    &reroute::Reroute,
    &Glance,
    &regions::Backbone,
    &tour::Tour,
    &regions::Regions,
];

/// A short search of the whole design.
struct Glance;

impl Heuristic for Glance {
    fn applies(&self, problem: &Problem) -> bool {
        problem.nodes <= SMALL
    }

    fn run(&self, level: &mut Level) -> Result<(), Halt> {
        let per_node = level.per_node().max(COLUMNS_FOR_A_GLANCE / level.problem.nodes);
        level.search(per_node, WORK_FOR_A_GLANCE);
        Ok(())
    }
}

/// Searches for an amount of work that depends only on the number of nodes.
pub fn refine(level: &mut Level) -> Result<(), Halt> {
    for heuristic in HEURISTICS {
        if !level.is_settled() && heuristic.applies(&level.problem) {
            level.tell(if level.best.is_some() { "improving" } else { "finding a design" });
            heuristic.run(level)?;
        }
    }
    level.check_time()
}

/// Searches until the level is settled or time is up.
pub fn prove(level: &mut Level) -> Result<(), Halt> {
    // A cheaper design makes the proof shorter, and is all that a large design will get.
    let nodes = level.problem.nodes;
    if nodes > SMALL {
        level.tell("improving");
        regions::improve_thoroughly(level);
        level.search(level.per_node(), nodes as u64 * WORK_BEFORE_A_PROOF);
    }
    let mut per_node = (COLUMNS_FOR_A_PROOF / nodes).max(level.per_node());
    loop {
        level.check_time()?;
        level.search(per_node, u64::MAX);
        if level.is_settled() || per_node >= level.problem.edges.len() {
            return level.check_time();
        }
        per_node *= WIDENING;
    }
}
