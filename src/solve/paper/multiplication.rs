//! The paper's corollary: k-ECSM by edge multiplication.

use super::Published;
use super::algorithm1::algorithm1;
use crate::lp::Context;
use crate::meter::Halt;
use crate::solve::instance::Instance;

/// Multiplies every edge k+p times and runs Algorithm 1 at k+p, where p is 2 for even k and 3 for
/// odd k. That gives connectivity k+p-2 for the Cut-LP at k+p.
///
/// The copies of an edge are one column with bounds [0, k+p], so the time does not grow with k.
pub fn ecsm(instance: &Instance, context: Context) -> Result<Published, Halt> {
    let k = instance.problem.k;
    let mut raised = instance.problem.with_k(k + 2 + k % 2);
    let mut relaxation = instance.optimise(&mut raised, None, context)?;
    let mut problem = raised.with_k(k);
    let run = algorithm1(&raised, &relaxation, context)?;
    let ceiling = instance.money_at(relaxation.value, raised.k);

    if instance.has_base {
        relaxation = instance.optimise(&mut problem, Some(&relaxation), context)?;
    } else {
        // With nothing built, the LP scales with k and keeps its duals: the ceiling is (1+p/k)·LP.
        let shrink = |value: f64| value * f64::from(problem.k) / f64::from(raised.k);
        relaxation.value = shrink(relaxation.value);
        relaxation.bound = shrink(relaxation.bound);
        relaxation.x.iter_mut().for_each(|x| *x = shrink(*x));
    }
    Ok(Published { problem, relaxation, run, run_at: raised.k, guarantee: raised.k - 2, ceiling })
}
