//! The state that iterative relaxation keeps: the integral edges I and the fractional edges F.

use std::sync::Arc;

use super::Run;
use crate::constraints::Dropped;
use crate::lp::{Context, CutLp, Edge, Problem, Relaxation};
use crate::meter::Halt;
use crate::tolerance::INTEGRALITY;

/// I and F. A cut with `k - slack` or more edges of I is in the family R, and is dropped.
///
/// The copies of a multiplied edge share one entry of F. At a vertex with value x, ⌊x⌋ of them are
/// at 1, one is fractional and the rest are at 0, so only one copy outlives the first iteration.
pub struct Iteration<'a> {
    problem: Problem,
    context: Context<'a>,
    integral: Vec<u32>,
    /// Each edge of F with its value. Edges that the first LP never priced in are at 0.
    fractional: Vec<(u32, f64)>,
    size_at_last_solve: usize,
    count: u32,
}

impl<'a> Iteration<'a> {
    /// I is empty and F is all edges. `first` is the optimum with no cut dropped.
    pub fn new(problem: &Problem, slack: u32, first: &Relaxation, context: Context<'a>) -> Self {
        // Where k is within the slack, every cut is dropped from the start and 0 is optimal.
        let values = first.columns.iter().copied().zip(first.x.iter().copied());
        let constraint =
            if slack > 0 { Arc::new(Dropped { slack }) } else { problem.constraint.clone() };
        Self {
            problem: Problem { constraint, ..problem.clone() },
            context,
            integral: vec![0; problem.edges.len()],
            fractional: values.map(|(e, x)| (e, if problem.k > slack { x } else { 0.0 })).collect(),
            size_at_last_solve: usize::MAX,
            count: 0,
        }
    }

    /// Whether F has an edge.
    pub fn has_fractional(&self) -> bool {
        !self.fractional.is_empty()
    }

    /// Gives F the values of an optimal vertex of the residual LP.
    pub fn compute_extreme_point(&mut self) -> Result<(), Halt> {
        self.count += 1;
        if self.count == 1 {
            return Ok(());
        }
        // By the paper's lemmas a vertex always has an edge to remove or move. Rounding one anyway
        // would void the guarantee.
        if self.fractional.len() >= self.size_at_last_solve {
            return Err(Halt::Numerical("an iteration neither fixed nor removed an edge"));
        }
        self.size_at_last_solve = self.fractional.len();

        let all = &self.problem.edges;
        let open =
            self.fractional.iter().map(|&(e, _)| Edge { base: 0, room: 1, ..all[e as usize] });
        let fixed = all.iter().zip(&self.integral).filter(|(edge, added)| edge.base + **added > 0);
        let fixed = fixed.map(|(edge, added)| Edge { base: edge.base + added, room: 0, ..*edge });
        let (residual, places) = self.problem.residual(&open.chain(fixed).collect::<Vec<_>>());

        self.fractional.iter_mut().for_each(|(_, x)| *x = 0.0);
        if !places.is_empty() {
            let vertex = CutLp::new(&residual, self.context).optimise()?;
            for (&edge, &x) in vertex.columns.iter().zip(&vertex.x) {
                self.fractional[places[edge as usize] as usize].1 = x;
            }
        }
        Ok(())
    }

    /// Removes from F every edge at 0.
    pub fn remove_zeros(&mut self) {
        self.fractional.retain(|&(_, x)| x > INTEGRALITY);
    }

    /// Moves from F to I every edge at `threshold` or above.
    pub fn move_at_least(&mut self, threshold: f64) {
        self.fractional.retain_mut(|(edge, x)| {
            let copies = (*x + 1.0 - threshold + INTEGRALITY).floor();
            self.integral[*edge as usize] += copies as u32;
            *x -= copies;
            *x > INTEGRALITY
        });
    }

    /// I.
    pub fn into_integral(self) -> Run {
        Run { added: self.integral, iterations: self.count }
    }
}
