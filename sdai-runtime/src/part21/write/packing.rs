//! Plain text, zip or gzip.

use std::io::{self, Write};
use std::path::Path;

use crate::part21::notes::Notes;
use crate::store::metadata::origin::Origin;

/// What an exchange file is packed in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Packing {
    /// No packing: plain text.
    #[default]
    Plain,
    /// A zip archive. If the model was read from an archive, that archive's other files are copied
    /// into the new one.
    Zip,
    /// A gzip stream.
    Gzip,
}

impl Packing {
    /// Chooses by the extension, ignoring case: zip for `.ifczip`, `.stpZ`, `.stepZ`, `.p21z` and
    /// `.zip`, and gzip for `.gz`.
    pub fn of_path(path: impl AsRef<Path>) -> Self {
        match extension(path.as_ref()).as_str() {
            "ifczip" | "stpz" | "stepz" | "p21z" | "zip" => Packing::Zip,
            "gz" => Packing::Gzip,
            _ => Packing::Plain,
        }
    }

    /// Packs what `write` writes. The clock is not read, so the bytes are always the same.
    #[cfg_attr(not(feature = "archives"), expect(unused_variables))]
    pub(super) fn pack(
        self,
        out: &mut dyn Write,
        contents: &Contents<'_>,
        notes: &mut Notes,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        match self {
            Packing::Plain => write(out)?,
            #[cfg(feature = "archives")]
            Packing::Zip => super::zip::pack(out, contents, notes, write)?,
            #[cfg(feature = "archives")]
            Packing::Gzip => {
                let mut packer =
                    flate2::write::GzEncoder::new(&mut *out, flate2::Compression::default());
                write(&mut packer)?;
                packer.finish()?;
            }
            #[cfg(not(feature = "archives"))]
            Packing::Zip | Packing::Gzip => {
                let message = format!(
                    "{} cannot be packed: sdai-runtime was built without its `archives` feature",
                    contents.name
                );
                return Err(io::Error::new(io::ErrorKind::Unsupported, message));
            }
        }
        out.flush()
    }
}

/// What a zip archive needs besides the text.
#[cfg_attr(not(feature = "archives"), expect(dead_code))]
pub(super) struct Contents<'c> {
    /// The name of the text in the archive, unless the model was read from an archive.
    pub(super) name: String,
    pub(super) time_stamp: &'c str,
    pub(super) origin: Option<&'c Origin>,
    /// The path that is written, unless it is that of the origin or the output is a stream.
    pub(super) new_archive: Option<&'c Path>,
}

fn extension(path: &Path) -> String {
    path.extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_ascii_lowercase()
}

/// The name of the exchange file in a zip archive at `path`. Other programs go by its extension.
pub(super) fn entry_name(path: &Path, is_ifc: bool) -> String {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let is_ifc = match (
        extension(path).as_str(),
        extension(Path::new(&*stem)).as_str(),
    ) {
        ("zip", "ifc" | "stp" | "step" | "p21") => return stem.into_owned(),
        ("ifczip", _) => true,
        ("stpz" | "stepz" | "p21z", _) => false,
        _ => is_ifc,
    };
    format!("{stem}.{}", if is_ifc { "ifc" } else { "stp" })
}
