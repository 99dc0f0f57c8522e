//! The dictionaries that have been asked for in one store set.
//!
//! Dictionaries are requested through shared references, so a store in the cache never changes.
//! What joins a dictionary later, such as a complex entity, is a supplement: a small store that
//! refers to it.

use std::sync::{Mutex, MutexGuard, PoisonError};

use elsa::sync::FrozenVec;
use express_parser::EntityId;
use rustc_hash::FxHashMap;

use super::describe::{Description, describe, is_independent, sorted_by_name};
use super::draft::{Draft, boolean};
use super::equivalents::{FindEquivalents, Recorded};
use super::{Subject, own_schemas};
use crate::Schema;
use crate::ids::{StoreId, StoreKind};
use crate::store::arena::Foreign;
use crate::store::{Cell, Store};

/// Far above the names in any dictionary, and high enough that a store keeps no dense name table.
const FIRST_SUPPLEMENTARY_NAME: u64 = 1_000_000_001;

/// A dictionary, or a supplement to one.
pub(super) struct DictionaryStore {
    pub(super) store: Store,
    /// The schema that the store describes.
    pub(super) schema: Schema,
    /// What the store's first instances describe.
    pub(super) subjects: Vec<Subject>,
    indices: FxHashMap<Subject, u32>,
}

impl DictionaryStore {
    pub(super) fn index_of(&self, subject: &Subject) -> Option<u32> {
        self.indices.get(subject).copied()
    }

    pub(super) fn find(&self, subject: &Subject) -> Option<Foreign> {
        Some(Foreign {
            store: self.store.number,
            name: self.store.name(self.index_of(subject)?),
        })
    }

    /// A reference to a definition in this store, for a supplement.
    pub(super) fn refer(&self, draft: &mut Draft, subject: impl Into<Subject>) -> Cell {
        let target = self.find(&subject.into());
        target.map_or(Cell::UNSET, |target| draft.foreign(target))
    }
}

#[derive(Default)]
pub(super) struct DictionaryCache {
    stores: FrozenVec<Box<DictionaryStore>>,
    /// Held while a store is added.
    index: Mutex<CacheIndex>,
}

#[derive(Default)]
struct CacheIndex {
    /// The stores that are not supplements.
    dictionaries: Vec<StoreId>,
    /// The supplement for each dictionary and list of leaves.
    complex: FxHashMap<(StoreId, Vec<EntityId>), StoreId>,
    find_equivalents: Option<FindEquivalents>,
    /// By dictionary.
    equivalents: FxHashMap<StoreId, Recorded>,
    supplementary_names: u64,
}

