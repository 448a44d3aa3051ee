//! Options from a TOML file.
//!
//! Each key is turned into its flag and parsed as one, so the two can never drift apart.

use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};

use clap::{Args, Command, FromArgMatches};
use globset::{GlobBuilder, GlobMatcher};
use kecss_batch::batch::Settings;
use toml::Spanned;
use toml::de::{DeString, DeTable, DeValue};

use super::args::RunFlags;
use super::design_flags::DesignFlags;

/// The content of a config file.
#[derive(Debug, Default)]
pub struct Config {
    pub run: RunFlags,
    pub rules: Rules,
}

/// What a config file says about designs.
#[derive(Debug, Default)]
pub struct Rules {
    all: DesignFlags,
    overrides: Vec<(GlobMatcher, DesignFlags)>,
}

impl Rules {
    /// `flags` win over the overrides that match, a later override over an earlier one, and those
    /// over the top of the file.
    pub fn settings(&self, flags: &DesignFlags, input: &str) -> Settings {
        let matching = self.overrides.iter().filter(|(glob, _)| glob.is_match(input));
        let below = matching.fold(self.all.clone(), |lower, (_, upper)| upper.over(&lower));
        flags.over(&below).into_settings()
    }
}

/// What is wrong, and at which bytes of the file.
type Fault = (Range<usize>, String);
type Entry<'a> = (&'a Spanned<DeString<'a>>, &'a Spanned<DeValue<'a>>);

impl Config {
    pub fn load(path: &Path) -> Result<Self, String> {
        let name = path.display();
        let text =
            fs::read_to_string(path).map_err(|error| format!("cannot read {name}: {error}"))?;
        let mut config = Self::parse(&text).map_err(|(span, fault)| {
            let line = 1 + text.bytes().take(span.start).filter(|&byte| byte == b'\n').count();
            format!("{name}, line {line}: {fault}")
        })?;

        // A job under cron has no meaningful current folder.
        let folder = path.parent().unwrap_or(path);
        let run = &mut config.run;
        let paths = [&mut run.out, &mut run.report.metrics, &mut run.files_from];
        for path in paths.into_iter().flatten().filter(|path| **path != Path::new("-")) {
            *path = PathBuf::from_iter([folder, path]);
        }
        Ok(config)
    }

    fn parse(text: &str) -> Result<Self, Fault> {
        let top = DeTable::parse(text)
            .map_err(|error| (error.span().unwrap_or_default(), error.message().to_owned()))?;
        let mut overrides = Vec::new();
        let (mut run, mut design) = (Vec::new(), Vec::new());
        for entry @ (key, value) in top.get_ref() {
            match (key.get_ref().as_ref(), value.get_ref()) {
                ("override", DeValue::Array(tables)) => {
                    overrides = tables.iter().map(parse_override).collect::<Result<_, _>>()?;
                }
                ("override", _) => return Err((key.span(), "write it as [[override]]".into())),
                (key, _) if option::<RunFlags>(key).is_some() => run.push(entry),
                _ => design.push(entry),
            }
        }
        Ok(Self { run: flags(&run)?, rules: Rules { all: flags(&design)?, overrides } })
    }
}

