//! Creating instances and changing their attributes.

use std::sync::Arc;

use express_parser::{AttributeId, EntityId};

use super::encode::{Destination, Encoder};
use super::keys::{AttributeKey, AttributeOf, EntityKey};
#[cfg(doc)]
use crate::ErrorCode::*;
use crate::model::StoreSet;
use crate::schema::layout::{Layout, Slot};
use crate::store::Cell;
use crate::store::uses::Use;
use crate::{Error, ErrorCode, InstanceId, Model, Operation, Result, Schema, Value};

impl Model {
    /// Creates an instance. Attributes that are not given are unset.
    ///
    /// Only the types of values are checked. Bounds, rules and required attributes are left to
    /// validation, so that a model can pass through incomplete states.
    ///
    /// # Errors
    /// [`EntityNotDefined`] for an unknown entity, [`InvalidEntity`] for an abstract one, and the
    /// errors of [`Model::put`].
    pub fn create<'a>(
        &mut self,
        entity: impl EntityKey,
        values: impl IntoIterator<Item = (&'a str, Value)>,
    ) -> Result<InstanceId> {
        self.create_complex([entity], values)
    }

    /// Creates an instance of several entities at once, and of all their supertypes.
    ///
    /// Only validation checks whether the schema allows the combination.
    ///
    /// # Errors
    /// As for [`Model::create`].
    pub fn create_complex<'a>(
        &mut self,
        entities: impl IntoIterator<Item = impl EntityKey>,
        values: impl IntoIterator<Item = (&'a str, Value)>,
    ) -> Result<InstanceId> {
        self.perform(Operation::CreateEntityInstance, |model| {
            model.create_from_names(entities, values)
        })
    }

    fn create_from_names<'a>(
        &mut self,
        entities: impl IntoIterator<Item = impl EntityKey>,
        values: impl IntoIterator<Item = (&'a str, Value)>,
    ) -> Result<InstanceId> {
        let schema = self.schema();
        let entities = entities.into_iter().map(|key| key.find_leaves(schema));
        let layout = self.layout_to_create(&entities.collect::<Result<Vec<_>>>()?.concat())?;
        let mut by_slot = vec![Value::Unset; layout.slots.len()];
        for (name, value) in values {
            let (entity, attribute) =
                super::keys::sealed::FindAttribute::find_attribute(name, schema, &layout.leaves)?;
            if !layout.is_kind_of(entity) {
                return Err(Error::new(
                    ErrorCode::AttributeNotDefined,
                    format!("{} has no attribute `{name}`", layout.name),
                ));
            }
            by_slot[slot_to_change(schema, &layout, attribute)?] = value;
        }
        self.create_from_slots(&layout, &by_slot)
    }

    /// The layout for a new instance of these entities.
    pub(crate) fn layout_to_create(&self, entities: &[EntityId]) -> Result<Arc<Layout>> {
        self.store_set.writable(self.focus)?;
        if entities.is_empty() {
            return Err(Error::new(
                ErrorCode::EntityNotDefined,
                "an instance needs an entity",
            ));
        }
        let layout = self.schema().complex_layout(entities);
        let mut leaves = layout.leaves.iter().map(|&leaf| self.schema().entity(leaf));
        if let Some(leaf) = leaves.find(|leaf| leaf.is_abstract()) {
            let message = format!("{} is abstract: create one of its subtypes", leaf.name());
            return Err(Error::new(ErrorCode::InvalidEntity, message)
                .with_base_in(self.schema(), Some(leaf.id())));
        }
        Ok(layout)
    }

    /// Creates an instance from a value for each slot. Values for derived slots are ignored.
    pub(crate) fn create_from_slots(
        &mut self,
        layout: &Arc<Layout>,
        values: &[Value],
    ) -> Result<InstanceId> {
        let (store, schema) = (self.focus, self.schema().clone());
        let store_set = self.set_to_change(store)?;
        store_set.store(store).ensure_room_for_instances(1)?;
        store_set.reserve_referred_names(store);
        let name = store_set.store(store).by_name.fresh();
        let name = name.ok_or_else(|| {
            Error::new(
                ErrorCode::System,
                "the model has used the largest instance name",
            )
        })?;
        let mut encoder = Encoder {
            store_set,
            store,
            schema: &schema,
        };
        let cells =
            encoder.all(
                layout.slots.iter().zip(values),
                |encoder, (slot, value)| match slot.derived_by {
                    Some(_) => Ok(Cell::DERIVED),
                    None => encoder.encode(value, Destination::Slot(slot), |_| {
                        slot_label(&schema, layout, slot)
                    }),
                },
            )?;
        let index = store_set.store_mut(store).insert(name, layout, &cells);
        Ok(InstanceId {
            store_set: store_set.tag,
            store,
            index,
        })
    }

