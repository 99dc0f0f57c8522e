//! Creating empty aggregates in place (10.11.5, and the similar operations on members).

use std::ops::{Range, RangeInclusive};

use express_parser::{AggregateKind, AggregateType, Type, Underlying};

use super::bounds::has_dependent_indices;
#[cfg(doc)]
use crate::ErrorCode::*;
use crate::model::slot_to_change;

use crate::store::{Cell, MAX_NESTING};
use crate::value::field::Field;
use crate::{
    AggregateId, AttributeKey, Error, ErrorCode, InstanceId, Model, Operation, Result, Value,
};

/// The most members that an array gets from its bounds alone.
const MAX_ARRAY_SIZE: usize = 1 << 25;

/// What the schema leaves open about an aggregate that is to be created. Usually the schema leaves
/// nothing open.
///
/// A BAG, LIST or SET begins empty, and an ARRAY with every member unset.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct NewAggregate {
    types: Vec<String>,
    indices: Option<RangeInclusive<i64>>,
}

impl NewAggregate {
    /// An aggregate just as it is declared.
    pub fn new() -> Self {
        Self::default()
    }

    /// Names the aggregate's defined type, which a SELECT needs. If that type is reached through a
    /// defined type that renames another select, call this with the outer type first.
    pub fn typed(mut self, type_name: impl Into<String>) -> Self {
        self.types.push(type_name.into());
        self
    }

    /// Gives the indices of an ARRAY whose bounds are expressions, in place of evaluating them.
    pub fn indexed(mut self, indices: RangeInclusive<i64>) -> Self {
        self.indices = Some(indices);
        self
    }

    /// The value for a place, and the first index to record for it. `misplaced` makes the error for
    /// a place that cannot hold an aggregate.
    fn value_for(
        &self,
        place: Field<'_>,
        misplaced: impl FnOnce(&str) -> Error,
    ) -> Result<(Value, Option<i64>)> {
        let ty = self.declaration(place, misplaced)?;
        let indices = match &self.indices {
            Some(_) if !has_dependent_indices(ty) => {
                let message = format!("{}: the schema fixes its indices", place.label());
                return Err(Error::new(ErrorCode::InvalidValue, message));
            }
            None if ty.kind() == AggregateKind::Array => Some(declared_indices(place, ty)?),
            given => given.clone(),
        };
        let size = indices.as_ref().map_or(Ok(0), array_size)?;
        let types = self.types.iter().rev();
        let value = types.fold(Value::Aggregate(vec![Value::Unset; size]), |value, name| {
            Value::typed(name, value)
        });
        let recorded = indices.filter(|_| has_dependent_indices(ty));
        Ok((value, recorded.map(|indices| *indices.start())))
    }

    fn declaration<'m>(
        &self,
        place: Field<'m>,
        misplaced: impl FnOnce(&str) -> Error,
    ) -> Result<&'m AggregateType> {
        let schema = place.owner.schema();
        let wrong_type = |reason: String| {
            Error::new(
                ErrorCode::InvalidValueType,
                format!("{}: {reason}", place.label()),
            )
        };
        let is_select = |id| matches!(schema.defined_type(id).underlying(), Underlying::Select(_));
        match place.declared_type().map(|ty| schema.unaliased(ty)) {
            Some(Type::Aggregate(ty)) if self.types.is_empty() => return Ok(ty),
            Some(Type::Aggregate(_)) => {}
            Some(&Type::Defined(id)) if is_select(id) => {}
            _ => return Err(misplaced("the schema has no aggregate here")),
        }
        let name = (self.types.last().filter(|_| self.types.len() < MAX_NESTING))
            .ok_or_else(|| wrong_type("a select needs the name of the aggregate's type".into()))?;
        match (schema.find_type(name)).map(|ty| schema.base_type(ty.id()).underlying()) {
            Some(Underlying::Type(Type::Aggregate(ty))) => Ok(ty),
            _ => Err(wrong_type(format!("`{name}` is no type of aggregate"))),
        }
    }
}

