//! The servers that `host`, `hostaddr` and `port` list.

use std::fmt;
use std::io;
use std::net::{IpAddr, ToSocketAddrs};

use super::settings::{Settings, unsupported, unusable};
use crate::Result;

/// libpq has this compiled in. Linux distributions choose a folder that only the server can write.
const DEFAULT_NAME: &str = if cfg!(target_os = "linux") {
    "/var/run/postgresql"
} else if cfg!(unix) {
    "/tmp"
} else {
    "localhost"
};

pub(super) struct Host {
    /// A host's name or address, or the folder of a socket.
    pub(super) name: Option<String>,
    /// If it is given, the name only serves to check the certificate and to find the password.
    address: Option<IpAddr>,
    pub(super) port: u16,
}

pub(super) enum Endpoint {
    Tcp(IpAddr),
    /// The folder of a Unix socket. One in the abstract namespace begins with a zero.
    Socket(String),
}

impl Host {
    pub(super) fn all(settings: &Settings) -> Result<Vec<Self>> {
        let list = |key| (settings.get(key)).map_or(Vec::new(), |it| it.split(',').collect());
        let (names, addresses, ports) = (list("host"), list("hostaddr"), list("port"));
        let count = names.len().max(addresses.len()).max(1);
        if !names.is_empty() && !addresses.is_empty() && names.len() != addresses.len() {
            return Err(unusable("hostaddr", "it needs one address for each host"));
        }
        if ports.len() > 1 && ports.len() != count {
            return Err(unusable("port", "it needs one port, or one for each host"));
        }
        let host = |at: usize| {
            let is_given = |item: &&&str| !item.is_empty();
            let name = names.get(at).filter(is_given).map(|&name| name.to_owned());
            let address = addresses.get(at).filter(is_given).map(|it| it.parse());
            let address = (address.transpose()).map_err(|cause| unusable("hostaddr", cause))?;
            let port = ports.get(at).or(ports.first()).filter(is_given);
            let port = port.map_or(Ok(5432), |port| port.trim().parse());
            let host = Self {
                name: name.or_else(|| address.is_none().then(|| DEFAULT_NAME.to_owned())),
                address,
                port: port.map_err(|_| unusable("port", "it must be a number up to 65535"))?,
            };
            if host.socket().is_some() && settings.get("requirepeer").is_some() {
                return Err(unsupported("requirepeer"));
            }
            Ok(host)
        };
        (0..count).map(host).collect()
    }

    /// Each place at which it may answer.
    pub(super) fn endpoints(&self) -> io::Result<Vec<Endpoint>> {
        if let Some(folder) = self.socket() {
            return Ok(vec![Endpoint::Socket(folder)]);
        }
        if let Some(address) = self.address {
            return Ok(vec![Endpoint::Tcp(address)]);
        }
        let found = (self.name.as_deref().unwrap_or_default(), self.port).to_socket_addrs()?;
        Ok(found.map(|it| Endpoint::Tcp(it.ip())).collect())
    }

    fn socket(&self) -> Option<String> {
        let name = self.name.as_deref();
        let name = name.filter(|_| cfg!(unix) && self.address.is_none())?;
        match name.strip_prefix('@') {
            Some(name) => Some(format!("\0{name}")),
            None => name.starts_with('/').then(|| name.to_owned()),
        }
    }

    /// What the password file calls it.
    pub(super) fn name_for_password(&self) -> String {
        match (self.name.as_deref(), self.address) {
            (Some(name), _) if name != DEFAULT_NAME => name.to_owned(),
            (None, Some(address)) => address.to_string(),
            _ => "localhost".to_owned(),
        }
    }
}

impl fmt::Display for Host {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, port) = (self.name.as_deref().unwrap_or_default(), self.port);
        match self.address {
            Some(address) => write!(formatter, "{address} port {port}"),
            None if self.socket().is_some() => write!(formatter, "{name}/.s.PGSQL.{port}"),
            None => write!(formatter, "{name} port {port}"),
        }
    }
}
