//! The client's errors, as the SDAI's.

use std::error::Error as _;
use std::io::ErrorKind;

use postgres::error::SqlState;

use crate::storage::damaged;
use crate::{Error, ErrorCode};

/// The server's own words, or else every cause.
pub(super) fn describe(cause: &postgres::Error) -> String {
    if let Some(error) = cause.as_db_error() {
        return error.message().to_owned();
    }
    let sources = std::iter::successors(cause.source(), |&source| source.source());
    sources.fold(cause.to_string(), |text, source| {
        // OpenSSL's errors repeat their causes.
        let source = source.to_string();
        match text.contains(&source) {
            true => text,
            false => format!("{text}: {source}"),
        }
    })
}

/// Whether the connection has ended, or is about to.
pub(super) fn is_lost(cause: &postgres::Error) -> bool {
    let is_fatal = |error: &postgres::error::DbError| {
        use postgres::error::Severity::{Fatal, Panic};
        matches!(error.parsed_severity(), Some(Fatal | Panic))
    };
    cause.as_db_error().is_none_or(is_fatal)
}

pub(super) fn unavailable(cause: &postgres::Error) -> Error {
    Error::new(ErrorCode::RepositoryNotAvailable, describe(cause))
}

pub(super) fn failure(cause: postgres::Error) -> Error {
    let message = describe(&cause);
    match cause.code() {
        Some(&SqlState::INVALID_CATALOG_NAME) => Error::new(ErrorCode::NoSuchRepository, message),
        Some(&SqlState::UNDEFINED_TABLE) if message.contains("sdai_repository") => Error::new(
            ErrorCode::NoSuchRepository,
            "the database holds no repository",
        ),
        Some(
            &SqlState::UNDEFINED_TABLE
            | &SqlState::UNDEFINED_COLUMN
            | &SqlState::UNIQUE_VIOLATION
            | &SqlState::DATA_CORRUPTED
            | &SqlState::INDEX_CORRUPTED,
        ) => damaged(message),
        Some(&SqlState::DISK_FULL) => {
            Error::new(ErrorCode::System, message).with_io_kind(ErrorKind::StorageFull)
        }
        Some(&SqlState::LOCK_NOT_AVAILABLE) => {
            unavailable(&cause).with_io_kind(ErrorKind::TimedOut)
        }
        Some(&SqlState::INSUFFICIENT_PRIVILEGE | &SqlState::READ_ONLY_SQL_TRANSACTION) => {
            unavailable(&cause).with_io_kind(ErrorKind::PermissionDenied)
        }
        _ if is_lost(&cause) => unavailable(&cause),
        _ => Error::new(ErrorCode::System, message),
    }
}
