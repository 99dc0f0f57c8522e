//! Typed aggregates, borrowed from a model.

use std::fmt;
use std::iter::FusedIterator;
use std::marker::PhantomData;

use express_parser::{AggregateType, Bound};

use super::domain::{Data, Selectable};
use super::{Accepts, Domain};
#[cfg(doc)]
use crate::ErrorCode::*;
use crate::store::Cell;
use crate::value::field::Field;
use crate::{AggregateRef, Error, ErrorCode, Operation, Result, Value, ValueRef};

/// The [`Domain`] of an aggregate: [`Array`], [`Bag`], [`List`] or [`Set`].
pub trait Collection: 'static {
    /// The domain of its members.
    type Member: Domain;
}

macro_rules! collections {
    ($($keyword:literal: $kind:ident, $view:ident;)*) => {$(
        #[doc = concat!("The [`Domain`] of ", $keyword, " OF `D`. Structs hold a `Vec`, and getters return the view [`", stringify!($view), "`].")]
        pub struct $kind<D>(PhantomData<fn() -> D>);

        #[doc = concat!("A view of ", $keyword, " OF `D`. [`CollectionRef`] has its methods.")]
        pub type $view<'m, D> = CollectionRef<'m, $kind<D>>;

        impl<D: Domain> Collection for $kind<D> {
            type Member = D;
        }

        impl<D: Domain> Domain for $kind<D> {
            type Owned = Vec<D::Owned>;
            type View<'m> = $view<'m, D>;
            type Required = Self;

            #[inline(always)]
            fn view(field: Field<'_>) -> Result<Self::View<'_>> {
                field.aggregate().map(CollectionRef::new)
            }
        }

        impl<D: Domain> Selectable for $kind<D> {
            fn own(view: Self::View<'_>) -> Result<Self::Owned> {
                view.to_vec()
            }
        }

        impl<T, D: Accepts<T>> Accepts<Vec<T>> for $kind<D> {
            fn encode(members: Vec<T>) -> Value {
                members.into_iter().map(D::encode).collect()
            }
        }

        impl<T, D: Accepts<T>, const N: usize> Accepts<[T; N]> for $kind<D> {
            fn encode(members: [T; N]) -> Value {
                members.into_iter().map(D::encode).collect()
            }
        }
    )*};
}

collections! {
    "ARRAY": Array, ArrayRef;
    "BAG": Bag, BagRef;
    "LIST": List, ListRef;
    "SET": Set, SetRef;
}

impl<'m> Field<'m> {
    #[inline(always)]
    pub(super) fn aggregate(self) -> Result<AggregateRef<'m>> {
        let aggregate = match self.as_aggregate() {
            Some(aggregate) => aggregate,
            None => {
                let mut found = self.pick("an aggregate", ValueRef::as_aggregate)?;
                // These assignments change nothing, but they let the compiler copy less on the fast
                // path.
                found.field.owner = self.owner;
                found.field.store = self.store;
                found.field.path.role = self.path.role;
                found.field.path.depth = 0;
                found
            }
        };
        Ok(aggregate)
    }
}

impl<T: Data> Data for Vec<T> {
    fn to_value(&self) -> Value {
        self.iter().map(T::to_value).collect()
    }

    fn from_field(field: Field<'_>) -> Result<Self> {
        copy_members(field.aggregate()?)
    }
}

fn copy_members<T: Data>(aggregate: AggregateRef<'_>) -> Result<Vec<T>> {
    aggregate
        .members
        .iter()
        .map(|&cell| T::from_field(aggregate.member(cell)))
        .collect()
}

/// What iterating over a `C` gives.
type Member<'m, C> = <<C as Collection>::Member as Domain>::View<'m>;

/// A view of an aggregate in a model. Positions count from 0, whatever its bounds.
///
/// Members are decoded as they are read, so each is a `Result`: one faulty member does not hide the
/// others.
pub struct CollectionRef<'m, C> {
    pub(super) aggregate: AggregateRef<'m>,
    kind: PhantomData<fn() -> C>,
}

impl<'m, C: Collection> CollectionRef<'m, C> {
    #[inline]
    pub(super) fn new(aggregate: AggregateRef<'m>) -> Self {
        Self {
            aggregate,
            kind: PhantomData,
        }
    }

    /// The number of members.
    #[inline]
    pub fn len(&self) -> usize {
        self.aggregate.len()
    }

