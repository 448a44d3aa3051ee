//! Reads the cells of a workbook, within the limits.

use std::fmt::Display;
use std::io::{self, BufReader, Cursor, Read};

use calamine::{Data, DataRef, Dimensions, Ods, Range, Reader, SheetType, Xls, XlsOptions, Xlsx};
use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::value::Value;
use crate::formats::core::error::quote;
use crate::formats::{Limits, ReadError};

pub(super) const OLD_SIGNATURE: [u8; 4] = [0xD0, 0xCF, 0x11, 0xE0];

/// What a cell counts towards the limit on bytes, besides its text: about its size in memory.
const CELL: u64 = 32;

/// The cells of a sheet that have a value, in order, each with its row and column from 0.
#[derive(Debug, Default)]
pub(super) struct Sheet {
    pub name: String,
    pub cells: Vec<((u32, u32), Value<'static>)>,
    /// The first formula whose value the file does not hold.
    pub uncalculated: Option<(u32, u32)>,
}

/// Counts what a workbook expands to. Shared and repeated cells make it larger than its parts.
pub(super) struct Allowance<'a> {
    pub limits: &'a Limits,
    pub used: u64,
}

impl Allowance<'_> {
    pub fn take(&mut self, bytes: u64) -> Result<(), ReadError> {
        self.used = self.used.saturating_add(bytes);
        self.limits.check_bytes(self.used)
    }

    fn take_cell(&mut self, value: &Value<'_>) -> Result<(), ReadError> {
        self.take(CELL + if let Value::Text(text) = value { text.len() as u64 } else { 0 })
    }
}

fn damaged(sheet: Option<&str>, error: impl Display) -> ReadError {
    let part = sheet.map_or("the workbook".to_owned(), |name| format!("the sheet {}", quote(name)));
    ReadError::new(format!(
        "{part} is damaged or is protected by a password ({})",
        quote(&error.to_string())
    ))
    .remedy("open it in a spreadsheet program, and save it again as XLSX")
}

pub(super) fn sheets(bytes: &[u8], allowance: &mut Allowance<'_>) -> Result<Vec<Sheet>, ReadError> {
    let read = std::panic::AssertUnwindSafe(|| {
        if bytes.starts_with(&OLD_SIGNATURE) {
            return xls(bytes, allowance);
        }
        let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(|it| damaged(None, it))?;
        check_size(&mut archive, allowance.limits).map_err(|it| damaged(None, it))??;
        let merged = match archive.by_name("content.xml") {
            Ok(content) => survey_ods(content, allowance.limits)?,
            Err(_) => return xlsx(bytes, allowance),
        };
        let mut book = Ods::new(Cursor::new(bytes)).map_err(|it| damaged(None, it))?;
        let sheets = book.sheet_names().into_iter().zip(merged).map(|(name, merged)| {
            let range = book.worksheet_range(&name).map_err(|it| damaged(Some(&name), it))?;
            Sheet::of(name, &range, allowance)?.filled(&merged, allowance)
        });
        sheets.collect()
    });
    // The parser indexes by numbers from the file, and damage can put those out of range.
    std::panic::catch_unwind(read).unwrap_or_else(|_| Err(damaged(None, "a value is out of range")))
}

/// Measures the parts of an archive before any is kept, since their stated sizes may be false.
fn check_size(
    archive: &mut ZipArchive<Cursor<&[u8]>>,
    limits: &Limits,
) -> io::Result<Result<(), ReadError>> {
    let mut size = 0;
    for index in 0..archive.len() {
        let room = (limits.bytes - size).saturating_add(1);
        size += io::copy(&mut archive.by_index(index)?.take(room), &mut io::sink())?;
        if size > limits.bytes {
            break;
        }
    }
    Ok(limits.check_bytes(size))
}

fn xlsx(bytes: &[u8], allowance: &mut Allowance<'_>) -> Result<Vec<Sheet>, ReadError> {
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(|it| damaged(None, it))?;
    let mut sheets = Vec::new();
    for listed in book.sheets_metadata().to_vec().iter().filter(|it| it.typ == SheetType::WorkSheet)
    {
        let damaged = |error| damaged(Some(&listed.name), error);
        let mut sheet = Sheet { name: listed.name.clone(), ..Sheet::default() };
        let mut reader = book.worksheet_cells_reader(&listed.name).map_err(damaged)?;
        while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(damaged)? {
            if cell.formula.is_some() && cell.value == DataRef::Empty {
                sheet.uncalculated.get_or_insert(cell.pos);
            }
            sheet.push(cell.pos, &cell.value.into(), allowance)?;
        }
        drop(reader);
        let merged = book.merge_cells_by_sheet_name(&listed.name).map_err(damaged)?;
        sheets.push(sheet.filled(&merged, allowance)?);
    }
    Ok(sheets)
}

fn xls(bytes: &[u8], allowance: &mut Allowance<'_>) -> Result<Vec<Sheet>, ReadError> {
    let mut options = XlsOptions::default();
    options.max_cells = options.max_cells.min((allowance.limits.bytes / CELL) as usize);
    let mut book =
        Xls::new_with_options(Cursor::new(bytes), options).map_err(|error| match error {
            calamine::XlsError::CellLimitExceeded { .. } => {
                allowance.take(u64::MAX).err().unwrap_or_else(|| damaged(None, error))
            }
            error => damaged(None, error),
        })?;
    let sheets = book.sheet_names().into_iter().map(|name| {
        let range = book.worksheet_range(&name).map_err(|it| damaged(Some(&name), it))?;
        let merged = book.merge_cells_by_sheet_name(&name).unwrap_or_default();
        Sheet::of(name, &range, allowance)?.filled(&merged, allowance)
    });
    sheets.collect()
}

