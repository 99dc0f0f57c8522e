//! The constraints on one instance (10.11.9 to 10.11.18).

use express_parser::{
    AggregateKind, Attribute, AttributeId, AttributeKind, Bound, Item, Type, Underlying,
};

use super::{Verdict, checker, ensure_decided, no_such_rule};
#[cfg(doc)]
use crate::ErrorCode::*;
use crate::error::Function;
use crate::store::Kind;
use crate::store::type_check::{Expected, Misfit};
use crate::validate::{Checker, Selection, constrained_inverses};
use crate::value::field::Field;
use crate::{ErrorCode, FindingKind, Instance, Logical, Operation, Result, ValueRef};

/// The offenders are attributes, each as last redeclared. If an expression cannot be evaluated,
/// these methods fail with [`ExpressionNotSupported`].
impl<'m> Instance<'m> {
    /// Checks a WHERE rule of one of the instance's entities, or of the defined type of some of its
    /// values (10.11.9). `rule` is `Declarer.Label`, or `Declarer` for all the rules of that
    /// declarer. A type's rule is UNKNOWN if the instance has no value of that type.
    ///
    /// # Errors
    /// [`RuleNotDefined`] if there is no such rule, or the instance is not of the rule's entity.
    pub fn validate_where_rule(self, rule: &str) -> Result<Logical> {
        self.store_set.perform(Operation::ValidateWhereRule, || {
            let mut checker = checker(
                self.store_set,
                self.store,
                Selection::of_rule(self.schema(), rule)?,
            );
            let declarer = self.schema().find(rule.split('.').next().unwrap_or(rule));
            let is_of_type = matches!(declarer, Some(Item::Type(_)));
            if is_of_type {
                checker.check_values(self);
            } else {
                checker.check_where_rules(self);
            }
            ensure_decided(&checker.findings, &checker.not_evaluated)?;
            match checker.weakest_pass {
                _ if !checker.findings.is_empty() => Ok(Logical::False),
                None if !is_of_type => Err(no_such_rule("WHERE", rule, self)),
                weakest => Ok(weakest.unwrap_or(Logical::Unknown)),
            }
        })
    }

    /// Whether every explicit attribute that is not OPTIONAL has a value (10.11.10).
    pub fn validate_required_attributes(self) -> Result<Verdict<AttributeId>> {
        self.each_slot(
            Operation::ValidateRequiredExplicitAttributesAssigned,
            |slot, field| {
                Ok((self.layout().slots[slot].is_optional || !field.value()?.is_unset()).into())
            },
        )
    }

    /// Whether the instance's inverse attributes have as many members as they must (10.11.11).
    pub fn validate_inverse_attributes(self) -> Result<Verdict<AttributeId>> {
        self.store_set
            .perform(Operation::ValidateInverseAttributes, || {
                let mut checker = self.checker(FindingKind::Inverse);
                let mut offenders = Vec::new();
                for attribute in constrained_inverses(self.schema(), self.layout()) {
                    let known = checker.findings.len();
                    checker.check_inverses(self, &[attribute]);
                    let id = self
                        .layout()
                        .most_specific(self.schema(), attribute.id())
                        .id();
                    if checker.findings.len() > known && !offenders.contains(&id) {
                        offenders.push(id);
                    }
                }
                ensure_decided(&checker.findings, &checker.not_evaluated)?;
                offenders.sort_unstable();
                Ok(Verdict::new(offenders, true))
            })
    }

    /// Whether every reference is to an instance of a type that its attribute allows (10.11.12).
    /// UNKNOWN if a required attribute that could hold a reference is unset.
    pub fn validate_references(self) -> Result<Verdict<AttributeId>> {
        let type_check = self.store_set.type_check(self.store);
        let verdict = self.each_slot(
            Operation::ValidateExplicitAttributesReferences,
            |slot, field| {
                let misfit = type_check
                    .slot(&self.layout().slots[slot], field.cell)
                    .err();
                let is_reference = |kind| {
                    matches!(
                        kind,
                        Kind::Reference(_) | Kind::Foreign(_) | Kind::Name(_) | Kind::BigName(_)
                    )
                };
                Ok((!misfit.is_some_and(|misfit| is_reference(misfit.found.kind()))).into())
            },
        )?;
        Ok(Verdict::new(verdict.offenders, !self.lacks_reference()))
    }

