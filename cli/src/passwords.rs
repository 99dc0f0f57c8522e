//! Keeping passwords out of messages.
//!
//! The runtime never shows that of a repository. But a URL that is misspelled, or given in the
//! wrong place, is quoted like any other argument.

use std::ffi::OsString;
use std::sync::OnceLock;

const MASK: &str = "***";

/// Not those of the process, which may be an interpreter.
static ARGUMENTS: OnceLock<Vec<OsString>> = OnceLock::new();

pub(crate) fn set_arguments(arguments: Vec<OsString>) {
    ARGUMENTS.get_or_init(|| arguments);
}

pub(crate) fn arguments() -> impl Iterator<Item = OsString> {
    ARGUMENTS.get().into_iter().flatten().cloned()
}

/// The command line, with no password in it.
pub(crate) fn masked_arguments() -> impl Iterator<Item = OsString> {
    arguments().map(|argument| masked(&argument.to_string_lossy()).map_or(argument, Into::into))
}

/// A message, with no password in the arguments that it quotes.
pub(crate) fn hide_in(mut message: String) -> String {
    for argument in arguments() {
        let argument = argument.to_string_lossy();
        let flag = argument
            .split_once('=')
            .filter(|_| argument.starts_with('-'));
        let value = flag.map_or(&*argument, |(_, value)| value);
        if let Some(masked) = masked(value) {
            message = message.replace(value, &masked);
        }
    }
    message
}

/// None if it has no password, either before the host of a URL or as a setting.
fn masked(argument: &str) -> Option<String> {
    const SETTINGS: [&str; 4] = [
        "password=",
        "scram_client_key=",
        "scram_server_key=",
        "oauth_client_secret=",
    ];
    // A password may hold any character, so it is taken to be as long as it can be.
    let setting = SETTINGS
        .iter()
        .filter_map(|it| Some(argument.find(it)? + it.len()))
        .min();
    let rest = &argument[..setting.unwrap_or(argument.len())];
    let mut masked = setting.map(|_| format!("{rest}{MASK}"));
    if let Some((scheme, address)) = masked.as_deref().unwrap_or(rest).split_once(":/")
        && let Some((login, host)) = address.rsplit_once('@')
        && let Some((user, _)) = login.split_once(':')
    {
        masked = Some(format!("{scheme}:/{user}:{MASK}@{host}"));
    }
    masked
}

#[cfg(test)]
mod tests {
    use super::masked;

    #[test]
    fn only_passwords_are_masked() {
        for (argument, expected) in [
            ("postgres://u:a@b:c/d@h:1/db", "postgres://u:***@h:1/db"),
            ("pg:/u:a@h?password=b@c", "pg:/u:***@h?password=***"),
            (
                "pg:/h?scram_client_key=a&password=b",
                "pg:/h?scram_client_key=***",
            ),
            ("host=h password='a b'", "host=h password=***"),
        ] {
            assert_eq!(masked(argument).as_deref(), Some(expected));
        }
        for argument in ["postgres://u@h:1/db", "C:/models/a@b.stp", "--model"] {
            assert_eq!(masked(argument), None);
        }
    }
}
