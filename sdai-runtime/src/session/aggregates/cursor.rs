//! The iterators of the standard, which can change their aggregates.

use std::fmt;
use std::ops::Range;

use super::{Kinds, NewAggregate};
#[cfg(doc)]
use crate::ErrorCode::*;
use crate::session::Session;
use crate::session::attributes::assignable;
use crate::store::Cell;
use crate::{
    AggregateId, AggregateRef, Error, ErrorCode, Model, ObjectId, Operation, Result, Value,
    ValueRef,
};

/// What a [`Cursor`] finds its aggregate in: a [`Model`] or a [`Session`].
pub trait Holder: sealed::AnyModel {}

impl Holder for Model {}
impl Holder for Session {}

mod sealed {
    use super::{Model, Session};

    /// Any model of a store set gives access to the whole set.
    pub trait AnyModel {
        fn any_model(&self) -> &Model;
        fn any_model_mut(&mut self) -> &mut Model;
    }

    impl AnyModel for Model {
        fn any_model(&self) -> &Model {
            self
        }

        fn any_model_mut(&mut self) -> &mut Model {
            self
        }
    }

    impl AnyModel for Session {
        fn any_model(&self) -> &Model {
            &self.model
        }

        fn any_model_mut(&mut self) -> &mut Model {
            self.unshared()
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Position {
    Beginning,
    At(usize),
    End,
    Deleted,
}

/// What was at a cursor's position, so that the cursor can find its place again after the aggregate
/// is changed by other means.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Anchor {
    position: usize,
    length: usize,
    /// The bits of two cells.
    current: u64,
    following: Option<u64>,
}

impl fmt::Debug for Anchor {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Anchor").finish_non_exhaustive()
    }
}

impl Anchor {
    /// Where the first member that has not been visited is now.
    fn next_position(self, members: &[Cell]) -> usize {
        let position = self.position;
        let member = |at| members.get(at).copied().map(Cell::to_bits);
        let removed = self.length.saturating_sub(members.len());
        let added = members.len().saturating_sub(self.length);
        // No member has moved by more than the change in length.
        let earlier = (position.saturating_sub(removed)..position).rev();
        let mut nearby = (position..=position + added).chain(earlier);
        if let Some(current) = nearby.find(|&at| member(at) == Some(self.current)) {
            return current + 1;
        }
        if removed > 0 {
            // Among equal members it is better to meet one again than to miss one.
            let mut nearby = (position + 1).saturating_sub(removed)..position;
            let following = nearby.find(|&at| member(at) == self.following);
            return following.unwrap_or(position);
        }
        // The current member has been replaced, or else removed while another was added.
        let [here, after] = [position, position + 1].map(member);
        let has_moved_up = here == self.following && after != here && after != Some(self.current);
        position + usize::from(!has_moved_up)
    }
}

/// An iterator of the standard: a position in an aggregate. A cursor borrows nothing, so the
/// aggregate can change while the cursor exists. [`AggregateRef::iter`] is the plain way to read
/// the members.
///
/// A cursor is before the first member, at a member, or after the last. If the aggregate is changed
/// by other means, the cursor keeps its position. If that position no longer exists, the cursor is
/// after the last member.
///
/// A cursor's operations fail as those of [`AggregateMut`](super::AggregateMut) do, with
/// [`NoSuchAggregate`] once the aggregate is gone, and with [`NoCurrentMember`] where they need a
/// current member and there is none.
///
/// ```
/// use sdai_runtime::{Model, Schema};
///
/// let schema = Schema::parse("SCHEMA s; ENTITY e; all : LIST OF INTEGER; END_ENTITY; END_SCHEMA;")?;
/// let mut model = Model::new(&schema);
/// let id = model.create("e", [("all", [1, -2, 3].into())])?;
/// let mut cursor = model.instance(id)?.get("all")?.as_aggregate().unwrap().cursor()?;
///
/// let mut is_at_member = cursor.next(&model)?;
/// while is_at_member {
///     is_at_member = match cursor.get(&model)?.as_integer() {
///         Some(..0) => cursor.remove(&mut model)?,
///         _ => cursor.next(&model)?,
///     };
/// }
/// assert_eq!(model.instance(id)?.get("all")?.to_string(), "(1, 3)");
/// # Ok::<(), sdai_runtime::Error>(())
/// ```
///
/// Because a cursor keeps its position, [`Model::delete`] of the current member leaves the cursor
/// at the following member, which [`Cursor::next`] would skip. To delete members, collect their ids
/// first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cursor {
    aggregate: AggregateId,
    place: Position,
    anchor: Option<Anchor>,
}

