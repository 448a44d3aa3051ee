//! The closing table.

use std::io::{self, Write};

use super::width;
use crate::batch::{Record, Status};
use crate::report::text::{amount, percent, printable};

const HEADINGS: [&str; 7] = ["file", "status", "k", "connectivity", "cost", "bound", "gap"];
/// The columns before this one hold text, and the others numbers.
const FIRST_NUMBER: usize = 2;

pub type Row = [String; HEADINGS.len()];

pub fn row(record: &Record) -> Row {
    let status = match record.status {
        Status::Solved if record.optimal => "optimal".to_owned(),
        status => status.to_string(),
    };
    let cell = |value: Option<String>| value.unwrap_or_else(|| "-".into());
    [
        printable(&record.input).into_owned(),
        status,
        cell(record.k.map(|k| k.to_string())),
        cell(record.connectivity.map(|connectivity| connectivity.to_string())),
        cell(record.cost.map(amount)),
        cell(record.lower_bound.map(amount)),
        cell(record.gap.map(percent)),
    ]
}

pub fn write<'a>(out: &mut dyn Write, rows: impl Iterator<Item = &'a Row>) -> io::Result<()> {
    let headings = HEADINGS.map(String::from);
    let mut lines = vec![&headings];
    for row in rows {
        lines.push(row);
    }
    let widest = |column: usize| lines.iter().map(|line| width(&line[column])).max().unwrap_or(0);
    let widths: Vec<usize> = (0..HEADINGS.len()).map(widest).collect();
    for line in &lines {
        let cells = line.iter().enumerate().map(|(column, cell)| {
            let padding = " ".repeat(widths[column] - width(cell));
            if column < FIRST_NUMBER { cell.clone() + &padding } else { padding + cell }
        });
        writeln!(out, "{}", cells.collect::<Vec<_>>().join("  "))?;
    }
    Ok(())
}
