//! The Cut-LP, and the engines that solve it.

#[cfg(feature = "clp")]
mod clp;
mod constraint;
mod core;
mod cut_lp;
mod demand;
mod engine;
mod head_start;
mod microlp;
mod model;
mod orientation;
mod problem;
mod relaxation;
mod row;
mod scale;
#[cfg(test)]
mod tests;

pub use self::core::core;
pub use constraint::{Constraint, Support};
pub use cut_lp::{AGE, CutLp};
pub use demand::{Crossing, CutDemand, Loss, Prices};
pub use model::Model;
pub use orientation::Route;
pub use problem::{Edge, Problem};
pub use relaxation::Relaxation;
pub use row::{Identity, Reason, Row};

use crate::meter::Meter;
use crate::options::Solver;

/// What every LP of one solve shares.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    /// The engine to use.
    pub solver: Solver,
    /// The clock and the work counter.
    pub meter: &'a Meter,
}

impl Context<'_> {
    /// Whether the engine gives prices.
    pub fn has_duals(&self) -> bool {
        self.solver == Solver::Clp
    }
}

/// A key that breaks ties between edges in no order of the file's. In that order, equal costs
/// would give stars around the first nodes.
pub fn scattered(index: u32) -> u32 {
    index.wrapping_mul(0x9E37_79B1)
}

/// The inverse of [`scattered`].
fn gathered(key: u32) -> u32 {
    key.wrapping_mul(0x0E8B_2F51)
}

fn new_engine(solver: Solver) -> Box<dyn engine::Engine> {
    match solver {
        #[cfg(feature = "clp")]
        Solver::Clp => Box::new(clp::Clp::new()),
        _ => Box::new(microlp::Microlp::default()),
    }
}
