//! Unpacking zip and gzip, within the limit on expansion.

use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::ops::Range;

use flate2::CrcReader;
use flate2::bufread::GzDecoder;
use flate2::read::DeflateDecoder;
use rawzip::{CompressionMethod, ZipArchive};

use super::{Bytes, Counted, Counter, Gauges, Source};
use crate::part21::limits::Limits;
use crate::part21::notes::{Kind, Notes};
use crate::part21::read::{Failure, LimitExceeded};
use crate::part21::syntax::Place;

/// What any archive may unpack to, however well it is packed.
const ALLOWANCE: u64 = 64 << 20;
/// The name that edition 3 gives to the main file of an archive.
const ROOT: &str = "iso-10303.p21";
const EXTENSIONS: [&str; 6] = [".ifc", ".stp", ".step", ".p21", ".stpnc", ".spf"];

pub(super) fn gunzip<'r>(
    packed: Bytes<'r>,
    gauges: &Gauges,
    limits: &Limits,
) -> Result<Bytes<'r>, Failure> {
    let first = GzDecoder::new(BufReader::with_capacity(1 << 15, packed));
    Ok(bounded(Members(Some(first)), gauges, limits))
}

/// The members of a gzip file in turn. Unlike `MultiGzDecoder`, it passes over the zeros that pad a
/// file to a whole block.
struct Members<R>(Option<GzDecoder<R>>);

impl<R: BufRead> Read for Members<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let length = member.read(buffer)?;
            if length > 0 || buffer.is_empty() {
                return Ok(length);
            }
            let has_more = skip_zeros(member.get_mut())?;
            let ended = self.0.take().filter(|_| has_more);
            self.0 = ended.map(|ended| GzDecoder::new(ended.into_inner()));
        }
        Ok(0)
    }
}

/// Tells whether anything follows them.
fn skip_zeros(bytes: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let ahead = bytes.fill_buf()?;
        match ahead.iter().take_while(|&&byte| byte == 0).count() {
            0 => return Ok(!ahead.is_empty()),
            zeros => bytes.consume(zeros),
        }
    }
}

pub(super) fn unzip<'r>(
    head: Vec<u8>,
    source: Source<'r>,
    gauges: &mut Gauges,
    limits: &Limits,
    notes: &mut Notes,
) -> Result<Bytes<'r>, Failure> {
    match source {
        Source::File(file) if gauges.total.is_some() => open_entry(file, gauges, limits, notes),
        // A zip archive's directory is at its end, so a stream has to be held, still packed.
        source => {
            let mut packed = Vec::new();
            source
                .counted(head, &Gauges::default())
                .read_to_end(&mut packed)?;
            open_entry(io::Cursor::new(packed), gauges, limits, notes)
        }
    }
}

fn open_entry<'r>(
    mut source: impl Read + Seek + 'r,
    gauges: &mut Gauges,
    limits: &Limits,
    notes: &mut Notes,
) -> Result<Bytes<'r>, Failure> {
    let entry = main_entry(&mut source, notes).map_err(|error| damaged(&error))?;
    let refuse = |reason| Err(Failure::NotPart21(format!("this zip archive {reason}")));
    let Some(entry) = entry else {
        return refuse("has no file in it");
    };
    let size = entry.data.end - entry.data.start;
    source.seek(SeekFrom::Start(entry.data.start))?;
    gauges.total = Some(size);
    let packed = Counted(source.take(size), gauges.consumed.clone());
    let unpacked: Bytes<'r> = match entry.method {
        _ if entry.is_encrypted => return refuse("is encrypted: unpack it first"),
        CompressionMethod::STORE => Box::new(packed),
        CompressionMethod::DEFLATE => Box::new(DeflateDecoder::new(packed)),
        _ => return refuse("is packed by another method than deflate: unpack it first"),
    };
    Ok(bounded(
        Verified(CrcReader::new(unpacked), entry.checksum),
        gauges,
        limits,
    ))
}

