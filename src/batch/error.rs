//! What can go wrong in a batch.

use std::fmt::Display;
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use crate::spelling::spelled;

/// A fault of the whole batch. A fault of one network is a [`Record`](super::Record) instead.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum BatchError {
    /// The paths or settings cannot work. Nothing was written.
    #[error("{}", spelled(.0))]
    Usage(String),
    /// Another run is using this output folder.
    #[error("another run is using {}; wait until it ends, or choose another output folder", .0.display())]
    Locked(PathBuf),
    /// The output folder or a summary could not be used.
    #[error(transparent)]
    Io(io::Error),
}

/// Why one network has no answer.
pub(super) enum JobError {
    /// The same input fails in the same way.
    Lasting(String),
    /// Another try may succeed.
    Passing(String),
    /// The answer could not be written. What an earlier run wrote is kept.
    Writing(FileError),
}

pub(super) fn lasting(error: impl Display) -> JobError {
    JobError::Lasting(error.to_string())
}

pub(super) fn passing(error: impl Display) -> JobError {
    JobError::Passing(error.to_string())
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

/// Turns a panic into a message, so that a bug which one network meets costs only that network.
pub(super) fn contain_panic<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or_else(|| panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
        format!("internal error ({text}); please report this, and include the file if you can")
    })
}
