//! Tells from declared types whether `+` and `-` take an aggregate as one member or as several
//! (ISO 10303-11, 12.6.3 and 12.6.4).
//!
//! The nesting of the values tells that for most types. It does not for GENERIC, nor for a select
//! of aggregates, whose values can nest to any depth.

use express_parser::body::{BinaryOperator, BuiltInFunction, Expression, ExpressionKind};
use express_parser::{FunctionId, Type, TypeId, Underlying};

use super::Lowering;
use crate::Schema;
use crate::eval::code::{Pairing, Side};
use crate::eval::with_stack;

/// A declared type: so many levels of aggregates around something else.
#[derive(Clone, Copy)]
pub(super) struct Nesting<'s> {
    levels: usize,
    innermost: Innermost<'s>,
}

#[derive(Clone, Copy)]
enum Innermost<'s> {
    /// With its label, which may be empty.
    Generic(&'s str),
    /// A select that can hold an aggregate.
    Select(TypeId),
    Other,
}

impl Innermost<'_> {
    /// Whether both are one type whose values may be aggregates.
    fn is_open_as(self, other: Self) -> bool {
        match (self, other) {
            (Self::Generic(ours), Self::Generic(theirs)) => ours.eq_ignore_ascii_case(theirs),
            (Self::Select(ours), Self::Select(theirs)) => ours == theirs,
            _ => false,
        }
    }
}

impl<'s> Nesting<'s> {
    pub(super) fn of(schema: &'s Schema, mut ty: &'s Type) -> Self {
        let mut levels = 0;
        while let Type::Aggregate(aggregate) = schema.unaliased(ty) {
            (levels, ty) = (levels + 1, aggregate.element());
        }
        let is_aggregate = |&leaf: &TypeId| {
            let underlying = schema.base_type(leaf).underlying();
            matches!(underlying, Underlying::Type(Type::Aggregate(_)))
        };
        let innermost = match schema.unaliased(ty) {
            Type::Generic { label } => Innermost::Generic(label.as_deref().unwrap_or_default()),
            Type::Defined(id) if schema.select_leaves(*id).types().iter().any(is_aggregate) => {
                Innermost::Select(*id)
            }
            _ => Innermost::Other,
        };
        Self { levels, innermost }
    }

    pub(super) fn member(self) -> Option<Self> {
        let levels = self.levels.checked_sub(1)?;
        Some(Self { levels, ..self })
    }

    /// The select, if this is an aggregate of one.
    fn selected_members(self) -> Option<TypeId> {
        match (self.levels, self.innermost) {
            (1, Innermost::Select(select)) => Some(select),
            _ => None,
        }
    }
}

impl<'s> Lowering<'s> {
    pub(super) fn pairing(
        &self,
        operator: BinaryOperator,
        left: &Expression,
        right: &Expression,
    ) -> Pairing {
        if !matches!(operator, BinaryOperator::Add | BinaryOperator::Subtract) {
            return Pairing::Unknown;
        }
        let (left, right) = (self.nesting(left), self.nesting(right));
        if let Some((left, right)) = left.zip(right)
            && left.innermost.is_open_as(right.innermost)
        {
            let (side, whole) = match left.levels.cmp(&right.levels) {
                std::cmp::Ordering::Equal if left.levels == 0 => return Pairing::Unknown,
                std::cmp::Ordering::Equal => return Pairing::Wholes,
                std::cmp::Ordering::Greater => (Side::Right, left),
                std::cmp::Ordering::Less => (Side::Left, right),
            };
            if whole.selected_members().is_none() {
                return Pairing::Member(side);
            }
        }
        let selected = |whole: Option<Nesting<'_>>, side| {
            Some(Pairing::MemberIfIn(whole?.selected_members()?, side))
        };
        (selected(left, Side::Right).or_else(|| selected(right, Side::Left)))
            .unwrap_or(Pairing::Unknown)
    }

    pub(super) fn nesting(&self, expression: &Expression) -> Option<Nesting<'s>> {
        use ExpressionKind as Kind;
        let of = |ty| Some(Nesting::of(self.schema, ty));
        with_stack(|| match &expression.kind {
            Kind::Variable(id) => match &self.variables[id.index()].ty {
                Some(ty) => of(ty),
                None => self.nestings[id.index()],
            },
            Kind::OuterVariable(owner, id) => {
                let variables = &self.schema.algorithm(*owner).ok()?.variables;
                of(variables[id.index()].ty.as_ref()?)
            }
            Kind::Attribute(id) => of(self.schema.attribute(*id).ty()),
            Kind::Field(base, name) => of(self.attribute_of(base, name)?.ty()),
            Kind::Constant(id) => of(self.schema.constant(*id).ty()),
            Kind::Index(base, _, None) => self.nesting(base)?.member(),
            Kind::Query(query) => self.nesting(&query.source),
            Kind::BuiltIn(BuiltInFunction::Nvl, arguments) => self.nesting(&arguments[0]),
            Kind::Call(function, arguments) => self.nesting_of_call(*function, arguments),
            Kind::Aggregate(elements) => {
                let member = self.nesting(&elements.first()?.value)?;
                let levels = member.levels + 1;
                Some(Nesting { levels, ..member })
            }
            Kind::Binary(BinaryOperator::Add, left, right) => {
                let known = [right, left].map(|operand| self.nesting(operand));
                let deepest = known.into_iter().flatten().max_by_key(|ty| ty.levels);
                // An operand of unknown type may be the aggregate that the other is added to.
                deepest.filter(|ty| ty.levels > 0)
            }
            Kind::Binary(BinaryOperator::Subtract | BinaryOperator::Multiply, left, _) => {
                self.nesting(left)
            }
            _ => None,
        })
    }

    /// A GENERIC result has the type of the argument with its label.
    fn nesting_of_call(
        &self,
        function: FunctionId,
        arguments: &[Expression],
    ) -> Option<Nesting<'s>> {
        let callee = self.schema.algorithm(function).ok()?;
        let result = Nesting::of(self.schema, callee.result.as_ref()?);
        if !matches!(result.innermost, Innermost::Generic(_)) {
            return Some(result);
        }
        let mut passed = callee.variables.iter().zip(arguments);
        passed.find_map(|(parameter, argument)| {
            let formal = Nesting::of(self.schema, parameter.ty.as_ref()?);
            let is_source = formal.innermost.is_open_as(result.innermost);
            let actual = is_source.then(|| self.nesting(argument))??;
            let levels = actual.levels.checked_sub(formal.levels)? + result.levels;
            Some(Nesting { levels, ..actual })
        })
    }
}
