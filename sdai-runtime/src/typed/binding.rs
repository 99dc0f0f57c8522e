//! What ties generated code to a schema: the embedded text, and ids that are numbered by that text.

use std::io::{self, Write};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use express_parser::{AttributeId, EntityId, SchemaSet, Source, TypeId};

use crate::schema::layout::Layout;
use crate::schema::translation::Translation;
use crate::store::Store;
use crate::{Error, ErrorCode, Instance, Result, Schema};

/// A common module adds this to the number of each declaration that it gives to a macro. So the
/// compiler knows which kind of module a type is of, and the other kind pays nothing for it.
const COMMON: u32 = 1_000_000_000;

/// The schema of one generated module.
pub struct Binding {
    name: &'static str,
    digest: u64,
    /// Each file's name and text.
    sources: &'static [(&'static str, &'static str)],
    /// For a common module, the names of the schemas that it describes.
    members: &'static [&'static str],
    schema: OnceLock<Option<Schema>>,
    has_warned: AtomicBool,
}

impl Binding {
    /// `digest` is the digest of the text from which the module was generated.
    pub const fn new(
        name: &'static str,
        digest: u64,
        sources: &'static [(&'static str, &'static str)],
    ) -> Self {
        Self::common(name, digest, sources, &[])
    }

    /// The binding of a common module, whose text describes the schemas named `members`.
    pub const fn common(
        name: &'static str,
        digest: u64,
        sources: &'static [(&'static str, &'static str)],
        members: &'static [&'static str],
    ) -> Self {
        Self {
            name,
            digest,
            sources,
            members,
            schema: OnceLock::new(),
            has_warned: AtomicBool::new(false),
        }
    }

    /// # Panics
    /// If the embedded text has been edited since the module was generated.
    pub fn schema(&self) -> &Schema {
        self.current().unwrap_or_else(|| {
            panic!(
                "the text of the schema {} has changed: generate its module again",
                self.name
            )
        })
    }

    /// None if the embedded text has been edited.
    fn current(&self) -> Option<&Schema> {
        let parse = || {
            let sources = self.sources.iter();
            let set = SchemaSet::parse(sources.map(|&(name, text)| Source::new(name, text)));
            let schema = Schema::from(set.schema(self.name).ok()?);
            (schema.source_digest() == self.digest).then_some(schema)
        };
        self.schema.get_or_init(parse).as_ref()
    }

    fn translate(&self, schema: &Schema) -> Option<Translation> {
        let mut members = self.members.iter();
        members.find(|member| member.eq_ignore_ascii_case(schema.name()))?;
        Some(Translation::new(self.current()?, schema))
    }

    /// Whether a schema differs from the embedded text only in remarks and spacing.
    #[cold]
    fn has_tokens_of(&self, schema: &Schema) -> bool {
        self.current()
            .is_some_and(|own| own.token_digest() == schema.token_digest())
    }
}

/// An entity or a defined type of a generated module.
#[derive(Clone, Copy)]
pub struct Declaration {
    binding: &'static Binding,
    /// A copy of the binding's digest, because a constant cannot read the binding.
    digest: u64,
    index: u32,
    is_common: bool,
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
            index: index % COMMON,
            is_common: index >= COMMON,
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

    /// Whether it is of a common module, whose ids must be translated for each schema.
    #[inline(always)]
    pub(super) const fn is_common(self) -> bool {
        self.is_common
    }

    /// For a common module. None if `schema` is not one of its schemas.
    #[inline]
    pub(super) fn translation(self, schema: &Schema) -> Option<&Translation> {
        let (binding, translations) = (self.binding, &schema.caches().translations);
        translations.get_or_init(self.digest, move || binding.translate(schema))
    }

    /// The schema whose ids the declaration uses, given one that it counts in.
    pub(super) fn numbering(self, schema: &Schema) -> &Schema {
        if self.is_common {
            self.schema()
        } else {
            schema
        }
    }

    /// Whether the declaration's module works with `schema`.
    #[inline]
    pub(super) fn counts_in(self, schema: &Schema) -> bool {
        if self.is_common {
            return self.translation(schema).is_some();
        }
        schema.source_digest() == self.digest || self.binding.has_tokens_of(schema)
    }

