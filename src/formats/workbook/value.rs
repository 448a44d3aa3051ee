//! The value of a cell, and its spelling in a table.

use std::borrow::Cow;

use rust_xlsxwriter::ExcelDateTime;

use crate::formats::Decimal;

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Value<'a> {
    Text(Cow<'a, str>),
    Number(f64),
    Truth(bool),
    /// A date, a time of day or both, as in ISO 8601.
    Moment(Cow<'a, str>),
}

impl<'a> Value<'a> {
    /// The cell in a table whose delimiter is `|`. Text alone has quotes, so the type is kept.
    pub(super) fn spelled(&self, decimal: Option<Decimal>) -> String {
        match self {
            Self::Text(text) => format!("\"{}\"", text.replace('"', "\"\"")),
            Self::Number(number) => spelled_number(*number, decimal),
            Self::Truth(truth) => truth.to_string(),
            Self::Moment(moment) => moment.to_string(),
        }
    }

    /// The value that `spelled` gives as `cell`. Any other cell is text.
    pub(super) fn of(cell: &'a str, decimal: Option<Decimal>) -> Self {
        if let Some(text) = cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
            return Self::Text(text.replace("\"\"", "\"").into());
        }
        match (cell.parse::<f64>(), cell.parse()) {
            (Ok(number), _) if number.is_finite() && spelled_number(number, decimal) == cell => {
                Self::Number(number)
            }
            (_, Ok(truth)) => Self::Truth(truth),
            _ => Self::moment(cell.into()),
        }
    }

    /// A moment if `text` is one that a workbook can hold, and otherwise text.
    pub(super) fn moment(text: Cow<'a, str>) -> Self {
        let shape = text.replace(|it: char| it.is_ascii_digit(), "0");
        let shape = shape.strip_suffix(".000").unwrap_or(&shape);
        match ["0000-00-00", "0000-00-00T00:00:00", "00:00:00"].contains(&shape) {
            true if ExcelDateTime::parse_from_str(&text).is_ok() => Self::Moment(text),
            _ => Self::Text(text),
        }
    }
}

/// A number in a cell has no doubtful mark, so it must not read as one with grouped thousands.
fn spelled_number(number: f64, decimal: Option<Decimal>) -> String {
    let text = number.to_string();
    match text.split_once('.') {
        Some((whole, fraction)) if decimal == Some(Decimal::Comma) => {
            format!("{whole}{fraction}e-{}", fraction.len())
        }
        Some((_, fraction)) if fraction.len() == 3 => text + "0",
        _ => text,
    }
}
