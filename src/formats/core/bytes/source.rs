//! A file's bytes as they lie on disk, and their decompression.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use flate2::bufread::GzDecoder;

use super::encoding::Encoding;
use crate::formats::core::error::quote;
use crate::formats::core::import::Places;
use crate::formats::{Draft, Input, Limits, ReadError, ReadOptions};

const GZIP_SIGNATURE: [u8; 2] = [0x1F, 0x8B];

/// The bytes of a file, and of its companion if it has one.
#[derive(Debug, Clone)]
pub struct Source {
    path: PathBuf,
    bytes: Vec<u8>,
    pub(crate) companion: Option<Box<Source>>,
    pub(crate) pairs: Option<Box<Source>>,
    pub(crate) parts: Vec<Source>,
}

impl Source {
    /// A file held in memory. `path` serves for messages and for its extension.
    pub fn new(path: impl Into<PathBuf>, bytes: impl Into<Vec<u8>>) -> Self {
        Self {
            path: path.into(),
            bytes: bytes.into(),
            companion: None,
            pairs: None,
            parts: Vec::new(),
        }
    }

    /// Adds the file that describes this one's nodes.
    #[must_use]
    pub fn with_companion(self, companion: Source) -> Self {
        Self { companion: Some(Box::new(companion)), ..self }
    }

    /// Adds the table that [`ReadOptions::pairs`] names.
    #[must_use]
    pub fn with_pairs(self, pairs: Source) -> Self {
        Self { pairs: Some(Box::new(pairs)), ..self }
    }

    /// Adds a file that holds a part of this one, as `net.dbf` does of `net.shp`.
    #[must_use]
    pub fn with_part(mut self, part: Source) -> Self {
        self.parts.push(part);
        self
    }

    /// Where the file came from.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The bytes, still compressed if the file is.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The companion. The annotated file can be read back only with a copy of it alongside.
    pub fn companion(&self) -> Option<&Source> {
        self.companion.as_deref()
    }

    /// This file and all that belong to it.
    pub(crate) fn files(&self) -> Vec<&Source> {
        let others =
            self.parts.iter().chain(self.companion.as_deref()).chain(self.pairs.as_deref());
        [self].into_iter().chain(others.flat_map(Self::files)).collect()
    }

    pub(crate) fn load(path: &Path, limits: &Limits) -> Result<Self, ReadError> {
        let failed = |error| ReadError::io(&error);
        let load = || {
            let file = File::open(path).map_err(failed)?;
            let size = file.metadata().map_err(failed)?.len();
            limits.check_bytes(size)?;
            // A pipe has no size, and a file may grow.
            read_up_to(file, limits.bytes.saturating_add(1), size).map_err(failed)
        };
        load().map(|bytes| Self::new(path, bytes)).map_err(|error| error.in_file(&name_of(path)))
    }

    /// Takes the bytes out, decompressed, and says whether they were compressed.
    pub(crate) fn unpack(&mut self, limits: &Limits) -> Result<(Vec<u8>, bool), ReadError> {
        let bytes = std::mem::take(&mut self.bytes);
        limits.check_bytes(bytes.len() as u64)?;
        match bytes.starts_with(&GZIP_SIGNATURE) {
            true => Ok((decompress(&bytes, limits)?, true)),
            false => Ok((bytes, false)),
        }
    }
}

/// A file's text, with what it takes to store it again as it came.
#[derive(Debug, Clone)]
pub(crate) struct Document {
    pub name: String,
    pub text: String,
    pub encoding: Encoding,
    pub compressed: bool,
    /// The origins of the lines, if the text was imported.
    pub places: Option<Places>,
}

impl Document {
    /// Decodes `bytes`, in the encoding of `label` if there is one.
    pub fn new(name: &str, bytes: Vec<u8>, label: Option<&str>) -> Result<Self, ReadError> {
        let (text, encoding) = Encoding::decode(bytes, label)?;
        Ok(Self { name: name.to_owned(), text, encoding, compressed: false, places: None })
    }

    /// The text that an importer made.
    pub fn imported(name: &str, text: String, places: Places) -> Result<Self, ReadError> {
        Ok(Self { places: Some(places), ..Self::new(name, text.into_bytes(), Some("utf-8"))? })
    }

