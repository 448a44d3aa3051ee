//! Formats that are imported: turned into the text of another format, which then reads the network
//! and writes it back. The annotated file therefore reads as the original did.

use std::fmt;
use std::io::{self, Write};
use std::sync::Arc;

use crate::formats::core::open::Opened;
use crate::formats::{Input, Source};

/// A file as [`Format::import`](crate::formats::Format::import) gets it.
#[derive(Debug, Clone, Copy)]
pub struct Original<'a> {
    pub(crate) input: Input<'a>,
    pub(crate) bytes: &'a [u8],
    pub(crate) parts: &'a [Source],
    pub(crate) role: Role,
    /// The companion, imported if it is in such a format.
    pub(crate) companion: Option<&'a Opened>,
}

/// What a file is opened for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Design,
    /// An annotated file that is read back.
    Annotated,
    /// The companion that describes a network's nodes.
    Nodes,
}

impl<'a> Original<'a> {
    /// The options, and the text. A binary file has no text.
    pub fn input(&self) -> &Input<'a> {
        &self.input
    }

    /// The bytes of a binary file, decompressed if it was in gzip.
    pub fn bytes(&self) -> &'a [u8] {
        self.bytes
    }

    /// The bytes of the part with this extension, as `dbf` is of a Shapefile.
    pub fn part(&self, extension: &str) -> Option<&'a [u8]> {
        let has_it = |part: &&Source| {
            part.path().extension().is_some_and(|it| it.eq_ignore_ascii_case(extension))
        };
        self.parts.iter().find(has_it).map(Source::bytes)
    }
}

/// Turns the annotated text into a file of the original's kind.
pub(crate) type Repack = Arc<dyn Fn(&str, &mut dyn Write) -> io::Result<()> + Send + Sync>;

/// An imported file, as the text of another format.
#[derive(Clone, Default)]
pub struct Import {
    pub(crate) format: String,
    pub(crate) text: String,
    /// What the annotated file's name adds to the original's, after a dot.
    pub(crate) ending: Option<String>,
    pub(crate) places: Places,
    /// The table of nodes, as the text of a companion.
    pub(crate) nodes: Option<(String, Places)>,
    pub(crate) warnings: Vec<String>,
    /// With this, the annotated file is imported again to be read back.
    pub(crate) repack: Option<Repack>,
    /// Whether the text holds all that the companion says, which is then not read or copied.
    pub(crate) absorbs_companion: bool,
    /// Whether the annotated file can be read back only with the original as its companion.
    pub(crate) needs_original: bool,
    /// The nodes, if every pair of them has a link that the text need not list.
    pub(crate) sites: Option<Arc<crate::geometry::Sites>>,
}

impl Import {
    /// `text` in the format named `format`. The annotated file is in that format too, and its name
    /// is the original's followed by a dot and `format`.
    pub fn new(format: &str, text: String) -> Self {
        let (format, ending) = (format.to_owned(), Some(format.to_owned()));
        Self { format, text, ending, ..Self::default() }
    }

    /// Says where the lines of the text came from, for errors: line `i + 1` is `{unit} {numbers[i]}`,
    /// as in `line 7` or `sheet A, row 3`. The number 0 stands for no place.
    #[must_use]
    pub fn with_places(self, unit: impl Into<String>, numbers: Vec<u32>) -> Self {
        Self { places: Places { unit: unit.into(), numbers, layers: Vec::new() }, ..self }
    }
}

impl fmt::Debug for Import {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Import").field("format", &self.format).finish_non_exhaustive()
    }
}

/// Where in the original each line of an imported text came from.
#[derive(Debug, Clone, Default)]
pub(crate) struct Places {
    pub unit: String,
    pub numbers: Vec<u32>,
    /// The units that take over, each with the number of lines before it.
    pub layers: Vec<(usize, String)>,
}

impl Places {
    /// The origin of a line of the text, as in `sheet A, row 3`.
    pub fn of(&self, line: usize) -> Option<String> {
        let number = self.numbers.get(line.checked_sub(1)?).filter(|&&number| number > 0)?;
        Some(format!("{} {number}", self.unit_at(line)))
    }

    pub fn unit_at(&self, line: usize) -> &str {
        self.layers.iter().rfind(|(before, _)| *before < line).map_or(&self.unit, |(_, unit)| unit)
    }
}
