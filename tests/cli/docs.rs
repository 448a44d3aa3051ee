//! The commands in the documentation work, and its links lead somewhere.
#![cfg(all(unix, feature = "cli", feature = "workbooks"))]

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::*;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// Every page of the manual, with its text.
fn pages() -> Vec<(PathBuf, String)> {
    let folders = ["", "docs", "formats", "pipelines"].map(|name| Path::new(ROOT).join(name));
    let paths = folders.iter().flat_map(|it| it.read_dir().unwrap()).map(|it| it.unwrap().path());
    let pages = paths.filter(|path| path.extension().is_some_and(|it| it == "md"));
    pages.map(|path| (path.clone(), fs::read_to_string(path).unwrap())).collect()
}

/// The code blocks of a page that are in this language.
fn blocks<'a>(text: &'a str, language: &'a str) -> impl Iterator<Item = &'a str> {
    text.split("```").skip(1).step_by(2).filter_map(move |block| block.strip_prefix(language))
}

/// A folder with the examples, and with the config file that a page shows.
fn checkout(text: &str) -> Folder {
    let folder = Folder::with(&[]);
    blocks(text, "toml").for_each(|config| folder.write("kecss.toml", config));
    std::os::unix::fs::symlink(Path::new(ROOT).join("examples"), folder.path("examples")).unwrap();
    folder
}

/// Runs a line in a shell, and returns what it printed. An infeasible or exposed network is an answer.
#[track_caller]
fn type_in(folder: &Folder, line: &str) -> String {
    let binaries = Path::new(BINARY).parent().unwrap().display();
    let path = format!("{binaries}:{}", std::env::var("PATH").unwrap());
    let mut shell = Command::new("sh");
    let output = shell.args(["-c", line]).env("PATH", path).current_dir(folder.path("")).output();
    let output = output.unwrap();
    let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert!(matches!(output.status.code(), Some(0 | 1)), "{line}\n{printed}");
    printed
}

/// In a `console` block, each line below a command must be one that the command prints.
#[test]
fn each_command_prints_what_is_shown_below_it() {
    let mut commands = 0;
    for (page, text) in pages() {
        for block in blocks(&text, "console") {
            let folder = checkout(&text);
            for step in block.split("\n$ ").skip(1) {
                let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
                let printed = type_in(&folder, command);
                for line in shown.lines() {
                    let is_printed = printed.lines().any(|it| it == line);
                    assert!(is_printed, "{page:?}: no {line:?} in\n{printed}");
                }
                commands += 1;
            }
        }
    }
    assert!(commands > 0);
}

#[test]
fn the_first_command_of_the_readme_writes_its_page() {
    let readme = include_str!("../../README.md");
    let first = blocks(readme, "sh\n").next().and_then(|block| block.lines().next()).unwrap();
    let folder = checkout(readme);
    type_in(&folder, &first.replace("cargo run --release --", "kecss-batch"));
    assert!(first.contains("kecss-out/index.html") && folder.has("kecss-out/index.html"));
}

#[test]
fn the_examples_in_the_help_work() {
    let folder = Folder::with(&[("networks/square.csv", SQUARE)]);
    folder.write("backbone.graphml", include_str!("../../examples/planning/france.graphml"));
    let help = folder.run("--help", 0).stdout;
    let examples = help.split_once("\nExamples:\n").unwrap().1.lines();
    let printed = examples.filter(|it| it.starts_with("  kecss")).map(|it| type_in(&folder, it));
    assert_has(&printed.collect::<String>(), "no fault");
}

#[test]
fn no_command_stands_outside_a_console_block() {
    for (page, text) in pages() {
        for (index, part) in text.split("```").enumerate() {
            let is_code = |line: &&str| index % 2 == 1 || line.starts_with("    ");
            let calls = |line: &&str| line.split_whitespace().any(|word| word == "kecss-batch");
            let untested = part.lines().filter(is_code).find(calls);
            assert!(part.starts_with("console") || untested.is_none(), "{page:?}: {untested:?}");
        }
    }
}

#[test]
fn each_link_leads_to_a_file_and_a_heading() {
    let anchor = |heading: &str| -> String {
        let kept = |letter: &char| letter.is_alphanumeric() || "-_".contains(*letter);
        heading.trim().to_lowercase().replace(' ', "-").chars().filter(kept).collect()
    };
    for (page, text) in pages() {
        let links = text.split("](").skip(1).filter_map(|rest| rest.split(')').next());
        for link in links.filter(|link| !link.contains("://")) {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            assert!(target.exists(), "{page:?}: {link}");
            if !heading.is_empty() {
                let text = fs::read_to_string(target).unwrap();
                let mut headings = text.lines().filter(|line| line.starts_with('#'));
                let is_there = headings.any(|it| anchor(it.trim_start_matches('#')) == heading);
                assert!(is_there, "{page:?}: {link}");
            }
        }
    }
}
