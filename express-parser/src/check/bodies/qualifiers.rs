//! `value.attribute`, `value\entity` and `value[index]` (ISO 10303-11, 12.3.1, 12.5.1, 12.6.1, 12.7).

use super::operators::Operand;
use super::{Checker, Destination, StaticType};
use crate::body::{Expression, ExpressionKind};
use crate::diagnostic::Code;
use crate::schema::entity::find_attribute;
use crate::{AggregateKind, Attribute, EntityId, Text};

impl<'a> Checker<'a> {
    pub(super) fn field(&mut self, base: &Expression, name: &Text) -> StaticType {
        let owner = self.type_of(base);
        self.attribute_type(Operand::new(base, &owner), name)
    }

    pub(super) fn attribute_type(&mut self, owner: Operand<'_>, name: &Text) -> StaticType {
        if !self.check_instance(owner, "an attribute") {
            return StaticType::Any;
        }
        let Some(attributes) = self.attributes_named(owner.ty, name) else {
            return StaticType::Any;
        };
        // The resolver has reported these.
        let is_reported = self.index.attributes.get(name).is_none()
            || matches!(
                (&owner.value.kind, owner.ty),
                (
                    ExpressionKind::Group(..) | ExpressionKind::SelfValue,
                    StaticType::Entity(_)
                )
            );
        if attributes.is_empty() && (self.is_for_user || !is_reported) {
            self.report_foreign_attribute(owner, name);
        }
        StaticType::either(attributes.iter().map(|it| self.declared(it.ty())))
    }