    pub fn input<'a>(&'a self, options: &'a ReadOptions) -> Input<'a> {
        Input { name: &self.name, text: &self.text, options, places: self.places.as_ref() }
    }

    /// Lets `read` add this file to `draft`, and checks what holds in every format.
    pub fn read<'a, T>(
        &'a self,
        draft: &mut Draft<'a>,
        read: impl FnOnce(&Input<'a>, &mut Draft<'a>) -> Result<T, ReadError>,
    ) -> Result<T, ReadError> {
        draft.warnings.extend(self.warning());
        let input = self.input(draft.input.options);
        let outer = std::mem::replace(&mut draft.input, input);
        let result = read(&input, draft);
        draft.input = outer;
        self.check(&input, result)
    }

    pub fn warning(&self) -> Option<String> {
        self.encoding.guess().map(|_| {
            format!(
                "{} is not UTF-8, so it was read as Windows-1252; if names look wrong, save it as \
                 UTF-8 or give --encoding",
                quote(&self.name)
            )
        })
    }

    /// Refuses a text with a NUL, unless `result` names an earlier fault.
    pub fn check<T>(
        &self,
        input: &Input<'_>,
        result: Result<T, ReadError>,
    ) -> Result<T, ReadError> {
        let Some(at) = memchr::memchr(0, self.text.as_bytes()) else { return result };
        match result {
            Err(earlier) if earlier.line().is_some_and(|line| line < input.line(at)) => {
                Err(earlier)
            }
            _ => Err((input
                .error(at, "the file contains a NUL character, so it is not a text file"))
            .remedy("export the network as text")),
        }
    }
}

/// The last part of a path. Messages use it so that they do not depend on where a run started.
pub(crate) fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

/// The first `size` bytes of a file, after decompression.
pub(crate) fn peek(path: &Path, size: u64) -> io::Result<Vec<u8>> {
    let mut file = File::open(path)?;
    let bytes = read_up_to(&mut file, size, 0)?;
    if !bytes.starts_with(&GZIP_SIGNATURE) {
        return Ok(bytes);
    }
    read_up_to(Gzip::new(BufReader::new(bytes.as_slice().chain(file))), size, 0)
}

/// The members of a gzip file, one after another. Tapes and block devices pad them with zeros.
struct Gzip<R>(Option<GzDecoder<R>>);

impl<R: BufRead> Gzip<R> {
    fn new(compressed: R) -> Self {
        Self(Some(GzDecoder::new(compressed)))
    }
}

impl<R: BufRead> Read for Gzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let count = member.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let rest = member.get_mut();
            while let zeros @ 1.. = rest.fill_buf()?.iter().take_while(|&&byte| byte == 0).count() {
                rest.consume(zeros);
            }
            let has_more = !rest.fill_buf()?.is_empty();
            self.0 = self.0.take().filter(|_| has_more).map(|it| GzDecoder::new(it.into_inner()));
        }
        Ok(0)
    }
}

fn read_up_to(reader: impl Read, limit: u64, expected: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(usize::try_from(expected).unwrap_or(usize::MAX))?;
    reader.take(limit).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn decompress(compressed: &[u8], limits: &Limits) -> Result<Vec<u8>, ReadError> {
    /// Beyond this size the content is measured before it is kept, so a bomb takes no memory.
    const UNMEASURED: u64 = 32 << 20;
    let damaged = |error: io::Error| match error.kind() {
        io::ErrorKind::OutOfMemory => ReadError::io(&error),
        _ => ReadError::new(format!("the gzip data is damaged or incomplete ({error})"))
            .remedy("get a new copy of the file"),
    };
    let mut decoder = Gzip::new(compressed).take(limits.bytes.saturating_add(1));
    let mut bytes = read_up_to(&mut decoder, UNMEASURED, 0).map_err(damaged)?;
    let rest = io::copy(&mut decoder, &mut io::sink()).map_err(damaged)?;
    let size = bytes.len() as u64 + rest;
    limits.check_bytes(size)?;
    if rest > 0 {
        bytes = read_up_to(Gzip::new(compressed), size, size).map_err(damaged)?;
    }
    Ok(bytes)
}
