//! How the read-only stores that the runtime makes itself hang in a [`World`].
//!
//! They have numbers of their own and are not among the world's stores, so they use no application
//! instance and no transaction sees them.

use std::any::Any;
use std::sync::{Arc, OnceLock};

use elsa::sync::FrozenMap;

use super::shelf::{Shelf, Volume};
use super::{Dictionary, FindEquivalents};
use crate::model::{DictionaryStores, World};
use crate::store::Store;
use crate::{Model, Schema};

/// Empty until something in it is asked for.
#[derive(Default)]
struct BuiltIn {
    shelf: Arc<Shelf>,
    /// A world with the same tag and shelf, and nothing else. A model of a dictionary holds this
    /// one: to hold the world that holds it would be a cycle, and keep that from ever changing.
    reading_room: OnceLock<Arc<World>>,
    dictionaries: FrozenMap<u32, Box<Dictionary>>,
}

impl DictionaryStores for BuiltIn {
    fn get(&self, position: usize) -> Option<&Store> {
        self.shelf.store_at(position)
    }

    fn count(&self) -> usize {
        self.shelf.len()
    }
}

impl World {
    fn built_in(&self) -> &BuiltIn {
        let all = self
            .dictionaries
            .get_or_init(|| Box::new(BuiltIn::default()));
        <dyn Any>::downcast_ref(&**all).expect("the one type that holds dictionaries")
    }

    pub(super) fn shelf(&self) -> &Arc<Shelf> {
        &self.built_in().shelf
    }

    pub(crate) fn dictionary(&self, schema: &Schema) -> &Dictionary {
        let focus = self.shelf().volume(schema).store.number;
        let dictionaries = &self.built_in().dictionaries;
        dictionaries.get(&focus).unwrap_or_else(|| {
            let world = self.reading_room().clone();
            let dictionary = Dictionary {
                model: Model { world, focus },
                schema: schema.clone(),
            };
            dictionaries.insert(focus, Box::new(dictionary))
        })
    }

    fn reading_room(&self) -> &Arc<World> {
        self.built_in().reading_room.get_or_init(|| {
            let mut world = World::new();
            world.tag = self.tag;
            let shared = BuiltIn {
                shelf: self.shelf().clone(),
                ..BuiltIn::default()
            };
            world.dictionaries.get_or_init(|| Box::new(shared));
            Arc::new(world)
        })
    }

    pub(super) fn volume(&self, number: u32) -> Option<&Volume> {
        self.shelf().get(number)
    }

    /// The schema that a store describes, if it is part of a dictionary.
    pub(crate) fn described_in(&self, number: u32) -> Option<&Schema> {
        Some(&self.volume(number)?.schema)
    }

    /// Adds equivalents to the dictionaries that there are, and to those that will be made.
    pub(crate) fn set_equivalents(&mut self, find: FindEquivalents) {
        self.shelf().set_equivalents(find);
    }
}
