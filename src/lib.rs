//! Chooses the cheapest links that keep a network connected through link failures.

pub mod audit;
pub mod batch;
mod candidates;
// For the two programs that start the command. It is no part of the API.
#[doc(hidden)]
pub mod cli;
mod constraints;
mod coordinates;
mod curve;
mod cuts;
pub mod formats;
mod geometry;
mod lp;
mod meter;
mod network;
mod options;
mod outcome;
mod report;
mod settings;
mod solve;
mod spec;
mod spelling;
#[cfg(test)]
mod testing;
mod tolerance;
mod verify;

pub use curve::curve;
pub use network::{GroupId, Link, LinkId, Network, NetworkError, NodeId, RiskGroup, Selection};
pub use options::{Effort, MAX_CURVE, MAX_K, Mode, Options, OptionsError, Solver};
pub use outcome::{
    Breach, Certificate, Cut, Direction, Inequality, Infeasibility, Outcome, PricedBridge,
    PricedCut, PricedDemand, PricedInequality, Solution, Statistics,
};
pub use report::risk::CurvePoint;
pub use solve::{SolveError, solve};
pub use spec::{Failures, SpecError};

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct LibraryGuide;
