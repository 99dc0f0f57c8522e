//! What ties generated code to a schema: the embedded text, and ids that are numbered by that text.

use std::sync::OnceLock;

use express_parser::{EntityId, SchemaSet, Source, TypeId};

use crate::{Error, ErrorCode, Result, Schema};

/// The schema of one generated module.
pub struct Binding {
    name: &'static str,
    digest: u64,
    /// Each file's name and text.
    sources: &'static [(&'static str, &'static str)],
    schema: OnceLock<Schema>,
}

impl Binding {
    /// `digest` is the digest of the text from which the module was generated.
    pub const fn new(
        name: &'static str,
        digest: u64,
        sources: &'static [(&'static str, &'static str)],
    ) -> Self {
        Self {
            name,
            digest,
            sources,
            schema: OnceLock::new(),
        }
    }

    /// # Panics
    /// If the embedded text has been edited since the module was generated.
    pub fn schema(&self) -> &Schema {
        self.schema.get_or_init(|| {
            let sources = self
                .sources
                .iter()
                .map(|&(name, text)| Source::new(name, text));
            let parsed = SchemaSet::parse(sources)
                .schema(self.name)
                .map(Schema::from);
            let current = parsed
                .ok()
                .filter(|schema| schema.source_digest() == self.digest);
            current.unwrap_or_else(|| {
                panic!(
                    "the text of the schema {} has changed: generate its module again",
                    self.name
                )
            })
        })
    }
}

/// An entity or a defined type of a generated module.
#[derive(Clone, Copy)]
pub struct Declaration {
    binding: &'static Binding,
    /// A copy of the binding's digest, because a constant cannot read the binding.
    digest: u64,
    index: u32,
    /// The Rust names of the type and then of its fields or variants, with spaces between. For an
    /// entity, `0` and the names of its supertypes follow. One string builds faster than a table.
    names: &'static str,
}

impl Declaration {
    /// The declaration with this number in the binding's text.
    pub const fn new(
        binding: &'static Binding,
        digest: u64,
        index: u32,
        names: &'static str,
    ) -> Self {
        Self {
            binding,
            digest,
            index,
            names,
        }
    }

    #[inline]
    pub(super) const fn entity(self) -> EntityId {
        EntityId::from_index(self.index as usize)
    }

    pub(super) const fn defined_type(self) -> TypeId {
        TypeId::from_index(self.index as usize)
    }

    pub(super) const fn is_same_as(self, other: Self) -> bool {
        self.digest == other.digest && self.index == other.index
    }

    pub(super) fn schema(self) -> &'static Schema {
        self.binding.schema()
    }

    pub(super) fn rust_name(self) -> &'static str {
        self.names
            .split_ascii_whitespace()
            .next()
            .unwrap_or_default()
    }

    pub(super) fn member_names(self) -> impl Iterator<Item = &'static str> {
        let names = self.names.split_ascii_whitespace().skip(1);
        names.take_while(|&name| name != "0")
    }

    /// Of the first `count` variants of a select, the first that is this entity or a supertype.
    pub(super) const fn variant_in(self, select: Self, count: usize) -> Option<usize> {
        if self.digest != select.digest {
            return None;
        }
        super::name_list::first_kind(self.names.as_bytes(), select.names.as_bytes(), count)
    }

    /// Whether the declaration's number means the same in `schema`.
    #[inline]
    pub(super) fn counts_in(self, schema: &Schema) -> bool {
        schema.source_digest() == self.digest
    }

    /// The declaration's id as an entity of `schema`.
    #[inline]
    pub(super) fn entity_in(self, schema: &Schema) -> Result<EntityId> {
        if self.counts_in(schema) && schema.has_entity(self.entity()) {
            return Ok(self.entity());
        }
        Err(self.foreign_to(schema))
    }

    #[cold]
    fn foreign_to(self, schema: &Schema) -> Error {
        let (name, module, governing) = (self.rust_name(), self.binding.name, schema.name());
        let message = if self.counts_in(schema) {
            format!("the schema {governing} does not interface {name} of {module}")
        } else {
            format!(
                "{name} was generated from another text than the model's schema {governing}: \
                 open the model with `schema()` of the module for {module}"
            )
        };
        Error::new(ErrorCode::EntityNotDefined, message)
    }
}
