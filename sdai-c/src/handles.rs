//! The table behind every identifier that C gets.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use rustc_hash::FxHashMap;
use sdai_runtime::express::AttributeId;
use sdai_runtime::session::ModelId;
use sdai_runtime::{AggregateId, InstanceId, ObjectId, Schema};

use crate::datum::Block;
use crate::listings::{Iteration, Population, Source};
use crate::returned_buffers::Names;

/// `SdaiId`. C sees a pointer, but it is never dereferenced. From the top, its bits hold a 32-bit
/// stamp, a table index, and a 1. Each handle has a new stamp, so a stale or made-up handle matches
/// no entry, even in a later session.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub(crate) struct Handle(usize);

impl Handle {
    pub(crate) const NULL: Self = Self(0);

    pub(crate) fn from_bits(bits: usize) -> Self {
        Self(bits)
    }

    pub(crate) fn bits(self) -> usize {
        self.0
    }

    fn new(place: usize) -> Self {
        // Stamps begin in a range where no small number and no address of the program lies.
        static NEXT_STAMP: AtomicU32 = AtomicU32::new(0x5da1_0000);
        assert!(place < 1 << 31, "the table of identifiers is full");
        let stamp = NEXT_STAMP.fetch_add(1, Ordering::Relaxed) as usize;
        Self(stamp << 32 | place << 1 | 1)
    }

    #[inline]
    fn place(self) -> usize {
        (self.0 as u32 >> 1) as usize
    }
}

/// How to find a computed value again, since such a value has no id.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Route {
    Attribute(Handle, AttributeId),
    Member(Handle, usize),
}

impl Route {
    /// For a member of a stored aggregate, which is never computed.
    pub(crate) const NONE: Self = Self::Member(Handle::NULL, 0);
}

pub(crate) enum Object {
    Instance(InstanceId),
    /// An instance of a dictionary, with what it describes at hand for quick reading.
    Attribute(InstanceId, Schema, AttributeId),
    /// An entity value that a derivation has made, which is in no model.
    Constructed(Route),
    /// The session, its transaction, a repository, a model or a schema instance.
    Entry(ObjectId),
    /// A scope, identified by its owner.
    Scope(InstanceId),
    Aggregate(AggregateId),
    /// A derived aggregate that a non-persistent list cannot hold.
    Computed(Route, Arc<[Block]>),
    Population(Box<Population>),
    Iterator(Box<Iteration>),
    /// A block, with the type path that it last lent to the program.
    Block(Box<(Block, Names)>),
}

/// An object, other than an instance, that keeps one handle however often it is asked for.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Key {
    Entry(ObjectId),
    Scope(InstanceId),
    Aggregate(AggregateId),
    Route(Route),
    Population(Source),
}

#[derive(Default)]
pub(crate) struct Handles {
    entries: Vec<Option<(Handle, Object)>>,
    vacant: Vec<usize>,
    pub(crate) instances: FxHashMap<InstanceId, Handle>,
    /// The model of each `sdai_model_contents` that has been read.
    pub(crate) contents: FxHashMap<InstanceId, ModelId>,
    keys: FxHashMap<Key, Handle>,
}

impl Handles {
    #[inline]
    pub(crate) fn get(&self, handle: Handle) -> Option<&Object> {
        let (known, object) = self.entries.get(handle.place())?.as_ref()?;
        (*known == handle).then_some(object)
    }

    #[inline]
    pub(crate) fn get_mut(&mut self, handle: Handle) -> Option<&mut Object> {
        let (known, object) = self.entries.get_mut(handle.place())?.as_mut()?;
        (*known == handle).then_some(object)
    }

    pub(crate) fn add(&mut self, object: Object) -> Handle {
        let place = self.vacant.pop().unwrap_or_else(|| {
            self.entries.push(None);
            self.entries.len() - 1
        });
        let handle = Handle::new(place);
        self.entries[place] = Some((handle, object));
        handle
    }

    pub(crate) fn remove(&mut self, handle: Handle) {
        if let Some(&Object::Aggregate(id)) = self.get(handle) {
            self.keys.remove(&Key::Aggregate(id));
        }
        if self.get(handle).is_some() {
            self.entries[handle.place()] = None;
            self.vacant.push(handle.place());
        }
    }

    pub(crate) fn find(&self, key: &Key) -> Option<Handle> {
        let handle = *self.keys.get(key)?;
        self.get(handle).map(|_| handle)
    }

    pub(crate) fn bind(&mut self, key: Key, handle: Handle) -> Handle {
        self.keys.insert(key, handle);
        handle
    }

    /// The handle that a key has, or else a new one for `object`.
    pub(crate) fn intern(&mut self, key: Key, object: impl FnOnce() -> Object) -> Handle {
        self.find(&key).unwrap_or_else(|| {
            let handle = self.add(object());
            self.bind(key, handle)
        })
    }

    pub(crate) fn of_entry(&mut self, object: impl Into<ObjectId>) -> Handle {
        let object = object.into();
        self.intern(Key::Entry(object), || Object::Entry(object))
    }

    pub(crate) fn of_scope(&mut self, owner: InstanceId) -> Handle {
        self.intern(Key::Scope(owner), || Object::Scope(owner))
    }

    pub(crate) fn of_aggregate(&mut self, id: AggregateId) -> Handle {
        self.intern(Key::Aggregate(id), || Object::Aggregate(id))
    }
}