    /// Whether the aggregate has no members.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.aggregate.is_empty()
    }

    /// The members in file order.
    #[inline]
    pub fn iter(&self) -> Iter<'m, C> {
        Iter {
            collection: *self,
            rest: self.aggregate.members.iter(),
        }
    }

    /// The member at `position`. In a SET or a BAG, a position only reflects the order in the file.
    ///
    /// # Errors
    /// [`InvalidIndex`] if there is no such member; [`InvalidValueType`] or [`ValueNotSet`] if the
    /// member does not fit the schema.
    #[inline]
    pub fn get(&self, position: usize) -> Result<Member<'m, C>> {
        C::Member::view(self.aggregate.field_at(position)?)
    }

    /// Whether a member is equal to `value`, or is the same instance.
    pub fn contains<T>(&self, value: T) -> bool
    where
        C::Member: Accepts<T>,
    {
        self.aggregate.find(&C::Member::encode(value)).is_some()
    }

    /// A copy of the members, as a struct holds them.
    ///
    /// # Errors
    /// The error of the first member that does not fit the schema.
    pub fn to_vec(&self) -> Result<Vec<<C::Member as Domain>::Owned>> {
        copy_members(self.aggregate)
    }

    /// The first index of an ARRAY, or the fewest members of any other aggregate.
    ///
    /// # Errors
    /// [`ExpressionNotSupported`] or [`ValueNotSet`] if the bound is an expression that gives no
    /// value.
    pub fn lower_bound(&self) -> Result<i64> {
        Ok(self.aggregate.bound(AggregateType::lower)?.unwrap_or(0))
    }

    /// The last index of an ARRAY, or the most members of any other aggregate. None for `?`.
    ///
    /// # Errors
    /// As for [`CollectionRef::lower_bound`].
    pub fn upper_bound(&self) -> Result<Option<i64>> {
        self.aggregate.bound(AggregateType::upper)
    }

    /// The same aggregate, late bound.
    pub fn aggregate(&self) -> AggregateRef<'m> {
        self.aggregate
    }
}

impl<'m, D: Domain> ArrayRef<'m, D> {
    /// The member with this EXPRESS index, which counts from the lower bound.
    ///
    /// # Errors
    /// As for [`CollectionRef::get`].
    pub fn at(&self, index: i64) -> Result<D::View<'m>> {
        self.get(self.aggregate.position_of_index(index)?)
    }
}

impl<'m> AggregateRef<'m> {
    #[inline]
    pub(super) fn field_at(&self, position: usize) -> Result<Field<'m>> {
        match self.members.get(position) {
            Some(&cell) => Ok(self.member(cell)),
            None => Err(self.out_of_range("position", position as i128)),
        }
    }

    fn position_of_index(&self, index: i64) -> Result<usize> {
        let offset = index.checked_sub(self.first_index()?);
        let position = offset.and_then(|offset| usize::try_from(offset).ok());
        position
            .filter(|&position| position < self.len())
            .ok_or_else(|| self.out_of_range("index", index.into()))
    }

    #[cold]
    fn out_of_range(self, noun: &str, place: i128) -> Error {
        let reason = format!("{noun} {place} is out of range for {} members", self.len());
        let error = self.refusal(ErrorCode::InvalidIndex, reason);
        let store_set = self.field.owner.store_set;
        store_set.failed(Operation::GetByIndex.into(), error)
    }

    fn bound(&self, which: fn(&AggregateType) -> &Bound) -> Result<Option<i64>> {
        match self.declaration().map(which) {
            None | Some(Bound::Indeterminate) => Ok(None),
            Some(bound) => self
                .field
                .owner
                .bound(bound, self.field.attribute())
                .map(Some),
        }
    }
}

impl<C> Clone for CollectionRef<'_, C> {
    #[inline]
    fn clone(&self) -> Self {
        *self
    }
}

impl<C> Copy for CollectionRef<'_, C> {}

impl<C> fmt::Debug for CollectionRef<'_, C> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.aggregate.fmt(formatter)
    }
}

impl<'m, C: Collection> IntoIterator for CollectionRef<'m, C> {
    type Item = Result<Member<'m, C>>;
    type IntoIter = Iter<'m, C>;

    #[inline]
    fn into_iter(self) -> Iter<'m, C> {
        self.iter()
    }
}

impl<'m, C: Collection> IntoIterator for &CollectionRef<'m, C> {
    type Item = Result<Member<'m, C>>;
    type IntoIter = Iter<'m, C>;

    #[inline]
    fn into_iter(self) -> Iter<'m, C> {
        self.iter()
    }
}

/// The members of a [`CollectionRef`].
pub struct Iter<'m, C> {
    collection: CollectionRef<'m, C>,
    rest: std::slice::Iter<'m, Cell>,
}

impl<'m, C: Collection> Iterator for Iter<'m, C> {
    type Item = Result<Member<'m, C>>;

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        Some(C::Member::view(
            self.collection.aggregate.member(*self.rest.next()?),
        ))
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.rest.size_hint()
    }
}

impl<C: Collection> DoubleEndedIterator for Iter<'_, C> {
    #[inline]
    fn next_back(&mut self) -> Option<Self::Item> {
        Some(C::Member::view(
            self.collection.aggregate.member(*self.rest.next_back()?),
        ))
    }
}

impl<C: Collection> ExactSizeIterator for Iter<'_, C> {}

impl<C: Collection> FusedIterator for Iter<'_, C> {}

impl<C> Clone for Iter<'_, C> {
    fn clone(&self) -> Self {
        Self {
            collection: self.collection,
            rest: self.rest.clone(),
        }
    }
}

impl<C> fmt::Debug for Iter<'_, C> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Iter")
            .field("remaining", &self.rest.len())
            .finish_non_exhaustive()
    }
}
