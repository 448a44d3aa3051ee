//! What the planner asks for.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::spec::Failures;
use crate::spelling::spelled;

/// The highest connectivity that can be asked for.
pub const MAX_K: u32 = 100_000;
/// The highest connectivity on a curve. Each point may take a solve of its own.
pub const MAX_CURVE: u32 = 1000;
pub const DEFAULT_K: u32 = 2;

/// Which kind of protection to plan.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Mode {
    /// Spend no more than the lower bound for k. The connectivity is at least k-2, or k-3 for odd k
    Ecss,
    /// Spend at most 1.5 times the lower bound for k. The connectivity is at least k-1
    EcssNear,
    /// Survive any k-1 failures. A second cable on the same route counts as protection
    #[default]
    Ecsm,
    /// Survive any k-1 failures, using each link at most once
    EcssFull,
    /// Get as much connectivity as the budget can buy, using each link at most once
    Budget,
}

impl Mode {
    /// Whether a design in this mode meets the whole requirement.
    pub(crate) fn is_full(self) -> bool {
        matches!(self, Self::EcssFull | Self::Ecsm)
    }
}

/// How hard to search for a cheap design.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Effort {
    /// Run only the published algorithm, for study or comparison
    Paper,
    /// Find a good design quickly
    #[default]
    Refine,
    /// Search until the design is proven optimal, or until the time limit
    Exact,
}

/// The solver for linear programs.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Solver {
    /// COIN-OR Clp, which is fast, and gives bounds that can be verified
    #[cfg_attr(feature = "clp", default)]
    Clp,
    /// microlp, which is pure Rust but slow, and whose bounds cannot be verified
    #[cfg_attr(not(feature = "clp"), default)]
    Microlp,
}

macro_rules! display_as_stored {
    ($($choice:ty),*) => {$(
        impl std::fmt::Display for $choice {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(serde_json::json!(self).as_str().ok_or(std::fmt::Error)?)
            }
        }
    )*};
}
pub(crate) use display_as_stored;
display_as_stored!(Mode, Effort, Solver);

/// Gives a type with `FromStr` and `Display` that text as its stored form.
macro_rules! stored_as_text {
    ($($name:ty),*) => {$(
        impl TryFrom<String> for $name {
            type Error = <Self as std::str::FromStr>::Err;

            fn try_from(text: String) -> Result<Self, Self::Error> {
                text.parse()
            }
        }

        impl From<$name> for String {
            fn from(value: $name) -> Self {
                value.to_string()
            }
        }
    )*};
}
pub(crate) use stored_as_text;

/// Options that do not go together.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum OptionsError {
    /// k is 0, or above [`MAX_K`].
    #[error("k must be from 1 to {MAX_K}, not {0}")]
    KOutOfRange(u32),
    /// The mode has no form for k = 1.
    #[error("mode {0} needs a k of 2 or more; for k = 1, use mode ecss-full or ecsm")]
    KTooSmall(Mode),
    /// Mode `budget` without a budget.
    #[error("{}", spelled("mode budget needs to know how much it may spend; give --budget"))]
    BudgetMissing,
    /// A budget in another mode.
    #[error("{}", spelled(format!("a budget has no effect in mode {}; give --mode budget, or leave the budget out", .0)))]
    BudgetUnused(Mode),
    /// A budget that is negative or not finite.
    #[error("the budget must be a finite number of 0 or more, not {0}")]
    BadBudget(f64),
    /// Partial protection in a mode that has none.
    #[error("{}", spelled(format!("--partial works only in modes ecss-full and ecsm, not in mode {}", .0)))]
    PartialUnsupported(Mode),
    /// Node or group failures in a mode whose guarantee does not cover them.
    #[error("{}", spelled(format!("--failures works only in modes ecss-full and ecsm, not in mode {}", .0)))]
    FailuresUnsupported(Mode),
    /// Node or group failures with [`Effort::Paper`].
    #[error(
        "{}",
        spelled(
            "--effort paper covers only link failures; with --failures, use --effort refine or \
             --effort exact"
        )
    )]
    FailuresBeyondPaper,
    /// Clp was left out of this build.
    #[error(
        "{}",
        spelled(
            "this build does not include Clp; use --solver microlp, or build with the feature \
             `clp`"
        )
    )]
    ClpMissing,
}

