//! Keeps overlapping runs out of one output folder.
//!
//! The locks are the operating system's, so they end with their process. The files stay: removing
//! one would let two processes lock two different files of the same name.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::Path;

use super::error::{BatchError, FileError};
use super::layout::STATE_FOLDER;
use super::shard::Shard;

const FOLDER_LOCK: &str = "lock";
const SPLIT_PREFIX: &str = "split-";

/// The right to use an output folder, until it is dropped.
#[derive(Debug)]
pub struct Lock {
    _held: Vec<File>,
}

impl Lock {
    /// Locks the whole folder, or one shard's part of it.
    pub fn for_writing(out: &Path, shard: Option<Shard>) -> Result<Self, BatchError> {
        let state = out.join(STATE_FOLDER);
        fs::create_dir_all(&state).map_err(FileError::of("write to", out))?;
        let held = match shard {
            None => take(&state.join(FOLDER_LOCK), File::try_lock).map(|file| vec![file]),
            Some(shard) => take_shard(&state, shard),
        };
        held.map(|held| Self { _held: held }).map_err(|error| refusal(out, error))
    }

    /// Keeps whole runs out while the folder is read. It writes nothing, and a folder that was
    /// copied without its lock file needs none.
    pub fn for_reading(out: &Path) -> Result<Self, BatchError> {
        let Ok(file) = File::open(out.join(STATE_FOLDER).join(FOLDER_LOCK)) else {
            return Ok(Self { _held: Vec::new() });
        };
        file.try_lock_shared().map_err(|error| refusal(out, error))?;
        Ok(Self { _held: vec![file] })
    }
}

/// Shards share the folder, but only with other parts of the same split: 0/2 and 0/3 overlap.
fn take_shard(state: &Path, shard: Shard) -> Result<Vec<File>, TryLockError> {
    // Probing a split locks it for a moment. The gate keeps two starting shards from taking each
    // other's probe for a run.
    let gate = open(&state.join("gate")).map_err(TryLockError::Error)?;
    gate.lock().map_err(TryLockError::Error)?;

    let own_split = format!("{SPLIT_PREFIX}{}", shard.count);
    for entry in fs::read_dir(state).map_err(TryLockError::Error)? {
        let name = entry.map_err(TryLockError::Error)?.file_name();
        if name.to_str().is_some_and(|name| name.starts_with(SPLIT_PREFIX) && name != own_split) {
            take(&state.join(name), File::try_lock)?;
        }
    }
    Ok(vec![
        take(&state.join(FOLDER_LOCK), File::try_lock_shared)?,
        take(&state.join(own_split), File::try_lock_shared)?,
        take(&state.join(format!("shard-{}-of-{}", shard.index, shard.count)), File::try_lock)?,
    ])
}

fn take(path: &Path, lock: fn(&File) -> Result<(), TryLockError>) -> Result<File, TryLockError> {
    let file = open(path).map_err(TryLockError::Error)?;
    lock(&file)?;
    Ok(file)
}

/// NFS grants a shared lock only to a reader, and an exclusive one only to a writer.
fn open(path: &Path) -> io::Result<File> {
    File::options().read(true).write(true).create(true).truncate(false).open(path)
}

fn refusal(out: &Path, error: TryLockError) -> BatchError {
    match error {
        TryLockError::WouldBlock => BatchError::Locked(out.to_owned()),
        TryLockError::Error(error) => FileError::of("lock", out)(error).into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_other_parts_of_the_same_split_may_run_at_once() {
        let cases = [
            (None, None, false),
            (None, Some("0/2"), false),
            (Some("0/2"), None, false),
            (Some("0/2"), Some("0/2"), false),
            (Some("0/2"), Some("1/3"), false),
            (Some("0/2"), Some("1/2"), true),
        ];
        let out = tempfile::tempdir().unwrap();
        let lock = |shard: Option<&str>| {
            Lock::for_writing(out.path(), shard.map(|shard| shard.parse().unwrap()))
        };
        for (first, second, allowed) in cases {
            let held = lock(first).unwrap();
            let refused = matches!(lock(second), Err(BatchError::Locked(_)));
            assert_eq!(refused, !allowed, "{first:?}, then {second:?}");
            drop(held);
            lock(second).unwrap();
        }
    }
}