impl AggregateRef<'_> {
    /// A cursor before the first member (10.12.3).
    ///
    /// # Errors
    /// [`InvalidAggregate`] for the value of an inverse or a derived attribute, which has no
    /// identity.
    pub fn cursor(&self) -> Result<Cursor> {
        self.perform(Operation::CreateIterator, || {
            let reason = "a computed value has no cursors: use `iter`";
            let id = self.id();
            Ok(Cursor {
                aggregate: id.ok_or_else(|| self.refusal(ErrorCode::InvalidAggregate, reason))?,
                place: Position::Beginning,
                anchor: None,
            })
        })
    }
}

/// Moving and reading.
impl Cursor {
    /// The aggregate that the cursor iterates over.
    pub fn aggregate(&self) -> AggregateId {
        self.aggregate
    }

    /// Where the cursor is, for a language that keeps only that: 0 before the first member, then
    /// each member's number, and `usize::MAX` after the last.
    #[doc(hidden)]
    pub fn number(&self) -> usize {
        match self.place {
            Position::Beginning => 0,
            Position::At(position) => position + 1,
            Position::End | Position::Deleted => usize::MAX,
        }
    }

    /// The cursor that has this [number](Cursor::number).
    #[doc(hidden)]
    pub fn at(aggregate: AggregateId, number: usize) -> Self {
        let place = match number {
            0 => Position::Beginning,
            usize::MAX => Position::End,
            _ => Position::At(number - 1),
        };
        Self {
            aggregate,
            place,
            anchor: None,
        }
    }

    /// Ends the cursor, so that its operations fail with [`NoSuchIterator`] (10.12.4). Dropping a
    /// cursor also ends it.
    pub fn delete(&mut self, holder: &impl Holder) -> Result<()> {
        let store_set = &holder.any_model().store_set;
        store_set.perform(Operation::DeleteIterator, || self.ensure_exists())?;
        self.place = Position::Deleted;
        Ok(())
    }

    /// Moves before the first member (10.12.5).
    pub fn beginning(&mut self, holder: &impl Holder) -> Result<()> {
        self.read(holder, Operation::Beginning, Kinds::Any, |_| Ok(()))?;
        self.place = Position::Beginning;
        Ok(())
    }

    /// Moves after the last member of an ARRAY or a LIST (10.15.2).
    pub fn end(&mut self, holder: &impl Holder) -> Result<()> {
        self.read(holder, Operation::End, Kinds::Ordered, |_| Ok(()))?;
        self.place = Position::End;
        Ok(())
    }

    /// Moves forward by one member, and returns whether the cursor is at a member (10.12.6).
    pub fn next(&mut self, holder: &impl Holder) -> Result<bool> {
        let members = self.read(holder, Operation::Next, Kinds::Any, |all| Ok(all.members))?;
        let position = match (self.place, self.anchor.take()) {
            (Position::Beginning, _) => 0,
            (Position::At(at), Some(anchor)) if anchor.position == at => {
                anchor.next_position(members)
            }
            (Position::At(position), _) => position + 1,
            _ => members.len(),
        };
        Ok(self.move_to(position, members.len()))
    }

    /// Makes the next [`Cursor::next`] go to the member that follows the current one now, even if
    /// members are removed by other means before then. Programs in C and Java count on that.
    #[doc(hidden)]
    pub fn anchor(&mut self, holder: &impl Holder) -> Result<()> {
        let members = holder.any_model().aggregate(self.aggregate)?.members;
        self.anchor = match self.place {
            Position::At(position) => members.get(position).map(|&current| Anchor {
                position,
                length: members.len(),
                current: current.to_bits(),
                following: members.get(position + 1).map(|it| it.to_bits()),
            }),
            _ => None,
        };
        Ok(())
    }

    /// The [anchor](Cursor::anchor) as numbers. They are zeros if there is none.
    #[doc(hidden)]
    pub fn anchor_bits(&self) -> [u64; 3] {
        let bits = |it: Anchor| [it.length as u64, it.current, it.following.unwrap_or(0)];
        self.anchor.map_or([0; 3], bits)
    }

    /// Gives the cursor the anchor that had these [numbers](Cursor::anchor_bits) at its position.
    #[doc(hidden)]
    pub fn with_anchor(mut self, [length, current, following]: [u64; 3]) -> Self {
        let length = length as usize;
        self.anchor = match self.place {
            Position::At(position) if position < length => Some(Anchor {
                position,
                length,
                current,
                following: (position + 1 < length).then_some(following),
            }),
            _ => None,
        };
        self
    }

