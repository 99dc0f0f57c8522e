//! The directory of a zip archive, and which of its members is the exchange file.

use std::io::{self, Read, Seek};
use std::ops::Range;
use std::path::Path;

use rawzip::time::UtcDateTime;
use rawzip::{CompressionMethod, ZipArchive};

use crate::store::metadata::origin::MemberName;

/// The name that edition 3 gives to the main file of an archive.
const ROOT: &str = "iso-10303.p21";
const STEP_EXTENSIONS: [&str; 4] = ["stp", "step", "p21", "stpnc"];

pub(super) struct Member {
    pub(super) name: MemberName,
    /// Where the member's packed bytes are. `None` if its local header is damaged.
    pub(super) data: Option<Range<u64>>,
    pub(super) method: CompressionMethod,
    pub(super) checksum: u32,
    pub(super) size: u64,
    pub(super) modified: Option<UtcDateTime>,
    pub(super) mode: u32,
    pub(super) is_folder: bool,
    pub(super) is_encrypted: bool,
}

pub(super) fn members(source: impl Read + Seek) -> io::Result<Vec<Member>> {
    let list = || {
        let mut buffer = vec![0; rawzip::RECOMMENDED_BUFFER_SIZE];
        let archive = ZipArchive::from_seekable(source, &mut buffer)?;
        let (mut records, mut members) = (archive.entries(&mut buffer), Vec::new());
        while let Some(record) = records.next_entry()? {
            let entry = archive.get_entry(record.wayfinder()).ok();
            let range = entry.map(|entry| entry.compressed_data_range());
            let time = record.last_modified();
            members.push(Member {
                name: MemberName {
                    bytes: record.file_path().as_bytes().to_vec(),
                    is_utf8: record.flags().is_utf8(),
                },
                data: range.map(|(start, end)| start..end.max(start)),
                method: record.compression_method(),
                checksum: record.crc32(),
                size: record.uncompressed_size_hint(),
                modified: UtcDateTime::from_components(
                    time.year(),
                    time.month(),
                    time.day(),
                    time.hour(),
                    time.minute(),
                    time.second(),
                    0,
                ),
                mode: record.mode().value(),
                is_folder: record.is_dir(),
                is_encrypted: record.flags().is_encrypted(),
            });
        }
        Ok(members)
    };
    list().map_err(|error: rawzip::Error| damaged(&error))
}

pub(super) fn damaged(reason: &dyn std::fmt::Display) -> io::Error {
    io::Error::new(
        io::ErrorKind::InvalidData,
        format!("the archive is damaged: {reason}"),
    )
}

/// Reasons to take a member for the archive's exchange file, best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rank {
    Root,
    /// `house.ifc` in `house.ifczip`.
    NameAndKind,
    /// `house.stp` in `house.ifczip`.
    Name,
    /// `garden.ifc` in `house.ifczip`.
    Kind,
    ExchangeFile,
    Other,
}

impl Member {
    /// `None` for a folder, and for the resource forks that macOS adds.
    pub(super) fn rank(&self, archive: &Path) -> Option<Rank> {
        let path = self.name.to_string().to_lowercase();
        let mut parts = path.rsplit(['/', '\\']);
        let name = parts.next()?;
        if self.is_folder || name.starts_with("._") || parts.any(|folder| folder == "__macosx") {
            return None;
        }
        let archive = archive.file_name().unwrap_or_default();
        let archive = archive.to_string_lossy().to_lowercase();
        let archive = archive.strip_suffix(".zip").unwrap_or(&archive);
        let (stem, extension) = name.rsplit_once('.').unwrap_or((name, ""));
        let (own_stem, own_extension) = archive.rsplit_once('.').unwrap_or((archive, ""));
        let is_step = STEP_EXTENSIONS.contains(&extension);
        let has_kind = match own_extension {
            "ifczip" | "ifc" => extension == "ifc",
            own => is_step && STEP_EXTENSIONS.contains(&own.trim_end_matches('z')),
        };
        Some(match (stem == own_stem || stem == archive, has_kind) {
            _ if name == ROOT => Rank::Root,
            _ if !is_step && !matches!(extension, "ifc" | "spf") => Rank::Other,
            (true, true) => Rank::NameAndKind,
            (true, false) => Rank::Name,
            (false, true) => Rank::Kind,
            (false, false) => Rank::ExchangeFile,
        })
    }

    /// How many folders deep the member is.
    pub(super) fn depth(&self) -> usize {
        let bytes = self.name.bytes.iter();
        bytes.filter(|byte| b"/\\".contains(byte)).count()
    }
}
