//! A schema as the runtime uses it: the declarations, and what is worked out from them once.

pub(crate) mod editions;
mod error_base;
pub(crate) mod keywords;
pub(crate) mod layout;
pub(crate) mod names;
pub(crate) mod stand_in;
pub(crate) mod translation;

use std::any::Any;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Deref;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::{Arc, OnceLock, PoisonError, RwLock};

use express_parser::{EntityId, Type, TypeId, Underlying};
use rustc_hash::FxHashMap;

pub(crate) use self::error_base::SchemaOfBase;
use self::layout::{Layout, Shape};
#[cfg(doc)]
use crate::ErrorCode::*;
use crate::error::did_you_mean;
use crate::{Error, ErrorCode, Result};

/// A schema outlives the files read with it, so they cannot be allowed to fill its cache.
const MAX_CACHED_COMBINATIONS: usize = 4096;

/// An EXPRESS schema, ready to govern models. Cloning is cheap.
///
/// It dereferences to its declarations, an [`express::Schema`](crate::express::Schema).
#[derive(Clone)]
pub struct Schema(Arc<Prepared>);

struct Prepared {
    declarations: express_parser::Schema,
    source_digest: OnceLock<u64>,
    token_digest: OnceLock<u64>,
    simple_layouts: Vec<OnceLock<Arc<Layout>>>,
    complex_layouts: RwLock<FxHashMap<Vec<EntityId>, Arc<Layout>>>,
    caches: Caches,
}

/// What higher layers work out once for each schema.
#[derive(Default)]
pub(crate) struct Caches {
    /// The evaluator's code for its expressions and algorithms.
    pub(crate) programs: Cache,
    /// The errata that validation applies to its rules.
    pub(crate) errata: Cache,
    /// The table in which the derives look up names.
    pub(crate) loose_names: Cache,
    /// What the names of common modules mean in it.
    pub(crate) translations: translation::Translations,
}

/// A value that is made on first use. Its type belongs to the one module that uses it.
#[derive(Default)]
pub(crate) struct Cache(OnceLock<Box<dyn Any + Send + Sync + UnwindSafe + RefUnwindSafe>>);

impl Cache {
    pub(crate) fn get_or_init<T: Any + Send + Sync + UnwindSafe + RefUnwindSafe>(
        &self,
        make: impl FnOnce() -> T,
    ) -> &T {
        let value = self.0.get_or_init(|| Box::new(make()));
        <dyn Any>::downcast_ref(&**value).expect("a cache holds one type")
    }
}

impl Schema {
    /// Parses the text of a schema.
    ///
    /// # Errors
    /// [`SchemaNotDefined`], with each fault and its place in the message.
    pub fn parse(text: &str) -> Result<Self> {
        Ok(express_parser::Schema::parse(text.to_owned())?.into())
    }

    /// This schema as a set with further sources has it. Those must declare no entity, so that
    /// the ids in a model mean the same in both.
    pub(crate) fn in_larger_set(&self, declarations: express_parser::Schema) -> Self {
        let larger = Self::from(declarations);
        larger.0.source_digest.get_or_init(|| self.source_digest());
        larger
    }

    /// Whether both are one schema of one text.
    pub(crate) fn is_same_as(&self, other: &Schema) -> bool {
        self.shares_ids(other) && self.name() == other.name()
    }

