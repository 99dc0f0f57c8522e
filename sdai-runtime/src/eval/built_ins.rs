//! The built-in functions (ISO 10303-11, clause 15).

use express_parser::body::BuiltInFunction;
use express_parser::{AggregateKind, Bound, FormulaId};

use super::aggregate::{Aggregate, Bounds};
use super::code::Node;
use super::datum::Datum;
use super::format;
use super::machine::{Machine, Outcome};
use super::type_names::Role;
use crate::Logical;

impl<'m> Machine<'m> {
    pub(super) fn built_in(
        &mut self,
        function: BuiltInFunction,
        arguments: &'m [Node],
    ) -> Outcome<Datum<'m>> {
        use BuiltInFunction as Function;
        let counts = matches!(function, Function::SizeOf | Function::HiIndex);
        // Counting needs no copy of the members.
        let value = match &arguments[0] {
            Node::Field(base, selector) if counts => {
                let base = self.evaluate(base)?;
                match self.stored_size(&base, *selector) {
                    Some(size) => return Ok(Datum::count(size)),
                    None => self.field(&base, *selector)?,
                }
            }
            Node::UsedIn(target, role) if counts => match self.evaluate(target)? {
                Datum::Instance(target) => {
                    let mut count = 0;
                    self.for_each_user(target, *role, false, |_| count += 1)?;
                    return Ok(Datum::count(count));
                }
                other => self.used_in(&other, *role)?,
            },
            other => self.evaluate(other)?,
        };
        Ok(match (function, &value) {
            (Function::SizeOf, Datum::Aggregate(members, _)) => Datum::count(members.len()),
            (Function::LoIndex, Datum::Aggregate(members, _)) => {
                Datum::integer(members.first_index)
            }
            (Function::HiIndex, Datum::Aggregate(members, _)) => members
                .first_index
                .checked_add(members.len() as i64 - 1)
                .into(),
            (Function::Exists, _) => Datum::logical(value.exists()),
            (Function::Nvl, Datum::Indeterminate) => self.evaluate(&arguments[1])?,
            (Function::Nvl, _) => value,
            _ => match arguments.get(1) {
                Some(second) => {
                    let second = self.evaluate(second)?;
                    self.of_two(function, &value, &second)?
                }
                None => self.of_one(function, &value)?,
            },
        })
    }

    #[inline(never)]
    fn of_one(&mut self, function: BuiltInFunction, value: &Datum<'m>) -> Outcome<Datum<'m>> {
        use BuiltInFunction as Function;
        let real = |function: fn(f64) -> f64| {
            value
                .as_real()
                .map(function)
                .map(Datum::real)
                .unwrap_or_default()
        };
        Ok(match (function, value) {
            (Function::Abs, Datum::Integer(integer, _)) => {
                self.whole_number(integer.checked_abs())?
            }
            (Function::Abs, _) => real(f64::abs),
            (Function::Acos, _) => real(f64::acos),
            (Function::Asin, _) => real(f64::asin),
            (Function::Cos, _) => real(f64::cos),
            (Function::Exp, _) => real(f64::exp),
            (Function::Log, _) => real(f64::ln),
            (Function::Log2, _) => real(f64::log2),
            (Function::Log10, _) => real(f64::log10),
            (Function::Sin, _) => real(f64::sin),
            (Function::Sqrt, _) => real(f64::sqrt),
            (Function::Tan, _) => real(f64::tan),
            (Function::Odd, _) => Datum::logical(
                value
                    .as_integer()
                    .map_or(Logical::Unknown, |integer| (integer % 2 != 0).into()),
            ),
            (Function::BLength, Datum::Binary(bits, _)) => Datum::count(bits.len()),
            (Function::Length | Function::Value, Datum::Text(..) | Datum::MadeText(..)) => {
                let text = value.as_text().unwrap_or_default();
                self.spend_on_members(text.len())?;
                if function == Function::Value {
                    format::value(text)
                } else {
                    Datum::count(text.chars().count())
                }
            }
            (Function::LoBound, Datum::Aggregate(members, _)) => {
                self.declared_bound(value, members, false)?.into()
            }
            (Function::HiBound, Datum::Aggregate(members, _)) => {
                self.declared_bound(value, members, true)?.into()
            }
            (Function::ValueUnique, Datum::Aggregate(members, _)) => {
                Datum::logical(self.are_unequal(members)?)
            }
            (Function::ValueUnique, _) => Datum::logical(Logical::Unknown),
            (Function::TypeOf, _) => self.type_of(value),
            (Function::RolesOf, _) => self.roles_of(value)?,
            _ => Datum::Indeterminate,
        })
    }

    #[inline(never)]
    fn of_two(
        &mut self,
        function: BuiltInFunction,
        first: &Datum<'m>,
        second: &Datum<'m>,
    ) -> Outcome<Datum<'m>> {
        use BuiltInFunction as Function;
        Ok(match (function, second.as_text()) {
            // Division by zero gives the infinity, and so the right angle, of the right sign.
            (Function::Atan, _) => match first.as_real().zip(second.as_real()) {
                Some((rise, run)) => Datum::real((rise / (run + 0.0)).atan()),
                None => Datum::Indeterminate,
            },
            (Function::Format, Some(format)) => format::format(first, format)
                .map(Datum::text)
                .unwrap_or_default(),
            (Function::UsedIn, role) => {
                let role = role.map_or(Role::Unknown, |role| Role::named(self.schema, role));
                self.used_in(first, role)?
            }
            (Function::ValueIn, _) => Datum::logical(match first.as_aggregate() {
                Some(members) if second.exists() => self.has_equal(members, 0, second)?,
                _ => Logical::Unknown,
            }),
            _ => Datum::Indeterminate,
        })
    }

    fn declared_bound(
        &mut self,
        value: &Datum<'m>,
        members: &Aggregate<'m>,
        is_upper: bool,
    ) -> Outcome<Option<i64>> {
        let is_array = members.kind == AggregateKind::Array;
        Ok(match (members.bounds, is_upper) {
            (_, false) if is_array => Some(members.first_index),
            (_, true) if is_array => members.first_index.checked_add(members.len() as i64 - 1),
            (Bounds::Undeclared, _) => (!is_upper).then_some(0),
            (Bounds::Known(lower, _), false) => Some(lower),
            (Bounds::Known(_, upper), true) => upper,
            (Bounds::Declared(ty, owner), _) => {
                let subject = owner.map_or_else(|| value.clone(), Datum::Instance);
                self.bound(if is_upper { ty.upper() } else { ty.lower() }, &subject)?
            }
        })
    }

    /// The value of a bound, a width or a precision; none for `?`.
    #[inline]
    pub(crate) fn bound(&mut self, bound: &Bound, subject: &Datum<'m>) -> Outcome<Option<i64>> {
        match bound {
            Bound::Formula(id) => Ok(self.bound_formula(*id, subject.clone())?.as_integer()),
            _ => Ok(bound.constant()),
        }
    }

    pub(super) fn bound_formula(
        &mut self,
        id: FormulaId,
        subject: Datum<'m>,
    ) -> Outcome<Datum<'m>> {
        let formula = self.formula(id, None, None)?;
        self.apply(formula, subject)
    }
}
