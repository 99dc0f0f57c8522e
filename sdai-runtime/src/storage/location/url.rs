//! The URL of a PostgreSQL database.
//!
//! A password with an unescaped `@`, `/`, `?` or `&` spills into other parts. So whatever is not
//! understood is refused, and no refusal repeats any of the text.

use std::collections::BTreeMap;

use percent_encoding::percent_decode_str;

use crate::{Error, ErrorCode, Result};

/// The settings that a URL may have, each with the variable that stands in for it.
pub(crate) const SETTINGS: [(&str, &str); 14] = [
    ("host", "PGHOST"),
    ("port", "PGPORT"),
    ("dbname", "PGDATABASE"),
    ("user", "PGUSER"),
    ("password", "PGPASSWORD"),
    ("options", "PGOPTIONS"),
    ("application_name", "PGAPPNAME"),
    ("connect_timeout", "PGCONNECT_TIMEOUT"),
    ("target_session_attrs", "PGTARGETSESSIONATTRS"),
    ("channel_binding", "PGCHANNELBINDING"),
    ("sslmode", "PGSSLMODE"),
    ("sslrootcert", "PGSSLROOTCERT"),
    ("sslcert", "PGSSLCERT"),
    ("sslkey", "PGSSLKEY"),
];

/// It has no `Debug`, because of the password.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Url {
    /// The URL without any password.
    pub(super) shown: String,
    settings: BTreeMap<&'static str, String>,
}

impl Url {
    /// `text` is what follows `postgres://`.
    pub(super) fn parse(text: &str) -> Result<Self> {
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
            url.set(key, value)?;
            if key != "password" {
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

    fn set(&mut self, key: &'static str, encoded: &str) -> Result<()> {
        let value = percent_decode_str(encoded).decode_utf8();
        let value = value.map_err(|_| faulty("it is not UTF-8"))?;
        if !value.is_empty() {
            self.settings.insert(key, value.into_owned());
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
    let known = pair.split_once('=').and_then(|(key, value)| {
        let &(key, _) = SETTINGS.iter().find(|known| known.0 == key)?;
        let hides_password = key != "password" && value.to_ascii_lowercase().contains("password=");
        (!hides_password).then_some((key, value))
    });
    known.ok_or_else(|| {
        let keys = SETTINGS.map(|known| known.0).join(", ");
        faulty(&format!("it has a setting other than {keys}"))
    })
}

fn faulty(fault: &str) -> Error {
    let message = format!(
        "the postgres:// URL cannot be used: {fault}. In a password, write @ / ? & % as %40 %2F %3F %26 %25"
    );
    Error::new(ErrorCode::InvalidValue, message)
}
