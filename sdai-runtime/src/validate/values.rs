//! The values of explicit attributes against their types: presence, type, size, repeats, width,
//! precision and the WHERE rules of defined types. The [`Selection`](super::selection::Selection)
//! says which of these to check.

use express_parser::{
    AggregateKind, AggregateType, Attribute, Bound, NamedType, Type, TypeId, Underlying,
};

use super::checker::{Checker, range};
use super::plain::PlainSlot;
use super::rules::Verdict;
use super::selects::Member;
use super::unique::repeats;
use super::{Finding, FindingKind};
use crate::eval::{Datum, Declared, Machine, Outcome, with_stack};
use crate::store::arena::TypeName;
use crate::store::{Cell, Kind};
use crate::{BitsRef, Instance, Schema};

/// Up to this many references are compared pair by pair.
const FEW_MEMBERS: usize = 16;

impl<'m> Checker<'m> {
    pub(crate) fn check_values(&mut self, instance: Instance<'m>) {
        self.check_counts(instance);
        for (slot, &cell) in instance.store.cells(instance.index).iter().enumerate() {
            if cell != Cell::MISSING {
                self.check_slot(instance, slot);
            }
        }
    }

    /// As [`Checker::check_values`], for the values that do not plainly pass.
    #[inline]
    pub(super) fn check_unusual_values(&mut self, instance: Instance<'m>, slots: &[PlainSlot]) {
        let cells = instance.store.cells(instance.index);
        if cells.contains(&Cell::MISSING) {
            return self.check_values(instance);
        }
        for (index, (slot, &cell)) in slots.iter().zip(cells).enumerate() {
            if !slot.passes(instance.store, cell) {
                self.check_slot(instance, index);
            }
        }
    }

    fn check_counts(&mut self, instance: Instance<'m>) {
        let (layout, cells) = (instance.layout(), instance.store.cells(instance.index));
        for part in layout.parts.iter().filter(|part| !part.is_implied) {
            let written = cells[part.slots.clone()]
                .iter()
                .take_while(|&&cell| cell != Cell::MISSING)
                .count();
            if written < part.slots.len() {
                let (name, expected) = (part.keyword.name(self.schema), part.slots.len());
                let message = format!("expected {expected} values for {name}, found {written}");
                self.report(Finding::new(FindingKind::Type, message).about(&[instance]));
            }
        }
    }

    /// The value of one explicit attribute. One of the wrong type is not looked at further.
    pub(crate) fn check_slot(&mut self, instance: Instance<'m>, index: usize) {
        let (slot, field, schema) = (
            &instance.layout().slots[index],
            instance.slot(index),
            self.schema,
        );
        let Some(attribute) = slot.declaration().map(|id| schema.attribute(id)) else {
            return;
        };
        let marks = (self.findings.len(), self.not_evaluated.len());
        let mut walk = Walk {
            checker: self,
            instance,
            attribute,
            marks,
            path: Vec::new(),
        };
        if let Err(misfit) = instance
            .store_set
            .type_check(instance.store)
            .slot(slot, field.cell)
        {
            walk.fault(FindingKind::Type, || field.explain(misfit));
        } else if slot.derived_by.is_some() {
        } else if !field.is_absent() {
            for &declaration in slot.narrowed_by.iter().chain(&slot.original) {
                walk.value(field.cell, schema.attribute(declaration).ty(), None);
            }
        } else if !slot.is_optional {
            walk.fault(FindingKind::Required, || {
                "it is required, and has no value".into()
            });
        }
    }
}

/// Whether there are few members, and each refers to another instance.
#[inline]
pub(super) fn are_few_distinct_references(members: &[Cell]) -> bool {
    let is_new_reference = |(at, member): (usize, &Cell)| {
        matches!(member.kind(), Kind::Reference(_) | Kind::Name(_))
            && !members[..at].contains(member)
    };
    members.len() <= FEW_MEMBERS && members.iter().enumerate().all(is_new_reference)
}

