//! The DIMACS graph formats, and SteinLib's STP.

mod annotate;
mod read;
mod scan;

use super::{Confidence, Draft, Format, Input, Marks, Output, ReadError};
use crate::formats::core::read::number;

#[derive(Debug)]
pub(super) struct Dimacs;

impl Format for Dimacs {
    fn name(&self) -> &str {
        "dimacs"
    }

    fn extensions(&self) -> &[&str] {
        &["dimacs", "col", "clq", "gr", "min", "max", "stp"]
    }

    fn shared_extensions(&self) -> &[&str] {
        &["net", "txt"]
    }

    fn recognize(&self, head: &Input<'_>) -> Confidence {
        if scan::is_stp(head.text()) {
            return Confidence::Certain;
        }
        // Edge lines without their `p` line would pass for a table whose first column is all `e`.
        let (mut edge_lines, mut comments) = (0, 0);
        for (_, line) in head.lines().take(10_000) {
            let words: Vec<&str> = line.split_ascii_whitespace().take(5).collect();
            let numbers = |words: &[&str]| words.iter().all(|word| number::whole(word).is_some());
            match words[..] {
                ["p" | "P", kind, ..] if scan::is_graph_problem(kind) => {
                    return Confidence::Certain;
                }
                // These are refused by name, where a table's reader would give no clue.
                ["p", "cnf" | "sat" | "asn" | "tw" | "aux", ..] => return Confidence::Certain,
                ["e" | "a", u, v, ..] if numbers(&[u, v]) => edge_lines += 1,
                ["c", ..] => comments += 1,
                [] => {}
                _ if line.trim_start().starts_with(['c', 'C', '#', '%']) => {}
                _ if has_problem_line(head) => return Confidence::Certain,
                _ => return Confidence::No,
            }
        }
        match (edge_lines, comments) {
            (2.., _) => Confidence::Certain,
            // The comments may go on past what is looked at.
            (_, 100..) => Confidence::Likely,
            _ => Confidence::No,
        }
    }

    fn companion_extension(&self) -> Option<&str> {
        Some("co")
    }

    fn read(&self, input: &Input<'_>, draft: &mut Draft<'_>) -> Result<(), ReadError> {
        read::read(input, draft)
    }

    fn read_companion(&self, input: &Input<'_>, draft: &mut Draft<'_>) -> Result<(), ReadError> {
        read::read_coordinates(input, draft)
    }

    fn annotate(
        &self,
        input: &Input<'_>,
        marks: Option<&Marks<'_>>,
        output: &mut Output<'_>,
    ) -> Result<(), ReadError> {
        annotate::annotate(input, marks, output);
        Ok(())
    }
}

/// Whether a whole `p` line follows other text, such as a title. As a table, the edge lines below it
/// would be links from a node `e`.
fn has_problem_line(head: &Input<'_>) -> bool {
    let is_problem = |(_, line): (usize, &str)| {
        let mut words = line.split_ascii_whitespace();
        line.trim_ascii_start().starts_with(['p', 'P'])
            && words.next().is_some_and(|first| first.len() == 1)
            && words.next().is_some_and(scan::is_graph_problem)
            && words.take(2).filter_map(number::whole).count() == 2
    };
    !head.text().trim_start().starts_with('<') && head.lines().any(is_problem)
}
