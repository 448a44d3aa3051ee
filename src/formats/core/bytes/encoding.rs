//! From a file's bytes to text, and back to the same bytes.

use std::borrow::Cow;
use std::io::{self, Write};

use encoding_rs::{DecoderResult, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::text;
use crate::formats::ReadError;
use crate::formats::core::error::quote;

/// DOS programs end a text with Ctrl-Z.
const END_MARK: char = '\u{1a}';

/// How a text was stored.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Encoding {
    charset: &'static encoding_rs::Encoding,
    byte_order_marks: usize,
    end_mark: bool,
    /// Nothing in the file named its encoding, and it is not UTF-8.
    guessed: bool,
}

impl Encoding {
    /// Finds the encoding of a file from its first bytes, or all of them.
    fn detect(bytes: &[u8]) -> Result<&'static encoding_rs::Encoding, ReadError> {
        let foreign = |what: &str, remedy: &str| {
            Err(ReadError::new(format!("the file is {what}")).remedy(remedy))
        };
        match bytes {
            [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => {
                foreign("in UTF-32", "save it as UTF-8")
            }
            [b'P', b'K', 3, 4, ..] | [0xD0, 0xCF, 0x11, 0xE0, ..] => foreign(
                "a workbook or a zip archive",
                "save the sheet as CSV, or unpack the archive",
            ),
            [0xEF, 0xBB, 0xBF, ..] => Ok(UTF_8),
            [0xFF, 0xFE, ..] => Ok(UTF_16LE),
            [0xFE, 0xFF, ..] => Ok(UTF_16BE),
            _ => unmarked_utf16(bytes).map_or_else(|| declared(bytes), Ok),
        }
    }

    /// Decodes the first bytes of a file, well enough to recognise its format.
    pub fn preview(bytes: &[u8]) -> Cow<'_, str> {
        Self::detect(bytes).map_or(Cow::Borrowed(""), |charset| charset.decode(bytes).0)
    }

    /// Decodes a file, in the encoding of `label` unless a byte-order mark names another. UTF-8 is
    /// not copied.
    pub fn decode(bytes: Vec<u8>, label: Option<&str>) -> Result<(String, Self), ReadError> {
        let label = label.filter(|_| encoding_rs::Encoding::for_bom(&bytes).is_none());
        let mut charset = label.map_or_else(|| Self::detect(&bytes), named)?;
        let mut guessed = false;
        let mut text = if charset == UTF_8 {
            match String::from_utf8(bytes) {
                Ok(text) => text,
                Err(error) => {
                    // Read as a code page, the valid part would change its names, and one node
                    // could become two.
                    let (bytes, valid) = (error.as_bytes(), error.utf8_error().valid_up_to());
                    if label.is_some() || is_partly_utf8(bytes) {
                        return Err(malformed(UTF_8, text::line_number(bytes, valid)));
                    }
                    (charset, guessed) = (WINDOWS_1252, true);
                    transcode(charset, bytes)?
                }
            }
        } else {
            transcode(charset, &bytes)?
        };
        if u32::try_from(text.len()).is_err() {
            return Err(ReadError::new(
                "the file has more than 4 GiB of text, which is more than can be read",
            )
            .remedy("split the network into several files"));
        }
        let marks = text.len() - text.trim_start_matches('\u{feff}').len();
        text.drain(..marks);
        let end_mark = text.ends_with(END_MARK);
        text.truncate(text.len() - usize::from(end_mark));
        let byte_order_marks = marks / '\u{feff}'.len_utf8();
        Ok((text, Self { charset, byte_order_marks, end_mark, guessed }))
    }

    /// Whether the bytes leave their encoding open. Only then does `--encoding` hold for a companion,
    /// which often comes from another source than its network.
    pub fn is_open(bytes: &[u8]) -> bool {
        Self::detect(bytes) == Ok(UTF_8) && str::from_utf8(bytes).is_err()
    }

    /// The encoding's name, if it was guessed.
    pub fn guess(&self) -> Option<&'static str> {
        self.guessed.then(|| self.charset.name())
    }

    /// Whether every character can be written.
    pub fn is_unicode(&self) -> bool {
        self.charset.output_encoding() == UTF_8
    }

    /// What the file had before its text.
    pub fn prefix(&self) -> String {
        "\u{feff}".repeat(self.byte_order_marks)
    }

    /// What the file had after its text.
    pub fn suffix(&self) -> Option<char> {
        self.end_mark.then_some(END_MARK)
    }

    /// Writes a piece of text.
    pub fn write(&self, text: &str, writer: &mut dyn Write) -> io::Result<()> {
        if self.charset == UTF_16LE || self.charset == UTF_16BE {
            let order = if self.charset == UTF_16LE { u16::to_le_bytes } else { u16::to_be_bytes };
            return writer.write_all(&text.encode_utf16().flat_map(order).collect::<Vec<u8>>());
        }
        match self.charset.encode(text) {
            (bytes, _, false) => writer.write_all(&bytes),
            _ => Err(io::Error::new(
                io::ErrorKind::InvalidData,
                format!(
                    "the name of a node cannot be written in the encoding {}; save the input as \
                     UTF-8",
                    self.charset.name()
                ),
            )),
        }
    }
}

