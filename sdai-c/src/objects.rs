//! From a handle or a name to what the runtime knows. A handle of any other kind than the one that
//! is asked for gives the standard's code for "does not exist".

use sdai_runtime::dictionary::Subject;
use sdai_runtime::express::{Attribute, AttributeId};
use sdai_runtime::session::{EntityType, ModelId, RepositoryId, SchemaInstanceId, Session};
use sdai_runtime::{
    AggregateId, Catalog, ErrorCode, Instance, InstanceId, ObjectId, Schema, ValueRef,
};

use crate::abi::Text;
use crate::datum::Block;
use crate::errors::{Outcome, fail, fail_on, no_such_block};
use crate::handles::{Handle, Handles, Object, Route};
use crate::state::State;

#[cold]
pub(crate) fn missing<T>(code: ErrorCode, noun: &str) -> Outcome<T> {
    fail(code, format!("there is no such {noun}"))
}

/// Whether a schema is that of the session data.
pub(crate) fn describes_session(schema: &Schema) -> bool {
    schema.name() == "sdai_session_schema"
}

/// An attribute, as it is passed to a function or to its BN (by name) form.
#[derive(Clone, Copy)]
pub(crate) enum Attr {
    Defined(Handle),
    Named(Text),
}

impl Handles {
    /// Any instance, including those of dictionaries and of the session data.
    #[inline]
    pub(crate) fn instance<'s>(
        &self,
        session: &'s Session,
        handle: Handle,
    ) -> Outcome<Instance<'s>> {
        match self.get(handle) {
            Some(&(Object::Instance(id) | Object::Attribute(id, ..))) => Ok(session.instance(id)?),
            _ => self.indirect_instance(session, handle),
        }
    }

    fn indirect_instance<'s>(&self, session: &'s Session, handle: Handle) -> Outcome<Instance<'s>> {
        let found = match self.get(handle) {
            Some(&Object::Entry(object)) => Some(session.data_for(object)?),
            Some(&Object::Scope(owner)) => {
                let contents = session.contents(session.model_of(owner)?)?;
                (contents.extent("scope")?).find(|&scope| owner_of_scope(scope) == Some(owner))
            }
            Some(&Object::Constructed(route)) => self.follow(session, route)?.as_instance(),
            _ => None,
        };
        found.map_or_else(|| missing(ErrorCode::NoSuchInstance, "entity instance"), Ok)
    }

    /// Computes a value again. The runtime keeps what it has derived until the next change.
    fn follow<'s>(&self, session: &'s Session, route: Route) -> Outcome<ValueRef<'s>> {
        let mut steps = Vec::new();
        let mut step = route;
        let mut value = loop {
            steps.push(step);
            let (Route::Attribute(from, _) | Route::Member(from, _)) = step;
            match self.get(from) {
                Some(&(Object::Constructed(route) | Object::Computed(route, _))) => step = route,
                _ => break ValueRef::Instance(self.instance(session, from)?),
            }
        };
        for step in steps.into_iter().rev() {
            let next = match (step, value.untyped()) {
                (Route::Attribute(_, id), ValueRef::Instance(owner)) => Some(owner.get(id)?),
                (Route::Member(_, at), ValueRef::Aggregate(members)) => members.get(at),
                _ => None,
            };
            value = next.unwrap_or(ValueRef::Unset);
        }
        Ok(value)
    }

    /// An attribute of an instance. `foreign` is the error if the attribute belongs to another
    /// entity.
    pub(crate) fn attribute<'s>(
        &self,
        instance: Instance<'s>,
        attribute: Attr,
        foreign: ErrorCode,
    ) -> Outcome<&'s Attribute> {
        Ok(match attribute {
            Attr::Named(name) => instance.attribute(name.get(ErrorCode::AttributeNotDefined)?),
            Attr::Defined(handle) => {
                instance.attribute(self.attribute_id(instance, handle, foreign)?)
            }
        }?)
    }

    #[inline]
    pub(crate) fn attribute_id(
        &self,
        instance: Instance<'_>,
        handle: Handle,
        foreign: ErrorCode,
    ) -> Outcome<AttributeId> {
        let Some(&Object::Attribute(_, ref schema, id)) = self.get(handle) else {
            return missing(ErrorCode::AttributeNotDefined, "attribute");
        };
        if schema.shares_ids(instance.schema()) && instance.entities().contains(&id.entity()) {
            return Ok(id);
        }
        let (entity, name) = (schema.name_of(id.entity()), schema.attribute(id).name());
        let message = format!("{instance} has no attribute {entity}.{name}");
        match foreign {
            ErrorCode::InvalidAttribute => fail_on(handle, foreign, message),
            _ => fail(foreign, message),
        }
    }

    pub(crate) fn block(&self, handle: Handle) -> Outcome<&Block> {
        match self.get(handle) {
            Some(Object::Block(block)) => Ok(&block.0),
            _ => no_such_block(),
        }
    }

    pub(crate) fn block_mut(&mut self, handle: Handle) -> Outcome<&mut Block> {
        match self.get_mut(handle) {
            Some(Object::Block(block)) => Ok(&mut block.0),
            _ => no_such_block(),
        }
    }

    pub(crate) fn add_block(&mut self, block: Block) -> Handle {
        self.add(Object::Block(Box::new((block, Default::default()))))
    }
}

/// The owner, if an instance is a `scope` of the session data.
pub(crate) fn owner_of_scope(instance: Instance<'_>) -> Option<InstanceId> {
    if !describes_session(instance.schema()) || instance.type_name() != "scope" {
        return None;
    }
    Some(instance.get("owner").ok()?.as_instance()?.id())
}

