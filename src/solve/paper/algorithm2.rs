//! Algorithm 2: connectivity k-1 for 3/2 times the Cut-LP at k.

use super::Run;
use super::iteration::Iteration;
use crate::lp::{Context, Problem, Relaxation};
use crate::meter::Halt;

/// Algorithm 2. `first` is the optimum of the problem's Cut-LP.
///
/// Cuts that hold k-1 edges of I are dropped. The paper's listing prints the threshold as 3/2; its
/// text and its proof have 2/3.
pub fn algorithm2(problem: &Problem, first: &Relaxation, context: Context) -> Result<Run, Halt> {
    let mut edges = Iteration::new(problem, 1, first, context);
    while edges.has_fractional() {
        edges.compute_extreme_point()?;
        edges.remove_zeros();
        edges.move_at_least(2.0 / 3.0);
    }
    Ok(edges.into_integral())
}
