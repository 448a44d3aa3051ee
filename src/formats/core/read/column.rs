//! The numbers or truth values of one link attribute, by record.
//!
//! Which attribute gives the costs is known only at the end of a file. So a column keeps its first
//! fault, which becomes an error only if the column is used.

use super::number::{self, Shortest};
use crate::formats::core::error::quote;
use crate::formats::{Decimal, Input, ReadError};
use crate::network::Network;

/// What a column holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Cells {
    /// Costs as programs write them.
    Costs,
    /// Costs with this decimal mark.
    CostsWith(Decimal),
    /// Costs whose decimal mark is to be found from the values.
    LocalCosts,
    /// Yes or no, kept as 1 or 0.
    Truth,
}

/// A cost such as `1,234`, which each decimal mark reads differently.
#[derive(Debug)]
struct Doubt {
    record: u32,
    at: u32,
    /// The mark in the text. The column holds the value under this mark.
    mark: Decimal,
    /// The value under the other mark.
    grouped: u32,
}

#[derive(Debug)]
pub(crate) struct Column {
    /// The name as the file first spells it; `None` until the column is in use.
    pub name: Option<String>,
    content: Cells,
    /// NaN where a record has no value.
    values: Vec<f64>,
    default: Option<f64>,
    fault: Option<(usize, ReadError)>,
    /// The decimal mark that some value has proven.
    proven: Option<Decimal>,
    doubts: Vec<Doubt>,
}

/// A column that has been checked.
pub(crate) struct Values {
    /// One for each record; NaN where it has none.
    pub values: Vec<f64>,
    pub decimal: Option<Decimal>,
    pub warning: Option<String>,
}

impl Column {
    pub fn new(content: Cells) -> Self {
        let (values, doubts) = (Vec::new(), Vec::new());
        Self { name: None, content, values, default: None, fault: None, proven: None, doubts }
    }

    #[inline]
    pub fn set(&mut self, record: usize, text: &str, at: usize) {
        let Some(value) = self.parse(record, text, at) else { return };
        if record == self.values.len() {
            return self.values.push(value);
        }
        if record > self.values.len() {
            self.values.resize(record + 1, f64::NAN);
        }
        let old = std::mem::replace(&mut self.values[record], value);
        if !old.is_nan() && old != value {
            let (name, old) = (self.quoted_name(), Shortest(old));
            let cause = format!("the link has two values for {name}, {old} and {}", quote(text));
            self.fail(at, || ReadError::new(cause).remedy("remove or rename one of them"));
        }
    }

    /// Takes a valid cost, if the column is in use and `record` is the next one.
    #[inline]
    pub fn append(&mut self, record: usize, cost: f64) -> bool {
        let is_next =
            self.name.is_some() && self.content != Cells::Truth && record == self.values.len();
        self.values.extend(is_next.then_some(cost));
        is_next
    }

    pub fn set_default(&mut self, text: &str, at: usize) {
        self.default = self.parse(0, text, at);
    }

    #[inline]
    fn parse(&mut self, record: usize, text: &str, at: usize) -> Option<f64> {
        if self.fault.is_some() {
            return None;
        }
        let value = match self.content {
            Cells::Costs => number::plain(text),
            Cells::CostsWith(decimal) => number::localized(text, decimal),
            Cells::LocalCosts => self.parse_local(record, text, at),
            Cells::Truth => number::boolean(text).map(|truth| f64::from(u8::from(truth))),
        };
        let valid = value.filter(|value| (0.0..=Network::MAX_COST).contains(value));
        if valid.is_none() {
            let error = self.explain(text, value);
            self.fail(at, || error);
        }
        valid
    }

    fn parse_local(&mut self, record: usize, text: &str, at: usize) -> Option<f64> {
        if let Some(value) = number::whole(text) {
            return Some(value as f64);
        }
        let readings = [Decimal::Point, Decimal::Comma].map(|mark| number::localized(text, mark));
        let (mark, value) = match readings {
            [Some(point), Some(comma)] if point != comma => {
                let mark = if point < comma { Decimal::Point } else { Decimal::Comma };
                let (record, at, grouped) = (record as u32, at as u32, point.max(comma) as u32);
                self.doubts.push(Doubt { record, at, mark, grouped });
                return Some(point.min(comma));
            }
            [Some(value), None] => (Decimal::Point, value),
            [None, Some(value)] => (Decimal::Comma, value),
            [value, _] => return value,
        };
        if *self.proven.get_or_insert(mark) != mark {
            let cause = format!(
                "the cost {} has a different decimal mark from the costs above it",
                quote(text)
            );
            self.fail(at, || {
                ReadError::new(cause).remedy("use the same decimal mark in all costs")
            });
        }
        Some(value)
    }

