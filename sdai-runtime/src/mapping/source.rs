//! What a user's type is read from: an instance or a value, and the path that led to it.

use std::any::type_name;
use std::cell::Cell;
use std::iter::successors;

use express_parser::{AttributeId, EntityId, Item, NamedType, Type, TypeId, Underlying};

use super::names::{self, Kinds};
use super::{FromInstance, FromValue, MAX_DEPTH};
#[cfg(doc)]
use crate::ErrorCode::*;
use crate::{Error, ErrorCode, Instance, Result, ValueRef};

/// The read budget. An instance is read once for each path to it, and the paths can double at every
/// level.
const FREE_READS: usize = 1_000_000;
const READS_PER_INSTANCE: usize = 32;
/// How many characters of a value a message shows.
const EXCERPT: usize = 60;

/// A struct that is being read, and the structs that it is nested in.
#[derive(Debug)]
struct ReadStack<'m, 't> {
    instance: Instance<'m>,
    /// The entities in which the struct's field names are looked up.
    scope: &'t [EntityId],
    rust_type: &'static str,
    outer: Option<&'t ReadStack<'m, 't>>,
    reads_left: &'t Cell<usize>,
}

pub(super) fn read<'m, T: FromInstance<'m>>(instance: Instance<'m>) -> Result<T> {
    let kinds = Kinds::find(instance.schema(), &T::entities())?;
    let scope = kinds.matching(instance);
    T::from_instance(InstanceSource(&ReadStack {
        instance,
        scope: scope.ok_or_else(|| kinds.refusal(instance))?,
        rust_type: type_name::<T>(),
        outer: None,
        reads_left: &Cell::new(FREE_READS + READS_PER_INSTANCE * instance.store.len()),
    }))
}

/// The instance that [`FromInstance::from_instance`] reads.
#[derive(Clone, Copy, Debug)]
pub struct InstanceSource<'m, 't>(&'t ReadStack<'m, 't>);

impl<'m> InstanceSource<'m, '_> {
    /// The instance itself.
    pub fn instance(self) -> Instance<'m> {
        self.0.instance
    }

    /// Reads an explicit, derived or inverse attribute, given as `name` or `entity.name`.
    ///
    /// # Errors
    /// As for [`FromInstance::read`].
    pub fn get<T: FromValue<'m>>(self, attribute: &str) -> Result<T> {
        let instance = self.instance();
        let attribute = names::attribute(instance.schema(), self.0.scope, attribute)?;
        self.read(attribute)
    }

    /// As [`InstanceSource::get`], but None if the instance has no such attribute, or no value for
    /// it. An attribute that only a subtype declares is found too.
    ///
    /// # Errors
    /// As for [`FromInstance::read`].
    pub fn get_if_declared<T: FromValue<'m>>(self, attribute: &str) -> Result<Option<T>> {
        let instance = self.instance();
        let found = names::declared(
            instance.schema(),
            self.0.scope,
            instance.layout(),
            attribute,
        );
        found.map_or(Ok(None), |attribute| self.read(attribute))
    }

    /// Reads the instances that refer to this one through `entity.attribute`, each once, in file
    /// order.
    ///
    /// # Errors
    /// As for [`FromInstance::read`], and [`InvalidAttribute`] for a derived or inverse attribute.
    pub fn used_in<T: FromValue<'m>>(self, role: &str) -> Result<Vec<T>> {
        let instance = self.instance();
        let (entity, attribute) = names::role(instance.schema(), role)?;
        instance.store_set.load_users(instance.store.number)?;
        let mut users: Vec<_> = instance.uses_through(entity, attribute).collect();
        users.dedup();
        let source = |user| ValueSource {
            value: ValueRef::Instance(user),
            attribute,
            used_in: Some(entity),
            stack: self.0,
        };
        users.into_iter().map(source).map(T::from_value).collect()
    }

    fn read<T: FromValue<'m>>(self, attribute: AttributeId) -> Result<T> {
        T::from_value(ValueSource {
            value: self.instance().get(attribute)?,
            attribute,
            used_in: None,
            stack: self.0,
        })
    }

    /// Whether a `T` can be read from this instance, going by the instance's entity.
    ///
    /// # Errors
    /// [`EntityNotDefined`] if `T` names an entity that the schema lacks.
    pub fn is<T: FromInstance<'m>>(self) -> Result<bool> {
        let kinds = Kinds::find(self.instance().schema(), &T::entities())?;
        Ok(kinds.include(self.instance()))
    }

    /// Reads the same instance as another type, such as the struct for a supertype.
    ///
    /// # Errors
    /// As for [`FromInstance::read`].
    pub fn read_as<T: FromInstance<'m>>(self) -> Result<T> {
        let instance = self.instance();
        let kinds = Kinds::find(instance.schema(), &T::entities())?;
        let scope = kinds.matching(instance);
        let scope = scope.ok_or_else(|| kinds.refusal(instance))?;
        T::from_instance(InstanceSource(&ReadStack { scope, ..*self.0 }))
    }
}

/// The value that [`FromValue::from_value`] reads, with its place for messages.
#[derive(Clone, Copy, Debug)]
pub struct ValueSource<'m, 't> {
    value: ValueRef<'m>,
    attribute: AttributeId,
    /// If the value is a user of the instance, the entity through which it has `attribute`.
    used_in: Option<EntityId>,
    stack: &'t ReadStack<'m, 't>,
}

