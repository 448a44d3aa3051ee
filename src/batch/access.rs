//! Who may read a file. An output is no more readable than its inputs.

use std::fs::{File, OpenOptions};
use std::io;
use std::path::Path;

/// Who may read a file, besides its owner. The umask may narrow it further.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(not(unix), allow(dead_code))]
pub enum Access {
    Everyone,
    Group(u32),
    Owner,
}

impl Access {
    /// Those who may read all of these files. A file that is missing hides nothing.
    pub fn to_all(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        paths.into_iter().fold(Self::Everyone, |all, path| match (all, Self::of(path.as_ref())) {
            (Self::Everyone, narrower) | (narrower, Self::Everyone) => narrower,
            (a, b) if a == b => a,
            _ => Self::Owner,
        })
    }
}

#[cfg(unix)]
use std::os::unix::fs::{MetadataExt, OpenOptionsExt, PermissionsExt, fchown};

#[cfg(unix)]
impl Access {
    fn of(path: &Path) -> Self {
        match path.metadata().map(|it| (it.mode() & 0o044, it.gid())) {
            Ok((0o044, _)) | Err(_) => Self::Everyone,
            Ok((0o040, group)) => Self::Group(group),
            Ok(_) => Self::Owner,
        }
    }

    fn mode(self) -> u32 {
        match self {
            Self::Everyone => 0o666,
            Self::Group(_) => 0o660,
            Self::Owner => 0o600,
        }
    }

    /// Makes a file that must not exist yet.
    pub fn create(self, path: &Path) -> io::Result<File> {
        let file = OpenOptions::new().write(true).create_new(true).mode(self.mode()).open(path)?;
        self.restrict(&file).map(|()| file)
    }

    /// Closes `file` to everyone else. If it cannot join the input's group, no group may read it.
    pub fn restrict(self, file: &File) -> io::Result<()> {
        let allowed = match self {
            Self::Everyone => return Ok(()),
            Self::Group(group) if fchown(file, None, Some(group)).is_err() => Self::Owner.mode(),
            _ => self.mode(),
        };
        let mode = file.metadata()?.mode() & 0o777;
        match file.set_permissions(PermissionsExt::from_mode(mode & allowed)) {
            // Some file systems, such as FAT, have no permissions to set.
            Err(error) if error.kind() == io::ErrorKind::PermissionDenied => Ok(()),
            other => other,
        }
    }
}

#[cfg(not(unix))]
impl Access {
    fn of(_: &Path) -> Self {
        Self::Everyone
    }

    pub fn create(self, path: &Path) -> io::Result<File> {
        OpenOptions::new().write(true).create_new(true).open(path)
    }

    pub fn restrict(self, _: &File) -> io::Result<()> {
        Ok(())
    }
}
