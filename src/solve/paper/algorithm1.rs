//! Algorithm 1: connectivity k-2 for the cost of the Cut-LP at k, for even k.

use super::Run;
use super::iteration::Iteration;
use crate::lp::{Context, CutLp, Problem, Relaxation};
use crate::meter::Halt;

/// Algorithm 1. `first` is the optimum of the problem's Cut-LP, and k is even.
///
/// Nothing is ever rounded: cuts that hold k-2 edges of I are dropped instead.
pub fn algorithm1(problem: &Problem, first: &Relaxation, context: Context) -> Result<Run, Halt> {
    let mut edges = Iteration::new(problem, 2, first, context);
    while edges.has_fractional() {
        edges.compute_extreme_point()?;
        edges.remove_zeros();
        edges.move_at_least(1.0);
    }
    Ok(edges.into_integral())
}

/// For odd k, Algorithm 1 runs at k-1: connectivity k-3 for (1 - 1/k) times the Cut-LP at k.
pub fn any_k(problem: &Problem, first: &Relaxation, context: Context) -> Result<Run, Halt> {
    let even = problem.with_k(problem.k - problem.k % 2);
    // At k = 2 every cut is dropped, so that LP need not be solved.
    if even.k == problem.k || even.k <= 2 {
        return algorithm1(&even, first, context);
    }
    algorithm1(&even, &CutLp::resume(&even, context, first).optimise()?, context)
}
