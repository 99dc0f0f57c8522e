//! A model and its instances, reached by name.

mod aggregates;
mod cascade;
mod cloning;
mod delete;
pub(crate) mod edit;
pub(crate) mod encode;
mod hooks;
mod instance;
mod instances;
pub(crate) mod keys;
pub(crate) mod lookup;
mod savepoints;
mod store_set;
#[cfg(test)]
mod undo_tests;
mod users;

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

pub(crate) use self::edit::slot_to_change;
pub(crate) use self::hooks::{DictionaryStores, Ending, SessionHooks};
pub use self::instance::Instance;
pub(crate) use self::instance::Origin;
pub use self::instances::Instances;
pub(crate) use self::instances::Listed;
pub use self::keys::{AttributeKey, EntityKey};
pub use self::savepoints::Savepoint;
pub(crate) use self::store_set::{Computed, StoreSet};
#[cfg(doc)]
use crate::ErrorCode::*;
use crate::ids::StoreId;
use crate::store::Store;
use crate::store::metadata::Header;
use crate::{Error, ErrorCode, InstanceId, Result, Schema};

/// The instances of one schema: a file in memory, or an SDAI-model of ISO 10303-22.
///
/// A model keeps whatever a file gave it, even what does not fit the schema, but a change must fit.
/// A method that fails has changed nothing. Any number of threads may read a model at once.
pub struct Model {
    pub(crate) store_set: Arc<StoreSet>,
    /// The model's own store within the store set.
    pub(crate) focus: StoreId,
}

impl Model {
    /// An empty model.
    pub fn new(schema: &Schema) -> Self {
        Self::from_store(Store::new(schema))
    }

    pub(crate) fn from_store(store: Store) -> Self {
        let mut store_set = StoreSet::new();
        let focus = store_set.add(store);
        Self {
            store_set: Arc::new(store_set),
            focus,
        }
    }

    #[inline]
    pub(crate) fn store(&self) -> &Store {
        self.store_set.store(self.focus)
    }

    /// The id of an instance of the model's own store.
    pub(crate) fn id_at(&self, index: u32) -> InstanceId {
        InstanceId {
            store_set: self.store_set.tag,
            store: self.focus,
            index,
        }
    }

    /// The store set, to change the store `number` in it.
    pub(crate) fn set_to_change(&mut self, number: StoreId) -> Result<&mut StoreSet> {
        self.store_set.writable(number)?;
        Arc::get_mut(&mut self.store_set).ok_or_else(|| {
            Error::new(
                ErrorCode::AccessNotReadWrite,
                "the model is shared for reading",
            )
        })
    }

    pub(crate) fn store_to_change(&mut self, number: StoreId) -> Result<&mut Store> {
        Ok(self.set_to_change(number)?.store_mut(number))
    }

    /// An instance that may be changed now.
    pub(crate) fn instance_to_change(&self, id: InstanceId) -> Result<Instance<'_>> {
        if id.store_set == self.store_set.tag {
            self.store_set.writable(id.store)?;
        }
        self.store_set.instance(id)
    }

    /// The schema that governs the model.
    pub fn schema(&self) -> &Schema {
        &self.store().schema
    }

    /// The schema that the header names in FILE_SCHEMA, if the model uses another schema or another
    /// edition: for example `IFC4X1`, or `AUTOMOTIVE_DESIGN edition 1`. A finding may then be due
    /// to the difference.
    pub fn stands_in_for(&self) -> Option<String> {
        let names = self.header().schemas();
        self.schema()
            .stands_in_for(&names)
            .filter(|_| self.has_schema())
    }

    /// Whether the model has a schema. False after
    /// [`Reader::read_without_schema`](crate::part21::Reader::read_without_schema).
    pub fn has_schema(&self) -> bool {
        !self.store().metadata.is_untyped
    }

    /// The file header that was read with the model, and is written with it.
    pub fn header(&self) -> &Header {
        &self.store().metadata.header
    }

    /// The number of instances.
    pub fn len(&self) -> usize {
        self.store().len()
    }

    /// Whether the model has no instances.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Every instance, in file order, and then in the order of creation.
    pub fn instances(&self) -> Instances<'_> {
        Instances::all(self)
    }

    /// The instances of an entity and of its subtypes, in the order of [`Model::instances`].
    ///
    /// # Errors
    /// [`EntityNotDefined`] if the schema has no such entity.
    pub fn extent(&self, entity: impl EntityKey) -> Result<Instances<'_>> {
        let indices = self.extent_indices(entity)?;
        Ok(Instances::listed(Listed::new(self, indices)))
    }

    pub(crate) fn extent_indices(&self, entity: impl EntityKey) -> Result<Cow<'_, [u32]>> {
        let leaves = self.store_set.perform("extent", || {
            let only = entity.find_readable(self.schema());
            only.map_or_else(|_| entity.find_leaves(self.schema()), |id| Ok(vec![id]))
        })?;
        let store = self.store();
        let mut indices = store.extent(leaves[0]);
        if leaves.len() > 1 {
            indices.to_mut().retain(|&index| {
                let layout = store.layout(index);
                leaves.iter().all(|&leaf| layout.is_kind_of(leaf))
            });
        }
        Ok(indices)
    }

    /// The instance that an id or a handle names.
    ///
    /// # Errors
    /// [`NoSuchInstance`] if the instance has been deleted, or belongs to an unrelated model.
    #[inline]
    pub fn instance(&self, id: impl Into<InstanceId>) -> Result<Instance<'_>> {
        self.store_set
            .perform("instance", || self.store_set.instance(id.into()))
    }

    /// The instance that a file calls `#name`.
    ///
    /// # Errors
    /// [`NoSuchInstance`] if there is none.
    pub fn by_name(&self, name: u64) -> Result<Instance<'_>> {
        self.store_set
            .perform("by_name", || self.find_by_name(name))
    }

    fn find_by_name(&self, name: u64) -> Result<Instance<'_>> {
        let store = self.store_set.readable(self.focus)?;
        let index = store.by_name.get(name);
        let index = index.ok_or_else(|| {
            Error::new(
                ErrorCode::NoSuchInstance,
                format!("there is no instance #{name}"),
            )
        })?;
        Ok(Instance {
            store_set: &self.store_set,
            store,
            index,
        })
    }

    /// How many instances there are of each [`Instance::type_name`], in the order of the names.
    pub fn type_counts(&self) -> Vec<(&str, usize)> {
        let store = self.store();
        let mut by_layout = vec![0; store.layouts().len()];
        for index in store.indices() {
            by_layout[store.layout_number(index)] += 1;
        }
        let mut by_name = std::collections::BTreeMap::new();
        for (layout, count) in store
            .layouts()
            .iter()
            .zip(by_layout)
            .filter(|entry| entry.1 > 0)
        {
            *by_name.entry(&*layout.name).or_default() += count;
        }
        by_name.into_iter().collect()
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Model");
        fields
            .field("schema", &self.schema().name())
            .field("len", &self.len())
            .finish_non_exhaustive()
    }
}
