//! Budgeted ECSS: the k at which Algorithm 1 is to run.

use crate::lp::{Context, CutLp, Problem, Relaxation};
use crate::meter::Halt;
use crate::solve::instance::Instance;
use crate::tolerance::SAME_LIMIT;

/// The problem at the largest k up to `most_k` whose Cut-LP is within the budget, and that LP.
///
/// The LP rises with k, so k is doubled until it is too expensive and then found by bisection.
pub fn largest_affordable(
    instance: &Instance,
    budget: f64,
    most_k: u32,
    context: Context,
) -> Result<(Problem, Relaxation), Halt> {
    let nothing = instance.problem.with_k(0);
    let mut fits = (nothing.clone(), CutLp::new(&nothing, context).optimise()?);
    let mut too_high = most_k + 1;
    while fits.0.k + 1 < too_high {
        let mut next = fits.0.with_k((2 * fits.0.k).clamp(1, fits.0.k.midpoint(too_high)));
        let relaxation = instance.optimise(&mut next, None, context)?;
        if relaxation.value <= budget * (1.0 + SAME_LIMIT) {
            fits = (next, relaxation);
        } else {
            too_high = next.k;
        }
    }
    Ok(fits)
}
