//! libpq's password file, whose lines are `host:port:database:user:password`.

use std::fs;
use std::path::Path;

/// The text of the file, which is empty if there is none. The error says why it must be ignored.
pub(super) fn read(file: &Path) -> Result<Vec<u8>, String> {
    let ignored = |reason: &str| format!("{} was ignored: {reason}", file.display());
    let Ok(metadata) = fs::metadata(file) else {
        return Ok(Vec::new());
    };
    if !metadata.is_file() {
        return Err(ignored("it is not a plain file"));
    }
    #[cfg(unix)]
    if std::os::unix::fs::MetadataExt::mode(&metadata) & 0o077 != 0 {
        return Err(ignored("others have access to it, so give it mode 0600"));
    }
    fs::read(file).map_err(|cause| ignored(&cause.to_string()))
}

/// The password of the first line that matches a host, a port, a database and a user.
pub(super) fn find(text: &[u8], login: [&str; 4]) -> Option<Vec<u8>> {
    let lines = text.split(|&byte| byte == b'\n');
    let mut lines = lines.filter(|line| !line.starts_with(b"#"));
    let password = lines.find_map(|line| {
        let mut rest = line.strip_suffix(b"\r").unwrap_or(line);
        for wanted in login {
            rest = (rest.strip_prefix(b"*:")).or_else(|| after(rest, wanted.as_bytes()))?;
        }
        let characters = unescaped(rest).take_while(|it| !it.is_colon);
        Some(characters.map(|it| it.byte).collect::<Vec<_>>())
    });
    password.filter(|password| !password.is_empty())
}

/// What follows a field that equals `wanted`. The colons of an IPv6 address need no backslash.
fn after<'l>(line: &'l [u8], wanted: &[u8]) -> Option<&'l [u8]> {
    let mut characters = unescaped(line);
    let start = characters.by_ref().take(wanted.len()).map(|it| it.byte);
    start.eq(wanted.iter().copied()).then_some(())?;
    Some(characters.next().filter(|it| it.is_colon)?.rest)
}

struct Character<'l> {
    byte: u8,
    /// A colon with no backslash before it.
    is_colon: bool,
    rest: &'l [u8],
}

fn unescaped(mut line: &[u8]) -> impl Iterator<Item = Character<'_>> {
    std::iter::from_fn(move || {
        let (byte, is_colon, rest) = match line {
            [] => return None,
            [b'\\', byte, rest @ ..] => (*byte, false, rest),
            [byte, rest @ ..] => (*byte, *byte == b':', rest),
        };
        line = rest;
        Some(Character {
            byte,
            is_colon,
            rest,
        })
    })
}