    /// Whether every value in a SELECT, at any depth, has the name of a type that is allowed there,
    /// and no other value has one (ISO 10303-24, 6.18.3).
    pub fn validate_type_paths(self) -> Result<Verdict<AttributeId>> {
        let type_check = self.store_set.type_check(self.store);
        let is_at_fault = |misfit: Misfit<'_>| match (misfit.found.kind(), misfit.expected) {
            (Kind::Typed(_), _) => true,
            (Kind::Reference(_) | Kind::Foreign(_) | Kind::Name(_) | Kind::BigName(_), _) => false,
            (_, Expected::Defined(id)) => {
                let underlying = self.schema().defined_type(id).underlying();
                matches!(underlying, Underlying::Select(_))
            }
            _ => false,
        };
        self.each_slot("validate_type_paths", |slot, field| {
            let misfit = type_check
                .slot(&self.layout().slots[slot], field.cell)
                .err();
            Ok((!misfit.is_some_and(is_at_fault)).into())
        })
    }

    /// Whether every aggregate, at any depth, has the size or the indices that its bounds ask for
    /// (10.11.13). UNKNOWN if a bound is indeterminate.
    pub fn validate_aggregate_sizes(self) -> Result<Verdict<AttributeId>> {
        self.each_slot(Operation::ValidateAggregatesSize, |_, field| {
            each_value(field, &|field, ty| match is_within_bounds(field, ty) {
                Err(error) if error.code() == ErrorCode::ValueNotSet => Ok(Logical::Unknown),
                other => other.map(Logical::from),
            })
        })
    }

    /// Whether no SET, and no aggregate declared UNIQUE, has a member twice (10.11.14).
    pub fn validate_aggregate_uniqueness(self) -> Result<Verdict<AttributeId>> {
        let mut checker = self.checker(FindingKind::Distinct);
        self.each_slot(Operation::ValidateAggregatesUniqueness, |slot, _| {
            checker.findings.clear();
            checker.check_slot(self, slot);
            ensure_decided(&checker.findings, &checker.not_evaluated)?;
            Ok(checker.findings.is_empty().into())
        })
    }

    /// Whether every ARRAY has the indices that it is declared with, and a value at each unless its
    /// members are OPTIONAL (10.11.15).
    ///
    /// # Errors
    /// [`ValueNotSet`] if a bound is indeterminate.
    pub fn validate_array_members(self) -> Result<Verdict<AttributeId>> {
        self.each_slot(Operation::ValidateArrayNotOptional, |_, field| {
            each_value(field, &|field, ty| match (ty, field.as_aggregate()) {
                (Type::Aggregate(array), Some(members)) if array.kind() == AggregateKind::Array => {
                    let is_full =
                        array.has_optional_members() || !members.iter().any(ValueRef::is_unset);
                    Ok((is_full && is_within_bounds(field, ty)?).into())
                }
                _ => Ok(Logical::True),
            })
        })
    }

    /// Whether every STRING, derived ones too, has the width that it is declared with (10.11.16).
    /// UNKNOWN if a derived string is indeterminate.
    ///
    /// # Errors
    /// [`ValueNotSet`] if a width is indeterminate.
    pub fn validate_string_widths(self) -> Result<Verdict<AttributeId>> {
        let width = |ty: &'m Type| match ty {
            Type::String { width, fixed } => Some((width.as_ref()?, *fixed)),
            _ => None,
        };
        self.each_limited(
            Operation::ValidateStringWidth,
            width,
            |value, width, is_fixed| {
                (value.as_str()).is_none_or(|text| has_width(text.chars().count(), width, is_fixed))
            },
        )
    }

    /// As [`Instance::validate_string_widths`], for every BINARY (10.11.17).
    pub fn validate_binary_widths(self) -> Result<Verdict<AttributeId>> {
        let width = |ty: &'m Type| match ty {
            Type::Binary { width, fixed } => Some((width.as_ref()?, *fixed)),
            _ => None,
        };
        self.each_limited(
            Operation::ValidateBinaryWidth,
            width,
            |value, width, is_fixed| {
                (value.as_bits()).is_none_or(|bits| has_width(bits.len(), width, is_fixed))
            },
        )
    }

    /// As [`Instance::validate_string_widths`], for the precision of every REAL (10.11.18). A real
    /// is kept with 15 significant digits, so it meets any precision up to that.
    pub fn validate_real_precision(self) -> Result<Verdict<AttributeId>> {
        let precision = |ty: &'m Type| match ty {
            Type::Real { precision } => Some((precision.as_ref()?, false)),
            _ => None,
        };
        self.each_limited(
            Operation::ValidateRealPrecision,
            precision,
            |_, digits, _| digits <= f64::DIGITS.into(),
        )
    }

    fn checker(self, kind: FindingKind) -> Checker<'m> {
        checker(self.store_set, self.store, Selection::of_kinds(&[kind]))
    }

    /// Checks each explicit attribute that is not redeclared as derived.
    pub(super) fn each_slot(
        self,
        operation: impl Into<Function>,
        mut check: impl FnMut(usize, Field<'m>) -> Result<Logical>,
    ) -> Result<Verdict<AttributeId>> {
        self.each_attribute(operation, |attribute| {
            let slot = self.layout().slot_of(self.schema(), attribute.id());
            match slot.filter(|_| attribute.kind() == AttributeKind::Explicit) {
                Some(slot) => check(slot, self.slot(slot)),
                None => Ok(Logical::True),
            }
        })
    }

    /// Checks each explicit or derived value whose type has a `limit`, which may be a fixed one.
    fn each_limited(
        self,
        operation: Operation,
        limit: impl Fn(&'m Type) -> Option<(&'m Bound, bool)>,
        meets: impl Fn(ValueRef<'m>, i64, bool) -> bool,
    ) -> Result<Verdict<AttributeId>> {
        self.each_attribute(operation, |attribute| {
            let is_derived = attribute.kind() == AttributeKind::Derived;
            let mut ty = self.schema().unaliased(attribute.ty());
            while let Type::Aggregate(aggregate) = ty {
                ty = self.schema().unaliased(aggregate.element());
            }
            if attribute.kind() != AttributeKind::Explicit && limit(ty).is_none() {
                return Ok(Logical::True);
            }
            let field = self.field(attribute.id())?;
            if is_derived && field.cell.is_unset() {
                return Ok(Logical::Unknown);
            }
            each_value(field, &|field, ty| match limit(ty) {
                Some((bound, is_fixed)) => Ok(meets(
                    field.value()?,
                    self.bound(bound, field.attribute())?,
                    is_fixed,
                )
                .into()),
                None => Ok(Logical::True),
            })
        })
    }

    fn each_attribute(
        self,
        operation: impl Into<Function>,
        mut check: impl FnMut(&'m Attribute) -> Result<Logical>,
    ) -> Result<Verdict<AttributeId>> {
        self.store_set.perform(operation, || {
            let (mut offenders, mut is_certain) = (Vec::new(), true);
            for attribute in self.attributes() {
                match check(attribute)? {
                    Logical::False => offenders.push(attribute.id()),
                    Logical::Unknown => is_certain = false,
                    Logical::True => {}
                }
            }
            Ok(Verdict::new(offenders, is_certain))
        })
    }
}

/// Checks a value and every value inside it, skipping those that are unset or have no declared
/// type.
fn each_value<'m>(
    field: Field<'m>,
    check: &dyn Fn(Field<'m>, &'m Type) -> Result<Logical>,
) -> Result<Logical> {
    if let Some((_, content)) = field.as_typed() {
        return each_value(content, check);
    }
    let Some(ty) = field.declared_type().filter(|_| !field.cell.is_unset()) else {
        return Ok(Logical::True);
    };
    let mut result = check(field, field.owner.schema().unaliased(ty))?;
    if let Some(aggregate) = field.as_aggregate() {
        for &member in aggregate.members {
            result = result & each_value(aggregate.member(member), check)?;
        }
    }
    Ok(result)
}

/// True for a value that is not an aggregate.
fn is_within_bounds(field: Field<'_>, ty: &Type) -> Result<bool> {
    let (Type::Aggregate(ty), Some(aggregate)) = (ty, field.as_aggregate()) else {
        return Ok(true);
    };
    let bound = |bound| match bound {
        &Bound::Indeterminate => Ok(i64::MAX),
        _ => field.owner.bound(bound, field.attribute()),
    };
    let (bounds, size) = (
        bound(ty.lower())?..=bound(ty.upper())?,
        aggregate.len() as i64,
    );
    if aggregate.is_array() {
        let first = aggregate.first_index()?;
        return Ok(bounds == (first..=first.saturating_add(size - 1)));
    }
    Ok(bounds.contains(&size))
}

fn has_width(length: usize, width: i64, is_fixed: bool) -> bool {
    length as i64 == width || (!is_fixed && (length as i64) < width)
}
