//! Where a path leads, however it is spelt.

use std::ffi::OsString;
use std::fs::{self, File, Metadata};
use std::io;
use std::path::{Path, PathBuf};

const MAX_LINKS: usize = 40;

/// The path, and then where each symbolic link on from it points.
pub fn links(path: &Path) -> impl Iterator<Item = PathBuf> {
    let follow = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), follow).take(MAX_LINKS)
}

pub fn folder_of(path: &Path) -> &Path {
    let parent = path
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty());
    parent.unwrap_or(Path::new("."))
}

/// The number of the open stream that a path such as `-`, `/dev/stdout` or `/dev/fd/3` names.
pub fn descriptor(path: &Path) -> Option<i32> {
    if path == Path::new("-") {
        return Some(1);
    }
    let tables = ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"]
        .map(|table| fs::canonicalize(table).ok());
    links(path).find_map(|link| {
        let number = link.file_name()?.to_str()?.parse().ok()?;
        tables
            .contains(&Some(fs::canonicalize(folder_of(&link)).ok()?))
            .then_some(number)
    })
}

/// A second handle on an open stream. Unlike opening its path, this shares its position.
#[cfg(unix)]
#[allow(unsafe_code)]
pub fn duplicate(descriptor: i32) -> io::Result<File> {
    use std::os::fd::FromRawFd;
    // SAFETY: `fcntl` fails on a number that is not open, and else returns one that nobody owns.
    unsafe {
        match libc::fcntl(descriptor, libc::F_DUPFD_CLOEXEC, 3) {
            -1 => Err(io::Error::last_os_error()),
            copy => Ok(File::from_raw_fd(copy)),
        }
    }
}

#[cfg(not(unix))]
pub fn duplicate(_: i32) -> io::Result<File> {
    Err(io::ErrorKind::Unsupported.into())
}

/// What an output would write to.
pub struct Place {
    pub descriptor: Option<i32>,
    file: Option<Identity>,
}

#[derive(PartialEq)]
enum Identity {
    #[cfg(unix)]
    Inode(u64, u64),
    /// A folder without links, and a name in it.
    Entry(PathBuf, Option<OsString>),
}

impl Place {
    pub fn of(path: &Path) -> Self {
        let descriptor = descriptor(path);
        let existing = match descriptor {
            Some(number) => duplicate(number).and_then(|stream| stream.metadata()),
            None => fs::metadata(path),
        };
        let entry = || {
            let target = links(path).last().unwrap_or_default();
            let folder = folder_of(&target);
            let folder = fs::canonicalize(folder).unwrap_or_else(|_| folder.to_owned());
            Identity::Entry(folder, target.file_name().map(ToOwned::to_owned))
        };
        let file = match existing {
            Ok(existing) if cfg!(unix) => identity(&existing),
            _ => Some(entry()),
        };
        Self { descriptor, file }
    }

    /// Two streams that the caller has joined, as by `2>&1`, stay two places.
    pub fn is_same_as(&self, other: &Self) -> bool {
        match (self.descriptor, other.descriptor) {
            (Some(ours), Some(theirs)) => ours == theirs,
            _ => self.file.is_some() && self.file == other.file,
        }
    }
}

/// None for a device such as `/dev/null`, which any number of outputs may share.
#[cfg(unix)]
fn identity(file: &Metadata) -> Option<Identity> {
    use std::os::unix::fs::{FileTypeExt, MetadataExt};
    (!file.file_type().is_char_device()).then(|| Identity::Inode(file.dev(), file.ino()))
}

#[cfg(not(unix))]
fn identity(_: &Metadata) -> Option<Identity> {
    None
}
