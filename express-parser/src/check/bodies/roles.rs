//! The strings that name a role for USEDIN and ROLESOF (ISO 10303-11, 15.20 and 15.26).

use super::operators::Operand;
use super::type_names::Misnomer;
use super::{Checker, Destination, StaticType};
use crate::diagnostic::Code;
use crate::schema::entity::find_attribute;
use crate::{Attribute, AttributeKind, EntityId, Item, Span};

/// An entity, and one of its own or inherited attributes.
type Role<'a> = (EntityId, &'a Attribute);

impl<'a> Checker<'a> {
    /// Checks `USEDIN(used, role)`, and returns the type of the members of its result.
    pub(super) fn users(&mut self, used: Operand<'_>, role: Operand<'_>) -> StaticType {
        if self.must_be(used.ty, StaticType::is_string)
            && self.must_be(role.ty, StaticType::is_entity)
        {
            self.warn(
                Code::TypeMismatch,
                used.value.span,
                "USEDIN takes the instance first, and then the role",
                self.this_is(used.ty),
                "swap the arguments",
            );
            self.mark_as_flaw();
            return StaticType::AnyEntity;
        }
        let subject = self.referred_to("USEDIN", used);
        self.check_fit(role, &StaticType::STRING, Destination::BuiltIn("USEDIN"));
        let Some(text) = self
            .known_string(role.value)
            .filter(|text| !text.is_empty())
        else {
            return StaticType::AnyEntity;
        };
        let roles = self.check_role(role.value.span, &text, &subject);
        if !roles.is_empty() {
            self.check_case(role.value.span, &text);
        }
        match roles[..] {
            [(entity, _)] => StaticType::Entity(entity),
            _ => StaticType::AnyEntity,
        }
    }

    /// The type of an argument that must be an entity instance, or `Any` if it cannot be one.
    pub(super) fn referred_to(&mut self, function: &str, argument: Operand<'_>) -> StaticType {
        if self.can_be(argument.ty, StaticType::is_entity) {
            return argument.ty.clone();
        }
        let help = self.conversion(argument.value, argument.ty, &StaticType::AnyEntity);
        self.warn(
            Code::TypeMismatch,
            argument.value.span,
            format!(
                "{function} needs an entity instance, but is given {}",
                self.show(argument.ty)
            ),
            self.this_is(argument.ty),
            help.unwrap_or_else(|| "pass the instance that has this value".into()),
        );
        StaticType::Any
    }

    /// A string that is compared with a result of ROLESOF, which spells each role in one way only.
    pub(super) fn check_role_name(&mut self, place: Span, text: &str, subject: &StaticType) {
        let [(entity, attribute)] = self.check_role(place, text, subject)[..] else {
            return;
        };
        let original = self.declarations.attribute(attribute.original());
        let declarer = self.declarations.entities[original.id().entity().index()].origin();
        if entity == original.id().entity() {
            return self.check_case(place, text);
        }
        let meant = format!(
            "{}.{}.{}",
            declarer.schema(),
            declarer.name(),
            original.name()
        );
        self.warn(
            Code::BadRole,
            place,
            format!("ROLESOF never gives '{text}'"),
            "ROLESOF names the entity that first declares the attribute",
            format!("write '{}'", meant.to_ascii_uppercase()),
        );
    }

    fn check_case(&mut self, place: Span, role: &str) {
        if role.contains(|letter: char| letter.is_ascii_lowercase()) {
            self.warn(
                Code::BadRole,
                place,
                format!("the role '{role}' is not in upper case"),
                "ROLESOF gives upper case only, and other tools may need it for USEDIN too",
                format!("write '{}'", role.to_ascii_uppercase()),
            );
        }
    }

