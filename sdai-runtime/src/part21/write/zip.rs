//! Writing a zip archive: the model, and then the other members of the archive that it came from.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};

use flate2::Compression;
use flate2::write::DeflateEncoder;
use rawzip::path::EntryPath;
use rawzip::time::UtcDateTime;
use rawzip::{CompressionMethod, DataDescriptorOutput, ZipArchiveWriter};

use super::packing::Contents;
use crate::diagnostic::TextPosition;
use crate::part21::notes::{Kind, Notes};
use crate::part21::zip::{Member, Rank, damaged, members};
use crate::store::metadata::origin::{Archive, MemberName, Origin};

/// The earliest that the format can hold.
const EPOCH: UtcDateTime = UtcDateTime::from_components(1980, 1, 1, 0, 0, 0, 0).unwrap();

type Writer<'w> = ZipArchiveWriter<&'w mut dyn Write>;

trait Seekable: Read + Seek {}
impl<T: Read + Seek> Seekable for T {}

pub(super) fn pack(
    out: &mut dyn Write,
    contents: &Contents<'_>,
    notes: &mut Notes,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let pack = || {
        let mut archive = ZipArchiveWriter::new(out);
        let others = (contents.origin.map(|origin| others_of(origin, notes)))
            .transpose()?
            .flatten();
        let new_name = others
            .as_ref()
            .and_then(|others| new_name(contents, others, notes));
        let name = match (new_name, contents.origin) {
            (Some(name), _) => name.into(),
            (None, Some(origin)) => entry_path(&origin.root),
            (None, None) => contents.name.as_str().into(),
        };
        let file = (archive.new_file(name))
            .compression_method(CompressionMethod::DEFLATE)
            .last_modified(date(contents.time_stamp).unwrap_or(EPOCH));
        let (mut entry, tally) = file.start()?;
        let mut packer = tally.wrap(DeflateEncoder::new(&mut entry, Compression::default()));
        write(&mut packer)?;
        let (encoder, descriptor) = packer.finish()?;
        encoder.finish()?;
        entry.finish(descriptor)?;
        if let Some(others) = others {
            copy(others, &mut archive)?;
        }
        archive.finish().map(drop)
    };
    pack().map_err(|error: rawzip::Error| match error.into_kind() {
        rawzip::ErrorKind::IO(error) => error,
        other => io::Error::other(other.to_string()),
    })
}

/// The archive that a model came from.
struct Others {
    source: Box<dyn Seekable>,
    root: Member,
    members: Vec<Member>,
}

fn others_of(origin: &Origin, notes: &mut Notes) -> io::Result<Option<Others>> {
    match &origin.others {
        None => Ok(None),
        Some(Archive::Bytes(bytes)) => {
            others_in(io::Cursor::new(bytes.clone()), &origin.root).map(Some)
        }
        Some(Archive::File(path)) => {
            let found = File::open(path).and_then(|file| others_in(file, &origin.root));
            let note = |cause: &io::Error| {
                notes.add(Kind::ArchiveEntries, TextPosition::START, || {
                    format!(
                        "the other files of {} are not copied: {cause}",
                        path.display()
                    )
                });
            };
            Ok(found.inspect_err(note).ok())
        }
    }
}

/// A name for the model's member, if its old one would not make it the main file of the new archive.
fn new_name<'c>(contents: &'c Contents<'_>, others: &Others, notes: &mut Notes) -> Option<&'c str> {
    let archive = contents.new_archive?;
    let best = others
        .members
        .iter()
        .filter_map(|member| member.rank(archive))
        .min()?;
    if Some(best) > others.root.rank(archive) || matches!(best, Rank::Root | Rank::Other) {
        return None;
    }
    let name = if best > Rank::Name {
        &contents.name
    } else {
        "ISO-10303.p21"
    };
    notes.add(Kind::ArchiveEntries, TextPosition::START, || {
        let old = others.root.name.to_string();
        format!("{old:?} is renamed {name:?}, so that it stays the archive's main file")
    });
    Some(name)
}

fn copy(others: Others, archive: &mut Writer<'_>) -> Result<(), rawzip::Error> {
    let mut source = others.source;
    // Members that share their bytes could make the copy many times the original's size.
    let mut room = source.seek(SeekFrom::End(0))?;
    for member in others.members {
        let name = &member.name;
        let modified = member.modified.unwrap_or(EPOCH);
        if member.is_folder {
            let folder = archive.new_dir(entry_path(name));
            folder.last_modified(modified).create()?;
            continue;
        }
        if member.is_encrypted {
            let message = format!(
                "the archive's file \"{name}\" is encrypted, and cannot be copied: unpack the archive first"
            );
            return Err(io::Error::new(io::ErrorKind::Unsupported, message).into());
        }
        let unreadable = || damaged(&format_args!("its file \"{name}\" cannot be copied"));
        let data = member.data.clone().ok_or_else(unreadable)?;
        let length = data.end - data.start;
        room = room.checked_sub(length).ok_or_else(unreadable)?;
        source.seek(SeekFrom::Start(data.start))?;
        let mut packed = (&mut source).take(length);
        // Sizes follow the data here, which streaming readers accept only of a deflated member.
        let is_stored = member.method == CompressionMethod::STORE;
        let method = match is_stored {
            true => CompressionMethod::DEFLATE,
            false => member.method,
        };
        let file = (archive.new_file(entry_path(name)))
            .compression_method(method)
            .last_modified(modified)
            .unix_permissions(member.mode);
        let (mut entry, _) = file.start()?;
        if is_stored {
            let mut encoder = DeflateEncoder::new(&mut entry, Compression::fast());
            io::copy(&mut packed, &mut encoder)?;
            encoder.finish()?;
        } else {
            io::copy(&mut packed, &mut entry)?;
        }
        if packed.limit() > 0 {
            return Err(unreadable().into());
        }
        entry.finish(DataDescriptorOutput::new(member.checksum, member.size))?;
    }
    Ok(())
}

fn others_in(mut source: impl Seekable + 'static, root: &MemberName) -> io::Result<Others> {
    let mut members = members(&mut source)?;
    let position = members.iter().position(|member| member.name == *root);
    let replaced = || io::Error::other("it has been replaced since it was read");
    Ok(Others {
        root: members.remove(position.ok_or_else(replaced)?),
        source: Box::new(source),
        members,
    })
}

fn entry_path(name: &MemberName) -> EntryPath<'_> {
    match str::from_utf8(&name.bytes) {
        Ok(text) if name.is_utf8 && !text.is_ascii() => text.into(),
        _ => EntryPath::verbatim(&name.bytes[..]),
    }
}

/// The date and any time in a time stamp of ISO 8601, if the format can hold them.
fn date(time_stamp: &str) -> Option<UtcDateTime> {
    let mut fields = time_stamp
        .trim()
        .split(|letter: char| !letter.is_ascii_digit());
    let year = fields.next()?.parse().ok();
    let year = year.filter(|year| (1980..=2105).contains(year))?;
    let mut next = || fields.next().and_then(|field| field.parse().ok());
    let (month, day) = (next()?, next()?);
    let [hour, minute, second] = [(); 3].map(|()| next().unwrap_or(0));
    UtcDateTime::from_components(year, month, day, hour, minute, second, 0)
}
