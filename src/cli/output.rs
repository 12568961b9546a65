//! Output that appears whole or not at all.
//!
//! A regular file is written under a temporary name beside it, and renamed once it is complete.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use itertools::Itertools;
use longedge::{Error, Result};
use tempfile::TempPath;

use super::cleanup::{self, Guard};
use super::place::{self, Place};

/// The file of `--stats`, which every command may write.
static STATS: OnceLock<PathBuf> = OnceLock::new();

/// A file or standard output. Dropped without `commit`, it leaves an existing file as it was.
pub struct OutputFile {
    name: String,
    writer: BufWriter<Box<dyn Write + Send>>,
    pending: Option<Pending>,
    /// Whether its reader may leave early. For any other output that is a failure, since the
    /// result is lost with it.
    may_be_closed: bool,
}

struct Pending {
    temporary: TempPath,
    target: PathBuf,
    _guard: Guard,
}

impl OutputFile {
    /// Like `create`, for a command's main result: a closed pipe ends the run quietly.
    pub fn for_result(path: Option<&Path>) -> Result<Self> {
        Ok(Self {
            may_be_closed: true,
            ..Self::create(path)?
        })
    }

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
            may_be_closed: false,
        }
    }

    fn failure(&self, error: io::Error) -> io::Error {
        match error.kind() {
            io::ErrorKind::BrokenPipe if !self.may_be_closed => io::Error::other(error),
            _ => error,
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
            ..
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
        self.writer
            .write(bytes)
            .map_err(|error| self.failure(error))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush().map_err(|error| self.failure(error))
    }
}

/// Has `check_distinct` keep all other outputs away from this file.
pub fn reserve_for_stats(path: &Path) {
    STATS.get_or_init(|| path.to_owned());
}

/// Refuses to send two results to one place, or one into a missing folder.
/// No path, or `-`, is standard output.
pub fn check_distinct(output: Option<&Path>, others: &[Option<&Path>]) -> Result<()> {
    let paths = others
        .iter()
        .flatten()
        .copied()
        .chain([output.unwrap_or(Path::new("-"))]);
    let mut places = paths.map(|path| (path, Place::of(path))).collect_vec();
    if let Some(path) = STATS.get() {
        // The figures are written in one piece, so they can share a stream.
        let stats = Place::of(path);
        if stats.descriptor.is_none()
            || places
                .iter()
                .all(|(_, place)| place.descriptor != stats.descriptor)
        {
            places.push((path, stats));
        }
    }
    for (at, (path, place)) in places.iter().enumerate() {
        // Some outputs are opened only after the work, which a misspelt folder would waste.
        fs::metadata(place::folder_of(path)).map_err(|error| Error::io(path.display(), error))?;
        if let Some((earlier, _)) = places[..at]
            .iter()
            .find(|(_, other)| other.is_same_as(place))
        {
            let spellings = [earlier, path]
                .into_iter()
                .map(|path| path.display().to_string());
            let place = spellings.dedup().format("`, which is also `");
            return Err(Error::Usage(format!(
                "two outputs would both go to `{place}`"
            )));
        }
    }
    Ok(())
}

fn open(path: &Path) -> io::Result<(File, Option<Pending>)> {
    if let Some(descriptor) = place::descriptor(path) {
        return Ok((place::duplicate(descriptor)?, None));
    }
    let existing = fs::metadata(path).ok();
    let is_special = path.starts_with("/proc") || path.parent() == Some(Path::new("/dev"));
    if existing
        .as_ref()
        .is_some_and(|existing| is_special || !existing.is_file())
    {
        return Ok((File::options().append(true).open(path)?, None));
    }
    if existing.is_some() {
        // Renaming would get round a file's write protection.
        File::options().append(true).open(path)?;
    }
    let target = place::links(path).last().unwrap_or_default();
    let folder = place::folder_of(&target);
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
