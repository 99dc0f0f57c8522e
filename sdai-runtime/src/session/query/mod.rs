//! The query of the standard (10.4.14).

mod comparison;
mod syntax;

use express_parser::{Attribute, AttributeId, EntityId};

use self::comparison::Comparison;
use self::syntax::{Condition, Test};
use super::state::State;
use super::{ModelId, RepositoryId, SchemaInstanceId, Session};
#[cfg(doc)]
use crate::ErrorCode::*;
use crate::conversions::conversions;
use crate::store::Store;
use crate::{
    AggregateId, Error, ErrorCode, Instance, InstanceId, Logical, Operation, Result, Schema,
    ValueRef,
};

/// Where a query looks for instances. Each of these ids converts into it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum QuerySource {
    /// The members of an aggregate or a non-persistent list.
    Aggregate(AggregateId),
    /// One model.
    Model(ModelId),
    /// The models of a schema instance.
    SchemaInstance(SchemaInstanceId),
    /// The models of a repository.
    Repository(RepositoryId),
}

conversions! {
    QuerySource:
    Aggregate(AggregateId),
    Model(ModelId),
    SchemaInstance(SchemaInstanceId),
    Repository(RepositoryId),
}

impl Session {
    /// The instances in `source` for which `criteria` are TRUE, in the order of the source
    /// (10.4.14). The source's models get read-only access if they have none.
    ///
    /// The criteria are tests such as `10.0 < part.mass` or `'M#' LIKE hull.keel.name`, joined by
    /// NOT, AND, OR and parentheses. On the left stands a literal, `UNSET`, or `ENTITY` for the
    /// instance given as `entity`. An [`Expression`](crate::Expression) can ask anything else.
    ///
    /// # Errors
    /// [`InvalidValue`], [`InvalidOperator`] or [`InvalidAttribute`] for a fault in a value, an
    /// operator or a path; [`InvalidValueType`] if these do not go together, or the source is a
    /// nested aggregate; [`InvalidInstance`] if `ENTITY` has no instance.
    pub fn query(
        &self,
        source: impl Into<QuerySource>,
        criteria: &str,
        entity: Option<InstanceId>,
    ) -> Result<Vec<InstanceId>> {
        self.inspect(Operation::Query, |state| {
            let store_set = self.store_set();
            let mut query = Query {
                state,
                condition: syntax::parse(criteria)?,
                entity: entity.map(|id| store_set.reach(id)).transpose()?,
                native: None,
                plans: Vec::new(),
            };
            let models: Vec<_> = match source.into() {
                QuerySource::Aggregate(id) => {
                    let members = self.instances_in(id)?;
                    query.prepare(members.iter().map(|member| member.schema()))?;
                    return query.select(members);
                }
                QuerySource::Model(id) => vec![state.model(id)?.id],
                QuerySource::SchemaInstance(id) => {
                    let instance = store_set.schema_instance(id)?;
                    query.native = Some(instance.schema());
                    instance.models().collect()
                }
                QuerySource::Repository(id) => self.repository(id)?.models()?,
            };
            let stores =
                || (models.iter()).map(|id| store_set.store_of(&state.models[id.number.index()]));
            query.prepare(stores().map(|store| &store.schema).chain(query.native))?;
            store_set.enter_all(&models)?;
            let candidates = stores().flat_map(|store| {
                let indices = query.candidates(store).into_iter();
                indices.map(move |index| Instance {
                    store_set,
                    store,
                    index,
                })
            });
            query.select(candidates)
        })
    }

    fn instances_in(&self, id: AggregateId) -> Result<Vec<Instance<'_>>> {
        if id.owner.store_set == self.store_set().tag {
            self.store_set().enter(id.owner.store)?;
        }
        let aggregate = self.aggregate(id)?;
        let mut instances = Vec::new();
        for &cell in aggregate.members {
            let member = aggregate.member(cell).value()?;
            if matches!(member, ValueRef::Aggregate(_)) {
                let message = "the source of a query cannot be a nested aggregate";
                return Err(Error::new(ErrorCode::InvalidValueType, message));
            }
            instances.extend(member.as_instance());
        }
        Ok(instances)
    }
}

struct Query<'s, 'q> {
    state: &'s State,
    condition: Condition<Test<'q>>,
    entity: Option<Instance<'s>>,
    /// The schema whose entities reach the models of others by domain equivalence.
    native: Option<&'s Schema>,
    plans: Vec<Plan<'s>>,
}

/// The condition in the terms of one schema. A test of an entity that the schema lacks is left
/// empty.
struct Plan<'s> {
    schema: &'s Schema,
    condition: Condition<Option<BoundTest<'s>>>,
    entities: Vec<EntityId>,
}

struct BoundTest<'s> {
    entity: EntityId,
    /// For each step, the attribute that it means in each entity that it can start from.
    path: Vec<Vec<&'s Attribute>>,
    comparison: Comparison<'s>,
}

