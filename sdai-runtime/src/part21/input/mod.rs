//! From a file or any `Read` to chunks of text: unpacked, in UTF-8 or as they came, and cut where
//! an instance seems to begin.

#[cfg(feature = "archives")]
mod archive;
mod chunks;
mod decoding;

use std::fs::File;
use std::io::{self, Read};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

pub(super) use chunks::{Chunk, Chunks};
use encoding_rs::Encoding;

use super::limits::Limits;
use super::notes::Notes;
use super::read::Failure;
use crate::store::metadata::origin::Origin;

pub(super) type Bytes<'r> = Box<dyn Read + 'r>;

pub(super) enum Source<'r> {
    /// A file, in which a zip archive's directory can be sought.
    File(File, PathBuf),
    Reader(Bytes<'r>),
}

/// A byte count that outlives the `Read` that updates it.
#[derive(Clone, Debug, Default)]
pub(super) struct Counter(Arc<AtomicU64>);

impl Counter {
    pub(super) fn get(&self) -> u64 {
        self.0.load(Ordering::Relaxed)
    }

    fn add(&self, amount: u64) {
        self.0.fetch_add(amount, Ordering::Relaxed);
    }
}

struct Counted<R>(R, Counter);

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.0.read(buffer)?;
        self.1.add(length as u64);
        Ok(length)
    }
}

/// The text of an input, and how far it has been read.
pub(super) struct Input<'r> {
    pub(super) text: Bytes<'r>,
    pub(super) gauges: Gauges,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Gauges {
    /// The bytes taken from the source, before unpacking.
    pub(super) consumed: Counter,
    pub(super) total: Option<u64>,
    /// The sequences that were not valid in the encoding.
    pub(super) undecodable: Counter,
    /// Whether the text was turned into UTF-8 from an encoding that the caller named.
    pub(super) is_transcoded: bool,
    pub(super) origin: Option<Origin>,
}

impl<'r> Input<'r> {
    pub(super) fn open(
        mut source: Source<'r>,
        name: &str,
        encoding: Option<&'static Encoding>,
        limits: &Limits,
        notes: &mut Notes,
    ) -> Result<Self, Failure> {
        let mut gauges = Gauges::default();
        let magic = match &mut source {
            Source::File(file, _) => {
                let metadata = file.metadata()?;
                gauges.total = metadata.is_file().then_some(metadata.len());
                head(file)?
            }
            Source::Reader(reader) => head(reader)?,
        };
        let bytes = match magic[..] {
            [b'P', b'K', 3, 4] | [b'P', b'K', 5, 6] => {
                archive::unzip(magic, source, name, &mut gauges, limits, notes)?
            }
            [0x1F, 0x8B, ..] => archive::gunzip(source.counted(magic, &gauges), &gauges, limits)?,
            _ => source.counted(magic, &gauges),
        };
        let text = decoding::decode(bytes, encoding, &mut gauges, notes)?;
        Ok(Self { text, gauges })
    }
}

impl<'r> Source<'r> {
    /// The whole source again, after `head` was taken from it.
    fn counted(self, head: Vec<u8>, gauges: &Gauges) -> Bytes<'r> {
        let rest: Bytes<'r> = match self {
            Source::File(file, _) => Box::new(file),
            Source::Reader(reader) => reader,
        };
        Box::new(Counted(
            io::Cursor::new(head).chain(rest),
            gauges.consumed.clone(),
        ))
    }
}

/// The first four bytes, which tell archives and encodings apart.
fn head(reader: &mut impl Read) -> io::Result<Vec<u8>> {
    let mut head = Vec::new();
    reader.take(4).read_to_end(&mut head)?;
    Ok(head)
}

#[cfg(not(feature = "archives"))]
mod archive {
    use super::{Bytes, Failure, Gauges, Limits, Notes, Source};

    pub(super) fn unzip<'r>(
        _: Vec<u8>,
        _: Source<'r>,
        _: &str,
        _: &mut Gauges,
        _: &Limits,
        _: &mut Notes,
    ) -> Result<Bytes<'r>, Failure> {
        Err(unsupported("zip"))
    }

    pub(super) fn gunzip<'r>(_: Bytes<'r>, _: &Gauges, _: &Limits) -> Result<Bytes<'r>, Failure> {
        Err(unsupported("gzip"))
    }

    fn unsupported(format: &str) -> Failure {
        Failure::NotPart21(format!(
            "this is a {format} archive, and sdai-runtime was built without its `archives` feature"
        ))
    }
}
