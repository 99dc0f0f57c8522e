//! The typed methods of a model.

use std::borrow::Cow;
use std::fmt;
use std::marker::PhantomData;

use express_parser::AttributeId;

use super::binding::Declaration;
use super::complex::merge;
use super::domain::Data;
use super::entity::{field_slots, values_of};
use super::{
    Accepts, AnyAttribute, AnyRef, Attribute, AttributeOf, Domain, Entity, Handle, KindOf,
};
#[cfg(doc)]
use crate::ErrorCode::*;
use crate::model::Listed;
use crate::model::lookup::only_match;
use crate::{Error, ErrorCode, Instance, InstanceId, Model, Operation, Result, Value};

/// These methods take the types of a module that was generated from the same text as the model's
/// schema, apart from remarks and spacing, or of a common module for that schema. With the types
/// of any other module they fail with [`EntityNotDefined`].
impl Model {
    /// The instances of `E` and of its subtypes, in file order.
    ///
    /// A model of another schema gives no instances. The first time that this happens with a
    /// module, a warning is printed to standard error. [`Model::try_all`] returns an error instead.
    #[inline]
    pub fn all<E: Entity>(&self) -> Extent<'_, E> {
        Extent::new(self, self.extent_or_warning(E::DECLARATION))
    }

    /// As [`Model::all`], but fails if `E` is not of the model's schema.
    pub fn try_all<E: Entity>(&self) -> Result<Extent<'_, E>> {
        Ok(Extent::new(self, self.typed_extent(E::DECLARATION)?))
    }

    /// The view of an instance.
    ///
    /// # Errors
    /// [`NoSuchInstance`] if the instance has been deleted, or belongs to an unrelated model.
    #[inline]
    pub fn get<E: Entity>(&self, handle: Handle<E>) -> Result<E::Ref<'_>> {
        Ok(E::view(AnyRef(
            self.instance_of(handle.id(), E::DECLARATION)?,
        )))
    }

    /// As [`Model::by_key`], for a constant such as `IfcRoot::GLOBAL_ID`. Returns a view of the
    /// constant's entity.
    ///
    /// With a common module, nothing is found if the model's schema lacks the attribute.
    ///
    /// # Errors
    /// [`InvalidValue`] if several instances have the value, and the errors of
    /// [`Model::get_all_by_key`].
    pub fn get_by_key<E: Entity, D, T>(
        &self,
        attribute: Attribute<E, D>,
        value: T,
    ) -> Result<Option<E::Ref<'_>>>
    where
        D: Domain<Required: Accepts<T>>,
    {
        let (entity, id) = (E::DECLARATION, attribute.id());
        let found = self.store_set.perform("get_by_key", || {
            let found = self.typed_by_key(entity, id, &D::Required::encode(value))?;
            let name = entity.numbering(self.schema()).attribute(id).name();
            only_match(&found, name, "get_all_by_key")
        })?;
        Ok(found.map(|it| E::view(AnyRef(it))))
    }

    /// As [`Model::get_by_key`], but returns every instance that has the value, in file order.
    ///
    /// # Errors
    /// [`ExpressionNotSupported`] if a subtype derives the attribute, and that cannot be evaluated.
    pub fn get_all_by_key<E: Entity, D, T>(
        &self,
        attribute: Attribute<E, D>,
        value: T,
    ) -> Result<Vec<E::Ref<'_>>>
    where
        D: Domain<Required: Accepts<T>>,
    {
        let found = self.store_set.perform("get_all_by_key", || {
            self.typed_by_key(E::DECLARATION, attribute.id(), &D::Required::encode(value))
        })?;
        Ok(found.into_iter().map(|it| E::view(AnyRef(it))).collect())
    }

    /// The handle of an instance as `E`, from its id or any other handle.
    ///
    /// # Errors
    /// [`NoSuchInstance`] as for [`Model::get`]; [`InvalidInstance`] if it is not an instance of
    /// `E`.
    pub fn downcast<E: Entity>(&self, instance: impl Into<InstanceId>) -> Result<Handle<E>> {
        Ok(Handle::assume(
            self.instance_of(instance.into(), E::DECLARATION)?.id(),
        ))
    }

    /// Creates an instance with these values.
    ///
    /// # Errors
    /// [`InvalidEntity`] if `E` is abstract, and the errors of [`Model::set`].
    pub fn insert<E: Entity>(&mut self, values: E) -> Result<Handle<E>> {
        let create = |model: &mut Self| model.create_from_fields(E::DECLARATION, &values.fields());
        self.perform(Operation::CreateEntityInstance, create)
            .map(Handle::assume)
    }

    /// Gives an attribute a value (ISO 10303-22, 10.11.3). Pass the value of an OPTIONAL attribute
    /// without `Some`; [`Model::unset`] removes it.
    ///
    /// # Errors
    /// [`NoSuchInstance`] if the instance, or one that the value refers to, does not exist;
    /// [`InvalidValue`] for a real that is not finite. Where the instance's own entity redeclares
    /// the attribute: [`InvalidValueType`] if that rules the value out, and [`InvalidAttribute`] if
    /// it is derived there.
    pub fn set<E, O, D, T>(
        &mut self,
        handle: Handle<E>,
        attribute: Attribute<O, D>,
        value: T,
    ) -> Result<()>
    where
        E: KindOf<O>,
        O: Entity,
        D: Domain<Required: Accepts<T>>,
    {
        self.perform(Operation::PutAttribute, |model| {
            let instance = model.instance_to_change(handle.id())?;
            let attribute = AttributeOf::<Handle<E>>::find_in(&attribute, instance)?;
            model.put_by_id(handle.id(), attribute, &D::Required::encode(value))
        })
    }

    fn typed_by_key(
        &self,
        entity: Declaration,
        attribute: AttributeId,
        value: &Value,
    ) -> Result<Vec<Instance<'_>>> {
        let store = self.store_set.readable(self.focus)?;
        entity.find_through(store, attribute, |id| Ok(self.find_by_key(&id, value)?.1))
    }

    fn extent_or_warning(&self, entity: Declaration) -> Cow<'_, [u32]> {
        self.typed_extent(entity).unwrap_or_else(|_| {
            entity.warn_if_foreign_to(self.schema());
            Cow::default()
        })
    }

    fn typed_extent(&self, entity: Declaration) -> Result<Cow<'_, [u32]>> {
        self.store_set.perform("all", || {
            let schema = self.schema();
            match entity.entity_in(schema) {
                // Only other schemas of the module have the entity.
                Err(_) if entity.is_common() && entity.counts_in(schema) => Ok(Cow::default()),
                id => self.extent_indices(id?),
            }
        })
    }

    #[inline]
    fn instance_of(&self, id: InstanceId, entity: Declaration) -> Result<Instance<'_>> {
        let instance = self.instance(id)?;
        if instance.is_of(entity) {
            Ok(instance)
        } else {
            Err(not_of(instance, entity))
        }
    }

    fn create_from_fields(
        &mut self,
        entity: Declaration,
        fields: &[&dyn Data],
    ) -> Result<InstanceId> {
        let layout = self.layout_to_create(&[entity.entity_in(self.schema())?])?;
        let mut by_slot = vec![Value::Unset; layout.slots.len()];
        if entity.is_common() {
            merge(
                self.schema(),
                &layout,
                entity,
                values_of(fields),
                &mut by_slot,
            )?;
        } else {
            for ((slot, _), field) in field_slots(&layout).zip(fields) {
                by_slot[slot] = field.to_value();
            }
        }
        self.create_from_slots(&layout, &by_slot)
    }
}

