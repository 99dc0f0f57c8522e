//! Which derived attributes have something to check.
//!
//! Deriving a value takes time, so it is done only for a type with a rule, bounds, a width or
//! unique members, and not if the text of the derivation shows that it meets them.

use express_parser::body::{Expression, ExpressionKind, Literal, Statement, StatementKind};
use express_parser::{AggregateKind, Attribute, AttributeKind, Bound, NamedType, Type, Underlying};
use rustc_hash::FxHashSet;

use super::values::size_fault;
use crate::Schema;
use crate::eval::{with_parser_stack, with_stack};
use crate::schema::layout::Layout;

/// A derived attribute, with the types that it and the attributes that it redeclares have.
pub(super) struct Derivation<'s> {
    pub(super) attribute: &'s Attribute,
    pub(super) types: Vec<&'s Type>,
}

/// The derived attributes of a layout whose types have something to check.
pub(super) fn constrained_derivations<'s>(
    schema: &'s Schema,
    layout: &Layout,
) -> Vec<Derivation<'s>> {
    let entities = layout.entities.iter().rev();
    let declared = entities.flat_map(|&entity| schema.entity(entity).attributes());
    let derivation = |attribute: &'s Attribute| {
        let is_in_force = attribute.kind() == AttributeKind::Derived
            && layout.most_specific(schema, attribute.id()).id() == attribute.id();
        let versions = (declared.clone())
            .filter(|version| is_in_force && version.original() == attribute.original());
        let types = versions.map(Attribute::ty);
        let types: Vec<_> = types
            .filter(|ty| is_constrained(schema, ty) && !has_fitting_size(schema, attribute, ty))
            .collect();
        (!types.is_empty()).then_some(Derivation { attribute, types })
    };
    let mut derivations: Vec<_> = declared.clone().filter_map(derivation).collect();
    derivations.sort_by_key(|derivation| derivation.attribute.id());
    derivations
}

fn is_constrained<'s>(schema: &'s Schema, ty: &'s Type) -> bool {
    let (mut types, mut defined, mut seen) = (vec![ty], Vec::new(), FxHashSet::default());
    loop {
        match types.pop() {
            Some(Type::String { width: Some(_), .. } | Type::Binary { width: Some(_), .. }) => {
                return true;
            }
            Some(Type::Aggregate(ty)) => match (ty.lower(), ty.upper(), ty.is_unique()) {
                (Bound::Constant(0), Bound::Indeterminate, false) => types.push(ty.element()),
                _ => return true,
            },
            Some(Type::Defined(id)) => defined.push(*id),
            Some(_) => {}
            None => match defined.pop().map(|id| schema.defined_type(id)) {
                None => return false,
                Some(ty) if !ty.where_rules().is_empty() => return true,
                Some(ty) if !seen.insert(ty.id()) => {}
                Some(ty) => match ty.underlying() {
                    Underlying::Type(ty) => types.push(ty),
                    Underlying::Select(select) => {
                        defined.extend(select.members().iter().filter_map(|member| match member {
                            NamedType::Defined(id) => Some(*id),
                            NamedType::Entity(_) => None,
                        }));
                    }
                    _ => {}
                },
            },
        }
    }
}

/// Whether the size is all that `ty` limits, and the derivation spells out that many members: in
/// an initializer, or in each RETURN of the function that it calls. The axes of a placement are
/// such a list, and deriving them would take longer than all the rules of a typical building.
fn has_fitting_size(schema: &Schema, attribute: &Attribute, ty: &Type) -> bool {
    let keeps_size =
        |ty: &Type| matches!(ty, Type::Aggregate(ty) if ty.kind() != AggregateKind::Set);
    let Type::Aggregate(aggregate) = ty else {
        return false;
    };
    let (lower, upper) = (aggregate.lower(), aggregate.upper());
    if !keeps_size(attribute.ty())
        || aggregate.is_unique()
        || is_constrained(schema, aggregate.element())
        || [lower, upper]
            .iter()
            .any(|bound| matches!(bound, Bound::Formula(_)))
    {
        return false;
    }
    let bounds = (lower.constant(), upper.constant());
    let fits = |value: &Expression| match &value.kind {
        ExpressionKind::Literal(Literal::Indeterminate) => true,
        ExpressionKind::Aggregate(elements) => {
            elements.iter().all(|element| element.repetition.is_none())
                && size_fault(elements.len(), aggregate.kind(), bounds).is_none()
        }
        _ => false,
    };
    with_parser_stack(|| {
        let formula = attribute
            .derivation()
            .and_then(|id| schema.formula(id).ok());
        formula.is_some_and(|formula| match formula.expression.kind {
            ExpressionKind::Call(function, _) => schema.algorithm(function).is_ok_and(|callee| {
                callee.result.as_ref().is_some_and(keeps_size)
                    && all_results(&callee.statements, &fits)
            }),
            _ => fits(&formula.expression),
        })
    })
}

fn all_results(statements: &[Statement], test: &impl Fn(&Expression) -> bool) -> bool {
    let within = |statements: &[Statement]| with_stack(|| all_results(statements, test));
    statements.iter().all(|statement| match &statement.kind {
        StatementKind::Return(value) => value.as_ref().is_none_or(test),
        StatementKind::Alias { body, .. } | StatementKind::Compound(body) => within(body),
        StatementKind::If {
            then, otherwise, ..
        } => within(then) && within(otherwise),
        StatementKind::Repeat(repeat) => within(&repeat.body),
        StatementKind::Case {
            actions, otherwise, ..
        } => {
            let branches = actions.iter().map(|action| &action.statement);
            (branches.chain(otherwise.as_deref()))
                .all(|branch| within(std::slice::from_ref(branch)))
        }
        _ => true,
    })
}