    /// Whether an id means the same declaration in both, because they come from the same text.
    #[doc(hidden)]
    #[inline]
    pub fn shares_ids(&self, other: &Schema) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.source_digest() == other.source_digest()
    }

    #[inline]
    pub(crate) fn source_digest(&self) -> u64 {
        *self.0.source_digest.get_or_init(|| self.digest())
    }

    /// A hash of the text without its remarks and spacing. Unlike the source digest, it is never
    /// stored, so its algorithm may change.
    pub(crate) fn token_digest(&self) -> u64 {
        *self.0.token_digest.get_or_init(|| {
            let mut hasher = DefaultHasher::new();
            for text in self.sources().iter().map(|source| source.text()) {
                for token in express_parser::token_ranges(text) {
                    text.as_bytes()[token].hash(&mut hasher);
                }
            }
            hasher.finish()
        })
    }

    #[inline]
    pub(crate) fn caches(&self) -> &Caches {
        &self.0.caches
    }

    /// The layout of an instance of just this entity.
    pub(crate) fn layout(&self, entity: EntityId) -> &Arc<Layout> {
        self.0.simple_layouts[entity.index()]
            .get_or_init(|| Arc::new(Layout::new(self, Shape::simple(entity))))
    }

    /// The layout of an instance of all these entities and their supertypes. It is a simple one if
    /// one of them is a subtype of all the others.
    pub(crate) fn complex_layout(&self, entities: &[EntityId]) -> Arc<Layout> {
        let leaves = layout::leaves_of(self, entities);
        if let [only] = leaves[..] {
            return self.layout(only).clone();
        }
        let cache = &self.0.complex_layouts;
        if let Some(known) = cache
            .read()
            .unwrap_or_else(PoisonError::into_inner)
            .get(&leaves)
        {
            return known.clone();
        }
        let layout = Arc::new(Layout::new(self, Shape::complex(self, &leaves)));
        let mut cache = cache.write().unwrap_or_else(PoisonError::into_inner);
        if cache.len() >= MAX_CACHED_COMBINATIONS {
            return layout;
        }
        cache.entry(leaves).or_insert(layout).clone()
    }

    /// What is left of a type when the names for simple types and aggregates are seen through. It
    /// is `Type::Defined` only for an enumeration or a select.
    #[inline]
    pub(crate) fn unaliased<'s>(&'s self, mut ty: &'s Type) -> &'s Type {
        while let Type::Defined(id) = ty
            && let Underlying::Type(next) = self.defined_type(*id).underlying()
        {
            ty = next;
        }
        ty
    }

    /// Whether a value of a type can be, or hold, a reference.
    pub(crate) fn can_refer(&self, ty: &Type) -> bool {
        let mut seen = rustc_hash::FxHashSet::default();
        let mut open = vec![ty];
        while let Some(ty) = open.pop() {
            match self.unaliased(ty) {
                Type::Entity(_) | Type::GenericEntity { .. } | Type::Generic { .. } => return true,
                Type::Aggregate(aggregate) => open.push(aggregate.element()),
                Type::Defined(id) if seen.insert(*id) => {
                    let leaves = self.select_leaves(*id);
                    if !leaves.entities().is_empty() {
                        return true;
                    }
                    let leaves = leaves
                        .types()
                        .iter()
                        .map(|&id| self.defined_type(id).underlying());
                    open.extend(leaves.filter_map(|underlying| match underlying {
                        Underlying::Type(ty) => Some(ty),
                        _ => None,
                    }));
                }
                _ => {}
            }
        }
        false
    }

    /// A defined type, and then those that it is defined as.
    pub(crate) fn definitions(&self, id: TypeId) -> impl Iterator<Item = TypeId> {
        std::iter::successors(Some(id), |&id| match self.defined_type(id).underlying() {
            Underlying::Type(Type::Defined(next)) => Some(*next),
            _ => None,
        })
    }

    pub(crate) fn no_such_entity(&self, name: &str) -> Error {
        let hint = did_you_mean(name, self.entities().map(|entity| entity.name()));
        let message = format!("the schema {} has no entity `{name}`{hint}", self.name());
        Error::new(ErrorCode::EntityNotDefined, message)
    }
}

/// The rows of a table in the folder `data`, which has tabs between its columns and `#` before a
/// comment.
///
/// # Panics
/// On a row with another number of columns.
pub(crate) fn rows<const N: usize>(table: &str) -> impl Iterator<Item = [&str; N]> {
    let lines = table.lines().filter(|line| !line.starts_with('#'));
    lines.map(|line| {
        let columns: Vec<_> = line.split('\t').collect();
        columns.try_into().expect("each row has all the columns")
    })
}

impl From<express_parser::Schema> for Schema {
    fn from(declarations: express_parser::Schema) -> Self {
        let declarations = keywords::with_carried_over(declarations);
        Self(Arc::new(Prepared {
            source_digest: OnceLock::new(),
            token_digest: OnceLock::new(),
            simple_layouts: vec![OnceLock::new(); declarations.entity_id_limit()],
            complex_layouts: RwLock::default(),
            caches: Caches::default(),
            declarations,
        }))
    }
}

impl Deref for Schema {
    type Target = express_parser::Schema;

    #[inline]
    fn deref(&self) -> &Self::Target {
        &self.0.declarations
    }
}

impl std::fmt::Debug for Schema {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.declarations.fmt(formatter)
    }
}
