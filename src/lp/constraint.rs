//! What the Cut-LP and the searches need to know of a kind of constraint.

use std::fmt::Debug;

use super::{CutDemand, Edge, Problem};

/// Edges by their places, each with a weight. An edge may occur more than once.
pub type Support = [(u32, f64)];

/// Says which cuts demand what.
pub trait Constraint: Debug + Send + Sync {
    /// Cuts with which an LP on the edges `columns` should start.
    fn first_cuts(&self, problem: &Problem, columns: &[u32]) -> Vec<CutDemand>;

    /// Cuts whose demand `support`, which includes the base, does not meet; empty only if none.
    fn violated(&self, problem: &Problem, support: &Support) -> Vec<CutDemand>;

    /// The problem on other edges, which must still allow a solution, with all that is settled
    /// contracted away. Also gives, for each new edge that has room, its place in `edges`; those
    /// edges come first.
    fn residual(&self, problem: &Problem, edges: &[Edge]) -> (Problem, Vec<u32>);

    /// Whether every cut demands k.
    fn demands_every_cut(&self) -> bool {
        false
    }
}
