//! What a mode asks of the solver. This is the only place in it that knows the modes.

use super::paper::Algorithm;
use crate::options::{Effort, Mode, Options};
use crate::spec::{Failures, Spec};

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
    /// Where there are requirements or failures, the lowest requirement of a node that has any.
    pub least_need: Option<u32>,
    /// Whether Jain's theorem holds.
    pub only_links_fail: bool,
    /// How hard to work.
    pub effort: Effort,
}

impl Promise {
    /// The promise of valid options.
    pub fn of(spec: &Spec, options: &Options) -> Self {
        let (algorithm, k, copies) = match options.mode {
            Mode::Ecss => (Algorithm::One, options.k, 1),
            Mode::EcssNear => (Algorithm::Two, options.k, 1),
            Mode::EcssFull => (Algorithm::Jain, options.k, 1),
            Mode::Ecsm => (Algorithm::Multiplication, options.k, u32::MAX),
            Mode::Budget => (Algorithm::Budget(options.budget.unwrap_or(0.0)), 1, 1),
        };
        let least_need = (!spec.is_plain()).then(|| spec.least_need());
        let only_links_fail = spec.failures == Failures::LINKS;
        Self {
            algorithm,
            k,
            copies,
            least_need,
            only_links_fail,
            is_partial: options.partial,
            effort: options.effort,
        }
    }

    /// Whether a network of this connectivity has a design.
    pub fn can_be_kept(&self, connectivity: u64) -> bool {
        self.is_partial || connectivity * u64::from(self.copies) >= self.k.into()
    }

    /// The connectivity that requirements promise, among the nodes that have any, in a network of
    /// this `connectivity` among them.
    pub fn guarantee(&self, connectivity: u64) -> u64 {
        u64::from(self.least_need.unwrap_or(self.k)).min(connectivity * u64::from(self.copies))
    }

    /// Whether requirements and failures can be planned for under these rules.
    pub fn takes_requirements(&self) -> bool {
        matches!(self.algorithm, Algorithm::Jain | Algorithm::Multiplication)
    }

    /// The budget, if that is what decides k.
    pub fn budget(&self) -> Option<f64> {
        if let Algorithm::Budget(budget) = self.algorithm { Some(budget) } else { None }
    }
}
