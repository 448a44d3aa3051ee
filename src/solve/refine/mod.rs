//! The heuristics that make a design cheap.

mod dive;
mod prune;
mod regions;
mod tree;

pub use dive::dive;
pub use prune::prune;
pub use regions::{Pass, improve_backbone};
pub use tree::spanning_forest;
