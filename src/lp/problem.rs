//! The covering problem behind every mode and every residual step.

use std::sync::Arc;

use super::{Constraint, CutDemand, Support};
use crate::cuts;
use crate::meter::Meter;
use crate::tolerance::INTEGRALITY;

/// The work of a sweep: a fixed part, and a part for each edge of the support.
const SWEEP_WORK: [usize; 2] = [2000, 400];

/// An edge with `base` copies in place, and `room` for more at `cost` each.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Edge {
    /// One end.
    pub u: u32,
    /// The other end.
    pub v: u32,
    /// The price of one more copy.
    pub cost: f64,
    /// The copies in place.
    pub base: u32,
    /// The most that may be added; see [`Problem::room`].
    pub room: u32,
    /// The set of shared-risk groups that it is in, as the constraint numbers them; 0 for none.
    pub risk: u32,
}

impl Edge {
    /// The edge for a cut search, with `extra` copies above its base.
    pub fn weighted(&self, extra: f64) -> cuts::WeightedEdge {
        (self.u, self.v, f64::from(self.base) + extra)
    }
}

/// Add the cheapest copies so that every cut meets its demand. A solution gives the copies added to each
/// edge, and its cost leaves the base out.
#[derive(Debug, Clone)]
pub struct Problem {
    /// The number of nodes.
    pub nodes: usize,
    /// The edges.
    pub edges: Arc<Vec<Edge>>,
    /// The highest demand of a cut.
    pub k: u32,
    /// Which cuts demand what.
    pub constraint: Arc<dyn Constraint>,
    /// Whether all costs are whole numbers.
    pub whole_costs: bool,
}

impl Problem {
    /// The same edges with another demand.
    pub fn with_k(&self, k: u32) -> Self {
        Self { k, ..self.clone() }
    }

    /// The copies that may be added to an edge. More than k in all never help.
    pub fn room(&self, edge: &Edge) -> u32 {
        edge.room.min(self.k.saturating_sub(edge.base))
    }

    /// The cost of a solution.
    pub fn cost(&self, added: &[u32]) -> f64 {
        self.edges.iter().zip(added).map(|(edge, &copies)| edge.cost * f64::from(copies)).sum()
    }

    /// The solution that rounds up the values `x` of the edges `columns`.
    pub fn rounded_up(&self, columns: &[u32], x: &[f64]) -> Vec<u32> {
        let mut added = vec![0; self.edges.len()];
        for (&edge, x) in columns.iter().zip(x) {
            added[edge as usize] = (x - INTEGRALITY).ceil() as u32;
        }
        added
    }

    /// The graph of a solution.
    pub fn graph<'a>(
        &'a self,
        added: &'a [u32],
    ) -> impl Iterator<Item = cuts::WeightedEdge> + Clone + 'a {
        self.edges.iter().zip(added).map(|(edge, &copies)| edge.weighted(copies.into()))
    }

    /// The graph with every edge filled up.
    pub fn full_graph(&self) -> impl Iterator<Item = cuts::WeightedEdge> + Clone + '_ {
        self.edges.iter().map(|edge| edge.weighted(self.room(edge).into()))
    }

    /// The graph of the base alone.
    pub fn base_graph(&self) -> impl Iterator<Item = cuts::WeightedEdge> + Clone + '_ {
        self.edges.iter().filter(|edge| edge.base > 0).map(|edge| edge.weighted(0.0))
    }

    /// The graph of a support.
    pub fn weighted<'a>(
        &'a self,
        support: &'a Support,
    ) -> impl Iterator<Item = cuts::WeightedEdge> + Clone + 'a {
        let edges = support.iter().map(|&(index, weight)| (&self.edges[index as usize], weight));
        edges.map(|(edge, weight)| (edge.u, edge.v, weight))
    }

    /// The edges that a solution holds, with their copies, base included.
    pub fn support(&self, added: &[u32]) -> Vec<(u32, f64)> {
        let copies = (0..).zip(self.graph(added)).map(|(index, edge)| (index, edge.2));
        copies.filter(|&(_, copies)| copies > 0.0).collect()
    }

    /// [`Constraint::violated`], with its work counted.
    pub fn separate(&self, support: &Support, meter: &Meter) -> Vec<CutDemand> {
        let usual = self.constraint.sweeps() * (SWEEP_WORK[0] + SWEEP_WORK[1] * support.len());
        meter.with_flows(usual, || self.constraint.violated(self, support))
    }

    /// Whether a solution meets every demand.
    pub fn accepts(&self, added: &[u32]) -> bool {
        self.constraint.violated(self, &self.support(added)).is_empty()
    }

    /// See [`Constraint::residual`].
    pub fn residual(&self, edges: &[Edge]) -> (Self, Vec<u32>) {
        self.constraint.residual(self, edges)
    }
}
