//! From a value of a model to the caller's variable.

use sdai_runtime::dictionary::Subject;
use sdai_runtime::express::{AttributeKind, Type};
use sdai_runtime::session::Session;
use sdai_runtime::{AggregateRef, ErrorCode, Instance, InstanceId, ObjectId, ValueRef};

use crate::abi::{Output, Primitive};
use crate::datum::{Block, Datum, Fault};
use crate::errors::Outcome;
use crate::expected_types::ExpectedType;
use crate::handles::{Handle, Handles, Key, Object, Route};
use crate::objects::{Attr, owner_of_scope};
use crate::returned_buffers::ReturnedBuffers;
use crate::state::State;

/// A value, with where it was found.
#[derive(Clone, Copy)]
pub(crate) struct Found<'m> {
    pub(crate) value: ValueRef<'m>,
    pub(crate) place: ExpectedType<'m>,
    pub(crate) route: Route,
}

impl Handles {
    /// The single handle of an instance. A model's handle, for example, is the same however it was
    /// obtained.
    #[inline]
    pub(crate) fn of_instance(&mut self, session: &Session, instance: Instance<'_>) -> Handle {
        match self.instances.get(&instance.id()) {
            Some(&known) => known,
            None => self.of_new_instance(session, instance),
        }
    }

    fn of_new_instance(&mut self, session: &Session, instance: Instance<'_>) -> Handle {
        match session.object_for(instance) {
            Some(ObjectId::Aggregate(id)) => return self.of_aggregate(id),
            Some(object) => return self.of_entry(object),
            None => {}
        }
        if let Some(token) = session.token_for(instance) {
            return Handle::from_bits(token);
        }
        if let Some(owner) = owner_of_scope(instance) {
            return self.of_scope(owner);
        }
        let id = instance.id();
        let handle = self.add(match instance.subject() {
            Some((schema, &Subject::Attribute(attribute))) => {
                Object::Attribute(id, schema.clone(), attribute)
            }
            _ => Object::Instance(id),
        });
        self.instances.insert(id, handle);
        handle
    }

