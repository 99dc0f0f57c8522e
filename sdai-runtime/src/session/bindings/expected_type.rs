//! What the schema declares for an attribute or a member. A caller in another language gives less
//! information about a value than a model needs, and asks for more than a value holds, so the
//! declaration fills in the rest.

use express_parser::{Bound, Type, TypeId, Underlying};

use crate::{AggregateRef, Schema, ValueRef};

/// The declared type of a value, if it has one.
#[derive(Clone, Copy)]
pub struct ExpectedType<'m> {
    schema: &'m Schema,
    declared: Declared<'m>,
}

#[derive(Clone, Copy)]
enum Declared<'m> {
    Nothing,
    Plain(&'m Type),
    Named(TypeId),
}

impl<'m> ExpectedType<'m> {
    /// A type of `schema`.
    #[inline]
    pub fn new(schema: &'m Schema, ty: Option<&'m Type>) -> Self {
        let declared = match ty {
            None => Declared::Nothing,
            Some(&Type::Defined(id)) => Declared::Named(id),
            Some(ty) => Declared::Plain(ty),
        };
        Self { schema, declared }
    }

    /// The expected type of an aggregate's members.
    #[inline]
    pub fn of_members(aggregate: &AggregateRef<'m>) -> Self {
        let element = aggregate.declaration().map(|ty| ty.element());
        Self::new(aggregate.field.owner.schema(), element)
    }

    /// The schema that declares the type.
    #[inline]
    pub fn schema(self) -> &'m Schema {
        self.schema
    }

    /// The expected type of the members, if this is an aggregate.
    pub fn member(self) -> Self {
        match self.plain() {
            Some(Type::Aggregate(ty)) => Self::new(self.schema, Some(ty.element())),
            _ => Self::new(self.schema, None),
        }
    }

    /// The expected type of what a value holds inside its type names.
    #[inline]
    pub fn inside(mut self, mut value: ValueRef<'m>) -> Self {
        while let ValueRef::Typed(typed) = value {
            self.declared = typed.type_id().map_or(Declared::Nothing, Declared::Named);
            value = typed.value();
        }
        self
    }

    /// Another type of the same schema.
    pub fn named(self, id: TypeId) -> Self {
        let declared = Declared::Named(id);
        Self { declared, ..self }
    }

    /// What a defined type comes down to. None for a type without a name.
    #[inline]
    pub fn underlying(self) -> Option<&'m Underlying> {
        match self.declared {
            Declared::Named(id) => Some(self.schema.base_type(id).underlying()),
            _ => None,
        }
    }

    /// None for an enumeration or a select.
    #[inline]
    pub fn plain(self) -> Option<&'m Type> {
        match (self.declared, self.underlying()) {
            (Declared::Plain(ty), _) | (_, Some(Underlying::Type(ty))) => Some(ty),
            _ => None,
        }
    }

    /// The select that the type is, or renames.
    pub fn as_select(self) -> Option<TypeId> {
        match (self.declared, self.underlying()?) {
            (Declared::Named(id), Underlying::Select(_)) => Some(self.schema.base_type(id).id()),
            _ => None,
        }
    }

    /// Whether the type is a select, or renames one.
    pub fn is_select(self) -> bool {
        self.as_select().is_some()
    }

    /// Whether the type is BOOLEAN, or renames it.
    pub fn is_boolean(self) -> bool {
        matches!(self.plain(), Some(Type::Boolean))
    }

    /// The width or the precision, if that is a constant.
    pub fn constant_bound(self) -> Option<i64> {
        let bound = match self.plain()? {
            Type::String { width, .. } | Type::Binary { width, .. } => width,
            Type::Real { precision } => precision,
            _ => return None,
        };
        bound.as_ref().and_then(Bound::constant)
    }
}