#[cold]
fn not_of(instance: Instance<'_>, entity: Declaration) -> Error {
    let error = match entity.entity_in(instance.schema()) {
        Ok(id) => {
            let message = format!(
                "{instance} is not an instance of {}",
                instance.schema().entity(id).name()
            );
            Error::new(ErrorCode::InvalidInstance, message)
        }
        Err(error) => error,
    };
    instance.store_set.failed("get".into(), error)
}

/// The views of the instances of `E`, from [`Model::all`].
pub struct Extent<'m, E> {
    instances: Listed<'m>,
    entity: PhantomData<fn() -> E>,
}

impl<'m, E> Extent<'m, E> {
    #[inline]
    fn new(model: &'m Model, indices: Cow<'m, [u32]>) -> Self {
        Self {
            instances: Listed::new(model, indices),
            entity: PhantomData,
        }
    }
}

impl<'m, E: Entity> Iterator for Extent<'m, E> {
    type Item = E::Ref<'m>;

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        Some(E::view(AnyRef(self.instances.next()?)))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.instances.size_hint()
    }
}

impl<E: Entity> DoubleEndedIterator for Extent<'_, E> {
    fn next_back(&mut self) -> Option<Self::Item> {
        Some(E::view(AnyRef(self.instances.next_back()?)))
    }
}

impl<E> Clone for Extent<'_, E> {
    fn clone(&self) -> Self {
        Self {
            instances: self.instances.clone(),
            entity: PhantomData,
        }
    }
}

impl<E: Entity> fmt::Debug for Extent<'_, E> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_list().entries(self.clone()).finish()
    }
}