impl<'s> Query<'s, '_> {
    fn prepare(&mut self, schemas: impl Iterator<Item = &'s Schema>) -> Result<()> {
        for schema in schemas {
            if self.plan(schema).is_none() {
                let mut entities = Vec::new();
                let condition = self.condition.try_map(&mut |test| {
                    let entity = self.find_entity(schema, test.entity);
                    entities.extend(entity);
                    entity
                        .map(|entity| self.bind(schema, entity, test))
                        .transpose()
                })?;
                self.plans.push(Plan {
                    schema,
                    condition,
                    entities,
                });
            }
        }
        let is_known = |name| {
            self.plans
                .iter()
                .any(|plan| plan.schema.find_entity(name).is_some())
        };
        let checked = self
            .condition
            .try_map(&mut |test| match is_known(test.entity) {
                false if !self.plans.is_empty() => Err(bad_path(test, "entity", test.entity)),
                _ => Ok(()),
            });
        checked.map(drop)
    }

    fn plan(&self, schema: &Schema) -> Option<&Plan<'s>> {
        self.plans
            .iter()
            .find(|plan| plan.schema.is_same_as(schema))
    }

    fn find_entity(&self, schema: &Schema, name: &str) -> Option<EntityId> {
        let native = self.native.unwrap_or(schema);
        let entity = native.find_entity(name)?.id();
        let counterparts = self.state.equivalences.counterparts(native, entity, schema);
        counterparts.first().copied()
    }

    fn bind(&self, schema: &'s Schema, entity: EntityId, test: &Test<'_>) -> Result<BoundTest<'s>> {
        let (mut entities, mut path) = (vec![entity], Vec::new());
        let mut types = Vec::new();
        let mut names = test.path.iter().peekable();
        while let Some(mut name) = names.next() {
            let find = |entities: &[EntityId], name: &str| -> Vec<_> {
                entities
                    .iter()
                    .filter_map(|&entity| schema.find_attribute(entity, name))
                    .collect()
            };
            let mut attributes = find(&entities, name);
            if let Some(qualifier) = schema.find_entity(name).filter(|_| attributes.is_empty())
                && let Some(qualified) = names.next_if(|_| !entities.is_empty())
            {
                name = qualified;
                attributes = find(&[qualifier.id()], name);
            }
            if attributes.is_empty() {
                return Err(bad_path(test, "attribute", name));
            }
            types = attributes
                .iter()
                .flat_map(|found| comparison::alternatives(schema, found.ty()))
                .collect();
            entities = (types.iter())
                .filter_map(|ty| match ty {
                    comparison::Domain::Entity(id) => Some(*id),
                    _ => None,
                })
                .collect();
            path.push(attributes);
        }
        let comparison = Comparison::new(schema, test, &types, self.entity)?;
        Ok(BoundTest {
            entity,
            path,
            comparison,
        })
    }

    /// The instances of the entities that the tests name, in file order.
    fn candidates(&self, store: &Store) -> Vec<u32> {
        let entities = self
            .plan(&store.schema)
            .into_iter()
            .flat_map(|plan| &plan.entities);
        let mut entities: Vec<_> = entities.collect();
        entities.sort_unstable();
        entities.dedup();
        let mut indices = Vec::new();
        for &entity in entities {
            indices.extend(
                store
                    .extent(entity)
                    .iter()
                    .filter(|&&index| store.contains(index)),
            );
        }
        indices.sort();
        indices.dedup();
        indices
    }

    fn select(
        &self,
        candidates: impl IntoIterator<Item = Instance<'s>>,
    ) -> Result<Vec<InstanceId>> {
        let mut selected = Vec::new();
        for candidate in candidates {
            if let Some(plan) = self.plan(candidate.schema())
                && evaluate(&plan.condition, candidate)? == Logical::True
            {
                selected.push(candidate.id());
            }
        }
        Ok(selected)
    }
}

fn bad_path(test: &Test<'_>, noun: &str, name: &str) -> Error {
    let message = format!("`{}`: there is no {noun} `{name}` there", test.text);
    Error::new(ErrorCode::InvalidAttribute, message)
}

fn evaluate(
    condition: &Condition<Option<BoundTest<'_>>>,
    instance: Instance<'_>,
) -> Result<Logical> {
    let fold = |parts: &[_], neutral: Logical, join: fn(Logical, Logical) -> Logical| {
        parts.iter().try_fold(neutral, |so_far, part| match so_far {
            decided if decided == !neutral => Ok(decided),
            _ => Ok(join(so_far, evaluate(part, instance)?)),
        })
    };
    match condition {
        Condition::All(parts) => fold(parts, Logical::True, Logical::min),
        Condition::Any(parts) => fold(parts, Logical::False, Logical::max),
        Condition::Not(part) => Ok(!evaluate(part, instance)?),
        Condition::Test(Some(test)) if instance.layout().is_kind_of(test.entity) => {
            let mut value = ValueRef::Instance(instance);
            for step in &test.path {
                let owner = value.as_instance();
                let next = owner
                    .and_then(|owner| Some((owner, attribute_of(owner, instance.schema(), step)?)));
                value = next.map_or(Ok(ValueRef::Unset), |(owner, attribute)| {
                    owner.get(attribute)
                })?;
            }
            Ok(test.comparison.test(value))
        }
        Condition::Test(_) => Ok(Logical::Unknown),
    }
}

/// The attribute that a step of a path in `schema` means for an instance.
fn attribute_of(owner: Instance<'_>, schema: &Schema, step: &[&Attribute]) -> Option<AttributeId> {
    let mut own = step.iter().filter(|_| owner.schema().shares_ids(schema));
    let own = own.find(|attribute| owner.layout().is_kind_of(attribute.id().entity()));
    match own {
        Some(attribute) => Some(attribute.id()),
        None if owner.schema().is_same_as(schema) => None,
        None => owner.find_attribute(&step[0].name()).ok(),
    }
}
