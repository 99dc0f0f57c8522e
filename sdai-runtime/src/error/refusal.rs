//! Why a file was not read.

use super::{Error, ErrorCode};
#[cfg(doc)]
use crate::ErrorCode::*;

/// Why a file was not read: see [`Error::refusal`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Refusal {
    /// Part of the file could not be kept.
    /// [`ReadOptions::recover`](crate::part21::ReadOptions::recover) reads the rest. The code is
    /// [`InvalidValue`].
    Loss,
    /// The file does not conform, and the read was [strict](crate::part21::ReadOptions::strict).
    /// The code is [`InvalidValue`].
    NotConforming,
    /// The file names another schema.
    /// [`ReadOptions::any_schema`](crate::part21::ReadOptions::any_schema) reads it anyway. The
    /// code is [`SchemaNotDefined`].
    OtherSchema,
    /// The file is empty, or in another format. The code is [`System`].
    NotPart21,
    /// The file exceeds one of the [`Limits`](crate::part21::Limits). The code is
    /// [`System`].
    Limit,
    /// The file could not be opened, read or unpacked. The code is
    /// [`System`].
    Io,
}

impl Refusal {
    pub(crate) fn error(self, message: String) -> Error {
        let code = match self {
            Refusal::Loss | Refusal::NotConforming => ErrorCode::InvalidValue,
            Refusal::OtherSchema => ErrorCode::SchemaNotDefined,
            Refusal::NotPart21 | Refusal::Limit | Refusal::Io => ErrorCode::System,
        };
        Error::new(code, message).with_refusal(self)
    }
}