impl DictionaryCache {
    pub(super) fn get(&self, number: StoreId) -> Option<&DictionaryStore> {
        match number.kind() {
            StoreKind::Dictionary(position) => self.stores.get(position),
            _ => None,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.stores.len()
    }

    pub(super) fn store_at(&self, position: usize) -> Option<&Store> {
        Some(&self.stores.get(position)?.store)
    }

    /// The dictionary of a schema, made now if it is not there.
    pub(super) fn dictionary_store(&self, schema: &Schema) -> &DictionaryStore {
        if let Some(known) = self.built(&self.lock(), schema) {
            return known;
        }
        // Without the lock, because one dictionary may refer to another.
        let description = describe(schema, self);
        let mut index = self.lock();
        self.built(&index, schema).unwrap_or_else(|| {
            let dictionary_store = self.add(&mut index, schema, description);
            index.dictionaries.push(dictionary_store.store.number);
            self.add_equivalents(&mut index, dictionary_store);
            dictionary_store
        })
    }

    /// The supplement whose only instance defines the entity with two or more leaves.
    pub(super) fn complex(
        &self,
        dictionary: &DictionaryStore,
        leaves: &[EntityId],
    ) -> &DictionaryStore {
        let schema = &dictionary.schema;
        let key = (dictionary.store.number, sorted_by_name(schema, leaves));
        let mut index = self.lock();
        if let Some(known) = index.complex.get(&key).and_then(|&at| self.get(at)) {
            return known;
        }
        let draft = complex_definition(dictionary, &key.1);
        let subjects = vec![Subject::Complex(key.1.clone())];
        let dictionary_store = self.supplement(&mut index, schema, draft, subjects);
        index.complex.insert(key, dictionary_store.store.number);
        dictionary_store
    }

    pub(super) fn set_equivalents(&self, find: FindEquivalents) {
        let mut index = self.lock();
        index.find_equivalents = Some(find);
        let dictionaries = index.dictionaries.clone();
        for dictionary in dictionaries.into_iter().filter_map(|at| self.get(at)) {
            self.add_equivalents(&mut index, dictionary);
        }
    }

    fn add_equivalents(&self, index: &mut CacheIndex, dictionary: &DictionaryStore) {
        let Some(find) = &index.find_equivalents else {
            return;
        };
        let (all, first) = (find(&dictionary.schema), self.next_supplement(index));
        let recorded = index.equivalents.entry(dictionary.store.number);
        if let Some(draft) = recorded.or_default().extend(dictionary, all, first) {
            self.supplement(index, &dictionary.schema, draft, Vec::new());
        }
    }

    /// What the first instance of the next supplement will be.
    fn next_supplement(&self, index: &CacheIndex) -> Foreign {
        Foreign {
            store: StoreId::dictionary(self.len()),
            name: FIRST_SUPPLEMENTARY_NAME + index.supplementary_names,
        }
    }

    fn lock(&self) -> MutexGuard<'_, CacheIndex> {
        (self.index.lock()).unwrap_or_else(PoisonError::into_inner)
    }

    fn built(&self, index: &CacheIndex, schema: &Schema) -> Option<&DictionaryStore> {
        let mut dictionaries = index.dictionaries.iter().filter_map(|&at| self.get(at));
        dictionaries.find(|dictionary_store| dictionary_store.schema.is_same_as(schema))
    }

    fn supplement(
        &self,
        index: &mut CacheIndex,
        schema: &Schema,
        draft: Draft,
        subjects: Vec<Subject>,
    ) -> &DictionaryStore {
        let store = draft.finish(self.next_supplement(index).name);
        index.supplementary_names += store.len() as u64;
        self.add(index, schema, Description { store, subjects })
    }

    /// The locked index proves that no other thread takes the same number.
    fn add(
        &self,
        _: &mut CacheIndex,
        schema: &Schema,
        description: Description,
    ) -> &DictionaryStore {
        let Description {
            mut store,
            subjects,
        } = description;
        store.number = StoreId::dictionary(self.len());
        self.stores.push_get(Box::new(DictionaryStore {
            store,
            schema: schema.clone(),
            indices: subjects.iter().cloned().zip(0..).collect(),
            subjects,
        }))
    }
}

fn complex_definition(dictionary: &DictionaryStore, leaves: &[EntityId]) -> Draft {
    let entities = || leaves.iter().map(|&id| dictionary.schema.entity(id));
    let names: Vec<_> = entities().map(|entity| entity.name()).collect();
    let is_instantiable = !entities().any(|leaf| leaf.is_abstract());
    let mut draft = Draft::new(&own_schemas().dictionary);
    let supertypes = leaves.iter().map(|&id| dictionary.refer(&mut draft, id));
    let supertypes: Vec<_> = supertypes.collect();
    let parent = dictionary.refer(&mut draft, Subject::Schema);
    let values = [
        ("name", draft.identifier(&names.join("+"))),
        ("where_rules", draft.list(&[])),
        ("parent_schema", parent),
        ("supertypes", draft.list(&supertypes)),
        ("complex", boolean(true)),
        ("instantiable", boolean(is_instantiable)),
        ("independent", boolean(entities().all(is_independent))),
    ];
    draft.add("entity_definition", &values);
    draft
}
