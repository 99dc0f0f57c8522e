//! TLS through OpenSSL, which libpq uses too, so that both accept the same certificates.

mod files;
mod names;

use std::error::Error as StdError;
use std::pin::Pin;
use std::sync::{Arc, OnceLock};

use openssl::ssl::{SslConnector, SslMethod, SslVerifyMode, SslVersion};
use postgres::Socket;
use postgres::tls::{MakeTlsConnect, TlsConnect};
use postgres_openssl::{TlsConnector, TlsStream};

use self::files::Roots;
use super::settings::{Settings, unusable};
use crate::Result;

type Fault = Box<dyn StdError + Send + Sync>;

/// The values of `sslmode`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    Disable,
    Allow,
    Prefer,
    Require,
    VerifyCa,
    VerifyFull,
}

const MODES: [(&str, Mode); 6] = [
    ("disable", Mode::Disable),
    ("allow", Mode::Allow),
    ("prefer", Mode::Prefer),
    ("require", Mode::Require),
    ("verify-ca", Mode::VerifyCa),
    ("verify-full", Mode::VerifyFull),
];

const VERSIONS: [(&str, SslVersion); 4] = [
    ("TLSv1", SslVersion::TLS1),
    ("TLSv1.1", SslVersion::TLS1_1),
    ("TLSv1.2", SslVersion::TLS1_2),
    ("TLSv1.3", SslVersion::TLS1_3),
];

pub(super) struct Tls {
    pub(super) mode: Mode,
    oldest: SslVersion,
    newest: Option<SslVersion>,
    settings: Settings,
}

impl Tls {
    /// Reads no file yet, since a faulty one matters only if the server speaks TLS.
    pub(super) fn new(settings: &Settings) -> Result<Self> {
        let version = |key| {
            let position = |name: &str| {
                let found = (VERSIONS.iter()).position(|it| it.0.eq_ignore_ascii_case(name));
                found.ok_or_else(|| unusable(key, "it must be TLSv1, TLSv1.1, TLSv1.2 or TLSv1.3"))
            };
            settings.get(key).map(position).transpose()
        };
        let oldest = version("ssl_min_protocol_version")?.unwrap_or(2);
        let newest = version("ssl_max_protocol_version")?;
        if newest.is_some_and(|newest| newest < oldest) {
            let fault = "it is below `ssl_min_protocol_version`";
            return Err(unusable("ssl_max_protocol_version", fault));
        }
        let default = match settings.get("sslrootcert") {
            Some("system") => Mode::VerifyFull,
            _ => Mode::Prefer,
        };
        let mode = settings.choice("sslmode", &MODES)?.unwrap_or(default);
        if default == Mode::VerifyFull && matches!(mode, Mode::Disable | Mode::Allow | Mode::Prefer)
        {
            let fault = "it allows a connection that `sslrootcert=system` has not checked";
            return Err(unusable("sslmode", fault));
        }
        Ok(Self {
            mode,
            oldest: VERSIONS[oldest].1,
            newest: newest.map(|newest| VERSIONS[newest].1),
            settings: settings.clone(),
        })
    }

    /// `mismatch` gets the reason if the certificate is for another host.
    fn connector(
        &self,
        host: Option<&str>,
        mismatch: Arc<OnceLock<String>>,
    ) -> Result<TlsConnector, Fault> {
        let mut builder = SslConnector::builder(SslMethod::tls_client())?;
        builder.set_min_proto_version(Some(self.oldest))?;
        builder.set_max_proto_version(self.newest)?;
        files::identify_client(&mut builder, &self.settings)?;
        let must_verify = matches!(self.mode, Mode::VerifyCa | Mode::VerifyFull);
        let roots = Roots::find(&self.settings, must_verify)?;
        if let Some(roots) = &roots {
            builder.set_cert_store(roots.load(&self.settings)?);
        }
        let mut session = builder.build().configure()?.verify_hostname(false);
        let sends_name = (self.settings.get("sslsni")).is_none_or(|it| it.starts_with('1'));
        session.set_use_server_name_indication(sends_name && host.is_some());
        match roots {
            None => session.set_verify(SslVerifyMode::NONE),
            Some(Roots::File(_)) if self.mode != Mode::VerifyFull => {
                session.set_verify(SslVerifyMode::PEER);
            }
            // Anyone can get a certificate from a public authority, so only the name makes it a proof.
            Some(_) => {
                let host = host.ok_or("checking a certificate needs `host` beside `hostaddr`")?;
                let host = host.to_owned();
                session.set_verify_callback(SslVerifyMode::PEER, move |is_signed, chain| {
                    if !is_signed || chain.error_depth() > 0 {
                        return is_signed;
                    }
                    let matches = (chain.current_cert()).is_some_and(|it| names::is_for(it, &host));
                    if !matches {
                        mismatch.get_or_init(|| format!("the certificate is not for `{host}`"));
                    }
                    matches
                });
            }
        }
        Ok(TlsConnector::new(session, host.unwrap_or_default()))
    }
}

/// The TLS handshake of one connection. A clone tells afterwards how it went.
#[derive(Clone)]
pub(super) struct Handshake {
    tls: Arc<Tls>,
    host: Option<String>,
    has_succeeded: Arc<OnceLock<bool>>,
}

impl Handshake {
    pub(super) fn new(tls: Arc<Tls>, host: Option<String>) -> Self {
        Self {
            tls,
            host,
            has_succeeded: Arc::default(),
        }
    }

    /// Whether the server agreed to speak TLS.
    pub(super) fn has_begun(&self) -> bool {
        self.has_succeeded.get().is_some()
    }

    pub(super) fn has_failed(&self) -> bool {
        self.has_succeeded.get() == Some(&false)
    }

    async fn run(&self, socket: Socket) -> Result<TlsStream<Socket>, Fault> {
        let mismatch = Arc::new(OnceLock::new());
        let connector = self.tls.connector(self.host.as_deref(), mismatch.clone())?;
        let outcome = connector.connect(socket).await;
        outcome.map_err(|cause| mismatch.get().map_or(cause, |it| it.as_str().into()))
    }
}

impl MakeTlsConnect<Socket> for Handshake {
    type Stream = TlsStream<Socket>;
    type TlsConnect = Self;
    type Error = Fault;

    fn make_tls_connect(&mut self, _address: &str) -> Result<Self, Fault> {
        Ok(self.clone())
    }
}

impl TlsConnect<Socket> for Handshake {
    type Stream = TlsStream<Socket>;
    type Error = Fault;
    type Future = Pin<Box<dyn Future<Output = Result<Self::Stream, Fault>> + Send>>;

    fn connect(self, socket: Socket) -> Self::Future {
        Box::pin(async move {
            let outcome = self.run(socket).await;
            self.has_succeeded.get_or_init(|| outcome.is_ok());
            outcome
        })
    }
}
