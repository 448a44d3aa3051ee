//! Writes a new table.

use std::io::{self, Write};

use crate::formats::core::read::table::ValueKind;
use crate::formats::core::write::export::Sheet;

pub(crate) fn write(sheet: &Sheet<'_>, mut writer: impl Write) -> io::Result<()> {
    for cells in sheet.rows() {
        let mut row = vec![String::new(); sheet.width()];
        for (column, text, kind) in cells {
            row[column] = if kind == ValueKind::Text {
                cell(&no_formula(text), ',')
            } else {
                text.to_owned()
            };
        }
        writeln!(writer, "{}", row.join(","))?;
    }
    Ok(())
}

/// Text that no spreadsheet takes for a formula: an apostrophe goes before a sign that could start
/// one. That holds after a semicolon too, where many locales begin a new cell.
pub(crate) fn no_formula(text: &str) -> String {
    let (mut safe, mut at_start) = (String::with_capacity(text.len()), true);
    for character in text.chars() {
        if at_start && matches!(character, '=' | '+' | '-' | '@' | '＝' | '＋' | '－' | '＠') {
            safe.push('\'');
        }
        at_start = matches!(character, ';' | '\n' | '\r')
            || at_start && (character.is_whitespace() || character == '"');
        safe.push(character);
    }
    safe
}

/// `text` in quotes, if it would be read differently without them.
pub(super) fn cell(text: &str, delimiter: char) -> String {
    let is_special = |it: char| it.is_control() || it == '"' || it == delimiter;
    let needs_quotes = text.contains(is_special)
        || text.starts_with(['#', '%', '\''])
        || text.is_empty() && delimiter == ' ';
    if needs_quotes { format!("\"{}\"", text.replace('"', "\"\"")) } else { text.to_owned() }
}
