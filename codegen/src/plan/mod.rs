//! What a module will hold and what each part is called. Nothing here knows Rust syntax.

mod closure;
mod equality;
mod members;
mod variants;

use std::collections::{BTreeSet, HashMap};

use express_parser::{Attribute, AttributeKind, EntityId, NamedType, Schema, TypeId, Underlying};

pub(crate) use self::members::{Member, Members};
pub(crate) use self::variants::Variants;
use crate::Error;
use crate::common::Common;
use crate::naming::{Kind, Scope};
use crate::options::Options;

pub(crate) struct Plan<'a> {
    pub(crate) schema: &'a Schema,
    pub(crate) options: &'a Options,
    /// For a common module.
    pub(crate) common: Option<&'a Common>,
    /// What is generated, in the order of the text.
    pub(crate) declarations: Vec<NamedType>,
    generated: BTreeSet<NamedType>,
    names: HashMap<NamedType, String>,
    members: HashMap<EntityId, Members>,
    items: HashMap<TypeId, Vec<String>>,
    selects: HashMap<EntityId, Vec<NamedType>>,
}

impl<'a> Plan<'a> {
    pub(crate) fn new(
        schema: &'a Schema,
        common: Option<&'a Common>,
        options: &'a Options,
    ) -> Result<Self, Error> {
        let mut declarations = in_text_order(schema);
        // Everything is named, so that `only` changes no name.
        let names = type_names(schema, &declarations, options)?;
        let generated = match options.only.as_slice() {
            [] => declarations.iter().copied().collect(),
            _ => closure::of(schema, options),
        };
        declarations.retain(|declaration| generated.contains(declaration));
        Ok(Self {
            schema,
            options,
            common,
            selects: selects_by_entity(schema, &declarations),
            declarations,
            generated,
            names,
            members: members::of_all(schema, options)?,
            items: item_names(schema, options)?,
        })
    }

    pub(crate) fn is_generated(&self, declaration: NamedType) -> bool {
        self.generated.contains(&declaration)
    }

    /// The Rust name of an entity or a defined type.
    pub(crate) fn name(&self, declaration: NamedType) -> &str {
        &self.names[&declaration]
    }

    pub(crate) fn members(&self, entity: EntityId) -> &Members {
        &self.members[&entity]
    }

    pub(crate) fn kind(&self, attribute: &Attribute) -> AttributeKind {
        let merged = self
            .common
            .map(|common| common.attribute(self.schema, attribute));
        merged.map_or(attribute.kind(), |merged| merged.kind)
    }

    pub(crate) fn is_optional(&self, attribute: &Attribute) -> bool {
        let merged = self
            .common
            .map(|common| common.attribute(self.schema, attribute));
        merged.map_or(attribute.is_optional(), |merged| merged.is_optional)
    }

    /// The generated selects that have a variant for an entity.
    pub(crate) fn selects_of(&self, entity: EntityId) -> &[NamedType] {
        self.selects.get(&entity).map_or(&[], Vec::as_slice)
    }

    /// The Rust names of the items of an enumeration.
    pub(crate) fn items(&self, enumeration: TypeId) -> &[String] {
        &self.items[&enumeration]
    }
}

fn selects_by_entity(
    schema: &Schema,
    declarations: &[NamedType],
) -> HashMap<EntityId, Vec<NamedType>> {
    let mut selects = HashMap::<_, Vec<_>>::new();
    for &declaration in declarations {
        if let NamedType::Defined(id) = declaration
            && let Underlying::Select(_) = schema.defined_type(id).underlying()
        {
            for &entity in schema.select_leaves(id).entities() {
                selects.entry(entity).or_default().push(declaration);
            }
        }
    }
    selects
}

fn in_text_order(schema: &Schema) -> Vec<NamedType> {
    let entities = schema
        .entities()
        .map(|entity| (entity.span(), NamedType::Entity(entity.id())));
    let types = schema
        .types()
        .map(|defined| (defined.span(), NamedType::Defined(defined.id())));
    let mut all: Vec<_> = entities.chain(types).collect();
    all.sort_unstable();
    all.into_iter()
        .map(|(_, declaration)| declaration)
        .collect()
}

fn type_names(
    schema: &Schema,
    declarations: &[NamedType],
    options: &Options,
) -> Result<HashMap<NamedType, String>, Error> {
    let express = declarations
        .iter()
        .map(|&declaration| schema.name_of(declaration));
    let wishes: Vec<_> = express
        .map(|name| (name, options.renamed(&[name])))
        .collect();
    let names = Scope::new(Kind::Type).name_all(&wishes)?;
    Ok(declarations.iter().copied().zip(names).collect())
}

fn item_names(schema: &Schema, options: &Options) -> Result<HashMap<TypeId, Vec<String>>, Error> {
    let mut names = HashMap::new();
    for defined in schema.types() {
        if let Underlying::Enumeration(enumeration) = defined.underlying() {
            let items = enumeration.items().iter().map(|item| item.as_str());
            let wishes: Vec<_> = items
                .map(|item| (item, options.renamed(&[defined.name(), item])))
                .collect();
            names.insert(defined.id(), Scope::new(Kind::Variant).name_all(&wishes)?);
        }
    }
    Ok(names)
}

/// The entity or defined type that a type names, inside any aggregates.
pub(crate) fn named_in(ty: &express_parser::Type) -> Option<NamedType> {
    match *ty.innermost() {
        express_parser::Type::Entity(id) => Some(NamedType::Entity(id)),
        express_parser::Type::Defined(id) => Some(NamedType::Defined(id)),
        _ => None,
    }
}
