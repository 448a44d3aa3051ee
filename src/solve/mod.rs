//! Chooses the links. Nothing here knows of files.

mod paper;
mod setup;

use std::time::Duration;

use self::setup::Setup;
use crate::cuts::LightCut;
use crate::lp::Context;
use crate::meter::{Halt, Meter};
use crate::network::{Network, Selection, tidy};
use crate::options::{Effort, MAX_K, Mode, Options, OptionsError, Solver};
use crate::outcome::{Certificate, Cut, Infeasibility, Outcome, Solution, Statistics};
use crate::verify;

/// microlp cannot be interrupted and solves afresh each round, so it is no retry for more links.
const MOST_LINKS_FOR_A_RETRY: usize = 5000;
/// Two figures within this share of each other differ only by the LP's rounding.
const ROUNDING: f64 = 1e-9;

/// Why a solve gave no answer.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// The options do not go together.
    #[error(transparent)]
    Options(#[from] OptionsError),
    /// The LP engines could not solve the problem accurately enough.
    #[error("numerical trouble: {0}; round the costs to fewer digits, or narrow their range")]
    Numerical(String),
    /// The design failed its own check, and is withheld.
    #[error("the design failed its check and is withheld: {0}; please report this input")]
    Unsound(String),
}

/// Chooses the links of a network.
///
/// The selection is measured again in integers, and its guarantee and certificate are checked,
/// before it is returned. The same input gives the same answer unless a time limit cuts in.
///
/// ```
/// use kecss_batch::{Mode, Network, Options, Outcome, solve};
///
/// // A ring of four cheap links, and a dear diagonal.
/// let links = [(0, 1, 1.0), (1, 2, 1.0), (2, 3, 1.0), (3, 0, 1.0), (0, 2, 5.0)];
/// let network = Network::from_edges(4, links)?;
/// let Outcome::Solved(design) = solve(&network, &Options::new(Mode::EcssFull, 2))? else {
///     panic!("a ring survives any one failure");
/// };
/// assert_eq!((design.connectivity, design.cost, design.optimal), (2, 4.0, true));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn solve(network: &Network, options: &Options) -> Result<Outcome, SolveError> {
    options.validate()?;
    let meter = Meter::start(time_limit(options), options.cancel.clone());
    let Some(cut) = verify::weakest_cut_of_network(network) else {
        return Ok(Outcome::Solved(Box::new(nothing_to_connect(options))));
    };
    let k = if options.mode == Mode::Budget { 1 } else { options.k };
    let reachable = cut.links >= k.into() || (options.mode == Mode::Ecsm && cut.links > 0);
    if !reachable && !options.partial {
        return Ok(Outcome::Infeasible(Infeasibility { k, cut }));
    }

    let setup = Setup::new(network, options);
    let attempt = |solver| {
        let context = Context { solver, meter: &meter };
        match design(network, options, &setup, cut.links, context) {
            Ok(solution) => match verify::check_promises(network, options, &solution).first() {
                None => Ok(Outcome::Solved(Box::new(solution))),
                Some(fault) => Err(SolveError::Unsound(fault.to_string())),
            },
            Err(Halt::OutOfTime) => Ok(Outcome::TimedOut),
            Err(Halt::Numerical(cause)) => Err(SolveError::Numerical(cause.to_owned())),
        }
    };
    attempt(options.solver).or_else(|error| match options.solver {
        Solver::Clp if network.link_count() <= MOST_LINKS_FOR_A_RETRY => attempt(Solver::Microlp),
        Solver::Microlp if cfg!(feature = "clp") => attempt(Solver::Clp),
        _ => Err(error),
    })
}

fn time_limit(options: &Options) -> Option<Duration> {
    options.time_limit.or((options.effort == Effort::Exact).then_some(Options::EXACT_TIME_LIMIT))
}

