//! One schema that describes what several have in common.
//!
//! It is written as EXPRESS, so the rest of the generator and the runtime treat it as any other.
//! The runtime pairs its declarations with those of a model's schema by name.

mod entities;
mod types;

use std::collections::{BTreeMap, HashMap, HashSet};

use express_parser::{Attribute, AttributeKind, DefinedType, Entity, Schema, SchemaSet, Source};

use crate::Error;

/// What the text of a common schema cannot say.
pub(crate) struct Common {
    /// The names of the schemas that it describes, each once.
    pub(crate) members: Vec<String>,
    /// For each entity and type, by [`key`], the schemas that have it.
    homes: HashMap<String, String>,
    /// By the keys of the entity and of the attribute.
    attributes: HashMap<(String, String), MergedAttribute>,
}

/// In the text, whatever is not explicit is a DERIVE attribute, which cannot be OPTIONAL.
pub(crate) struct MergedAttribute {
    pub(crate) kind: AttributeKind,
    pub(crate) is_optional: bool,
    /// A line for each schema, with its declaration there.
    pub(crate) declarations: String,
}

impl Common {
    /// The names of the schemas that have an entity or a type.
    pub(crate) fn homes(&self, name: &str) -> &str {
        &self.homes[&key(name)]
    }

    pub(crate) fn attribute(&self, schema: &Schema, attribute: &Attribute) -> &MergedAttribute {
        let entity = schema.name_of(attribute.id().entity());
        &self.attributes[&(key(entity), key(attribute.name()))]
    }
}

/// The declarations of one name, each with its schema.
type Namesakes<'s, T> = Vec<(&'s Schema, &'s T)>;

struct Merger<'s> {
    entities: BTreeMap<String, Namesakes<'s, Entity>>,
    /// Only those for which one definition can serve.
    types: BTreeMap<String, Namesakes<'s, DefinedType>>,
}

fn key(name: &str) -> String {
    name.to_ascii_lowercase()
}

fn by_name<'s, T, I: Iterator<Item = &'s T>>(
    schemas: &'s [Schema],
    declarations: fn(&'s Schema) -> I,
    name: fn(&T) -> &str,
) -> BTreeMap<String, Namesakes<'s, T>> {
    let mut all = BTreeMap::<_, Vec<_>>::new();
    for schema in schemas {
        let mut seen = HashSet::new();
        for declaration in declarations(schema).filter(|it| seen.insert(key(name(it)))) {
            all.entry(key(name(declaration)))
                .or_default()
                .push((schema, declaration));
        }
    }
    all
}

/// The first of each name, whatever its case.
fn distinct<'a>(names: impl IntoIterator<Item = &'a str>) -> Vec<&'a str> {
    let mut seen = HashSet::new();
    names
        .into_iter()
        .filter(|name| seen.insert(key(name)))
        .collect()
}

fn homes<T>(namesakes: &Namesakes<'_, T>) -> String {
    distinct(namesakes.iter().map(|(schema, _)| schema.name())).join(", ")
}

/// The schema `name`, which describes `schemas`.
pub(crate) fn merge(name: &str, schemas: &[Schema]) -> Result<(Schema, Common), Error> {
    let mut merger = Merger {
        entities: by_name(schemas, Schema::entities, Entity::name),
        types: by_name(schemas, Schema::types, DefinedType::name),
    };
    let types = merger.define_types();
    let (entities, attributes) = merger.declare_entities();
    let members = distinct(schemas.iter().map(Schema::name));
    // The runtime tells common modules apart by their text, so the text names the members.
    let text = format!(
        "-- What these schemas have in common: {}.\n\
         -- Only names and types count. A DERIVE attribute stands for any that cannot be set.\n\
         SCHEMA {name};\n\n{types}\n{entities}END_SCHEMA;\n",
        members.join(", ")
    );
    let schema = SchemaSet::parse([Source::new(format!("{name}.exp"), text)]).schema(name)?;
    let of_entities = merger
        .entities
        .iter()
        .map(|(key, all)| (key.clone(), homes(all)));
    let of_types = merger
        .types
        .iter()
        .map(|(key, all)| (key.clone(), homes(all)));
    let common = Common {
        members: members.into_iter().map(String::from).collect(),
        homes: of_entities.chain(of_types).collect(),
        attributes,
    };
    Ok((schema, common))
}
