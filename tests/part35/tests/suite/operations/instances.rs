//! Instances and their attributes.

use sdai_part35::ests;
use sdai_runtime::express::AttributeId;
use sdai_runtime::session::{EntityType, Session};
use sdai_runtime::{EntityKey, InstanceId, Logical, Model, Result, Value, ValueRef};

use super::aggregates::{empty, id_of, new_aggregate};
use super::{Aggregate, ModelId, RepositoryId, SchemaInstanceId, Sdai};
use crate::fixture::attribute;
use crate::typed;

fn holder(session: &mut Session, instance: InstanceId) -> Result<&mut Model> {
    session.model_mut(session.model_of(instance)?)
}

impl Sdai {
    pub(crate) fn entity_definition(&self, model: ModelId, name: &str) -> Result<EntityType> {
        self.session().model_info(model)?.entity_type(name)
    }

    /// Always late bound, since a generated struct has no way to leave a required attribute unset.
    pub(crate) fn create(&self, entity: impl EntityKey, model: ModelId) -> Result<InstanceId> {
        self.late(|session| session.model_mut(model)?.create(entity, []))
    }

    pub(crate) fn copy(&self, instance: InstanceId, target: ModelId) -> Result<InstanceId> {
        self.late(|session| session.model_mut(target)?.copy(instance))
    }

    pub(crate) fn delete(&self, instance: InstanceId) -> Result<()> {
        self.either(
            instance,
            |model| {
                let omega = model.downcast::<ests::Omega>(instance).ok()?;
                Some(model.delete(omega).map(drop))
            },
            |session| holder(session, instance)?.delete(instance).map(drop),
        )
    }

    pub(crate) fn model_of(&self, instance: InstanceId) -> Result<ModelId> {
        self.session().model_of(instance)
    }

    pub(crate) fn instances(&self, model: ModelId) -> Result<Vec<InstanceId>> {
        Ok(self
            .session()
            .model(model)?
            .instances()
            .map(Into::into)
            .collect())
    }

    /// The entities of the extents in a model's `populated_folders`.
    pub(crate) fn populated_folders(&self, model: ModelId) -> Result<Vec<String>> {
        let session = self.session();
        let contents = session
            .contents(model)?
            .extent("sdai_model_contents")?
            .next()
            .unwrap();
        let folders = contents.get("populated_folders")?.as_aggregate().unwrap();
        let name = |folder: ValueRef<'_>| {
            let definition = folder.as_instance().unwrap().get("definition")?;
            let name = definition.as_instance().unwrap().get("name")?;
            Ok(name.as_str().unwrap().to_owned())
        };
        folders.iter().map(name).collect()
    }

    pub(crate) fn persistent_label(&self, instance: InstanceId) -> Result<String> {
        self.session().persistent_label(instance)
    }

    pub(crate) fn session_identifier(
        &self,
        label: &str,
        repository: RepositoryId,
    ) -> Result<InstanceId> {
        self.session().find_by_label(repository, label)
    }

    pub(crate) fn is_kind_of(&self, instance: InstanceId, entity: &str) -> Result<bool> {
        self.either(
            instance,
            |model| typed::is_kind_of(model, instance, entity),
            |session| session.is_kind_of(instance, &EntityType::new(ests::schema(), entity)?),
        )
    }

    pub(crate) fn get(&self, instance: InstanceId, attribute: &str) -> Result<Value> {
        self.either(
            instance,
            |model| typed::get(model.instance(instance).ok()?, attribute),
            |session| Ok(session.instance(instance)?.get_attribute(attribute)?.into()),
        )
    }

    pub(crate) fn get_aggregate(&self, instance: InstanceId, attribute: &str) -> Result<Aggregate> {
        self.late(|session| {
            session
                .instance(instance)?
                .get_attribute(attribute)
                .map(id_of)
        })
    }

    pub(crate) fn test(&self, instance: InstanceId, attribute: &str) -> Result<bool> {
        self.either(
            instance,
            |model| typed::test(model.instance(instance).ok()?, attribute),
            |session| session.instance(instance)?.is_set(attribute),
        )
    }

    pub(crate) fn put(
        &self,
        instance: InstanceId,
        attribute: &str,
        value: impl Into<Value>,
    ) -> Result<()> {
        let value = value.into();
        // `Model::set` is also how the typed binding creates an aggregate, so it refuses none.
        let is_single = !matches!(value, Value::Aggregate(_));
        self.unchanged_on_failure(instance, || {
            self.either(
                instance,
                |model| is_single.then(|| typed::put(model, instance, attribute, &value))?,
                |session| holder(session, instance)?.put_attribute(instance, attribute, &value),
            )
        })
    }

    pub(crate) fn unset(&self, instance: InstanceId, attribute: &str) -> Result<()> {
        self.either(
            instance,
            |model| typed::unset(model, instance, attribute),
            |session| holder(session, instance)?.unset(instance, attribute),
        )
    }

    pub(crate) fn create_aggregate(
        &self,
        instance: InstanceId,
        attribute: &str,
        path: &[&str],
    ) -> Result<Aggregate> {
        self.either(
            instance,
            |model| {
                let put = typed::put(model, instance, attribute, &empty(path))?;
                Some(put.and_then(|()| model.instance(instance)?.get(attribute).map(id_of)))
            },
            |session| {
                holder(session, instance)?.create_aggregate(
                    instance,
                    attribute,
                    new_aggregate(path),
                )
            },
        )
    }

    /// Makes a call, and checks that it has left the instance as it was if it fails.
    pub(super) fn unchanged_on_failure<T>(
        &self,
        instance: InstanceId,
        call: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        let values = || Some(format!("{:?}", self.session().instance(instance).ok()?));
        let before = values();
        call().inspect_err(|error| assert_eq!(values(), before, "changed by: {error}"))
    }
}

