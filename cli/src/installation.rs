//! What Cargo recorded when it installed this command.

use std::{env, fs};

use serde_json::Value;

/// The git address that `cargo install` was given, with any `?branch=`, `?tag=` or `?rev=`.
pub(crate) fn git_address() -> Option<String> {
    let program = env::current_exe().ok()?.canonicalize().ok()?;
    let record = fs::read(program.parent()?.parent()?.join(".crates2.json")).ok()?;
    let record: Value = serde_json::from_slice(&record).ok()?;
    // A key is `NAME VERSION (git+ADDRESS#COMMIT)`.
    let prefix = concat!(
        env!("CARGO_PKG_NAME"),
        " ",
        env!("CARGO_PKG_VERSION"),
        " (git+"
    );
    let mut keys = record["installs"].as_object()?.keys();
    let (address, _commit) = keys
        .find_map(|key| key.strip_prefix(prefix))?
        .rsplit_once('#')?;
    Some(without_credentials(address))
}

/// A token in the address must not end up in a manifest that gets committed. SSH needs its user.
fn without_credentials(address: &str) -> String {
    match address.split_once("://") {
        Some((scheme @ ("http" | "https"), rest)) => {
            let authority = rest.split('/').next().unwrap_or(rest);
            let host = authority.rfind('@').map_or(0, |at| at + 1);
            format!("{scheme}://{}", &rest[host..])
        }
        _ => address.to_owned(),
    }
}
