//! The Cut-LP, and the engines that solve it.

#[cfg(feature = "clp")]
mod clp;
mod core;
mod cut_lp;
mod engine;
mod microlp;
mod model;
mod problem;
mod scale;

pub use cut_lp::{CutLp, Relaxation};
pub use model::{Model, Row};
pub use problem::{Edge, Problem};

use crate::meter::Meter;
use crate::options::Solver;

/// A value within this of a whole number is that number.
pub const INTEGRALITY: f64 = 1e-6;

/// What every LP of one solve shares.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    /// The engine to use.
    pub solver: Solver,
    /// The clock and the work counter.
    pub meter: &'a Meter,
}

fn new_engine(solver: Solver) -> Box<dyn engine::Engine> {
    match solver {
        #[cfg(feature = "clp")]
        Solver::Clp => Box::new(clp::Clp::new()),
        _ => Box::new(microlp::Microlp::default()),
    }
}
