//! The aggregates that the runtime gives as Rust iterators, and not by id: extents, the sets of a
//! scope, and derived values. These aggregates can only be read.

use std::cell::RefCell;
use std::sync::Arc;

use sdai_runtime::express::EntityId;
use sdai_runtime::session::{Cursor, EntityType, ModelId, Session};
use sdai_runtime::{AggregateId, ErrorCode, Instance, InstanceId, ObjectId};

use crate::datum::{Block, Datum};
use crate::errors::{Outcome, fail, fail_on};
use crate::handles::{Handle, Handles, Key, Object, Route};
use crate::objects::{describes_session, missing};
use crate::state::State;

/// Where a set of instances gets its members from.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Source {
    Contents(ModelId),
    /// The instances that are of all these entities.
    Extent(ModelId, Box<[EntityId]>),
    Owned(InstanceId),
    Exported(InstanceId),
}

impl Source {
    pub(crate) fn extent(model: ModelId, entity: &EntityType) -> Self {
        Self::Extent(model, entity.leaves().into())
    }

    fn members(&self, session: &Session) -> Outcome<Arc<[InstanceId]>> {
        Ok(match *self {
            Self::Contents(model) => session
                .model(model)?
                .instances()
                .map(Instance::id)
                .collect(),
            Self::Extent(model, ref leaves) => {
                let extent = session.model(model)?.extent(leaves[0])?;
                let extent = extent.filter(|at| leaves[1..].iter().all(|&id| at.is_kind_of(id)));
                extent.map(Instance::id).collect()
            }
            Self::Owned(owner) | Self::Exported(owner) => {
                let owner = session.instance(owner)?;
                match (self, owner.is_scope_owner()) {
                    (_, false) => [].into(),
                    (Self::Owned(_), _) => owner.scope()?.owned().map(Instance::id).collect(),
                    _ => owner.scope()?.exports().map(Instance::id).collect(),
                }
            }
        })
    }

    /// The session data gains instances without any edit: an event for each error.
    fn changes_by_itself(&self, session: &Session) -> bool {
        let (Self::Contents(model) | Self::Extent(model, _)) = *self else {
            return false;
        };
        (session.model(model)).is_ok_and(|model| describes_session(model.schema()))
    }

    /// Fails unless the source can be read now.
    fn ensure_readable(&self, session: &Session) -> Outcome<()> {
        match *self {
            Self::Contents(model) | Self::Extent(model, _) => drop(session.model(model)?),
            Self::Owned(owner) | Self::Exported(owner) => drop(session.instance(owner)?),
        }
        Ok(())
    }
}

pub(crate) struct Population {
    source: Source,
    /// The members, with the [revision](State::revision) at which they were found.
    known: RefCell<Option<(u64, Arc<[InstanceId]>)>>,
}

#[derive(Clone)]
pub(crate) enum Listing {
    Set(Arc<[InstanceId]>),
    List(Arc<[Block]>),
}

impl Listing {
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Set(members) => members.len(),
            Self::List(members) => members.len(),
        }
    }

    pub(crate) fn ensure_ordered(&self, handle: Handle) -> Outcome<()> {
        match self {
            Self::Set(_) => fail_on(handle, ErrorCode::InvalidAggregate, "a set has no order"),
            Self::List(_) => Ok(()),
        }
    }
}

pub(crate) enum Aggregate {
    Stored(AggregateId),
    Listed(Listing),
}

pub(crate) enum Iteration {
    Stored(Cursor),
    Listed(Walk),
}

/// An iterator over the members that a listing had when the iterator left the beginning. So a loop
/// over an extent may create instances, which it does not visit, and delete instances, which it
/// skips.
pub(crate) struct Walk {
    pub(crate) aggregate: Handle,
    pub(crate) listing: Listing,
    /// Counted from 1, with 0 before the first member.
    pub(crate) index: usize,
}

impl Walk {
    pub(crate) fn advance(&mut self, session: &Session) -> bool {
        let end = self.listing.len() + 1;
        self.index = (self.index + 1).min(end);
        if let Listing::Set(members) = &self.listing {
            let rest = members[self.index - 1..].iter();
            self.index += rest.take_while(|&&id| !session.contains(id)).count();
        }
        self.index < end
    }
}

impl Handles {
    pub(crate) fn of_population(&mut self, source: Source) -> Handle {
        let (key, known) = (Key::Population(source.clone()), RefCell::default());
        self.intern(key, || {
            Object::Population(Box::new(Population { source, known }))
        })
    }

