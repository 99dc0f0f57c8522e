//! A part of a rule with its value.

use std::fmt;
use std::sync::Arc;

/// A part of a rule, with the value that it had.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Evidence {
    pub(crate) expression: String,
    pub(crate) value: String,
    pub(crate) source: Arc<str>,
    pub(crate) value_with_entities: String,
}

impl Evidence {
    /// The source of the part, on one line.
    pub fn expression(&self) -> &str {
        &self.expression
    }

    /// Its value in the notation of EXPRESS, with instances as `#12`. A long one is cut short.
    pub fn value(&self) -> &str {
        &self.value
    }

    /// The source of the part, whole and as it is written.
    #[doc(hidden)]
    pub fn source(&self) -> &str {
        &self.source
    }

    /// As [`Evidence::value`], with every instance as `#12 wheel`.
    #[doc(hidden)]
    pub fn value_with_entities(&self) -> &str {
        &self.value_with_entities
    }
}

impl fmt::Display for Evidence {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} = {}", self.expression, self.value)
    }
}