    /// Moves back by one member of an ARRAY or a LIST, and returns whether the cursor is at a
    /// member (10.15.3).
    pub fn previous(&mut self, holder: &impl Holder) -> Result<bool> {
        let length = self.read(holder, Operation::Previous, Kinds::Ordered, |all| {
            Ok(all.len())
        })?;
        let position = self.gap_before(length).checked_sub(1);
        self.place = position.map_or(Position::Beginning, Position::At);
        Ok(position.is_some())
    }

    /// The current member (10.12.7).
    ///
    /// # Errors
    /// [`ValueNotSet`] if the member is unset.
    pub fn get<'m>(&self, holder: &'m impl Holder) -> Result<ValueRef<'m>> {
        self.read(holder, Operation::GetCurrentMember, Kinds::Any, |all| {
            all.value_at(self.current(all)?)
        })
    }

    /// Whether the current member of an ARRAY has a value (10.17.2).
    pub fn is_set(&self, holder: &impl Holder) -> Result<bool> {
        self.read(holder, Operation::TestCurrentMember, Kinds::Array, |all| {
            Ok(!all.at(self.current(all)?).value()?.is_unset())
        })
    }

    /// The current width or precision of the current member (10.12.8).
    ///
    /// # Errors
    /// [`InvalidValueType`] unless the width or precision is an expression, [`ValueNotSet`] if the
    /// expression is indeterminate.
    pub fn value_bound(&self, holder: &impl Holder) -> Result<i64> {
        self.read(
            holder,
            Operation::GetValueBoundByIterator,
            Kinds::Any,
            |all| all.at(self.current(all)?).value_bound(),
        )
    }

    fn read<'m, T>(
        &self,
        holder: &'m impl Holder,
        operation: Operation,
        kinds: Kinds,
        read: impl FnOnce(AggregateRef<'m>) -> Result<T>,
    ) -> Result<T> {
        let model = holder.any_model();
        model.store_set.perform(operation, || {
            self.ensure_exists()?;
            let aggregate = model.aggregate(self.aggregate)?;
            aggregate.ensure(kinds)?;
            read(aggregate)
        })
    }

    fn ensure_exists(&self) -> Result<()> {
        if self.place == Position::Deleted {
            return Err(Error::new(
                ErrorCode::NoSuchIterator,
                "the cursor has been deleted",
            ));
        }
        Ok(())
    }

    fn current(&self, aggregate: AggregateRef<'_>) -> Result<usize> {
        match self.place {
            Position::At(position) if position < aggregate.len() => Ok(position),
            _ => {
                let message = format!("{}: the cursor is at no member", aggregate.field.label());
                let error = Error::new(ErrorCode::NoCurrentMember, message);
                Err(error.with_base(ObjectId::Cursor(self.aggregate)))
            }
        }
    }

    fn move_to(&mut self, position: usize, length: usize) -> bool {
        let is_at_member = position < length;
        self.place = if is_at_member {
            Position::At(position)
        } else {
            Position::End
        };
        is_at_member
    }

    /// How many members lie before the cursor.
    fn gap_before(&self, length: usize) -> usize {
        match self.place {
            Position::Beginning => 0,
            Position::At(position) => position.min(length),
            _ => length,
        }
    }
}

/// Where a change goes, seen from the current member.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    Before,
    Instead,
    After,
}

/// Changing the aggregate. Adding a member never changes which member is current. A cursor that is
/// before the first or after the last member adds at that end, and stays where it is. On an empty
/// list, adding before leaves the cursor after the new member, and adding after leaves it before
/// the new member.
impl Cursor {
    /// Replaces the current member (10.13.2).
    pub fn put(&mut self, holder: &mut impl Holder, value: impl Into<Value>) -> Result<()> {
        self.place_value(
            holder,
            Operation::PutCurrentMember,
            Side::Instead,
            value.into(),
        )
    }

    /// Adds a member to a LIST before the current one (10.19.1).
    pub fn add_before(&mut self, holder: &mut impl Holder, value: impl Into<Value>) -> Result<()> {
        self.place_value(
            holder,
            Operation::AddBeforeCurrentMember,
            Side::Before,
            value.into(),
        )
    }

    /// Adds a member to a LIST after the current one (10.19.2).
    pub fn add_after(&mut self, holder: &mut impl Holder, value: impl Into<Value>) -> Result<()> {
        self.place_value(
            holder,
            Operation::AddAfterCurrentMember,
            Side::After,
            value.into(),
        )
    }

