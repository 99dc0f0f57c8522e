//! Reading and changing attributes (6.8, 6.9).

use std::iter;

use sdai_runtime::express::{Attribute, AttributeId, AttributeKind};
use sdai_runtime::{ErrorCode, Instance, InstanceId, Value, ValueRef};

use crate::abi::{Boolean, Integer, Output, Primitive, Text, Vector};
use crate::datum::{Block, Datum, Fault, unset};
use crate::errors::{Outcome, fail};
use crate::handles::{Handle, Object, Route};
use crate::objects::Attr::{self, Defined, Named};
use crate::reading::Found;
use crate::state::{State, call};
use crate::variadic::Rest;
use crate::writing::place_of;

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiGetAttr(
    instance: Handle,
    attribute: Handle,
    wanted: Primitive,
    to: Output,
) -> Output {
    call(|state| state.get_attribute(instance, Defined(attribute), wanted, to))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiGetAttrBN(
    instance: Handle,
    name: Text,
    wanted: Primitive,
    to: Output,
) -> Output {
    call(|state| state.get_attribute(instance, Named(name), wanted, to))
}

/// The attributes of a call that names `count` of them, each with the type that follows it. The
/// caller takes an attribute's other arguments before it asks for the next attribute.
fn listed(
    first: (Attr, Primitive),
    count: i64,
    rest: Rest,
) -> Outcome<impl Iterator<Item = (Attr, Primitive)>> {
    let Ok(count) = usize::try_from(count) else {
        return fail(
            ErrorCode::InvalidValue,
            "the number of attributes is negative",
        );
    };
    let next = move || match first.0 {
        Defined(_) => (Defined(rest.handle()), rest.primitive()),
        Named(_) => (Named(rest.text()), rest.primitive()),
    };
    Ok(iter::once(first).chain(iter::repeat_with(next)).take(count))
}

fn get_many(
    state: &mut State,
    instance: Handle,
    count: i64,
    first: (Attr, Primitive),
    to: Output,
    rest: Rest,
) -> Outcome<()> {
    state.instance(instance)?;
    let outputs = iter::once(to).chain(iter::repeat_with(|| rest.output()));
    let mut outcome = Ok(());
    for (at, ((attribute, wanted), to)) in listed(first, count, rest)?.zip(outputs).enumerate() {
        state.buffers.expect_strings(at + 1);
        match state.get_attribute(instance, attribute, wanted, to) {
            Ok(_) => {}
            // An OPTIONAL attribute without a value must not hide the attributes after it.
            Err(unset) if unset.code() == Some(ErrorCode::ValueNotSet) => {
                outcome = outcome.and(Err(unset));
            }
            Err(other) => return Err(other),
        }
    }
    outcome
}

#[unsafe(export_name = "sdai_private_GetAttrs")]
extern "C-unwind" fn sdaiGetAttrs(
    instance: Handle,
    count: i64,
    attribute: Handle,
    wanted: Primitive,
    to: Output,
    rest: Rest,
) {
    call(|state| {
        get_many(
            state,
            instance,
            count,
            (Defined(attribute), wanted),
            to,
            rest,
        )
    })
}

#[unsafe(export_name = "sdai_private_GetAttrsBN")]
extern "C-unwind" fn sdaiGetAttrsBN(
    instance: Handle,
    count: i64,
    name: Text,
    wanted: Primitive,
    to: Output,
    rest: Rest,
) {
    call(|state| get_many(state, instance, count, (Named(name), wanted), to, rest))
}

/// The values of an instance as a file has them, without any that belong to no attribute.
fn stored_values(instance: Instance<'_>) -> impl Iterator<Item = (&Attribute, ValueRef<'_>)> {
    (instance.values()).filter_map(|(attribute, value)| Some((attribute?, value)))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiGetAllAttrs(owner: Handle, count: Output) -> *mut Handle {
    call(|state| {
        let (session, handles) = (&state.session, &mut state.handles);
        let instance = handles.instance(session, owner)?;
        // SAFETY: `count` is an `SdaiInteger *`.
        unsafe { count.write(stored_values(instance).count() as i64) }?;
        let blocks = stored_values(instance).map(|(attribute, value)| {
            let place = place_of(instance, attribute);
            let route = Route::Attribute(owner, attribute.id());
            let block = handles.copy(
                session,
                &Found {
                    value,
                    place,
                    route,
                },
            );
            handles.add_block(block)
        });
        let blocks = blocks.collect();
        Ok(state.buffers.blocks(blocks, handles))
    })
}

fn find(state: &State, instance: Handle, attribute: Attr) -> Outcome<(Instance<'_>, &Attribute)> {
    let (instance, foreign) = (state.instance(instance)?, ErrorCode::AttributeNotDefined);
    Ok((
        instance,
        state.handles.attribute(instance, attribute, foreign)?,
    ))
}

fn test(state: &State, instance: Handle, attribute: Attr) -> Outcome<Boolean> {
    let (instance, attribute) = find(state, instance, attribute)?;
    Ok(instance.is_set(attribute.id())?.into())
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiTestAttr(instance: Handle, attribute: Handle) -> Boolean {
    call(|state| test(state, instance, Defined(attribute)))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiTestAttrBN(instance: Handle, name: Text) -> Boolean {
    call(|state| test(state, instance, Named(name)))
}

fn bound(state: &State, instance: Handle, attribute: Attr) -> Outcome<Integer> {
    let (instance, attribute) = find(state, instance, attribute)?;
    let place = place_of(instance, attribute).inside(instance.get(attribute.id())?);
    let evaluated = || instance.value_bound(attribute.id());
    Ok(Integer(place.constant_bound().map_or_else(evaluated, Ok)?))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiGetAttrBound(instance: Handle, attribute: Handle) -> Integer {
    call(|state| bound(state, instance, Defined(attribute)))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiGetAttrBoundBN(instance: Handle, name: Text) -> Integer {
    call(|state| bound(state, instance, Named(name)))
}

/// The change that a block makes to an attribute. None if the block holds the attribute's own
/// aggregate, so that putting back what was read invalidates no identifier.
fn change(
    state: &State,
    instance: InstanceId,
    attribute: &Attribute,
    block: &Block,
) -> Outcome<Option<(AttributeId, Value)>> {
    let instance = state.session.instance(instance)?;
    if let Datum::Aggregate(handle) = block.datum
        && let Some(&Object::Aggregate(given)) = state.handles.get(handle)
        && attribute.kind() == AttributeKind::Explicit
        && instance
            .get(attribute.id())?
            .as_aggregate()
            .and_then(|it| it.id())
            == Some(given)
    {
        return Ok(None);
    }
    let value = state.value_for(place_of(instance, attribute), block)?;
    Ok(Some((attribute.id(), value)))
}

/// `draw` takes the value for one attribute from the arguments.
fn put(
    state: &mut State,
    instance: Handle,
    attributes: impl IntoIterator<Item = (Attr, Primitive)>,
    draw: impl Fn(&State, Primitive) -> Outcome<Block>,
) -> Outcome<()> {
    let id = state.instance_to_change(instance)?;
    let mut changes = Vec::new();
    for (attribute, ty) in attributes {
        let (instance, foreign) = (state.session.instance(id)?, ErrorCode::InvalidAttribute);
        let attribute = state.handles.attribute(instance, attribute, foreign)?;
        let block = draw(state, ty)?;
        if block.datum == Datum::Unset {
            return unset();
        }
        changes.extend(change(state, id, attribute, &block)?);
    }
    Ok(state.edit_values_of(id)?.put_all(id, changes)?)
}

#[unsafe(export_name = "sdai_private_PutAttr")]
extern "C-unwind" fn sdaiPutAttr(instance: Handle, attribute: Handle, ty: Primitive, rest: Rest) {
    let draw = |state: &State, ty| rest.value(state, ty);
    call(|state| put(state, instance, [(Defined(attribute), ty)], draw))
}

#[unsafe(export_name = "sdai_private_PutAttrBN")]
extern "C-unwind" fn sdaiPutAttrBN(instance: Handle, name: Text, ty: Primitive, rest: Rest) {
    let draw = |state: &State, ty| rest.value(state, ty);
    call(|state| put(state, instance, [(Named(name), ty)], draw))
}

#[unsafe(export_name = "sdai_private_PutAttrs")]
extern "C-unwind" fn sdaiPutAttrs(
    instance: Handle,
    count: i64,
    attribute: Handle,
    ty: Primitive,
    rest: Rest,
) {
    let draw = |state: &State, ty| rest.any_value(state, ty);
    call(|state| {
        put(
            state,
            instance,
            listed((Defined(attribute), ty), count, rest)?,
            draw,
        )
    })
}

#[unsafe(export_name = "sdai_private_PutAttrsBN")]
extern "C-unwind" fn sdaiPutAttrsBN(
    instance: Handle,
    count: i64,
    name: Text,
    ty: Primitive,
    rest: Rest,
) {
    let draw = |state: &State, ty| rest.any_value(state, ty);
    call(|state| {
        put(
            state,
            instance,
            listed((Named(name), ty), count, rest)?,
            draw,
        )
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiPutAllAttrs(instance: Handle, count: i64, blocks: Vector<Handle>) {
    call(|state| {
        let id = state.instance_to_change(instance)?;
        let instance = state.session.instance(id)?;
        let expected = stored_values(instance).count();
        if count != expected as i64 {
            let message = format!("{instance} takes {expected} values, and {count} are given");
            return fail(ErrorCode::InvalidAttribute, message);
        }
        let mut changes = Vec::new();
        for ((attribute, old), &block) in stored_values(instance).zip(blocks.get(count)?) {
            let block = state.handles.block(block)?;
            let is_kept = match &block.datum {
                Datum::Unset => {
                    matches!(old, ValueRef::Derived) || attribute.derivation().is_some()
                }
                Datum::Unreadable(fault) => **fault == Fault::of(old.untyped()),
                _ => false,
            };
            if !is_kept {
                changes.extend(change(state, id, attribute, block)?);
            }
        }
        Ok(state.edit_values_of(id)?.put_all(id, changes)?)
    })
}

fn clear(state: &mut State, instance: Handle, attribute: Attr) -> Outcome<()> {
    let id = state.instance_to_change(instance)?;
    let (attribute, _) = state.attribute_to_change(id, attribute)?;
    Ok(state.edit_values_of(id)?.unset(id, attribute)?)
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiUnsetAttr(instance: Handle, attribute: Handle) {
    call(|state| clear(state, instance, Defined(attribute)))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiUnsetAttrBN(instance: Handle, name: Text) {
    call(|state| clear(state, instance, Named(name)))
}

fn create_aggregate(
    state: &mut State,
    instance: Handle,
    attribute: Attr,
    block: Option<Handle>,
) -> Outcome<Handle> {
    let id = state.instance_to_change(instance)?;
    let (attribute, place) = state.attribute_to_change(id, attribute)?;
    let new = state.new_aggregate(place, block)?;
    let created = state
        .edit_values_of(id)?
        .create_aggregate(id, attribute, new)?;
    state.created(created, block)
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiCreateAggr(instance: Handle, attribute: Handle) -> Handle {
    call(|state| create_aggregate(state, instance, Defined(attribute), None))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiCreateAggrBN(instance: Handle, name: Text) -> Handle {
    call(|state| create_aggregate(state, instance, Named(name), None))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiCreateAggrADB(
    instance: Handle,
    attribute: Handle,
    block: Handle,
) -> Handle {
    call(|state| create_aggregate(state, instance, Defined(attribute), Some(block)))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiCreateAggrADBBN(instance: Handle, name: Text, block: Handle) -> Handle {
    call(|state| create_aggregate(state, instance, Named(name), Some(block)))
}
