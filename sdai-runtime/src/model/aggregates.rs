//! Changing the members of an aggregate in place.

use std::ops::Range;

use express_parser::{AggregateKind, Type, Underlying};

use super::encode::{Destination, Encoder, element};
#[cfg(doc)]
use crate::ErrorCode::*;
use crate::ids::{Path, Role, Selected};
use crate::model::StoreSet;
use crate::schema::layout::Slot;
use crate::store::Cell;
use crate::store::uses::Use;
use crate::value::field::Field;
use crate::{AggregateId, AggregateRef, Error, ErrorCode, Model, Result, Schema, Value};

/// Positions count from 0, whatever the bounds. Only validation checks bounds and uniqueness.
///
/// Each method fails with [`NoSuchAggregate`] if the aggregate is gone, [`InvalidIndex`] for a
/// position out of range, and as [`Model::put`] does for a member that does not fit.
impl Model {
    /// The aggregate that an id names.
    pub fn aggregate(&self, id: AggregateId) -> Result<AggregateRef<'_>> {
        self.store_set
            .perform("aggregate", || self.find_aggregate(id))
    }

    /// An aggregate that may be changed now.
    pub(crate) fn aggregate_to_change(&self, id: AggregateId) -> Result<AggregateRef<'_>> {
        match self.instance_to_change(id.owner) {
            Err(error) if error.code() != ErrorCode::NoSuchInstance => Err(error),
            _ => self.find_aggregate(id),
        }
    }

    fn find_aggregate(&self, id: AggregateId) -> Result<AggregateRef<'_>> {
        let gone = || {
            Error::new(
                ErrorCode::NoSuchAggregate,
                "the aggregate has been replaced or deleted",
            )
        };
        let owner = match self.store_set.instance(id.owner) {
            Err(error) if error.code() == ErrorCode::NoSuchInstance => return Err(gone()),
            other => other?,
        };
        // Session data is rebuilt after a change, so only the attribute identifies an aggregate in
        // it.
        if id.owner.store.is_session_data()
            && let Role::Slot(slot) = id.path.role
        {
            return owner.slot(slot as usize).as_aggregate().ok_or_else(gone);
        }
        if owner.store.arena.generation(id.list) != Some(id.generation) {
            return Err(gone());
        }
        let field = Field {
            owner,
            store: owner.store,
            cell: Cell::list(id.list),
            path: id.path,
        };
        Ok(AggregateRef {
            field,
            members: owner.store.arena.members(id.list),
        })
    }

    /// Adds a member at the end of a BAG, LIST or SET. For an ARRAY it fails with
    /// [`InvalidAggregate`].
    pub fn add_member(&mut self, aggregate: AggregateId, member: impl Into<Value>) -> Result<()> {
        self.perform("add_member", |model| {
            let end = model.aggregate_to_change(aggregate)?.len();
            model.insert_member(aggregate, end, member)
        })
    }

    /// Adds a member before `position` in a BAG, LIST or SET. For an ARRAY it fails with
    /// [`InvalidAggregate`].
    pub fn insert_member(
        &mut self,
        aggregate: AggregateId,
        position: usize,
        member: impl Into<Value>,
    ) -> Result<()> {
        self.perform("insert_member", |model| {
            model.ensure_resizable(aggregate)?;
            model.splice(aggregate, position..position, &[member.into()])
        })
    }

    /// Replaces the member at `position`. Only a member of an ARRAY can be [`Value::Unset`].
    pub fn put_member(
        &mut self,
        aggregate: AggregateId,
        position: usize,
        member: impl Into<Value>,
    ) -> Result<()> {
        self.perform("put_member", |model| {
            model.splice(
                aggregate,
                position..position.saturating_add(1),
                &[member.into()],
            )
        })
    }

    /// Removes the member at `position` of a BAG, LIST or SET. For an ARRAY it fails with
    /// [`InvalidAggregate`].
    pub fn remove_member(&mut self, aggregate: AggregateId, position: usize) -> Result<()> {
        self.perform("remove_member", |model| {
            model.ensure_resizable(aggregate)?;
            model.splice(aggregate, position..position.saturating_add(1), &[])
        })
    }

    fn ensure_resizable(&self, id: AggregateId) -> Result<()> {
        let aggregate = self.aggregate_to_change(id)?;
        if aggregate.is_array() {
            return Err(aggregate.refusal(ErrorCode::InvalidAggregate, "an array has a fixed size"));
        }
        Ok(())
    }

    /// Replaces some members of an aggregate of any kind.
    pub(crate) fn splice(
        &mut self,
        id: AggregateId,
        range: Range<usize>,
        members: &[Value],
    ) -> Result<()> {
        let (site, cells) = self.encode_members(id, &range, members)?;
        self.store_to_change(id.owner.store)?
            .splice(site, id.list, range, cells);
        Ok(())
    }

    /// Fails unless a value could be a member of an aggregate.
    pub(crate) fn ensure_member_fits(&mut self, id: AggregateId, member: &Value) -> Result<()> {
        let (_, cells) = self.encode_members(id, &(0..0), std::slice::from_ref(member))?;
        let arena = &mut self.store_to_change(id.owner.store)?.arena;
        cells.into_iter().for_each(|cell| arena.release(cell));
        Ok(())
    }

    fn encode_members(
        &mut self,
        id: AggregateId,
        range: &Range<usize>,
        members: &[Value],
    ) -> Result<(Use, Vec<Cell>)> {
        let aggregate = self.aggregate_to_change(id)?;
        let refusal = |code, reason: String| aggregate.refusal(code, reason);
        if range.start > range.end || range.end > aggregate.len() {
            let reason = format!(
                "position {} is out of range for {} members",
                range.start,
                aggregate.len()
            );
            return Err(refusal(ErrorCode::InvalidIndex, reason));
        }
        if !aggregate.is_array() && members.contains(&Value::Unset) {
            return Err(refusal(
                ErrorCode::InvalidValue,
                "only a member of an array can be unset".into(),
            ));
        }
        let owner = aggregate.field.owner;
        let schema = owner.schema().clone();
        let Role::Slot(slot) = id.path.role else {
            return Err(refusal(
                ErrorCode::InvalidAggregate,
                "a computed value cannot be changed".into(),
            ));
        };
        let Some(to) = member_destination(&schema, &owner.layout().slots[slot as usize], id.path)
        else {
            return Err(refusal(
                ErrorCode::InvalidAggregate,
                "the schema has no aggregate here".into(),
            ));
        };

        let store_set = self.set_to_change(id.owner.store)?;
        let label = |store_set: &StoreSet| {
            store_set
                .instance(id.owner)
                .map(|owner| owner.slot(slot as usize).label())
                .unwrap_or_default()
        };
        let mut encoder = Encoder {
            store_set,
            store: id.owner.store,
            schema: &schema,
        };
        let cells = encoder.all(members, |encoder, member| encoder.encode(member, to, label))?;
        let site = Use {
            user: id.owner.index,
            slot,
        };
        Ok((site, cells))
    }
}

impl AggregateRef<'_> {
    pub(crate) fn is_array(&self) -> bool {
        self.declaration()
            .is_some_and(|ty| ty.kind() == AggregateKind::Array)
    }
}

/// What the members of the aggregate at `path` must fit.
fn member_destination<'s>(schema: &'s Schema, slot: &Slot, path: Path) -> Option<Destination<'s>> {
    let (original, narrowed) = match path.selected {
        Selected::Nothing => (
            schema.attribute(slot.original?).ty(),
            schema.attribute(slot.declaration()?).ty(),
        ),
        Selected::Known(id) => match schema.defined_type(id).underlying() {
            Underlying::Type(ty) => (ty, ty),
            _ => return None,
        },
        Selected::Unknown => return None,
    };
    let innermost = |ty: &'s Type| (0..=path.depth).try_fold(ty, |ty, _| element(schema, ty));
    let narrowed = innermost(narrowed)?;
    Some(Destination::Member {
        original: innermost(original).unwrap_or(narrowed),
        narrowed,
    })
}
