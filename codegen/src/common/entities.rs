//! The supertypes and attributes that an entity has in a common schema.

use std::collections::HashMap;
use std::ptr;

use express_parser::{Attribute, AttributeKind, Entity, Schema, Type};

use super::types::is_kind_of;
use super::{MergedAttribute, Merger, Namesakes, distinct, key};

/// What decides the Rust type of a getter and of a constant, and where they find a value.
#[derive(Clone, PartialEq)]
struct Signature {
    ty: String,
    kind: AttributeKind,
    is_optional: bool,
    /// The schemas in which the entity has the attribute. Editions can share a name.
    schemas: Vec<*const Schema>,
}

impl Signature {
    /// Whether a subtype whose own signature is `other` can use this declaration.
    fn serves(&self, other: &Self) -> bool {
        (&self.ty, self.kind, self.is_optional) == (&other.ty, other.kind, other.is_optional)
            && other.schemas.iter().all(|it| self.schemas.contains(it))
    }
}

/// The attributes of an entity by their keys, each with the entities that introduce it.
type Inherited<'s> = HashMap<String, Vec<(&'s str, Signature)>>;

impl<'s> Merger<'s> {
    /// The ENTITY declarations, and what their text cannot say about attributes.
    pub(super) fn declare_entities(&self) -> (String, HashMap<(String, String), MergedAttribute>) {
        let ancestors: HashMap<_, _> = (self.entities.iter())
            .map(|(key, all)| (key.clone(), shared_ancestors(all)))
            .collect();
        let mut subtypes = HashMap::<String, Namesakes<'s, Entity>>::new();
        for (entity, all) in &self.entities {
            for ancestor in &ancestors[entity] {
                subtypes.entry(key(ancestor)).or_default().extend(all);
            }
        }
        // A supertype has fewer ancestors than its subtypes, so it comes before them.
        let mut in_order: Vec<_> = self.entities.iter().collect();
        in_order.sort_by_key(|(key, _)| ancestors[*key].len());

        let (mut text, mut merged) = (String::new(), HashMap::new());
        let mut done = HashMap::<&String, Inherited<'s>>::new();
        for (entity, all) in in_order {
            let own = &ancestors[entity];
            let is_implied = |name: &str| {
                let mut implied = own.iter().flat_map(|other| &ancestors[&key(other)]);
                implied.any(|other| other.eq_ignore_ascii_case(name))
            };
            let supertypes: Vec<_> = own
                .iter()
                .copied()
                .filter(|name| !is_implied(name))
                .collect();
            let mut members = Inherited::new();
            for (name, found) in supertypes
                .iter()
                .filter_map(|name| done.get(&key(name)))
                .flatten()
            {
                let known = members.entry(name.clone()).or_default();
                for declaration in found {
                    if !known.contains(declaration) {
                        known.push(declaration.clone());
                    }
                }
            }

            let name = all[0].1.name();
            let subtypes = subtypes.remove(entity).unwrap_or_default();
            let (mut explicit, mut computed) = (String::new(), String::new());
            for attribute in attribute_names(all) {
                let Some(mut signature) = self.signature(all, &subtypes, attribute) else {
                    continue;
                };
                let inherited = members.entry(key(attribute)).or_default();
                if signature.kind == AttributeKind::Explicit
                    && inherited
                        .iter()
                        .any(|(_, it)| it.kind != AttributeKind::Explicit)
                {
                    signature.kind = AttributeKind::Derived;
                }
                let (declarer, lead) = match inherited[..] {
                    [] => (name, String::new()),
                    // Namesakes from two supertypes stay as each supertype has them.
                    [(first, _), ..] if inherited.iter().any(|it| it.0 != first) => continue,
                    _ if inherited.iter().all(|it| it.1.serves(&signature)) => continue,
                    [(first, _), ..] => (first, format!("SELF\\{first}.")),
                };
                let Signature {
                    ty,
                    kind,
                    is_optional,
                    ..
                } = &signature;
                let optional = if *is_optional { "OPTIONAL " } else { "" };
                match kind {
                    AttributeKind::Explicit => {
                        explicit += &format!("  {lead}{attribute} : {optional}{ty};\n")
                    }
                    _ => computed += &format!("  {lead}{attribute} : {ty} := ?;\n"),
                }
                let facts = MergedAttribute {
                    kind: *kind,
                    is_optional: *is_optional,
                    declarations: declarations(all, attribute),
                };
                merged.insert((entity.clone(), key(attribute)), facts);
                *inherited = vec![(declarer, signature)];
            }
            done.insert(entity, members);
            text += &declaration(name, &supertypes, &explicit, &computed);
        }
        (text, merged)
    }

