//! Chooses the cheapest links that keep a network connected through failures.
//!
//! [`solve()`] takes a [`Network`] and its [`Options`], and returns a design with a proven lower bound
//! on its cost. [`audit`] checks a network as it is. [`batch`] runs folders of files, as the command
//! does, and [`formats`] reads and writes single files.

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
    Breach, Certificate, Crossing, CurvePoint, Cut, Inequality, Infeasibility, Outcome,
    PricedBridge, PricedCut, PricedDemand, PricedInequality, PricedThinCut, Solution, Statistics,
};
pub use solve::{SolveError, solve};
pub use spec::{Failures, SpecError};

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct LibraryGuide;