fn nothing_to_connect(options: &Options) -> Solution {
    Solution {
        k: if options.mode == Mode::Budget { 0 } else { options.k },
        cost_ceiling: options.budget.unwrap_or(0.0),
        optimal: true,
        certificate: Some(Certificate::default()),
        warnings: vec!["there are fewer than two nodes, so there is nothing to connect".to_owned()],
        ..Solution::default()
    }
}

fn design(
    network: &Network,
    options: &Options,
    setup: &Setup,
    input_connectivity: u64,
    context: Context,
) -> Result<Solution, Halt> {
    let most_k = input_connectivity.min(MAX_K.into()) as u32;
    let published = paper::run(setup, options, most_k, context)?;
    let measure = |selection: &Selection| verify::weakest_cut_of_selection(network, selection);
    let connectivity = |cut: &Option<Cut>| cut.as_ref().map_or(0, |cut| cut.links);

    let selection = setup.selection(&published.run.added);
    let weakest_cut = measure(&selection);
    let lp_bound = setup.money(published.relaxation.value);
    let mut solution = Solution {
        k: published.problem.k,
        connectivity: connectivity(&weakest_cut),
        cost: selection.cost(network),
        guaranteed_connectivity: published.guarantee.into(),
        cost_ceiling: published.ceiling,
        lp_bound,
        lower_bound: lp_bound,
        paper_cost: selection.cost(network),
        paper_connectivity: connectivity(&weakest_cut),
        input_connectivity,
        weakest_cut,
        weak_spots: setup.weak_spots.iter().cloned().map(<Cut as From<LightCut>>::from).collect(),
        certificate: setup.certificate(&published.relaxation),
        selection,
        ..Solution::default()
    };
    //REFINE
    if options.effort != Effort::Paper && options.mode == Mode::Ecsm {
        solution.guaranteed_connectivity = options.k.into();
    }
    if !solution.weak_spots.is_empty() {
        solution.guaranteed_connectivity = input_connectivity;
    }
    settle_figures(&mut solution, options);
    solution.warnings = warnings(&solution, options, context.solver);
    solution.cut_short = context.meter.expired();
    solution.statistics = Statistics {
        iterations: published.run.iterations,
        engine_time: context.meter.engine_time(),
    };
    Ok(solution)
}

/// Takes the LP's rounding noise out of the figures, so that those that are equal print as equal.
fn settle_figures(solution: &mut Solution, options: &Options) {
    let cost = solution.cost;
    let settle = |figure: f64| match figure {
        _ if (figure - cost).abs() <= ROUNDING * cost => cost,
        _ => tidy(figure, 13),
    };
    solution.lp_bound = settle(solution.lp_bound);
    solution.lower_bound = settle(solution.lower_bound).max(solution.lp_bound);
    solution.cost_ceiling = options.budget.unwrap_or_else(|| settle(solution.cost_ceiling));
    let reaches_k = options.partial || solution.connectivity >= solution.k.into();
    solution.optimal |= reaches_k && cost <= solution.lower_bound;
}

fn warnings(solution: &Solution, options: &Options, solver: Solver) -> Vec<String> {
    let mut warnings = Vec::new();
    if solver != options.solver {
        let failed = options.solver;
        warnings.push(format!("{failed} ran into numerical trouble, so {solver} was used"));
    }
    if solution.certificate.is_none() {
        warnings.push(format!("{solver} has no duals, so lp_bound comes without a certificate"));
    }
    let promises_nothing = solution.guaranteed_connectivity == 0 && !options.partial;
    if options.effort == Effort::Paper && promises_nothing {
        warnings.push(format!(
            "at k = {} the published algorithm guarantees no connectivity at all; \
             use --effort refine, or --mode ecss-near or ecss-full",
            solution.k
        ));
    } else if solution.connectivity == 0 && !options.partial {
        warnings.push(
            match options.mode {
                Mode::Budget => "no connected design was found within the budget; raise --budget",
                _ => "no connected design was found within the ceiling; use --mode ecss-full",
            }
            .to_owned(),
        );
    }
    warnings
}
