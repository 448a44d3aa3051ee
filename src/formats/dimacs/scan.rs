//! Tells the lines of a file apart, in the same way for reading and for annotating.

use std::ops::Range;

use crate::formats::core::bytes::text::{self, is_one_of};

/// The comment that keeps the numbering of a file whose lines with node 0 were left out.
pub(super) const FROM_ZERO: [&str; 5] = ["nodes", "are", "numbered", "from", "0"];

/// The words of a line.
#[derive(Debug, Clone, Copy)]
pub(super) struct Words<'a> {
    text: &'a str,
    at: usize,
    end: usize,
}

impl<'a> Words<'a> {
    pub fn new(text: &'a str, line: Range<usize>) -> Self {
        Self { text, at: line.start, end: line.end }
    }

    /// The place of the next word.
    #[inline]
    pub fn next_span(&mut self) -> Option<Range<usize>> {
        let bytes = &self.text.as_bytes()[..self.end];
        while bytes.get(self.at)?.is_ascii_whitespace() {
            self.at += 1;
        }
        let start = self.at;
        while bytes.get(self.at).is_some_and(|byte| !byte.is_ascii_whitespace()) {
            self.at += 1;
        }
        Some(start..self.at)
    }

    /// The remaining words, if there are exactly `N`.
    pub fn exactly<const N: usize>(mut self) -> Option<[&'a str; N]> {
        let words = [(); N].map(|()| self.next().unwrap_or_default());
        (!words.contains(&"") && self.next().is_none()).then_some(words)
    }
}

impl<'a> Iterator for Words<'a> {
    type Item = &'a str;

    #[inline]
    fn next(&mut self) -> Option<&'a str> {
        self.next_span().map(|span| &self.text[span])
    }
}

