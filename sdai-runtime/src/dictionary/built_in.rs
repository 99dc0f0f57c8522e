//! How the read-only stores that the runtime makes itself are attached to a [`StoreSet`].
//!
//! These stores have numbers of their own and are not among the store set's stores, so they use no
//! application instance and no transaction sees them.

use std::any::Any;
use std::sync::{Arc, OnceLock};

use elsa::sync::FrozenMap;

use super::cache::{DictionaryCache, DictionaryStore};
use super::{Dictionary, FindEquivalents};
use crate::ids::StoreId;
use crate::model::{DictionaryStores, StoreSet};
use crate::store::Store;
use crate::{Model, Schema};

/// The built-in stores. Empty until one of them is asked for.
#[derive(Default)]
struct BuiltIn {
    cache: Arc<DictionaryCache>,
    /// A store set with the same tag and dictionary cache, and nothing else. A model of a
    /// dictionary holds this set. Holding the outer set would make a cycle, and the outer set could
    /// then never change.
    dictionary_set: OnceLock<Arc<StoreSet>>,
    dictionaries: FrozenMap<StoreId, Box<Dictionary>>,
}

impl DictionaryStores for BuiltIn {
    fn get(&self, position: usize) -> Option<&Store> {
        self.cache.store_at(position)
    }

    fn count(&self) -> usize {
        self.cache.len()
    }
}

impl StoreSet {
    fn built_in(&self) -> &BuiltIn {
        let all = self
            .dictionaries
            .get_or_init(|| Box::new(BuiltIn::default()));
        <dyn Any>::downcast_ref(&**all).expect("the one type that holds dictionaries")
    }

    pub(super) fn cache(&self) -> &Arc<DictionaryCache> {
        &self.built_in().cache
    }

    pub(crate) fn dictionary(&self, schema: &Schema) -> &Dictionary {
        let focus = self.cache().dictionary_store(schema).store.number;
        let dictionaries = &self.built_in().dictionaries;
        dictionaries.get(&focus).unwrap_or_else(|| {
            let store_set = self.dictionary_set().clone();
            let dictionary = Dictionary {
                model: Model { store_set, focus },
                schema: schema.clone(),
            };
            dictionaries.insert(focus, Box::new(dictionary))
        })
    }

    fn dictionary_set(&self) -> &Arc<StoreSet> {
        self.built_in().dictionary_set.get_or_init(|| {
            let mut store_set = StoreSet::new();
            store_set.tag = self.tag;
            let shared = BuiltIn {
                cache: self.cache().clone(),
                ..BuiltIn::default()
            };
            store_set.dictionaries.get_or_init(|| Box::new(shared));
            Arc::new(store_set)
        })
    }

    pub(super) fn dictionary_store(&self, number: StoreId) -> Option<&DictionaryStore> {
        self.cache().get(number)
    }

    /// The schema that a store describes, if it is part of a dictionary.
    pub(crate) fn described_in(&self, number: StoreId) -> Option<&Schema> {
        Some(&self.dictionary_store(number)?.schema)
    }

    /// Adds equivalents to existing and future dictionaries.
    pub(crate) fn set_equivalents(&mut self, find: FindEquivalents) {
        self.cache().set_equivalents(find);
    }
}
