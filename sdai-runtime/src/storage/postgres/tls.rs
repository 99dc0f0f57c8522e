//! TLS, with the meanings that libpq gives to `sslmode`.

use std::fmt::Display;
use std::sync::Arc;

use postgres::config::SslMode;
use rustls::client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier};
use rustls::client::{verify_server_cert_signed_by_trust_anchor, verify_server_name};
use rustls::crypto::{self, WebPkiSupportedAlgorithms};
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer, ServerName, UnixTime};
use rustls::server::ParsedCertificate;
use rustls::{ClientConfig, DigitallySignedStruct, RootCertStore, SignatureScheme};
use tokio_postgres_rustls::MakeRustlsConnect;

use super::Settings;
use crate::{Error, ErrorCode, Result};

pub(super) fn connector(settings: &Settings) -> Result<(SslMode, MakeRustlsConnect)> {
    let setting = |key| settings.get(key).map(String::as_str);
    let roots = setting("sslrootcert");
    // Anyone can get a certificate from a public authority, so only the name makes it a proof.
    let trusts_public = roots == Some("system");
    let default = if trusts_public {
        "verify-full"
    } else {
        "prefer"
    };
    let (mode, checks_chain, checks_name) = match setting("sslmode").unwrap_or(default) {
        "disable" => (SslMode::Disable, false, false),
        "allow" | "prefer" => (SslMode::Prefer, false, false),
        "require" => (SslMode::Require, roots.is_some(), trusts_public),
        "verify-ca" => (SslMode::Require, true, trusts_public || roots.is_none()),
        "verify-full" => (SslMode::Require, true, true),
        _ => {
            let fault = "it must be disable, allow, prefer, require, verify-ca or verify-full";
            return Err(unusable("sslmode", fault));
        }
    };
    // Deprecated for its lack of post-quantum algorithms. The other provider is a long build.
    #[allow(deprecated)]
    let provider = Arc::new(crypto::ring::default_provider());
    let verifier = Verifier {
        roots: checks_chain.then(|| trusted(roots)).transpose()?,
        checks_name,
        algorithms: provider.signature_verification_algorithms,
    };
    let builder = ClientConfig::builder_with_provider(provider)
        .with_safe_default_protocol_versions()
        .map_err(|cause| unusable("sslmode", cause))?
        .dangerous()
        .with_custom_certificate_verifier(Arc::new(verifier));
    let config = match setting("sslcert") {
        None => builder.with_no_client_auth(),
        Some(file) => {
            let key = PrivateKeyDer::from_pem_file(setting("sslkey").unwrap_or(file));
            let key =
                key.map_err(|_| unusable("sslkey", "no unencrypted key can be read there"))?;
            (builder.with_client_auth_cert(certificates("sslcert", file)?, key))
                .map_err(|cause| unusable("sslcert", cause))?
        }
    };
    Ok((mode, MakeRustlsConnect::new(config)))
}

fn trusted(file: Option<&str>) -> Result<Roots> {
    let mut store = RootCertStore::empty();
    let listed = match file {
        None | Some("system") => rustls_native_certs::load_native_certs().certs,
        Some(file) => certificates("sslrootcert", file)?,
    };
    store.add_parsable_certificates(listed.iter().cloned());
    Ok(Roots { store, listed })
}

fn certificates(key: &str, file: &str) -> Result<Vec<CertificateDer<'static>>> {
    let read = CertificateDer::pem_file_iter(file).and_then(Iterator::collect);
    read.map_err(|cause| unusable(key, cause))
}

fn unusable(key: &str, fault: impl Display) -> Error {
    let message = format!("`{key}` cannot be used: {fault}");
    Error::new(ErrorCode::InvalidValue, message)
}

#[derive(Debug)]
struct Roots {
    store: RootCertStore,
    /// A server may show one of these itself, as one with a self-signed certificate does.
    listed: Vec<CertificateDer<'static>>,
}

#[derive(Debug)]
struct Verifier {
    /// None if the connection is only to be encrypted.
    roots: Option<Roots>,
    checks_name: bool,
    algorithms: WebPkiSupportedAlgorithms,
}

impl ServerCertVerifier for Verifier {
    fn verify_server_cert(
        &self,
        certificate: &CertificateDer<'_>,
        intermediates: &[CertificateDer<'_>],
        name: &ServerName<'_>,
        _: &[u8],
        now: UnixTime,
    ) -> Result<ServerCertVerified, rustls::Error> {
        if let Some(Roots { store, listed }) = &self.roots {
            let parsed = ParsedCertificate::try_from(certificate)?;
            if !listed.contains(certificate) {
                let all = self.algorithms.all;
                verify_server_cert_signed_by_trust_anchor(&parsed, store, intermediates, now, all)?;
            }
            if self.checks_name {
                verify_server_name(&parsed, name)?;
            }
        }
        Ok(ServerCertVerified::assertion())
    }

    fn verify_tls12_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, rustls::Error> {
        crypto::verify_tls12_signature(message, certificate, signature, &self.algorithms)
    }

    fn verify_tls13_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, rustls::Error> {
        crypto::verify_tls13_signature(message, certificate, signature, &self.algorithms)
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        self.algorithms.supported_schemes()
    }
}
