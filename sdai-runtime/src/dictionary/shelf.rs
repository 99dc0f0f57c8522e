//! The dictionaries that have been asked for in one world.
//!
//! They are asked for through shared references, so a store on the shelf never changes. What joins
//! a dictionary later, such as a complex entity, is a supplement: a small store that refers to it.

use std::sync::{Mutex, MutexGuard, PoisonError};

use elsa::sync::FrozenVec;
use express_parser::EntityId;
use rustc_hash::FxHashMap;

use super::describe::{Description, describe, is_independent, sorted_by_name};
use super::draft::{Draft, boolean};
use super::equivalents::{FindEquivalents, Recorded};
use super::{Subject, own_schemas};
use crate::Schema;
use crate::ids::FIRST_VOLUME;
use crate::store::arena::Foreign;
use crate::store::{Cell, Store};

/// Far above the names in any dictionary, and so far that a store keeps no dense table of them.
const FIRST_SUPPLEMENTARY_NAME: u64 = 1_000_000_001;

/// A dictionary, or a supplement to one.
pub(super) struct Volume {
    pub(super) store: Store,
    /// The schema that it describes.
    pub(super) schema: Schema,
    /// What its first instances describe.
    pub(super) subjects: Vec<Subject>,
    indices: FxHashMap<Subject, u32>,
}

impl Volume {
    pub(super) fn index_of(&self, subject: &Subject) -> Option<u32> {
        self.indices.get(subject).copied()
    }

    pub(super) fn find(&self, subject: &Subject) -> Option<Foreign> {
        Some(Foreign {
            store: self.store.number,
            name: self.store.name(self.index_of(subject)?),
        })
    }

    /// A reference to one of its definitions, for a supplement.
    pub(super) fn refer(&self, draft: &mut Draft, subject: impl Into<Subject>) -> Cell {
        let target = self.find(&subject.into());
        target.map_or(Cell::UNSET, |target| draft.foreign(target))
    }
}

#[derive(Default)]
pub(super) struct Shelf {
    volumes: FrozenVec<Box<Volume>>,
    /// Held while a volume is added.
    catalogue: Mutex<Catalogue>,
}

#[derive(Default)]
struct Catalogue {
    /// The volumes that are no supplements.
    dictionaries: Vec<u32>,
    /// The supplement for each dictionary and list of leaves.
    complex: FxHashMap<(u32, Vec<EntityId>), u32>,
    find_equivalents: Option<FindEquivalents>,
    /// By dictionary.
    equivalents: FxHashMap<u32, Recorded>,
    supplementary_names: u64,
}

impl Shelf {
    pub(super) fn get(&self, number: u32) -> Option<&Volume> {
        self.volumes.get(number.checked_sub(FIRST_VOLUME)? as usize)
    }

    pub(super) fn len(&self) -> usize {
        self.volumes.len()
    }

    pub(super) fn store_at(&self, position: usize) -> Option<&Store> {
        Some(&self.volumes.get(position)?.store)
    }

    /// The dictionary of a schema, made now if it is not there.
    pub(super) fn volume(&self, schema: &Schema) -> &Volume {
        if let Some(known) = self.built(&self.lock(), schema) {
            return known;
        }
        // Without the lock, because one dictionary may refer to another.
        let description = describe(schema, self);
        let mut catalogue = self.lock();
        self.built(&catalogue, schema).unwrap_or_else(|| {
            let volume = self.add(&mut catalogue, schema, description);
            catalogue.dictionaries.push(volume.store.number);
            self.add_equivalents(&mut catalogue, volume);
            volume
        })
    }

    /// The supplement whose only instance defines the entity with two or more leaves.
    pub(super) fn complex(&self, dictionary: &Volume, leaves: &[EntityId]) -> &Volume {
        let schema = &dictionary.schema;
        let key = (dictionary.store.number, sorted_by_name(schema, leaves));
        let mut catalogue = self.lock();
        if let Some(known) = catalogue.complex.get(&key).and_then(|&at| self.get(at)) {
            return known;
        }
        let draft = complex_definition(dictionary, &key.1);
        let subjects = vec![Subject::Complex(key.1.clone())];
        let volume = self.supplement(&mut catalogue, schema, draft, subjects);
        catalogue.complex.insert(key, volume.store.number);
        volume
    }

    pub(super) fn set_equivalents(&self, find: FindEquivalents) {
        let mut catalogue = self.lock();
        catalogue.find_equivalents = Some(find);
        let dictionaries = catalogue.dictionaries.clone();
        for dictionary in dictionaries.into_iter().filter_map(|at| self.get(at)) {
            self.add_equivalents(&mut catalogue, dictionary);
        }
    }

    fn add_equivalents(&self, catalogue: &mut Catalogue, dictionary: &Volume) {
        let Some(find) = &catalogue.find_equivalents else {
            return;
        };
        let (all, first) = (find(&dictionary.schema), self.next_supplement(catalogue));
        let recorded = catalogue.equivalents.entry(dictionary.store.number);
        if let Some(draft) = recorded.or_default().extend(dictionary, all, first) {
            self.supplement(catalogue, &dictionary.schema, draft, Vec::new());
        }
    }

    /// What the first instance of the next supplement will be.
    fn next_supplement(&self, catalogue: &Catalogue) -> Foreign {
        Foreign {
            store: FIRST_VOLUME + self.len() as u32,
            name: FIRST_SUPPLEMENTARY_NAME + catalogue.supplementary_names,
        }
    }

    fn lock(&self) -> MutexGuard<'_, Catalogue> {
        (self.catalogue.lock()).unwrap_or_else(PoisonError::into_inner)
    }

    fn built(&self, catalogue: &Catalogue, schema: &Schema) -> Option<&Volume> {
        let mut dictionaries = catalogue.dictionaries.iter().filter_map(|&at| self.get(at));
        dictionaries.find(|volume| volume.schema.is_same_as(schema))
    }

    fn supplement(
        &self,
        catalogue: &mut Catalogue,
        schema: &Schema,
        draft: Draft,
        subjects: Vec<Subject>,
    ) -> &Volume {
        let store = draft.finish(self.next_supplement(catalogue).name);
        catalogue.supplementary_names += store.len() as u64;
        self.add(catalogue, schema, Description { store, subjects })
    }

    /// The catalogue proves that no other thread takes the same number.
    fn add(&self, _: &mut Catalogue, schema: &Schema, description: Description) -> &Volume {
        let Description {
            mut store,
            subjects,
        } = description;
        store.number = FIRST_VOLUME + self.len() as u32;
        self.volumes.push_get(Box::new(Volume {
            store,
            schema: schema.clone(),
            indices: subjects.iter().cloned().zip(0..).collect(),
            subjects,
        }))
    }
}

fn complex_definition(dictionary: &Volume, leaves: &[EntityId]) -> Draft {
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