/// The type under any names, up to an enumeration or a select. None if a name has rules.
#[inline]
pub(super) fn without_rules<'s>(schema: &'s Schema, mut ty: &'s Type) -> Option<&'s Type> {
    while let Type::Defined(id) = ty {
        let defined = schema.defined_type(*id);
        match defined.underlying() {
            _ if !defined.where_rules().is_empty() => return None,
            Underlying::Type(next) => ty = next,
            _ => break,
        }
    }
    Some(ty)
}

/// What is wrong with an aggregate of this size, if anything.
#[inline]
pub(super) fn size_fault(
    size: usize,
    kind: AggregateKind,
    bounds: (Option<i64>, Option<i64>),
) -> Option<String> {
    let (lower, upper) = match (kind, bounds) {
        (AggregateKind::Array, (first, last)) => {
            let length = last?.saturating_sub(first?).saturating_add(1);
            (length, Some(length))
        }
        (_, (lower, upper)) => (lower.unwrap_or(0), upper),
    };
    let fits = (lower..=upper.unwrap_or(i64::MAX)).contains(&(size as i64));
    (!fits).then(|| {
        format!(
            "the members must number {}, found {size}",
            range(lower, upper)
        )
    })
}

/// What is wrong with a string or a binary of this length, if anything.
#[inline]
pub(super) fn width_fault(
    length: usize,
    unit: &str,
    width: Option<i64>,
    is_fixed: bool,
) -> Option<String> {
    let least = if is_fixed { width? } else { 0 };
    let fits = (least..=width?).contains(&(length as i64));
    (!fits).then(|| format!("expected {} {unit}, found {length}", range(least, width)))
}

/// The defined type that a type is written in, and the value of it: SELF for the bounds.
type Within = Option<(TypeId, Cell)>;

/// A walk through the value of one attribute. Each constraint is reported once for it.
struct Walk<'c, 'm> {
    checker: &'c mut Checker<'m>,
    instance: Instance<'m>,
    attribute: &'m Attribute,
    /// Where its findings start, and what it could not evaluate.
    marks: (usize, usize),
    /// The place, counted from 1, in each aggregate that the walk is in.
    path: Vec<usize>,
}