    fn datum<'m>(&mut self, session: &Session, found: &Found<'m>) -> Datum<'m> {
        let route = found.route;
        match found.value.untyped() {
            ValueRef::Unset | ValueRef::Derived => Datum::Unset,
            ValueRef::Integer(value) => Datum::Integer(value),
            ValueRef::Real(value) => Datum::Real(value),
            ValueRef::Logical(value) => match value.to_bool() {
                Some(value) if found.place.inside(found.value).is_boolean() => {
                    Datum::Boolean(value)
                }
                _ => Datum::Logical(value),
            },
            ValueRef::String(text) => Datum::String(text.into()),
            ValueRef::Binary(bits) => Datum::Binary(bits.to_bits()),
            ValueRef::Enumeration(item) => Datum::Item(item.into()),
            ValueRef::Instance(instance) => {
                self.note_contents(route, instance);
                let handle = match self.instances.get(&instance.id()) {
                    Some(&known) => known,
                    None if session.contains(instance) => self.of_new_instance(session, instance),
                    None => self.intern(Key::Route(route), || Object::Constructed(route)),
                };
                // The base of an error may stand for an aggregate.
                match self.get(handle) {
                    Some(Object::Aggregate(_) | Object::Computed(..) | Object::Population(_)) => {
                        Datum::Aggregate(handle)
                    }
                    _ => Datum::Instance(handle),
                }
            }
            ValueRef::Aggregate(members) => Datum::Aggregate(match members.id() {
                Some(id) if session.contains(id.owner()) => match self.source_at(session, route) {
                    Some(source) => self.of_population(source),
                    None => self.of_aggregate(id),
                },
                _ => self.of_computed(session, members, found),
            }),
            other => Datum::Unreadable(Box::new(Fault::of(other))),
        }
    }

    /// Copies an aggregate that has no id. Reading the aggregate again refreshes the copy under the
    /// same handle.
    fn of_computed(
        &mut self,
        session: &Session,
        members: AggregateRef<'_>,
        found: &Found<'_>,
    ) -> Handle {
        let (key, empty) = (
            Key::Route(found.route),
            Object::Computed(found.route, [].into()),
        );
        let known = self.find(&key);
        let known = known.filter(|&known| matches!(self.get(known), Some(Object::Computed(..))));
        let handle = known.unwrap_or_else(|| self.add(empty));
        let place = found.place.inside(found.value).member();
        let blocks = members.iter().enumerate().map(|(at, value)| {
            let route = Route::Member(handle, at);
            self.copy(
                session,
                &Found {
                    value,
                    place,
                    route,
                },
            )
        });
        let copy = Object::Computed(found.route, blocks.collect());
        if let Some(object) = self.get_mut(handle) {
            *object = copy;
        }
        self.bind(key, handle)
    }

    /// A block for one of many values. A value that cannot be read fails only when it is asked for.
    pub(crate) fn copy(&mut self, session: &Session, found: &Found<'_>) -> Block {
        Block {
            datum: self.datum(session, found).into_owned(),
            path: path_of(found.value),
        }
    }

    pub(crate) fn deliver(
        &mut self,
        (session, buffers): (&Session, &mut ReturnedBuffers),
        found: &Found<'_>,
        wanted: Primitive,
        to: Output,
    ) -> Outcome<Output> {
        let datum = match (self.datum(session, found), found.value, wanted) {
            // The base of an error can be read as an instance, whatever it is.
            (Datum::Aggregate(base), ValueRef::Instance(_), Primitive::INSTANCE) => {
                Datum::Instance(base)
            }
            (datum, ..) => datum,
        };
        if wanted != Primitive::ADB {
            return datum.write(wanted, to, buffers).map(|()| to);
        }
        let (datum, path) = (datum.into_owned(), path_of(found.value));
        self.fill(to, Block { datum, path })
    }

    /// `to` was passed with the type `sdaiADB`.
    fn fill(&mut self, to: Output, block: Block) -> Outcome<Output> {
        let target = self.block_mut(to.block())?;
        block.datum.ensure_readable()?;
        *target = block;
        Ok(to)
    }
}

fn path_of(mut value: ValueRef<'_>) -> Vec<String> {
    let mut path = Vec::new();
    while let ValueRef::Typed(typed) = value {
        path.push(typed.type_name().to_ascii_lowercase());
        value = typed.value();
    }
    path
}

/// The members of a computed aggregate, if a non-persistent list can hold them all.
fn listable(session: &Session, value: ValueRef<'_>) -> Option<Vec<InstanceId>> {
    let ValueRef::Aggregate(members) = value else {
        return None;
    };
    let id = |member: ValueRef<'_>| Some(member.as_instance()?.id());
    let kept = |member| id(member).filter(|&id| session.contains(id));
    members.iter().map(kept).collect()
}

impl State {
    pub(crate) fn handle_of(&mut self, instance: InstanceId) -> Outcome<Handle> {
        let instance = self.session.instance(instance)?;
        Ok(self.handles.of_instance(&self.session, instance))
    }

    pub(crate) fn deliver(
        &mut self,
        block: Block,
        wanted: Primitive,
        to: Output,
    ) -> Outcome<Output> {
        if wanted == Primitive::ADB {
            return self.handles.fill(to, block);
        }
        block
            .datum
            .write(wanted, to, &mut self.buffers)
            .map(|()| to)
    }