    /// For a call that cannot return an error. Prints a warning, once for each module, if the
    /// module does not fit the schema.
    #[cold]
    pub(super) fn warn_if_foreign_to(self, schema: &Schema) {
        if !self.counts_in(schema) && !self.binding.has_warned.swap(true, Ordering::Relaxed) {
            let warning = format!(
                "warning: `Model::all` finds nothing, because {}. `Model::try_all` returns this as an error.\n",
                self.foreign_to(schema)
            );
            // `eprint!` would panic if the stream is closed.
            let _ = io::stderr().write_all(warning.as_bytes());
        }
    }

    /// The declaration's id in `schema`, which may not interface it.
    #[inline]
    pub(super) fn find_in(self, schema: &Schema) -> Option<EntityId> {
        if self.is_common {
            return self.translation(schema)?.entity(self.entity());
        }
        self.counts_in(schema).then_some(self.entity())
    }

    /// The declaration's id as an entity of `schema`.
    #[inline]
    pub(super) fn entity_in(self, schema: &Schema) -> Result<EntityId> {
        match self.find_in(schema) {
            Some(id) if schema.has_entity(id) => Ok(id),
            _ => Err(self.foreign_to(schema)),
        }
    }

    /// The ids in `schema` of an attribute of this entity. For a common module there are none if
    /// only other schemas have the attribute, and several if several subtypes declare it instead.
    pub(super) fn attributes_in(
        self,
        schema: &Schema,
        id: AttributeId,
    ) -> Result<impl Iterator<Item = AttributeId>> {
        let (own, counterparts) = match self.is_common.then(|| self.translation(schema)) {
            Some(Some(translation)) => (None, translation.counterparts(id)),
            _ => (Some(self.entity_in(schema).map(|_| id)?), &[][..]),
        };
        Ok(own.into_iter().chain(counterparts.iter().map(|it| it.id)))
    }

    /// The id in `schema` of an attribute of this entity, for an instance with this layout.
    pub(super) fn attribute_in(
        self,
        schema: &Schema,
        layout: &Layout,
        id: AttributeId,
    ) -> Result<AttributeId> {
        if self.is_common
            && let Some(translation) = self.translation(schema)
        {
            let found = translation.attribute(id).copied();
            let found = found.or_else(|| translation.counterpart_in(layout, id));
            return (found.map(|it| it.id)).ok_or_else(|| self.no_attribute_in(schema, id));
        }
        self.entity_in(schema).map(|_| id)
    }

    /// What `find` gives for each of [`Declaration::attributes_in`], as far as it is of this entity.
    /// Instances of `home` come first, and each model's are in file order.
    pub(super) fn find_through<'m>(
        self,
        home: &Store,
        id: AttributeId,
        find: impl Fn(AttributeId) -> Result<Vec<Instance<'m>>>,
    ) -> Result<Vec<Instance<'m>>> {
        let mut attributes = self.attributes_in(&home.schema, id)?;
        let mut found = attributes.next().map_or(Ok(Vec::new()), &find)?;
        let from_first = found.len();
        for attribute in attributes {
            found.extend(find(attribute)?);
        }
        if found.len() > from_first {
            found.sort_by_key(|it| (it.store.number != home.number, it.id()));
            found.dedup();
        }
        // In this schema, a supertype may declare what a common module has on this entity.
        if self.is_common {
            found.retain(|it| it.is_of(self));
        }
        Ok(found)
    }

    #[cold]
    pub(super) fn no_attribute_in(self, schema: &Schema, id: AttributeId) -> Error {
        let (own, governing) = (self.schema(), schema.name());
        let (entity, attribute) = (own.name_of(self.entity()), own.attribute(id).name());
        let message = format!("the schema {governing} has no attribute {entity}.{attribute}");
        Error::new(ErrorCode::AttributeNotDefined, message)
    }

    #[cold]
    fn foreign_to(self, schema: &Schema) -> Error {
        let (name, module, governing) = (self.rust_name(), self.binding.name, schema.name());
        let message = if self.is_common && self.counts_in(schema) {
            format!("the schema {governing} has no entity {name}")
        } else if self.is_common {
            let members = self.binding.members.join(", ");
            format!(
                "{name} of the module {module} is for {members}, and the model's schema is {governing}"
            )
        } else if self.counts_in(schema) {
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
