//! Lines, under all three conventions of ending them.

use memchr::{memchr2, memchr2_iter};

/// Where the line that holds `at` ends, before its terminator.
pub(crate) fn line_end(text: &str, at: usize) -> usize {
    memchr2(b'\n', b'\r', &text.as_bytes()[at..]).map_or(text.len(), |length| at + length)
}

/// The offset after the line terminator at `end`, if there is one.
pub(crate) fn after_terminator(text: &str, end: usize) -> usize {
    match text.as_bytes()[end..] {
        [b'\r', b'\n', ..] => end + 2,
        [b'\r' | b'\n', ..] => end + 1,
        _ => end,
    }
}

/// The offset of the line terminator that ends at `start`, if there is one.
pub(crate) fn before_terminator(text: &str, start: usize) -> usize {
    match text.as_bytes()[..start] {
        [.., b'\r', b'\n'] => start - 2,
        [.., b'\r' | b'\n'] => start - 1,
        _ => start,
    }
}

/// Each line with its offset.
pub(crate) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut next = 0;
    std::iter::from_fn(move || {
        let start = next;
        (start < text.len()).then(|| {
            let end = line_end(text, start);
            next = after_terminator(text, end);
            (start, &text[start..end])
        })
    })
}

/// The line, from 1, that holds offset `at`.
pub(crate) fn line_number(bytes: &[u8], at: usize) -> usize {
    let ends_line = |&end: &usize| bytes[end] == b'\n' || bytes.get(end + 1) != Some(&b'\n');
    1 + memchr2_iter(b'\n', b'\r', &bytes[..at.min(bytes.len())]).filter(ends_line).count()
}

/// Gives the lines of ascending offsets, in time linear in the text for all of them together.
pub(crate) struct LineCounter<'a> {
    bytes: &'a [u8],
    at: usize,
    line: usize,
}

impl<'a> LineCounter<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { bytes: text.as_bytes(), at: 0, line: 1 }
    }

    pub fn at(&mut self, at: usize) -> usize {
        if at < self.at {
            (self.at, self.line) = (0, 1);
        }
        self.line += line_number(&self.bytes[self.at..], at - self.at) - 1;
        self.at = at;
        self.line
    }
}

/// The first line terminator of the text, which added lines take too.
pub(crate) fn terminator(text: &str) -> &'static str {
    match text.as_bytes()[line_end(text, 0)..] {
        [b'\r', b'\n', ..] => "\r\n",
        [b'\r', ..] => "\r",
        _ => "\n",
    }
}

/// The whole lines within the first `size` bytes, or a part of the first line if that is longer.
pub(crate) fn head(text: &str, size: usize) -> &str {
    if text.len() <= size {
        return text;
    }
    let cut = (0..=size).rfind(|&cut| text.is_char_boundary(cut)).unwrap_or(0);
    &text[..text[..cut].rfind(['\n', '\r']).filter(|&end| end > size / 2).unwrap_or(cut)]
}

/// `str::trim`, quick where there is nothing to trim.
#[inline]
pub(crate) fn trim(text: &str) -> &str {
    match text.as_bytes() {
        [b'!'..=b'~'] | [b'!'..=b'~', .., b'!'..=b'~'] => text,
        _ => text.trim(),
    }
}

/// Whether `name` is one of `names`, in any letter case.
pub(crate) fn is_one_of(name: &str, names: &[&str]) -> bool {
    names.iter().any(|known| known.eq_ignore_ascii_case(name))
}
