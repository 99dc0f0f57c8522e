//! The methods of `sdai4j.lang.Native`.
//!
//! `call` can do everything. The others are short cuts for reading, which need no request. They
//! give up on anything unusual, such as an error, and Java then asks `call`.

#![allow(
    unsafe_code,
    reason = "Java finds these by name, and lends them a buffer"
)]

use std::panic::{self, AssertUnwindSafe};
use std::sync::{Mutex, PoisonError};

use jni::EnvUnowned;
use jni::errors::{Result, ThrowRuntimeExAndDefault};
use jni::objects::{JByteArray, JByteBuffer, JClass};
use sdai_runtime::session::bindings::ExpectedType;
use sdai_runtime::{AggregateId, ErrorCode, InstanceId, ValueRef};

use crate::failure::{Outcome, fail};
use crate::operations::perform;
use crate::reading::{self, Encoder, cursor_at, expected_for, lacks_case, place_of};
use crate::state::State;
use crate::wire::{Item, Writer, list, numbered_attribute};

/// `Reply.BUFFER_SIZE`.
const BUFFER_SIZE: usize = 2048;

/// A Java thread may have far less stack than Rust code counts on, and running out of it here would
/// end the process.
const STACK_NEEDED: usize = 512 << 10;
const STACK_ADDED: usize = 8 << 20;

struct Shared {
    state: Option<State>,
    /// Kept for its capacity.
    scratch: Writer,
}

static SHARED: Mutex<Shared> = Mutex::new(Shared {
    state: None,
    scratch: Writer(Vec::new()),
});

/// The reply is three items: the events for listeners, the failure, and the result.
fn answer(mut request: &[u8]) -> Vec<u8> {
    let mut shared = SHARED.lock().unwrap_or_else(PoisonError::into_inner);
    let outcome = guarded(|| {
        let state = match &mut shared.state {
            Some(state) => state,
            none => none.insert(State::new()?),
        };
        perform(state, Item::read(&mut request)?)
    });
    let (result, failure) = match (outcome, &mut shared.state) {
        (Ok(result), _) => (result, Item::Null),
        (Err(failure), state) => {
            let bare = list![failure.code().number() as usize, failure.message(), ()];
            let whole = guarded(|| Ok(state.as_mut().map(|it| it.failure_item(&failure))));
            (Item::Null, whole.ok().flatten().unwrap_or(bare))
        }
    };
    let events = shared.state.iter().flat_map(|it| it.events.1.try_iter());
    let mut out = Writer::default();
    out.item(&events.collect()).item(&failure).item(&result);
    out.0
}

#[inline]
fn guarded<T>(body: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
    let outcome = panic::catch_unwind(AssertUnwindSafe(body));
    outcome.unwrap_or_else(|_| fail(ErrorCode::System, "a fault in the library"))
}

#[inline]
fn look<T>(body: impl FnOnce(&State, &mut Writer) -> Outcome<T>) -> Option<T> {
    let shared = &mut *SHARED.lock().unwrap_or_else(PoisonError::into_inner);
    let state = shared.state.as_ref()?;
    guarded(|| body(state, &mut shared.scratch)).ok()
}

/// Copies a value to the calling thread's buffer, if it is an ordinary one that fits.
#[inline]
fn lend(
    buffer: i64,
    find: impl FnOnce(&State) -> Outcome<(ValueRef<'_>, ExpectedType<'_>)>,
) -> bool {
    let written = look(|state, out| {
        let (value, expected) = find(state)?;
        let is_long = value.as_str().is_some_and(|text| text.len() > BUFFER_SIZE);
        if is_long || lacks_case(value, expected) {
            return Ok(false);
        }
        out.0.clear();
        let (route, subject) = (None, &"");
        let mut encoder = Encoder {
            out,
            route,
            subject,
        };
        Ok(encoder.write(value, expected) && fill(buffer, out))
    });
    written.unwrap_or(false)
}

/// False if the bytes do not fit.
#[inline]
fn fill(buffer: i64, Writer(bytes): &Writer) -> bool {
    let fits = bytes.len() <= BUFFER_SIZE;
    if fits {
        // SAFETY: `buffer` is what `address` gave for a direct buffer of `BUFFER_SIZE` bytes. The
        // calling thread keeps that buffer alive, and no other thread has it.
        unsafe { (buffer as *mut u8).copy_from_nonoverlapping(bytes.as_ptr(), bytes.len()) };
    }
    fits
}

