//! Splits text into rows and cells, and keeps the place of each cell.
//!
//! Annotations are spliced in between cells, so their places are needed. `csv::Reader` does not
//! tell them; its parser, `csv_core`, does.

use std::ops::Range;

use csv_core::ReadFieldResult;

use crate::formats::core::bytes::text;
use crate::formats::{Decimal, Input, ReadError};

/// The most cells in a row, as in a spreadsheet.
const MAX_CELLS: usize = 16_384;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Dialect {
    /// A space stands for any run of spaces and tabs.
    pub delimiter: u8,
}

impl Dialect {
    pub fn is_spaced(self) -> bool {
        self.delimiter == b' '
    }

    /// Spreadsheets separate cells by semicolons where the comma is the decimal mark, and by tabs
    /// everywhere.
    pub fn decimal_hint(self) -> Option<Decimal> {
        match self.delimiter {
            b';' => Some(Decimal::Comma),
            b'\t' => None,
            _ => Some(Decimal::Point),
        }
    }

    fn is_padding(self, byte: u8) -> bool {
        byte == b' ' || (byte == b'\t' && self.delimiter != b'\t')
    }

    fn ends_cell(self, byte: u8) -> bool {
        byte == self.delimiter
            || byte == b'\n'
            || byte == b'\r'
            || (byte == b'\t' && self.is_spaced())
    }
}

#[derive(Debug, Clone)]
struct Cell {
    span: Range<usize>,
    /// For a quoted cell, the place of its value in `Row::unquoted`.
    unquoted: Option<Range<usize>>,
}

#[derive(Debug, Clone, Default)]
pub(super) struct Row<'a> {
    text: &'a str,
    /// The row without its terminator.
    pub span: Range<usize>,
    /// A comment's cells are those of the text after its mark, as far as they can be read.
    pub is_comment: bool,
    /// Whether a cell starts with a `'` that a later line could close, and was read as it stands.
    pub has_open_quote: bool,
    /// Whether `'` quotes one of the cells.
    has_single_quotes: bool,
    cells: Vec<Cell>,
    unquoted: Vec<u8>,
}

impl Row<'_> {
    pub fn len(&self) -> usize {
        self.cells.len()
    }

    pub fn prepend_empty_cell(&mut self) {
        let start = self.place(0).start;
        self.cells.insert(0, Cell { span: start..start, unquoted: None });
    }

    /// The value of a cell, trimmed. Past the row's end it is empty.
    #[inline]
    pub fn get(&self, column: usize) -> &str {
        match self.cells.get(column) {
            Some(Cell { unquoted: Some(value), .. }) => {
                str::from_utf8(&self.unquoted[value.clone()]).unwrap_or_default().trim()
            }
            Some(cell) => text::trim(&self.text[cell.span.clone()]),
            None => "",
        }
    }

    /// Whether a cell stands without quotes.
    pub fn is_bare(&self, column: usize) -> bool {
        self.cells.get(column).is_none_or(|cell| cell.unquoted.is_none())
    }

    /// The place of a cell with its quotes. Past the row's end, the end of its last cell.
    pub fn place(&self, column: usize) -> Range<usize> {
        let end = self.cells.last().map_or(self.span.end, |cell| cell.span.end);
        self.cells.get(column).map_or(end..end, |cell| cell.span.clone())
    }

    pub fn values(&self) -> impl DoubleEndedIterator<Item = &str> + ExactSizeIterator + Clone {
        (0..self.len()).map(|column| self.get(column))
    }

    /// The number of cells up to the last that is not empty.
    pub fn extent(&self) -> usize {
        self.values().rposition(|value| !value.is_empty()).map_or(0, |last| last + 1)
    }

    /// The number of cells that are not empty.
    pub fn filled(&self) -> usize {
        self.values().filter(|value| !value.is_empty()).count()
    }
}

/// A row that cannot be split.
#[derive(Debug)]
pub(super) enum Fault {
    Quote { at: usize },
    TooWide { at: usize },
}

impl Fault {
    pub fn at(&self) -> usize {
        let (Self::Quote { at } | Self::TooWide { at }) = *self;
        at
    }

    pub fn explain(&self, input: &Input<'_>) -> ReadError {
        match *self {
            Self::Quote { at } => (input.error(at, "a quote is not closed at the end of its cell"))
                .remedy("close the quote, and write each quote inside the cell twice"),
            Self::TooWide { at } => {
                let cause = format!("the row has more cells than the limit of {MAX_CELLS}");
                input.error(at, cause).remedy("write one link in each row")
            }
        }
    }
}

pub(super) struct Rows<'a> {
    text: &'a str,
    dialect: Dialect,
    at: usize,
    /// For `"` and for `'`. They are costly to build, and many files need neither.
    parsers: [Option<Box<csv_core::Reader>>; 2],
}

impl<'a> Rows<'a> {
    pub fn new(text: &'a str, dialect: Dialect, start: usize) -> Self {
        Self { text, dialect, at: start, parsers: [None, None] }
    }

