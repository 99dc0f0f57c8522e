//! One test of a query: whether its value, operator and attribute go together, and its result.

use std::cmp::Ordering;

use express_parser::{EntityId, Enumeration, Type, Underlying};

use super::syntax::{Literal, Operator, Test};
use crate::{Error, ErrorCode, Instance, Logical, Result, Schema, ValueRef};

/// One kind of value that an attribute can have.
#[derive(Clone, Copy)]
pub(super) enum Domain<'s> {
    Entity(EntityId),
    Enumeration(&'s Enumeration),
    Other(&'s Type),
}

/// What a type can hold, with selects flattened.
pub(super) fn alternatives<'s>(schema: &'s Schema, ty: &'s Type) -> Vec<Domain<'s>> {
    let plain = |id| match schema.base_type(id).underlying() {
        Underlying::Enumeration(items) => Some(Domain::Enumeration(items)),
        Underlying::Type(ty) => Some(Domain::Other(ty)),
        _ => None,
    };
    match *schema.unaliased(ty) {
        Type::Entity(id) => vec![Domain::Entity(id)],
        Type::Defined(id) => {
            let leaves = schema.select_leaves(id);
            let types = leaves.types().iter().copied().chain([id]).filter_map(plain);
            types
                .chain(leaves.entities().iter().copied().map(Domain::Entity))
                .collect()
        }
        ref other => vec![Domain::Other(other)],
    }
}

pub(super) struct Comparison<'s> {
    literal: Literal,
    operator: Operator,
    entity: Option<Instance<'s>>,
    /// The enumerations that have the literal as an item, and so give it an order.
    enumerations: Vec<&'s Enumeration>,
}

impl<'s> Comparison<'s> {
    /// Fails unless table 1 allows the test for one of the domains.
    pub(super) fn new(
        schema: &'s Schema,
        test: &Test<'_>,
        domains: &[Domain<'s>],
        entity: Option<Instance<'s>>,
    ) -> Result<Self> {
        let refusal = |code, reason| Err(Error::new(code, format!("`{}`: {reason}", test.text)));
        if matches!(test.value, Literal::Entity) && entity.is_none() {
            return refusal(
                ErrorCode::InvalidInstance,
                "no instance is given for ENTITY",
            );
        }
        let members = |domain: &Domain<'s>| match domain {
            Domain::Other(Type::Aggregate(ty)) => alternatives(schema, ty.element()),
            _ => Vec::new(),
        };
        let mut domains = match test.operator {
            Operator::In => domains.iter().flat_map(members).collect(),
            _ => domains.to_vec(),
        };
        domains.retain(|&domain| suits(&test.value, test.operator, domain));
        if domains.is_empty() {
            let reason = "this value and this operator do not suit the type of the attribute";
            return refusal(ErrorCode::InvalidValueType, reason);
        }
        domains.retain(|domain| match (domain, &test.value) {
            (Domain::Enumeration(items), Literal::String(item)) => items.position(item).is_some(),
            _ => true,
        });
        if domains.is_empty() {
            return refusal(ErrorCode::InvalidValue, "the enumeration has no such item");
        }
        let enumerations = domains.into_iter().filter_map(|domain| match domain {
            Domain::Enumeration(items) => Some(items),
            _ => None,
        });
        Ok(Self {
            literal: test.value.clone(),
            operator: test.operator,
            entity,
            enumerations: enumerations.collect(),
        })
    }

    pub(super) fn test(&self, value: ValueRef<'_>) -> Logical {
        let value = value.untyped();
        match (self.operator, &self.literal, value) {
            (Operator::Equal | Operator::Same, Literal::Unset, _) => value.is_unset().into(),
            (_, Literal::Unset, _) => (!value.is_unset()).into(),
            (Operator::Like, Literal::String(pattern), ValueRef::String(text)) => {
                crate::eval::like(text, pattern).into()
            }
            (Operator::In, _, ValueRef::Aggregate(members)) => {
                let is_equal = |member: ValueRef<'_>| match member.untyped() {
                    ValueRef::Unset => Logical::Unknown,
                    member => (self.order(member) == Some(Ordering::Equal)).into(),
                };
                members.iter().map(is_equal).max().unwrap_or(Logical::False)
            }
            (Operator::In | Operator::Like, ..) => Logical::Unknown,
            (operator, ..) => (self.order(value))
                .map(|order| match operator {
                    Operator::Equal | Operator::Same => order.is_eq(),
                    Operator::Less => order.is_lt(),
                    Operator::LessOrEqual => order.is_le(),
                    Operator::Greater => order.is_gt(),
                    Operator::GreaterOrEqual => order.is_ge(),
                    _ => order.is_ne(),
                })
                .into(),
        }
    }

    /// How the literal compares with a value. None if they cannot be compared.
    fn order(&self, value: ValueRef<'_>) -> Option<Ordering> {
        match (&self.literal, value) {
            (Literal::Integer(left), ValueRef::Integer(right)) => Some(left.cmp(&right)),
            (Literal::Integer(left), _) => (*left as f64).partial_cmp(&value.as_real()?),
            (Literal::Real(left), _) => left.partial_cmp(&value.as_real()?),
            (Literal::Logical(left), ValueRef::Logical(right)) => Some(left.cmp(&right)),
            (Literal::String(left), ValueRef::String(right)) => Some(left.as_str().cmp(right)),
            (Literal::String(left), ValueRef::Enumeration(right)) => (self.enumerations.iter())
                .find_map(|items| Some(items.position(left)?.cmp(&items.position(right)?))),
            (Literal::Binary(left), ValueRef::Binary(right)) => {
                Some(left.iter().copied().cmp(right.iter()))
            }
            (Literal::Entity, ValueRef::Instance(right)) => {
                Some(self.entity?.id().cmp(&right.id()))
            }
            _ => None,
        }
    }
}

fn suits(literal: &Literal, operator: Operator, domain: Domain<'_>) -> bool {
    use Operator::{Equal, In, Like, NotEqual, NotSame, Same};
    match (literal, operator, domain) {
        (Literal::Unset, ..) => matches!(operator, Equal | NotEqual | Same | NotSame),
        (
            Literal::Entity,
            Same | NotSame | In,
            Domain::Entity(_) | Domain::Other(Type::GenericEntity { .. }),
        ) => true,
        (_, Same | NotSame, _) => false,
        (Literal::String(_), _, Domain::Other(Type::String { .. })) => true,
        (_, Like, _) => false,
        (Literal::String(_), _, Domain::Enumeration(_)) => true,
        (_, _, Domain::Other(ty)) => matches!(
            (literal, ty),
            (
                Literal::Integer(_) | Literal::Real(_),
                Type::Integer | Type::Real { .. } | Type::Number
            ) | (Literal::Logical(_), Type::Boolean | Type::Logical)
                | (Literal::Binary(_), Type::Binary { .. })
        ),
        _ => false,
    }
}
