//! Plain text, zip or gzip.

use std::io::{self, Write};
use std::path::Path;

/// What an exchange file is packed in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Packing {
    /// Nothing.
    #[default]
    Plain,
    /// A zip archive of one file.
    Zip,
    /// A gzip stream.
    Gzip,
}

impl Packing {
    /// By the extension, in any case: zip for `.ifczip`, `.stpZ`, `.stepZ`, `.p21z` and `.zip`, and
    /// gzip for `.gz`.
    pub fn of_path(path: impl AsRef<Path>) -> Self {
        match extension(path.as_ref()).as_str() {
            "ifczip" | "stpz" | "stepz" | "p21z" | "zip" => Packing::Zip,
            "gz" => Packing::Gzip,
            _ => Packing::Plain,
        }
    }

    /// Packs what `write` writes. No time goes into an archive, so the bytes are always the same.
    pub(super) fn pack(
        self,
        out: &mut dyn Write,
        entry: &str,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> io::Result<()> {
        match self {
            Packing::Plain => write(out)?,
            #[cfg(feature = "archives")]
            Packing::Zip => zip(out, entry, write).map_err(|error| match error.into_kind() {
                rawzip::ErrorKind::IO(error) => error,
                other => io::Error::other(other.to_string()),
            })?,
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
                    "{entry} cannot be packed: sdai-runtime was built without its `archives` feature"
                );
                return Err(io::Error::new(io::ErrorKind::Unsupported, message));
            }
        }
        out.flush()
    }
}

#[cfg(feature = "archives")]
fn zip(
    out: &mut dyn Write,
    name: &str,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), rawzip::Error> {
    let mut archive = rawzip::ZipArchiveWriter::new(out);
    let file = archive
        .new_file(name)
        .compression_method(rawzip::CompressionMethod::DEFLATE);
    let (mut entry, tally) = file.start()?;
    let mut packer = tally.wrap(flate2::write::DeflateEncoder::new(
        &mut entry,
        flate2::Compression::default(),
    ));
    write(&mut packer)?;
    let (encoder, descriptor) = packer.finish()?;
    encoder.finish()?;
    entry.finish(descriptor)?;
    archive.finish().map(drop)
}

fn extension(path: &Path) -> String {
    path.extension()
        .unwrap_or_default()
        .to_string_lossy()
        .to_ascii_lowercase()
}

/// The name of the one file in a zip archive at `path`. Other programs go by its extension.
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
