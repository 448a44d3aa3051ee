//! The first rows of a file under one dialect, from which its layout is found.

use super::rows::{Dialect, Fault, Row, Rows};
use crate::formats::core::bytes::text;
use crate::formats::core::read::number;
use crate::formats::{Delimiter, Input, ReadError};

/// How many rows are looked at.
pub(super) const SAMPLE: usize = 100;

pub(super) struct Sample<'a> {
    pub dialect: Dialect,
    /// The rows that are neither blank nor comments.
    pub rows: Vec<Row<'a>>,
    /// The last comment before the first row.
    pub comment: Option<Row<'a>>,
    /// The first row that could not be split.
    pub fault: Option<Fault>,
}

impl<'a> Sample<'a> {
    /// A sample for each dialect that the text may be in, the likelier first.
    pub fn all(text: &'a str, given: Option<Delimiter>) -> impl Iterator<Item = Self> {
        // Excel's first line `sep=;` names the delimiter.
        let first = text[..text::line_end(text, 0)].trim_matches('"');
        let (named, start) = match first.as_bytes() {
            [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', delimiter] => {
                (Some(*delimiter), text::line_end(text, 0))
            }
            _ => (None, 0),
        };
        let named = named.or(given.map(|delimiter| delimiter.0));
        let delimiters = named.map_or(b"\t;|, ".to_vec(), |delimiter| vec![delimiter]);
        let occurs = move |&delimiter: &u8| {
            named.is_some()
                || delimiter == b' '
                || memchr::memchr(delimiter, text.as_bytes()).is_some()
        };
        delimiters
            .into_iter()
            .filter(occurs)
            .map(move |delimiter| Self::new(text, delimiter, start))
    }

    /// The samples of a table beside the network's. It may come from another source, and so have
    /// another delimiter than the one that was given.
    pub fn of_companion(input: &Input<'a>) -> impl Iterator<Item = Self> {
        let text = input.text();
        let given = input.options().delimiter.into_iter().flat_map(|it| Self::all(text, Some(it)));
        given.filter(|sample| !sample.body().is_empty()).chain(Self::all(text, None))
    }

    pub fn new(text: &'a str, delimiter: u8, start: usize) -> Self {
        let dialect = Dialect { delimiter };
        let mut sample = Self { dialect, rows: Vec::new(), comment: None, fault: None };
        let (mut reader, mut row, mut faults) =
            (Rows::new(text, dialect, start), Row::default(), 0);
        while sample.rows.len() + faults < SAMPLE {
            match reader.read(&mut row) {
                Ok(false) => break,
                Ok(true) if !row.is_comment => sample.rows.push(std::mem::take(&mut row)),
                Ok(true) if sample.rows.is_empty() && row.filled() > 1 => {
                    sample.comment = Some(std::mem::take(&mut row));
                }
                Ok(true) => {}
                Err(fault) => {
                    faults += 1;
                    sample.fault.get_or_insert(fault);
                }
            }
        }
        sample
    }

    /// Checks that no row before `start` passes for a title only because it could not be split.
    pub fn check_titles(&self, input: &Input<'_>, start: usize) -> Result<(), ReadError> {
        let fault = self.fault.as_ref().filter(|fault| fault.at() < start);
        fault.map_or(Ok(()), |fault| Err(fault.explain(input)))
    }

    /// The rows after `row`.
    pub fn below(&self, row: &Row<'_>) -> &[Row<'a>] {
        &self.rows[self.rows.partition_point(|it| it.span.start < row.span.end)..]
    }

    /// The rows from the first on that has two cells or more. Those before it are titles.
    pub fn body(&self) -> &[Row<'a>] {
        &self.rows[self.rows.iter().take_while(|row| row.filled() < 2).count()..]
    }
}

pub(super) fn is_number(value: &str) -> bool {
    number::lenient(value).is_some()
}

/// Whether more than half of a column's filled cells are numbers.
pub(super) fn is_numeric(rows: &[Row<'_>], column: usize) -> bool {
    let values = rows.iter().map(|row| row.get(column)).filter(|value| !value.is_empty());
    2 * values.clone().filter(|value| is_number(value)).count() > values.count()
}