    /// Gives an explicit attribute a value (ISO 10303-22, 10.11.3).
    ///
    /// # Errors
    /// [`NoSuchInstance`] if the instance, or one that the value refers to, does not exist;
    /// [`AttributeNotDefined`] for an unknown attribute; [`InvalidAttribute`] for a derived or
    /// inverse one; [`InvalidValueType`] for a value of the wrong type; [`InvalidValue`] for one
    /// that no file could hold.
    pub fn put(
        &mut self,
        instance: impl Into<InstanceId>,
        attribute: impl AttributeKey,
        value: impl Into<Value>,
    ) -> Result<()> {
        self.perform(Operation::PutAttribute, |model| {
            let instance = model.instance_to_change(instance.into())?;
            let (id, attribute) = (instance.id(), instance.find_attribute(&attribute)?);
            model.put_by_id(id, attribute, &value.into())
        })
    }

    /// Sets several attributes. After an error, none of them has changed.
    ///
    /// # Errors
    /// As for [`Model::put`].
    pub fn put_all(
        &mut self,
        instance: impl Into<InstanceId>,
        values: impl IntoIterator<Item = (impl AttributeKey, Value)>,
    ) -> Result<()> {
        self.perform(Operation::PutAttribute, |model| {
            let id = model.instance_to_change(instance.into())?.id();
            let values: Vec<_> = values.into_iter().collect();
            let store_set = model.set_to_change(id.store)?;
            let savepoint = store_set.store_mut(id.store).savepoint();
            let result =
                (values.into_iter()).try_for_each(|(key, value)| model.put(id, key, value));
            let store = model.store_to_change(id.store)?;
            match result {
                Ok(()) => store.keep(savepoint),
                Err(_) => store.roll_back(savepoint),
            }
            result
        })
    }

    /// Unsets an explicit attribute, OPTIONAL or not (ISO 10303-22, 10.11.4). With a
    /// [`Handle`](crate::Handle), the attribute may be a generated constant.
    ///
    /// # Errors
    /// [`NoSuchInstance`], [`AttributeNotDefined`] and [`InvalidAttribute`], as for [`Model::put`].
    pub fn unset<I: Into<InstanceId>>(
        &mut self,
        instance: I,
        attribute: impl AttributeOf<I>,
    ) -> Result<()> {
        self.perform(Operation::UnsetAttributeValue, |model| {
            let instance = model.instance_to_change(instance.into())?;
            model.put_by_id(instance.id(), attribute.find_in(instance)?, &Value::Unset)
        })
    }

    /// `attribute` must be an attribute of the instance.
    pub(crate) fn put_by_id(
        &mut self,
        id: InstanceId,
        attribute: AttributeId,
        value: &Value,
    ) -> Result<()> {
        let instance = self.instance(id)?;
        let (schema, layout) = (
            instance.schema().clone(),
            instance.store.layout(id.index).clone(),
        );
        let store_set = self.set_to_change(id.store)?;
        let slot = slot_to_change(&schema, &layout, attribute)?;
        let label = |store_set: &StoreSet| {
            let name = store_set.store(id.store).name(id.index);
            format!(
                "#{name} {}",
                slot_label(&schema, &layout, &layout.slots[slot])
            )
        };
        let mut encoder = Encoder {
            store_set,
            store: id.store,
            schema: &schema,
        };
        let cell = encoder.encode(value, Destination::Slot(&layout.slots[slot]), label)?;
        store_set.store_mut(id.store).put(
            Use {
                user: id.index,
                slot: slot as u32,
            },
            cell,
        );
        Ok(())
    }
}

/// The slot of an attribute that can be given a value.
pub(crate) fn slot_to_change(
    schema: &Schema,
    layout: &Layout,
    attribute: AttributeId,
) -> Result<usize> {
    let slot = layout
        .slot_of(schema, attribute)
        .filter(|&slot| layout.slots[slot].derived_by.is_none());
    slot.ok_or_else(|| {
        let attribute = schema.attribute(attribute);
        let kind = if attribute.inverted().is_some() {
            "an inverse attribute"
        } else {
            "derived"
        };
        let message = format!(
            "{}.{} is {kind}, so it cannot be given a value",
            layout.name,
            attribute.name()
        );
        Error::new(ErrorCode::InvalidAttribute, message).with_base_in(schema, Some(attribute.id()))
    })
}

fn slot_label(schema: &Schema, layout: &Layout, slot: &Slot) -> String {
    let attribute = slot
        .declaration()
        .map_or("", |id| schema.attribute(id).name());
    format!("{}.{attribute}", layout.name)
}
