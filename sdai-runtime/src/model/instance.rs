//! Reading one instance.

use std::fmt;
use std::hash::{Hash, Hasher};

use express_parser::{Attribute, AttributeId, AttributeKind, EntityId};

use super::keys::{AttributeKey, EntityKey};
#[cfg(doc)]
use crate::ErrorCode::*;
use crate::ids::{Path, Role};
use crate::model::{Computed, StoreSet};
use crate::schema::layout::Layout;
use crate::store::{Cell, Store};
use crate::value::field::Field;
use crate::{Error, ErrorCode, InstanceId, Operation, Result, Schema, ValueRef};

/// An instance of any entity, borrowed from its model. Two values are equal if they name the same
/// instance.
#[derive(Clone, Copy)]
pub struct Instance<'m> {
    pub(crate) store_set: &'m StoreSet,
    pub(crate) store: &'m Store,
    pub(crate) index: u32,
}

pub(crate) enum Origin {
    Slot(usize),
    Derivation(AttributeId),
}

impl<'m> Instance<'m> {
    /// The instance's id, which does not borrow the model.
    #[inline]
    pub fn id(self) -> InstanceId {
        InstanceId {
            store_set: self.store_set.tag,
            store: self.store.number,
            index: self.index,
        }
    }

    /// The instance name in a file: the 12 of `#12`.
    pub fn name(self) -> u64 {
        self.store.name(self.index)
    }

    /// The line on which the instance begins, if it was read from a file.
    pub fn line(self) -> Option<usize> {
        Some(self.store.place(self.index).line as usize).filter(|&line| line > 0)
    }

