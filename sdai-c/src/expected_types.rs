//! What the schema declares for an attribute or a member. A C caller gives less information about a
//! value than a model needs, and asks for more than a value holds, so the declaration fills in the
//! rest.

use std::iter;

use sdai_runtime::express::{Bound, Type, TypeId, Underlying};
use sdai_runtime::session::Session;
use sdai_runtime::{AggregateId, AggregateRef, ErrorCode, Schema, ValueRef};

use crate::abi::Primitive;
use crate::datum::{Datum, bits_of};
use crate::errors::{Outcome, fail};

#[derive(Clone, Copy)]
pub(crate) struct ExpectedType<'m> {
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
    #[inline]
    pub(crate) fn new(schema: &'m Schema, ty: Option<&'m Type>) -> Self {
        let declared = match ty {
            None => Declared::Nothing,
            Some(&Type::Defined(id)) => Declared::Named(id),
            Some(ty) => Declared::Plain(ty),
        };
        Self { schema, declared }
    }

    /// A stored aggregate, and the expected type of its members.
    pub(crate) fn within(
        session: &'m Session,
        id: AggregateId,
    ) -> Outcome<(AggregateRef<'m>, Self)> {
        let aggregate = session.aggregate(id)?;
        let element = aggregate.declaration().map(|ty| ty.element());
        let schema = session.instance(id.owner())?.schema();
        Ok((aggregate, Self::new(schema, element)))
    }

    pub(crate) fn member(self) -> Self {
        match self.plain() {
            Some(Type::Aggregate(ty)) => Self::new(self.schema, Some(ty.element())),
            _ => Self::new(self.schema, None),
        }
    }

    /// The expected type of what a value holds inside its type names.
    pub(crate) fn inside(mut self, mut value: ValueRef<'m>) -> Self {
        while let ValueRef::Typed(typed) = value {
            self.declared = typed.type_id().map_or(Declared::Nothing, Declared::Named);
            value = typed.value();
        }
        self
    }

    pub(crate) fn is_boolean(self) -> bool {
        matches!(self.plain(), Some(Type::Boolean))
    }

    pub(crate) fn is_select(self) -> bool {
        self.as_select().is_some()
    }

    /// The width or the precision, if that is a constant.
    pub(crate) fn constant_bound(self) -> Option<i64> {
        let bound = match self.plain()? {
            Type::String { width, .. } | Type::Binary { width, .. } => width,
            Type::Real { precision } => precision,
            _ => return None,
        };
        bound.as_ref().and_then(Bound::constant)
    }

    /// The types that a value here is written with, and the expected type inside them.
    ///
    /// A path may name the selects on the way, and the types under the chosen one, which a model
    /// does not keep. Where the path leaves a choice, the one type that can hold the datum is
    /// taken, if there is just one. Outside a select a path chooses nothing.
    pub(crate) fn select(
        mut self,
        path: &[String],
        datum: &Datum<'_>,
    ) -> Outcome<(Vec<&'m str>, Self)> {
        let mut names = Vec::new();
        let mut previous = None;
        for name in path {
            let Some(ty) = self.schema.find_type(name) else {
                if matches!(datum, Datum::Instance(_)) && self.schema.find_entity(name).is_some() {
                    continue;
                }
                let message = format!("the schema {} has no type `{name}`", self.schema.name());
                return fail(ErrorCode::InvalidValueType, message);
            };
            if let Some(outer) = previous.filter(|&outer| !self.leads_to(outer, ty.id())) {
                let outer = self.schema.defined_type(outer).name();
                let message = format!("`{name}` cannot follow `{outer}` in a type path");
                return fail(ErrorCode::InvalidValueType, message);
            }
            previous = Some(ty.id());
            if self.is_select() {
                let is_select = matches!(ty.underlying(), Underlying::Select(_));
                names.extend((!is_select).then_some(ty.name()));
                self = self.named(ty.id());
            }
        }
        if let Datum::Instance(_) = datum {
            // A reference needs no type name, even through a type that renames a select.
            names.retain(|_| !self.is_select());
        } else if let Some(only) = self.only_choice(datum) {
            names.push(self.schema.defined_type(only).name());
            self = self.named(only);
        }
        Ok((names, self))
    }

    /// The datum converted to this type. None if it stays as it is.
    pub(crate) fn convert(self, datum: &Datum<'_>) -> Option<Datum<'static>> {
        match (self.plain()?, datum) {
            (Type::Integer, _) => datum.converted(Primitive::INTEGER),
            (Type::Binary { fixed: true, .. }, &Datum::Integer(value)) => {
                let width = self.constant_bound().and_then(|bits| bits.try_into().ok());
                bits_of(value, width.unwrap_or(1)).map(Datum::Binary)
            }
            (Type::Binary { .. }, _) => datum.converted(Primitive::BINARY),
            _ => None,
        }
    }

    /// A defined type, followed by each of its underlying defined types.
    fn chain(self, id: TypeId) -> impl Iterator<Item = TypeId> {
        iter::successors(Some(id), move |&id| {
            match self.schema.defined_type(id).underlying() {
                &Underlying::Type(Type::Defined(under)) => Some(under),
                _ => None,
            }
        })
    }

    /// Whether `inner` may follow `outer` in a type path.
    fn leads_to(self, outer: TypeId, inner: TypeId) -> bool {
        let Some(select) = self.named(outer).as_select() else {
            return self.chain(outer).any(|id| id == inner);
        };
        let choices = self.schema.select_leaves(select).types();
        self.named(inner).is_select() || self.chain(inner).any(|id| choices.contains(&id))
    }

    fn named(self, id: TypeId) -> Self {
        let declared = Declared::Named(id);
        Self { declared, ..self }
    }

    fn underlying(self) -> Option<&'m Underlying> {
        match self.declared {
            Declared::Named(id) => Some(self.schema.base_type(id).underlying()),
            _ => None,
        }
    }

    /// None for an enumeration or a select.
    fn plain(self) -> Option<&'m Type> {
        match (self.declared, self.underlying()) {
            (Declared::Plain(ty), _) | (_, Some(Underlying::Type(ty))) => Some(ty),
            _ => None,
        }
    }

    fn as_select(self) -> Option<TypeId> {
        match (self.declared, self.underlying()?) {
            (Declared::Named(id), Underlying::Select(_)) => Some(self.schema.base_type(id).id()),
            _ => None,
        }
    }

    fn only_choice(self, datum: &Datum<'_>) -> Option<TypeId> {
        let choices = self.schema.select_leaves(self.as_select()?).types();
        let fitting = |datum: &Datum<'_>| {
            let fitting = choices.iter().filter(|&&id| self.named(id).holds(datum));
            fitting.copied().collect::<Vec<_>>()
        };
        let mut found = fitting(datum);
        if let (true, Some(real)) = (found.is_empty(), datum.converted(Primitive::REAL)) {
            found = fitting(&real);
        }
        found.first().copied().filter(|_| found.len() == 1)
    }

    fn holds(self, datum: &Datum<'_>) -> bool {
        match (self.underlying(), datum) {
            (Some(Underlying::Enumeration(ty)), Datum::Item(item)) => ty.position(item).is_some(),
            (Some(Underlying::Type(Type::Boolean)), Datum::Logical(value)) => {
                value.to_bool().is_some()
            }
            (Some(Underlying::Type(ty)), _) => matches!(
                (ty, datum),
                (Type::Integer | Type::Number, Datum::Integer(_))
                    | (Type::Real { .. } | Type::Number, Datum::Real(_))
                    | (Type::Boolean | Type::Logical, Datum::Boolean(_))
                    | (Type::Logical, Datum::Logical(_))
                    | (Type::String { .. }, Datum::String(_))
                    | (Type::Binary { .. }, Datum::Binary(_))
                    | (Type::Aggregate(_), Datum::Aggregate(_))
            ),
            _ => false,
        }
    }
}
