//! The published algorithms: Zeev Nutov, "Improved bicriteria approximation for
//! k-edge-connectivity", and the iterative rounding of Kamal Jain that it is measured against.

mod algorithm1;
mod algorithm2;
mod budget;
mod iteration;
mod jain;
mod multiplication;

pub use jain::jain;
pub use multiplication::raised_k;

use super::setup::Setup;
use crate::lp::{Context, CutLp, Problem, Relaxation};
use crate::meter::Halt;
use crate::options::{Mode, Options};

/// The set I that an algorithm returns.
pub struct Run {
    /// The copies added to each edge.
    pub added: Vec<u32>,
    /// The passes of its main loop.
    pub iterations: u32,
}

/// What a mode's published algorithm gives, and what it promises.
pub struct Published {
    /// The problem at the k that the promise is about.
    pub problem: Problem,
    /// The Cut-LP of that problem.
    pub relaxation: Relaxation,
    /// The design.
    pub run: Run,
    /// The connectivity promised.
    pub guarantee: u32,
    /// The cost promised, in the network's money.
    pub ceiling: f64,
}

/// Runs the algorithm of the mode. `most_k` is the highest k that the network allows.
pub fn run(
    setup: &Setup,
    options: &Options,
    most_k: u32,
    context: Context,
) -> Result<Published, Halt> {
    let (problem, relaxation) = match options.mode {
        Mode::Ecsm => return multiplication::ecsm(setup, context),
        Mode::Budget => {
            let budget = setup.units(options.budget.unwrap_or(0.0));
            budget::largest_affordable(&setup.problem, budget, most_k, context)?
        }
        _ => (setup.problem.clone(), CutLp::new(&setup.problem, context).optimise()?),
    };
    let (k, lp) = (problem.k, setup.money(relaxation.value));
    let (run, guarantee, ceiling) = match options.mode {
        Mode::EcssNear => {
            (algorithm2::algorithm2(&problem, &relaxation, context)?, k - 1, 1.5 * lp)
        }
        Mode::EcssFull => (jain(&problem, &relaxation, context)?, k, 2.0 * lp),
        _ => {
            let even = k - k % 2;
            let ceiling = options.budget.unwrap_or_else(|| lp * f64::from(even) / f64::from(k));
            (algorithm1::any_k(&problem, &relaxation, context)?, even.saturating_sub(2), ceiling)
        }
    };
    Ok(Published { problem, relaxation, run, guarantee, ceiling })
}
