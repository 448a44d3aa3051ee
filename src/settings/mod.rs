//! How one file is read, solved and written.

pub mod declared;

use std::sync::LazyLock;
use std::time::Duration;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::formats::{Design, ReadError, ReadOptions};
use crate::options::{DEFAULT_K, MAX_K, Mode, Options, Request, holds_a_request};
use declared::Table;

/// The options that may differ from file to file.
pub static SETTINGS: LazyLock<Table> = LazyLock::new(Table::of::<Settings>);

/// How one file is read, solved and written. The default is that of the command.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[schemars(title = "The problem")]
pub struct Settings {
    /// `-k K`: the connectivity wanted: the design survives any K-1 failures. By default the
    /// file's own `k`, or else 2.
    #[schemars(range(min = 1, max = MAX_K))]
    pub(crate) k: Option<u32>,
    #[serde(flatten)]
    pub(crate) request: Request,
    /// How the file is read.
    #[schemars(title = "Reading")]
    pub(crate) reading: ReadOptions,
    /// `--selected-only`: leave the links that are not selected out of the annotated files.
    #[schemars(title = "Output")]
    pub(crate) selected_only: bool,
}

holds_a_request!(Settings);

/// An option that does not exist, or a value that it does not take.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct SettingError(String);

impl Settings {
    /// Sets the mode.
    #[must_use]
    pub fn mode(mut self, mode: Mode) -> Self {
        self.request.mode = mode;
        self
    }

    /// Asks for connectivity `k`, whatever the file asks for.
    #[must_use]
    pub fn k(self, k: u32) -> Self {
        Self { k: Some(k), ..self }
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

    /// Sets any option by its name in a config file, to a value as it is typed on the command line.
    ///
    /// ```
    /// # use kecss_batch::batch::Settings;
    /// let settings = Settings::default().set("k", "3")?.set("selected-only", "true")?;
    /// assert_eq!(settings, Settings::default().k(3).selected_only(true));
    /// # Ok::<(), kecss_batch::batch::SettingError>(())
    /// ```
    pub fn set(self, name: &str, value: &str) -> Result<Self, SettingError> {
        let unknown = || SettingError(format!("there is no option `{name}`"));
        let option = SETTINGS.find(name).ok_or_else(unknown)?;
        let mut json = serde_json::json!(self);
        let set = option.parse(value).and_then(|value| {
            option.put(value, &mut json);
            Self::deserialize(json).map_err(|error| error.to_string())
        });
        set.map_err(|cause| SettingError(option.refusal(value, cause)))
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

    /// The solver's options.
    pub(crate) fn options(&self, k: u32) -> Options {
        Options { request: self.request.clone(), k, cancel: None }
    }

    /// The time that is left for a file after `spent`.
    pub(crate) fn time_left(&self, spent: Duration) -> Option<Duration> {
        Some(self.time_limit?.saturating_sub(spent))
    }
}