    /// Replaces the current member with a new aggregate (10.13.1).
    pub fn create(&mut self, holder: &mut impl Holder, new: NewAggregate) -> Result<AggregateId> {
        let operation = Operation::CreateAggregateInstanceAsCurrentMember;
        self.place_aggregate(holder, operation, Side::Instead, &new)
    }

    /// Adds a new aggregate to a LIST before the current member (10.19.4).
    pub fn create_before(
        &mut self,
        holder: &mut impl Holder,
        new: NewAggregate,
    ) -> Result<AggregateId> {
        let operation = Operation::CreateAggregateInstanceBeforeCurrentMember;
        self.place_aggregate(holder, operation, Side::Before, &new)
    }

    /// Adds a new aggregate to a LIST after the current member (10.19.5).
    pub fn create_after(
        &mut self,
        holder: &mut impl Holder,
        new: NewAggregate,
    ) -> Result<AggregateId> {
        let operation = Operation::CreateAggregateInstanceAfterCurrentMember;
        self.place_aggregate(holder, operation, Side::After, &new)
    }

    /// Unsets the current member of an ARRAY (10.18.2).
    pub fn unset(&mut self, holder: &mut impl Holder) -> Result<()> {
        let operation = Operation::UnsetValueCurrentMember;
        holder.any_model_mut().perform(operation, |model| {
            let position = self.current(self.to_change(model, Kinds::Array)?)?;
            model.splice(self.aggregate, position..position + 1, &[Value::Unset])
        })
    }

    /// Removes the current member of a BAG, LIST or SET, moves to the one that followed it, and
    /// returns whether there is one (10.13.3).
    pub fn remove(&mut self, holder: &mut impl Holder) -> Result<bool> {
        let operation = Operation::RemoveCurrentMember;
        holder.any_model_mut().perform(operation, |model| {
            let aggregate = self.to_change(model, Kinds::Resizable)?;
            let (position, length) = (self.current(aggregate)?, aggregate.len());
            model.splice(self.aggregate, position..position + 1, &[])?;
            Ok(self.move_to(position, length - 1))
        })
    }

    fn to_change<'m>(&self, model: &'m Model, kinds: Kinds) -> Result<AggregateRef<'m>> {
        self.ensure_exists()?;
        let aggregate = model.aggregate_to_change(self.aggregate)?;
        aggregate.ensure(kinds)?;
        Ok(aggregate)
    }

    fn place_value(
        &mut self,
        holder: &mut impl Holder,
        operation: Operation,
        side: Side,
        value: Value,
    ) -> Result<()> {
        holder.any_model_mut().perform(operation, |model| {
            let kinds = if side == Side::Instead {
                Kinds::Any
            } else {
                Kinds::List
            };
            let plan = self.plan(self.to_change(model, kinds)?, side);
            let value = assignable(value)?;
            if plan.is_err() {
                // ISO/TS 10303-35 expects a fault in the value to be reported first.
                model.ensure_member_fits(self.aggregate, &value)?;
            }
            let (range, place) = plan?;
            model.splice(self.aggregate, range, &[value])?;
            self.place = place;
            Ok(())
        })
    }

    fn place_aggregate(
        &mut self,
        holder: &mut impl Holder,
        operation: Operation,
        side: Side,
        new: &NewAggregate,
    ) -> Result<AggregateId> {
        holder.any_model_mut().perform(operation, |model| {
            let aggregate = self.to_change(model, Kinds::Any)?;
            aggregate.ensure_can_nest()?;
            let (range, place) = self.plan(aggregate, side)?;
            let created = model.create_member(self.aggregate, range, new)?;
            self.place = place;
            Ok(created)
        })
    }

    /// The range of members that a new member replaces, and the cursor's position afterwards.
    fn plan(&self, aggregate: AggregateRef<'_>, side: Side) -> Result<(Range<usize>, Position)> {
        if side == Side::Instead {
            let position = self.current(aggregate)?;
            return Ok((position..position + 1, self.place));
        }
        aggregate.ensure(Kinds::List)?;
        let length = aggregate.len();
        let (gap, place) = match (self.place, side) {
            (_, Side::Before) if length == 0 => (0, Position::End),
            (_, _) if length == 0 => (0, Position::Beginning),
            (Position::Beginning, _) => (0, Position::Beginning),
            (Position::At(position), Side::Before) if position < length => {
                (position, Position::At(position + 1))
            }
            (Position::At(position), _) if position < length => (position + 1, self.place),
            _ => (length, Position::End),
        };
        Ok((gap..gap, place))
    }
}
