//! One attempt with one engine: the published algorithm, the improvement, and the figures.

use super::improve::{self, Improved};
use super::paper::{self, Published};
use super::setup::Setup;
use crate::lp::Context;
use crate::meter::Halt;
use crate::network::{Network, Selection, tidy};
use crate::options::{Effort, MAX_K, Mode, Options, Solver};
use crate::outcome::{Cut, Solution, Statistics};
use crate::verify;

/// Two figures within this share of each other differ only by the LP's rounding.
const ROUNDING: f64 = 1e-9;
/// Two figures within this share of each other differ only by the order of a sum.
const LAST_DIGITS: f64 = 1e-13;

/// Solves a network that has at least two nodes and can reach k.
pub fn solution(
    network: &Network,
    options: &Options,
    setup: &Setup,
    input_connectivity: u64,
    context: Context,
) -> Result<Solution, Halt> {
    let most_k = input_connectivity.min(MAX_K.into()) as u32;
    let published = paper::run(setup, options, most_k, context)?;
    let lp_bound = setup.money(published.relaxation.value);
    let mut solution = Solution {
        k: published.problem.k,
        guaranteed_connectivity: published.guarantee.into(),
        cost_ceiling: published.ceiling,
        lp_bound,
        lower_bound: lp_bound,
        input_connectivity,
        weak_spots: setup.weak_spots.iter().cloned().map(Cut::from).collect(),
        certificate: setup.certificate(&published.relaxation),
        ..Solution::default()
    };
    let run_at = if options.mode == Mode::Ecsm { paper::raised_k(options.k) } else { solution.k };
    select(&mut solution, network, setup.selection(&published.run.added, run_at));
    (solution.paper_cost, solution.paper_connectivity) = (solution.cost, solution.connectivity);

    if options.effort != Effort::Paper {
        let improved = improve_on(&mut solution, &published, options, setup, context);
        select(&mut solution, network, setup.selection(&improved.added, published.problem.k));
        solution.optimal = improved.optimal;
        let is_cheapest_at_k = improved.optimal && reaches_k(&solution, options);
        solution.lower_bound =
            if is_cheapest_at_k { solution.cost } else { setup.money(improved.bound) };
    }
    if !solution.weak_spots.is_empty() {
        solution.guaranteed_connectivity = input_connectivity;
    }
    settle_figures(&mut solution, options);
    warn(&mut solution, options, context.solver);
    solution.cut_short = context.meter.expired();
    let engine_time = context.meter.engine_time();
    solution.statistics = Statistics { iterations: published.run.iterations, engine_time };
    Ok(solution)
}

/// Takes a design, and measures it afresh on the network itself.
fn select(solution: &mut Solution, network: &Network, selection: Selection) {
    solution.selection = selection;
    solution.cost = solution.selection.cost(network);
    solution.weakest_cut = verify::weakest_cut_of_selection(network, &solution.selection);
    solution.connectivity = solution.weakest_cut.as_ref().map_or(0, |cut| cut.links);
}

fn reaches_k(solution: &Solution, options: &Options) -> bool {
    options.partial || solution.connectivity >= solution.k.into()
}

/// Improves on the published design, and restates the promise where the effort changes it.
fn improve_on(
    solution: &mut Solution,
    published: &Published,
    options: &Options,
    setup: &Setup,
    context: Context,
) -> Improved {
    let reached =
        if reaches_k(solution, options) { solution.k } else { solution.connectivity as u32 };
    let (ceiling, prove) = (setup.units(published.ceiling), options.effort == Effort::Exact);
    let mut improved = improve::improve(published, reached, ceiling, prove, context);
    if options.mode == Mode::Ecsm {
        solution.guaranteed_connectivity = solution.k.into();
        if setup.has_base && improve::meet_jains_bound(published, &mut improved, context) {
            solution.cost_ceiling = published.ceiling.min(2.0 * solution.lp_bound);
        }
    }
    if improved.troubled {
        solution.warnings.push("numerical trouble ended the search for a better design".to_owned());
    }
    improved
}

/// Takes the LP's rounding noise out of the figures, so that those that are equal print as equal.
fn settle_figures(solution: &mut Solution, options: &Options) {
    let near = |cost: f64, figure: f64, below: f64, above: f64| {
        let is_near = (cost * (1.0 - below)..=cost * (1.0 + above)).contains(&figure);
        let short = Some(tidy(figure, 13)).filter(|short| (short - figure).abs() <= 1e-14 * figure);
        if is_near { cost } else { short.unwrap_or(figure) }
    };
    // Only the last digits may raise a bound, since that can claim an optimum.
    let cost = solution.cost;
    solution.lp_bound = near(cost, solution.lp_bound, LAST_DIGITS, ROUNDING);
    let lower_bound = near(cost, solution.lower_bound, LAST_DIGITS, ROUNDING);
    solution.lower_bound = lower_bound.max(solution.lp_bound);
    let ceiling = solution.cost_ceiling;
    let dearest = if solution.paper_cost <= ceiling * (1.0 + ROUNDING) {
        solution.paper_cost.max(cost)
    } else {
        cost
    };
    let ceiling = near(dearest, ceiling, ROUNDING, LAST_DIGITS);
    solution.cost_ceiling = options.budget.unwrap_or(ceiling);
    solution.optimal |= reaches_k(solution, options) && cost <= solution.lower_bound;
}

fn warn(solution: &mut Solution, options: &Options, solver: Solver) {
    let Solution { warnings, k, .. } = solution;
    if solver != options.solver {
        warnings
            .push(format!("{} ran into numerical trouble, so {solver} was used", options.solver));
    }
    if solution.certificate.is_none() {
        warnings.push(format!("{solver} has no duals, so lp_bound comes without a certificate"));
    }
    if options.partial {
        return;
    }
    let remedy = match options.mode {
        Mode::Budget => "raise --budget",
        _ => "use --mode ecss-near or ecss-full",
    };
    if options.effort == Effort::Paper && solution.guaranteed_connectivity == 0 {
        warnings.push(format!(
            "at k = {k} the published algorithm guarantees no connectivity at all; \
             {remedy}, or take --effort refine"
        ));
    } else if solution.connectivity == 0 {
        warnings.push(format!("no connected design was found within the cost ceiling; {remedy}"));
    }
}
