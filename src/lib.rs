//! Chooses the cheapest links that keep a network connected through link failures.

mod network;
mod options;
mod outcome;

pub use network::{Link, LinkId, Network, NetworkError, NodeId, Selection};
pub use options::{Effort, MAX_K, Mode, Options, OptionsError, Solver};
pub use outcome::{Certificate, Cut, Infeasibility, Outcome, PricedCut, Solution, Statistics};
