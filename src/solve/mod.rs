//! Chooses the links. Nothing here knows of files.

mod ascent;
mod chains;
mod cutoff;
mod heuristics;
mod improve;
mod instance;
mod level;
mod paper;
mod paths;
mod pricing;
mod promise;
mod proof;
mod protect;
mod prune;
mod relax;
mod search;
mod separators;
mod shortlist;
mod solution;

use std::time::Duration;

use self::instance::Instance;
use self::promise::Promise;
use crate::lp::Context;
use crate::meter::{Halt, Meter};
use crate::network::{Network, Selection};
use crate::options::{Effort, Options, OptionsError, Solver};
use crate::outcome::{Certificate, Infeasibility, Outcome, Solution};
use crate::spec::{Spec, SpecError};
use crate::verify;

/// microlp cannot be interrupted and solves afresh each round, so it is no retry for more links.
const MOST_LINKS_FOR_A_RETRY: usize = 5000;

/// Why a solve gave no answer.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// The options do not go together.
    #[error(transparent)]
    Options(#[from] OptionsError),
    /// The requirement cannot be planned for.
    #[error(transparent)]
    Spec(#[from] SpecError),
    /// The LP engines could not solve the problem accurately enough.
    #[error(
        "the LP solver had numerical trouble ({0}); round the costs to fewer digits, or reduce the \
         range between the smallest and the largest"
    )]
    Numerical(String),
    /// The weak spots, or in mode `budget` the cuts across bridges, are too many and too large.
    #[error(
        "the network is so long and thin that its weak cuts would name more than {} nodes in all; \
         use mode ecsm, or split it",
        instance::MOST_NAMES
    )]
    TooLarge,
    /// The design among all pairs would itself have more links than the limit.
    #[error(
        "{}",
        crate::spelling::spelled(
            "at this k, the design would have more links than the limit; lower k or the budget, \
             or raise --max-links"
        )
    )]
    TooManyLinks,
    /// The LP engine could not get the memory that it needs.
    #[error("the LP solver ran out of memory; allow it more, or solve fewer networks at a time")]
    OutOfMemory,
    /// The design failed its own check, and is withheld.
    #[error(
        "the design failed its own check, so it was not written: {0}; please report this input"
    )]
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
/// // A ring of four cheap links, and an expensive diagonal.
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
    let mut meter = Meter::start(time_limit(options), options.cancel.clone());
    meter.shares_tasks = options.uses_idle_threads;
    let spec = Spec::new(network, options);
    let promise = Promise::of(&spec, options);
    let cut = verify::weakest_cut_of_network(network);
    let connectivity = cut.as_ref().map_or(0, |cut| cut.links);
    let requirement = match cut {
        _ if network.has_requirements() && !promise.takes_requirements() => {
            return Err(SpecError::RequirementsUnsupported(options.mode).into());
        }
        _ if network.node_count() < 2 => {
            return Ok(Outcome::Solved(Box::new(nothing_to_connect(&promise))));
        }
        Some(cut) if spec.is_plain() && !promise.can_be_kept(connectivity) => {
            return Ok(Outcome::Infeasible(Infeasibility { k: promise.k, cut, breach: None }));
        }
        _ => (!spec.is_plain()).then(|| spec.compile()).transpose()?,
    };
    if let Some(requirement) = requirement.as_ref().filter(|_| !spec.partial) {
        let everything = Selection::full(network, promise.copies.min(requirement.top));
        if let Some(breach) =
            verify::breaches_of(&spec, requirement, &everything).into_iter().next()
        {
            let cut = cut.unwrap_or_else(|| verify::cut_of_network(network, &breach.side));
            return Ok(Outcome::Infeasible(Infeasibility {
                k: promise.k,
                cut,
                breach: Some(breach),
            }));
        }
    }

    let instance = Instance::new(network, &promise, requirement.as_ref(), connectivity)?;
    let (settled, unit) = (instance.money(0.0), instance.unit);
    meter.listener =
        options.listener.clone().map(|it| it.through(move |cost| settled + unit * cost));
    meter.tell("solving the LP", None, None);
    let attempt = |solver| {
        let context = Context { solver, meter: &meter };
        match solution::solution(network, &instance, &promise, options.solver, context) {
            Ok(_) if meter.is_exhausted() => Err(SolveError::OutOfMemory),
            Ok(solution) => {
                let network = solution.network.as_ref().unwrap_or(network);
                match verify::check_promises(network, options, &solution).first() {
                    None => Ok(Outcome::Solved(Box::new(solution))),
                    Some(fault) => Err(SolveError::Unsound(fault.to_string())),
                }
            }
            Err(Halt::OutOfTime) => Ok(Outcome::TimedOut),
            Err(Halt::OutOfMemory) => Err(SolveError::OutOfMemory),
            Err(Halt::TooManyLinks) => Err(SolveError::TooManyLinks),
            Err(Halt::Numerical(cause)) => Err(SolveError::Numerical(cause.to_owned())),
        }
    };
    attempt(options.solver).or_else(|error| match options.solver {
        _ if meter.is_exhausted() || network.unlisted().is_some() => Err(error),
        Solver::Clp if network.link_count() <= MOST_LINKS_FOR_A_RETRY => attempt(Solver::Microlp),
        Solver::Microlp if cfg!(feature = "clp") => attempt(Solver::Clp),
        _ => Err(error),
    })
}

fn time_limit(options: &Options) -> Option<Duration> {
    options.time_limit.or((options.effort == Effort::Exact).then_some(Options::EXACT_TIME_LIMIT))
}

fn nothing_to_connect(promise: &Promise) -> Solution {
    Solution {
        k: promise.budget().map_or(promise.k, |_| 0),
        cost_ceiling: promise.budget().unwrap_or(if promise.only_links_fail {
            0.0
        } else {
            f64::INFINITY
        }),
        optimal: true,
        certificate: Some(Certificate::default()),
        warnings: vec!["there are fewer than two nodes, so there is nothing to connect".to_owned()],
        ..Solution::default()
    }
}
