//! Zip archives, read within the limit on bytes.

use std::io::{Cursor, Read};

use zip::ZipArchive;

use crate::formats::core::error::quote;
use crate::formats::{Confidence, Limits, ReadError};

pub(super) struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    limits: Limits,
    unpacked: u64,
}

/// Whether `bytes` are an archive that holds a file with this extension.
pub(super) fn recognize(bytes: &[u8], extension: &str) -> Confidence {
    let archive =
        bytes.starts_with(b"PK").then(|| Archive::open(bytes, Limits::default()).ok()).flatten();
    if archive.is_some_and(|it| !it.names(extension).is_empty()) {
        Confidence::Certain
    } else {
        Confidence::No
    }
}

fn damaged(error: impl ToString) -> ReadError {
    ReadError::new(format!("the archive is damaged: {}", quote(&error.to_string())))
        .remedy("get a new copy of the file")
}

impl<'a> Archive<'a> {
    pub fn open(bytes: &'a [u8], limits: Limits) -> Result<Self, ReadError> {
        Ok(Self { zip: ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?, limits, unpacked: 0 })
    }

    /// The numbers and names of the files with this extension, without it.
    pub fn names(&self, extension: &str) -> Vec<(usize, String)> {
        let stem = |index| {
            let name = self.zip.name_for_index(index)?.ok()?;
            let (stem, ending) = name.rsplit_once('.').filter(|_| !name.starts_with("__MACOSX"))?;
            ending.eq_ignore_ascii_case(extension).then(|| (index, stem.to_owned()))
        };
        (0..self.zip.len()).filter_map(stem).collect()
    }

    pub fn read(&mut self, index: usize) -> Result<Vec<u8>, ReadError> {
        let file = self.zip.by_index(index).map_err(damaged)?;
        let size = file.size();
        self.unpacked = self.unpacked.saturating_add(size);
        self.limits.check_bytes(self.unpacked)?;
        let mut bytes = Vec::new();
        file.take(size.saturating_add(1)).read_to_end(&mut bytes).map_err(damaged)?;
        if bytes.len() as u64 > size {
            Err(damaged("a file in it is larger than its stated size"))
        } else {
            Ok(bytes)
        }
    }
}
