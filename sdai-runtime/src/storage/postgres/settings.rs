//! The settings of a connection, gathered as libpq does: from the URL, else from the service, else
//! from the environment.

use std::collections::BTreeMap;
use std::env::{self, VarError};
use std::fmt::Display;
use std::path::PathBuf;

use super::service;
use crate::location::keys;
use crate::location::url::Url;
use crate::{Error, ErrorCode, Result};

/// Settings that would change where a connection goes or how safe it is, and that are not
/// implemented. Each is listed with the values that ask for nothing.
const UNSUPPORTED: [(&str, &[&str]); 12] = [
    ("gssencmode", &["disable", "prefer"]),
    ("load_balance_hosts", &["disable"]),
    ("min_protocol_version", &["3.0"]),
    ("oauth_client_id", &[]),
    ("oauth_issuer", &[]),
    ("replication", &["0", "false", "no", "off"]),
    ("require_auth", &[]),
    ("scram_client_key", &[]),
    ("scram_server_key", &[]),
    ("sslcertmode", &["allow", "disable"]),
    ("sslkeylogfile", &[]),
    ("sslnegotiation", &["postgres"]),
];

/// It has no `Debug`, because of the passwords.
#[derive(Clone)]
pub(super) struct Settings(BTreeMap<&'static str, String>);

impl Settings {
    pub(super) fn gather(url: &Url) -> Result<Self> {
        let mut environment = BTreeMap::new();
        for (key, name) in keys::LIBPQ.into_iter().filter(|it| !it.1.is_empty()) {
            environment.extend(variable(name)?.map(|value| (key, value)));
        }
        if variable("PGREQUIRESSL")?.is_some_and(|value| value.starts_with('1')) {
            environment.entry("sslmode").or_insert("require".into());
        }
        let given = |key| url.settings.get(key).or(environment.get(key));
        let service = given("service").map(|name| service::read(name, given("servicefile")));
        let service = service.transpose()?.unwrap_or_default();
        // A later value replaces an earlier one.
        let all = (environment.into_iter().chain(service)).chain(url.settings.clone());
        let settings = Self(all.collect());
        for (key, harmless) in UNSUPPORTED {
            if settings.get(key).is_some_and(|it| !harmless.contains(&it)) {
                return Err(unsupported(key));
            }
        }
        // Debian's psql is a wrapper that takes a default host and port from this variable.
        let is_located = settings.get("host").is_some() && settings.get("port").is_some();
        if variable("PGCLUSTER")?.is_some() && variable("PGHOST")?.is_none() && !is_located {
            let fault = "it is not supported, so give both the host and the port";
            return Err(unusable("PGCLUSTER", fault));
        }
        Ok(settings)
    }

    /// An empty value stands for the default.
    pub(super) fn get(&self, key: &str) -> Option<&str> {
        let value = self.0.get(key).map(String::as_str);
        value.filter(|value| !value.is_empty())
    }

    /// The meaning of a setting that has one of a few values.
    pub(super) fn choice<T: Copy>(&self, key: &str, choices: &[(&str, T)]) -> Result<Option<T>> {
        let meaning = |value: &String| {
            let found = choices.iter().find(|choice| choice.0 == value);
            found.map(|choice| choice.1).ok_or_else(|| {
                let names: Vec<_> = choices.iter().map(|choice| choice.0).collect();
                unusable(key, format!("it must be one of {}", names.join(", ")))
            })
        };
        self.0.get(key).map(meaning).transpose()
    }

    /// A negative number counts as 0, which turns a limit off.
    pub(super) fn number(&self, key: &str) -> Result<Option<u32>> {
        let parsed = self.get(key).map(|value| value.trim().parse::<i32>());
        let number =
            (parsed.transpose()).map_err(|_| unusable(key, "it must be a whole number"))?;
        Ok(number.map(|number| number.try_into().unwrap_or(0)))
    }

    /// The file that a setting names, or else the [user's own](user_file).
    pub(super) fn file(&self, key: &str, on_unix: &str, on_windows: &str) -> Option<PathBuf> {
        (self.get(key).map(PathBuf::from)).or_else(|| user_file(on_unix, on_windows))
    }
}

/// A file in the home folder, or on Windows in `%APPDATA%\postgresql`.
pub(super) fn user_file(on_unix: &str, on_windows: &str) -> Option<PathBuf> {
    if cfg!(windows) {
        let folder = PathBuf::from(env::var_os("APPDATA")?);
        return Some(folder.join("postgresql").join(on_windows));
    }
    Some(env::home_dir()?.join(on_unix))
}

pub(super) fn variable(name: &str) -> Result<Option<String>> {
    match env::var(name) {
        Ok(value) => Ok(Some(value)),
        Err(VarError::NotPresent) => Ok(None),
        Err(VarError::NotUnicode(_)) => Err(unusable(name, "it is not UTF-8")),
    }
}

pub(super) fn unsupported(key: &str) -> Error {
    let fault =
        "it is not supported, and ignoring it could reach another server or weaken the connection";
    unusable(key, fault)
}

pub(super) fn unusable(key: &str, fault: impl Display) -> Error {
    let name = match keys::LIBPQ.iter().find(|known| known.0 == key) {
        Some((_, variable)) if !variable.is_empty() => format!("`{key}` ({variable})"),
        _ => format!("`{key}`"),
    };
    let message = format!("{name} cannot be used: {fault}");
    Error::new(ErrorCode::InvalidValue, message)
}
