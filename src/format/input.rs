//! From a file or pipe to plain bytes: decompression, byte order marks, UTF-16 and line ends.

use std::fmt;
use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};

use super::{biodivine, text};
use crate::error::{Error, Result};

/// The most bytes held at once: a whole file in most formats, one line in DIMACS.
pub(super) const MAX_HELD_BYTES: usize = 1 << 30;
const MAX_LAYERS: usize = 4;
const HEAD: usize = 1 << 16;

/// A named source of bytes, perhaps compressed.
pub struct Input<'a> {
    name: String,
    path: Option<PathBuf>,
    reader: Box<dyn Read + 'a>,
}

impl fmt::Debug for Input<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Input({:?})", self.name)
    }
}

impl<'a> Input<'a> {
    /// Opens a file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let name = text::one_line(&path.to_string_lossy()).into_owned();
        let file = File::open(path).map_err(|error| Error::io(&name, error))?;
        Ok(Self {
            path: Some(path.to_owned()),
            ..Self::from_reader(name, file)
        })
    }

    /// Standard input.
    pub fn stdin() -> Self {
        Self::from_reader("<stdin>", io::stdin())
    }

    /// Any reader. Error messages call it `name`.
    pub fn from_reader(name: impl Into<String>, reader: impl Read + 'a) -> Self {
        Self {
            name: name.into(),
            path: None,
            reader: Box::new(reader),
        }
    }

    /// Text in memory. Error messages call it `name`.
    pub fn from_text(name: impl Into<String>, text: &'a str) -> Self {
        Self::from_reader(name, text.as_bytes())
    }

    /// What error messages call this input.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// The whole content, decoded, with `\n` for every line end.
    pub(crate) fn into_text(self) -> Result<String> {
        self.into_stream()?.into_text()
    }

    pub(crate) fn into_stream(self) -> Result<Stream<'a>> {
        let Self { name, reader, .. } = self;
        let mut stream = Stream {
            name,
            head: Vec::new(),
            rest: reader,
            compression: None,
            recoded: None,
        };
        for _ in 0..MAX_LAYERS {
            let head = stream.peek(HEAD)?;
            if biodivine::recognises_bytes(head) {
                return Ok(stream);
            }
            match Compression::of(head) {
                Some(compression) => stream = stream.decompressed(compression)?,
                None => return stream.recoded(),
            }
        }
        Err(stream.fault("the file is compressed too many times over; decompress it first"))
    }
}

#[derive(Clone, Copy)]
enum Compression {
    Gzip,
    Bzip2,
    Xz,
    Lzma,
    Zstd,
}

impl Compression {
    fn of(head: &[u8]) -> Option<Self> {
        match head {
            [0x1F, 0x8B, ..] => Some(Self::Gzip),
            [b'B', b'Z', b'h', b'1'..=b'9', rest @ ..]
                if rest.starts_with(b"1AY") || rest.starts_with(b"\x17") =>
            {
                Some(Self::Bzip2)
            }
            [0xFD, b'7', b'z', b'X', b'Z', ..] => Some(Self::Xz),
            [0x5D, 0, 0, ..] => Some(Self::Lzma),
            [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => Some(Self::Zstd),
            _ => None,
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Bzip2 => "bzip2",
            Self::Xz => "xz",
            Self::Lzma => "lzma",
            Self::Zstd => "zstd",
        }
    }

    fn decoder<'a>(self, packed: impl Read + 'a) -> io::Result<Box<dyn Read + 'a>> {
        use liblzma::{read::XzDecoder, stream};
        let memory = MAX_HELD_BYTES as u64;
        Ok(match self {
            Self::Gzip => Box::new(flate2::read::MultiGzDecoder::new(packed)),
            Self::Bzip2 => Box::new(bzip2::read::MultiBzDecoder::new(packed)),
            Self::Xz => Box::new(XzDecoder::new_stream(
                packed,
                stream::Stream::new_stream_decoder(memory, stream::CONCATENATED)?,
            )),
            Self::Lzma => Box::new(XzDecoder::new_stream(
                packed,
                stream::Stream::new_lzma_decoder(memory)?,
            )),
            Self::Zstd => {
                let mut decoder = zstd::Decoder::new(packed)?;
                decoder.window_log_max(memory.ilog2())?;
                Box::new(decoder)
            }
        })
    }
}

/// Turns the line ends of a file that has only carriage returns into line feeds.
struct ReturnsAsFeeds<R>(R);