#[unsafe(export_name = "Java_sdai4j_lang_Native_call")]
extern "system" fn call<'j>(
    mut env: EnvUnowned<'j>,
    _: JClass<'j>,
    request: JByteArray<'j>,
) -> JByteArray<'j> {
    let outcome = env.with_env(|env| {
        let request = env.convert_byte_array(&request)?;
        let reply = stacker::maybe_grow(STACK_NEEDED, STACK_ADDED, || answer(&request));
        env.byte_array_from_slice(&reply)
    });
    outcome.resolve::<ThrowRuntimeExAndDefault>()
}

#[unsafe(export_name = "Java_sdai4j_lang_Native_address")]
extern "system" fn address<'j>(mut env: EnvUnowned<'j>, _: JClass<'j>, of: JByteBuffer<'j>) -> i64 {
    let outcome = env.with_env(|env| -> Result<_> {
        assert!(env.get_direct_buffer_capacity(&of)? >= BUFFER_SIZE);
        Ok(env.get_direct_buffer_address(&of)? as i64)
    });
    outcome.resolve::<ThrowRuntimeExAndDefault>()
}

#[unsafe(export_name = "Java_sdai4j_lang_Native_attribute")]
extern "system" fn attribute(
    _: EnvUnowned<'_>,
    _: JClass<'_>,
    session: u32,
    instance: u64,
    attribute: i64,
    buffer: i64,
) -> bool {
    lend(buffer, |state| {
        let instance = state.instance(InstanceId::from_bits(session, instance))?;
        let attribute = numbered_attribute(attribute);
        Ok((instance.get(attribute)?, expected_for(instance, attribute)))
    })
}

#[unsafe(export_name = "Java_sdai4j_lang_Native_member")]
extern "system" fn member(
    _: EnvUnowned<'_>,
    _: JClass<'_>,
    session: u32,
    owner: u64,
    path: u64,
    list: u64,
    at: i32,
    is_index: bool,
    buffer: i64,
) -> bool {
    lend(buffer, |state| {
        let id = AggregateId::from_bits(InstanceId::from_bits(session, owner), [path, list]);
        reading::member(state.session_of(id.owner())?, id, at.into(), is_index)
    })
}

/// Gives an iterator's place and anchor, after it has moved to the next member or stayed.
#[unsafe(export_name = "Java_sdai4j_lang_Native_step")]
extern "system" fn step(
    _: EnvUnowned<'_>,
    _: JClass<'_>,
    session: u32,
    owner: u64,
    path: u64,
    list: u64,
    place: i32,
    moves: bool,
    length: u64,
    current: u64,
    following: u64,
    buffer: i64,
) -> bool {
    let id = AggregateId::from_bits(InstanceId::from_bits(session, owner), [path, list]);
    let mut cursor = cursor_at(id, place.into()).with_anchor([length, current, following]);
    let written = look(|state, out| {
        let session = state.session_of(id.owner())?;
        if moves {
            cursor.next(session)?;
        }
        cursor.anchor(session)?;
        out.0.clear();
        out.word(place_of(&cursor) as u32);
        let out = cursor.anchor_bits().into_iter().fold(out, Writer::long);
        Ok(fill(buffer, out))
    });
    written.unwrap_or(false)
}

/// -1 after a failure.
#[unsafe(export_name = "Java_sdai4j_lang_Native_count")]
extern "system" fn count(
    _: EnvUnowned<'_>,
    _: JClass<'_>,
    session: u32,
    owner: u64,
    path: u64,
    list: u64,
) -> i32 {
    let id = AggregateId::from_bits(InstanceId::from_bits(session, owner), [path, list]);
    let count = look(|state, _| Ok(state.session_of(id.owner())?.aggregate(id)?.len()));
    count.and_then(|it| it.try_into().ok()).unwrap_or(-1)
}

#[unsafe(export_name = "Java_sdai4j_lang_Native_exists")]
extern "system" fn exists(_: EnvUnowned<'_>, _: JClass<'_>, session: u32, instance: u64) -> bool {
    let id = InstanceId::from_bits(session, instance);
    look(|state, _| Ok(state.session_of(id)?.contains(id))).unwrap_or(false)
}
