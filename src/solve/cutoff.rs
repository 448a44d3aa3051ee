//! Comparing bounds with costs, where rounding must never prove too much.

use crate::lp::Problem;
use crate::tolerance::{SAME_COST, SAME_LIMIT, SUM_ERROR, UNIT_ERROR};

/// The most that a design may cost to be of interest.
#[derive(Debug, Clone, Copy)]
pub struct Cutoff {
    most: f64,
    whole: bool,
}

/// Raises a bound to the next cost that a design can have.
pub fn round_up(problem: &Problem, bound: f64) -> f64 {
    raise(problem.whole_costs, bound)
}

fn raise(whole: bool, bound: f64) -> f64 {
    if whole && bound.is_finite() {
        (bound - UNIT_ERROR - SUM_ERROR * bound.abs()).ceil()
    } else {
        bound
    }
}

impl Cutoff {
    /// Designs within a ceiling.
    pub fn at_most(problem: &Problem, ceiling: f64) -> Self {
        let (most, whole) = (ceiling * (1.0 + SAME_LIMIT), problem.whole_costs);
        Self { most: if whole { most.floor() } else { most }, whole }
    }

    /// Designs cheaper than one in hand.
    pub fn below(problem: &Problem, cost: f64) -> Self {
        let whole = problem.whole_costs;
        let step = if whole { (4.0 * SUM_ERROR * cost).floor().max(1.0) } else { cost * SAME_COST };
        Self { most: cost - step.max(f64::MIN_POSITIVE), whole }
    }

    /// The stricter of two.
    pub fn and(self, other: Self) -> Self {
        if other.most < self.most { other } else { self }
    }

    /// Whether a design of this cost is of interest.
    pub fn admits(self, cost: f64) -> bool {
        cost <= self.most
    }

    /// Whether this lower bound leaves no design of interest.
    pub fn excludes(self, bound: f64) -> bool {
        raise(self.whole, bound) > self.most
    }

    /// How far a lower bound may still rise before it excludes everything.
    pub fn room_above(self, bound: f64) -> f64 {
        self.most - bound + if self.whole { UNIT_ERROR } else { 0.0 } + SUM_ERROR * bound.abs()
    }

    /// The lower bound that holds once it is shown that no design is of interest.
    pub fn just_above(self) -> f64 {
        if self.whole { self.most + 1.0 } else { self.most.next_up() }
    }
}
