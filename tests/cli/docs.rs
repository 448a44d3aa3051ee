//! The sessions shown in the documentation are true.

use std::fs;
use std::path::Path;

use crate::support::*;

const PAGES: &[&str] = &[
    "docs/audit.md",
    "README.md",
    "docs/planning.md",
    "docs/protection.md",
    "docs/verify.md",
    "docs/unattended.md",
];

/// In a `console` block, each line below a command must be one that the command prints.
#[test]
fn each_command_prints_what_is_shown_below_it() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    for page in PAGES {
        let text = fs::read_to_string(root.join(page)).unwrap();
        let blocks: Vec<_> =
            text.split("```").filter_map(|it| it.strip_prefix("console")).collect();
        assert!(!blocks.is_empty(), "{page}");
        for session in blocks {
            let folder = Folder::with(&[]);
            for step in session.split("\n$ kecss-batch ").skip(1) {
                let (arguments, shown) = step.split_once('\n').unwrap_or((step, ""));
                let words =
                    arguments.split_whitespace().map(|word| match word.starts_with("examples/") {
                        true => root.join(word),
                        false => word.into(),
                    });
                let output = folder.command("").args(words).output().unwrap();
                let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
                assert!(matches!(output.status.code(), Some(0 | 1)), "{page}: {printed}");
                for line in shown.lines() {
                    assert!(
                        printed.lines().any(|it| it == line),
                        "{page}: no {line:?} in\n{printed}"
                    );
                }
            }
        }
    }
}
