//! The attributes of a file's nodes, or of its link records.
//!
//! A table knows every attribute, but holds the values only of those that were asked for. So the
//! columns that a run does not use take no memory.

use indexmap::IndexMap;

use super::number;

/// The type of an attribute's values.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum ValueKind {
    Truth,
    Integer,
    Number,
    Text,
}

impl ValueKind {
    /// The type that `text` shows. `007`, and a whole number that a float would round, are text.
    pub fn of(text: &str) -> Self {
        let digits = text.strip_prefix('-').unwrap_or(text);
        match digits.as_bytes() {
            [b'0', b'0'..=b'9', ..] => Self::Text,
            bytes if !bytes.is_empty() && bytes.iter().all(u8::is_ascii_digit) => {
                if bytes.len() < 16 { Self::Integer } else { Self::Text }
            }
            [b'0'..=b'9', ..] if text.parse().is_ok_and(f64::is_finite) => Self::Number,
            _ if ["true", "false"].iter().any(|it| it.eq_ignore_ascii_case(text)) => Self::Truth,
            _ => Self::Text,
        }
    }

    /// The narrowest type that holds the values of both.
    fn join(self, other: Self) -> Self {
        match (self, other) {
            _ if self == other => self,
            (Self::Integer | Self::Number, Self::Integer | Self::Number) => Self::Number,
            _ => Self::Text,
        }
    }
}

#[derive(Debug, Clone, Copy)]
struct Cell {
    row: u32,
    /// The offset in the file.
    at: u32,
    /// The place of the value in `Attribute::text`.
    span: [u32; 2],
}

/// One column of a [`Table`]. Rows without a value take no memory.
#[derive(Debug, Clone, Default)]
pub(crate) struct Attribute {
    is_kept: bool,
    declared: Option<ValueKind>,
    text: String,
    cells: Vec<Cell>,
    default: Option<(Box<str>, usize)>,
    /// How many of the counted values are numbers, and how many are not.
    numbers: usize,
    others: usize,
}

impl Attribute {
    /// Takes the value of a row, or with `None` the default, if this attribute is kept.
    #[inline]
    pub fn set(&mut self, row: Option<usize>, text: &str, at: usize) {
        match row {
            _ if !self.is_kept => {}
            None => self.default = Some((text.into(), at)),
            Some(row) => {
                let span = [self.text.len(), self.text.len() + text.len()].map(|it| it as u32);
                self.text.push_str(text);
                self.cells.push(Cell { row: row as u32, at: at as u32, span });
            }
        }
    }

    /// Notes whether a value is a number, for as long as most of them could be.
    #[inline]
    pub fn count(&mut self, text: &str) {
        let is_number = || number::lenient(text).is_some() || number::is_amount(text);
        match self.others <= self.numbers + 8 && is_number() {
            true => self.numbers += 1,
            false => self.others += 1,
        }
    }

    pub fn is_numeric(&self) -> bool {
        self.numbers > 0 && self.numbers >= self.others
    }

    /// Takes the type that the file states for this attribute, or for one of its values.
    pub fn declare(&mut self, kind: ValueKind) {
        self.declared = Some(self.declared.map_or(kind, |earlier| earlier.join(kind)));
    }

    /// The type that all values have. A stated type counts only as far as the values bear it out.
    pub fn kind(&self) -> ValueKind {
        let texts = self.cells.iter().map(|cell| self.text_of(cell));
        let texts = texts.chain(self.default.iter().map(|(text, _)| &**text));
        let kind_of = |text| match (self.declared, ValueKind::of(text)) {
            (Some(ValueKind::Truth), _) if number::boolean(text).is_some() => ValueKind::Truth,
            (Some(ValueKind::Number), _) if text.parse().is_ok_and(f64::is_finite) => {
                ValueKind::Number
            }
            (Some(ValueKind::Integer), _) if text.parse::<i64>().is_ok() => ValueKind::Integer,
            (_, shown) => shown,
        };
        texts.map(kind_of).chain(self.declared).reduce(ValueKind::join).unwrap_or(ValueKind::Text)
    }

    fn text_of(&self, cell: &Cell) -> &str {
        self.text.get(cell.span[0] as usize..cell.span[1] as usize).unwrap_or_default()
    }

    /// The rows among the first `count` that may have a value.
    pub fn rows(&self, count: usize) -> impl Iterator<Item = usize> {
        let stated =
            self.cells.iter().map(|cell| cell.row as usize).filter(move |&row| row < count);
        stated.chain(0..if self.default.is_some() { count } else { 0 })
    }

