//! How a message names an option.
//!
//! Messages are written with flags, as in "give --cost distance". Only the command has flags, so for
//! every other caller they pass through [`spelled`], which gives ``give `cost="distance"` ``.

use std::sync::atomic::{AtomicBool, Ordering};

static IS_THE_COMMAND: AtomicBool = AtomicBool::new(false);

/// The words that are a flag's value where they follow it. Any other word stays in the sentence.
const VALUES: &str = "all arcs budget clp comma csv degrees distance ecsm ecss ecss-full ecss-near \
                      exact groups keep merge microlp networkx no nodes nodes,groups none paper \
                      plane point refine terminals unit yes";

/// Leaves flags as they are, for the rest of the process.
pub fn keep_flags() {
    IS_THE_COMMAND.store(true, Ordering::Relaxed);
}

/// `message`, with its options as this process knows them.
pub fn spelled(message: impl Into<String>) -> String {
    let message = message.into();
    if IS_THE_COMMAND.load(Ordering::Relaxed) { message } else { with_keywords(&message) }
}

fn with_keywords(message: &str) -> String {
    let (mut words, mut spelled) = (message.split(' ').peekable(), Vec::new());
    // What stands in backticks is the user's own text.
    let mut is_quoted = false;
    while let Some(word) = words.next() {
        let (flag, mut end) = without_punctuation(word);
        let name = flag.strip_prefix("--").or((flag == "-k").then_some("k"));
        let is_name = |name: &&str| {
            name.starts_with(|c: char| c.is_ascii_lowercase())
                && name.chars().all(|c| c.is_ascii_lowercase() || c == '-')
        };
        let Some(name) = name.filter(|name| is_name(name) && !is_quoted) else {
            is_quoted ^= word.matches('`').count() % 2 == 1;
            spelled.push(word.to_owned());
            continue;
        };
        let mut keyword = name.replace('-', "_");
        if let Some((value, after)) = words.peek().copied().map(without_punctuation)
            && end.is_empty()
        {
            let is_number = value.starts_with(|c: char| c.is_ascii_digit());
            let is_word = VALUES.split(' ').any(|it| it == value) || value.contains([':', '=']);
            if is_number || is_word {
                keyword += &if is_word { format!("={value:?}") } else { format!("={value}") };
                end = after;
                words.next();
            }
        }
        spelled.push(format!("`{keyword}`{end}"));
    }
    spelled.join(" ")
}

fn without_punctuation(word: &str) -> (&str, &str) {
    word.split_at(word.trim_end_matches([',', ';', ':', '.', ')']).len())
}

#[test]
fn flags_become_keywords_and_quoted_text_stays() {
    let cases = [
        ("give --missing-cost, or another --cost", "give `missing_cost`, or another `cost`"),
        ("try --partial to protect, -k 1; or", "try `partial` to protect, `k=1`; or"),
        ("--reciprocal keep reads it", "`reciprocal=\"keep\"` reads it"),
        ("or --candidates nearest:4.", "or `candidates=\"nearest:4\"`."),
        ("`a --cost b` -- is --x2 -kb; --out", "`a --cost b` -- is --x2 -kb; `out`"),
    ];
    for (message, expected) in cases {
        assert_eq!(with_keywords(message), expected);
        assert_eq!(with_keywords(expected), expected);
    }
}