/// Checks what the repeated rows and cells of an ODS file expand to, before the parser expands
/// them. Returns the merged cells of each sheet.
fn survey_ods(content: impl Read, limits: &Limits) -> Result<Vec<Vec<Dimensions>>, ReadError> {
    let count = |tag: &BytesStart<'_>, name: &str| {
        let attribute = tag.try_get_attribute(name).ok().flatten();
        attribute.and_then(|it| it.value.parse::<u32>().ok()).unwrap_or(1)
    };
    let mut reader = quick_xml::Reader::from_reader(BufReader::new(content));
    reader.config_mut().expand_empty_elements = true;
    let (mut allowance, mut buffer) = (Allowance { limits, used: 0 }, Vec::new());
    let mut merged: Vec<Vec<Dimensions>> = Vec::new();
    // The first row and column of the current cell, and those after it.
    let (mut rows, mut columns) = (0..0_u32, 0..0_u32);
    // The size of the box around the sheet's values, and the copies of the current value.
    let (mut height, mut width, mut copies) = (0, 0, 0);
    loop {
        buffer.clear();
        let size = match reader.read_event_into(&mut buffer).map_err(|it| damaged(None, it))? {
            Event::Start(tag) => match tag.name().into_inner() {
                "table:table" => {
                    merged.push(Vec::new());
                    (rows, height, width) = (0..0, 0, 0);
                    0
                }
                "table:table-row" => {
                    rows = rows.end
                        ..rows.end.saturating_add(count(&tag, "table:number-rows-repeated"));
                    (columns, copies) = (0..0, 0);
                    0
                }
                "table:table-cell" | "table:covered-table-cell" => {
                    let repeats = count(&tag, "table:number-columns-repeated");
                    (columns, copies) = (columns.end..columns.end.saturating_add(repeats), 0);
                    if tag.contains("office:") || tag.contains("table:formula") {
                        copies = rows.len() as u64 * columns.len() as u64;
                        let before = height * width;
                        (height, width) = (u64::from(rows.end), width.max(u64::from(columns.end)));
                        allowance.take((height * width - before).saturating_mul(CELL))?;
                    }
                    if let (below @ 2.., Some(merged)) =
                        (count(&tag, "table:number-rows-spanned"), merged.last_mut())
                    {
                        let end = (rows.start.saturating_add(below - 1), columns.start);
                        merged.push(Dimensions::new((rows.start, columns.start), end));
                    }
                    tag.len()
                }
                "text:s" => count(&tag, "text:c") as usize,
                _ => 0,
            },
            Event::Text(text) => text.len(),
            Event::GeneralRef(_) => 4,
            Event::Eof => return Ok(merged),
            _ => 0,
        };
        allowance.take(copies.saturating_mul(size as u64))?;
    }
}

impl Sheet {
    fn of(
        name: String,
        range: &Range<Data>,
        allowance: &mut Allowance<'_>,
    ) -> Result<Self, ReadError> {
        let (mut sheet, (top, left)) =
            (Self { name, ..Self::default() }, range.start().unwrap_or_default());
        for (row, column, data) in range.used_cells() {
            sheet.push((top + row as u32, left + column as u32), data, allowance)?;
        }
        Ok(sheet)
    }

    fn push(
        &mut self,
        place: (u32, u32),
        data: &Data,
        allowance: &mut Allowance<'_>,
    ) -> Result<(), ReadError> {
        let value = match data {
            Data::Empty => return Ok(()),
            Data::String(text) if text.is_empty() => return Ok(()),
            Data::Int(whole) => Value::Number(*whole as f64),
            Data::Float(number) if number.is_finite() => Value::Number(*number),
            Data::Bool(truth) => Value::Truth(*truth),
            Data::DateTime(it) if it.is_duration() || !(0.0..3e6).contains(&it.as_f64()) => {
                Value::Number(it.as_f64())
            }
            Data::DateTime(it) => {
                let (year, month, day, hour, minute, second, milli) = it.to_ymd_hms_milli();
                let date = format!("{year:04}-{month:02}-{day:02}");
                let time = format!("{hour:02}:{minute:02}:{second:02}.{milli:03}");
                Value::moment(match (it.as_f64(), time.trim_end_matches(".000")) {
                    (..1.0, time) => time.to_owned().into(),
                    (_, "00:00:00") => date.into(),
                    (_, time) => format!("{date}T{time}").into(),
                })
            }
            Data::DateTimeIso(text) => Value::moment(text.clone().into()),
            other => Value::Text(other.to_string().into()),
        };
        allowance.take_cell(&value)?;
        self.cells.push((place, value));
        Ok(())
    }

    /// Gives every row of a merged cell its value, as a reader of the sheet would. A duct that is
    /// named once beside three links holds all three.
    fn filled(
        mut self,
        merged: &[Dimensions],
        allowance: &mut Allowance<'_>,
    ) -> Result<Self, ReadError> {
        self.cells.sort_by_key(|(place, _)| *place);
        let (stated, last) = (self.cells.len(), self.cells.last().map_or(0, |((row, _), _)| *row));
        for &Dimensions { start: (top, column), end: (bottom, _) } in merged {
            let found =
                self.cells[..stated].binary_search_by_key(&(top, column), |(place, _)| *place);
            let Ok(index) = found else { continue };
            for row in top..bottom.min(last) {
                allowance.take_cell(&self.cells[index].1)?;
                self.cells.push(((row + 1, column), self.cells[index].1.clone()));
            }
        }
        self.cells.sort_by_key(|(place, _)| *place);
        self.cells.dedup_by_key(|(place, _)| *place);
        Ok(self)
    }
}