    /// The fast path, which most reads take: a value that needs neither its declaration nor a new
    /// handle.
    #[inline(always)]
    pub(crate) fn get_attribute(
        &mut self,
        owner: Handle,
        attribute: Attr,
        wanted: Primitive,
        to: Output,
    ) -> Outcome<Output> {
        let (handles, code) = (&self.handles, ErrorCode::AttributeNotDefined);
        let instance = handles.instance(&self.session, owner)?;
        let value = match attribute {
            Attr::Named(name) => instance.get(name.get(code)?),
            Attr::Defined(handle) => instance.get(handles.attribute_id(instance, handle, code)?),
        };
        let datum = match (value?, wanted) {
            (_, Primitive::ADB) => None,
            (ValueRef::Integer(value), _) => Some(Datum::Integer(value)),
            (ValueRef::Real(value), _) => Some(Datum::Real(value)),
            (ValueRef::Logical(value), _) => Some(Datum::Logical(value)),
            (ValueRef::String(text), _) => Some(Datum::String(text.into())),
            (ValueRef::Enumeration(item), _) => Some(Datum::Item(item.into())),
            (ValueRef::Instance(target), Primitive::INSTANCE) => {
                (handles.instances.get(&target.id()).copied()).map(Datum::Instance)
            }
            (ValueRef::Aggregate(members), _) => {
                let known = members
                    .id()
                    .and_then(|id| handles.find(&Key::Aggregate(id)));
                known.map(Datum::Aggregate)
            }
            _ => None,
        };
        match datum {
            Some(datum) => datum.write(wanted, to, &mut self.buffers).map(|()| to),
            None => self.get_any_attribute(owner, attribute, wanted, to),
        }
    }

    #[inline(never)]
    fn get_any_attribute(
        &mut self,
        owner: Handle,
        attribute: Attr,
        wanted: Primitive,
        to: Output,
    ) -> Outcome<Output> {
        let (session, handles) = (&self.session, &mut self.handles);
        let instance = handles.instance(session, owner)?;
        let attribute = handles.attribute(instance, attribute, ErrorCode::AttributeNotDefined)?;
        let route = Route::Attribute(owner, attribute.id());
        // The standard treats an inverse attribute as a list, even if it has at most one member.
        let value = match attribute.kind() {
            AttributeKind::Inverse
                if wanted == Primitive::AGGR && !matches!(attribute.ty(), Type::Aggregate(_)) =>
            {
                let user = instance.get(attribute.id())?.as_instance();
                let members = user.map(Instance::id).into_iter().collect();
                return self.deliver_list(route, members, wanted, to);
            }
            _ => instance.get_attribute(attribute.id())?,
        };
        if attribute.kind() != AttributeKind::Explicit
            && let Some(members) = listable(session, value)
        {
            return self.deliver_list(route, members, wanted, to);
        }
        let place = ExpectedType::new(instance.schema(), Some(attribute.ty()));
        let found = Found {
            value,
            place,
            route,
        };
        handles.deliver((session, &mut self.buffers), &found, wanted, to)
    }

    /// An attribute keeps its list until it is read again with other members.
    fn deliver_list(
        &mut self,
        route: Route,
        members: Vec<InstanceId>,
        wanted: Primitive,
        to: Output,
    ) -> Outcome<Output> {
        let list = match self.reusable_list(route, &members)? {
            Some(list) => list,
            None => {
                let list = self.session.create_list()?;
                self.session.append_to_list(list, members)?;
                let list = self.handles.of_aggregate(list);
                self.handles.bind(Key::Route(route), list)
            }
        };
        let (datum, path) = (Datum::Aggregate(list), Vec::new());
        self.deliver(Block { datum, path }, wanted, to)
    }

    fn reusable_list(&mut self, route: Route, members: &[InstanceId]) -> Outcome<Option<Handle>> {
        let Some(handle) = self.handles.find(&Key::Route(route)) else {
            return Ok(None);
        };
        if let Some(&Object::Aggregate(list)) = self.handles.get(handle) {
            let old = ValueRef::Aggregate(self.session.aggregate(list)?);
            if listable(&self.session, old).is_some_and(|old| old == members) {
                return Ok(Some(handle));
            }
            self.session.delete_list(list)?;
        }
        self.handles.remove(handle);
        Ok(None)
    }
}