/// The options that one solve and one file of a batch have in common.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
pub struct Request {
    /// `--mode MODE`: which kind of protection to plan. The default is `ecsm`.
    pub(crate) mode: Mode,
    /// `--failures nodes,groups`: what can fail in addition to single links: `nodes` (whole sites),
    /// `groups` (links that share a duct or another risk), or both. By default only links fail.
    #[serde(skip_serializing_if = "is_default")]
    pub(crate) failures: Failures,
    /// `--partial`: where k cannot be reached, protect each pair of nodes as well as the links
    /// allow.
    pub(crate) partial: bool,
    /// `--effort EFFORT`: how hard to search for a cheap design. The default is `refine`.
    pub(crate) effort: Effort,
    /// `--budget B`: the most that mode `budget` may spend.
    pub(crate) budget: Option<f64>,
    /// `--time-limit SECONDS`: the most time to spend on each file. You then get the best design so
    /// far. By default there is no limit, or 60 seconds with effort `exact`.
    #[serde(with = "seconds")]
    #[schemars(with = "Option<f64>")]
    pub(crate) time_limit: Option<Duration>,
    /// `--solver ENGINE`: the solver for linear programs. The default is `clp`, if this build
    /// includes it.
    pub(crate) solver: Solver,
}

/// An option that is newer than release 0.1.0 is stored only where it is used, so that any version
/// can verify the results which do not use it.
pub fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

mod seconds {
    use serde::{Deserializer, Serializer};

    use super::{Deserialize, Duration, Serialize};

    pub fn serialize<S: Serializer>(time: &Option<Duration>, to: S) -> Result<S::Ok, S::Error> {
        time.map(|time| time.as_secs_f64()).serialize(to)
    }

    pub fn deserialize<'a, D: Deserializer<'a>>(from: D) -> Result<Option<Duration>, D::Error> {
        Ok(Option::deserialize(from)?.and_then(|it| Duration::try_from_secs_f64(it).ok()))
    }
}

/// Gives a type with a field `request` the builders of a [`Request`], and its fields to read.
macro_rules! holds_a_request {
    ($holder:ty) => {
        holds_a_request! {
            $holder:
            /// Sets the effort.
            effort: $crate::Effort,
            /// Sets the budget of [`Mode::Budget`].
            budget: f64,
            /// Gives each pair of nodes the lower of k and what the network allows, so that no
            /// network is infeasible. For [`Mode::EcssFull`] and [`Mode::Ecsm`].
            partial: bool,
            /// Sets what can fail besides single links. For [`Mode::EcssFull`] and [`Mode::Ecsm`].
            failures: $crate::Failures,
            /// Sets the LP engine.
            solver: $crate::Solver,
            /// Stops after this much wall time, with the best valid design so far.
            time_limit: Duration,
        }
    };
    ($holder:ty: $($(#[$doc:meta])* $option:ident: $value:ty,)*) => {
        impl $holder {$(
            $(#[$doc])*
            #[must_use]
            pub fn $option(mut self, $option: $value) -> Self {
                self.request.$option = $option.into();
                self
            }
        )*}

        #[doc(hidden)]
        impl std::ops::Deref for $holder {
            type Target = Request;

            fn deref(&self) -> &Request {
                &self.request
            }
        }
    };
}
pub(crate) use holds_a_request;

/// The settings of one solve. The default is mode `ecsm`, k = 2, effort `refine`.
#[derive(Debug, Clone)]
pub struct Options {
    pub(crate) request: Request,
    pub(crate) k: u32,
    pub(crate) cancel: Option<Arc<AtomicBool>>,
    pub(crate) uses_idle_threads: bool,
    pub(crate) listener: Option<crate::meter::Listener>,
}

holds_a_request!(Options);

impl Default for Options {
    fn default() -> Self {
        Self::new(Mode::default(), DEFAULT_K)
    }
}

impl Options {
    /// The time limit of [`Effort::Exact`] where none is given.
    pub const EXACT_TIME_LIMIT: Duration = Duration::from_secs(60);

    /// Asks for connectivity `k` in `mode`. [`Mode::Budget`] finds its own k and ignores this one.
    pub fn new(mode: Mode, k: u32) -> Self {
        Self::of(Request { mode, ..Request::default() }, k)
    }

    pub(crate) fn of(request: Request, k: u32) -> Self {
        Self { request, k, cancel: None, uses_idle_threads: false, listener: None }
    }

    /// Lets a large network use the idle threads of the current `rayon` pool, or else of the global
    /// one. The answer stays the same.
    #[must_use]
    pub fn use_idle_threads(self) -> Self {
        Self { uses_idle_threads: true, ..self }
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
        if self.partial && !mode.is_full() {
            return Err(OptionsError::PartialUnsupported(mode));
        }
        if self.failures != Failures::LINKS {
            if !mode.is_full() {
                return Err(OptionsError::FailuresUnsupported(mode));
            }
            if self.effort == Effort::Paper {
                return Err(OptionsError::FailuresBeyondPaper);
            }
        }
        if self.solver == Solver::Clp && !cfg!(feature = "clp") {
            return Err(OptionsError::ClpMissing);
        }
        Ok(())
    }
}
