//! Why a file cannot be read.

use std::{fmt, io};

use crate::spelling::spelled;

/// Why a file cannot be read, and what to do about it.
///
/// It displays as `net.csv, line 7: the cause; the remedy`. The file's own text is quoted with its
/// control characters escaped.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ReadError(Box<Details>);

#[derive(Debug, Clone, Default, PartialEq, Eq)]
struct Details {
    file: Option<String>,
    line: Option<usize>,
    /// Where there are no lines: a sheet and row, or a layer and feature.
    place: Option<String>,
    cause: String,
    remedy: Option<String>,
    io: bool,
}

impl ReadError {
    /// An error of a file as a whole. [`Input::error`](crate::formats::Input::error) makes one with a line.
    #[cold]
    pub fn new(cause: impl Into<String>) -> Self {
        Self(Box::new(Details { cause: cause.into(), ..Details::default() }))
    }

    /// Adds what the user can do, such as the option that settles the matter.
    #[must_use]
    pub fn remedy(mut self, remedy: impl Into<String>) -> Self {
        self.0.remedy = Some(remedy.into());
        self
    }

    /// The line, from 1, where there is one.
    pub fn line(&self) -> Option<usize> {
        self.0.line
    }

    /// Whether the system failed to deliver the file, so that another try may succeed.
    pub fn is_io(&self) -> bool {
        self.0.io
    }

    pub(crate) fn io(error: &io::Error) -> Self {
        let mut this = Self::new(format!("cannot read the file: {error}"))
            .remedy("check its path and permissions");
        this.0.io = true;
        this
    }

    /// Names the file, unless the error already names one, such as a companion.
    pub(crate) fn in_file(mut self, name: &str) -> Self {
        self.0.file.get_or_insert_with(|| name.to_owned());
        self
    }

    pub(crate) fn on_line(mut self, line: usize) -> Self {
        self.0.line = Some(line);
        self
    }

    pub(crate) fn at_place(mut self, place: impl Into<Option<String>>) -> Self {
        (self.0.line, self.0.place) = (None, place.into());
        self
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let place = self.0.line.map(|line| format!("line {line}"));
        match (&self.0.file, place.as_ref().or(self.0.place.as_ref())) {
            (Some(file), Some(place)) => write!(f, "{file}, {place}: ")?,
            (Some(file), None) => write!(f, "{file}: ")?,
            (None, Some(place)) => write!(f, "{place}: ")?,
            (None, None) => {}
        }
        f.write_str(&spelled(&self.0.cause))?;
        self.0.remedy.as_ref().map_or(Ok(()), |remedy| write!(f, "; {}", spelled(remedy)))
    }
}

impl std::error::Error for ReadError {}

/// A file's text as a message shows it: in backticks, shortened, without control characters.
pub(crate) fn quote(text: &str) -> String {
    const SHOWN: usize = 60;
    let mut quoted = String::from("`");
    for (position, character) in text.chars().take(SHOWN + 1).enumerate() {
        match character {
            _ if position == SHOWN => quoted.push('…'),
            _ if character.is_control() => quoted.extend(character.escape_default()),
            _ => quoted.push(character),
        }
    }
    quoted + "`"
}

/// The first few of `names`, quoted, and the number of the rest. `None` if there are none.
pub(crate) fn list<T: AsRef<str>>(names: impl IntoIterator<Item = T>) -> Option<String> {
    let mut names = names.into_iter();
    let shown: Vec<String> = names.by_ref().take(10).map(|name| quote(name.as_ref())).collect();
    match names.count() {
        _ if shown.is_empty() => None,
        0 => Some(shown.join(", ")),
        rest => Some(format!("{} and {rest} more", shown.join(", "))),
    }
}

/// `1 link`, `2 links`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
