//! One attempt at requirements and failures, which the bicriteria algorithms do not cover.

use super::heuristics;
use super::improve::TROUBLED;
use super::instance::Instance;
use super::level::Level;
use super::paper::jain;
use super::paths::Paths;
use super::promise::Promise;
use super::relax::relax;
use crate::lp::{Context, CutLp};
use crate::meter::Halt;
use crate::network::Network;
use crate::options::Effort;
use crate::outcome::Solution;

/// Solves a network that can meet its requirement. Where only links fail, the design costs at most
/// twice the bound; Jain's rounding runs if it is asked for, or if nothing else achieves that.
pub fn protect(
    network: &Network,
    instance: &Instance,
    promise: &Promise,
    context: Context,
) -> Result<Solution, Halt> {
    let problem = &instance.problem;
    let mut solution = Solution { k: promise.k, paper_cost: f64::INFINITY, ..Solution::default() };
    let round = || {
        let relaxation = CutLp::new(problem, context).optimise()?;
        Ok::<_, Halt>((jain(problem, &relaxation, context)?, relaxation))
    };
    let relaxation = if promise.effort == Effort::Paper {
        let (run, relaxation) = round()?;
        solution.select(network, instance.selection(&run.added, problem.k));
        (solution.paper_cost, solution.paper_connectivity) = (solution.cost, solution.connectivity);
        solution.statistics.iterations = run.iterations;
        relaxation
    } else {
        context.meter.check()?;
        let mut level =
            Level::new(problem.clone(), relax(problem, context), f64::INFINITY, context);
        let mut ending = heuristics::refine(&mut level);
        if level.best.is_none() {
            level.offer(Paths::new(problem).design(|at| problem.edges[at].cost, context.meter));
        }
        if promise.effort == Effort::Exact && ending != Err(Halt::OutOfTime) {
            ending = heuristics::prove(&mut level);
        }
        let is_above = level.best.as_ref().is_some_and(|it| it.cost > 2.0 * level.relaxation.value);
        if promise.only_links_fail
            && is_above
            && let Ok((run, relaxation)) = round()
        {
            level.offer(run.added);
            if relaxation.value > level.relaxation.value {
                level.relaxation = relaxation;
            }
        }
        if matches!(ending, Err(Halt::Numerical(_))) {
            solution.warnings.push(TROUBLED.to_owned());
        }
        let best = level.best.as_ref().ok_or(Halt::Numerical("no design was found"))?;
        solution.select(network, instance.selection(&best.added, problem.k));
        solution.optimal = level.is_settled();
        solution.lower_bound =
            if solution.optimal { solution.cost } else { instance.money(level.bound) };
        level.relaxation
    };
    solution.lp_bound = instance.money(relaxation.value);
    solution.certificate = instance.certificate(&relaxation);
    solution.input_connectivity = instance.input_connectivity;
    solution.guaranteed_connectivity = promise.guarantee(instance.input_connectivity);
    let ceiling = 2.0 * solution.lp_bound;
    let holds =
        promise.only_links_fail && solution.cost <= ceiling * (1.0 + crate::tolerance::SAME_COST);
    solution.cost_ceiling = if holds { ceiling } else { f64::INFINITY };
    Ok(solution)
}
