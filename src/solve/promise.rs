//! What a mode asks of the solver. This is the only place in it that knows the modes.

use super::paper::Algorithm;
use crate::options::{Effort, Mode, Options};

/// The rules of one solve. The published algorithm says what connectivity and cost they promise.
pub struct Promise {
    /// The published algorithm.
    pub algorithm: Algorithm,
    /// The connectivity that the network must allow.
    pub k: u32,
    /// The most copies of one link.
    pub copies: u32,
    /// Whether each pair of nodes needs only as much as the network allows.
    pub is_partial: bool,
    /// How hard to work.
    pub effort: Effort,
}

impl Promise {
    /// The promise of valid options.
    pub fn of(options: &Options) -> Self {
        let (algorithm, k, copies) = match options.mode {
            Mode::Ecss => (Algorithm::One, options.k, 1),
            Mode::EcssNear => (Algorithm::Two, options.k, 1),
            Mode::EcssFull => (Algorithm::Jain, options.k, 1),
            Mode::Ecsm => (Algorithm::Multiplication, options.k, u32::MAX),
            Mode::Budget => (Algorithm::Budget(options.budget.unwrap_or(0.0)), 1, 1),
        };
        Self { algorithm, k, copies, is_partial: options.partial, effort: options.effort }
    }

    /// Whether a network of this connectivity has a design.
    pub fn can_be_kept(&self, connectivity: u64) -> bool {
        self.is_partial || connectivity * u64::from(self.copies) >= self.k.into()
    }

    /// The budget, if that is what decides k.
    pub fn budget(&self) -> Option<f64> {
        if let Algorithm::Budget(budget) = self.algorithm { Some(budget) } else { None }
    }
}
