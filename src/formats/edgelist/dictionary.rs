//! A dictionary as Python prints it. Nothing in it is evaluated.

use std::ops::Range;

use crate::formats::core::read::number;
use crate::formats::core::write::marks;

#[derive(Debug)]
pub(super) struct Dictionary<'a> {
    pub entries: Vec<Entry<'a>>,
    /// Its place in the file, with the braces.
    pub span: Range<usize>,
}

#[derive(Debug)]
pub(super) struct Entry<'a> {
    pub name: &'a str,
    /// Without quotes and NumPy's wrappers; empty for `None`.
    pub value: &'a str,
    /// Its place in the file, from the key to the end of the value.
    pub span: Range<usize>,
}

impl Entry<'_> {
    pub fn is_annotation(&self) -> bool {
        marks::NAMES.contains(&self.name.trim())
    }
}

impl<'a> Dictionary<'a> {
    /// The dictionary at the start of `text`, which is at offset `at` of the file.
    pub fn parse(text: &'a str, at: usize) -> Option<Self> {
        let (mut entries, mut rest) = (Vec::new(), text.strip_prefix('{')?.trim_start());
        let offset = |rest: &str| at + text.len() - rest.len();
        while !(entries.is_empty() && rest.starts_with('}')) {
            let start = offset(rest);
            let (key, after) = term(rest)?;
            let from_value = after.strip_prefix(':')?.trim_start();
            let (value, after) = term(from_value)?;
            let span = start..offset(from_value) + value.len();
            entries.push(Entry { name: unquoted(key), value: plain(value), span });
            rest = after;
            let Some(next) = rest.strip_prefix(',') else { break };
            rest = next.trim_start();
        }
        Some(Self { entries, span: at..offset(rest.strip_prefix('}')?) })
    }

    /// Whether an earlier run proposed the link.
    pub fn is_proposed(&self) -> bool {
        let says_so =
            |it: &Entry<'_>| it.name == marks::NEW && number::boolean(it.value) == Some(true);
        self.entries.iter().any(says_so)
    }
}

/// Splits `text` after a key or a value: at the first `:`, `,` or `}` outside quotes and brackets.
fn term(text: &str) -> Option<(&str, &str)> {
    let (mut bytes, mut depth, mut quote) = (text.bytes().enumerate(), 0_usize, None);
    while let Some((at, byte)) = bytes.next() {
        match (quote, byte) {
            (Some(_), b'\\') => _ = bytes.next(),
            (Some(open), _) => quote = quote.filter(|_| byte != open),
            (None, b'\'' | b'"') => quote = Some(byte),
            (None, b':' | b',' | b'}') if depth == 0 => {
                return (at > 0).then(|| (text[..at].trim_end(), &text[at..]));
            }
            (None, b'(' | b'[' | b'{') => depth += 1,
            (None, b')' | b']' | b'}') => depth = depth.checked_sub(1)?,
            (None, _) => {}
        }
    }
    None
}

fn unquoted(text: &str) -> &str {
    let inside = |quote| text.strip_prefix(quote)?.strip_suffix(quote);
    inside('\'').or_else(|| inside('"')).unwrap_or(text)
}

/// NumPy prints its scalars as `np.float64(2.5)` and `np.True_`.
fn plain(value: &str) -> &str {
    let Some(scalar) = value.strip_prefix("np.") else {
        return if value == "None" { "" } else { unquoted(value) };
    };
    let argument = scalar.split_once('(').and_then(|(_, rest)| rest.strip_suffix(')'));
    argument.map(unquoted).or(scalar.strip_suffix('_')).unwrap_or(value)
}