    /// The attributes that a name can mean for a value of this type, if that can be told.
    pub(super) fn attributes_named(
        &self,
        owner: &StaticType,
        name: &str,
    ) -> Option<Vec<&'a Attribute>> {
        let (declarations, mut found, mut lacking) = (self.declarations, Vec::new(), Vec::new());
        for alternative in self.alternatives(owner) {
            match alternative {
                StaticType::Any | StaticType::AnyEntity => return None,
                StaticType::Entity(id) => match find_attribute(&declarations.entities, id, name) {
                    Some(attribute) => found.push(attribute),
                    None => lacking.push(id),
                },
                _ => {}
            }
        }
        // The instance may be of a subtype, or a complex one.
        self.begin_question();
        let namesakes = self
            .index
            .attributes
            .get(name)
            .filter(|_| !lacking.is_empty());
        for &namesake in namesakes.into_iter().flatten() {
            if self.is_exhausted_by(lacking.len()) {
                return None;
            }
            if (lacking.iter()).any(|&id| self.can_combine(id, namesake.entity())) {
                found.push(declarations.attribute(namesake));
            }
        }
        Some(found)
    }

    fn report_foreign_attribute(&mut self, owner: Operand<'_>, name: &Text) {
        let entities = self.alternatives(owner.ty).into_iter();
        let own = entities.filter_map(|ty| match ty {
            StaticType::Entity(id) => Some(self.declarations.all_attributes(id)),
            _ => None,
        });
        let near = (self.set.scopes.suggester).suggest(name, own.flatten().map(Attribute::name));
        let elsewhere = self.index.attributes.get(name).and_then(|all| all.first());
        let help = near.or_else(|| {
            let entity = self.declarations.entities[elsewhere?.entity().index()].name();
            Some(format!(
                "`{entity}` has such an attribute: name an instance of that before the dot"
            ))
        });
        let shown = self.show(owner.ty);
        self.warn(
            Code::UndefinedAttribute,
            name.span,
            format!("no instance of {shown} has an attribute `{name}`"),
            format!("what stands before the dot is {shown}"),
            help.unwrap_or_default(),
        );
    }

    /// Returns whether it can be an entity instance, which alone has `part`.
    fn check_instance(&mut self, Operand { value, ty }: Operand<'_>, part: &str) -> bool {
        if self.can_be(ty, StaticType::is_entity) {
            return true;
        }
        let text = self.quote(value);
        let help = match self.can_be(ty, StaticType::is_aggregate) {
            true => format!("pick one member, as in `{text}[1]`, or test them all with QUERY"),
            false => "remove the qualifier, or apply it to an entity instance".into(),
        };
        self.warn(
            Code::BadQualifier,
            value.span,
            format!(
                "only an entity instance has {part}, and this is {}",
                self.show(ty)
            ),
            self.this_is(ty),
            help,
        );
        // A long form may have pruned the entities of a select, and kept the rules for them.
        if self.alternatives(ty).len() == 1 {
            self.mark_as_flaw();
        }
        false
    }

    pub(super) fn group(&mut self, base: &Expression, entity: EntityId) -> StaticType {
        let whole = self.type_of(base);
        self.check_group(Operand::new(base, &whole), entity);
        StaticType::Entity(entity)
    }

    fn check_group(&mut self, whole: Operand<'_>, entity: EntityId) {
        let part = StaticType::Entity(entity);
        if self.check_instance(whole, "a group of attributes") && !self.overlap(whole.ty, &part) {
            let (shown, part) = (self.show(whole.ty), self.show(&part));
            self.warn(
                Code::BadQualifier,
                whole.value.span,
                format!("no instance of {shown} is an instance of {part}"),
                self.this_is(whole.ty),
                format!("after `\\`, name a supertype or a subtype of {shown}"),
            );
        }
    }

    pub(super) fn index(
        &mut self,
        base: &Expression,
        first: &Expression,
        last: Option<&Expression>,
    ) -> StaticType {
        let whole = self.type_of(base);
        self.expect(first, &StaticType::Integer, Destination::Index);
        if let Some(last) = last {
            self.expect(last, &StaticType::Integer, Destination::Index);
        }
        self.indexed(Operand::new(base, &whole), first, last)
    }

    fn indexed(
        &mut self,
        whole: Operand<'_>,
        first: &Expression,
        last: Option<&Expression>,
    ) -> StaticType {
        let parts = [
            self.members(whole.ty).filter(|_| last.is_none()),
            (self.can_be(whole.ty, StaticType::is_string)).then_some(StaticType::STRING),
            (self.can_be(whole.ty, StaticType::is_binary)).then_some(StaticType::BINARY),
        ];
        if parts.iter().all(Option::is_none) {
            let (what, help) = match self.can_be(whole.ty, StaticType::is_aggregate) {
                true => (
                    "a range of indices",
                    "only a string or a binary can; give one index, or use QUERY",
                ),
                false => (
                    "an index",
                    "only an aggregate, a string or a binary can; remove the index",
                ),
            };
            let message = format!("{} cannot take {what}", self.show(whole.ty));
            self.warn(
                Code::BadQualifier,
                whole.value.span,
                message,
                self.this_is(whole.ty),
                help,
            );
            self.mark_as_flaw();
            return StaticType::Any;
        }
        for index in [first].into_iter().chain(last) {
            self.check_index(whole, index);
        }
        if let Some(last) = last
            && let (Some(from), Some(to)) = (self.known_integer(first), self.known_integer(last))
            && from > to
        {
            self.warn(
                Code::BadValue,
                first.span.to(last.span),
                "this range ends before it begins",
                format!("this is from {from} to {to}"),
                "write the lesser index first",
            );
        }
        StaticType::either(parts.into_iter().flatten())
    }

    fn check_index(&mut self, whole: Operand<'_>, index: &Expression) {
        let Some(value) = self.known_integer(index) else {
            return;
        };
        let (first, last) = match self.sole(whole.ty) {
            StaticType::String(width) | StaticType::Binary(width) => (Some(1), width.most),
            StaticType::Aggregate(collection) => match collection.kind {
                AggregateKind::Array => (collection.lower, collection.upper),
                AggregateKind::Aggregate => return,
                _ => (Some(1), collection.upper),
            },
            _ => return,
        };
        let help = match (first, last) {
            (Some(first), _) if value < first => format!("its first index is {first}"),
            (_, Some(last)) if value > last => format!("its greatest index is {last}"),
            _ => return,
        };
        self.warn(
            Code::BadValue,
            index.span,
            format!(
                "`{}` has nothing at the index {value}",
                self.quote(whole.value)
            ),
            "this gives `?`",
            help,
        );
    }
}
