//! Graph formats that are not read. Their lines could pass for the rows of a table, so they are
//! known by their signatures, and refused by name.

use crate::formats::core::bytes::text::is_one_of;
use crate::formats::{Input, ReadError};

/// The name of the foreign format that a file's first lines show.
pub(crate) fn name(head: &Input<'_>) -> Option<&'static str> {
    let text = head.text().trim_start();
    if text.trim_start_matches('%').starts_with("MatrixMarket") {
        return Some("Matrix Market");
    }
    let inside = text.get(1..).unwrap_or_default().trim_start();
    if text.starts_with(['{', '[']) && inside.starts_with(['"', '{', '[']) {
        return Some("an unknown kind of JSON");
    }
    let lines = head.lines().map(|(_, line)| line.trim());
    let is_comment = |line: &str| line.starts_with(['#', '%']) || line.starts_with("//");
    let lines = lines.filter(|line| !line.is_empty() && !is_comment(line));
    let lines: Vec<Vec<&str>> =
        lines.take(8).map(|line| line.split_ascii_whitespace().take(5).collect()).collect();
    match &lines.first()?[..] {
        [first, ..] if is_one_of(first, &["*vertices", "*network"]) => Some("Pajek"),
        ["graph" | "digraph" | "strict", .., last] if last.ends_with('{') => Some("DOT"),
        ["LEDA.GRAPH"] => Some("LEDA"),
        _ => None,
    }
}

/// The refusal of a file in a foreign format, if it is in one.
pub(crate) fn refusal(head: &Input<'_>) -> Option<ReadError> {
    let error = ReadError::new(format!(
        "the file's format seems to be {}, which is not supported",
        name(head)?
    ));
    Some(error.remedy(
        "export the network as GraphML, GML, node-link JSON or CSV; if it already is one of \
         those, give --format",
    ))
}
