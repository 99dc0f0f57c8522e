//! Changing a typed aggregate in place.

use std::fmt;
use std::marker::PhantomData;
use std::ops::Range;

use express_parser::AttributeId;

use super::{
    Accepts, Attribute, AttributeOf, Bag, Collection, CollectionRef, Domain, Entity, Handle,
    KindOf, List, Set,
};
#[cfg(doc)]
use crate::ErrorCode::*;
use crate::{
    AggregateId, AggregateRef, Error, ErrorCode, Instance, InstanceId, Model, Operation, Result,
    Value,
};

/// Names an aggregate without borrowing its model. The aggregate may be anywhere, such as inside a
/// select.
pub struct CollectionHandle<C> {
    id: AggregateId,
    kind: PhantomData<fn() -> C>,
}

impl<C> Clone for CollectionHandle<C> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<C> Copy for CollectionHandle<C> {}

impl<C> fmt::Debug for CollectionHandle<C> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.id.fmt(formatter)
    }
}

impl<C: Collection> CollectionRef<'_, C> {
    /// The aggregate's handle, for [`Model::edit_collection`].
    ///
    /// # Errors
    /// [`InvalidAggregate`] for the value of an inverse or a derived attribute.
    pub fn handle(&self) -> Result<CollectionHandle<C>> {
        Ok(CollectionHandle {
            id: id_of(self.aggregate)?,
            kind: PhantomData,
        })
    }
}

fn id_of(aggregate: AggregateRef<'_>) -> Result<AggregateId> {
    aggregate.id().ok_or_else(|| {
        let message = format!(
            "{}: a computed value cannot be changed",
            aggregate.field.label()
        );
        Error::new(ErrorCode::InvalidAggregate, message)
    })
}

impl Model {
    /// Opens an aggregate attribute for changing its members. An unset attribute counts as empty,
    /// and adding a member sets it.
    ///
    /// # Errors
    /// [`NoSuchInstance`] if the instance is gone; [`InvalidValueType`] if the value is no
    /// aggregate; [`InvalidAggregate`] if the instance derives the attribute.
    pub fn edit<E, O, D>(
        &mut self,
        handle: Handle<E>,
        attribute: Attribute<O, D>,
    ) -> Result<CollectionMut<'_, D::Required>>
    where
        E: KindOf<O>,
        O: Entity,
        D: Domain<Required: Collection>,
    {
        let target = self.perform("edit", |model| {
            let instance = model.instance_to_change(handle.id())?;
            Target::of(
                instance,
                AttributeOf::<Handle<E>>::find_in(&attribute, instance)?,
            )
        })?;
        Ok(CollectionMut {
            model: self,
            target,
            kind: PhantomData,
        })
    }

    /// Opens any aggregate for changing its members.
    ///
    /// # Errors
    /// [`NoSuchAggregate`] if the aggregate has been replaced, or its instance deleted.
    pub fn edit_collection<C>(
        &mut self,
        handle: CollectionHandle<C>,
    ) -> Result<CollectionMut<'_, C>> {
        self.perform("edit_collection", |model| {
            model.aggregate_to_change(handle.id).map(drop)
        })?;
        Ok(CollectionMut {
            model: self,
            target: Target::Aggregate(handle.id),
            kind: PhantomData,
        })
    }
}

#[derive(Clone, Copy, Debug)]
enum Target {
    Aggregate(AggregateId),
    Unset(InstanceId, AttributeId),
}

impl Target {
    fn of(instance: Instance<'_>, attribute: AttributeId) -> Result<Self> {
        let field = instance.field(attribute)?;
        if field.cell.is_unset() {
            return Ok(Self::Unset(instance.id(), attribute));
        }
        id_of(field.aggregate()?).map(Self::Aggregate)
    }
}

/// An aggregate that is being changed, from [`Model::edit`]. Each kind has the methods that suit it.
///
/// Positions count from 0, and one out of range is [`InvalidIndex`]. A member that does not fit
/// fails as in [`Model::set`]. Only validation checks bounds, so that an aggregate can be emptied
/// and filled again.
pub struct CollectionMut<'a, C> {
    model: &'a mut Model,
    target: Target,
    kind: PhantomData<fn() -> C>,
}

impl<C> fmt::Debug for CollectionMut<'_, C> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.target.fmt(formatter)
    }
}

