//! One attempt with one engine: the published algorithm, the improvement, and the figures.

use super::cutoff::round_up;
use super::improve::{self, Improved};
use super::instance::Instance;
use super::paper::{self, Algorithm, Published};
use super::promise::Promise;
use super::protect::protect;
use crate::lp::Context;
use crate::meter::Halt;
use crate::network::{Network, tidy};
use crate::options::{Effort, Solver};
use crate::outcome::{Cut, PricedInequality, Solution};
use crate::spelling::spelled;
use crate::tolerance::{LAST_DIGITS, SAME_COST};
use crate::verify;

/// Solves a network that can keep the promise. `asked` is the engine of the first
/// attempt.
pub fn solution(
    network: &Network,
    instance: &Instance,
    promise: &Promise,
    asked: Solver,
    context: Context,
) -> Result<Solution, Halt> {
    let attempt = if promise.least_need.is_some() { protect } else { publish_and_improve };
    let mut solution = attempt(network, instance, promise, context)?;
    settle_figures(&mut solution, promise);
    warn(&mut solution, promise, asked, context.solver);
    solution.cut_short = context.meter.expired();
    solution.statistics.engine_time = context.meter.engine_time();
    Ok(solution)
}

fn publish_and_improve(
    network: &Network,
    instance: &Instance,
    promise: &Promise,
    context: Context,
) -> Result<Solution, Halt> {
    let mut published = paper::run(instance, promise.algorithm, context)?;
    let wider = instance.widen(network, &mut published, promise.effort);
    let (network, instance, unlisted) =
        wider.as_ref().map_or((network, instance, f64::INFINITY), |it| (&it.0, &it.1, it.2));
    let lp_bound = instance.money(published.relaxation.value);
    let mut solution = Solution {
        k: published.problem.k,
        guaranteed_connectivity: published.guarantee.into(),
        cost_ceiling: published.ceiling,
        lp_bound,
        lower_bound: lp_bound,
        input_connectivity: instance.input_connectivity,
        weak_spots: instance.weak_spots.iter().cloned().map(Cut::from).collect(),
        certificate: instance.certificate(&published.relaxation),
        ..Solution::default()
    };
    solution.select(network, instance.selection(&published.run.added, published.run_at));
    (solution.paper_cost, solution.paper_connectivity) = (solution.cost, solution.connectivity);

    if promise.effort != Effort::Paper {
        let improved = improve_on(&mut solution, &published, promise, instance, unlisted, context);
        solution.select(network, instance.selection(&improved.added, published.problem.k));
        solution.optimal = improved.optimal;
        let is_cheapest_at_k = improved.optimal && reaches_k(&solution, promise);
        solution.lower_bound =
            if is_cheapest_at_k { solution.cost } else { instance.money(improved.bound) };
        if !promise.is_partial {
            certify(&mut solution, network, instance, promise, improved.inequalities);
        }
    }
    if !solution.weak_spots.is_empty() {
        solution.guaranteed_connectivity = instance.input_connectivity;
    }
    solution.statistics.iterations = published.run.iterations;
    solution.network = wider.map(|it| it.0);
    Ok(solution)
}

/// Adds the inequalities to the certificate if they prove more than the Cut-LP. The bound is the one
/// that the checker works out, over all links.
fn certify(
    solution: &mut Solution,
    network: &Network,
    instance: &Instance,
    promise: &Promise,
    mut inequalities: Vec<PricedInequality>,
) {
    let Some(certificate) = solution.certificate.as_mut().filter(|_| !inequalities.is_empty())
    else {
        return;
    };
    inequalities.iter_mut().for_each(|row| row.multiplier *= instance.unit);
    certificate.inequalities = inequalities;
    let capacity = promise.copies.min(solution.k).into();
    match verify::bound_of_inequalities(network, capacity, solution.k, certificate) {
        Ok((bound, error)) if bound - error > solution.lp_bound * (1.0 + SAME_COST) => {
            let raised = round_up(&instance.problem, instance.units(bound - error));
            solution.lower_bound = solution.lower_bound.max(instance.money(raised));
        }
        _ => certificate.inequalities.clear(),
    }
}

fn reaches_k(solution: &Solution, promise: &Promise) -> bool {
    promise.is_partial || promise.least_need.is_some() || solution.connectivity >= solution.k.into()
}

/// Improves on the published design, and restates the promise where the effort changes it.
fn improve_on(
    solution: &mut Solution,
    published: &Published,
    promise: &Promise,
    instance: &Instance,
    unlisted: f64,
    context: Context,
) -> Improved {
    let reached =
        if reaches_k(solution, promise) { solution.k } else { solution.connectivity as u32 };
    let (ceiling, prove) = (instance.units(published.ceiling), promise.effort == Effort::Exact);
    let mut improved = improve::improve(published, reached, ceiling, unlisted, prove, context);
    if promise.algorithm == Algorithm::Multiplication {
        solution.guaranteed_connectivity = solution.k.into();
        if instance.has_base && improve::meet_jains_bound(published, &mut improved, context) {
            solution.cost_ceiling = published.ceiling.min(2.0 * solution.lp_bound);
        }
    }
    if improved.troubled {
        solution.warnings.push(improve::TROUBLED.to_owned());
    }
    improved
}

/// Takes the LP's rounding noise out of the figures, so that those that are equal print as equal.
fn settle_figures(solution: &mut Solution, promise: &Promise) {
    let near = |cost: f64, figure: f64, below: f64, above: f64| {
        let is_near = (cost * (1.0 - below)..=cost * (1.0 + above)).contains(&figure);
        let short = Some(tidy(figure, 13))
            .filter(|short| (short - figure).abs() <= LAST_DIGITS / 10.0 * figure);
        if is_near { cost } else { short.unwrap_or(figure) }
    };
    // Only the last digits may raise a bound, since that can claim an optimum.
    let cost = solution.cost;
    solution.lp_bound = near(cost, solution.lp_bound, LAST_DIGITS, SAME_COST);
    let lower_bound = near(cost, solution.lower_bound, LAST_DIGITS, SAME_COST);
    solution.lower_bound = lower_bound.max(solution.lp_bound);
    let ceiling = solution.cost_ceiling;
    let highest =
        if solution.paper_cost.is_finite() && solution.paper_cost <= ceiling * (1.0 + SAME_COST) {
            solution.paper_cost.max(cost)
        } else {
            cost
        };
    let ceiling = near(highest, ceiling, SAME_COST, LAST_DIGITS);
    solution.cost_ceiling = promise.budget().unwrap_or(ceiling);
    solution.optimal |= reaches_k(solution, promise) && cost <= solution.lower_bound;
}

fn warn(solution: &mut Solution, promise: &Promise, asked: Solver, solver: Solver) {
    let Solution { warnings, k, .. } = solution;
    if solver != asked {
        warnings.push(format!("{asked} ran into numerical trouble, so {solver} was used"));
    }
    if solution.certificate.is_none() {
        warnings.push(format!("{solver} has no duals, so lp_bound comes without a certificate"));
    }
    if promise.is_partial || promise.least_need.is_some() {
        return;
    }
    let remedy = match promise.budget() {
        Some(_) => "raise the budget",
        _ => "use --mode ecss-near or --mode ecss-full",
    };
    if promise.effort == Effort::Paper && solution.guaranteed_connectivity == 0 {
        warnings.push(spelled(format!(
            "at k = {k} the published algorithm guarantees no connectivity at all; \
             {remedy}, or use --effort refine"
        )));
    } else if solution.connectivity == 0 {
        warnings.push(spelled(format!(
            "no connected design was found within the cost ceiling; {remedy}"
        )));
    }
}
