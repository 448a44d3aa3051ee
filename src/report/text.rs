//! Names and numbers as people read them.

use std::borrow::Cow;

/// `text` with nothing that a terminal would obey: control codes, and the marks that reorder a
/// line, are shown as escapes.
pub fn printable(text: &str) -> Cow<'_, str> {
    let is_hidden =
        |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    if !text.contains(is_hidden) {
        return text.into();
    }
    let mut shown = String::with_capacity(text.len() + 8);
    for c in text.chars() {
        if is_hidden(c) { shown.extend(c.escape_default()) } else { shown.push(c) }
    }
    shown.into()
}

/// A cost with two decimals or four significant digits, whichever is more, and no trailing zeros.
pub fn amount(value: f64) -> String {
    if value == 0.0 {
        return "0".into();
    }
    if !(1e-4..1e15).contains(&value.abs()) {
        return format!("{value:.4e}");
    }
    let decimals = (3.0 - value.abs().log10().floor()).max(2.0) as usize;
    format!("{value:.decimals$}").trim_end_matches('0').trim_end_matches('.').to_owned()
}

/// A gap in percent. One that is not zero never looks as if it were.
pub fn percent(ratio: f64) -> String {
    if ratio == 0.0 {
        "0%".into()
    } else if ratio < 0.0001 {
        "<0.01%".into()
    } else {
        format!("{:.2}%", 100.0 * ratio)
    }
}

/// "1 link", "2 links".
pub fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The first few of some items, and how many more there are.
pub fn listed(items: impl ExactSizeIterator<Item = String>) -> String {
    const SHOWN: usize = 6;
    let more = items.len().saturating_sub(SHOWN);
    let shown = items.take(SHOWN).collect::<Vec<_>>().join(", ");
    if more > 0 { format!("{shown} and {more} more") } else { shown }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn control_codes_become_escapes() {
        assert_eq!(printable("Köln \u{1b}[2J\r\u{9b}\u{202e}"), r"Köln \u{1b}[2J\r\u{9b}\u{202e}");
    }

    #[test]
    fn amounts_keep_their_size() {
        let cases = [
            (1200.0, "1200"),
            (11034.024, "11034.02"),
            (0.012_345_6, "0.01235"),
            (2.5e-9, "2.5000e-9"),
            (1e22, "1.0000e22"),
        ];
        for (value, shown) in cases {
            assert_eq!(amount(value), shown);
        }
    }
}