    #[cold]
    fn explain(&self, text: &str, value: Option<f64>) -> ReadError {
        let (name, shown) = (self.quoted_name(), quote(text));
        if self.content == Cells::Truth {
            let error =
                ReadError::new(format!("{name} is {shown}, which is neither true nor false"));
            return error.remedy(
                "correct the value, or give --existing NAME=VALUE with the values that mean \
                 built, or give --existing none",
            );
        }
        let problem = match value {
            Some(value) if value < 0.0 => "is negative",
            Some(_) => "is above 1e100",
            None => "is not a finite number",
        };
        let remedy = match value {
            None if number::lenient(text).is_some() => {
                "give --decimal comma or --decimal point, whichever the file uses"
            }
            None if number::is_amount(text) => "write the costs without a unit or currency sign",
            _ => "correct the value, or choose another source of costs with --cost",
        };
        ReadError::new(format!("the cost {shown} in {name} {problem}")).remedy(remedy)
    }

    fn fail(&mut self, at: usize, error: impl FnOnce() -> ReadError) {
        self.fault.get_or_insert_with(|| (at, error()));
    }

    /// Whether some record states a value, and does not leave it to the default.
    pub fn has_values(&self) -> bool {
        !self.values.is_empty()
    }

    /// Whether the column has a value, and all its values are 1.
    pub fn is_all_ones(&self) -> bool {
        let mut values = self.values.iter().chain(&self.default).filter(|it| !it.is_nan());
        self.fault.is_none() && values.clone().next().is_some() && values.all(|&it| it == 1.0)
    }

    pub fn quoted_name(&self) -> String {
        quote(self.name.as_deref().unwrap_or_default())
    }

    /// Checks the column and gives up its values. `hint` is the mark that the file's dialect
    /// suggests, if it suggests one.
    pub fn take(
        &mut self,
        records: usize,
        hint: Option<Decimal>,
        input: &Input<'_>,
    ) -> Result<Values, ReadError> {
        if let Some((at, error)) = self.fault.take() {
            return Err(input.locate(at, error));
        }
        let mut values = std::mem::take(&mut self.values);
        values.resize(records, f64::NAN);
        let (decimal, warning) = self.settle(hint, input)?;
        for doubt in self.doubts.iter().filter(|doubt| Some(doubt.mark) != decimal) {
            if let Some(value) = values.get_mut(doubt.record as usize) {
                *value = f64::from(doubt.grouped);
            }
        }
        if let Some(default) = self.default {
            values.iter_mut().filter(|value| value.is_nan()).for_each(|value| *value = default);
        }
        Ok(Values { values, decimal, warning })
    }

    /// Finds the decimal mark, with a warning where another reading is plausible.
    fn settle(
        &self,
        hint: Option<Decimal>,
        input: &Input<'_>,
    ) -> Result<(Option<Decimal>, Option<String>), ReadError> {
        if let Cells::CostsWith(decimal) = self.content {
            return Ok((Some(decimal), None));
        }
        let first = |mark| self.doubts.iter().find(|doubt| doubt.mark == mark);
        let (point, comma) = (first(Decimal::Point), first(Decimal::Comma));
        let both = |doubt: &Doubt| {
            let (high, low) = (doubt.grouped / 1000, doubt.grouped % 1000);
            let mark = if doubt.mark == Decimal::Point { '.' } else { ',' };
            (format!("`{high}{mark}{low:03}`"), format!("{high}.{low:03}"), doubt.grouped)
        };
        let (decimal, doubt) = match (self.proven, point, comma, hint) {
            (Some(Decimal::Point), _, doubt, _) => (Decimal::Point, doubt),
            (Some(Decimal::Comma), doubt, _, _) => (Decimal::Comma, doubt),
            (None, None, None, _) => return Ok((None, None)),
            (None, Some(_), None, Some(Decimal::Point)) => (Decimal::Point, None),
            (None, doubt, None, Some(Decimal::Comma) | None) => (Decimal::Point, doubt),
            (None, None, Some(doubt), Some(Decimal::Comma)) => (Decimal::Comma, Some(doubt)),
            (None, _, Some(doubt), _) => {
                let (text, small, large) = both(doubt);
                let cause = format!("the cost {text} could mean {small} or {large}");
                let error = input.error(doubt.at as usize, cause);
                return Err(error.remedy("give --decimal comma or --decimal point"));
            }
        };
        let warning = doubt.map(|doubt| {
            let (text, small, large) = both(doubt);
            let value = if doubt.mark == decimal { small } else { large.to_string() };
            let line = input.position(doubt.at as usize);
            format!(
                "{line}: the cost {text} was read as {value}; if that is wrong, set the decimal \
                 mark with --decimal"
            )
        });
        Ok((Some(decimal), warning))
    }
}
