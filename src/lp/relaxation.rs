//! What a solved Cut-LP leaves behind.

use super::{CutDemand, Prices, Problem};

/// A solution of a Cut-LP with its duals, from which a related LP can start.
#[derive(Debug, Clone, Default)]
pub struct Relaxation {
    /// The optimum, or the bound where the LP was not solved to the end.
    pub value: f64,
    /// What the prices prove: the optimum but for rounding, and never above it.
    pub bound: f64,
    /// The edge of each column.
    pub columns: Vec<u32>,
    /// The value of each column. All other edges are at 0.
    pub x: Vec<f64>,
    /// The cut and the price of each row.
    pub cuts: Vec<(CutDemand, f64)>,
    /// Whether the prices are there. Otherwise they are all 0.
    pub has_duals: bool,
    /// Among tied costs, the optimum of the easier program that led to this one.
    pub easier: Option<Box<Relaxation>>,
    pub(super) basis: Vec<u8>,
}

impl Relaxation {
    /// Prices alone, with the bound that they prove.
    pub fn of_prices(problem: &Problem, cuts: Vec<(CutDemand, f64)>) -> Self {
        let bare = Self { cuts, has_duals: true, ..Self::default() };
        let bound = bare.prices(problem.nodes).bound(problem);
        Self { value: bound, bound, ..bare }
    }

    /// The prices, by node.
    pub fn prices(&self, nodes: usize) -> Prices<'_> {
        Prices::new(nodes, self.cuts.iter().map(|(cut, price)| (cut, *price)))
    }
}
