//! Jain's iterative rounding: the full connectivity for twice the Cut-LP.

use super::Run;
use super::iteration::Iteration;
use crate::lp::{Context, Problem, Relaxation};
use crate::meter::Halt;

/// Rounds up every edge at 1/2 or more, of which each vertex has one. No cut is dropped before it
/// is met. `first` is the optimum of the problem's Cut-LP.
pub fn jain(problem: &Problem, first: &Relaxation, context: Context) -> Result<Run, Halt> {
    let mut edges = Iteration::new(problem, 0, first, context);
    while edges.has_fractional() {
        edges.compute_extreme_point()?;
        edges.remove_zeros();
        edges.move_at_least(0.5);
    }
    Ok(edges.into_integral())
}
