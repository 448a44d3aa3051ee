//! Files that appear whole or not at all.
//!
//! A file is written under a temporary name in its own folder and then renamed, so a kill or a full
//! disk leaves the old file or the new one. Surviving a loss of power also takes a flush to the
//! disk, which costs more than solving a small network: see [`Durability`].

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;
use xxhash_rust::xxh3::xxh3_64;

use super::access::Access;
use super::digest::{Digest, DigestWriter};
use super::error::FileError;

const PREFIX: &str = ".kecss-tmp-";
const BUFFER: usize = 64 * 1024;

/// Whether a file must be on the disk before it takes its name.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Durability {
    /// Left to the operating system. A file torn by a loss of power fails its digest in the next
    /// run, and is made again.
    Lazy,
    /// Flushed, and its folder too.
    Synced,
}

/// Writes files on behalf of one network, or of the run as a whole.
#[derive(Debug, Clone, Copy)]
pub struct Writer {
    /// Goes into temporary names, so that a shard can tell its leftovers from another's live files.
    pub owner: u64,
    pub durability: Durability,
    pub access: Access,
}

/// A whole file that does not have its name yet. Dropping it removes it.
#[derive(Debug)]
pub struct Staged {
    temporary: TempPath,
    path: PathBuf,
    durability: Durability,
    pub digest: Digest,
}

impl Writer {
    /// Writes the content of `path` beside it, making the folder if need be.
    pub fn stage(
        self,
        path: &Path,
        content: impl FnOnce(&mut Sink) -> io::Result<()>,
    ) -> Result<Staged, FileError> {
        let stage = || {
            let (file, temporary) = self.create_beside(path)?;
            let mut sink = BufWriter::with_capacity(BUFFER, DigestWriter::new(file));
            content(&mut sink)?;
            sink.flush()?;
            let (file, digest) = sink.into_parts().0.finish();
            if self.durability == Durability::Synced {
                file.sync_all()?;
            }
            Ok(Staged { temporary, path: path.to_owned(), durability: self.durability, digest })
        };
        stage().map_err(FileError::of("write", path))
    }

    /// Writes `path` in one step.
    pub fn write(
        self,
        path: &Path,
        content: impl FnOnce(&mut Sink) -> io::Result<()>,
    ) -> Result<(), FileError> {
        self.stage(path, content)?.commit()
    }

    /// The name depends only on the owner and the target, so a rerun replaces its own leftover even
    /// where nothing sweeps the folder.
    fn create_beside(self, path: &Path) -> io::Result<(File, TempPath)> {
        let folder = folder_of(path);
        let target = xxh3_64(path.file_name().unwrap_or_default().as_encoded_bytes());
        let temporary = folder.join(format!("{PREFIX}{:016x}-{target:016x}", self.owner));
        let file = self.access.create(&temporary).or_else(|error| {
            match error.kind() {
                io::ErrorKind::NotFound => fs::create_dir_all(folder)?,
                io::ErrorKind::AlreadyExists => fs::remove_file(&temporary)?,
                _ => return Err(error),
            }
            self.access.create(&temporary)
        })?;
        Ok((file, TempPath::try_from_path(temporary)?))
    }
}

/// Where the content of a staged file goes.
pub type Sink = BufWriter<DigestWriter<File>>;

impl Staged {
    /// Gives the file its name, in place of any older one.
    pub fn commit(self) -> Result<(), FileError> {
        let Self { temporary, path, durability, .. } = self;
        let commit = || {
            temporary.persist(&path)?;
            if cfg!(unix) && durability == Durability::Synced {
                File::open(folder_of(&path))?.sync_all()?;
            }
            Ok(())
        };
        commit().map_err(FileError::of("write", &path))
    }
}

/// The owner of a temporary file; `None` for any other name.
pub fn owner_of(file_name: &str) -> Option<u64> {
    let (owner, _) = file_name.strip_prefix(PREFIX)?.split_once('-')?;
    u64::from_str_radix(owner, 16).ok()
}

/// Removes a file that may not be there.
pub fn remove(path: &Path) -> Result<(), FileError> {
    match fs::remove_file(path) {
        // A folder that is read-only, or is no folder, fails even where there is no file.
        Err(error) if error.kind() != io::ErrorKind::NotFound && path.is_file() => {
            Err(FileError::of("remove", path)(error))
        }
        _ => Ok(()),
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

#[cfg(test)]
mod tests {
    use super::*;

    const WRITER: Writer =
        Writer { owner: 7, durability: Durability::Synced, access: Access::Owner };

    fn names(folder: &Path) -> Vec<String> {
        let entries = fs::read_dir(folder).unwrap();
        entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect()
    }

    #[test]
    fn a_failure_halfway_keeps_the_old_file_and_leaves_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("net.csv");
        fs::write(&path, "old").unwrap();
        let failure = WRITER.write(&path, |sink| {
            sink.write_all(&vec![b'x'; 3 * BUFFER])?;
            Err(io::ErrorKind::StorageFull.into())
        });
        assert!(failure.unwrap_err().to_string().contains("net.csv"));
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(names(folder.path()), ["net.csv"]);
    }

    #[test]
    fn a_leftover_names_its_owner_and_the_next_write_replaces_it() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("net.csv");
        std::mem::forget(WRITER.stage(&path, |sink| sink.write_all(b"killed")).unwrap());
        assert_eq!(owner_of(&names(folder.path())[0]), Some(7));

        let staged = WRITER.stage(&path, |sink| sink.write_all(b"new")).unwrap();
        assert_eq!(staged.digest, Digest::of(b"new"));
        staged.commit().unwrap();
        assert_eq!(fs::read(&path).unwrap(), b"new");
        assert_eq!(names(folder.path()), ["net.csv"]);
    }
}
