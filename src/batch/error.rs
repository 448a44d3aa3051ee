//! What can stop a batch as a whole.

use std::io;
use std::path::{Path, PathBuf};

/// A fault of the whole batch. A fault of one design is a [`Record`](super::Record) instead.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum BatchError {
    /// The paths or settings cannot work. Nothing was written.
    #[error("{0}")]
    Usage(String),
    /// Another run is using this output folder.
    #[error("another run is using {}: wait for it, or choose another folder with --out", .0.display())]
    Locked(PathBuf),
    /// The output folder or a summary could not be used.
    #[error(transparent)]
    Io(io::Error),
}

/// An I/O error that says what was being done to which file.
#[derive(Debug, thiserror::Error)]
#[error("cannot {verb} {}: {cause}", path.display())]
pub(super) struct FileError {
    verb: &'static str,
    path: PathBuf,
    cause: io::Error,
}

impl FileError {
    /// For `map_err`.
    pub fn of(verb: &'static str, path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |cause| Self { verb, path: path.to_owned(), cause }
    }

    pub fn into_cause(self) -> io::Error {
        self.cause
    }
}

impl From<FileError> for BatchError {
    fn from(error: FileError) -> Self {
        Self::Io(io::Error::new(error.cause.kind(), error))
    }
}
