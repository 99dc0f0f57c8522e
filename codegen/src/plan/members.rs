//! The attributes of each entity, inherited ones too, and their Rust names.

use std::collections::HashMap;

use express_parser::{Attribute, AttributeId, AttributeKind, Entity, EntityId, Schema};

use crate::Error;
use crate::naming::{Kind, Scope};
use crate::options::Options;

/// rustc follows at most 128 `Deref`s, so a longer line of supertypes starts a new chain of views.
const MAX_DEREF_DEPTH: usize = 32;

/// An attribute as one entity has it.
#[derive(Clone, PartialEq)]
pub(crate) struct Member {
    /// The attribute's most specific declaration.
    pub(crate) declaration: AttributeId,
    /// The name of the attribute's field and getter.
    pub(crate) name: String,
}

#[derive(Clone)]
pub(crate) struct Members {
    /// Keyed by [`Attribute::original`], in the order of first appearance.
    all: Vec<Member>,
    places: HashMap<AttributeId, usize>,
    scope: Scope,
    /// The supertype whose view this entity's view dereferences to.
    pub(crate) parent: Option<EntityId>,
    /// The number of views below this entity's.
    pub(crate) depth: usize,
}

impl Members {
    pub(crate) fn all(&self) -> &[Member] {
        &self.all
    }

    /// The member for an attribute, given any of its declarations.
    pub(crate) fn get(&self, attribute: &Attribute) -> Option<&Member> {
        Some(&self.all[*self.places.get(&attribute.original())?])
    }

    /// The members that an instance is given a value for, in the order of an exchange file.
    pub(crate) fn fields(&self, schema: &Schema, entity: &Entity) -> Vec<&Member> {
        let declared = entity
            .ancestry()
            .iter()
            .flat_map(|&id| schema.entity(id).attributes());
        declared
            .filter(|attribute| attribute.position().is_some())
            .filter_map(|attribute| self.get(attribute))
            .filter(|member| schema.attribute(member.declaration).kind() == AttributeKind::Explicit)
            .collect()
    }

    fn put(&mut self, attribute: &Attribute, name: String) {
        let member = Member {
            declaration: attribute.id(),
            name,
        };
        match self.places.get(&attribute.original()) {
            Some(&place) => self.all[place] = member,
            None => {
                self.places.insert(attribute.original(), self.all.len());
                self.all.push(member);
            }
        }
    }

    /// Adds or narrows a member. The member is named `wish`, unless another attribute has that
    /// name.
    fn declare(&mut self, schema: &Schema, attribute: &Attribute, wish: String) {
        let keeps_name = |member: &&Member| {
            member.name == wish
                || schema
                    .attribute(member.declaration)
                    .name()
                    .eq_ignore_ascii_case(attribute.name())
        };
        let name = match self.get(attribute).filter(keeps_name) {
            Some(member) => member.name.clone(),
            None if self.is_namesake(schema, attribute, &wish) => {
                let declarer = schema.entity(attribute.original().entity()).name();
                self.scope.name(&format!("{declarer}_{}", attribute.name()))
            }
            None => self.scope.take(wish),
        };
        self.put(attribute, name);
    }

    /// Whether the name belongs to an attribute of another entity.
    fn is_namesake(&self, schema: &Schema, attribute: &Attribute, name: &str) -> bool {
        let declarer = |id| schema.attribute(id).original().entity();
        self.scope.has(name)
            && self.all.iter().any(|member| {
                member.name == name && declarer(member.declaration) != attribute.original().entity()
            })
    }

    fn inherit(&mut self, schema: &Schema, supertype: &Members) {
        for member in &supertype.all {
            let attribute = schema.attribute(member.declaration);
            let known = self
                .get(attribute)
                .map(|known| schema.attribute(known.declaration));
            if known.is_none_or(|known| overrides(schema, attribute, known)) {
                self.declare(schema, attribute, member.name.clone());
            }
        }
    }
}

/// Of two declarations from different supertypes, a derived declaration wins, and otherwise the
/// narrower one.
fn overrides(schema: &Schema, new: &Attribute, known: &Attribute) -> bool {
    let is_derived = |attribute: &Attribute| attribute.kind() == AttributeKind::Derived;
    if is_derived(new) != is_derived(known) {
        return is_derived(new);
    }
    new.id() != known.id()
        && schema
            .entity(new.id().entity())
            .is_kind_of(known.id().entity())
}

pub(super) fn of_all(
    schema: &Schema,
    options: &Options,
) -> Result<HashMap<EntityId, Members>, Error> {
    let mut done = HashMap::new();
    for &id in schema.entities().flat_map(Entity::ancestry) {
        if !done.contains_key(&id) {
            let members = of(schema, schema.entity(id), &done, options)?;
            done.insert(id, members);
        }
    }
    Ok(done)
}

fn of(
    schema: &Schema,
    entity: &Entity,
    done: &HashMap<EntityId, Members>,
    options: &Options,
) -> Result<Members, Error> {
    let mut members = match entity.supertypes().first() {
        Some(first) => {
            let depth = (done[first].depth + 1) % MAX_DEREF_DEPTH;
            Members {
                parent: (depth > 0).then_some(*first),
                depth,
                ..done[first].clone()
            }
        }
        None => Members {
            all: Vec::new(),
            places: HashMap::new(),
            scope: Scope::new(Kind::Member),
            parent: None,
            depth: 0,
        },
    };
    for supertype in entity.supertypes().iter().skip(1) {
        members.inherit(schema, &done[supertype]);
    }
    for attribute in entity.attributes() {
        match options.renamed(&[entity.name(), attribute.name()]) {
            Some(chosen) => {
                let name = members.scope.rename(attribute.name(), chosen)?;
                members.put(attribute, name);
            }
            None => members.declare(schema, attribute, members.scope.preferred(attribute.name())),
        }
    }
    Ok(members)
}
