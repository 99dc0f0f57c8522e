//! Bounds, widths and indices that depend on the population.

use express_parser::{AggregateKind, AggregateType, Bound, Type};

use super::Kinds;
#[cfg(doc)]
use crate::ErrorCode::*;
use crate::value::field::Field;
use crate::{AggregateRef, AttributeKey, Error, ErrorCode, Instance, Operation, Result};

impl Instance<'_> {
    /// The current width or precision of an attribute, where the schema gives it as an expression
    /// (10.10.10).
    ///
    /// # Errors
    /// [`InvalidValueType`] if the attribute has no width or precision, or a constant one;
    /// [`ValueNotSet`] if the expression is indeterminate.
    pub fn value_bound(self, attribute: impl AttributeKey) -> Result<i64> {
        self.store_set
            .perform(Operation::GetAttributeValueBound, || {
                self.field(self.find_attribute(&attribute)?)?.value_bound()
            })
    }
}

impl Field<'_> {
    pub(super) fn value_bound(mut self) -> Result<i64> {
        while let Some((_, content)) = self.as_typed() {
            self = content;
        }
        self.dependent_bound(
            match (self.declared_type()).map(|ty| self.owner.schema().unaliased(ty)) {
                Some(Type::String { width, .. } | Type::Binary { width, .. }) => width.as_ref(),
                Some(Type::Real { precision }) => precision.as_ref(),
                _ => None,
            },
        )
    }

    fn dependent_bound(self, bound: Option<&Bound>) -> Result<i64> {
        let bound = bound.filter(|bound| is_dependent(bound)).ok_or_else(|| {
            let message = format!("{} has no such bound that is an expression", self.label());
            Error::new(ErrorCode::InvalidValueType, message)
        })?;
        self.owner.bound(bound, self.attribute())
    }
}

fn is_dependent(bound: &Bound) -> bool {
    matches!(bound, Bound::Formula(_))
}

pub(super) fn has_dependent_indices(ty: &AggregateType) -> bool {
    ty.kind() == AggregateKind::Array && (is_dependent(ty.lower()) || is_dependent(ty.upper()))
}

/// These methods are for bounds that are expressions, and fail with [`ValueNotSet`] if the
/// expression is indeterminate. For a constant bound, see [`AggregateRef::declaration`].
impl<'m> AggregateRef<'m> {
    /// The current value of the lower bound (10.12.9).
    ///
    /// # Errors
    /// [`InvalidValueType`] unless the bound is an expression.
    pub fn lower_bound(&self) -> Result<i64> {
        self.perform(Operation::GetLowerBound, || {
            (self.field).dependent_bound(self.declaration().map(AggregateType::lower))
        })
    }

    /// The current value of the upper bound (10.12.10).
    ///
    /// # Errors
    /// [`InvalidValueType`] unless the bound is an expression.
    pub fn upper_bound(&self) -> Result<i64> {
        self.perform(Operation::GetUpperBound, || {
            (self.field).dependent_bound(self.declaration().map(AggregateType::upper))
        })
    }

    /// The first index of an ARRAY, as it was created or last reindexed (10.17.3).
    ///
    /// # Errors
    /// [`InvalidAggregate`] unless the aggregate is an array with a bound that is an expression.
    pub fn lower_index(&self) -> Result<i64> {
        self.perform(Operation::GetLowerIndex, || {
            self.dependent_array()?;
            self.first_index()
        })
    }

    /// The last index of an ARRAY, as it was created or last reindexed (10.17.4).
    ///
    /// # Errors
    /// As for [`AggregateRef::lower_index`].
    pub fn upper_index(&self) -> Result<i64> {
        self.perform(Operation::GetUpperIndex, || {
            self.dependent_array()?;
            Ok(*self.indices()?.end())
        })
    }

    /// The current width or precision of the member at an index (10.15.4).
    ///
    /// # Errors
    /// [`InvalidValueType`] unless the width or precision is an expression; [`InvalidAggregate`]
    /// and [`InvalidIndex`] as for [`AggregateRef::get_by_index`].
    pub fn value_bound_by_index(&self, index: i64) -> Result<i64> {
        self.perform(Operation::GetValueBoundByIndex, || {
            self.ensure(Kinds::Ordered)?;
            self.at(self.position_at(index)?).value_bound()
        })
    }

    pub(super) fn dependent_array(&self) -> Result<&'m AggregateType> {
        let ty = self.declaration().filter(|ty| has_dependent_indices(ty));
        ty.ok_or_else(|| {
            let reason = "it is not an array whose bounds depend on the population";
            self.refusal(ErrorCode::InvalidAggregate, reason)
        })
    }
}
