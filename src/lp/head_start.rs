//! A faster way to the optimum of a large Cut-LP, through an easier program.
//!
//! - Where an edge may hold more than k/2, most rows of the LP are cuts around its two ends, and all
//!   that they say is that it holds at most k/2. As a bound on its column, that costs nothing.
//! - Where most costs are equal, each round would end at another of many optima. Costs that are
//!   nudged apart keep the rounds at one.
//!
//! Both are undone before the last rounds, so the result is an optimal vertex of the true program.

use rustc_hash::FxHashSet;

use super::{CutDemand, CutLp, Problem, Relaxation};
use crate::cuts;
use crate::meter::Halt;

/// Up to this many nodes, the plain rounds are fast enough.
const SMALL: usize = 1000;
/// With fewer columns than this for each node, many edges do need more than k/2.
const SPARSE: f64 = 1.8;
/// Costs are tied if they have at most this many values.
const FEW_COSTS: usize = 32;
/// The share of a cost by which it is nudged: far above the engine's tolerance, and far below a unit.
const NUDGE: f64 = 1e-6;

pub(super) fn is_large(problem: &Problem) -> bool {
    problem.nodes > SMALL && problem.constraint.demands_every_cut()
}

impl Problem {
    /// Whether it is large, and most of its costs are equal.
    pub fn is_large_and_tied(&self) -> bool {
        let mut costs = FxHashSet::default();
        let mut open = self.edges.iter().filter(|edge| edge.room > 0);
        is_large(self)
            && open.all(|it| !costs.insert(it.cost.to_bits()) || costs.len() <= FEW_COSTS)
    }
}

impl CutLp<'_> {
    /// Turns the LP into the easier program, and solves that. Gives the columns that are capped.
    pub fn solve_easier(&mut self) -> Result<Vec<usize>, Halt> {
        let capped = self.make_easier();
        self.rounds(u64::MAX)?;
        Ok(capped)
    }

    /// The same without solving it.
    pub fn make_easier(&mut self) -> Vec<usize> {
        let capped = self.cappable();
        let half = f64::from(self.problem.k) / 2.0;
        capped.iter().for_each(|&column| self.model.set_bounds(column, 0.0, half));
        if self.problem.is_large_and_tied() {
            self.model.nudge_costs(NUDGE);
        }
        capped
    }

    /// Brings a new LP close to its optimum, if it is large. Among tied costs it gives the optimum of
    /// the easier program, without a bound.
    pub(super) fn head_start(&mut self) -> Result<Option<Relaxation>, Halt> {
        if !is_large(&self.problem) || !self.model.has_duals() {
            return Ok(None);
        }
        let capped = self.solve_easier()?;
        let is_tied = self.problem.is_large_and_tied();
        let easier = is_tied.then(|| self.relaxation(self.model.value(), 0.0));
        if is_tied {
            self.model.nudge_costs(0.0);
            self.model.solve()?;
        }
        let mut rows = Vec::new();
        for column in capped {
            let edge = self.problem.edges[self.columns()[column] as usize];
            if self.model.x()[column] >= self.model.bounds().1[column] {
                let ends = vec![edge.u.min(edge.v), edge.u.max(edge.v)];
                rows.push((column, self.row(CutDemand::around(ends))));
            }
            self.model.set_bounds(column, 0.0, self.problem.room(&edge).into());
        }
        self.model.add_rows_for_bounds(rows);
        Ok(easier)
    }

    /// The columns that can be held to k/2. If every column can reach that, and no bridge is capped,
    /// each cut still has enough.
    fn cappable(&self) -> Vec<usize> {
        let problem = &self.problem;
        let edges = self.columns().iter().map(|&index| &problem.edges[index as usize]);
        if (edges.len() as f64) < SPARSE * problem.nodes as f64
            || edges.clone().any(|edge| 2 * (edge.base + problem.room(edge)) < problem.k)
        {
            return Vec::new();
        }
        let mut can: Vec<bool> = edges
            .clone()
            .map(|edge| edge.base == 0 && 2 * problem.room(edge) > problem.k)
            .collect();
        let bridges = cuts::bridges(problem.nodes, edges.map(|edge| (edge.u, edge.v)));
        bridges.iter().for_each(|bridge| can[bridge.place] = false);
        (0..can.len()).filter(|&column| can[column]).collect()
    }
}