/// What a line is. Each variant holds the words after those that told it apart.
#[derive(Debug, Clone, Copy)]
pub(super) enum Line<'a> {
    /// `p`.
    Problem(Words<'a>),
    /// STP's `Nodes`.
    Nodes(Words<'a>),
    /// STP's `Edges` or `Arcs`.
    Count {
        arcs: bool,
        words: Words<'a>,
    },
    /// `e` or `a`. One that an earlier run proposed has a price.
    Edge {
        arc: bool,
        words: Words<'a>,
        /// The words, if they are known to be three whole numbers.
        numbers: Option<[u32; 3]>,
        price: Option<&'a str>,
    },
    /// STP's `SECTION Graph`.
    Start,
    /// The `END` of STP's graph section.
    End,
    /// STP's `DD`.
    Point(Words<'a>),
    /// STP's `Terminals`.
    Terminals(Words<'a>),
    /// STP's `T`, or the `Root` of a directed problem.
    Terminal {
        is_root: bool,
        words: Words<'a>,
    },
    /// `c k`, with its value.
    K(&'a str),
    /// The comment [`FROM_ZERO`].
    FromZero,
    Annotation(Note<'a>),
    /// A line that starts with a number, where a letter belongs.
    Untyped,
    Other,
}

/// A comment that an earlier run wrote.
#[derive(Debug, Clone, Copy)]
pub(super) enum Note<'a> {
    /// The edge line's number, its two ends, and the copies.
    Selected([&'a str; 4]),
    /// The edge line's number, its two ends, and the price. That edge line follows.
    New([&'a str; 4]),
    Value {
        name: &'a str,
        value: &'a str,
    },
}

pub(super) fn is_graph_problem(kind: &str) -> bool {
    is_one_of(kind, &["edge", "edges", "col", "band", "sp", "min", "max", "cut"])
}

pub(super) fn is_stp(text: &str) -> bool {
    let mut lines = text::lines(text).map(|(_, line)| line.trim_start());
    let first = lines.find(|line| !line.is_empty() && !line.starts_with('#')).unwrap_or_default();
    let mut words = first.split_ascii_whitespace();
    match (words.next(), words.next()) {
        (Some(magic), _) if magic.eq_ignore_ascii_case("33D32945") => true,
        (Some(keyword), Some(name)) => {
            keyword.eq_ignore_ascii_case("section") && is_one_of(name, &["comment", "graph"])
        }
        _ => false,
    }
}

/// Each line with its place.
pub(super) fn scan(text: &str, stp: bool) -> impl Iterator<Item = (Range<usize>, Line<'_>)> {
    Scanner { text, at: 0, stp, section: "", proposed: None }
}

/// The numbers and the length of a line such as `e 1 2 30`. Large files have little else, so
/// such a line is taken in one pass.
#[inline]
fn plain_edge(bytes: &[u8]) -> Option<([u32; 3], usize)> {
    let [b'e' | b'a', ..] = bytes else { return None };
    let (mut numbers, mut at) = ([0_u32; 3], 1);
    for number in &mut numbers {
        let space = at;
        at += 1;
        while let Some(digit @ b'0'..=b'9') = bytes.get(at) {
            *number = number.wrapping_mul(10).wrapping_add(u32::from(digit - b'0'));
            at += 1;
        }
        // Nine digits cannot overflow.
        if !(2..=10).contains(&(at - space)) || bytes[space] != b' ' {
            return None;
        }
    }
    matches!(bytes.get(at), Some(b'\n' | b'\r')).then_some((numbers, at))
}

impl<'a> Iterator for Scanner<'a> {
    type Item = (Range<usize>, Line<'a>);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let (text, start) = (self.text, self.at);
        let rest = text.as_bytes().get(start..).filter(|rest| !rest.is_empty())?;
        let plain = if self.stp || self.proposed.is_some() { None } else { plain_edge(rest) };
        let end = plain.map_or_else(|| text::line_end(text, start), |(_, length)| start + length);
        self.at = text::after_terminator(text, end);
        let line = match plain {
            Some((numbers, _)) => {
                let words = Words::new(text, start + 1..end);
                Line::Edge { arc: rest[0] == b'a', words, numbers: Some(numbers), price: None }
            }
            None => self.classify(Words::new(text, start..end)),
        };
        Some((start..end, line))
    }
}

struct Scanner<'a> {
    text: &'a str,
    at: usize,
    stp: bool,
    section: &'a str,
    /// The ends and price that a comment gave for the next edge line.
    proposed: Option<[&'a str; 3]>,
}

impl<'a> Scanner<'a> {
    fn classify(&mut self, mut words: Words<'a>) -> Line<'a> {
        match words.next() {
            None => Line::Other,
            Some(first) if self.stp => self.stp(first, words),
            Some(first) => self.dimacs(first, words),
        }
    }

    #[inline]
    fn dimacs(&mut self, first: &str, words: Words<'a>) -> Line<'a> {
        match first.as_bytes() {
            [b'e' | b'E'] => self.edge(false, words),
            [b'a' | b'A'] => self.edge(true, words),
            [b'p' | b'P'] => Line::Problem(words),
            [b'c' | b'C'] => self.comment(words),
            [b'0'..=b'9', ..] => Line::Untyped,
            _ => Line::Other,
        }
    }

    fn in_graph(&self) -> bool {
        self.section.eq_ignore_ascii_case("graph")
    }

    fn stp(&mut self, first: &str, mut words: Words<'a>) -> Line<'a> {
        let is = |keyword: &str| first.eq_ignore_ascii_case(keyword);
        let in_graph = self.in_graph();
        match in_graph {
            true if is("e") || is("a") => self.edge(is("a"), words),
            true if is("nodes") => Line::Nodes(words),
            true if is("edges") || is("arcs") => Line::Count { arcs: is("arcs"), words },
            true if first.starts_with(|c: char| c.is_ascii_digit()) => Line::Untyped,
            _ if is("#") => self.comment(words),
            _ if is("terminals") => Line::Terminals(words),
            _ if (is("t") || is("root")) && self.section.eq_ignore_ascii_case("terminals") => {
                Line::Terminal { is_root: is("root"), words }
            }
            _ if is("dd") => Line::Point(words),
            _ if is("section") => {
                self.section = words.next().unwrap_or_default();
                if self.in_graph() { Line::Start } else { Line::Other }
            }
            _ if is("end") => {
                self.section = "";
                if in_graph { Line::End } else { Line::Other }
            }
            _ => Line::Other,
        }
    }

    #[inline]
    fn edge(&mut self, arc: bool, words: Words<'a>) -> Line<'a> {
        let price = self.proposed.take().filter(|[u, v, _]| words.take(2).eq([*u, *v]));
        Line::Edge { arc, words, numbers: None, price: price.map(|[_, _, price]| price) }
    }

    fn comment(&mut self, mut words: Words<'a>) -> Line<'a> {
        if words.eq(FROM_ZERO) {
            return Line::FromZero;
        }
        let note = match words.next() {
            Some("k" | "K" | "k:" | "k=") => return k(words),
            Some("kecss") => match words.next() {
                Some("selected") => words.exactly().map(Note::Selected),
                Some("new") => words.exactly().map(Note::New),
                Some(name @ ("connectivity" | "cost" | "lower_bound" | "mode" | "k")) => {
                    words.exactly().map(|[value]| Note::Value { name, value })
                }
                _ => None,
            },
            Some(word) if word.starts_with("k=") && words.next().is_none() => {
                return Line::K(&word[2..]);
            }
            _ => None,
        };
        if let Some(Note::New([_, u, v, price])) = note {
            self.proposed = Some([u, v, price]);
        }
        note.map_or(Line::Other, Line::Annotation)
    }
}

/// `c k 4` or `c k = 4`, but not a sentence that starts with k.
fn k(words: Words<'_>) -> Line<'_> {
    match (words.exactly(), words.exactly()) {
        (Some([value]), _) | (_, Some(["=", value]))
            if value.starts_with(|c: char| c.is_ascii_digit() || c == '-') =>
        {
            Line::K(value)
        }
        _ => Line::Other,
    }
}