    /// Checks that a value of the type `subject` can play a role. Returns what the string can mean.
    fn check_role(&mut self, place: Span, text: &str, subject: &StaticType) -> Vec<Role<'a>> {
        let shown = text.escape_debug();
        let roles = self.roles_named(text).unwrap_or_else(|fault| {
            let message = format!("there is no role '{shown}'");
            self.warn(Code::BadRole, place, message, fault.reason, fault.help);
            Vec::new()
        });
        if let [(_, attribute), ..] = roles[..]
            && !roles.iter().any(|role| self.can_refer_to(role.1, subject))
        {
            let (subject, held) = (
                self.show(subject),
                self.show(&self.declared(attribute.ty())),
            );
            self.warn(
                Code::NeverMatches,
                place,
                format!("a value of {subject} is never used in the role '{shown}'"),
                format!("`{}` is {held}", attribute.name()),
                format!("pass another instance, or name an attribute that can refer to {subject}"),
            );
        }
        roles
    }

    fn can_refer_to(&self, attribute: &Attribute, subject: &StaticType) -> bool {
        let Some(targets) = self.relations.referred_entities(attribute.ty()) else {
            return true;
        };
        self.begin_question();
        self.can_be(subject, |ty| match *ty {
            StaticType::Entity(id) => {
                self.is_exhausted_by(targets.len())
                    || targets.iter().any(|&target| self.can_combine(id, target))
            }
            _ => ty.is_entity() && !targets.is_empty(),
        })
    }

    /// What `SCHEMA.ENTITY.ATTRIBUTE` can mean. That is nothing if an error may hide it.
    fn roles_named(&self, text: &str) -> Result<Vec<Role<'a>>, Misnomer> {
        let (owner, name) = text.rsplit_once('.').unwrap_or((text, ""));
        if !owner.contains('.') {
            let entity = self
                .items_named(text, "")
                .ok()
                .and_then(|it| it.first()?.entity());
            let help = match (entity, self.items_named(owner, &format!(".{name}"))) {
                (Some(entity), _) => self.attribute_meant(text, entity, ""),
                (None, Err(fault)) if self.index.types.get(owner).is_some() => fault.help,
                _ => "write 'SCHEMA.ENTITY.ATTRIBUTE'".into(),
            };
            let reason = "a role has three parts: a schema, an entity and an attribute".into();
            return Err(Misnomer { reason, help });
        }
        let items = self.items_named(owner, &format!(".{name}"))?;
        let (all, entities) = (
            &self.declarations.entities,
            items.iter().copied().filter_map(Item::entity),
        );
        let mut roles: Vec<_> = (entities.clone())
            .filter_map(|id| Some((id, find_attribute(all, id, name)?)))
            .collect();
        let computed = roles.first().map(|role| role.1);
        roles.retain(|role| {
            self.declarations.attribute(role.1.original()).kind() == AttributeKind::Explicit
        });
        let is_hidden = entities
            .clone()
            .any(|id| all[id.index()].definition.is_incomplete);
        if !roles.is_empty() || items.is_empty() || is_hidden {
            return Ok(roles);
        }
        let Some(entity) = entities.clone().next() else {
            return Err(Misnomer {
                reason: "this names a defined type, which has no attributes".into(),
                help: "name the entity that has the attribute".into(),
            });
        };
        let reason = match computed.map(Attribute::kind) {
            Some(AttributeKind::Inverse) => {
                format!("`{name}` is an inverse attribute, and only an explicit one is a role")
            }
            Some(_) => format!("`{name}` is derived, and only an explicit attribute is a role"),
            None => format!(
                "`{}` has no attribute `{}`",
                all[entity.index()].name(),
                name.escape_debug()
            ),
        };
        let help = self.attribute_meant(owner, entity, name);
        Err(Misnomer { reason, help })
    }

    /// The help for a role of `owner`, which names `entity`, whose attribute is wrong or missing.
    fn attribute_meant(&self, owner: &str, entity: EntityId, written: &str) -> String {
        let stored =
            || (self.declarations.all_attributes(entity)).filter(|it| it.position().is_some());
        let role = |name: &str| format!("{owner}.{name}").to_ascii_uppercase();
        let nearest = (self.set.scopes.suggester).nearest(written, stored().map(Attribute::name));
        if let Some(name) = nearest {
            return format!("did you mean '{}'?", role(name));
        }
        match stored()
            .filter(|it| self.can_refer_to(it, &StaticType::AnyEntity))
            .last()
        {
            Some(attribute) => format!(
                "name an explicit attribute, as in '{}'",
                role(attribute.name())
            ),
            None => "name an entity that has an attribute which refers to the instance".into(),
        }
    }
}