struct Entry {
    name: String,
    data: Range<u64>,
    method: CompressionMethod,
    checksum: u32,
    is_encrypted: bool,
}

/// The entry that edition 3 names, else the first with a known extension, else the first.
fn main_entry(source: impl Read + Seek, notes: &mut Notes) -> Result<Option<Entry>, rawzip::Error> {
    let rank = |name: &str| {
        let name = name.to_ascii_lowercase();
        (
            name != ROOT,
            !EXTENSIONS.iter().any(|extension| name.ends_with(extension)),
        )
    };
    let mut buffer = vec![0; rawzip::RECOMMENDED_BUFFER_SIZE];
    let archive = ZipArchive::from_seekable(source, &mut buffer)?;
    let mut records = archive.entries(&mut buffer);
    let (mut main, mut count, mut exchange_files) = (None::<Entry>, 0, 0);
    while let Some(record) = records.next_entry()? {
        let name = String::from_utf8_lossy(record.file_path().as_ref()).into_owned();
        if record.is_dir() || name.starts_with("__MACOSX/") {
            continue;
        }
        count += 1;
        exchange_files += usize::from(!rank(&name).1);
        if main
            .as_ref()
            .is_none_or(|main| rank(&name) < rank(&main.name))
        {
            let (start, end) = archive
                .get_entry(record.wayfinder())?
                .compressed_data_range();
            main = Some(Entry {
                name,
                data: start..end.max(start),
                method: record.compression_method(),
                checksum: record.crc32(),
                is_encrypted: record.flags().is_encrypted(),
            });
        }
    }
    if let Some(Entry { name, .. }) = &main
        && count > 1
    {
        // Beside edition 3's main file, other exchange files are those that it refers to.
        let is_loss = exchange_files > 1 && rank(name).0;
        let kind = if is_loss {
            Kind::SecondStructure
        } else {
            Kind::ArchiveEntries
        };
        notes.add(kind, Place::START, || {
            format!("of the archive's {count} files, only {name:?} is read")
        });
    }
    Ok(main)
}

fn damaged(reason: &dyn std::fmt::Display) -> io::Error {
    io::Error::new(
        io::ErrorKind::InvalidData,
        format!("the archive is damaged: {reason}"),
    )
}

/// Compares the checksum at the end.
struct Verified<'r>(CrcReader<Bytes<'r>>, u32);

impl Read for Verified<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.0.read(buffer)? {
            0 if !buffer.is_empty() && self.0.crc().sum() != self.1 => Err(io::Error::new(
                io::ErrorKind::InvalidData,
                "its checksum does not match",
            )),
            length => Ok(length),
        }
    }
}

fn bounded<'r>(unpacked: impl Read + 'r, gauges: &Gauges, limits: &Limits) -> Bytes<'r> {
    Box::new(Bounded {
        unpacked,
        produced: 0,
        consumed: gauges.consumed.clone(),
        expansion: limits.archive_expansion,
    })
}

/// Goes by what has been unpacked so far, since the sizes that an archive declares may be false.
struct Bounded<R> {
    unpacked: R,
    produced: u64,
    consumed: Counter,
    expansion: u64,
}

impl<R: Read> Read for Bounded<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        use io::ErrorKind::{InvalidData, InvalidInput, UnexpectedEof};
        let length = self
            .unpacked
            .read(buffer)
            .map_err(|error| match error.kind() {
                InvalidData | InvalidInput | UnexpectedEof => damaged(&error),
                _ => error,
            })?;
        self.produced += length as u64;
        if self.produced.saturating_sub(ALLOWANCE)
            > self.consumed.get().saturating_mul(self.expansion)
        {
            return Err(io::Error::other(LimitExceeded(format!(
                "the archive expansion limit is exceeded: it unpacks to more than {} times its size (`archive_expansion`)",
                self.expansion
            ))));
        }
        Ok(length)
    }
}
