//! Tells the lines of a file apart, in the same way for reading and for annotating.

use super::dictionary::Dictionary;
use crate::formats::core::write::marks;

/// Starts a comment that holds an annotation of the whole design.
pub(super) const NOTE: &str = "# kecss ";

#[derive(Debug)]
pub(super) enum Line<'a> {
    Link(Link<'a>),
    /// An annotation of the whole design: its name and its value.
    Note(&'static str, &'a str),
    /// Any other comment, or a blank line.
    Comment,
    Broken,
}

#[derive(Debug)]
pub(super) struct Link<'a> {
    pub ends: [&'a str; 2],
    /// A space stands for any run of white space.
    pub delimiter: char,
    pub attributes: Dictionary<'a>,
}

impl<'a> Line<'a> {
    /// `line` is at offset `at` of the file.
    pub fn of(line: &'a str, at: usize) -> Self {
        match line.trim_start().chars().next() {
            None | Some('#') => note(line).unwrap_or(Self::Comment),
            Some(_) => Link::parse(line, at).map_or(Self::Broken, Self::Link),
        }
    }
}

fn note(line: &str) -> Option<Line<'_>> {
    let (short, value) = line.strip_prefix(NOTE)?.trim_end().split_once(' ')?;
    let name = marks::VALUES.into_iter().find(|name| name.strip_prefix("kecss_") == Some(short))?;
    (!value.contains(' ')).then_some(Line::Note(name, value))
}

impl<'a> Link<'a> {
    pub fn parse(line: &'a str, at: usize) -> Option<Self> {
        const DELIMITERS: [char; 4] = ['\t', ',', ';', '|'];
        let opens =
            |&brace: &usize| line[..brace].ends_with(|it| it == ' ' || DELIMITERS.contains(&it));
        let brace = memchr::memchr_iter(b'{', line.as_bytes()).find(opens)?;
        let names = line[..brace].trim_end_matches(' ');
        let delimiter = names.chars().next_back().filter(|it| DELIMITERS.contains(it));
        let (source, target) = match delimiter {
            Some(delimiter) => names.strip_suffix(delimiter)?.split_once(delimiter)?,
            None => names.trim().split_once([' ', '\t'])?,
        };
        let (ends, delimiter) = ([source.trim(), target.trim()], delimiter.unwrap_or(' '));
        let parts = |it| it == delimiter || it == '\t';
        let attributes = Dictionary::parse(&line[brace..], at + brace)?;
        let rest = line[attributes.span.end - at..].trim_start();
        let is_sound = ends.iter().all(|end| !end.is_empty() && !end.contains(parts))
            && (rest.is_empty() || rest.starts_with('#'));
        is_sound.then_some(Self { ends, delimiter, attributes })
    }
}
