//! What stands in for `full` in a build without the feature `cli`. It takes the same flags.
//!
//! A signal ends it at once, which is safe, since every output is the old one or the new one.

use std::ffi::OsString;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::exit::Exit;
use super::options::{Asked, Config, Layer, Task};
use crate::settings::declared::{Declared, Takes};

const LACKING: &str = "this build has no config files, completions or manual page; to get them, \
                       build it with the feature `cli`";

pub fn parse(arguments: Vec<OsString>) -> Result<Asked, String> {
    let first = arguments.first().and_then(|it| it.to_str());
    let task = Task::named(first);
    if matches!(first, Some("completions" | "manual")) {
        return Err(LACKING.into());
    }
    let (mut paths, mut flags) = (Vec::new(), Layer::default());
    let mut words = arguments.into_iter().skip(usize::from(task != Task::Solve));
    while let Some(word) = words.next() {
        let mut rest = match word.to_str() {
            Some("--") => break,
            Some("-h" | "--help") => return Ok(Asked::Print(help(task).into())),
            Some("-V" | "--version") => {
                return Ok(Asked::Print(
                    concat!("kecss-batch ", env!("CARGO_PKG_VERSION"), "\n").into(),
                ));
            }
            Some(flag) if flag.len() > 1 && flag.starts_with('-') => &flag[1..],
            _ => {
                paths.push(word.into());
                continue;
            }
        };
        // Short switches may share one dash.
        while !rest.is_empty() {
            let found = task.options().find_map(|it| Some((it, after(it, rest)?)));
            let (option, tail) = found.ok_or_else(|| format!("there is no option -{rest}"))?;
            let is_switch = option.takes == Takes::Switch && !tail.starts_with('=');
            let value = match tail {
                _ if is_switch => "true".into(),
                "" => words.next().ok_or_else(|| format!("{} needs a value", option.flag()))?,
                tail => tail.strip_prefix('=').unwrap_or(tail).into(),
            };
            flags.add(option, &value)?;
            rest = if is_switch { tail } else { "" };
        }
    }
    paths.extend(words.map(Into::into));
    Ok(Asked::Work(task, paths, flags))
}

/// What follows the name of `option` in a flag that has lost its first dash.
fn after<'a>(option: &Declared, flag: &'a str) -> Option<&'a str> {
    match flag.strip_prefix('-') {
        Some(long) => {
            long.strip_prefix(&option.name).filter(|it| it.is_empty() || it.starts_with('='))
        }
        None => flag.strip_prefix(option.short?),
    }
}

fn help(task: Task) -> String {
    let line = |it: &Declared| format!("  {}\n      {}\n", it.flag(), it.help);
    let options: String = task.options().map(line).collect();
    format!("Usage: kecss-batch [verify|report] [OPTIONS] PATH...\n\n{options}")
}

pub fn load_config(_: &Path) -> Result<Config, String> {
    Err(LACKING.into())
}

pub fn width(text: &str) -> usize {
    text.chars().count()
}

pub struct Signals {
    pub cancel: Arc<AtomicBool>,
}

impl Signals {
    pub fn install() -> std::io::Result<Self> {
        Ok(Self { cancel: Arc::default() })
    }

    pub fn exit(&self) -> Option<Exit> {
        None
    }
}

pub struct Progress;

impl Progress {
    pub fn new() -> Self {
        Self
    }

    pub fn show(&self, _networks: usize) {}

    pub fn step(&self) {}

    pub fn note(&self, _text: String) {}

    pub fn suspend(&self, print: impl FnOnce()) {
        print();
    }

    pub fn finish_and_clear(&self) {}
}

#[cfg(feature = "cli")]
#[test]
fn released_command_lines_mean_what_they_mean_to_clap() {
    let released = include_str!("../../tests/release/runs.txt").lines();
    let others = ["verify -qj2 out", "report out --html -v -q", "-o=a --rate -1 -- -b c"];
    for line in released.filter_map(|line| line.splitn(3, ' ').last()).chain(others) {
        let words = || line.split(' ').map(OsString::from).collect();
        assert_eq!(parse(words()).unwrap(), super::full::parse(words()).unwrap(), "{line}");
    }
    assert!(parse(vec!["--htmlx".into()]).is_err() && parse(vec!["-k".into()]).is_err());
}
