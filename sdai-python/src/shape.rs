//! The attributes of a kind of instance under their Python names, worked out once.

use rustc_hash::FxHashMap;
use sdai_codegen::python::attribute_name;
use sdai_runtime::ErrorCode;
use sdai_runtime::express::{Attribute, AttributeId, AttributeKind, closest_name};
use sdai_runtime::tools::Outline;

use crate::error::{Error, Result};

pub(crate) struct Shape {
    pub(crate) outline: Outline,
    /// By the name in Python, by the name in the schema, and by `entity.name`.
    attributes: FxHashMap<String, AttributeId>,
    /// The name of each stored value, and its attribute if the schema has one for it.
    pub(crate) stored: Vec<(String, Option<AttributeId>)>,
    /// What `dir` lists.
    pub(crate) names: Vec<String>,
}

impl Shape {
    pub(crate) fn new(outline: Outline) -> Self {
        let (schema, mut attributes) = (outline.schema(), FxHashMap::default());
        let mut names = Vec::new();
        for entity in outline.entities().iter().map(|&id| schema.entity(id)) {
            for name in entity.attributes().iter().map(Attribute::name) {
                let qualified = format!("{}.{name}", entity.name());
                if let Some(attribute) = outline.attribute(&qualified) {
                    attributes.insert(qualified, attribute.id());
                }
                if let Some(attribute) = outline.attribute(name) {
                    attributes.entry(name.into()).or_insert(attribute.id());
                    attributes.insert(attribute_name(name), attribute.id());
                    names.push(attribute_name(name));
                }
            }
        }
        names.sort();
        names.dedup();
        let stored = outline.stored().enumerate().map(|(at, found)| match found {
            Some((attribute, name)) => (attribute_name(&name), Some(attribute.id())),
            None => ((at + 1).to_string(), None),
        });
        let stored: Vec<_> = stored.collect();
        for (name, id) in &stored {
            attributes.extend(id.map(|id| (name.clone(), id)));
        }
        Self {
            outline,
            attributes,
            stored,
            names,
        }
    }

    #[inline]
    pub(crate) fn find(&self, name: &str) -> Option<&Attribute> {
        Some(self.outline.schema().attribute(*self.attributes.get(name)?))
    }

    pub(crate) fn attribute(&self, name: &str) -> Result<&Attribute> {
        self.find(name).ok_or_else(|| self.lacks(name))
    }

    #[cold]
    pub(crate) fn lacks(&self, name: &str) -> Error {
        let known = || self.names.iter().map(String::as_str);
        let hint = (known().find(|known| known.eq_ignore_ascii_case(name)))
            .or_else(|| closest_name(name, known()))
            .map_or(String::new(), |near| format!("; did you mean `{near}`?"));
        let entity = self.outline.type_name();
        let message = format!("{entity} has no attribute `{name}`{hint}");
        Error::new(ErrorCode::AttributeNotDefined, message)
    }

    /// The attribute of a stored value.
    pub(crate) fn attribute_at(&self, position: usize) -> Result<&Attribute> {
        let (entity, count) = (self.outline.type_name(), self.stored.len());
        let message = match self.stored.get(position) {
            Some((_, Some(id))) => return Ok(self.outline.schema().attribute(*id)),
            Some(_) => format!("the schema has no attribute for value {position} of {entity}"),
            None => {
                let message = format!("{entity} takes at most {count} values");
                return Err(Error::new(ErrorCode::InvalidValue, message));
            }
        };
        Err(Error::new(ErrorCode::AttributeNotDefined, message))
    }

    /// Whether a file has `*` for this attribute, which Python shows as None.
    pub(crate) fn is_starred(&self, attribute: &Attribute) -> bool {
        attribute.kind() == AttributeKind::Derived
            && (self.stored.iter()).any(|(_, id)| *id == Some(attribute.id()))
    }

    /// The names of its entities and their supertypes, with those that the schema lacks.
    pub(crate) fn kinds(&self) -> impl Iterator<Item = &str> {
        let (outline, schema) = (&self.outline, self.outline.schema());
        let known = outline.entities().iter();
        (known.map(|&id| schema.entity(id).name())).chain(outline.type_name().split('+'))
    }
}
