//! How one file is read, solved and written.

mod availability;
pub mod declared;

use std::sync::LazyLock;
use std::time::Duration;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::formats::Pricing;
use crate::formats::{Design, Export, ReadError, ReadOptions};
use crate::options::{
    DEFAULT_K, MAX_CURVE, MAX_K, Mode, Options, Request, holds_a_request, is_default,
};
pub use availability::Availability;
use declared::Table;

/// The options that may differ from file to file.
pub static SETTINGS: LazyLock<Table> = LazyLock::new(Table::of::<Settings>);

/// How one file is read, solved and written. The default is that of the command.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[schemars(title = "What to protect against")]
pub struct Settings {
    /// `-k K`: the connectivity that you want. The design survives any K-1 failures. The default is
    /// the `k` in the file, or else 2.
    #[schemars(range(min = 1, max = MAX_K))]
    pub(crate) k: Option<u32>,
    #[serde(flatten)]
    pub(crate) request: Request,
    /// `--audit`: check whether the network already meets the requirement, and choose no links. If
    /// the file marks some links as built, only those count.
    #[serde(skip_serializing_if = "is_default")]
    #[schemars(title = "Risk and cost")]
    pub(crate) audit: bool,
    /// `--availability P|NAME|per-km:U`: work out the downtime in minutes a year. Each link is up
    /// with probability P, or with the probability in its attribute NAME, or each of its kilometres
    /// is down with probability U.
    #[serde(skip_serializing_if = "is_default")]
    #[schemars(title = "Risk and cost", with = "Option<String>")]
    pub(crate) availability: Option<Availability>,
    /// `--curve K`: also find the cost of each connectivity from 1 to K.
    #[serde(skip_serializing_if = "is_default")]
    #[schemars(title = "Risk and cost", range(min = 1, max = MAX_CURVE))]
    pub(crate) curve: Option<u32>,
    /// How the file is read.
    #[schemars(title = "Reading")]
    pub(crate) reading: ReadOptions,
    /// `--selected-only`: write only the selected links to the annotated files.
    #[schemars(title = "Output")]
    pub(crate) selected_only: bool,
    /// `--export geojson,graphml,xlsx,csv`: also write each design in these formats.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(title = "Output")]
    pub(crate) export: Option<String>,
}

holds_a_request!(Settings);

/// An option that does not exist, or a value that it does not take.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{}", crate::spelling::spelled(.0))]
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

    /// Chooses nothing, and checks each network as it is against the requirement.
    #[must_use]
    pub fn audit(self, audit: bool) -> Self {
        Self { audit, ..self }
    }

    /// Also works out how often each network is disconnected.
    #[must_use]
    pub fn availability(self, availability: Availability) -> Self {
        Self { availability: Some(availability), ..self }
    }

    /// Also prices every connectivity from 1 to `most`.
    #[must_use]
    pub fn curve(self, most: u32) -> Self {
        Self { curve: Some(most), ..self }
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
        self.exports()?;
        self.reading.validate().map_err(|error| error.to_string())?;
        if let Some(availability) = &self.availability {
            let parsed = availability.to_string().parse::<Availability>();
            parsed.map_err(|cause| format!("--availability {availability}: {cause}"))?;
        }
        if let Some(most) = self.curve.filter(|most| !(1..=MAX_CURVE).contains(most)) {
            return Err(format!("--curve must be from 1 to {MAX_CURVE}, not {most}"));
        }
        if self.audit && (self.curve.is_some() || self.mode == Mode::Budget) {
            let other = if self.curve.is_some() { "--curve" } else { "--mode budget" };
            return Err(format!(
                "--audit only checks a network, so it cannot be combined with {other}; run them \
                 separately"
            ));
        }
        if (self.reading.require.is_some() || self.reading.pairs.is_some()) && !self.mode.is_full()
        {
            return Err(crate::SpecError::RequirementsUnsupported(self.mode).to_string());
        }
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

    /// How to read the file, so that the attributes which the other options need are kept.
    pub(crate) fn to_read(&self) -> ReadOptions {
        let mut reading = self.reading.clone();
        reading.keep_attributes |= self.export.is_some();
        reading.kept.extend(self.availability.iter().flat_map(Availability::attributes));
        reading.pricing = Some(self.pricing());
        reading
    }

    /// What decides whether the links between all pairs can be priced by geometry.
    fn pricing(&self) -> Pricing {
        let obstacles = [
            (self.audit, "--audit"),
            (self.failures != crate::Failures::LINKS, "--failures"),
            (self.reading.require.is_some(), "--require"),
            (self.reading.pairs.is_some(), "--pairs"),
            (self.solver == crate::Solver::Microlp, "--solver microlp"),
        ];
        let k = if self.mode == Mode::Budget { 1 } else { self.k.unwrap_or(DEFAULT_K) };
        Pricing {
            obstacle: obstacles.into_iter().find(|it| it.0).map(|it| it.1),
            degree: if self.mode == Mode::Ecsm { 1 } else { k.max(self.curve.unwrap_or(0)) },
            prefers_list: self.effort == crate::Effort::Exact,
            limit: self.reading.limits.links.min(crate::Network::MAX_SIZE),
        }
    }

    /// The files to write beside the annotated one.
    pub(crate) fn exports(&self) -> Result<Vec<Export>, String> {
        self.export.as_deref().map_or(Ok(Vec::new()), Export::list)
    }

    /// The solver's options.
    pub(crate) fn options(&self, k: u32) -> Options {
        Options::of(self.request.clone(), k)
    }

    /// The time that is left for a file after `spent`.
    pub(crate) fn time_left(&self, spent: Duration) -> Option<Duration> {
        Some(self.time_limit?.saturating_sub(spent))
    }
}