impl<R: Read> Read for ReturnsAsFeeds<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.0.read(buffer)?;
        buffer[..len]
            .iter_mut()
            .filter(|byte| **byte == b'\r')
            .for_each(|byte| *byte = b'\n');
        Ok(len)
    }
}

/// Plain bytes, of which the first can be looked at before they are read.
pub(crate) struct Stream<'a> {
    name: String,
    head: Vec<u8>,
    rest: Box<dyn Read + 'a>,
    compression: Option<Compression>,
    /// What had to be changed to make the text plain.
    pub(super) recoded: Option<&'static str>,
}

impl<'a> Stream<'a> {
    /// The unread bytes: at least `len`, unless the stream ends sooner.
    pub(super) fn peek(&mut self, len: usize) -> Result<&[u8]> {
        let missing = len.saturating_sub(self.head.len());
        match self
            .rest
            .by_ref()
            .take(missing as u64)
            .read_to_end(&mut self.head)
        {
            Ok(read) if read < missing => self.rest = Box::new(io::empty()),
            Ok(_) => {}
            Err(error) => return Err(self.read_failure(error)),
        }
        Ok(&self.head)
    }

    /// Drops bytes that `peek` has shown.
    pub(super) fn consume(&mut self, len: usize) {
        self.head.drain(..len);
    }

    pub(crate) fn into_bytes(mut self) -> Result<Vec<u8>> {
        // The last byte is asked for alone, so that the buffer does not double past the limit.
        if self.peek(MAX_HELD_BYTES)?.len() == MAX_HELD_BYTES
            && self
                .rest
                .read(&mut [0])
                .map_err(|error| self.read_failure(error))?
                > 0
        {
            return Err(self.fault("the content is larger than 1 GiB, the limit for this format"));
        }
        Ok(self.head)
    }

    pub(crate) fn into_text(self) -> Result<String> {
        let text = String::from_utf8(self.into_bytes()?)
            .unwrap_or_else(|error| text::decode(error.as_bytes()).into());
        Ok(if text.contains('\r') {
            text.replace("\r\n", "\n").replace('\r', "\n")
        } else {
            text
        })
    }

    fn fault(&self, message: &str) -> Error {
        Error::input(message).in_file(&self.name)
    }

    fn read_failure(&self, error: io::Error) -> Error {
        match self.compression {
            Some(compression)
                if error.raw_os_error().is_none() && error.kind() != io::ErrorKind::OutOfMemory =>
            {
                let name = compression.name();
                self.fault(&format!(
                    "the {name} stream is cut off or damaged ({error}); fetch the file again"
                ))
            }
            _ => Error::io(&self.name, error),
        }
    }

    fn filtered(
        mut self,
        filter: impl FnOnce(Box<dyn Read + 'a>) -> io::Result<Box<dyn Read + 'a>>,
    ) -> Result<Self> {
        let all = Cursor::new(std::mem::take(&mut self.head)).chain(self.rest);
        self.rest = filter(Box::new(all)).map_err(|error| Error::io(&self.name, error))?;
        Ok(self)
    }

    fn decompressed(mut self, compression: Compression) -> Result<Self> {
        self.compression = Some(compression);
        self.filtered(|packed| compression.decoder(packed))
    }

    fn recoded(mut self) -> Result<Self> {
        // UTF-16 without a mark shows by the zero half of each ASCII character.
        let mark: &[u8] = match self.head[..] {
            [1..=0x7F, 0, 1..=0x7F, 0, ..] => b"\xFF\xFE",
            [0, 1..=0x7F, 0, 1..=0x7F, ..] => b"\xFE\xFF",
            _ => b"",
        };
        self.head.splice(..0, mark.iter().copied());
        match self.head[..] {
            [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => {
                return Err(self.fault("the file is UTF-32 text; save it as UTF-8"));
            }
            [0xEF, 0xBB, 0xBF, ..] => {
                self.recoded = Some("a byte order mark");
                self.consume(3);
            }
            [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] => {
                self.recoded = Some("UTF-16");
                self = self
                    .filtered(|wide| Ok(Box::new(encoding_rs_io::DecodeReaderBytes::new(wide))))?;
            }
            _ => {}
        }
        let head = self.peek(HEAD)?;
        // A return at the very end of the head may be the first half of a CRLF.
        if !head.contains(&b'\n') && head[..head.len().min(HEAD - 1)].contains(&b'\r') {
            self.recoded = Some("carriage returns as line ends");
            return self.filtered(|returns| Ok(Box::new(ReturnsAsFeeds(returns))));
        }
        Ok(self)
    }
}
