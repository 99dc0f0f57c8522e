//! Whether a value fits the place that takes it (ISO 10303-11, 13.3).

use std::iter::successors;

use super::compatibility::kinds_agree;
use super::known::{expression_of, order};
use super::operators::Operand;
use super::static_type::{Collection, Width};
use super::wording::keyword;
use super::{Checker, StaticType};
use crate::body::{BinaryOperator, Element, Expression, ExpressionKind, Literal};
use crate::diagnostic::Code;
use crate::{AggregateKind, Span, Type, Underlying};

/// The first members of an initializer that are searched for a repeated one.
const MOST_COMPARED: usize = 256;

/// The first rules of a defined type that a known value is tried on.
const MOST_RULES: usize = 64;

/// What takes a value.
#[derive(Clone, Copy)]
pub(super) enum Destination<'n> {
    /// A constant or a derived attribute.
    Declared(&'n str),
    /// A variable or a part of one.
    Variable(&'n str),
    /// A parameter, and what it belongs to.
    Parameter(&'n str, &'n str),
    /// An argument of this built-in function or procedure.
    BuiltIn(&'n str),
    Result,
    Index,
    Repetition,
    Bound,
    Counter,
}

impl Destination<'_> {
    fn name(self) -> String {
        match self {
            Self::Declared(name) | Self::Variable(name) => format!("`{name}`"),
            Self::Parameter(name, owner) => format!("`{name}` of `{owner}`"),
            Self::BuiltIn(name) => format!("this argument of {name}"),
            Self::Result => "the result".into(),
            Self::Index => "an index".into(),
            Self::Repetition => "a repetition".into(),
            Self::Bound => "a bound or a width".into(),
            Self::Counter => "the counter of a REPEAT".into(),
        }
    }

    /// Whether an expression computes its own value from this one.
    fn is_operand(self) -> bool {
        matches!(
            self,
            Self::Parameter(..) | Self::BuiltIn(_) | Self::Index | Self::Repetition
        )
    }

    /// Whether the author chose its type.
    fn is_declared(self) -> bool {
        matches!(
            self,
            Self::Declared(_) | Self::Variable(_) | Self::Parameter(..) | Self::Result
        )
    }
}

impl Checker<'_> {
    /// Checks an expression whose value must be of the wanted type, and returns its own type.
    pub(super) fn expect(
        &mut self,
        value: &Expression,
        wanted: &StaticType,
        destination: Destination<'_>,
    ) -> StaticType {
        let found = match (&value.kind, self.sole(wanted)) {
            (ExpressionKind::Aggregate(elements), StaticType::Aggregate(collection)) => {
                self.check_members(value.span, elements, &collection, destination);
                return self.initializer(elements, Some((&collection.member, destination)));
            }
            (ExpressionKind::Binary(BinaryOperator::Add, ..), StaticType::Aggregate(_)) => {
                self.sum(value, wanted, destination)
            }
            _ => self.type_of(value),
        };
        self.check_fit(Operand::new(value, &found), wanted, destination);
        found
    }

    /// `a + b + c` that goes into an aggregate. One operand that fits does not excuse the others.
    fn sum(
        &mut self,
        whole: &Expression,
        wanted: &StaticType,
        destination: Destination<'_>,
    ) -> StaticType {
        let ExpressionKind::Binary(BinaryOperator::Add, left, right) = &whole.kind else {
            return self.type_of(whole);
        };
        let types = [self.sum(left, wanted, destination), self.type_of(right)];
        let operands = [
            Operand::new(left, &types[0]),
            Operand::new(right, &types[1]),
        ];
        let result = self.operation(whole, BinaryOperator::Add, operands[0], operands[1]);
        match result.is_aggregate() && !self.check_added(operands, wanted, destination) {
            true => StaticType::Any,
            false => result,
        }
    }

    fn check_added(
        &mut self,
        operands: [Operand<'_>; 2],
        wanted: &StaticType,
        destination: Destination<'_>,
    ) -> bool {
        let member = self.members(wanted).unwrap_or(StaticType::Any);
        let fits = |ty| self.overlap(ty, wanted) || self.overlap(ty, &member);
        let Some(foreign) = operands.into_iter().find(|operand| !fits(operand.ty)) else {
            return true;
        };
        let (name, shown) = (destination.name(), self.show(wanted));
        self.warn(
            Code::TypeMismatch,
            foreign.value.span,
            format!(
                "{name} is {shown}, so {} cannot be added to it",
                self.show(foreign.ty)
            ),
            self.this_is(foreign.ty),
            format!(
                "add values of {}, or declare a select for the members",
                self.show(&member)
            ),
        );
        false
    }

    pub(super) fn check_fit(
        &mut self,
        found: Operand<'_>,
        wanted: &StaticType,
        destination: Destination<'_>,
    ) {
        let help = if !self.overlap(found.ty, wanted) {
            self.conversion(found.value, found.ty, wanted)
        } else {
            match (self.sole(found.ty), self.sole(wanted)) {
                (StaticType::Real, StaticType::Integer) => {
                    Some("compute it from integers, and divide with DIV".into())
                }
                (StaticType::Entity(ours), StaticType::Entity(theirs))
                    if matches!(found.value.kind, ExpressionKind::Construct(..))
                        && !self.declarations.entities[ours.index()].is_kind_of(theirs) =>
                {
                    Some(format!(
                        "join it with a constructor of {}, using `||`",
                        self.show(wanted)
                    ))
                }
                (StaticType::Aggregate(ours), StaticType::Aggregate(theirs)) => {
                    if kinds_agree(ours.kind, theirs.kind) {
                        return self.check_size(
                            found.value.span,
                            ours.sizes(),
                            &theirs,
                            destination,
                        );
                    }
                    Some(format!(
                        "copy its members into a new {}",
                        keyword(theirs.kind)
                    ))
                }
                (_, sole) => return self.check_value(found.value, wanted, &sole, destination),
            }
        };
        let shown = self.show(wanted);
        let help = help.unwrap_or_else(|| match destination.is_declared() {
            true => format!("use a value of {shown}, or change the declaration"),
            false => format!("use a value of {shown}"),
        });
        let code = match destination {
            Destination::Bound => Code::BadBounds,
            _ => Code::TypeMismatch,
        };
        let message = format!(
            "expected {shown} for {}, found {}",
            destination.name(),
            self.show(found.ty)
        );
        self.warn(
            code,
            found.value.span,
            message,
            self.this_is(found.ty),
            help,
        );
        // A function can test an instance of the wrong entity, and published ones do.
        if destination.is_operand() && !self.are_alike(found.ty, wanted) {
            self.mark_as_flaw();
        }
    }

    fn check_members(
        &mut self,
        place: Span,
        elements: &[Element],
        wanted: &Collection,
        destination: Destination<'_>,
    ) {
        let count = elements.iter().try_fold(0_i64, |count, element| {
            let times = element.repetition.as_ref();
            let times = times.map_or(Some(1), |times| self.known_integer(times))?;
            count.checked_add(Some(times).filter(|&times| times >= 0)?)
        });
        if let Some(count) = count {
            self.check_size(place, (count, count), wanted, destination);
        }
        if !wanted.is_unique && wanted.kind != AggregateKind::Set {
            return;
        }
        let mut seen = Vec::new();
        for Element { value, .. } in elements.iter().take(MOST_COMPARED) {
            let Some(known) = self.known(value) else {
                continue;
            };
            if (seen.iter()).any(|other| order(other, &known).is_some_and(|order| order.is_eq())) {
                self.warn(
                    Code::BadValue,
                    value.span,
                    format!("the members of {} must all differ", destination.name()),
                    "this is listed twice",
                    "remove it, or correct it",
                );
            }
            seen.push(known);
        }
    }

    fn check_size(
        &mut self,
        place: Span,
        (least, most): (i64, i64),
        wanted: &Collection,
        destination: Destination<'_>,
    ) {
        let (needed, allowed) = wanted.sizes();
        // A variable often starts with too few members, and is filled afterwards.
        let may_grow = matches!(destination, Destination::Variable(_))
            && (wanted.kind != AggregateKind::Array || most == 0);
        let (limit, count, has) = match () {
            _ if needed > allowed || least > most => return,
            _ if least > allowed => ("at most", allowed, least),
            _ if most < needed && !may_grow => ("at least", needed, most),
            _ => return,
        };
        let limit = if needed == allowed { "exactly" } else { limit };
        let plural = if count == 1 { "" } else { "s" };
        self.warn(
            Code::BadValue,
            place,
            format!(
                "{} takes {limit} {count} member{plural}",
                destination.name()
            ),
            format!("this has {has}"),
            "change the number of members, or the bounds",
        );
    }

    /// A value that is known, against what its type says of values. `sole` is that of `wanted`.
    fn check_value(
        &mut self,
        value: &Expression,
        wanted: &StaticType,
        sole: &StaticType,
        destination: Destination<'_>,
    ) {
        let Some(known) = self.known(value) else {
            return;
        };
        let misfit = |Width { most, is_fixed }, length: usize, unit| {
            let (most, length) = (most?, length as i64);
            let limit = if is_fixed { "exactly" } else { "at most" };
            // A variable often starts empty.
            let is_short =
                length < most && (length > 0 || !matches!(destination, Destination::Variable(_)));
            (length > most || is_fixed && is_short).then(|| {
                let label = format!("this has {length}");
                (
                    format!("takes {limit} {most} {unit}"),
                    label,
                    "change the value, or the width",
                )
            })
        };
        let fault = match (&known, sole) {
            (Literal::Logical(None), StaticType::Boolean) => Some((
                "is BOOLEAN, and cannot be UNKNOWN".to_owned(),
                "only a LOGICAL can be this".to_owned(),
                "declare it as LOGICAL, or use TRUE, FALSE or `?`",
            )),
            (Literal::String(text), &StaticType::String(width)) => {
                misfit(width, text.chars().count(), "characters")
            }
            (Literal::Binary(bits), &StaticType::Binary(width)) => {
                misfit(width, bits.len(), "bits")
            }
            _ => None,
        };
        let fault = fault.or_else(|| {
            Some((
                format!("must satisfy {}", self.rule_broken_by(&known, wanted)?),
                "the rule is FALSE for this value".to_owned(),
                "use a value that the type allows, or a wider type",
            ))
        });
        if let Some((fault, label, help)) = fault {
            let message = format!("{} {fault}", destination.name());
            self.warn(Code::BadValue, value.span, message, label, help);
        }
    }

    /// A domain rule of a defined type, or of one that it is defined as, that is FALSE for a value.
    fn rule_broken_by(&self, value: &Literal, ty: &StaticType) -> Option<String> {
        let (types, &StaticType::Defined(id)) = (&self.declarations.types, ty) else {
            return None;
        };
        let chain = successors(Some(&types[id.index()]), |ty| match ty.underlying() {
            Underlying::Type(Type::Defined(next)) => Some(&types[next.index()]),
            _ => None,
        });
        let rules = chain.flat_map(|ty| ty.where_rules().iter().map(move |rule| (ty, rule)));
        let (ty, rule) = rules.take(MOST_RULES).find(|(_, rule)| {
            let condition = expression_of(self.set, rule.formula());
            let result = condition.and_then(|condition| self.known_for(condition, Some(value)));
            result == Some(Literal::Logical(Some(false)))
        })?;
        Some(match rule.label() {
            Some(label) => format!("the rule `{}.{label}`", ty.name()),
            None => format!("the rule of `{}`", ty.name()),
        })
    }
}
