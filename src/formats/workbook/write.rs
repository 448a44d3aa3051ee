//! Writes a workbook of values.

use std::io::{self, Write};

use rust_xlsxwriter::{DocProperties, ExcelDateTime, Format, Workbook, XlsxError};

use super::value::Value;
use crate::formats::core::error::quote;
use crate::formats::core::read::table::ValueKind;
use crate::formats::core::write::export::Sheet;

/// A workbook that is being written, sheet by sheet. Text is always a string and never a formula.
pub(super) struct Book {
    workbook: Workbook,
    names: Vec<String>,
}

/// `name` as far as XLSX allows it for a sheet. ODS allows more.
pub(super) fn allowed(name: &str) -> String {
    let is_forbidden = |it: char| it.is_control() || "[]:*?/\\".contains(it);
    let short: String = name.replace(is_forbidden, "_").chars().take(31).collect();
    Some(short.trim_matches('\'')).filter(|it| !it.is_empty()).unwrap_or("_").to_owned()
}

impl Book {
    pub fn new() -> Self {
        let mut workbook = Workbook::new();
        // With a fixed date, the same design gives the same bytes.
        if let Ok(date) = ExcelDateTime::from_ymd(2000, 1, 1) {
            workbook.set_properties(&DocProperties::new().set_creation_datetime(&date));
        }
        Self { workbook, names: Vec::new() }
    }

    /// Adds a sheet with these cells, each at its row and column from 0.
    pub fn add_sheet<'a>(
        &mut self,
        name: &str,
        cells: impl IntoIterator<Item = ((u32, u32), Value<'a>)>,
    ) -> io::Result<()> {
        let mut name = allowed(name);
        if self.names.contains(&name.to_lowercase()) {
            name = allowed(&format!("{} {name}", self.names.len() + 1));
        }
        self.names.push(name.to_lowercase());
        let failed =
            |error: XlsxError| io::Error::other(format!("sheet {}: {error}", quote(&name)));
        let sheet = self.workbook.add_worksheet().set_name(&name).map_err(failed)?;
        for ((row, column), value) in cells {
            let column = u16::try_from(column).unwrap_or(u16::MAX);
            let written = match value {
                Value::Text(text) => sheet.write_string(row, column, text),
                Value::Number(number) => sheet.write_number(row, column, number),
                Value::Truth(truth) => sheet.write_boolean(row, column, truth),
                Value::Moment(text) => {
                    let shown = match (text.contains('-'), text.contains(':')) {
                        (true, true) => "yyyy-mm-dd hh:mm:ss",
                        (true, false) => "yyyy-mm-dd",
                        (false, _) => "hh:mm:ss",
                    };
                    let moment = ExcelDateTime::parse_from_str(&text).map_err(failed)?;
                    sheet.write_datetime_with_format(
                        row,
                        column,
                        &moment,
                        &Format::new().set_num_format(shown),
                    )
                }
            };
            written.map_err(failed)?;
        }
        sheet.autofit();
        Ok(())
    }

    pub fn finish(mut self, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(&self.workbook.save_to_buffer().map_err(io::Error::other)?)
    }
}

/// Writes the links and the nodes of an export as a new workbook.
pub(crate) fn write(sheets: &[Sheet<'_>; 2], out: &mut dyn Write) -> io::Result<()> {
    let mut book = Book::new();
    for (name, sheet) in ["links", "nodes"].into_iter().zip(sheets) {
        let cells = (0..).zip(sheet.rows()).flat_map(|(row, cells)| {
            let cell = move |(column, text, kind)| Some(((row, column as u32), value(text, kind)?));
            cells.into_iter().filter_map(cell)
        });
        book.add_sheet(name, cells)?;
    }
    book.finish(out)
}

/// The cell for an exported value. A route that is too long for one is left out.
fn value(text: &str, kind: ValueKind) -> Option<Value<'_>> {
    const LONGEST_CELL: usize = 32_767;
    // A cell holds 15 digits, so longer whole numbers stay text.
    let is_number = kind == ValueKind::Number || kind == ValueKind::Integer && text.len() < 16;
    match text.parse() {
        Ok(number) if is_number => Some(Value::Number(number)),
        _ if kind == ValueKind::Truth => Some(Value::Truth(text == "true")),
        _ if text.len() > LONGEST_CELL && text.contains("LINESTRING") => None,
        _ => Some(Value::Text(text.into())),
    }
}