impl<C: Collection> CollectionMut<'_, C> {
    /// The number of members.
    pub fn len(&self) -> usize {
        self.present().map_or(0, |aggregate| aggregate.len())
    }

    /// Whether the aggregate has no members.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The current members. Fails with [`ValueNotSet`] if the aggregate is unset.
    pub fn view(&self) -> Result<CollectionRef<'_, C>> {
        self.aggregate().map(CollectionRef::new)
    }

    /// Opens the member at `position`, which is itself an aggregate, for changing.
    pub fn member(
        &mut self,
        position: usize,
    ) -> Result<CollectionMut<'_, <C::Member as Domain>::Required>>
    where
        C::Member: Domain<Required: Collection>,
    {
        let id = id_of(self.aggregate()?.field_at(position)?.aggregate()?)?;
        Ok(CollectionMut {
            model: self.model,
            target: Target::Aggregate(id),
            kind: PhantomData,
        })
    }

    /// None for an unset aggregate. That is not an error here, because a session would record it.
    fn present(&self) -> Option<AggregateRef<'_>> {
        match self.target {
            Target::Aggregate(id) => self.model.aggregate(id).ok(),
            Target::Unset(..) => None,
        }
    }

    fn aggregate(&self) -> Result<AggregateRef<'_>> {
        match self.target {
            Target::Aggregate(id) => self.model.aggregate(id),
            Target::Unset(owner, attribute) => {
                self.model.instance(owner)?.field(attribute)?.aggregate()
            }
        }
    }

    fn splice(
        &mut self,
        operation: Operation,
        range: Range<usize>,
        members: &[Value],
    ) -> Result<()> {
        let target = self.target;
        let id = self.model.perform(operation, |model| match target {
            Target::Aggregate(id) => model.splice(id, range, members).map(|()| id),
            Target::Unset(owner, attribute) => {
                // For any other range the aggregate stays unset, which the next step reports.
                if range == (0..0) {
                    model.put_by_id(owner, attribute, &Value::Aggregate(members.to_vec()))?;
                }
                id_of(model.instance(owner)?.field(attribute)?.aggregate()?)
            }
        })?;
        self.target = Target::Aggregate(id);
        Ok(())
    }

    fn append(&mut self, operation: Operation, member: Value) -> Result<()> {
        self.splice(operation, self.len()..self.len(), &[member])
    }

    fn remove_all(&mut self, operation: Operation) -> Result<()> {
        match self.len() {
            0 => Ok(()),
            count => self.splice(operation, 0..count, &[]),
        }
    }

    fn position_of(&self, member: &Value) -> Option<usize> {
        self.present()?.find(member)
    }

    fn remove_equal(&mut self, member: &Value) -> Result<bool> {
        let Some(position) = self.position_of(member) else {
            return Ok(false);
        };
        self.splice(Operation::RemoveUnordered, only(position), &[])
            .map(|()| true)
    }
}

fn only(position: usize) -> Range<usize> {
    position..position.saturating_add(1)
}

impl<D: Domain> CollectionMut<'_, super::Array<D>> {
    /// Replaces the member at `position`. In an ARRAY OF OPTIONAL, `member` is an `Option`.
    pub fn set<T>(&mut self, position: usize, member: T) -> Result<()>
    where
        D: Accepts<T>,
    {
        self.splice(Operation::PutByIndex, only(position), &[D::encode(member)])
    }

    /// Unsets the member at `position`.
    pub fn unset(&mut self, position: usize) -> Result<()> {
        self.splice(
            Operation::UnsetValueByIndex,
            only(position),
            &[Value::Unset],
        )
    }
}

impl<D: Domain> CollectionMut<'_, List<D>> {
    /// Adds a member at the end.
    pub fn push<T>(&mut self, member: T) -> Result<()>
    where
        D: Accepts<T>,
    {
        self.append(Operation::AddByIndex, D::encode(member))
    }

    /// Adds a member before `position`.
    pub fn insert<T>(&mut self, position: usize, member: T) -> Result<()>
    where
        D: Accepts<T>,
    {
        self.splice(
            Operation::AddByIndex,
            position..position,
            &[D::encode(member)],
        )
    }

    /// Replaces the member at `position`.
    pub fn set<T>(&mut self, position: usize, member: T) -> Result<()>
    where
        D: Accepts<T>,
    {
        self.splice(Operation::PutByIndex, only(position), &[D::encode(member)])
    }

    /// Removes the member at `position`.
    pub fn remove(&mut self, position: usize) -> Result<()> {
        self.splice(Operation::RemoveByIndex, only(position), &[])
    }

    /// Removes every member.
    pub fn clear(&mut self) -> Result<()> {
        self.remove_all(Operation::RemoveByIndex)
    }
}

impl<D: Domain> CollectionMut<'_, Set<D>> {
    /// Adds a member unless the set already contains it, and returns whether it was added. For any
    /// value but an instance of the same model this scans every member, so pass a large set of such
    /// values to [`Model::set`] all at once.
    pub fn add<T>(&mut self, member: T) -> Result<bool>
    where
        D: Accepts<T>,
    {
        let member = D::encode(member);
        if self.position_of(&member).is_some() {
            return Ok(false);
        }
        self.append(Operation::AddUnordered, member).map(|()| true)
    }

    /// Removes a member, and returns whether the set contained it.
    pub fn remove<T>(&mut self, member: T) -> Result<bool>
    where
        D: Accepts<T>,
    {
        self.remove_equal(&D::encode(member))
    }

    /// Removes every member.
    pub fn clear(&mut self) -> Result<()> {
        self.remove_all(Operation::RemoveUnordered)
    }
}

impl<D: Domain> CollectionMut<'_, Bag<D>> {
    /// Adds a member, even if the bag already contains it.
    pub fn add<T>(&mut self, member: T) -> Result<()>
    where
        D: Accepts<T>,
    {
        self.append(Operation::AddUnordered, D::encode(member))
    }

    /// Removes one occurrence of a member, and says whether there was any.
    pub fn remove<T>(&mut self, member: T) -> Result<bool>
    where
        D: Accepts<T>,
    {
        self.remove_equal(&D::encode(member))
    }

    /// Removes every member.
    pub fn clear(&mut self) -> Result<()> {
        self.remove_all(Operation::RemoveUnordered)
    }
}
