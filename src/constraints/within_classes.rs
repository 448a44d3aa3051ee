//! As much of connectivity k as the edges can give to each pair of nodes.

use std::sync::Arc;

use super::{EveryCut, contraction, demands, nodes_and_bridges};
use crate::cuts::{self, Partition};
use crate::lp::{Constraint, CutDemand, Edge, Problem, Support};

/// A cut demands k if it splits one of the `classes`, and otherwise nothing. The edges between
/// classes must be in the base.
pub fn within_classes(classes: &Partition) -> Arc<dyn Constraint> {
    if classes.count > 1 { Arc::new(WithinClasses(classes.groups())) } else { Arc::new(EveryCut) }
}

#[derive(Debug)]
struct WithinClasses(Vec<Vec<u32>>);

impl Constraint for WithinClasses {
    fn first_cuts(&self, problem: &Problem, columns: &[u32]) -> Vec<CutDemand> {
        nodes_and_bridges(problem, self.0.iter().flatten().copied(), columns)
    }

    fn violated(&self, problem: &Problem, support: &Support) -> Vec<CutDemand> {
        let graph = problem.weighted(support);
        demands(cuts::light_cuts_within(problem.nodes, graph, &self.0, problem.k.into()))
    }

    fn residual(&self, problem: &Problem, edges: &[Edge]) -> (Problem, Vec<u32>) {
        let (residual, places) = contraction::uniform(problem, edges, problem.k);
        let classes = cuts::classes(residual.nodes, residual.full_graph(), problem.k.into());
        (Problem { constraint: within_classes(&classes), ..residual }, places)
    }
}
