//! The two sessions of the process.
//!
//! An entity class has its definition in a static field, so dictionary objects must outlast the
//! user's sessions. They are those of the library, a session that never closes and holds nothing
//! else. Each session of the user has an environment of its own, so closing it frees everything.

use std::sync::mpsc::{self, Receiver, Sender};

use rustc_hash::FxHashMap;
use sdai_runtime::dictionary::Subject;
use sdai_runtime::express::EntityId;
use sdai_runtime::session::{
    AgglomerateDomain, EntityType, Environment, ListenerId, ModelId, RepositoryId, Session,
    TransactionLevel,
};
use sdai_runtime::{ErrorCode, Instance, InstanceId, Model, ObjectId, Schema};

use crate::arguments::Arguments;
use crate::failure::{Failure, Outcome, fail};
use crate::wire::{Item, Kind, Writer, list, tag};

const BINDING: &str = "{ iso standard 10303 part(27) version(1) }";

/// After so many creations and deletions, Java reads its extents anew.
const MAX_LOGGED: usize = 4096;

pub(crate) struct Open {
    pub(crate) session: Session,
    /// The number of its environment, which is part of all its ids.
    pub(crate) number: u32,
    /// How many transactions have started.
    pub(crate) transaction: u32,
    /// The models whose deletion an abort could undo.
    pub(crate) deleted: Vec<ModelId>,
    /// By Java's number for each.
    pub(crate) listeners: FxHashMap<i64, ListenerId>,
    /// Grows whenever an extent may have changed in a way that `log` does not tell.
    pub(crate) revision: i64,
    pub(crate) log: Vec<Logged>,
}

/// An instance that was created or deleted on its own.
pub(crate) struct Logged {
    pub(crate) id: InstanceId,
    pub(crate) model: ModelId,
    pub(crate) leaves: Box<[EntityId]>,
    pub(crate) is_new: bool,
}

impl Open {
    pub(crate) fn new(level: TransactionLevel) -> Outcome<Self> {
        let mut session = Environment::new().open_session_for(Some(BINDING), level)?;
        // Java has exceptions in place of error events.
        session.stop_recording()?;
        Ok(Self {
            number: session.data_dictionary()?.to_bits().0,
            session,
            transaction: 0,
            deleted: Vec::new(),
            listeners: FxHashMap::default(),
            revision: 0,
            log: Vec::new(),
        })
    }

    /// The session, for a change that may affect any extent.
    pub(crate) fn edit(&mut self) -> &mut Session {
        self.revision += 1;
        self.log.clear();
        &mut self.session
    }

    pub(crate) fn note(&mut self, change: Logged) {
        if self.log.len() == MAX_LOGGED {
            self.edit();
        }
        self.log.push(change);
    }

    pub(crate) fn model_holding(&mut self, instance: InstanceId) -> Outcome<&mut Model> {
        Ok(self.session.model_mut(self.session.model_of(instance)?)?)
    }

    pub(crate) fn item(&self) -> Item {
        Item::Object(Kind::Session, self.number, 0)
    }

    pub(crate) fn transaction_item(&self) -> Item {
        let mode = self.session.transaction_mode();
        (mode.map(|_| Item::Object(Kind::Transaction, self.number, self.transaction))).into()
    }
}

pub(crate) struct State {
    pub(crate) library: Open,
    pub(crate) user: Option<Open>,
    /// What Java's listeners have yet to be told. Java calls them once the lock is free.
    pub(crate) events: (Sender<Item>, Receiver<Item>),
}

fn closed<T>() -> Outcome<T> {
    fail(ErrorCode::SessionNotOpen, "the session has been closed")
}

impl State {
    pub(crate) fn new() -> Outcome<Self> {
        Ok(Self {
            library: Open::new(TransactionLevel::Immediate)?,
            user: None,
            events: mpsc::channel(),
        })
    }

    #[inline]
    pub(crate) fn open(&self, number: u32) -> Outcome<&Open> {
        match &self.user {
            Some(user) if user.number == number => Ok(user),
            _ if self.library.number == number => Ok(&self.library),
            _ => closed(),
        }
    }

    pub(crate) fn open_mut(&mut self, number: u32) -> Outcome<&mut Open> {
        match &mut self.user {
            Some(user) if user.number == number => Ok(user),
            _ if self.library.number == number => Ok(&mut self.library),
            _ => closed(),
        }
    }

    #[inline]
    pub(crate) fn session_of(&self, instance: InstanceId) -> Outcome<&Session> {
        Ok(&self.open(instance.to_bits().0)?.session)
    }

