//! libpq's service files, in which `[name]` heads a group of settings.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use super::settings::{unusable, user_file, variable};
use crate::Result;
use crate::location::keys;

type Service = BTreeMap<&'static str, String>;

/// Where the system's file is in the packages of Debian, PostgreSQL's RPMs, Alpine, Fedora and Arch,
/// and in a build from source.
const SYSTEM_FOLDERS: [&str; 5] = [
    "/etc/postgresql-common",
    "/etc/sysconfig/pgsql",
    "/etc/postgresql",
    "/etc",
    "/usr/local/pgsql/etc",
];

/// The settings of a service, from the first file that has it: the user's, then the system's.
pub(super) fn read(name: &str, named_file: Option<&String>) -> Result<Service> {
    let own = named_file
        .map(PathBuf::from)
        .or_else(|| user_file(".pg_service.conf", ".pg_service.conf").filter(|file| file.exists()));
    let named_folder = variable("PGSYSCONFDIR")?;
    let folders = (named_folder.as_deref()).map_or(SYSTEM_FOLDERS.to_vec(), |it| vec![it]);
    let mut system = (folders.iter()).map(|folder| Path::new(folder).join("pg_service.conf"));
    for file in own.into_iter().chain(system.find(|file| file.exists())) {
        let place = file.display();
        let text = fs::read(&file);
        let text = text.map_err(|cause| unusable("service", format!("{place}: {cause}")))?;
        let found = find(&text, name)
            .map_err(|(line, fault)| unusable("service", format!("{place}:{line}: {fault}")))?;
        if let Some(service) = found {
            return Ok(service);
        }
    }
    Err(unusable("service", format!("no service file has [{name}]")))
}

/// The error has the number of a line, but not its text, which may hold a password.
fn find(text: &[u8], name: &str) -> Result<Option<Service>, (usize, &'static str)> {
    let heading = format!("[{name}]");
    let mut lines = (text.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii)).zip(1..);
    if !lines.any(|(line, _)| line.starts_with(heading.as_bytes())) {
        return Ok(None);
    }
    let mut service = Service::new();
    for (line, number) in lines.take_while(|(line, _)| !line.starts_with(b"[")) {
        if !line.is_empty() && !line.starts_with(b"#") {
            let (key, value) = setting(line).map_err(|fault| (number, fault))?;
            service.entry(key).or_insert_with(|| value.to_owned());
        }
    }
    Ok(Some(service))
}

fn setting(line: &[u8]) -> Result<(&'static str, &str), &'static str> {
    let line = str::from_utf8(line).map_err(|_| "the line is not UTF-8")?;
    if line.starts_with("ldap") {
        return Err("looking a service up through LDAP is not supported");
    }
    let pair = line.split_once('=');
    match pair.and_then(|(key, value)| Some((keys::of_libpq(key)?, value))) {
        Some(("service" | "servicefile", _)) => Err("a service cannot refer to another"),
        Some(setting) => Ok(setting),
        None => Err("expected a setting of libpq, as KEY=VALUE with no space before the ="),
    }
}
