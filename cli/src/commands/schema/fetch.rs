//! `sdai schema fetch`: the only code that touches the network for a schema.

use std::path::PathBuf;
use std::time::Duration;

use sha2::{Digest, Sha256};
use ureq::tls::{Certificate, RootCerts, TlsConfig};

use super::{Published, ensure_replaceable, install, user_folder};
use crate::outcome::{Failure, Outcome, Result};
use crate::output::say;

const SERVER: &str = "https://raw.githubusercontent.com";
const MIRROR_VARIABLE: &str = "SDAI_SCHEMA_MIRROR";
/// Several times the largest published schema.
const MAX_BYTES: u64 = 32 << 20;
/// In the order in which the client tries them.
const PROXY_VARIABLES: [&str; 6] = [
    "ALL_PROXY",
    "all_proxy",
    "HTTPS_PROXY",
    "https_proxy",
    "HTTP_PROXY",
    "http_proxy",
];

/// Download published schemas into your schema folder
///
/// Each schema comes from a pinned URL, and is saved only if its SHA-256 matches.
/// The download uses HTTPS_PROXY, ALL_PROXY, NO_PROXY and SSL_CERT_FILE if they are set.
/// A proxy can be HTTP or SOCKS.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  sdai schema fetch ifc4 ap214")]
pub(crate) struct Fetch {
    /// The schemas to download, such as ifc4. `sdai schema list` shows the names
    #[arg(required = true, value_name = "NAME")]
    names: Vec<String>,
    /// The server to download from. It must serve the files as OWNER/REPOSITORY/COMMIT/PATH
    #[arg(
        long,
        value_name = "URL",
        env = MIRROR_VARIABLE,
        hide_env_values = true,
        default_value = SERVER
    )]
    mirror: String,
    /// Give up on a download after this many seconds
    #[arg(long, value_name = "SECONDS", default_value_t = 120)]
    timeout: u32,
    /// Overwrite an installed file that has the same name, but different text
    #[arg(long)]
    force: bool,
}

impl Fetch {
    pub(super) fn run(self) -> Result {
        let download = Download {
            mirror: Some(self.mirror),
            timeout: Duration::from_secs(self.timeout.into()),
            force: self.force,
        };
        let schemas = self.names.iter().map(|name| published(name));
        for schema in schemas.collect::<Result<Vec<_>>>()? {
            say(format_args!("{}: {}", schema.short_name, schema.title));
            match download.install(&schema)? {
                (target, true) => say(format_args!("saved as {}", target.display())),
                (target, false) => say(format_args!("already at {}", target.display())),
            }
        }
        Ok(Outcome::Clean)
    }
}

/// How to fetch a schema: the options of the command.
pub struct Download {
    /// None for the mirror that the environment names, or else the usual server.
    pub mirror: Option<String>,
    /// How long a download may take.
    pub timeout: Duration,
    /// Whether to overwrite a file with different text.
    pub force: bool,
}

impl Download {
    /// Installs the published schema of this name, unless it is there already. Returns its file.
    pub fn fetch(&self, name: &str) -> Result<PathBuf> {
        Ok(self.install(&published(name)?)?.0)
    }

    /// The schema's file, and whether it had to be downloaded.
    fn install(&self, schema: &Published) -> Result<(PathBuf, bool)> {
        let target = user_folder()?.join(schema.short_name).with_extension("exp");
        let is_genuine = |text: &[u8]| sha256(text) == schema.sha256;
        if std::fs::read(&target).is_ok_and(|old| is_genuine(&old)) {
            return Ok((target, false));
        }
        ensure_replaceable(&target, |_| self.force)?;
        let failure = |reason| Failure::Other(format!("cannot fetch {}: {reason}", schema.address));
        ensure_usable_proxy()?;
        let text = self
            .download(schema)
            .map_err(|cause| failure(cause.to_string()))?;
        if !is_genuine(&text) {
            return Err(failure(format!(
                "its SHA-256 is {}, not {}",
                sha256(&text),
                schema.sha256
            )));
        }
        install(&target, &text)?;
        Ok((target, true))
    }

    fn download(&self, schema: &Published) -> std::result::Result<Vec<u8>, ureq::Error> {
        let agent = ureq::Agent::config_builder()
            .timeout_global(Some(self.timeout))
            .tls_config(tls())
            .build()
            .new_agent();
        let mirror = self.mirror.clone().or(std::env::var(MIRROR_VARIABLE).ok());
        let mirror = mirror.as_deref().unwrap_or(SERVER);
        let url = format!("{}/{}", mirror.trim_end_matches('/'), schema.address);
        agent
            .get(url)
            .call()?
            .body_mut()
            .with_config()
            .limit(MAX_BYTES)
            .read_to_vec()
    }
}

/// The client passes over a proxy that it does not understand, and would then connect directly.
fn ensure_usable_proxy() -> Result<()> {
    let is_bypassed = |name| std::env::var(name).is_ok_and(|hosts| hosts == "*");
    let first = PROXY_VARIABLES.into_iter().find_map(|name| {
        let value = std::env::var_os(name).filter(|value| !value.is_empty());
        Some((name, value?))
    });
    match first {
        // The value may hold a password, so it is not shown.
        Some((name, value))
            if value
                .to_str()
                .is_none_or(|url| ureq::Proxy::new(url).is_err())
                && !["NO_PROXY", "no_proxy"].into_iter().any(is_bypassed) =>
        {
            Err(Failure::Other(format!(
                "{name} is not a proxy that can be used, so nothing is fetched; write it as SCHEME://HOST:PORT, with http, https, socks4, socks4a, socks5 or socks5h"
            )))
        }
        _ => Ok(()),
    }
}

/// A company's proxy or mirror is signed by an authority that only the system knows.
fn tls() -> TlsConfig {
    let system = rustls_native_certs::load_native_certs().certs;
    let authorities = if system.is_empty() {
        RootCerts::WebPki
    } else {
        (system.iter().map(|it| Certificate::from_der(it).to_owned())).into()
    };
    // Deprecated for its lack of post-quantum secrecy, which a published file does not need.
    #[allow(deprecated)]
    let provider = rustls::crypto::ring::default_provider();
    TlsConfig::builder()
        .unversioned_rustls_crypto_provider(provider.into())
        .root_certs(authorities)
        .build()
}

fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes)
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect()
}

fn published(name: &str) -> Result<Published> {
    Published::find(name).ok_or_else(|| unknown(name))
}

fn unknown(name: &str) -> Failure {
    let names: Vec<_> = Published::all().map(|schema| schema.short_name).collect();
    Failure::Other(format!(
        "`{name}` is not one of the schemas that can be fetched: {}",
        names.join(", ")
    ))
}