/// Separators, digits and line ends are ASCII, so UTF-16 has many NULs, all at even or odd offsets.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    let head = &bytes[..bytes.len().min(512)];
    let zeros = |first| head.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count();
    let (even, odd) = (zeros(0), zeros(1));
    let dominates = |many: usize, few: usize| many > head.len() / 16 && many > 4 * few;
    dominates(odd, even).then_some(UTF_16LE).or(dominates(even, odd).then_some(UTF_16BE))
}

/// The encoding that an XML declaration names, else UTF-8.
fn declared(bytes: &[u8]) -> Result<&'static encoding_rs::Encoding, ReadError> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(256)]);
    let label = (head.trim_start().strip_prefix("<?xml"))
        .and_then(|rest| rest.split("?>").next()?.split_once("encoding"))
        .and_then(|(_, rest)| rest.split(['"', '\'']).nth(1));
    let Some(label) = label else { return Ok(UTF_8) };
    // A declaration that can be read as ASCII is not in UTF-16, whatever it says.
    named(label).map(|charset| charset.output_encoding()).map_err(|error| error.on_line(1))
}

pub(crate) fn named(label: &str) -> Result<&'static encoding_rs::Encoding, ReadError> {
    let known = |label: &str| encoding_rs::Encoding::for_label_no_replacement(label.as_bytes());
    known(label).or_else(|| known(&label.replace(['-', '_'], ""))).ok_or_else(|| {
        ReadError::new(format!("the encoding {} is unknown", quote(label))).remedy(
            "use a name such as utf-8, windows-1250 or shift_jis, or save the file as UTF-8",
        )
    })
}

/// Whether most of what is not ASCII is valid UTF-8, or the file says that it is.
fn is_partly_utf8(bytes: &[u8]) -> bool {
    let (mut valid, mut invalid) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().chars().filter(|character| !character.is_ascii()).count();
        invalid += chunk.invalid().len();
    }
    valid >= invalid || bytes.starts_with("\u{feff}".as_bytes())
}

fn transcode(charset: &'static encoding_rs::Encoding, bytes: &[u8]) -> Result<String, ReadError> {
    let mut decoder = charset.new_decoder_without_bom_handling();
    let (mut text, mut rest) = (String::with_capacity(bytes.len()), bytes);
    loop {
        let (result, read) = decoder.decode_to_string_without_replacement(rest, &mut text, true);
        rest = &rest[read..];
        match result {
            DecoderResult::InputEmpty => break,
            DecoderResult::OutputFull => text.reserve(rest.len() + 16),
            DecoderResult::Malformed(..) => {
                return Err(malformed(charset, text::line_number(text.as_bytes(), text.len())));
            }
        }
    }
    // Some East Asian encodings have two spellings for one character.
    let reversible = charset.is_single_byte() || charset.output_encoding() == UTF_8;
    if !reversible && charset.encode(&text).0 != bytes {
        let cause = format!(
            "text in the encoding {} cannot always be written back unchanged, and this file is \
             such a case",
            charset.name()
        );
        return Err(ReadError::new(cause).remedy("save the file as UTF-8"));
    }
    Ok(text)
}

fn malformed(charset: &'static encoding_rs::Encoding, line: usize) -> ReadError {
    ReadError::new(format!(
        "the file is read as {}, but this line is not valid in that encoding",
        charset.name()
    ))
    .on_line(line)
    .remedy("save the whole file as UTF-8, or name its encoding with --encoding")
}
