//! How the read-only stores that the runtime makes itself hang in a [`World`].
//!
//! They have numbers of their own and are not among the world's stores, so they use no application
//! instance and no transaction sees them.

use std::sync::{Arc, OnceLock};

use elsa::sync::FrozenMap;

use super::Dictionary;
use super::FindEquivalents;
use super::shelf::{Shelf, Volume};
use crate::session::system::Part;
use crate::store::{Store, World};
use crate::{Error, ErrorCode, Model, Schema};

/// The stores from this number on hold session data.
pub(crate) const FIRST_BUILT_IN: u32 = 1 << 30;

/// The stores from this number on hold dictionaries.
pub(crate) const FIRST_VOLUME: u32 = 1 << 31;

/// Whether a store is one that the runtime makes itself.
#[inline]
pub(crate) fn is_built_in(number: u32) -> bool {
    (FIRST_BUILT_IN..Store::SCRATCH).contains(&number)
}

#[inline]
fn is_volume(number: u32) -> bool {
    (FIRST_VOLUME..Store::SCRATCH).contains(&number)
}

/// The answer to any attempt to change such a store.
pub(crate) fn read_only() -> Error {
    let message = "dictionary and session data can only be read";
    Error::new(ErrorCode::AccessNotReadWrite, message)
}

/// Empty until something in it is asked for.
#[derive(Default)]
pub(crate) struct BuiltIn {
    shelf: OnceLock<Arc<Shelf>>,
    /// A world with the same tag and shelf, and nothing else. A model of a dictionary holds this
    /// one: to hold the world that holds it would be a cycle, and keep that from ever changing.
    reading_room: OnceLock<Arc<World>>,
    dictionaries: FrozenMap<u32, Box<Dictionary>>,
}

impl World {
    pub(super) fn shelf(&self) -> &Arc<Shelf> {
        self.built_in.shelf.get_or_init(Arc::default)
    }

    pub(crate) fn dictionary(&self, schema: &Schema) -> &Dictionary {
        let focus = self.shelf().volume(schema).store.number;
        let dictionaries = &self.built_in.dictionaries;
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
        self.built_in.reading_room.get_or_init(|| {
            let mut world = World::new();
            world.tag = self.tag;
            world.built_in.shelf = self.shelf().clone().into();
            Arc::new(world)
        })
    }

    #[cold]
    pub(crate) fn built_in_store(&self, number: u32) -> Option<&Store> {
        match Part::of(number) {
            Some(part) => self.session_store(part),
            None => Some(&self.volume(number)?.store),
        }
    }

    pub(super) fn volume(&self, number: u32) -> Option<&Volume> {
        self.built_in.shelf.get()?.get(number)
    }

    /// The schema that a store describes, if it is part of a dictionary.
    pub(crate) fn described_in(&self, number: u32) -> Option<&Schema> {
        Some(&self.volume(number)?.schema)
    }

    /// Adds equivalents to the dictionaries that there are, and to those that will be made.
    pub(crate) fn set_equivalents(&mut self, find: FindEquivalents) {
        self.shelf().set_equivalents(find);
    }

    /// The built-in stores whose references count as uses of the instances of a store.
    pub(crate) fn built_in_users(&self, number: u32) -> impl Iterator<Item = &Store> {
        let shelf = is_volume(number).then(|| self.shelf());
        shelf.into_iter().flat_map(|shelf| shelf.stores())
    }

    /// Changes when the instances of a store may have got more users without a change to the world.
    #[inline]
    pub(crate) fn edition(&self, number: u32) -> usize {
        if is_volume(number) {
            self.shelf().len()
        } else {
            0
        }
    }
}
