//! What the Cut-LP and the searches need to know of a kind of constraint.

use std::fmt::Debug;

use super::{CutDemand, Edge, Problem, Route};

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

    /// Whether every solution of a residual problem is one of the whole. If not, it must be checked.
    fn contracts_exactly(&self) -> bool {
        true
    }

    /// Whether all nodes are alike and only edges fail, so that a copy is spare exactly if its ends
    /// stay k-connected without it.
    fn is_uniform(&self) -> bool {
        true
    }

    /// The copies that each node must have at it, as far as pruning can rely on that.
    fn needs(&self, problem: &Problem) -> Vec<u32> {
        vec![problem.k; problem.nodes]
    }

    /// About how many sweeps over the graph [`Self::violated`] takes.
    fn sweeps(&self) -> usize {
        1
    }

    /// What some orientation of every solution achieves; empty where that would not raise the bound.
    fn routes(&self) -> Vec<Route> {
        Vec::new()
    }

    /// Whether every cut demands k.
    fn demands_every_cut(&self) -> bool {
        false
    }
}
