//! Scopes (6.6).

use sdai_runtime::session::ModelId;
use sdai_runtime::{ErrorCode, InstanceId, Logical};

use crate::abi::{Boolean, Truth};
use crate::errors::{Outcome, fail};
use crate::handles::{Handle, Object};
use crate::listings::Source;
use crate::objects::missing;
use crate::state::{State, call};

fn owner_of(state: &State, scope: Handle) -> Outcome<InstanceId> {
    match state.handles.get(scope) {
        Some(&Object::Scope(owner)) if state.session.contains(owner) => Ok(owner),
        _ => missing(ErrorCode::NoSuchScope, "scope"),
    }
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiAddToScope(owner: Handle, member: Handle) {
    call(|state| {
        let (owner, member) = (state.instance_id(owner)?, state.instance_id(member)?);
        Ok(state.edit_model_of(owner)?.add_to_scope(member, owner)?)
    })
}

/// The return type in C is `SdaiLogical`, but the result is FALSE after an error.
#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiIsScopeOwner(instance: Handle) -> Boolean {
    call(|state| Ok(state.instance(instance)?.is_scope_owner().into()))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiGetScope(instance: Handle) -> Handle {
    call(|state| {
        let owner = state.instance(instance)?.scope()?.owner().id();
        Ok(state.handles.of_scope(owner))
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiRemoveFromScope(scope: Handle, member: Handle) {
    call(|state| {
        let (owner, member) = (owner_of(state, scope)?, state.instance_id(member)?);
        Ok(state
            .edit_model_of(owner)?
            .remove_from_scope(member, owner)?)
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiAddToExportList(scope: Handle, member: Handle) {
    call(|state| {
        let (owner, member) = (owner_of(state, scope)?, state.instance_id(member)?);
        Ok(state
            .edit_model_of(owner)?
            .add_to_export_list(member, owner)?)
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiRemoveFromExportList(scope: Handle, member: Handle) {
    call(|state| {
        let (owner, member) = (owner_of(state, scope)?, state.instance_id(member)?);
        Ok(state
            .edit_model_of(owner)?
            .remove_from_export_list(member, owner)?)
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiScopedDelete(scope: Handle) {
    call(|state| {
        let owner = owner_of(state, scope)?;
        Ok(state.edit_model_of(owner)?.delete_scope(owner)?)
    })
}

fn copy(state: &mut State, owner: InstanceId, model: ModelId) -> Outcome<Handle> {
    state.session.instance(owner)?;
    let copy = state.edit().model_mut(model)?.copy_scope(owner)?;
    Ok(state.handles.of_scope(copy))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiScopedCopyInSameModel(scope: Handle) -> Handle {
    call(|state| {
        let owner = owner_of(state, scope)?;
        copy(state, owner, state.session.model_of(owner)?)
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiScopedCopyToOtherModel(scope: Handle, model: Handle) -> Handle {
    call(|state| copy(state, owner_of(state, scope)?, state.model(model)?))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiValidateScopeReferenceRestrictions(instance: Handle) -> Truth {
    call(|state| {
        let owner = state.instance(instance)?;
        Ok(match owner.is_scope_owner() {
            true => owner.scope()?.validate_references().into(),
            false => Logical::True.into(),
        })
    })
}

/// The functions of 6.6.11 have no `SC_NEXS`, and give `EI_NEXS` instead.
fn set_of(state: &mut State, owner: Handle, set: fn(InstanceId) -> Source) -> Outcome<Handle> {
    let owner = state.instance(owner)?;
    if !owner.is_scope_owner() {
        return fail(ErrorCode::NoSuchInstance, format!("{owner} owns no scope"));
    }
    state.population(set(owner.id()))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiGetOwnedScopeInstances(owner: Handle) -> Handle {
    call(|state| set_of(state, owner, Source::Owned))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiGetExportList(owner: Handle) -> Handle {
    call(|state| set_of(state, owner, Source::Exported))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiGetScopeOwner(member: Handle) -> Handle {
    call(|state| {
        let member = state.instance(member)?;
        match member.scope_owner() {
            Some(owner) => state.handle_of(owner.id()),
            None => fail(
                ErrorCode::NoSuchInstance,
                format!("{member} is in no scope"),
            ),
        }
    })
}