    /// Reads the next row or comment that is not blank into `row`; false at the end. After a
    /// fault, reading goes on at the row's second line.
    pub fn read(&mut self, row: &mut Row<'a>) -> Result<bool, Fault> {
        while self.at < self.text.len() {
            let start = self.at;
            let first = self.skip_padding(self.text, start);
            row.text = self.text;
            row.is_comment = match self.text.as_bytes()[first..] {
                // Where the mark is the delimiter too, it may follow an empty cell.
                [mark @ (b'#' | b'%'), next, ..] if mark == self.dialect.delimiter => next == b' ',
                [mark, ..] => mark == b'#' || mark == b'%',
                [] => false,
            };
            let end = if row.is_comment {
                let end = text::line_end(self.text, first);
                self.split(&self.text[..end], first + 1, row).or(Ok(end))
            } else {
                self.split(self.text, start, row)
            };
            let line_end =
                end.as_ref().map_or_else(|_| text::line_end(self.text, start), |end| *end);
            self.at = text::after_terminator(self.text, line_end);
            row.span = start..end?;
            if row.is_comment || row.values().any(|value| !value.is_empty()) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    #[inline]
    fn skip_padding(&self, text: &str, at: usize) -> usize {
        at + text.as_bytes()[at..].iter().take_while(|&&byte| self.dialect.is_padding(byte)).count()
    }

    /// Fills the cells of `row`, and returns its end.
    fn split(&mut self, text: &str, mut at: usize, row: &mut Row<'_>) -> Result<usize, Fault> {
        let (bytes, dialect) = (text.as_bytes(), self.dialect);
        let ends_row = |at: usize| matches!(bytes.get(at), None | Some(b'\n' | b'\r'));
        row.cells.clear();
        row.unquoted.clear();
        (row.has_open_quote, row.has_single_quotes) = (false, false);
        loop {
            let first = self.skip_padding(text, at);
            if dialect.is_spaced() && ends_row(first) {
                return Ok(first);
            }
            if row.cells.len() == MAX_CELLS {
                return Err(Fault::TooWide { at });
            }
            let start = if dialect.is_spaced() { first } else { at };
            let before = row.unquoted.len();
            let quoted = match bytes.get(first) {
                Some(b'"' | b'\'') => self.quoted(&bytes[first..], row, at)?,
                _ => None,
            };
            let bare = || bytes[first..].iter().take_while(|&&it| !dialect.ends_cell(it)).count();
            let end = first + quoted.unwrap_or_else(bare);
            let unquoted = quoted.map(|_| before..row.unquoted.len());
            row.cells.push(Cell { span: start..end, unquoted });
            if ends_row(end) {
                return Ok(end);
            }
            at = end + 1;
        }
    }

    /// The length of the cell at the start of `bytes`, if its first byte does quote it.
    ///
    /// A `'` may also start a name, such as 's-Hertogenbosch. So it quotes only if its own line
    /// closes it, or its row has used one already. No row's reading then depends on other rows,
    /// which `--selected-only` may take out.
    fn quoted(
        &mut self,
        bytes: &[u8],
        row: &mut Row<'_>,
        at: usize,
    ) -> Result<Option<usize>, Fault> {
        let before = row.unquoted.len();
        let length = self.unquote(bytes, &mut row.unquoted);
        if bytes[0] == b'"' || row.has_single_quotes {
            return length.map(Some).ok_or(Fault::Quote { at });
        }
        if length.is_some_and(|length| memchr::memchr2(b'\n', b'\r', &bytes[..length]).is_none()) {
            row.has_single_quotes = true;
            return Ok(length);
        }
        row.has_open_quote |= length.is_some();
        row.unquoted.truncate(before);
        Ok(None)
    }

    /// Appends the value of the quoted cell at the start of `bytes`, and returns the cell's length.
    fn unquote(&mut self, bytes: &[u8], value: &mut Vec<u8>) -> Option<usize> {
        let (quote, dialect, before) = (bytes[0], self.dialect, value.len());
        let parser = self.parsers[usize::from(quote == b'\'')].get_or_insert_with(|| {
            Box::new(
                csv_core::ReaderBuilder::new().delimiter(dialect.delimiter).quote(quote).build(),
            )
        });
        parser.reset();
        let (mut length, mut chunk) = (0, [0; 256]);
        while length < bytes.len() {
            let (result, read, written) = parser.read_field(&bytes[length..], &mut chunk);
            value.extend_from_slice(&chunk[..written]);
            length += read;
            if let ReadFieldResult::Field { .. } = result {
                // The delimiter or line end has been read too.
                length -= 1;
                break;
            }
        }
        // The parser accepts anything. A cell is sound if just its outer quotes are gone, and one
        // of each inner pair.
        let value = &value[before..];
        let quotes = memchr::memchr_iter(quote, value).count();
        let is_closed = bytes[..length].trim_ascii_end().ends_with(&[quote]);
        (is_closed && length == value.len() + quotes + 2).then_some(length)
    }
}