    #[inline]
    pub(crate) fn instance(&self, id: InstanceId) -> Outcome<Instance<'_>> {
        Ok(self.session_of(id)?.instance(id)?)
    }

    pub(crate) fn instances(&self, ids: impl IntoIterator<Item = InstanceId>) -> Outcome<Item> {
        ids.into_iter().map(|id| self.instance(id)).collect()
    }

    /// The models of a domain that are in the session of `instance`. None stands for its own model.
    pub(crate) fn domain(
        &self,
        instance: InstanceId,
        models: Option<&[ModelId]>,
    ) -> Outcome<AgglomerateDomain<'_>> {
        let session = self.session_of(instance)?;
        let Some(models) = models else {
            return Ok(session.domain_of_models(&[session.model_of(instance)?])?);
        };
        let is_library = |number| number == self.library.number;
        let in_library = is_library(instance.to_bits().0);
        let models = models.iter().copied();
        let models = models.filter(|model| is_library(model.to_bits().0) == in_library);
        Ok(session.domain_of_models(&models.collect::<Vec<_>>())?)
    }

    /// The repository `sdai` is always the library's.
    pub(crate) fn repository_item(&self, id: RepositoryId) -> Item {
        match id.to_bits() {
            (_, 0) => Item::Object(Kind::Repository, self.library.number, 0),
            _ => id.into(),
        }
    }

    /// A failure as Java takes it: its code, its message and its base.
    pub(crate) fn failure_item(&mut self, failure: &Failure) -> Item {
        let base = match failure {
            Failure::Runtime(error) => self.base(error.base(), error.base_schema()),
            Failure::Binding(..) => None,
        };
        list![failure.code().number() as usize, failure.message(), base]
    }

    fn base(&mut self, base: Option<ObjectId>, schema: Option<&Schema>) -> Option<Item> {
        Some(match base? {
            ObjectId::Session => self.user.as_ref()?.item(),
            ObjectId::Transaction => self.user.as_ref()?.transaction_item(),
            ObjectId::Repository(id) => self.repository_item(id),
            ObjectId::Model(id) => id.into(),
            ObjectId::SchemaInstance(id) => id.into(),
            ObjectId::Entity(id) => self.definition(schema?, id).ok()?,
            ObjectId::Attribute(id) => self.definition(schema?, id).ok()?,
            ObjectId::Instance(id) => self.instance(id).ok()?.into(),
            // Java has the object of an aggregate or an iterator at hand.
            _ => return None,
        })
    }
}

/// Schemas and their dictionaries. A schema's number is its position in the library.
impl State {
    pub(crate) fn schema(&self, arguments: &mut Arguments) -> Outcome<Schema> {
        let number = arguments.optional(Arguments::integer)?;
        let schema = number.and_then(|number| self.library.session.schemas().nth(number as usize));
        let missing = || fail(ErrorCode::SchemaNotDefined, "no schema is given");
        schema.cloned().map_or_else(missing, Ok)
    }

    pub(crate) fn schema_item(&mut self, schema: &Schema) -> Outcome<Item> {
        let library = &mut self.library.session;
        library.add_schema(schema)?;
        let is_other = |other: &&Schema| !other.shares_ids(schema) || other.name() != schema.name();
        let number = library.schemas().take_while(is_other).count();
        Ok(Item::encoded(|out: &mut Writer| {
            out.tag(tag::SCHEMA).word(number as u32).text(schema.name());
        }))
    }

    pub(crate) fn definition(
        &mut self,
        schema: &Schema,
        subject: impl Into<Subject>,
    ) -> Outcome<Item> {
        let library = &mut self.library.session;
        library.add_schema(schema)?;
        Ok(library.dictionary(schema)?.definition(subject)?.into())
    }

    pub(crate) fn definitions<S: Into<Subject>>(
        &mut self,
        subjects: impl IntoIterator<Item = (Schema, S)>,
    ) -> Outcome<Item> {
        let subjects = subjects.into_iter();
        (subjects.map(|(schema, subject)| self.definition(&schema, subject))).collect()
    }

    /// Unlike [`State::definition`], this takes a combination that the schema does not allow.
    pub(crate) fn definition_of(&mut self, ty: &EntityType) -> Outcome<Item> {
        self.library.session.add_schema(ty.schema())?;
        Ok(self.library.session.definition(ty)?.into())
    }

    /// What the next argument describes, if it is an instance of a dictionary.
    pub(crate) fn subject(&self, arguments: &mut Arguments) -> Option<(&Schema, &Subject)> {
        let id = arguments.instance().ok()?;
        self.library.session.instance(id).ok()?.subject()
    }

    pub(crate) fn entity_type(&self, arguments: &mut Arguments) -> Outcome<EntityType> {
        let id = arguments.instance().ok();
        match id.and_then(|id| self.library.session.instance(id).ok()) {
            Some(definition) => Ok(EntityType::defined_by(definition)?),
            None => fail(ErrorCode::EntityNotDefined, "no entity definition is given"),
        }
    }
}
