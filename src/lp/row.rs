//! One inequality of a program.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

/// The inequality `terms · x ≥ demand`. No coefficient is negative.
#[derive(Debug, Clone)]
pub struct Row {
    /// Columns and coefficients.
    pub terms: Vec<(u32, f64)>,
    /// The right-hand side.
    pub demand: f64,
    /// The side of the cut that this row stands for; empty for any other inequality.
    pub side: Vec<u32>,
    /// The solves in a row at which it was slack.
    pub(super) age: u32,
}

impl Row {
    /// An inequality that is not a plain cut.
    pub fn new(terms: Vec<(u32, f64)>, demand: f64) -> Self {
        Self { terms, demand, side: Vec::new(), age: 0 }
    }

    pub(super) fn of_cut(side: Vec<u32>, terms: Vec<(u32, f64)>, demand: f64) -> Self {
        Self { terms, demand, side, age: 0 }
    }

    /// By how much `x` exceeds the demand; negative if the row is violated.
    pub fn slack(&self, x: &[f64]) -> f64 {
        self.terms.iter().map(|&(at, value)| value * x[at as usize]).sum::<f64>() - self.demand
    }

    /// Equal for equal rows.
    pub(super) fn fingerprint(&self) -> u64 {
        if !self.side.is_empty() {
            return FxBuildHasher.hash_one(&self.side);
        }
        self.terms.iter().fold(self.demand.to_bits(), |hash, &(at, value)| {
            FxBuildHasher.hash_one((hash, at, value as u32))
        })
    }
}
