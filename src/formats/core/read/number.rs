//! Numbers and truth values, as programs and people spell them.

use std::fmt;

use crate::formats::Decimal;

/// A whole number of up to 19 digits, with nothing else.
#[inline]
pub(crate) fn whole(text: &str) -> Option<u64> {
    if !(1..20).contains(&text.len()) {
        return None;
    }
    text.bytes().try_fold(0, |value: u64, byte| {
        byte.is_ascii_digit().then(|| value * 10 + u64::from(byte - b'0'))
    })
}

/// A finite number as programs write it: decimal, with an exponent, or a C99 hex float.
#[inline]
pub(crate) fn plain(text: &str) -> Option<f64> {
    if let Some(value) = whole(text) {
        return Some(value as f64);
    }
    text.parse().ok().or_else(|| hex_float(text)).filter(|value: &f64| value.is_finite())
}

fn hex_float(text: &str) -> Option<f64> {
    let (sign, text) = split_sign(text);
    let text = text.strip_prefix("0x").or_else(|| text.strip_prefix("0X"))?;
    let (digits, exponent) = text.split_once(['p', 'P']).unwrap_or((text, "0"));
    let (integer, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    if !(1..=32).contains(&(integer.len() + fraction.len())) {
        return None;
    }
    let mantissa = (integer.chars().chain(fraction.chars()))
        .try_fold(0_u128, |value, digit| Some(value << 4 | u128::from(digit.to_digit(16)?)))?;
    let exponent = i32::from(exponent.parse::<i16>().ok()?) - 4 * fraction.len() as i32;
    // In two steps, since 2^exponent alone can leave the range where the product does not.
    Some(sign * mantissa as f64 * 2_f64.powi(exponent / 2) * 2_f64.powi(exponent - exponent / 2))
}

pub(crate) fn split_sign(text: &str) -> (f64, &str) {
    match text.strip_prefix(['-', '−']) {
        Some(rest) => (-1.0, rest),
        None => (1.0, text.strip_prefix('+').unwrap_or(text)),
    }
}

/// A finite number with this decimal mark. Thousands may be grouped by the other mark, by spaces
/// or by apostrophes.
pub(crate) fn localized(text: &str, decimal: Decimal) -> Option<f64> {
    let (mark, other) = match decimal {
        Decimal::Point => ('.', ','),
        Decimal::Comma => (',', '.'),
    };
    let groups = |c: char| c == other || matches!(c, ' ' | '\u{a0}' | '\u{202f}' | '\'' | '’');
    if !text.contains(|c| groups(c) || c == ',' || c == '−') {
        return plain(text);
    }
    let (sign, text) = split_sign(text);
    let (integer, fraction) = text.split_once(mark).unwrap_or((text, ""));
    let mut parts = integer.split(groups);
    let first = parts.next()?;
    let digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    let leads = (1..=3).contains(&first.len()) && !first.starts_with('0');
    if !digits(first) || !parts.all(|part| leads && part.len() == 3 && digits(part)) {
        return None;
    }
    // Spelled again on the stack, so that the standard parser rounds it.
    let mut buffer = [0; 64];
    let spelled = integer.bytes().filter(u8::is_ascii_digit).chain([b'.']).chain(fraction.bytes());
    let mut length = 0;
    for byte in spelled {
        *buffer.get_mut(length)? = byte;
        length += 1;
    }
    plain(str::from_utf8(&buffer[..length]).ok()?).map(|value| sign * value)
}

/// A number under either decimal mark. A lone mark is taken as decimal, not as grouping.
pub(crate) fn lenient(text: &str) -> Option<f64> {
    let readings = [Decimal::Point, Decimal::Comma].into_iter();
    let readings = readings.filter_map(|mark| localized(text, mark));
    plain(text).or_else(|| readings.min_by(|a, b| a.abs().total_cmp(&b.abs())))
}

/// Whether `text` is a number with a currency or a unit of length, as a spreadsheet shows it.
pub(crate) fn is_amount(text: &str) -> bool {
    const UNITS: [&str; 14] =
        ["$", "€", "£", "¥", "₹", "EUR", "USD", "GBP", "CHF", "kr", "km", "mi", "miles", "m"];
    let bare = |unit| text.strip_prefix(unit).or_else(|| text.strip_suffix(unit));
    // `m12` is a name.
    let is_name = text.starts_with(|first: char| first.is_ascii_lowercase());
    !is_name && UNITS.into_iter().filter_map(bare).any(|rest| lenient(rest.trim()).is_some())
}

/// Yes or no, as programs and the common spreadsheet locales write it.
pub(crate) fn boolean(text: &str) -> Option<bool> {
    const YES: &str = "true 1 yes t y x 1.0 1,0 wahr ja vrai oui verdadero vero verdadeiro waar";
    const NO: &str = "false 0 no f n 0.0 0,0 falsch nein faux non falso onwaar nee";
    let is_among = |words: &str| words.split(' ').any(|word| word.eq_ignore_ascii_case(text));
    is_among(YES).then_some(true).or_else(|| is_among(NO).then_some(false))
}

/// Displays the fewest digits that read back as the same number.
pub(crate) struct Shortest(pub f64);

impl fmt::Display for Shortest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            value if value == 0.0 || (1e-5..1e16).contains(&value.abs()) => write!(f, "{value}"),
            value => write!(f, "{value:e}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hex_floats_are_exact() {
        assert_eq!(plain("0x1.8p+1"), Some(3.0));
        assert_eq!(plain("-0X.8P0"), Some(-0.5));
        assert_eq!(plain("0x1.999999999999ap-4"), Some(0.1));
        assert_eq!(plain("0x1p-1074"), Some(5e-324));
    }

    #[test]
    fn what_is_not_a_finite_number_is_refused() {
        for text in ["", "nan", "inf", "1e999", "0x", "0x1p99999", "1,5", "12 km", "--1", "1_0"] {
            assert_eq!(plain(text), None, "{text}");
        }
    }

    #[test]
    fn thousands_come_in_threes() {
        let both = |text| (localized(text, Decimal::Point), localized(text, Decimal::Comma));
        assert_eq!(both("1,234"), (Some(1234.0), Some(1.234)));
        assert_eq!(both("1.234"), (Some(1.234), Some(1234.0)));
        assert_eq!(both("1.234,5"), (None, Some(1234.5)));
        assert_eq!(both("1,234,567.5"), (Some(1_234_567.5), None));
        assert_eq!(both("1\u{a0}234,5"), (None, Some(1234.5)));
        assert_eq!(both("0,125"), (None, Some(0.125)));
        assert_eq!(both("1,5E+3"), (None, Some(1500.0)));
        assert_eq!(both("−2.5"), (Some(-2.5), None));
        for text in ["1,2,3", "12 34", ",", "1.2.2024"] {
            assert_eq!(both(text), (None, None), "{text}");
        }
    }
}
