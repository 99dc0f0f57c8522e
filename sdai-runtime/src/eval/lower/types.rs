//! What declared types tell the lowering.

use express_parser::body::{BuiltInFunction, Expression, ExpressionKind};
use express_parser::{AggregateKind, AggregateType, Attribute, Bound, EntityId, Type};

use super::Lowering;
use crate::Schema;
use crate::eval::code::{AggregateCoercion, Coercion, Node, Step};
use crate::eval::fields::unfold;
use crate::eval::type_names::Role;

/// The entity of a type or of its innermost members.
pub(super) fn entity_in<'s>(schema: &'s Schema, mut ty: &'s Type) -> Option<EntityId> {
    loop {
        match unfold(schema, ty).1? {
            Type::Entity(entity) => return Some(*entity),
            Type::Aggregate(aggregate) => ty = aggregate.element(),
            _ => return None,
        }
    }
}

impl<'s> Lowering<'s> {
    /// The entity that an expression or its innermost members are declared as. It tells which of
    /// two attributes with one name is meant in a complex instance.
    pub(super) fn entity_of(&self, expression: &Expression) -> Option<EntityId> {
        use ExpressionKind as Kind;
        match &expression.kind {
            Kind::SelfValue => self.entities[self.self_slot()],
            Kind::Variable(id) => self.entities[id.index()],
            Kind::Attribute(id) => entity_in(self.schema, self.schema.attribute(*id).ty()),
            Kind::Field(base, name) => entity_in(self.schema, self.attribute_of(base, name)?.ty()),
            Kind::Population(entity) | Kind::Group(_, entity) => Some(*entity),
            Kind::Index(base, ..) => self.entity_of(base),
            Kind::Query(query) => self.entity_of(&query.source),
            Kind::Call(id, _) => entity_in(
                self.schema,
                self.schema.algorithm(*id).ok()?.result.as_ref()?,
            ),
            Kind::BuiltIn(BuiltInFunction::UsedIn, arguments) => {
                Role::named(self.schema, &self.text(&arguments[1])?).entity()
            }
            _ => None,
        }
    }

    pub(super) fn attribute_of(&self, base: &Expression, name: &str) -> Option<&'s Attribute> {
        self.schema.find_attribute(self.entity_of(base)?, name)
    }

    /// A parameter keeps the bounds of its argument, unless it is an ARRAY, which needs them as
    /// its indices.
    pub(super) fn coercion(&mut self, ty: &Type, sets_bounds: bool) -> Coercion {
        match unfold(self.schema, ty) {
            (tag, Some(Type::Aggregate(aggregate))) => {
                let has_bounds = sets_bounds || aggregate.kind() == AggregateKind::Array;
                Coercion::Aggregate(Box::new(AggregateCoercion {
                    tag,
                    kind: aggregate.kind(),
                    bounds: self.bounds(aggregate).filter(|_| has_bounds),
                    member: self.coercion(aggregate.element(), sets_bounds),
                }))
            }
            (tag, Some(Type::Real { .. })) => Coercion::Simple { tag, to_real: true },
            (tag, _) if tag.get().is_some() => Coercion::Simple {
                tag,
                to_real: false,
            },
            _ => Coercion::None,
        }
    }

    /// For a LOCAL variable or a result, whose bounds `steps` evaluate once, on entry.
    pub(super) fn coercion_on_entry(&mut self, ty: &Type, steps: &mut Vec<Step>) -> Coercion {
        let mut coercion = self.coercion(ty, true);
        let mut level = &mut coercion;
        while let Coercion::Aggregate(aggregate) = level {
            let bounds = aggregate.bounds.iter_mut().flatten();
            for bound in
                bounds.filter(|bound| !matches!(bound, Node::Integer(_) | Node::Indeterminate))
            {
                let slot = self.new_slot();
                steps.push(Step::Set(
                    slot,
                    std::mem::replace(bound, Node::Variable(slot)),
                ));
            }
            level = &mut aggregate.member;
        }
        coercion
    }

    fn bounds(&mut self, aggregate: &AggregateType) -> Option<[Node; 2]> {
        let bounds = [aggregate.lower(), aggregate.upper()];
        let says_nothing = matches!(bounds, [Bound::Constant(0), Bound::Indeterminate]);
        (!says_nothing).then(|| {
            bounds.map(|bound| match bound {
                Bound::Constant(value) => Node::Integer(*value),
                Bound::Formula(id) if self.has_frame => Node::Bound(*id, self.self_slot()),
                Bound::Local(expression) if self.has_frame => self.expression(expression),
                _ => Node::Indeterminate,
            })
        })
    }
}