impl<'m> ValueSource<'m, '_> {
    /// The value itself.
    pub fn value(self) -> ValueRef<'m> {
        self.value
    }

    /// The members of an aggregate.
    ///
    /// # Errors
    /// [`InvalidValueType`] if the value is not an aggregate.
    pub fn members(self) -> Result<impl ExactSizeIterator<Item = Self>> {
        let aggregate = self.value.as_aggregate();
        let aggregate = aggregate.ok_or_else(|| self.mismatch("an aggregate"))?;
        Ok(aggregate.iter().map(move |value| Self { value, ..self }))
    }

    /// Reads the instance that the value refers to.
    ///
    /// # Errors
    /// As for [`FromInstance::read`].
    pub fn follow<T: FromInstance<'m>>(self) -> Result<T> {
        let schema = self.stack.instance.schema();
        let kinds = Kinds::find(schema, &T::entities())?;
        let target = self.value.as_instance();
        let target = target.and_then(|target| Some((target, kinds.matching(target)?)));
        let (instance, scope) = target.ok_or_else(|| self.mismatch(&kinds.describe(schema)))?;
        let stack = ReadStack {
            instance,
            scope,
            rust_type: type_name::<T>(),
            outer: Some(self.stack),
            reads_left: self.stack.reads_left,
        };
        self.ensure_an_end(&stack)?;
        T::from_instance(InstanceSource(&stack))
    }

    fn ensure_an_end(self, next: &ReadStack<'_, '_>) -> Result<()> {
        let instance = next.instance;
        let refuse = |code, problem: &str| {
            let advice = "read the reference as an `InstanceId`";
            Err(self.error(code, &format!("{problem}: {advice}")))
        };
        for (depth, outer) in successors(next.outer, |stack| stack.outer).enumerate() {
            // Reaching the same instance as another Rust type need not be a cycle.
            if outer.instance == instance && outer.rust_type == next.rust_type {
                let problem = format!("a cycle leads back to {instance}");
                return refuse(ErrorCode::InvalidValue, &problem);
            }
            if depth + 1 >= MAX_DEPTH {
                let problem = format!("structs nest past the limit of {MAX_DEPTH} levels");
                return refuse(ErrorCode::System, &problem);
            }
        }
        let Some(left) = next.reads_left.get().checked_sub(1) else {
            let problem = "shared instances are past the limit of copies";
            return refuse(ErrorCode::System, problem);
        };
        next.reads_left.set(left);
        Ok(())
    }

    /// The index in `items` of the enumeration item that the value is.
    pub fn item_among(self, items: &[&str]) -> Option<usize> {
        names::pick(self.value.as_enumeration()?, items.iter().copied().zip(0..))
    }

    /// The index in `members` of the entity, defined type or nested select that the value belongs
    /// to. A value's own type is preferred to its underlying types; otherwise the first match is
    /// taken.
    ///
    /// # Errors
    /// [`EntityNotDefined`] if the schema lacks one of them.
    pub fn member_among(self, members: &[&str]) -> Result<Option<usize>> {
        let schema = self.stack.instance.schema();
        let members = members.iter().map(|name| names::member(schema, name));
        let members = members.collect::<Result<Vec<_>>>()?;
        let admits = |member: Item, actual: NamedType| {
            member == actual.into()
                || matches!(member, Item::Type(id) if schema.select_leaves(id).contains(actual))
        };
        let defined_as = |&id: &TypeId| match schema.defined_type(id).underlying() {
            Underlying::Type(Type::Defined(next)) => Some(*next),
            _ => None,
        };
        Ok(match self.value {
            ValueRef::Instance(instance) => members.iter().position(|&member| {
                let mut entities = instance.entities().iter();
                entities.any(|&id| admits(member, NamedType::Entity(id)))
            }),
            ValueRef::Typed(typed) => successors(typed.type_id(), defined_as).find_map(|id| {
                let mut members = members.iter();
                members.position(|&member| admits(member, NamedType::Defined(id)))
            }),
            _ => None,
        })
    }

    /// The error for a value that is not the `expected` one, such as "a date".
    #[cold]
    pub fn mismatch(self, expected: &str) -> Error {
        let wrong = ErrorCode::InvalidValueType;
        let (code, found) = match self.value {
            ValueRef::Unset => (ErrorCode::ValueNotSet, "no value".into()),
            ValueRef::Dangling(name) => (
                ErrorCode::NoSuchInstance,
                format!("#{name}, which does not exist"),
            ),
            ValueRef::Instance(instance) => (wrong, instance.label()),
            ValueRef::Aggregate(members) => (wrong, format!("an aggregate of {}", members.len())),
            other => (wrong, crate::text::excerpt(other, EXCERPT)),
        };
        self.error(code, &format!("expected {expected}, found {found}"))
    }

    fn error(self, code: ErrorCode, problem: &str) -> Error {
        let owner = self.stack.instance;
        let (schema, place) = (owner.schema(), owner.place_suffix());
        let attribute = owner.layout().most_specific(schema, self.attribute).name();
        let subject = match self.used_in {
            Some(entity) => format!("{owner}, used in {}.{attribute}", schema.name_of(entity)),
            None => format!("{owner}.{attribute}"),
        };
        Error::new(code, format!("{subject}: {problem}{place}"))
    }
}
