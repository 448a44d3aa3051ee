//! A sheet as the text of a table, from which its cells can be had again.

use super::read::{Allowance, Sheet};
use super::value::Value;
use crate::formats::core::error::quote;
use crate::formats::core::import::Places;
use crate::formats::{Decimal, ReadError};

const DIALECT: &str = "sep=|\n";

/// A line for each row of a sheet, empty ones included.
#[derive(Debug, Clone)]
pub(super) struct SheetText {
    pub name: String,
    pub text: String,
    pub places: Places,
    /// The empty columns on the left that were cut off.
    left: u32,
    decimal: Option<Decimal>,
}

impl SheetText {
    /// With `keeps_columns`, the first column of the text is column A even if that is empty.
    pub fn of(
        sheet: Sheet,
        keeps_columns: bool,
        decimal: Option<Decimal>,
        allowance: &mut Allowance<'_>,
    ) -> Result<Self, ReadError> {
        let columns = sheet.cells.iter().map(|((_, column), _)| *column);
        let left = columns.clone().min().filter(|_| !keeps_columns).unwrap_or(0);
        let right = columns.max().unwrap_or(0);
        let (mut text, mut numbers, mut next) = (DIALECT.to_owned(), vec![0], 0);
        for cells in sheet.cells.chunk_by(|((a, _), _), ((b, _), _)| a == b) {
            let row = cells[0].0.0;
            allowance.take(5 * u64::from(row - next) + u64::from(right - left))?;
            text.extend((next..row).map(|_| '\n'));
            numbers.extend(next + 1..=row);
            let (start, mut at) = (text.len(), left);
            match cells {
                [((_, column), Value::Text(note))] if *column == left && is_comment(note) => {
                    text += note;
                }
                _ => {
                    for ((_, column), value) in cells {
                        text.extend((std::mem::replace(&mut at, *column)..*column).map(|_| '|'));
                        text += &value.spelled(decimal);
                    }
                    // With rows of one width, a note beside the table is just another column.
                    text.extend((at..right).map(|_| '|'));
                }
            }
            text.push('\n');
            next = row.saturating_add(1);
            numbers.extend(crate::formats::core::bytes::text::lines(&text[start..]).map(|_| next));
        }
        let places = Places {
            unit: format!("sheet {}, row", quote(&sheet.name)),
            numbers,
            ..Places::default()
        };
        Ok(Self { name: sheet.name, text, places, left, decimal })
    }

    /// The cells of `text`, which is this sheet's own or its annotated form.
    pub fn cells<'a>(
        &self,
        text: &'a str,
    ) -> impl Iterator<Item = ((u32, u32), Value<'a>)> + use<'a> {
        let (left, decimal) = (self.left, self.decimal);
        let (mut rest, mut next) = (text.strip_prefix(DIALECT).unwrap_or(text), (0, left));
        let cells = std::iter::from_fn(move || {
            let (is_note, mut in_quotes) = (next.1 == left && rest.starts_with('#'), false);
            let end = rest.bytes().position(|byte| {
                in_quotes ^= byte == b'"' && !is_note;
                !in_quotes && (byte == b'\n' || (byte == b'|' && !is_note))
            });
            let (cell, after) = rest.split_at(end.or((!rest.is_empty()).then_some(rest.len()))?);
            let place = next;
            next =
                if after.starts_with('|') { (place.0, place.1 + 1) } else { (place.0 + 1, left) };
            rest = after.get(1..).unwrap_or_default();
            Some((place, cell))
        });
        cells
            .filter(|(_, cell)| !cell.is_empty())
            .map(move |(at, cell)| (at, Value::of(cell, decimal)))
    }
}

/// Whether the only cell of a row is a comment, as the names of added columns are in a table
/// without a header.
fn is_comment(text: &str) -> bool {
    text.starts_with('#') && !text.contains(['\r', '\n'])
}
