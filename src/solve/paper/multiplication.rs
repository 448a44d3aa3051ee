//! The paper's corollary: k-ECSM by edge multiplication.

use super::Published;
use super::algorithm1::algorithm1;
use crate::lp::{Context, CutLp};
use crate::meter::Halt;
use crate::solve::instance::Instance;

/// Multiplies every edge k+p times and runs Algorithm 1 at k+p, where p is 2 for even k and 3 for
/// odd k. That gives connectivity k+p-2 for the Cut-LP at k+p.
///
/// The copies of an edge are one column with bounds [0, k+p], so the time does not grow with k.
pub fn ecsm(instance: &Instance, context: Context) -> Result<Published, Halt> {
    let problem = instance.problem.clone();
    let raised = problem.with_k(problem.k + 2 + problem.k % 2);
    let mut relaxation = CutLp::new(&raised, context).optimise()?;
    let run = algorithm1(&raised, &relaxation, context)?;
    let ceiling = instance.money_at(relaxation.value, raised.k);

    if instance.has_base {
        relaxation = CutLp::resume(&problem, context, &relaxation).optimise()?;
    } else {
        // With nothing built, the LP scales with k and keeps its duals: the ceiling is (1+p/k)·LP.
        let shrink = |value: f64| value * f64::from(problem.k) / f64::from(raised.k);
        relaxation.value = shrink(relaxation.value);
        relaxation.bound = shrink(relaxation.bound);
        relaxation.x.iter_mut().for_each(|x| *x = shrink(*x));
    }
    Ok(Published { problem, relaxation, run, run_at: raised.k, guarantee: raised.k - 2, ceiling })
}