macro_rules! validations {
    ($($name:ident: $method:ident,)*) => {$(
        pub(crate) fn $name(&self, instance: InstanceId, result: Aggregate) -> Result<Logical> {
            self.late(|session| {
                let verdict = session.instance(instance)?.$method()?;
                append_attributes(session, result, verdict.offenders())?;
                Ok(verdict.result())
            })
        }
    )*};
}

/// The runtime returns what it finds, and has one more call to append that to a list.
impl Sdai {
    pub(crate) fn find_users(
        &self,
        instance: InstanceId,
        domain: &[SchemaInstanceId],
        result: Aggregate,
    ) -> Result<()> {
        self.late(|session| session.append_to_list(result, session.find_users(instance, domain)?))
    }

    pub(crate) fn find_used_in(
        &self,
        instance: InstanceId,
        role: &str,
        domain: &[SchemaInstanceId],
        result: Aggregate,
    ) -> Result<()> {
        self.late(|session| {
            session.append_to_list(result, session.find_used_in(instance, role, domain)?)
        })
    }

    pub(crate) fn find_roles(
        &self,
        instance: InstanceId,
        domain: &[SchemaInstanceId],
        result: Aggregate,
    ) -> Result<()> {
        self.late(|session| {
            let roles = session.find_roles(instance, domain)?;
            let roles: Vec<_> = roles.iter().map(|(_, role)| role.id()).collect();
            append_attributes(session, result, &roles)
        })
    }

    validations! {
        validate_required: validate_required_attributes,
        validate_inverse: validate_inverse_attributes,
        validate_references: validate_references,
        validate_size: validate_aggregate_sizes,
        validate_uniqueness: validate_aggregate_uniqueness,
        validate_array: validate_array_members,
    }

    /// The dictionary's instances for attributes such as `epsilon.e1`.
    pub(crate) fn definitions(&self, names: &[&str]) -> Result<Vec<InstanceId>> {
        let ids: Vec<_> = names.iter().map(|name| attribute(name)).collect();
        definitions(&self.session(), &ids)
    }
}

fn definitions(session: &Session, attributes: &[AttributeId]) -> Result<Vec<InstanceId>> {
    let dictionary = session.dictionary(ests::schema())?;
    attributes
        .iter()
        .map(|&id| Ok(dictionary.definition(id)?.id()))
        .collect()
}

fn append_attributes(
    session: &mut Session,
    list: Aggregate,
    attributes: &[AttributeId],
) -> Result<()> {
    session.append_to_list(list, definitions(session, attributes)?)
}