impl State {
    #[inline]
    pub(crate) fn instance(&self, handle: Handle) -> Outcome<Instance<'_>> {
        self.handles.instance(&self.session, handle)
    }

    pub(crate) fn instance_id(&self, handle: Handle) -> Outcome<InstanceId> {
        match self.handles.get(handle) {
            Some(&Object::Instance(id)) => Ok(id),
            _ => Ok(self.instance(handle)?.id()),
        }
    }

    fn entry(&self, handle: Handle) -> Option<ObjectId> {
        match self.handles.get(handle)? {
            &Object::Entry(object) => Some(object),
            _ => None,
        }
    }

    pub(crate) fn ensure_session(&self, handle: Handle) -> Outcome<()> {
        match self.entry(handle) {
            Some(ObjectId::Session) => Ok(()),
            _ => missing(ErrorCode::SessionNotOpen, "session"),
        }
    }

    pub(crate) fn ensure_transaction(&self, handle: Handle) -> Outcome<()> {
        match self.entry(handle) {
            Some(ObjectId::Transaction) => Ok(()),
            _ => missing(ErrorCode::NoTransaction, "transaction"),
        }
    }

    pub(crate) fn repository(&self, handle: Handle) -> Outcome<RepositoryId> {
        match self.entry(handle) {
            Some(ObjectId::Repository(id)) => Ok(id),
            _ => missing(ErrorCode::NoSuchRepository, "repository"),
        }
    }

    pub(crate) fn model(&self, handle: Handle) -> Outcome<ModelId> {
        match self.entry(handle) {
            Some(ObjectId::Model(id)) => Ok(id),
            _ => missing(ErrorCode::NoSuchModel, "model"),
        }
    }

    pub(crate) fn schema_instance(&self, handle: Handle) -> Outcome<SchemaInstanceId> {
        match self.entry(handle) {
            Some(ObjectId::SchemaInstance(id)) => Ok(id),
            _ => missing(ErrorCode::NoSuchSchemaInstance, "schema instance"),
        }
    }

    pub(crate) fn model_named(&self, repository: Handle, name: Text) -> Outcome<ModelId> {
        let repository = self.session.repository(self.repository(repository)?)?;
        let name = name.name()?;
        let absent = || missing(ErrorCode::NoSuchModel, &format!("model: `{name}`"));
        repository.find_model(name)?.map_or_else(absent, Ok)
    }

    pub(crate) fn schema_instance_named(
        &self,
        repository: Handle,
        name: Text,
    ) -> Outcome<SchemaInstanceId> {
        let repository = self.session.repository(self.repository(repository)?)?;
        let (name, code) = (name.name()?, ErrorCode::NoSuchSchemaInstance);
        let absent = || missing(code, &format!("schema instance: `{name}`"));
        (repository.find_schema_instance(name)?).map_or_else(absent, Ok)
    }

    /// What an instance of a dictionary describes. None for any other handle.
    pub(crate) fn subject(&self, handle: Handle) -> Option<(&Schema, &Subject)> {
        match self.handles.get(handle)? {
            &Object::Instance(id) if self.session.contains(id) => {
                self.session.instance(id).ok()?.subject()
            }
            _ => None,
        }
    }

    pub(crate) fn schema(&self, handle: Handle) -> Outcome<Schema> {
        match self.subject(handle) {
            Some((schema, Subject::Schema)) => Ok(schema.clone()),
            _ => missing(ErrorCode::SchemaNotDefined, "schema"),
        }
    }

    pub(crate) fn schema_named(&mut self, name: Text) -> Outcome<Schema> {
        self.schema_called(name.get(ErrorCode::SchemaNotDefined)?)
    }

    /// A schema that the session has met, or else one on disk.
    pub(crate) fn schema_called(&mut self, name: &str) -> Outcome<Schema> {
        let met = (self.session.schemas()).map(|schema| (schema.name(), schema));
        let loaded = (self.loaded.iter()).map(|(name, schema)| (name.as_str(), schema));
        let known = (met.chain(loaded)).find(|known| known.0.eq_ignore_ascii_case(name));
        if let Some((_, schema)) = known {
            return Ok(schema.clone());
        }
        let schema = Catalog::from_env().find(name)?.load()?;
        self.loaded.push((name.to_owned(), schema.clone()));
        Ok(schema)
    }

    pub(crate) fn entity(&self, handle: Handle) -> Outcome<EntityType> {
        match self.subject(handle) {
            Some(_) => Ok(EntityType::defined_by(self.instance(handle)?)?),
            None => missing(ErrorCode::EntityNotDefined, "entity definition"),
        }
    }

    /// A complex entity is named by its leaves, joined by `+`.
    pub(crate) fn entity_named(&self, schema: &Schema, name: Text) -> Outcome<EntityType> {
        Ok(match name.entity()? {
            name if name.contains('+') => self.session.complex_entity_type(schema, name.split('+')),
            name => EntityType::new(schema, name),
        }?)
    }

    pub(crate) fn entity_in(&mut self, schema: Text, name: Text) -> Outcome<EntityType> {
        let schema = self.schema_named(schema)?;
        self.entity_named(&schema, name)
    }

    /// An aggregate that the runtime holds, which is the only kind that can be changed.
    pub(crate) fn stored(&self, handle: Handle) -> Outcome<AggregateId> {
        match self.handles.get(handle) {
            Some(&Object::Aggregate(id)) => Ok(id),
            Some(Object::Computed(..) | Object::Population(_)) => {
                let message = "this cannot be done with an aggregate that the library has computed";
                fail_on(handle, ErrorCode::InvalidAggregate, message)
            }
            _ => missing(ErrorCode::NoSuchAggregate, "aggregate"),
        }
    }
}
