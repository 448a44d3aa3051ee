//! What the user gave, and how it becomes the settings of the run and of each file.

use std::ffi::{OsStr, OsString};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::LazyLock;

use schemars::JsonSchema;
use serde::{Deserialize, Deserializer, de};
use serde_json::{Value, json};

use crate::batch::{Settings, Shard};
use crate::settings::SETTINGS;
use crate::settings::declared::{Declared, Table};

pub static RUN: LazyLock<Table> = LazyLock::new(Table::of::<Run>);

/// The options of a run as a whole. Paths are `OsString`s, which serde keeps even if not Unicode.
#[derive(Debug, Default, Deserialize, JsonSchema)]
#[serde(default)]
#[schemars(title = "Running")]
pub struct Run {
    /// `-o, --out DIR`: the output folder. The default is `kecss-out`.
    #[schemars(title = "Output", with = "Option<String>")]
    pub out: Option<OsString>,
    /// `--html`: also write a page with a drawing for each network, and index.html.
    #[schemars(title = "Output")]
    pub html: bool,
    /// `--json`: print the summary as JSON instead of the table.
    #[schemars(title = "Output")]
    pub json: bool,
    /// `--metrics FILE`: write the totals to a Prometheus textfile.
    #[schemars(title = "Output", with = "Option<String>")]
    pub metrics: Option<OsString>,
    /// `--sync`: flush every output file to the disk, and not only those that took long to make.
    #[schemars(title = "Output")]
    pub sync: bool,
    /// `--config FILE`: read options from a TOML file. Options on the command line override it.
    #[schemars(with = "Option<String>")]
    pub config: Option<OsString>,
    /// `--files-from FILE`: also read the paths listed in FILE, one on each line or separated by
    /// NUL characters. `-` is standard input.
    #[schemars(with = "Option<String>")]
    pub files_from: Option<OsString>,
    /// `--include all|EXT,…`: in folders, also read maps, workbooks and other imported formats: all
    /// of them, or those with these extensions.
    #[schemars(title = "Reading")]
    pub include: Option<String>,
    /// `--force`: solve every network again, even if nothing has changed.
    pub force: bool,
    /// `--shard I/N`: split the networks into N parts, and run only part I. The first part is 0.
    /// `report` merges the results.
    #[serde(deserialize_with = "shard")]
    #[schemars(with = "Option<String>")]
    pub shard: Option<Shard>,
    /// `-j, --jobs N`: the number of threads. The default is one for each core.
    #[schemars(range(max = 4096))]
    pub jobs: Option<NonZeroUsize>,
    /// `-q, --quiet`: print only failures.
    pub quiet: bool,
    /// `-v, --verbose`: print every network, every warning and every skipped file.
    pub verbose: bool,
}

fn shard<'a, D: Deserializer<'a>>(from: D) -> Result<Option<Shard>, D::Error> {
    String::deserialize(from)?.parse().map(Some).map_err(de::Error::custom)
}

/// What a command line asks for.
#[derive(Debug, PartialEq)]
pub enum Asked {
    Work(Task, Vec<PathBuf>, Layer),
    Print(Vec<u8>),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Task {
    Solve,
    Verify,
    Report,
}

impl Task {
    pub fn named(command: Option<&str>) -> Self {
        match command {
            Some("verify") => Self::Verify,
            Some("report") => Self::Report,
            _ => Self::Solve,
        }
    }

    pub fn options(self) -> impl Iterator<Item = &'static Declared> {
        const OF_REPORT: [&str; 7] =
            ["jobs", "quiet", "verbose", "html", "json", "metrics", "sync"];
        SETTINGS.options.iter().chain(&RUN.options).filter(move |option| match self {
            Self::Solve => true,
            Self::Verify => OF_REPORT[..3].contains(&&*option.name),
            Self::Report => OF_REPORT.contains(&&*option.name),
        })
    }
}

/// Whether an option names a file or folder of the run.
pub fn is_path(option: &Declared) -> bool {
    RUN.options.contains(option) && matches!(&*option.value_name, "FILE" | "DIR")
}

/// The options from one place: the command line, the top of a config file, or an override in it.
/// Each value has been checked.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Layer(Vec<(&'static Declared, Value)>);

impl Layer {
    pub fn add(&mut self, option: &'static Declared, given: &OsStr) -> Result<(), String> {
        let value = match given.to_str() {
            _ if is_path(option) && given.is_empty() => Err("expected a path".into()),
            _ if is_path(option) => Ok(json!(given)),
            Some(text) => option.parse(text),
            None => Err("expected Unicode text".into()),
        };
        let added = value.and_then(|value| {
            self.0.push((option, value));
            let json = Self::merge([&*self]);
            let checked = Run::deserialize(&json).and_then(|_| Settings::deserialize(&json));
            checked.map(drop).map_err(|error| error.to_string())
        });
        added.map_err(|cause| option.refusal(&given.to_string_lossy(), cause))
    }

    /// The [`Run`] or the [`Settings`] of some layers, of which a later one wins.
    pub fn resolve<'a, T>(layers: impl IntoIterator<Item = &'a Self>) -> T
    where
        T: de::DeserializeOwned,
    {
        T::deserialize(Self::merge(layers)).expect("`add` has checked each value")
    }

    fn merge<'a>(layers: impl IntoIterator<Item = &'a Self>) -> Value {
        let mut json = json!({});
        for Self(given) in layers {
            // A budget belongs to its mode, so a layer that sets another mode drops it.
            if given.iter().any(|(option, value)| option.name == "mode" && value != "budget") {
                json["budget"] = Value::Null;
            }
            for (option, value) in given {
                if matches!(&*option.name, "quiet" | "verbose") && value == true {
                    (json["quiet"], json["verbose"]) = (false.into(), false.into());
                }
                option.put(value.clone(), &mut json);
            }
        }
        json
    }
}

/// What a config file says.
#[derive(Default)]
pub struct Config {
    pub top: Layer,
    /// Each with the test of the names that it applies to.
    pub overrides: Vec<(Glob, Layer)>,
}

pub type Glob = Box<dyn Fn(&str) -> bool + Send + Sync>;

impl Config {
    /// The settings of each file. `flags` win over the overrides that match, a later override over
    /// an earlier one, and those over the top of the file.
    pub fn settings(self, flags: Layer) -> impl Fn(&str) -> Settings {
        let usual: Settings = Layer::resolve([&self.top, &flags]);
        move |input| {
            let matching = self.overrides.iter().filter(|(matches, _)| matches(input));
            let mut layers = matching.map(|(_, layer)| layer).peekable();
            match layers.peek() {
                None => usual.clone(),
                Some(_) => Layer::resolve([&self.top].into_iter().chain(layers).chain([&flags])),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_manual_names_every_option() {
        let manual = include_str!("../../docs/command-line.md");
        for flag in Task::Solve.options().map(Declared::flag) {
            let is_named = [' ', '`'].iter().any(|end| manual.contains(&format!("{flag}{end}")));
            assert!(is_named, "docs/command-line.md lacks {flag}");
        }
    }
}
