//! What a file format must provide.

use crate::formats::core::bytes::text;
use crate::formats::core::import::Places;
use crate::formats::{Draft, Import, Marks, Original, Output, ReadError, ReadOptions};

/// A file format. It either reads and annotates text, or is [imported](Self::import) as the text of
/// a format that does.
///
/// The links of a file are *records*, numbered from 0 in the order in which [`read`](Self::read)
/// gives them to [`Draft::link`]. [`annotate`](Self::annotate) meets them again in that order, and
/// asks [`Marks::copies`] about each.
pub trait Format: Send + Sync {
    /// The name that `--format` takes, in lower case.
    fn name(&self) -> &str;

    /// The extensions that a directory walk always takes, in lower case and without the dot.
    fn extensions(&self) -> &[&str];

    /// Extensions that other kinds of file have too. A directory walk takes such a file only if
    /// this format recognises it.
    fn shared_extensions(&self) -> &[&str] {
        &[]
    }

    /// Judges the first lines of a file.
    fn recognize(&self, _head: &Input<'_>) -> Confidence {
        Confidence::No
    }

    /// Judges the bytes of a file, if this is a binary format. Such a format must be imported.
    fn recognize_bytes(&self, _bytes: &[u8]) -> Option<Confidence> {
        None
    }

    /// Whether files are given to [`import`](Self::import). A directory walk takes them only if
    /// [`Formats::including`](crate::formats::Formats::including) asks for them.
    fn is_imported(&self) -> bool {
        false
    }

    /// The extensions of the other files that hold parts of a file with this extension.
    fn part_extensions(&self, _extension: &str) -> &[&str] {
        &[]
    }

    /// Turns a file into the text of a format that reads and annotates it.
    fn import(&self, _original: &Original<'_>) -> Result<Import, ReadError> {
        Err(lacks(self.name(), "import"))
    }

    /// What replaces a file's extension to name its companion, which describes its nodes.
    fn companion_extension(&self) -> Option<&str> {
        None
    }

    /// Reports the file's nodes and links.
    fn read(&self, _input: &Input<'_>, _draft: &mut Draft<'_>) -> Result<(), ReadError> {
        Err(lacks(self.name(), "read"))
    }

    /// Reports the nodes of the companion. It is called after [`read`](Self::read).
    fn read_companion(&self, _input: &Input<'_>, _draft: &mut Draft<'_>) -> Result<(), ReadError> {
        Ok(())
    }

    /// Writes the file without the annotations that it holds, and with `marks` if there are any.
    /// What is not written or skipped through `output` is copied.
    fn annotate(
        &self,
        _input: &Input<'_>,
        _marks: Option<&Marks<'_>>,
        _output: &mut Output<'_>,
    ) -> Result<(), ReadError> {
        Err(lacks(self.name(), "annotate"))
    }
}

fn lacks(format: &str, method: &str) -> ReadError {
    ReadError::new(format!("the format {format} cannot {method} files"))
        .remedy(format!("implement `Format::{method}`"))
}

/// How sure a format is that a file is its own. The surest wins; the extension breaks ties.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Confidence {
    /// The file does not look like this format.
    No,
    /// The file has the right shape.
    Likely,
    /// The file carries the format's signature.
    Certain,
}

/// A file's text, decompressed and decoded. Places in it are byte offsets.
#[derive(Debug, Clone, Copy)]
pub struct Input<'a> {
    pub(crate) name: &'a str,
    pub(crate) text: &'a str,
    pub(crate) options: &'a ReadOptions,
    /// The origins of the lines, if the text was imported.
    pub(crate) places: Option<&'a Places>,
}

impl<'a> Input<'a> {
    /// The text, without a byte-order mark.
    pub fn text(&self) -> &'a str {
        self.text
    }

    /// The options of this reading.
    pub fn options(&self) -> &'a ReadOptions {
        self.options
    }

    /// Each line with its offset, without its end: LF, CR LF or CR.
    pub fn lines(&self) -> impl Iterator<Item = (usize, &'a str)> + use<'a> {
        text::lines(self.text)
    }

    /// An error that names this file and the line of offset `at`.
    #[cold]
    pub fn error(&self, at: usize, cause: impl Into<String>) -> ReadError {
        self.locate(at, ReadError::new(cause))
    }

    pub(crate) fn locate(&self, at: usize, error: ReadError) -> ReadError {
        let (error, line) = (error.in_file(self.name), self.line(at));
        match self.places {
            Some(places) => error.at_place(places.of(line)),
            None => error.on_line(line),
        }
    }

    /// Checks the nesting of an element that opens at offset `at`.
    pub(crate) fn check_depth(&self, depth: usize, at: usize) -> Result<(), ReadError> {
        let limit = self.options.limits.depth;
        if depth <= limit {
            return Ok(());
        }
        let error =
            self.error(at, format!("elements are nested more deeply than the limit of {limit}"));
        Err(error.remedy("if the file is correct, raise --max-depth"))
    }

    /// The line or row of offset `at`, for a warning.
    pub(crate) fn position(&self, at: usize) -> String {
        let line = self.line(at);
        self.places.and_then(|places| places.of(line)).unwrap_or_else(|| format!("line {line}"))
    }

    /// Like `position`, with the file.
    pub(crate) fn place(&self, at: usize) -> String {
        format!("{} of {}", self.position(at), super::error::quote(self.name))
    }

    /// The line of offset `at`. It takes time linear in the text.
    pub(crate) fn line(&self, at: usize) -> usize {
        text::line_number(self.text.as_bytes(), at)
    }
}