pub(super) fn declared_indices(
    place: Field<'_>,
    ty: &AggregateType,
) -> Result<RangeInclusive<i64>> {
    let bound = |bound| place.owner.bound(bound, place.attribute());
    Ok(bound(ty.lower())?..=bound(ty.upper())?)
}

pub(super) fn array_size(indices: &RangeInclusive<i64>) -> Result<usize> {
    let (first, last) = (*indices.start(), *indices.end());
    if last < first {
        let message = format!("an array cannot run from {first} to {last}");
        return Err(Error::new(ErrorCode::InvalidValue, message));
    }
    match usize::try_from(last.abs_diff(first)) {
        Ok(span) if span < MAX_ARRAY_SIZE => Ok(span + 1),
        _ => Err(Error::new(
            ErrorCode::System,
            format!(
                "an array from {first} to {last} is past the limit of {MAX_ARRAY_SIZE} members"
            ),
        )),
    }
}

impl Model {
    /// Gives an explicit attribute a new, empty aggregate as its value (10.11.5).
    ///
    /// # Errors
    /// [`InvalidAttribute`] unless the attribute is explicit and can hold an aggregate;
    /// [`InvalidValueType`] for a type that is wrong or missing; [`ValueNotSet`] if an index of an
    /// array is indeterminate.
    pub fn create_aggregate(
        &mut self,
        instance: impl Into<InstanceId>,
        attribute: impl AttributeKey,
        new: NewAggregate,
    ) -> Result<AggregateId> {
        self.perform(Operation::CreateAggregateInstance, |model| {
            let instance = model.instance_to_change(instance.into())?;
            let (id, attribute) = (instance.id(), instance.find_attribute(&attribute)?);
            let slot = slot_to_change(instance.schema(), instance.layout(), attribute)?;
            let place = instance.slot(slot);
            let (value, first_index) = new.value_for(place, |reason| {
                let message = format!("{}: {reason}", place.label());
                Error::new(ErrorCode::InvalidAttribute, message)
                    .with_base_in(instance.schema(), Some(attribute))
            })?;
            model.put_by_id(id, attribute, &value)?;
            let created = model.store_set.instance(id)?.slot(slot).aggregate_id()?;
            model.record_first_index(created, first_index)
        })
    }

    /// Replaces some members of an aggregate with one new aggregate.
    pub(super) fn create_member(
        &mut self,
        id: AggregateId,
        range: Range<usize>,
        new: &NewAggregate,
    ) -> Result<AggregateId> {
        let aggregate = self.aggregate(id)?;
        let (value, first_index) = new.value_for(aggregate.member(Cell::UNSET), |reason| {
            aggregate.refusal(ErrorCode::InvalidAggregate, reason)
        })?;
        let position = range.start;
        self.splice(id, range, &[value])?;
        let created = self.aggregate(id)?.at(position).aggregate_id()?;
        self.record_first_index(created, first_index)
    }

    pub(super) fn record_first_index(
        &mut self,
        id: AggregateId,
        first: Option<i64>,
    ) -> Result<AggregateId> {
        if let Some(first) = first {
            (self.store_to_change(id.owner.store)?).set_first_index(id.owner.index, id.list, first);
        }
        Ok(id)
    }
}

impl crate::AggregateRef<'_> {
    /// Fails if the aggregate's members cannot be aggregates, whatever else is wrong with the call.
    pub(super) fn ensure_can_nest(&self) -> Result<()> {
        let misplaced = |reason: &str| self.refusal(ErrorCode::InvalidAggregate, reason);
        match NewAggregate::new().declaration(self.member(Cell::UNSET), misplaced) {
            Err(error) if error.code() == ErrorCode::InvalidAggregate => Err(error),
            _ => Ok(()),
        }
    }
}
