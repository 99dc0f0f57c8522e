//! The nearest type that can hold the values of a type from each schema.

use std::cmp::Reverse;

use express_parser::{
    AggregateKind, AggregateType, DefinedType, EntityId, Schema, Type, TypeId, Underlying,
};

use super::{Merger, Namesakes, distinct, key};
use crate::plan::Variants;

const ANY_VALUE: &str = "GENERIC";
const ANY_INSTANCE: &str = "GENERIC_ENTITY";
/// Defined types can nest aggregates deeper than one declaration may. Below this, members are generic.
const MAX_NESTING: usize = 16;

impl Merger<'_> {
    /// The TYPE declarations. A type that no definition can serve is dropped, and then so are the
    /// types that need it.
    pub(super) fn define_types(&mut self) -> String {
        self.types
            .retain(|name, _| !self.entities.contains_key(name));
        loop {
            let (mut text, mut dropped) = (String::new(), Vec::new());
            for (key, all) in &self.types {
                match self.definition(all) {
                    Some(body) => {
                        text += &format!("TYPE {} = {body}; END_TYPE;\n", all[0].1.name())
                    }
                    None => dropped.push(key.clone()),
                }
            }
            if dropped.is_empty() {
                return text;
            }
            self.types.retain(|name, _| !dropped.contains(name));
        }
    }

    fn definition(&self, all: &Namesakes<'_, DefinedType>) -> Option<String> {
        let (mut aliased, mut items, mut members) = (Vec::new(), Vec::new(), Vec::new());
        let kind = std::mem::discriminant(all[0].1.underlying());
        for &(schema, defined) in all {
            match defined.underlying() {
                other if std::mem::discriminant(other) != kind => return None,
                Underlying::Type(ty) => aliased.push((schema, ty)),
                Underlying::Enumeration(it) => {
                    items.extend(it.items().iter().map(|item| item.as_str()))
                }
                _ => {
                    let Variants { entities, types } = Variants::of(schema, defined.id());
                    members.extend(entities.into_iter().map(|id| schema.name_of(id)));
                    for id in types {
                        members.push(self.type_name(schema, id)?);
                    }
                }
            }
        }
        let listing = |keyword: &str, word: &str, names: Vec<&str>| match names[..] {
            [] => format!("EXTENSIBLE {keyword}"),
            _ => format!("{keyword}{word} ({})", distinct(names).join(", ")),
        };
        match all[0].1.underlying() {
            Underlying::Type(_) => Some(self.common_type(&aliased))
                .filter(|ty| !matches!(ty.rsplit(' ').next(), Some(ANY_VALUE | ANY_INSTANCE))),
            Underlying::Enumeration(_) => Some(listing("ENUMERATION", " OF", items)),
            _ => Some(listing("SELECT", "", members)),
        }
    }

    /// None if the type has been dropped.
    fn type_name<'a>(&self, schema: &'a Schema, id: TypeId) -> Option<&'a str> {
        Some(schema.name_of(id)).filter(|name| self.types.contains_key(&key(name)))
    }

    /// The common type in EXPRESS, without bounds and widths.
    pub(super) fn common_type(&self, all: &[(&Schema, &Type)]) -> String {
        self.at_depth(all, 0).unwrap_or_else(|| ANY_VALUE.into())
    }

    fn at_depth(&self, all: &[(&Schema, &Type)], depth: usize) -> Option<String> {
        if let Some(name) = self.shared_name(all) {
            return Some(name.into());
        }
        let all: Vec<_> = all
            .iter()
            .map(|&(schema, ty)| (schema, unaliased(schema, ty)))
            .collect();
        let each = |test: fn(&Type) -> bool| all.iter().all(|(_, ty)| test(ty));
        let simple = match all[0].1 {
            _ if each(|ty| matches!(ty, Type::Integer)) => "INTEGER",
            _ if each(|ty| matches!(ty, Type::Real { .. })) => "REAL",
            _ if each(|ty| matches!(ty, Type::Integer | Type::Real { .. } | Type::Number)) => {
                "NUMBER"
            }
            _ if each(|ty| matches!(ty, Type::Boolean)) => "BOOLEAN",
            _ if each(|ty| matches!(ty, Type::Boolean | Type::Logical)) => "LOGICAL",
            _ if each(|ty| matches!(ty, Type::String { .. })) => "STRING",
            _ if each(|ty| matches!(ty, Type::Binary { .. })) => "BINARY",
            Type::Aggregate(_) if depth < MAX_NESTING => return self.common_aggregate(&all, depth),
            _ => (self.shared_name(&all))
                .or_else(|| self.widest_select(&all))
                .or_else(|| common_entity(&all))?,
        };
        Some(simple.into())
    }

    /// The name of the defined type that all are.
    fn shared_name<'a>(&self, all: &[(&'a Schema, &Type)]) -> Option<&'a str> {
        let names = all.iter().map(|&(schema, ty)| match ty {
            Type::Defined(id) => self.type_name(schema, *id),
            _ => None,
        });
        match distinct(names.collect::<Option<Vec<_>>>()?)[..] {
            [name] => Some(name),
            _ => None,
        }
    }

    fn common_aggregate(&self, all: &[(&Schema, &Type)], depth: usize) -> Option<String> {
        let (mut aggregates, mut elements) = (Vec::<&AggregateType>::new(), Vec::new());
        for &(schema, ty) in all {
            let Type::Aggregate(aggregate) = ty else {
                return None;
            };
            aggregates.push(aggregate);
            elements.push((schema, aggregate.element()));
        }
        let among =
            |kinds: &[AggregateKind]| aggregates.iter().all(|it| kinds.contains(&it.kind()));
        let lead = if aggregates.iter().any(|it| it.has_optional_members()) {
            "ARRAY [1:?] OF OPTIONAL"
        } else if among(&[AggregateKind::Array]) {
            "ARRAY [1:?] OF"
        } else if among(&[AggregateKind::Array, AggregateKind::List]) {
            "LIST OF"
        } else if among(&[AggregateKind::Set]) {
            "SET OF"
        } else {
            "BAG OF"
        };
        let element = self.at_depth(&elements, depth + 1);
        Some(format!(
            "{lead} {}",
            element.as_deref().unwrap_or(ANY_VALUE)
        ))
    }

    /// One of the selects among `all` that can hold the values of all the others.
    fn widest_select<'a>(&self, all: &[(&'a Schema, &Type)]) -> Option<&'a str> {
        let wanted = all
            .iter()
            .map(|&(schema, ty)| Some((schema, variants(schema, ty)?)));
        let wanted = wanted.collect::<Option<Vec<_>>>()?;
        all.iter().find_map(|&(schema, ty)| {
            let Type::Defined(id) = ty else { return None };
            let name = self.type_name(schema, *id)?;
            let mut held = Vec::new();
            for (schema, select) in &self.types[&key(name)] {
                let Variants { entities, types } = Variants::of(schema, select.id());
                held.extend(entities.into_iter().map(|id| key(schema.name_of(id))));
                held.extend(types.into_iter().map(|id| key(schema.name_of(id))));
            }
            let holds = |name: &str| held.contains(&key(name));
            let fits = |(schema, variants): &(&Schema, Variants)| {
                variants.types.iter().all(|&id| holds(schema.name_of(id)))
                    && variants
                        .entities
                        .iter()
                        .all(|&id| kinds(schema, id).any(holds))
            };
            wanted.iter().all(fits).then_some(name)
        })
    }
}

