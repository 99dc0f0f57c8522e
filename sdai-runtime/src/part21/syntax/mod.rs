//! The grammar of ISO 10303-21, from bytes to calls on a [`Builder`]. It knows nothing of files,
//! threads or schemas.
//!
//! Everything here works on a buffer that may end anywhere. What cannot be decided from the buffer
//! is [`Stop::Incomplete`], so no result depends on where the input was cut.

mod bad_values;
mod cursor;
mod directives;
mod instances;
mod line_breaks;
mod numbers;
mod recovery;
mod statements;
mod strings;
mod values;
mod words;

pub(super) use cursor::{Cursor, Mark, Settings, Stop};
pub(super) use instances::Halt;
pub(super) use line_breaks::{begins_with_word, word_length};
pub(super) use recovery::{Extent, begins_instance};
pub(super) use statements::{Section, Statement};
pub(super) use values::{Builder, Token, ascii};
pub(super) use words::plain_length;