fn parse_override(table: &Spanned<DeValue<'_>>) -> Result<(GlobMatcher, DesignFlags), Fault> {
    let entries = table.get_ref().as_table().into_iter().flatten();
    let (globs, options): (Vec<Entry<'_>>, _) =
        entries.partition(|(key, _)| key.get_ref() == "glob");
    let Some((span, glob)) =
        globs.first().and_then(|(_, it)| Some((it.span(), it.get_ref().as_str()?)))
    else {
        return Err((table.span(), "an override needs a glob, such as glob = \"core/**\"".into()));
    };
    let glob = GlobBuilder::new(glob).literal_separator(true).build();
    Ok((glob.map_err(|error| (span, error.to_string()))?.compile_matcher(), flags(&options)?))
}

fn command<T: Args>() -> Command {
    T::augment_args(Command::new("config").no_binary_name(true).args_override_self(true))
}

/// The flag that a key stands for, and whether it takes a value.
fn option<T: Args>(key: &str) -> Option<(String, bool)> {
    let command = command::<T>();
    let arg = command.get_arguments().find(|arg| *arg.get_id() == key.replace('-', "_"))?;
    let flag = arg.get_long().map_or_else(|| format!("-{key}"), |long| format!("--{long}"));
    Some((flag, arg.get_action().takes_values()))
}

fn flags<T: Args + FromArgMatches>(entries: &[Entry<'_>]) -> Result<T, Fault> {
    let parse =
        |words: &[String]| T::from_arg_matches(&command::<T>().try_get_matches_from(words)?);
    let mut words = Vec::new();
    let mut flags = parse(&words).map_err(|error| (0..0, explain(&error)))?;
    for &(key, value) in entries {
        words.extend(
            word::<T>(key.get_ref(), value.get_ref()).map_err(|fault| (key.span(), fault))?,
        );
        // Parsing after each key puts a fault on its line.
        flags = parse(&words).map_err(|error| (key.span(), explain(&error)))?;
    }
    Ok(flags)
}

fn word<T: Args>(key: &str, value: &DeValue<'_>) -> Result<Option<String>, String> {
    let Some((flag, takes_value)) = option::<T>(key) else {
        return Err(match option::<RunFlags>(key) {
            Some(_) => format!("`{key}` holds for the whole run: move it above the overrides"),
            None => format!("there is no option `{key}`: `kecss-batch --help` lists them"),
        });
    };
    let text = match value {
        DeValue::Boolean(set) if !takes_value => return Ok(set.then_some(flag)),
        _ if !takes_value => return Err(format!("`{key}` takes true or false")),
        DeValue::Boolean(set) => set.to_string(),
        DeValue::String(text) => text.to_string(),
        DeValue::Integer(number) => number.to_string(),
        DeValue::Float(number) => number.to_string(),
        _ => return Err(format!("`{key}` takes a single value")),
    };
    Ok(Some(format!("{flag}={text}")))
}

/// The first paragraph of clap's message, on one line.
fn explain(error: &clap::Error) -> String {
    let message = error.to_string();
    let lines = message.trim_start_matches("error: ").lines().take_while(|line| !line.is_empty());
    lines.map(str::trim).collect::<Vec<_>>().join(" ")
}

#[cfg(test)]
mod tests {
    use kecss_batch::Mode;

    use super::*;

    const LAYERS: &str = r#"
        mode = "budget"
        budget = 1_000
        [[override]]
        glob = "core/**"
        mode = "ecsm"
        k = 3
        partial = true
        [[override]]
        glob = "*/old-*"
        k = 4
        partial = false
    "#;

    #[test]
    fn later_layers_win() {
        let rules = Config::parse(LAYERS).unwrap().rules;
        let (none, plain) = (DesignFlags::default(), Settings::default);
        assert_eq!(rules.settings(&none, "a.csv"), plain().mode(Mode::Budget).budget(1000.0));
        assert_eq!(rules.settings(&none, "core/x/old-a.csv"), plain().k(3).partial(true));
        assert_eq!(rules.settings(&none, "core/old-a.csv"), plain().k(4));
        let flags = Config::parse("k = 5").unwrap().rules.all;
        assert_eq!(rules.settings(&flags, "core/old-a.csv"), plain().k(5));
    }

    #[test]
    fn a_fault_points_at_its_key() {
        let cases = [
            ("k = 2\nkay = 3", "kay", "no option `kay`"),
            ("html = true\nmode = \"fast\"", "mode", "possible values: ecss"),
            ("k = 0", "k", "not in 1..="),
            ("k = [2]", "k", "a single value"),
            ("html = 1", "html", "true or false"),
            ("[override]\nk = 3", "override", "[[override]]"),
            ("[[override]]\nk = 3", "[[override]]", "needs a glob"),
            ("[[override]]\nglob = \"a[\"", "\"a[\"", "unclosed"),
            ("[[override]]\nglob = \"*\"\njobs = 2", "jobs", "the whole run"),
        ];
        for (text, place, message) in cases {
            let (span, fault) = Config::parse(text).unwrap_err();
            assert_eq!(&text[span], place);
            assert!(fault.contains(message), "{fault}");
        }
    }
}
