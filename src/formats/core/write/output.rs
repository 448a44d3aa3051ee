//! Writing a file as a series of changes to its input.

use std::fmt;
use std::io::{self, Write};
use std::ops::Range;

use crate::formats::Design;
use crate::formats::core::bytes::encoding::Encoding;
use crate::formats::core::bytes::text;

const BUFFER: usize = 1 << 16;

/// The annotated file, written as changes to the input from its start to its end.
///
/// A cursor moves forward through the input, copying or skipping; new text goes in at the cursor,
/// through [`push`](Self::push) or `write!`. What is left of the input is copied at the end. A
/// failure to write is kept and reported then.
pub struct Output<'a> {
    pub(crate) design: &'a Design,
    input: &'a str,
    cursor: usize,
    /// The first line terminator written, and what follows it, up to two characters.
    first_break: String,
    /// Whether the last character written is a CR.
    after_return: bool,
    encoding: Encoding,
    buffer: String,
    writer: &'a mut dyn Write,
    result: io::Result<()>,
}

impl<'a> Output<'a> {
    pub(crate) fn new(design: &'a Design, writer: &'a mut dyn Write) -> Self {
        let document = &design.document;
        Self {
            design,
            input: &document.text,
            cursor: 0,
            first_break: String::new(),
            after_return: false,
            encoding: document.encoding,
            buffer: document.encoding.prefix(),
            writer,
            result: Ok(()),
        }
    }

    /// Copies the input up to offset `end`, unless the cursor is already past it.
    pub fn copy_to(&mut self, end: usize) {
        if let Some(piece) = self.input.get(self.cursor..end) {
            self.push(piece);
            self.cursor = end;
        }
    }

    /// Copies the input up to `range`, and leaves that out.
    pub fn remove(&mut self, range: Range<usize>) {
        self.copy_to(range.start);
        self.cursor = self.cursor.max(range.end);
    }

    /// Leaves out the line `range` with the terminator before it, which undoes
    /// [`start_line`](Self::start_line) exactly.
    pub fn remove_line(&mut self, range: Range<usize>) {
        let start = text::before_terminator(self.input, range.start);
        if (self.cursor..range.start).contains(&start) {
            self.remove(start..range.end);
        } else {
            self.remove(range.start..text::after_terminator(self.input, range.end));
        }
    }

    /// Writes a line terminator of the input's kind.
    pub fn start_line(&mut self) {
        // Where line ends are mixed, the first one written decides, as it will in the next run, and
        // an LF must not join the CR before it.
        let model = if self.first_break.is_empty() { self.input } else { &self.first_break };
        let terminator = text::terminator(model);
        self.push(if self.after_return && terminator == "\n" { "\r\n" } else { terminator });
    }

    /// Writes new text.
    pub fn push(&mut self, text: &str) {
        if self.first_break.len() < 2 {
            let start = if self.first_break.is_empty() { text::line_end(text, 0) } else { 0 };
            self.first_break.extend(text[start..].chars().take(2 - self.first_break.len()));
        }
        self.after_return = text.as_bytes().last().map_or(self.after_return, |&last| last == b'\r');
        if self.buffer.len() + text.len() <= BUFFER {
            self.buffer.push_str(text);
        } else if self.result.is_ok() {
            self.result = (self.encoding.write(&self.buffer, self.writer))
                .and_then(|()| self.encoding.write(text, self.writer));
            self.buffer.clear();
        }
    }

    /// Makes `write!` work, with no result to check.
    pub fn write_fmt(&mut self, arguments: fmt::Arguments<'_>) {
        struct Adapter<'o, 'a>(&'o mut Output<'a>);
        impl fmt::Write for Adapter<'_, '_> {
            fn write_str(&mut self, text: &str) -> fmt::Result {
                self.0.push(text);
                Ok(())
            }
        }
        if let Err(error) = fmt::write(&mut Adapter(self), arguments) {
            self.result = Err(io::Error::other(error));
        }
    }

    pub(crate) fn is_unicode(&self) -> bool {
        self.encoding.is_unicode()
    }

    pub(crate) fn finish(mut self) -> io::Result<()> {
        self.copy_to(self.input.len());
        self.buffer.extend(self.encoding.suffix());
        self.result?;
        self.encoding.write(&self.buffer, self.writer)
    }
}

impl fmt::Debug for Output<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Output").field("cursor", &self.cursor).finish_non_exhaustive()
    }
}
