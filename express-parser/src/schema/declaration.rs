//! What all declarations have in common.

use std::sync::Arc;

use crate::remarks::Remarks;
use crate::{FormulaId, Span, Text};

/// How a declaration comes to be part of a schema (ISO 10303-11, clause 11).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Interfacing {
    /// The schema declares it.
    Local,
    /// By USE FROM.
    Used,
    /// By REFERENCE FROM.
    Referenced,
    /// Another interfaced declaration needs it.
    Implicit,
    /// It is no part of the schema: it belongs to another schema of the set, or is nested in an
    /// algorithm.
    Unseen,
}

/// The schema that declares something, and its name there.
#[derive(Clone, Debug)]
pub struct Origin {
    pub(crate) schema: Text,
    pub(crate) name: Text,
    pub(crate) remarks: Arc<Remarks>,
}

impl Origin {
    /// The name of the declaring schema.
    pub fn schema(&self) -> &str {
        &self.schema
    }

    /// The name in the declaring schema, before any AS.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The name of the source that holds the declaration.
    pub fn file(&self) -> &str {
        self.name.source.name()
    }

    /// The line of the declaration, counted from 1.
    pub fn line(&self) -> usize {
        self.name.line()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Header {
    pub(crate) name: Text,
    pub(crate) origin: Origin,
    pub(crate) span: Span,
    pub(crate) interfacing: Interfacing,
}

/// Implements the common accessors for a struct with the fields `id` and `header`.
macro_rules! declaration {
    ($declaration:ty, $id:ty) => {
        impl $declaration {
            /// Its id.
            pub fn id(&self) -> $id {
                self.id
            }

            /// Its name in this schema, as spelled.
            pub fn name(&self) -> &str {
                &self.header.name
            }

            /// Where it is declared.
            pub fn origin(&self) -> &$crate::Origin {
                &self.header.origin
            }

            /// How it comes to be part of this schema.
            pub fn interfacing(&self) -> $crate::Interfacing {
                self.header.interfacing
            }

            /// Its EXPRESS source.
            pub fn text(&self) -> &str {
                &self.header.origin.name.source.text()[self.header.span.range()]
            }

            /// Where its source stands.
            pub fn span(&self) -> $crate::Span {
                self.header.span
            }

            /// The remarks directly above it or after it on its last line, then those tagged with
            /// its name, without their delimiters.
            pub fn remarks(&self) -> Vec<&str> {
                let origin = &self.header.origin;
                origin
                    .remarks
                    .about(self.header.span, &[&origin.schema, &origin.name])
            }
        }
    };
}
pub(crate) use declaration;

/// A domain rule in the WHERE clause of an entity or a defined type.
#[derive(Clone, Debug)]
pub struct WhereRule {
    pub(crate) label: Option<Text>,
    pub(crate) text: Text,
    pub(crate) formula: FormulaId,
}

impl WhereRule {
    /// Its label, if it has one.
    pub fn label(&self) -> Option<&str> {
        self.label.as_deref()
    }

    /// The source of its expression.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Its expression, for [`Schema::formula`](crate::Schema::formula).
    pub fn formula(&self) -> FormulaId {
        self.formula
    }
}