    /// The `contents` of a model do not identify the model, so it is noted when they are reached.
    pub(crate) fn note_contents(&mut self, route: Route, found: Instance<'_>) {
        if let Route::Attribute(owner, _) = route
            && let Some(&Object::Entry(ObjectId::Model(model))) = self.get(owner)
            && found.type_name() == "sdai_model_contents"
        {
            self.contents.insert(found.id(), model);
        }
    }

    /// The source of an attribute of the session data, if the attribute is a set of a model's
    /// instances. Such a set is the same one that a convenience function gives (6.5.10.2, 6.6.11),
    /// and a loop over it does not make the runtime describe the model again after each change.
    pub(crate) fn source_at(&self, session: &Session, route: Route) -> Option<Source> {
        let Route::Attribute(handle, attribute) = route else {
            return None;
        };
        let owner = self.instance(session, handle).ok();
        let owner = owner.filter(|owner| describes_session(owner.schema()))?;
        let follow = |name| owner.get(name).ok()?.as_instance();
        let model = |contents: Instance<'_>| self.contents.get(&contents.id()).copied();
        Some(
            match (
                self.get(handle)?,
                owner.schema().attribute(attribute).name(),
            ) {
                (&Object::Scope(owner), "owned") => Source::Owned(owner),
                (&Object::Scope(owner), "export_list") => Source::Exported(owner),
                (_, "instances") if owner.type_name() == "entity_extent" => {
                    let entity = EntityType::defined_by(follow("definition")?).ok()?;
                    Source::extent(model(follow("owned_by")?)?, &entity)
                }
                (_, "instances") => Source::Contents(model(owner)?),
                _ => return None,
            },
        )
    }
}

impl State {
    pub(crate) fn population(&mut self, source: Source) -> Outcome<Handle> {
        source.ensure_readable(&self.session)?;
        Ok(self.handles.of_population(source))
    }

    /// An aggregate of any kind, to read.
    pub(crate) fn aggregate(&self, handle: Handle) -> Outcome<Aggregate> {
        self.ensure_listable(handle)?;
        Ok(Aggregate::Listed(match self.handles.get(handle) {
            Some(Object::Computed(_, members)) => Listing::List(members.clone()),
            Some(Object::Population(population)) => {
                let known = (population.known.take()).filter(|known| known.0 == self.revision);
                let known = known.filter(|_| !population.source.changes_by_itself(&self.session));
                let members = match known {
                    Some((_, members)) => members,
                    None => population.source.members(&self.session)?,
                };
                (population.known).replace(Some((self.revision, members.clone())));
                Listing::Set(members)
            }
            _ => return self.stored(handle).map(Aggregate::Stored),
        }))
    }

    /// Fails if an aggregate is gone, or lists a model that cannot be read now.
    pub(crate) fn ensure_listable(&self, handle: Handle) -> Outcome<()> {
        match self.handles.get(handle) {
            Some(Object::Population(set)) => set.source.ensure_readable(&self.session),
            Some(_) => Ok(()),
            None => missing(ErrorCode::NoSuchAggregate, "aggregate"),
        }
    }

    /// The member of a listing at an index counted from 1. `code` is the error if there is no such
    /// member.
    pub(crate) fn member(&mut self, of: &Listing, index: usize, code: ErrorCode) -> Outcome<Block> {
        if !(1..=of.len()).contains(&index) {
            return fail(code, "there is no member at this place");
        }
        Ok(match of {
            Listing::List(members) => members[index - 1].clone(),
            Listing::Set(members) => Block {
                datum: Datum::Instance(self.handle_of(members[index - 1])?),
                path: Vec::new(),
            },
        })
    }

    /// The members of an aggregate of instances. Any other member has a null handle.
    pub(crate) fn instances_in(&mut self, aggregate: Handle) -> Outcome<Vec<Handle>> {
        let listing = match self.aggregate(aggregate)? {
            Aggregate::Listed(listing) => listing,
            Aggregate::Stored(id) => {
                let members = self.session.aggregate(id)?.iter();
                let handles = members.map(|member| match member.as_instance() {
                    Some(instance) => self.handles.of_instance(&self.session, instance),
                    None => Handle::NULL,
                });
                return Ok(handles.collect());
            }
        };
        let handle = |index| match self.member(&listing, index, ErrorCode::InvalidIndex)?.datum {
            Datum::Instance(handle) => Ok(handle),
            _ => Ok(Handle::NULL),
        };
        (1..=listing.len()).map(handle).collect()
    }
}
