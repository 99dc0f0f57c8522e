//! Errors, the session, transactions, non-persistent lists and queries (6.1, 6.2).

use std::env;
use std::ffi::c_int;

use sdai_runtime::session::bindings::transaction_level;
use sdai_runtime::session::{Environment, QuerySource, Session, TransactionLevel};
use sdai_runtime::{ErrorCode, InstanceId, Logical, ObjectId, dictionary};

use super::repositories::link_known;
use crate::abi::{Boolean, Integer, Mode, Primitive, Text, Truth};
use crate::errors::{self, Handler, Outcome, fail};
use crate::handles::{Handle, Object};
use crate::listings::Aggregate;
use crate::state::{State, call, call_outside, opened};
use crate::variadic::Rest;

/// The object identifier of ISO 10303-24 (annex A).
const BINDING_VERSION: &str = "{ iso standard 10303 part(24) version(1) }";

pub(super) fn open_session(open: &mut Option<State>, level: TransactionLevel) -> Outcome<Handle> {
    if open.is_some() {
        return fail(ErrorCode::SessionOpen, "a session is open: close it first");
    }
    let mut session = Environment::new().open_session_for(Some(BINDING_VERSION), level)?;
    link_known(&mut session)?;
    errors::begin_era();
    let state = open.insert(State::new(session));
    Ok(state.handles.of_entry(ObjectId::Session))
}

fn chosen_level() -> Outcome<TransactionLevel> {
    const VARIABLE: &str = "SDAI_TRANSACTION_LEVEL";
    let chosen = env::var_os(VARIABLE).unwrap_or_default();
    Ok(transaction_level(VARIABLE, &chosen.to_string_lossy())?)
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiOpenSession() -> Handle {
    call_outside(|open| open_session(open, chosen_level()?))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiCloseSession(session: Handle) {
    call_outside(|open| {
        let state = opened(open)?;
        state.ensure_session(session)?;
        let closed = state.session.close();
        if !state.session.is_open() {
            *open = None;
            dictionary::release_schemas();
            errors::begin_era();
        }
        Ok(closed?)
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiLogicalCompare(left: Truth, right: Truth) -> c_int {
    let value = |truth: Truth| truth.logical().unwrap_or(Logical::True);
    value(left).cmp(&value(right)) as c_int
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiErrorQuery() -> c_int {
    errors::take_pending()
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiSetErrorHandler(handler: Handler) {
    errors::handlers().push(handler);
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiRestoreErrorHandler() -> Handler {
    let mut handlers = errors::handlers();
    let top = handlers.pop().flatten();
    // An empty stack leaves nothing for a leak checker to find.
    handlers.shrink_to_fit();
    top
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiIsEqual(left: Handle, right: Handle) -> Boolean {
    (left == right).into()
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiRecordEvent(
    session: Handle,
    function: Text,
    code: c_int,
    description: Text,
) {
    call(|state| {
        state.ensure_session(session)?;
        let description = match description.is_null() {
            true => "",
            false => description.name()?,
        };
        Ok((state.session).record_error(function.name()?, code.into(), description)?)
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiSetEventRecording(session: Handle, is_wanted: Boolean) -> Boolean {
    call(|state| {
        state.ensure_session(session)?;
        match is_wanted.0 {
            0 => state.session.stop_recording()?,
            _ => state.session.start_recording()?,
        }
        Ok(true.into())
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiIsRecordingOn(session: Handle) -> Truth {
    call(|state| {
        state.ensure_session(session)?;
        Ok(Logical::from(state.session.is_recording()).into())
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiStartTrx(session: Handle, mode: Mode) -> Handle {
    call(|state| {
        state.ensure_session(session)?;
        state.edit().start_transaction(mode.get()?)?;
        Ok(state.handles.of_entry(ObjectId::Transaction))
    })
}

type Resolve = fn(&mut Session) -> sdai_runtime::Result<()>;

/// `ways` is indexed by the value of an `SdaiCommitMode`.
fn resolve(state: &mut State, transaction: Handle, mode: c_int, ways: [Resolve; 2]) -> Outcome<()> {
    state.ensure_transaction(transaction)?;
    let Some(way) = usize::try_from(mode).ok().and_then(|mode| ways.get(mode)) else {
        return fail(
            ErrorCode::InvalidValue,
            "the mode is not sdaiABORT or sdaiCOMMIT",
        );
    };
    let resolved = way(state.edit());
    if state.session.transaction_mode().is_none() {
        state.handles.remove(transaction);
    }
    Ok(resolved?)
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiBreakTrx(transaction: Handle, mode: c_int) {
    call(|state| resolve(state, transaction, mode, [Session::abort, Session::commit]))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiEndTrx(transaction: Handle, mode: c_int) {
    let ways = [
        Session::end_transaction_and_abort,
        Session::end_transaction_and_commit,
    ];
    call(|state| resolve(state, transaction, mode, ways))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiCreateNPL() -> Handle {
    call(|state| Ok(state.handles.of_aggregate(state.session.create_list()?)))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiDeleteNPL(list: Handle) {
    call(|state| {
        if !matches!(state.handles.get(list), Some(Object::Computed(..))) {
            state.session.delete_list(state.stored(list)?)?;
        }
        state.handles.remove(list);
        Ok(())
    })
}

// The values of `SdaiQuerySourceType`.
const AGGREGATE: c_int = Primitive::AGGR.0;
const MODEL: c_int = 20;
const REPOSITORY: c_int = 21;
const SCHEMA_INSTANCE: c_int = 22;

#[unsafe(export_name = "sdai_private_Query")]
extern "C-unwind" fn sdaiQuery(
    source_type: c_int,
    criteria: Text,
    entity: Handle,
    result: Handle,
    rest: Rest,
) -> Integer {
    call(|state| {
        let criteria = criteria.get(ErrorCode::InvalidValue)?;
        let entity = (entity != Handle::NULL).then(|| state.instance_id(entity));
        let entity = entity.transpose()?;
        let query = |source: QuerySource| state.session.query(source, criteria, entity);
        let found = match source_type {
            AGGREGATE => query_aggregate(state, rest.handle(), criteria, entity)?,
            MODEL => query(state.model(rest.handle())?.into())?,
            REPOSITORY => query(state.repository(rest.handle())?.into())?,
            SCHEMA_INSTANCE => query(state.schema_instance(rest.handle())?.into())?,
            _ => {
                return fail(
                    ErrorCode::InvalidValueType,
                    "there is no such type of source",
                );
            }
        };
        let count = found.len();
        state.append(result, found)?;
        Ok(count.into())
    })
}

fn query_aggregate(
    state: &mut State,
    source: Handle,
    criteria: &str,
    entity: Option<InstanceId>,
) -> Outcome<Vec<InstanceId>> {
    if let Aggregate::Stored(id) = state.aggregate(source)? {
        return Ok(state.session.query(id, criteria, entity)?);
    }
    let members = state.instances_in(source)?.into_iter();
    let members = members.filter(|&member| member != Handle::NULL);
    let members = members.map(|member| state.instance_id(member));
    let members = members.collect::<Outcome<Vec<_>>>()?;
    let session = &mut state.session;
    let list = session.create_list()?;
    let filled = session.append_to_list(list, members);
    let found = filled.and_then(|()| session.query(list, criteria, entity));
    session.delete_list(list)?;
    Ok(found?)
}
