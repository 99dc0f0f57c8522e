//! The certificates, keys and revocation lists that libpq reads, by default in `~/.postgresql`.

use std::fmt::Display;
use std::fs;
use std::path::{Path, PathBuf};

use openssl::pkey::{PKey, Private};
use openssl::ssl::{SslContextBuilder, SslFiletype};
use openssl::x509::X509;
use openssl::x509::store::{X509Lookup, X509Store, X509StoreBuilder};
use openssl::x509::verify::X509VerifyFlags;

use super::Fault;
use crate::storage::postgres::settings::Settings;

/// The authorities that a server's certificate is checked against.
pub(super) enum Roots {
    File(PathBuf),
    System,
}

impl Roots {
    /// None if the connection is only to be encrypted. A file that exists is used in every mode.
    pub(super) fn find(settings: &Settings, must_verify: bool) -> Result<Option<Self>, Fault> {
        let named = settings.get("sslrootcert");
        match (named, existing(settings, "sslrootcert", "root.crt")) {
            (Some("system"), _) => Ok(Some(Self::System)),
            (_, Some(file)) => Ok(Some(Self::File(file))),
            _ if !must_verify => Ok(None),
            (None, None) => Ok(Some(Self::System)),
            (Some(file), None) => Err(fault("sslrootcert", file, "there is no such file")),
        }
    }

    pub(super) fn load(&self, settings: &Settings) -> Result<X509Store, Fault> {
        let mut store = X509StoreBuilder::new()?;
        match self {
            Self::File(file) => {
                let lookup = store.add_lookup(X509Lookup::file())?;
                (lookup.load_cert_file(text_of("sslrootcert", file)?, SslFiletype::PEM)).map_err(
                    |_| {
                        fault(
                            "sslrootcert",
                            file,
                            "no PEM certificate can be read from it",
                        )
                    },
                )?;
            }
            Self::System => {
                let listed = rustls_native_certs::load_native_certs().certs;
                for certificate in listed.iter().filter_map(|it| X509::from_der(it).ok()) {
                    store.add_cert(certificate)?;
                }
            }
        }
        add_revocations(&mut store, settings)?;
        Ok(store.build())
    }
}

fn add_revocations(store: &mut X509StoreBuilder, settings: &Settings) -> Result<(), Fault> {
    let folder = settings.get("sslcrldir");
    let file = existing(settings, "sslcrl", "root.crl");
    let file = file.filter(|_| folder.is_none() || settings.get("sslcrl").is_some());
    if let Some(file) = &file {
        let lookup = store.add_lookup(X509Lookup::file())?;
        // libpq ignores such a file. To fail here would make `prefer` go on without TLS.
        if (lookup.load_crl_file(text_of("sslcrl", file)?, SslFiletype::PEM)).is_err() {
            return Ok(());
        }
    }
    if let Some(folder) = folder {
        let lookup = store.add_lookup(X509Lookup::hash_dir())?;
        lookup.add_dir(text_of("sslcrldir", folder.as_ref())?, SslFiletype::PEM)?;
    }
    if file.is_some() || folder.is_some() {
        store.set_flags(X509VerifyFlags::CRL_CHECK | X509VerifyFlags::CRL_CHECK_ALL)?;
    }
    Ok(())
}

/// Offers the client's certificate, if there is one.
pub(super) fn identify_client(
    context: &mut SslContextBuilder,
    settings: &Settings,
) -> Result<(), Fault> {
    let certificate = existing(settings, "sslcert", "postgresql.crt");
    let Some(file) = certificate.filter(|_| settings.get("sslcertmode") != Some("disable")) else {
        return Ok(());
    };
    (context.set_certificate_chain_file(text_of("sslcert", &file)?))
        .map_err(|cause| fault("sslcert", &file, cause))?;
    // The certificate's own file may hold the key.
    let file = (settings.get("sslkey").map(PathBuf::from))
        .or_else(|| existing(settings, "sslkey", "postgresql.key"))
        .unwrap_or(file);
    let password = settings.get("sslpassword").unwrap_or_default();
    let key = read_key(&file, password).map_err(|cause| fault("sslkey", &file, cause))?;
    let fits = (context.set_private_key(&key)).and_then(|()| context.check_private_key());
    fits.map_err(|_| fault("sslkey", &file, "it is not the key of `sslcert`"))
}

fn read_key(file: &Path, password: &str) -> Result<PKey<Private>, Fault> {
    let metadata = fs::metadata(file)?;
    if !metadata.is_file() {
        return Err("it is not a plain file".into());
    }
    #[cfg(unix)]
    {
        use std::os::unix::fs::MetadataExt;
        // A group may read a key that root owns.
        let forbidden = if metadata.uid() == 0 { 0o037 } else { 0o077 };
        if metadata.mode() & forbidden != 0 {
            return Err("others have access to it, so give it mode 0600".into());
        }
    }
    let bytes = fs::read(file)?;
    // Without a callback, OpenSSL would ask for the password on the terminal.
    let give_password = |buffer: &mut [u8]| {
        let length = password.len().min(buffer.len());
        buffer[..length].copy_from_slice(&password.as_bytes()[..length]);
        Ok(length)
    };
    let key = PKey::private_key_from_pem_callback(&bytes, give_password);
    (key.or_else(|_| PKey::private_key_from_der(&bytes)))
        .map_err(|_| "it holds no key, or an encrypted one that `sslpassword` does not open".into())
}

/// The file that a setting names, or else the default, if that file exists.
fn existing(settings: &Settings, key: &str, default: &str) -> Option<PathBuf> {
    let file = settings.file(key, &format!(".postgresql/{default}"), default);
    file.filter(|file| file.exists())
}

/// The bindings of OpenSSL panic on any other path.
fn text_of<'p>(key: &str, path: &'p Path) -> Result<&'p str, Fault> {
    let text = path.to_str().filter(|text| !text.contains('\0'));
    text.ok_or_else(|| fault(key, path, "its name is not plain UTF-8"))
}

fn fault(key: &str, file: impl AsRef<Path>, cause: impl Display) -> Fault {
    let file = file.as_ref().display();
    format!("`{key}` cannot be used: {file}: {cause}").into()
}
