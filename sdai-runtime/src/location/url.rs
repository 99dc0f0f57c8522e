//! The URL of a PostgreSQL database.
//!
//! A password with an unescaped `@`, `/`, `?` or `&` spills into other parts. So whatever is not
//! understood is refused, and no refusal repeats any of the text.

use std::collections::BTreeMap;

use percent_encoding::percent_decode_str;

use super::keys;
use crate::{Error, ErrorCode, Result};

/// This type has no `Debug`, because of the password.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Url {
    /// The URL without any password.
    pub(crate) shown: String,
    /// An empty value overrides the service file and the environment.
    pub(crate) settings: BTreeMap<&'static str, String>,
}

impl Url {
    /// `text` is what follows `postgres://`.
    pub(crate) fn parse(text: &str) -> Result<Self> {
        let (front, query) = text.split_once('?').unwrap_or((text, ""));
        let (authority, database) = front.split_once('/').unwrap_or((front, ""));
        let (login, hosts) = authority.rsplit_once('@').unwrap_or(("", authority));
        let (user, password) = login.split_once(':').unwrap_or((login, ""));
        if database.contains(['@', '/', '&', '=']) {
            return Err(faulty("the name of its database is faulty"));
        }
        let mut url = Self {
            shown: match user {
                "" => format!("postgres://{hosts}/{database}"),
                _ => format!("postgres://{user}@{hosts}/{database}"),
            },
            settings: BTreeMap::new(),
        };
        url.set_hosts(hosts)?;
        for (key, value) in [("user", user), ("password", password), ("dbname", database)] {
            url.set(key, value)?;
        }
        let mut separator = '?';
        for pair in query.split('&').filter(|pair| !pair.is_empty()) {
            let (key, value) = known_setting(pair)?;
            url.settings.insert(key, decode(value)?);
            if !keys::SECRET.contains(&key) {
                url.shown.extend([separator]);
                url.shown.push_str(pair);
                separator = '&';
            }
        }
        Ok(url)
    }

    pub(crate) fn setting(&self, key: &str) -> Option<&str> {
        self.settings.get(key).map(String::as_str)
    }

    /// For a part before the `?`, which counts as left out if it is empty.
    fn set(&mut self, key: &'static str, encoded: &str) -> Result<()> {
        if !encoded.is_empty() {
            self.settings.insert(key, decode(encoded)?);
        }
        Ok(())
    }

    fn set_hosts(&mut self, text: &str) -> Result<()> {
        let (mut hosts, mut ports) = (Vec::new(), Vec::new());
        for part in text.split(',') {
            let (host, port) = match part.strip_prefix('[').and_then(|it| it.split_once(']')) {
                Some((address, rest)) => (address, rest.strip_prefix(':').unwrap_or(rest)),
                None => part.split_once(':').unwrap_or((part, "")),
            };
            if host.contains(['&', '=']) || !(port.is_empty() || port.parse::<u16>().is_ok()) {
                return Err(faulty("its host or port is faulty"));
            }
            hosts.push(host);
            ports.push(port);
        }
        self.set("host", &hosts.join(","))?;
        self.set("port", &ports.join(","))
    }
}

fn known_setting(pair: &str) -> Result<(&'static str, &str)> {
    let known = pair.split_once('=').and_then(|(name, value)| match name {
        // Older spellings, which libpq still takes.
        "ssl" => (value == "true").then_some(("sslmode", "require")),
        "requiressl" if value == "1" => Some(("sslmode", "require")),
        "requiressl" => (value == "0").then_some(("sslmode", "prefer")),
        _ => {
            let own = keys::OWN.into_iter().find(|&key| key == name);
            let key = own.or_else(|| keys::of_libpq(name))?;
            let hides_password = value.to_ascii_lowercase().contains("password=");
            (keys::SECRET.contains(&key) || !hides_password).then_some((key, value))
        }
    });
    match known {
        Some(("connections", count)) if !["1", "2"].contains(&count) => {
            Err(faulty("`connections` must be 1 or 2"))
        }
        Some(("schema", "")) => Err(faulty("`schema` is empty")),
        Some(setting) => Ok(setting),
        None => Err(faulty(
            "it has a setting other than `schema`, `connections` and those of libpq",
        )),
    }
}

fn decode(encoded: &str) -> Result<String> {
    let text = percent_decode_str(encoded).decode_utf8();
    Ok(text.map_err(|_| faulty("it is not UTF-8"))?.into_owned())
}

fn faulty(fault: &str) -> Error {
    let message = format!(
        "the postgres:// URL cannot be used: {fault}. In a password, write @ / ? & % as %40 %2F %3F %26 %25"
    );
    Error::new(ErrorCode::InvalidValue, message)
}