impl<'m> Walk<'_, 'm> {
    fn value(&mut self, cell: Cell, ty: &'m Type, within: Within) {
        let arena = &self.instance.store.arena;
        match (ty, cell.kind()) {
            (_, Kind::Unset | Kind::Missing | Kind::Verbatim(_)) | (Type::Entity(_), _) => {}
            (Type::Defined(id), _) => self.defined(cell, *id),
            (_, Kind::Typed(position)) => match arena.typed_at(position) {
                (TypeName::Known(id), content) if matches!(ty, Type::Generic { .. }) => {
                    with_stack(|| self.defined(content, id))
                }
                (_, content) => with_stack(|| self.value(content, ty, within)),
            },
            (Type::Aggregate(ty), Kind::List(list)) => {
                with_stack(|| self.aggregate(arena.members(list), ty, within))
            }
            (
                Type::String {
                    width: Some(width),
                    fixed,
                },
                Kind::String(span),
            ) => {
                self.width(
                    arena.str(span).chars().count(),
                    "characters",
                    width,
                    *fixed,
                    within,
                );
            }
            (
                Type::Binary {
                    width: Some(width),
                    fixed,
                },
                Kind::Binary(span),
            ) => {
                self.width(
                    BitsRef(arena.str(span)).len(),
                    "bits",
                    width,
                    *fixed,
                    within,
                );
            }
            (
                Type::Real {
                    precision: Some(precision),
                },
                _,
            ) => self.precision(precision, within),
            _ => {}
        }
    }

    fn defined(&mut self, cell: Cell, id: TypeId) {
        if cell.is_unset() {
            return;
        }
        let schema = self.checker.schema;
        let base = schema.base_type(id);
        match base.underlying() {
            Underlying::Type(ty) => self.value(cell, ty, Some((base.id(), cell))),
            Underlying::Select(_) => self.selected(cell, base.id()),
            _ => {}
        }
        for declarer in schema
            .definitions(id)
            .filter(|&id| !schema.defined_type(id).where_rules().is_empty())
        {
            let verdicts = self.verdicts(cell, id, declarer);
            self.record(verdicts);
        }
    }

    fn selected(&mut self, cell: Cell, select: TypeId) {
        let field = self.instance.in_slot(0, cell);
        let member = match (field.as_typed(), field.as_instance()) {
            (Some((TypeName::Known(id), content)), _) => {
                with_stack(|| self.defined(content.cell, id));
                Member::Typed(id)
            }
            (_, Ok(Some(other))) if other.schema().shares_ids(self.checker.schema) => {
                Member::Instance(other.store.layout(other.index))
            }
            _ => return,
        };
        let mut first_failure = None;
        for way in self
            .checker
            .select_rules
            .ways(self.checker.schema, select, member)
            .iter()
        {
            let verdicts: Vec<_> = way
                .iter()
                .flat_map(|&nested| self.verdicts(cell, nested, nested))
                .collect();
            if verdicts.is_empty() {
                return;
            }
            first_failure.get_or_insert(verdicts);
        }
        self.record(first_failure.unwrap_or_default());
    }

    /// The rules of `declarer` that do not hold for a value of the type `id`.
    fn verdicts(&mut self, cell: Cell, id: TypeId, declarer: TypeId) -> Vec<Verdict> {
        let schema = self.checker.schema;
        let Some(subject) = self.evaluated(
            FindingKind::Where,
            schema.defined_type(id),
            |machine, instance| machine.decode(instance.store, cell, Declared::defined(schema, id)),
        ) else {
            return Vec::new();
        };
        let rules = 0..schema.defined_type(declarer).where_rules().len();
        let verdicts = rules.map(|index| {
            self.checker.domain_rule(
                FindingKind::Where,
                NamedType::Defined(declarer),
                index,
                &subject,
            )
        });
        verdicts
            .filter(|verdict| !matches!(verdict, Verdict::Holds(_)))
            .collect()
    }

    fn aggregate(&mut self, members: &'m [Cell], ty: &'m AggregateType, within: Within) {
        self.size(members.len(), ty, within);
        if members.len() > 1 && (ty.is_unique() || ty.kind() == AggregateKind::Set) {
            self.distinct(members, ty.element());
        }
        if !ty.has_optional_members()
            && let Some(gap) = members
                .iter()
                .position(|&member| self.instance.in_slot(0, member).is_absent())
        {
            self.fault(FindingKind::Required, || {
                format!("member {} is required, and has no value", gap + 1)
            });
        }
        if self.is_unconstrained(ty.element()) {
            return;
        }
        for (place, &member) in (1..).zip(members) {
            self.path.push(place);
            self.value(member, ty.element(), within);
            self.path.pop();
        }
    }

    /// Whether a value that is of the type has nothing more to satisfy.
    fn is_unconstrained(&self, ty: &'m Type) -> bool {
        let schema = self.checker.schema;
        match without_rules(schema, ty) {
            Some(Type::Defined(id)) => {
                matches!(
                    schema.defined_type(*id).underlying(),
                    Underlying::Enumeration(_)
                )
            }
            Some(Type::Real { precision }) => precision.is_none(),
            other => matches!(other, Some(Type::Entity(_) | Type::Integer | Type::Number)),
        }
    }

    fn size(&mut self, size: usize, ty: &'m AggregateType, within: Within) {
        let kind = FindingKind::Bounds;
        let bounds = (
            self.bound(kind, ty.lower(), within),
            self.bound(kind, ty.upper(), within),
        );
        if let Some(message) = size_fault(size, ty.kind(), bounds) {
            self.fault(kind, || message);
        }
    }

    fn distinct(&mut self, members: &'m [Cell], element: &'m Type) {
        if are_few_distinct_references(members) {
            return;
        }
        let values = self.evaluated(FindingKind::Distinct, element, |machine, instance| {
            let declared = Declared::new(machine.schema, element, Some(instance.into()));
            members
                .iter()
                .map(|&member| machine.decode(instance.store, member, declared))
                .collect()
        });
        let values: Vec<Datum<'m>> = values.unwrap_or_default();
        if let Some(&(first, again)) = repeats(&values, 1).first() {
            let value = self.checker.machine.notation(&values[first]);
            self.fault(FindingKind::Distinct, || {
                format!("members {} and {} are both {value}", first + 1, again + 1)
            });
        }
    }

    fn width(&mut self, length: usize, unit: &str, width: &Bound, is_fixed: bool, within: Within) {
        let width = self.bound(FindingKind::Width, width, within);
        if let Some(message) = width_fault(length, unit, width, is_fixed) {
            self.fault(FindingKind::Width, || message);
        }
    }

    /// A precision is the least number of digits that must be kept, so any value meets it unless
    /// it asks for more than a double has.
    fn precision(&mut self, precision: &Bound, within: Within) {
        if let Some(digits) = self.bound(FindingKind::Precision, precision, within)
            && digits > i64::from(f64::DIGITS)
        {
            self.fault(FindingKind::Precision, || {
                format!(
                    "expected {digits} significant digits, and a real is kept with {}",
                    f64::DIGITS
                )
            });
        }
    }

    #[inline]
    fn bound(&mut self, kind: FindingKind, bound: &Bound, within: Within) -> Option<i64> {
        if !matches!(bound, Bound::Formula(_)) {
            return bound.constant();
        }
        self.evaluated(kind, bound, |machine, instance| {
            let subject = match within {
                Some((id, cell)) => {
                    machine.decode(instance.store, cell, Declared::defined(machine.schema, id))?
                }
                None => instance.into(),
            };
            machine.bound(bound, &subject)
        })?
    }

    /// Evaluates what a check of this kind needs. None if that is not asked for, or cannot be done.
    fn evaluated<D, T>(
        &mut self,
        kind: FindingKind,
        declaration: &D,
        evaluate: impl FnOnce(&mut Machine<'m>, Instance<'m>) -> Outcome<T>,
    ) -> Option<T> {
        let instance = self
            .checker
            .selection
            .has_kind(kind)
            .then_some(self.instance)?;
        let result = self
            .checker
            .attempt(declaration, |machine| evaluate(machine, instance));
        let note = |stop: crate::eval::Unevaluated| {
            let finding = Finding::new(kind, format!("it was not evaluated: {}", stop.reason));
            self.record(vec![Verdict::NotEvaluated(Box::new(
                finding.with_source(self.attribute.text()),
            ))]);
        };
        result.map_err(note).ok()
    }

    #[cold]
    fn fault(&mut self, kind: FindingKind, message: impl FnOnce() -> String) {
        if self.checker.selection.has_kind(kind) {
            let finding = Finding::new(kind, message()).with_source(self.attribute.text());
            self.record(vec![Verdict::Violated(Box::new(finding))]);
        }
    }

    fn record(&mut self, verdicts: Vec<Verdict>) {
        for verdict in verdicts {
            let (mut finding, list, mark) = match verdict {
                Verdict::Holds(_) => continue,
                Verdict::Violated(finding) => (*finding, &mut self.checker.findings, self.marks.0),
                Verdict::NotEvaluated(finding) => {
                    (*finding, &mut self.checker.not_evaluated, self.marks.1)
                }
            };
            if list[mark..]
                .iter()
                .any(|known| known.kind == finding.kind && known.rule == finding.rule)
            {
                continue;
            }
            if !self.path.is_empty() {
                let places: Vec<_> = self.path.iter().map(usize::to_string).collect();
                finding.message += &format!(", in member {}", places.join("."));
            }
            list.push(
                finding
                    .about(&[self.instance])
                    .in_attribute(self.attribute.name()),
            );
        }
    }
}
