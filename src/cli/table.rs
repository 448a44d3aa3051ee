//! The closing table.

use std::io::{self, Write};
use std::ops::Range;

use super::width;
use crate::batch::{Record, Status};
use crate::report::downtime::minutes;
use crate::report::text::{amount, percent, printable};

const HEADINGS: [&str; 10] = [
    "file",
    "status",
    "k",
    "connectivity",
    "cost",
    "bound",
    "gap",
    "min/year before",
    "min/year down",
    "worst single failure",
];
/// These columns hold numbers, and the others text.
const NUMBERS: Range<usize> = 2..9;
const PRICES: Range<usize> = 4..7;
/// The column that only an audit fills.
const WORST: usize = 9;
const NOTHING: &str = "-";

pub type Row = [String; HEADINGS.len()];

pub fn row(record: &Record) -> Row {
    let status = match record.status {
        Status::Solved if record.optimal => "optimal".to_owned(),
        status => status.to_string(),
    };
    let cell = |value: Option<String>| value.unwrap_or_else(|| NOTHING.into());
    let worst = match &record.worst_failure {
        Some(worst) => printable(&worst.to_string()).into_owned(),
        None if record.connectivity == Some(0) && record.status == Status::Exposed => {
            "none, but it is already disconnected".to_owned()
        }
        None => "none".to_owned(),
    };
    [
        printable(&record.input).into_owned(),
        status,
        cell(record.k.map(|k| k.to_string())),
        cell(record.connectivity.map(|connectivity| connectivity.to_string())),
        cell(record.cost.map(amount)),
        cell(record.lower_bound.map(amount)),
        cell(record.gap.map(percent)),
        cell(record.probability_disconnected_before.map(minutes)),
        cell(record.probability_disconnected.map(minutes)),
        cell(matches!(record.status, Status::Protected | Status::Exposed).then_some(worst)),
    ]
}

/// The columns after the prices are shown only where they are filled. So are the prices, in an audit.
pub fn write<'a>(out: &mut dyn Write, rows: impl Iterator<Item = &'a Row>) -> io::Result<()> {
    let headings = HEADINGS.map(String::from);
    let mut lines = vec![&headings];
    for row in rows {
        lines.push(row);
    }
    let is_filled = |column: usize| lines[1..].iter().any(|line| line[column] != NOTHING);
    let always = if is_filled(WORST) { PRICES.start } else { PRICES.end };
    let widest = |column: usize| lines.iter().map(|line| width(&line[column])).max().unwrap_or(0);
    let shown = (0..HEADINGS.len()).filter(|&column| column < always || is_filled(column));
    let columns: Vec<_> = shown.map(|column| (column, widest(column))).collect();
    for line in &lines {
        let cells = columns.iter().map(|&(column, widest)| {
            let (cell, padding) = (&line[column], " ".repeat(widest - width(&line[column])));
            if NUMBERS.contains(&column) { padding + cell } else { cell.clone() + &padding }
        });
        writeln!(out, "{}", cells.collect::<Vec<_>>().join("  ").trim_end())?;
    }
    Ok(())
}