    /// The value of a row, or else the default.
    pub fn get(&self, row: usize) -> Option<&str> {
        self.located(row).map(|(text, _)| text)
    }

    /// Like `get`, with the value's offset in its file.
    pub fn located(&self, row: usize) -> Option<(&str, usize)> {
        let upto = &self.cells[..self.cells.partition_point(|cell| cell.row as usize <= row)];
        match upto.last().filter(|cell| cell.row as usize == row) {
            Some(cell) => Some((self.text_of(cell), cell.at as usize)),
            None => self.default.as_ref().map(|(text, at)| (&**text, *at)),
        }
    }
}

/// Attributes by name, in the order of the file.
#[derive(Debug, Clone, Default)]
pub(crate) struct Table {
    attributes: IndexMap<Box<str>, Attribute>,
    /// Whether the values of all attributes are kept. Set it before the first is added.
    pub keeps_all: bool,
}

impl Table {
    /// The number of the attribute `name`. If it is new, `is_wanted` decides on keeping its values.
    pub fn add(&mut self, name: &str, is_wanted: impl FnOnce() -> bool) -> usize {
        self.attributes.get_index_of(name).unwrap_or_else(|| {
            let is_kept = self.keeps_all || is_wanted();
            self.attributes.insert_full(name.into(), Attribute { is_kept, ..<_>::default() }).0
        })
    }

    #[inline]
    pub fn get_mut(&mut self, index: usize) -> Option<(&str, &mut Attribute)> {
        self.attributes.get_index_mut(index).map(|(name, attribute)| (&**name, attribute))
    }

    pub fn attributes(&self) -> impl Iterator<Item = (&str, &Attribute)> + Clone {
        self.attributes.iter().map(|(name, attribute)| (&**name, attribute))
    }

    /// The attribute as spelled, or else in another letter case.
    pub fn find(&self, name: &str) -> Option<&Attribute> {
        let folded = || Some(self.attributes().find(|(other, _)| is_same(other, name))?.1);
        self.attributes.get(name).or_else(folded)
    }

    /// Gives each row the number that `number` returns, and drops those without one.
    pub fn renumber(&mut self, number: impl Fn(usize) -> Option<u32>) {
        for Attribute { cells, .. } in self.attributes.values_mut() {
            cells.retain_mut(|cell| number(cell.row as usize).map(|row| cell.row = row).is_some());
        }
    }

    /// Call this after the last value and before the first look-up: rows may come in any order.
    pub fn sort(&mut self) {
        self.attributes.values_mut().for_each(|it| it.cells.sort_by_key(|cell| cell.row));
    }
}

/// Whether two names differ in letter case at most.
pub(crate) fn is_same(a: &str, b: &str) -> bool {
    a.chars().flat_map(char::to_lowercase).eq(b.chars().flat_map(char::to_lowercase))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn attribute(values: &[(usize, &str)]) -> Attribute {
        let mut table = Table { keeps_all: true, ..Table::default() };
        let index = table.add("it", || false);
        for &(row, text) in values {
            table.get_mut(index).unwrap().1.set(Some(row), text, 0);
        }
        table.sort();
        table.find("IT").unwrap().clone()
    }

    #[test]
    fn rows_come_in_any_order_and_the_last_value_counts() {
        let mut it = attribute(&[(3, "c"), (0, "a"), (3, "d")]);
        assert_eq!([0, 1, 3].map(|row| it.get(row)), [Some("a"), None, Some("d")]);
        it.set(None, "z", 0);
        assert_eq!([0, 1, 9].map(|row| it.get(row)), [Some("a"), Some("z"), Some("z")]);
    }

    #[test]
    fn the_type_holds_every_value() {
        for (other, kind) in
            [("-7", ValueKind::Integer), ("1e3", ValueKind::Number), ("007", ValueKind::Text)]
        {
            assert_eq!(attribute(&[(0, "1"), (1, other)]).kind(), kind);
        }
        for (text, declared, kind) in [
            ("1", ValueKind::Text, ValueKind::Text),
            ("1", ValueKind::Truth, ValueKind::Truth),
            ("many", ValueKind::Integer, ValueKind::Text),
        ] {
            let mut it = attribute(&[(0, text)]);
            it.declare(declared);
            assert_eq!(it.kind(), kind);
        }
    }
}
