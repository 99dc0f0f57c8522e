//! Domain equivalence: which entities of one schema stand for which of another.

use std::sync::Arc;

use elsa::sync::FrozenMap;
use express_parser::{AttributeId, Entity, EntityId};

use super::{Session, TransactionLevel};
#[cfg(doc)]
use crate::ErrorCode::*;
use crate::ids::StoreId;
use crate::schema::layout::Layout;
use crate::store::Store;
use crate::{EntityKey, Instance, Result, Schema};

/// Two entities that have been declared equivalent.
#[derive(Clone)]
pub(super) struct Declaration {
    pub(super) pair: [(Schema, EntityId); 2],
    /// What repositories call the two schemas.
    #[cfg(any(feature = "sqlite", feature = "postgres"))]
    pub(super) schema_keys: [i64; 2],
    /// False if the declaration was only read from a repository.
    pub(super) is_own: bool,
}

impl Declaration {
    /// The entity of `to` that this declaration pairs with an entity of `from`.
    fn partner(&self, from: &Schema, id: EntityId, to: &Schema) -> Option<EntityId> {
        let [left, right] = &self.pair;
        let mut ways = [(left, right), (right, left)].into_iter();
        let (_, found) =
            ways.find(|(a, b)| a.1 == id && a.0.is_same_as(from) && b.0.is_same_as(to))?;
        Some(found.1)
    }
}

#[derive(Default)]
pub(super) struct Equivalences {
    pub(super) declared: Vec<Declaration>,
    /// The equivalent of a layout in another store's schema, keyed by store, layout number and
    /// other store.
    layouts: FrozenMap<(StoreId, usize, StoreId), Arc<Layout>>,
}

impl Equivalences {
    /// A copy of the declarations so far.
    pub(super) fn copy(&self) -> Self {
        Self {
            declared: self.declared.clone(),
            ..Self::default()
        }
    }

    /// True if the pair is new.
    pub(super) fn declare(&mut self, pair: [(Schema, EntityId); 2], is_own: bool) -> bool {
        let [(from, id), (to, other)] = &pair;
        let mut declared = self.declared.iter_mut();
        if let Some(known) = declared.find(|it| it.partner(from, *id, to) == Some(*other)) {
            known.is_own |= is_own;
            return false;
        }
        self.declared.push(Declaration {
            #[cfg(any(feature = "sqlite", feature = "postgres"))]
            schema_keys: [from, to].map(crate::storage::directory::schema_key),
            pair,
            is_own,
        });
        self.layouts = FrozenMap::new();
        true
    }

    /// The entities of `to` that an entity of `from` is the same as, or equivalent with.
    pub(super) fn counterparts(&self, from: &Schema, id: EntityId, to: &Schema) -> Vec<EntityId> {
        let entity = from.entity(id);
        let same = if from.shares_ids(to) {
            to.has_entity(id).then_some(id)
        } else {
            let mut candidates = to.entities();
            (candidates.find(|other| is_one_declaration(entity, other))).map(Entity::id)
        };
        let declared = (self.declared.iter()).filter_map(|it| it.partner(from, id, to));
        same.into_iter().chain(declared).collect()
    }

    /// The entities of `to` that instances with a layout of `from` count as, supertypes included.
    pub(super) fn translate(&self, from: &Schema, layout: &Layout, to: &Schema) -> Arc<Layout> {
        let entities = layout.entities.iter();
        let counterparts = entities.flat_map(|&entity| self.counterparts(from, entity, to));
        to.complex_layout(&counterparts.collect::<Vec<_>>())
    }

    /// Whether instances of one schema can count as instances of the other.
    pub(super) fn relate(&self, from: &Schema, to: &Schema) -> bool {
        let mut entities = from.entities();
        from.is_same_as(to)
            || entities.any(|entity| !self.counterparts(from, entity.id(), to).is_empty())
    }
}

fn is_one_declaration(left: &Entity, right: &Entity) -> bool {
    left.text() == right.text()
        && (left.origin().schema()).eq_ignore_ascii_case(right.origin().schema())
}

impl Equivalences {
    /// The layout that an instance has in the schema of `viewer`, a store of another schema.
    pub(super) fn layout_in(&self, instance: Instance<'_>, viewer: &Store) -> &Layout {
        let own = instance.store;
        let translate = || self.translate(&own.schema, instance.layout(), &viewer.schema);
        let key = (own.number, own.layout_number(instance.index), viewer.number);
        self.layouts.insert_with(key, translate)
    }
}

/// The slot of `instance` that corresponds to an attribute of `schema`: the slot of the same
/// declaration, or else of an attribute with the same name.
pub(super) fn slot_for(
    instance: Instance<'_>,
    schema: &Schema,
    wanted: AttributeId,
) -> Option<usize> {
    let (own, layout) = (instance.schema(), instance.layout());
    if own.shares_ids(schema)
        && let Some(slot) = layout.slot_of(own, wanted)
    {
        return Some(slot);
    }
    let name = schema.attribute(wanted).name();
    let declarer = schema.entity(wanted.entity());
    let mut entities = layout.entities.iter();
    let same = entities.find(|&&entity| is_one_declaration(own.entity(entity), declarer));
    let mut candidates = same.into_iter().chain(&layout.leaves);
    let found = candidates.find_map(|&entity| own.find_attribute(entity, name))?;
    layout.slot_of(own, found.id())
}

impl Session {
    /// Declares that the instances of two entities of different schemas can stand for each other,
    /// with their attributes matched by name. The declaration lasts as long as the environment, and
    /// an abort does not undo it.
    ///
    /// Each open repository in a database that uses either schema stores the declaration: with the
    /// next commit, or at once in a session without transactions. The repository then has format 2,
    /// which sdai-runtime 0.1.0 refuses. A repository that the user may only read is left as it is.
    ///
    /// Entities that two schemas interface from one declaration are equivalent without this.
    ///
    /// # Errors
    /// [`EntityNotDefined`] if a schema lacks its entity.
    pub fn declare_equivalent(
        &mut self,
        (schema, entity): (&Schema, impl EntityKey),
        (other_schema, other): (&Schema, impl EntityKey),
    ) -> Result<()> {
        self.change("declare_equivalent", |store_set| {
            let left = (schema.clone(), entity.find_entity(schema)?);
            let right = (other_schema.clone(), other.find_entity(other_schema)?);
            let state = store_set.state_mut()?;
            if state.equivalences.declare([left, right], true) {
                // The populations of the schema instances may have grown.
                for instance in &mut state.schema_instances {
                    instance.validated_versions = None;
                }
            }
            store_set.learn(&[schema, other_schema])?;
            match store_set.state()?.level {
                TransactionLevel::Transactions => Ok(()),
                _ => store_set.settle(),
            }
        })
    }
}
