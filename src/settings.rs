//! How one file is read, solved and written.

use std::time::Duration;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::formats::{Design, ReadError, ReadOptions};
use crate::options::{Effort, Mode, Options, Solver};

const DEFAULT_K: u32 = 2;

/// How one file is read, solved and written. The default is that of the command.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
pub struct Settings {
    /// The problem to solve.
    pub(crate) mode: Mode,
    /// The connectivity wanted; null for the file's own `k`, or else 2.
    pub(crate) k: Option<u32>,
    /// How hard to work.
    pub(crate) effort: Effort,
    /// The budget of mode `budget`.
    pub(crate) budget: Option<f64>,
    /// Whether each pair of nodes needs only the lower of k and what the input allows.
    pub(crate) partial: bool,
    /// The LP engine.
    pub(crate) solver: Solver,
    /// The wall seconds for the file.
    pub(crate) time_limit: Option<f64>,
    /// Whether the annotated file holds only the selected links.
    pub(crate) selected_only: bool,
    /// How the file is read.
    pub(crate) reading: ReadOptions,
}

impl Settings {
    /// Sets the mode.
    #[must_use]
    pub fn mode(self, mode: Mode) -> Self {
        Self { mode, ..self }
    }

    /// Asks for connectivity `k`, whatever the file asks for.
    #[must_use]
    pub fn k(self, k: u32) -> Self {
        Self { k: Some(k), ..self }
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

    /// See [`Options::partial`].
    #[must_use]
    pub fn partial(self, partial: bool) -> Self {
        Self { partial, ..self }
    }

    /// Sets the LP engine.
    #[must_use]
    pub fn solver(self, solver: Solver) -> Self {
        Self { solver, ..self }
    }

    /// Limits the wall time for reading and solving the file.
    #[must_use]
    pub fn time_limit(self, limit: Duration) -> Self {
        Self { time_limit: Some(limit.as_secs_f64()), ..self }
    }

    /// Leaves the links that are not selected out of the annotated file.
    #[must_use]
    pub fn selected_only(self, selected_only: bool) -> Self {
        Self { selected_only, ..self }
    }

    /// Sets how the file is read.
    #[must_use]
    pub fn reading(self, reading: ReadOptions) -> Self {
        Self { reading, ..self }
    }

    /// What can be found wrong before any file is read.
    pub(crate) fn validate(&self) -> Result<(), String> {
        self.reading.validate().map_err(|error| error.to_string())?;
        self.options(self.k.unwrap_or(DEFAULT_K)).validate().map_err(|error| error.to_string())
    }

    /// The connectivity to ask of `design`. Mode `budget` uses it only to propose candidates.
    pub(crate) fn k_for(&self, design: &Design) -> Result<u32, ReadError> {
        match self.k {
            Some(k) => Ok(k),
            None if self.mode == Mode::Budget => Ok(DEFAULT_K),
            None => Ok(design.k()?.unwrap_or(DEFAULT_K)),
        }
    }

    /// The solver's options, but for the time limit, of which reading uses a part.
    pub(crate) fn options(&self, k: u32) -> Options {
        let options = Options::new(self.mode, k)
            .effort(self.effort)
            .partial(self.partial)
            .solver(self.solver);
        Options { budget: self.budget, ..options }
    }

    /// The time that is left for a file after `spent`.
    pub(crate) fn time_left(&self, spent: Duration) -> Option<Duration> {
        let limit = Duration::try_from_secs_f64(self.time_limit?).ok()?;
        Some(limit.saturating_sub(spent))
    }
}