    /// The schema of the instance's model.
    #[inline]
    pub fn schema(self) -> &'m Schema {
        &self.store.schema
    }

    /// The name of the instance's entity, as the schema spells it. For a complex instance these are
    /// the names of its leaves, sorted and joined by `+`.
    pub fn type_name(self) -> &'m str {
        &self.layout().name
    }

    /// The instance's most specific entities. There is exactly one, unless the instance is complex
    /// or the schema lacks its entity.
    pub fn leaves(self) -> &'m [EntityId] {
        &self.layout().leaves
    }

    /// Every entity that the instance is a kind of, supertypes before their subtypes.
    pub fn entities(self) -> &'m [EntityId] {
        &self.layout().entities
    }

    /// Whether this is an instance of an entity or of a subtype. False if there is no such entity.
    #[inline]
    pub fn is_kind_of(self, entity: impl EntityKey) -> bool {
        let is_kind_of = |entity| self.layout().is_kind_of(entity);
        match entity.find_readable(self.schema()) {
            Ok(entity) => is_kind_of(entity),
            Err(_) => entity
                .find_leaves(self.schema())
                .is_ok_and(|leaves| leaves.into_iter().all(is_kind_of)),
        }
    }

    /// The value of an explicit, inverse or derived attribute.
    ///
    /// A value that does not fit the schema is returned as it is.
    ///
    /// # Errors
    /// [`AttributeNotDefined`] if the instance has no such attribute, [`InvalidAttribute`] for an
    /// attribute of another entity, and [`ExpressionNotSupported`] if a derivation cannot be
    /// evaluated.
    #[inline]
    pub fn get(self, attribute: impl AttributeKey) -> Result<ValueRef<'m>> {
        self.store_set.perform(Operation::GetAttribute, || {
            self.get_by_id(self.find_attribute(&attribute)?)
        })
    }

    /// Whether an attribute has a value.
    ///
    /// # Errors
    /// As for [`Instance::get`].
    pub fn is_set(self, attribute: impl AttributeKey) -> Result<bool> {
        self.store_set.perform(Operation::TestAttribute, || {
            Ok(!self.get(attribute)?.is_unset())
        })
    }

    /// The declaration of one of the instance's attributes, as last redeclared.
    ///
    /// # Errors
    /// [`AttributeNotDefined`] if the instance has no such attribute, [`InvalidAttribute`] for an
    /// attribute of another entity.
    #[inline]
    pub fn attribute(self, attribute: impl AttributeKey) -> Result<&'m Attribute> {
        self.store_set.perform("attribute", || {
            let id = self.find_attribute(&attribute)?;
            Ok(self.layout().most_specific(self.schema(), id))
        })
    }

    /// The instance's attributes of every kind, those of supertypes first, each as last redeclared.
    pub fn attributes(self) -> impl Iterator<Item = &'m Attribute> {
        let schema = self.schema();
        let declared = self
            .entities()
            .iter()
            .flat_map(|&entity| schema.entity(entity).attributes());
        declared
            .filter(|attribute| attribute.redeclares().is_none())
            .map(move |attribute| self.layout().most_specific(schema, attribute.id()))
    }

    /// The stored values in file order, each with its attribute. The attribute is None for a
    /// surplus value, and for a value of an entity that the schema lacks.
    pub fn values(self) -> impl Iterator<Item = (Option<&'m Attribute>, ValueRef<'m>)> {
        (0..self.layout().slots.len()).map(move |slot| {
            let field = self.slot(slot);
            (
                field.attribute().map(|id| self.schema().attribute(id)),
                field.value_or_dangling(),
            )
        })
    }

    #[inline]
    pub(crate) fn layout(self) -> &'m Layout {
        self.store.layout(self.index)
    }

    /// Whether the instance lacks a required value that could be a reference.
    pub(crate) fn lacks_reference(self) -> bool {
        let schema = self.schema();
        let mut slots = self.layout().slots.iter().enumerate();
        slots.any(|(at, slot)| {
            let could_refer = |id| schema.can_refer(schema.attribute(id).ty());
            !slot.is_optional
                && self.slot(at).value_or_dangling().is_unset()
                && slot.declaration().is_some_and(could_refer)
        })
    }

    /// What is stored in a slot.
    #[inline]
    pub(crate) fn slot(self, slot: usize) -> Field<'m> {
        self.in_slot(slot, self.store.cells(self.index)[slot])
    }

    #[inline]
    pub(crate) fn in_slot(self, slot: usize, cell: Cell) -> Field<'m> {
        Field {
            owner: self,
            store: self.store,
            cell,
            path: Path::to(Role::Slot(slot as u32)),
        }
    }

    /// Finds an attribute of the instance by any kind of key.
    #[inline]
    pub(crate) fn find_attribute(self, key: &impl AttributeKey) -> Result<AttributeId> {
        let (entity, attribute) = key.find_attribute(self.schema(), self.leaves())?;
        if self.layout().is_kind_of(entity) {
            return Ok(attribute);
        }
        Err(self.lacks(entity, attribute))
    }

    #[cold]
    pub(crate) fn lacks(self, entity: EntityId, id: AttributeId) -> Error {
        let (entity, attribute) = (
            self.schema().entity(entity).name(),
            self.schema().attribute(id).name(),
        );
        let message = format!(
            "{} has no attribute {entity}.{attribute}{}",
            self.label(),
            self.place_suffix()
        );
        Error::new(ErrorCode::InvalidAttribute, message).with_base_in(self.schema(), Some(id))
    }

    pub(super) fn get_by_id(self, attribute: AttributeId) -> Result<ValueRef<'m>> {
        match self.schema().attribute(attribute).kind() {
            AttributeKind::Inverse => self.inverse_value(attribute),
            _ => self.field(attribute)?.value(),
        }
    }

    /// The value of an explicit or derived attribute.
    pub(crate) fn field(self, attribute: AttributeId) -> Result<Field<'m>> {
        match self.origin(attribute) {
            Origin::Slot(slot) => Ok(self.slot(slot)),
            Origin::Derivation(derived) => self.derived(derived),
        }
    }

    /// Where the value of an explicit or derived attribute comes from.
    #[inline]
    pub(crate) fn origin(self, attribute: AttributeId) -> Origin {
        let (schema, layout) = (self.schema(), self.layout());
        match layout.slot_of(schema, attribute) {
            Some(slot) => match layout.slots[slot].derived_by {
                Some(derived) if self.slot(slot).cell == Cell::DERIVED => {
                    Origin::Derivation(derived)
                }
                _ => Origin::Slot(slot),
            },
            None => Origin::Derivation(layout.most_specific(schema, attribute).id()),
        }
    }

    fn derived(self, attribute: AttributeId) -> Result<Field<'m>> {
        let derive = || crate::eval::derived_value(self, attribute);
        let computed = self.store_set.computed(self, attribute, derive)?;
        Ok(self.computed_field(attribute, computed))
    }

    pub(crate) fn computed_field(
        self,
        attribute: AttributeId,
        computed: &'m Computed,
    ) -> Field<'m> {
        Field {
            owner: self,
            store: computed.scratch.as_deref().unwrap_or(self.store),
            cell: computed.cells[0],
            path: Path::to(Role::Computed(attribute)),
        }
    }

    /// The instance's name in messages, such as `#41 IfcWall`.
    pub(crate) fn label(self) -> String {
        format!("#{} {}", self.name(), self.type_name())
    }

    /// ` (house.ifc:52)`, or nothing.
    pub(crate) fn place_suffix(self) -> String {
        match (&self.store.file, self.line()) {
            (Some(file), Some(line)) => format!(" ({file}:{line})"),
            _ => String::new(),
        }
    }
}

impl From<Instance<'_>> for InstanceId {
    #[inline]
    fn from(instance: Instance<'_>) -> Self {
        instance.id()
    }
}

impl PartialEq for Instance<'_> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.index == other.index && std::ptr::eq(self.store, other.store)
    }
}

impl Eq for Instance<'_> {}

impl Hash for Instance<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.store.number, self.index).hash(state);
    }
}

/// `#41 IfcWall`.
impl fmt::Display for Instance<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&self.label())
    }
}

/// Shows the stored values by name. References are not followed.
impl fmt::Debug for Instance<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct(&self.label());
        for (attribute, value) in self.values() {
            fields.field(attribute.map_or("_", Attribute::name), &value);
        }
        fields.finish()
    }
}
