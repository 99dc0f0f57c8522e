//! What people call an instance: `data/names.tsv`.

use express_parser::EntityId;

use super::{QualifiedAttribute, entity};
#[cfg(doc)]
use crate::ErrorCode::*;
use crate::schema::layout::Layout;
use crate::schema::rows;
use crate::store::Store;
use crate::text::excerpt;
use crate::{Instance, Model, Result, Value, ValueRef};

pub(super) const TABLE: &str = include_str!("../../../data/names.tsv");

/// How many characters of a name a message shows.
const EXCERPT: usize = 80;

fn subjects(wanted: &str) -> impl Iterator<Item = &'static str> {
    rows(TABLE).filter_map(move |[subject, role, _]| (role == wanted).then_some(subject))
}

/// What an instance is to the instances that it uses.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::tools) enum Standing {
    /// An owner, beyond which nobody looks.
    Thing,
    /// An owner that has owners in turn.
    Group,
    Detail,
}

/// For each layout of one store.
#[derive(Clone, Debug, Default)]
pub(in crate::tools) struct Names {
    slots: Vec<Vec<usize>>,
    things: Vec<EntityId>,
    groups: Vec<EntityId>,
}

impl Names {
    pub(in crate::tools) fn of(store: &Store) -> Self {
        let schema = &store.schema;
        let attributes: Vec<_> = subjects("name")
            .map(|it| (it.strip_prefix("*."), QualifiedAttribute::find(schema, it)))
            .collect();
        let slots = |layout: &Layout| {
            let slots = attributes.iter().filter_map(|attribute| match attribute {
                (Some(name), _) => (layout.leaves.iter())
                    .find_map(|&leaf| QualifiedAttribute::of(schema, leaf, name))?
                    .slot(schema, layout),
                (None, attribute) => (*attribute)?.slot(schema, layout),
            });
            slots.collect()
        };
        let entities = |role| subjects(role).filter_map(|it| entity(schema, it)).collect();
        Self {
            slots: store.layouts().iter().map(|it| slots(it)).collect(),
            things: entities("thing"),
            groups: entities("group"),
        }
    }

    pub(in crate::tools) fn name<'m>(&self, instance: Instance<'m>) -> Option<&'m str> {
        let slots = self.slots[instance.store.layout_number(instance.index)].iter();
        let mut names = slots.filter_map(|&slot| instance.slot(slot).value_or_dangling().as_str());
        names.find(|name| !name.trim().is_empty())
    }

    /// `#20 IfcWall 'South wall'`.
    pub(in crate::tools) fn label(&self, instance: Instance<'_>) -> String {
        label(instance, self.name(instance))
    }

    pub(in crate::tools) fn standing(&self, instance: Instance<'_>) -> Standing {
        let is_among = |all: &[EntityId]| all.iter().any(|&it| instance.layout().is_kind_of(it));
        if is_among(&self.things) || self.things.is_empty() && self.name(instance).is_some() {
            Standing::Thing
        } else if is_among(&self.groups) {
            Standing::Group
        } else {
            Standing::Detail
        }
    }

    /// Whether the table says what the things of this schema are.
    pub(in crate::tools) fn has_things(&self) -> bool {
        !self.things.is_empty()
    }
}

pub(in crate::tools) fn label(instance: Instance<'_>, name: Option<&str>) -> String {
    match name {
        Some(name) => format!("{instance} {}", excerpt(ValueRef::String(name), EXCERPT)),
        None => instance.to_string(),
    }
}

/// The instances that have `key` as the value of an attribute that is UNIQUE on its own, such as a
/// GlobalId, in file order. The `id` of a STEP product counts too.
///
/// The key is also tried as a number. There may be several instances, of different entities or in
/// a faulty file. If you know the attribute, call [`Model::by_key`].
///
/// ```
/// # use sdai_runtime::{Model, Schema, tools};
/// let schema = Schema::parse("SCHEMA s; ENTITY part; code : STRING; UNIQUE code; END_ENTITY; END_SCHEMA;")?;
/// let mut model = Model::new(&schema);
/// let bolt = model.create("part", [("code", "M6".into())])?;
/// assert_eq!(tools::find_by_key(&model, "M6")?[0].id(), bolt);
/// # Ok::<(), sdai_runtime::Error>(())
/// ```
///
/// # Errors
/// [`ExpressionNotSupported`] if such an attribute is derived and cannot be evaluated.
pub fn find_by_key<'m>(model: &'m Model, key: &str) -> Result<Vec<Instance<'m>>> {
    let store = model.store_set.readable(model.focus)?;
    let schema = &store.schema;
    let listed = subjects("key").filter_map(|it| QualifiedAttribute::find(schema, it));
    let mut attributes: Vec<_> = listed.map(|it| (it.entity, it.attribute)).collect();
    for &entity in store.layouts().iter().flat_map(|it| &it.entities) {
        for rule in schema.entity(entity).unique_rules() {
            if let [attribute] = *rule.attributes()
                && !attributes.contains(&(entity, attribute))
            {
                attributes.push((entity, attribute));
            }
        }
    }
    let number = (key.parse().map(Value::Integer)).or_else(|_| key.parse().map(Value::Real));
    let values: Vec<_> = [key.into()].into_iter().chain(number).collect();
    let mut found = Vec::new();
    for (entity, attribute) in attributes {
        for value in &values {
            let (_, holders) = model.find_by_key(&attribute, value)?;
            let holders = holders.into_iter();
            found.extend(holders.filter(|it| it.layout().is_kind_of(entity)));
        }
    }
    found.sort_by_key(|it| it.index);
    found.dedup();
    Ok(found)
}