    /// None if no one getter can serve, as for an attribute that is inverse in only some schemas.
    fn signature(
        &self,
        all: &Namesakes<'s, Entity>,
        subtypes: &Namesakes<'s, Entity>,
        name: &str,
    ) -> Option<Signature> {
        let found = attributes_named(all, name);
        let schemas: Vec<_> = found.iter().map(|it| ptr::from_ref(it.0)).collect();
        let count = |kind| found.iter().filter(|(_, it)| it.kind() == kind).count();
        // Where only subtypes have the attribute, the getter reads theirs, so its type must fit.
        let mut moved = Vec::new();
        if found.len() < all.len() {
            let is_inverse = count(AttributeKind::Inverse) > 0;
            moved = attributes_named(subtypes, name);
            moved.retain(|&(schema, it)| {
                !schemas.contains(&ptr::from_ref(schema))
                    && (it.kind() == AttributeKind::Inverse) == is_inverse
            });
        }
        let types: Vec<_> = (found.iter().chain(&moved))
            .map(|&(schema, it)| (schema, it.ty()))
            .collect();
        let ty = (!types.is_empty()).then(|| self.common_type(&types))?;
        let kind = match (count(AttributeKind::Inverse), count(AttributeKind::Derived)) {
            (0, 0) => AttributeKind::Explicit,
            (0, _) => AttributeKind::Derived,
            (inverses, _) => {
                let are_many = types.iter().all(|(_, ty)| matches!(ty, Type::Aggregate(_)));
                let is_typed = are_many || self.entities.contains_key(&key(&ty));
                (inverses == found.len() && is_typed).then_some(AttributeKind::Inverse)?
            }
        };
        let is_optional = found.len() < all.len() || found.iter().any(|(_, it)| it.is_optional());
        Some(Signature {
            ty,
            kind,
            is_optional,
            schemas,
        })
    }
}

/// The attribute `name` of each of these entities that has one.
fn attributes_named<'s>(entities: &Namesakes<'s, Entity>, name: &str) -> Namesakes<'s, Attribute> {
    (entities.iter())
        .filter_map(|&(schema, entity)| Some((schema, schema.find_attribute(entity.id(), name)?)))
        .collect()
}

/// The supertypes, direct or not, that an entity has in every schema that has the entity.
fn shared_ancestors<'s>(all: &Namesakes<'s, Entity>) -> Vec<&'s str> {
    let (schema, first) = all[0];
    let names = first.ancestry().iter().map(|&id| schema.name_of(id));
    distinct(names.filter(|name| {
        !name.eq_ignore_ascii_case(first.name())
            && all
                .iter()
                .all(|(schema, entity)| is_kind_of(schema, entity.id(), name))
    }))
}

/// Those that the entity declares or inherits in any schema.
fn attribute_names<'s>(all: &Namesakes<'s, Entity>) -> Vec<&'s str> {
    let attributes = all.iter().flat_map(|&(schema, entity)| {
        entity
            .ancestry()
            .iter()
            .flat_map(|&id| schema.entity(id).attributes())
    });
    distinct(attributes.map(Attribute::name))
}

fn declarations(all: &Namesakes<'_, Entity>, name: &str) -> String {
    let lines = all.iter().map(|(schema, entity)| {
        let text = schema
            .find_attribute(entity.id(), name)
            .map_or("(none)", Attribute::text);
        let words: Vec<_> = text.split_whitespace().collect();
        format!("{}: {}\n", schema.name(), words.join(" "))
    });
    lines.collect()
}

fn declaration(name: &str, supertypes: &[&str], explicit: &str, computed: &str) -> String {
    let supertypes = match supertypes {
        [] => String::new(),
        _ => format!(" SUBTYPE OF ({})", supertypes.join(", ")),
    };
    let derive = if computed.is_empty() { "" } else { "DERIVE\n" };
    format!("ENTITY {name}{supertypes};\n{explicit}{derive}{computed}END_ENTITY;\n\n")
}