fn unaliased<'s>(schema: &'s Schema, mut ty: &'s Type) -> &'s Type {
    while let Type::Defined(id) = ty
        && let Underlying::Type(next) = schema.defined_type(*id).underlying()
    {
        ty = next;
    }
    ty
}

/// What an entity or a select can hold. None for any other type.
fn variants(schema: &Schema, ty: &Type) -> Option<Variants> {
    match *ty {
        Type::Entity(id) => Some(Variants {
            entities: vec![id],
            types: Vec::new(),
        }),
        Type::Defined(id) => matches!(schema.defined_type(id).underlying(), Underlying::Select(_))
            .then(|| Variants::of(schema, id)),
        _ => None,
    }
}

/// The names of an entity and its supertypes, the most specific first.
pub(super) fn kinds(schema: &Schema, entity: EntityId) -> impl Iterator<Item = &str> {
    let mut ancestry = schema.entity(entity).ancestry().to_vec();
    ancestry.sort_by_key(|&id| Reverse(schema.entity(id).ancestry().len()));
    ancestry.into_iter().map(|id| schema.name_of(id))
}

/// Whether an entity, or one of its supertypes, has this name.
pub(super) fn is_kind_of(schema: &Schema, entity: EntityId, name: &str) -> bool {
    let mut ancestry = schema.entity(entity).ancestry().iter();
    ancestry.any(|&id| schema.name_of(id).eq_ignore_ascii_case(name))
}

/// The nearest supertype of all that the types can hold, if they hold only instances.
fn common_entity<'a>(all: &[(&'a Schema, &Type)]) -> Option<&'a str> {
    let (mut entities, mut is_generic) = (Vec::new(), false);
    for &(schema, ty) in all {
        if matches!(ty, Type::GenericEntity { .. }) {
            is_generic = true;
            continue;
        }
        let variants = variants(schema, ty).filter(|variants| variants.types.is_empty())?;
        entities.extend(variants.entities.into_iter().map(|id| (schema, id)));
    }
    let is_shared = |name: &&str| {
        entities
            .iter()
            .all(|&(schema, id)| is_kind_of(schema, id, name))
    };
    let first = entities.first().filter(|_| !is_generic);
    let nearest = first.and_then(|&(schema, id)| kinds(schema, id).find(is_shared));
    Some(nearest.unwrap_or(ANY_INSTANCE))
}
