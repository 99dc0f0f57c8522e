//! Unpacking zip and gzip, within the limit on expansion.

use std::cmp::Reverse;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::Arc;

use flate2::CrcReader;
use flate2::bufread::GzDecoder;
use flate2::read::DeflateDecoder;
use rawzip::CompressionMethod;

use super::{Bytes, Counted, Counter, Gauges, Source};
use crate::diagnostic::TextPosition;
use crate::part21::limits::Limits;
use crate::part21::notes::{Kind, Notes};
use crate::part21::read::{Failure, LimitExceeded};
use crate::part21::zip::{Member, Rank, damaged, members};
use crate::store::metadata::origin::{Archive, Origin};

/// What any archive may unpack to, however well it is packed.
const ALLOWANCE: u64 = 64 << 20;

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
    name: &str,
    gauges: &mut Gauges,
    limits: &Limits,
    notes: &mut Notes,
) -> Result<Bytes<'r>, Failure> {
    let name = Path::new(name);
    match source {
        Source::File(file, path) if gauges.total.is_some() => {
            let archive = Archive::File(path.canonicalize().unwrap_or(path));
            open_main_member(file, archive, name, gauges, limits, notes)
        }
        // A zip archive's directory is at its end, so a stream has to be held, still packed.
        source => {
            let mut packed = Vec::new();
            source
                .counted(head, &Gauges::default())
                .read_to_end(&mut packed)?;
            let packed: Arc<[u8]> = packed.into();
            let archive = Archive::Bytes(packed.clone());
            open_main_member(
                io::Cursor::new(packed),
                archive,
                name,
                gauges,
                limits,
                notes,
            )
        }
    }
}

fn open_main_member<'r>(
    mut source: impl Read + Seek + 'r,
    archive: Archive,
    name: &Path,
    gauges: &mut Gauges,
    limits: &Limits,
    notes: &mut Notes,
) -> Result<Bytes<'r>, Failure> {
    let members = members(&mut source)?;
    let refuse = |reason| Err(Failure::NotPart21(format!("this zip archive {reason}")));
    let Some(main) = main_member(&members, name, notes) else {
        return refuse("has no file in it");
    };
    let missing = || {
        damaged(&format_args!(
            "\"{}\" is not where its directory says",
            main.name
        ))
    };
    let data = main.data.clone().ok_or_else(missing)?;
    let size = data.end - data.start;
    source.seek(SeekFrom::Start(data.start))?;
    gauges.total = Some(size);
    gauges.origin = Some(Origin {
        root: main.name.clone(),
        others: (members.len() > 1).then_some(archive),
        is_indirect: false,
    });
    let packed = Counted(source.take(size), gauges.consumed.clone());
    let unpacked: Bytes<'r> = match main.method {
        _ if main.is_encrypted => return refuse("is encrypted: unpack it first"),
        CompressionMethod::STORE => Box::new(packed),
        CompressionMethod::DEFLATE => Box::new(DeflateDecoder::new(packed)),
        _ => return refuse("is packed by another method than deflate: unpack it first"),
    };
    Ok(bounded(
        Verified(CrcReader::new(unpacked), main.checksum),
        gauges,
        limits,
    ))
}

/// Of the members with the best rank, the first of those that are in the fewest folders. If
/// no name suggests an exchange file, it is the largest of those.
fn main_member<'m>(members: &'m [Member], archive: &Path, notes: &mut Notes) -> Option<&'m Member> {
    let ranked = members
        .iter()
        .filter_map(|member| Some((member.rank(archive)?, member)));
    let files: Vec<_> = ranked.collect();
    let &(best, main) = files.iter().min_by_key(|(rank, member)| {
        (
            *rank,
            member.depth(),
            Reverse((*rank == Rank::Other).then_some(member.size)),
        )
    })?;
    if files.len() > 1 {
        // Beside a main file that is known, other exchange files are those that it refers to.
        let equals = files.iter().filter(|(rank, _)| *rank == best).count();
        let kind = match equals > 1 && !matches!(best, Rank::Root | Rank::Other) {
            true => Kind::SecondStructure,
            false => Kind::ArchiveEntries,
        };
        notes.add(kind, TextPosition::START, || {
            let (count, name) = (files.len(), main.name.to_string());
            format!("of the archive's {count} files, only {name:?} is read")
        });
    }
    Some(main)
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
