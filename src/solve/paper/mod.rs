//! The published algorithms: Zeev Nutov, "Improved bicriteria approximation for
//! k-edge-connectivity", and the iterative rounding of Kamal Jain that it is measured against.

mod algorithm1;
mod algorithm2;
mod budget;
mod iteration;
mod jain;
mod multiplication;

pub use jain::jain;

use super::instance::Instance;
use crate::lp::{Context, Problem, Relaxation};
use crate::meter::Halt;
use crate::options::MAX_K;

/// An algorithm, with what it promises for the Cut-LP at k.
#[derive(Clone, Copy, PartialEq)]
pub enum Algorithm {
    /// Connectivity k-2 for the LP.
    One,
    /// Connectivity k-1 for 3/2 times the LP.
    Two,
    /// Connectivity k for twice the LP.
    Jain,
    /// Algorithm 1 at k+2, on multiplied edges.
    Multiplication,
    /// Algorithm 1 at the largest k whose LP is within this budget.
    Budget(f64),
}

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
    /// The k at which the algorithm ran.
    pub run_at: u32,
    /// The connectivity promised.
    pub guarantee: u32,
    /// The cost promised, in the network's money.
    pub ceiling: f64,
}

/// Runs an algorithm. Each takes the first LP, and then one on the fractional edges, of which there
/// are O(n), for each of at most O(n) iterations. In practice there are a few.
pub fn run(instance: &Instance, algorithm: Algorithm, context: Context) -> Result<Published, Halt> {
    let (problem, relaxation) = match algorithm {
        Algorithm::Multiplication => return multiplication::ecsm(instance, context),
        Algorithm::Budget(budget) => {
            let most_k = instance.input_connectivity.min(MAX_K.into()) as u32;
            budget::largest_affordable(instance, instance.units(budget), most_k, context)?
        }
        _ => {
            let mut problem = instance.problem.clone();
            let relaxation = instance.optimise(&mut problem, None, context)?;
            (problem, relaxation)
        }
    };
    let (k, lp) = (problem.k, instance.money(relaxation.value));
    let even = k - k % 2;
    let one = || algorithm1::any_k(&problem, &relaxation, context);
    let (run, guarantee, ceiling) = match algorithm {
        Algorithm::Two => {
            (algorithm2::algorithm2(&problem, &relaxation, context)?, k - 1, 1.5 * lp)
        }
        Algorithm::Jain => (jain(&problem, &relaxation, context)?, k, 2.0 * lp),
        Algorithm::Budget(budget) => (one()?, even.saturating_sub(2), budget),
        _ => (one()?, even.saturating_sub(2), lp * f64::from(even) / f64::from(k)),
    };
    Ok(Published { problem, relaxation, run, run_at: k, guarantee, ceiling })
}
