//! Whether a certificate is for a host, by libpq's rules. OpenSSL's own differ: they never match an
//! IP address against a DNS name or the common name.

use std::net::IpAddr;

use openssl::nid::Nid;
use openssl::x509::X509Ref;

pub(super) fn is_for(certificate: &X509Ref, host: &str) -> bool {
    let address = host.parse().ok().map(|address| match address {
        IpAddr::V4(address) => address.octets().to_vec(),
        IpAddr::V6(address) => address.octets().to_vec(),
    });
    // The common name counts only if no alternative name is of the host's kind.
    let mut has_its_kind = false;
    for name in certificate.subject_alt_names().iter().flatten() {
        let (text, octets) = (name.dnsname(), name.ipaddress());
        if text.is_some_and(|pattern| matches(pattern.as_bytes(), host))
            || (octets.is_some() && octets == address.as_deref())
        {
            return true;
        }
        has_its_kind |= (address.as_ref()).map_or(text.is_some(), |_| octets.is_some());
    }
    let mut common_names = certificate.subject_name().entries_by_nid(Nid::COMMONNAME);
    !has_its_kind && (common_names.next()).is_some_and(|it| matches(it.data().as_slice(), host))
}

/// A leading `*.` stands for one label.
fn matches(pattern: &[u8], host: &str) -> bool {
    match (pattern.strip_prefix(b"*."), host.split_once('.')) {
        (Some(domain @ [_, ..]), Some((label, rest))) => {
            !label.is_empty() && domain.eq_ignore_ascii_case(rest.as_bytes())
        }
        _ => pattern.eq_ignore_ascii_case(host.as_bytes()),
    }
}
