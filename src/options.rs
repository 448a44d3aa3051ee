//! What the planner asks for.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The highest connectivity that can be asked for.
pub const MAX_K: u32 = 100_000;

/// The problem to solve. LP is the value of the Cut-LP at k.
#[derive(
    Debug,
    Clone,
    Copy,
    Default,
    PartialEq,
    Eq,
    Hash,
    Serialize,
    Deserialize,
    JsonSchema,
    clap::ValueEnum,
)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Mode {
    /// Each link once; connectivity k-2 (k-3 for odd k) or more, for at most LP
    Ecss,
    /// Each link once; connectivity k-1 or more, for at most 1.5 LP
    EcssNear,
    /// Links may be multiplied; connectivity k, for at most (1+2/k) LP, or (1+3/k) LP for odd k
    #[default]
    Ecsm,
    /// Each link once; connectivity k, for at most 2 LP
    EcssFull,
    /// Each link once; as much connectivity as the budget buys
    Budget,
}

/// How hard to work.
#[derive(
    Debug,
    Clone,
    Copy,
    Default,
    PartialEq,
    Eq,
    Hash,
    Serialize,
    Deserialize,
    JsonSchema,
    clap::ValueEnum,
)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Effort {
    /// The published algorithm and nothing else
    Paper,
    /// Improve on it: the highest connectivity up to k within the ceiling, then the lowest cost
    #[default]
    Refine,
    /// The same rule by branch and cut, until it is proven or time runs out
    Exact,
}

/// The LP engine.
#[derive(
    Debug,
    Clone,
    Copy,
    Default,
    PartialEq,
    Eq,
    Hash,
    Serialize,
    Deserialize,
    JsonSchema,
    clap::ValueEnum,
)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Solver {
    /// COIN-OR Clp: fast, and gives a certificate
    #[cfg_attr(feature = "clp", default)]
    Clp,
    /// microlp: pure Rust, for small designs, with no certificate
    #[cfg_attr(not(feature = "clp"), default)]
    Microlp,
}

macro_rules! display_as_on_the_command_line {
    ($($choice:ty),*) => {$(
        impl fmt::Display for $choice {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                let value = clap::ValueEnum::to_possible_value(self).ok_or(fmt::Error)?;
                f.pad(value.get_name())
            }
        }
    )*};
}
display_as_on_the_command_line!(Mode, Effort, Solver);

/// Options that do not go together.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum OptionsError {
    /// k is 0, or above [`MAX_K`].
    #[error("k must be from 1 to {MAX_K}, not {0}")]
    KOutOfRange(u32),
    /// The mode has no form for k = 1.
    #[error("mode {0} needs k of 2 or more; for k = 1 use mode ecss-full or ecsm")]
    KTooSmall(Mode),
    /// Mode `budget` without a budget.
    #[error("mode budget needs a budget: give --budget")]
    BudgetMissing,
    /// A budget in another mode.
    #[error("a budget has no effect in mode {0}: give --mode budget, or leave the budget out")]
    BudgetUnused(Mode),
    /// A budget that is negative or not finite.
    #[error("the budget must be a finite number of 0 or more, not {0}")]
    BadBudget(f64),
    /// Partial protection in a mode that has none.
    #[error("--partial works in modes ecss-full and ecsm, not in {0}")]
    PartialUnsupported(Mode),
    /// Clp was left out of this build.
    #[error("this build has no Clp: use --solver microlp, or build with the feature `clp`")]
    ClpMissing,
}

/// The settings of one solve. The default is mode `ecsm`, k = 2, effort `refine`.
#[derive(Debug, Clone)]
pub struct Options {
    pub(crate) mode: Mode,
    pub(crate) k: u32,
    pub(crate) effort: Effort,
    pub(crate) budget: Option<f64>,
    pub(crate) partial: bool,
    pub(crate) solver: Solver,
    pub(crate) time_limit: Option<Duration>,
    pub(crate) cancel: Option<Arc<AtomicBool>>,
}

impl Default for Options {
    fn default() -> Self {
        Self::new(Mode::default(), 2)
    }
}

impl Options {
    /// The time limit of [`Effort::Exact`] where none is given.
    pub const EXACT_TIME_LIMIT: Duration = Duration::from_secs(60);

    /// Asks for connectivity `k` in `mode`. [`Mode::Budget`] finds its own k and ignores this one.
    pub fn new(mode: Mode, k: u32) -> Self {
        Self {
            mode,
            k,
            effort: Effort::default(),
            budget: None,
            partial: false,
            solver: Solver::default(),
            time_limit: None,
            cancel: None,
        }
    }

    /// Sets the effort.
    #[must_use]
    pub fn effort(self, effort: Effort) -> Self {
        Self { effort, ..self }
    }

    /// Sets the budget of [`Mode::Budget`].
    #[must_use]
    pub fn budget(self, budget: f64) -> Self {
        Self { budget: Some(budget), ..self }
    }

    /// Gives each pair of nodes the lower of k and what the network allows, so that no network is
    /// infeasible. For [`Mode::EcssFull`] and [`Mode::Ecsm`].
    #[must_use]
    pub fn partial(self, partial: bool) -> Self {
        Self { partial, ..self }
    }

    /// Sets the LP engine.
    #[must_use]
    pub fn solver(self, solver: Solver) -> Self {
        Self { solver, ..self }
    }

    /// Stops after this much wall time, with the best valid design so far.
    #[must_use]
    pub fn time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit), ..self }
    }

    /// Stops as at the time limit once `flag` is set.
    #[must_use]
    pub fn cancel_on(self, flag: Arc<AtomicBool>) -> Self {
        Self { cancel: Some(flag), ..self }
    }

    /// Checks that the options go together.
    pub fn validate(&self) -> Result<(), OptionsError> {
        let mode = self.mode;
        match (mode, self.budget) {
            (Mode::Budget, None) => return Err(OptionsError::BudgetMissing),
            (Mode::Budget, Some(budget)) if !(budget.is_finite() && budget >= 0.0) => {
                return Err(OptionsError::BadBudget(budget));
            }
            (Mode::Budget, _) => {}
            (_, Some(_)) => return Err(OptionsError::BudgetUnused(mode)),
            _ if !(1..=MAX_K).contains(&self.k) => return Err(OptionsError::KOutOfRange(self.k)),
            (Mode::Ecss | Mode::EcssNear, _) if self.k < 2 => {
                return Err(OptionsError::KTooSmall(mode));
            }
            _ => {}
        }
        if self.partial && !matches!(mode, Mode::EcssFull | Mode::Ecsm) {
            return Err(OptionsError::PartialUnsupported(mode));
        }
        if self.solver == Solver::Clp && !cfg!(feature = "clp") {
            return Err(OptionsError::ClpMissing);
        }
        Ok(())
    }
}
