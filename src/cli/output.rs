//! Output that appears whole or not at all.
//!
//! A regular file is written under a temporary name beside it, and renamed once it is complete.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use longedge::{Error, Result};
use tempfile::TempPath;

use super::cleanup::{self, Guard};

const MAX_LINKS: usize = 40;

/// A file or standard output. Dropped without `commit`, it leaves an existing file as it was.
pub struct OutputFile {
    name: String,
    writer: BufWriter<Box<dyn Write + Send>>,
    pending: Option<Pending>,
}

struct Pending {
    temporary: TempPath,
    target: PathBuf,
    _guard: Guard,
}

impl OutputFile {
    /// No path, or `-`, is standard output.
    pub fn create(path: Option<&Path>) -> Result<Self> {
        let Some(path) = path.filter(|&path| path != Path::new("-")) else {
            return Ok(Self::new("<stdout>".to_owned(), io::stdout(), None));
        };
        let name = path.display().to_string();
        let (file, pending) = open(path).map_err(|error| Error::io(&name, error))?;
        Ok(Self::new(name, file, pending))
    }

    fn new(name: String, out: impl Write + Send + 'static, pending: Option<Pending>) -> Self {
        Self {
            name,
            writer: BufWriter::with_capacity(1 << 16, Box::new(out)),
            pending,
        }
    }

    /// Runs `write`, names this file in its error, and flushes.
    pub fn write_with(&mut self, write: impl FnOnce(&mut Self) -> io::Result<()>) -> Result<()> {
        write(self)
            .and_then(|()| self.flush())
            .map_err(|error| Error::io(&self.name, error))
    }

    /// Puts the file in place.
    pub fn commit(mut self) -> Result<()> {
        self.write_with(|_| Ok(()))?;
        let Self {
            name,
            writer,
            pending,
        } = self;
        drop(writer);
        let persist = |pending: Pending| pending.temporary.persist(&pending.target);
        pending
            .map_or(Ok(()), persist)
            .map_err(|failure| Error::io(name, failure.error))
    }

    /// `write_with`, then `commit`.
    pub fn write_whole(mut self, write: impl FnOnce(&mut Self) -> io::Result<()>) -> Result<()> {
        self.write_with(write)?;
        self.commit()
    }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

/// Refuses to send two results to one place. No path, or `-`, is standard output.
pub fn check_distinct(output: Option<&Path>, others: &[Option<&Path>]) -> Result<()> {
    let paths: Vec<&Path> = others
        .iter()
        .flatten()
        .copied()
        .chain([output.unwrap_or(Path::new("-"))])
        .collect();
    match (1..paths.len())
        .find(|&at| paths[..at].contains(&paths[at]) && paths[at] != Path::new("/dev/null"))
    {
        Some(at) => Err(Error::Usage(format!(
            "two outputs would both go to `{}`",
            paths[at].display()
        ))),
        None => Ok(()),
    }
}

fn open(path: &Path) -> io::Result<(File, Option<Pending>)> {
    let existing = fs::metadata(path).ok();
    let is_descriptor = path.starts_with("/dev/fd")
        || path.starts_with("/proc")
        || path.parent() == Some(Path::new("/dev"));
    if existing
        .as_ref()
        .is_some_and(|existing| is_descriptor || !existing.is_file())
    {
        return Ok((File::options().append(true).open(path)?, None));
    }
    if existing.is_some() {
        // Renaming would get round a file's write protection.
        File::options().append(true).open(path)?;
    }
    let follow = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    let target = std::iter::successors(Some(path.to_owned()), follow)
        .take(MAX_LINKS)
        .last()
        .unwrap_or_default();
    let folder = target
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."));
    let ((file, temporary), _guard) = cleanup::guarded(|| {
        let made = tempfile::Builder::new()
            .prefix(".longedge-")
            .make_in(folder, |path| File::create_new(path))?;
        let doomed = made.path().to_owned();
        io::Result::Ok((made.into_parts(), move || drop(fs::remove_file(doomed))))
    })?;
    if let Some(existing) = existing {
        file.set_permissions(existing.permissions())?;
    }
    Ok((
        file,
        Some(Pending {
            temporary,
            target,
            _guard,
        }),
    ))
}
