//! What the standard leaves out: the functions of `sdaix.h`.

use std::ffi::{OsStr, c_char, c_int};
use std::os::unix::ffi::OsStrExt;

use sdai_runtime::ErrorCode;
use sdai_runtime::part21::ReadOptions;
use sdai_runtime::session::{Location, TransactionLevel};

use super::sessions::open_session;
use crate::abi::{Integer, Text};
use crate::errors::{self, Outcome, fail};
use crate::handles::Handle;
use crate::state::{call, call_outside};

/// A path need not be UTF-8.
fn path_in(text: &Text) -> Outcome<&OsStr> {
    text.bytes(ErrorCode::InvalidValueType)
        .map(OsStr::from_bytes)
}

fn location_in(text: &Text) -> Outcome<Location> {
    Ok(Location::parse(path_in(text)?)?)
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaixErrorMessage() -> *const c_char {
    errors::last_message()
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaixOpenSessionAtLevel(level: c_int) -> Handle {
    call_outside(|open| match level {
        1 => open_session(open, TransactionLevel::Immediate),
        2 => open_session(open, TransactionLevel::SaveAndUndo),
        3 => open_session(open, TransactionLevel::Transactions),
        _ => fail(ErrorCode::InvalidValue, "the level is not 1, 2 or 3"),
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaixCreateRepository(session: Handle, name: Text, location: Text) -> Handle {
    call(|state| {
        state.ensure_session(session)?;
        let id = match location.is_null() {
            true => state.edit().create_repository(name.name()?)?,
            false => (state.edit()).create_repository_at(name.name()?, &location_in(&location)?)?,
        };
        Ok(state.handles.of_entry(id))
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaixLinkRepository(session: Handle, name: Text, location: Text) -> Handle {
    call(|state| {
        state.ensure_session(session)?;
        let location = location_in(&location)?;
        let id = match name.is_null() {
            true => state.edit().link_repository(&location)?,
            false => state.edit().link_repository_as(name.name()?, &location)?,
        };
        Ok(state.handles.of_entry(id))
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaixUnlinkRepository(repository: Handle) {
    call(|state| {
        let id = state.repository(repository)?;
        Ok(state.edit().unlink_repository(id)?)
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaixReadFile(
    repository: Handle,
    name: Text,
    path: Text,
    schema: Text,
) -> Handle {
    call(|state| {
        let (repository, name) = (state.repository(repository)?, name.name()?);
        let reader = ReadOptions::new().open(path_in(&path)?)?;
        let schema = match reader.header().schemas().first() {
            Some(named) if schema.is_null() => state.schema_called(named)?,
            _ => state.schema_named(schema)?,
        };
        let id = (state.edit()).import_model(repository, name, reader.read(&schema)?)?;
        Ok(state.handles.of_entry(id))
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaixWriteFile(model: Handle, path: Text) {
    call(|state| Ok((state.session.model(state.model(model)?)?).write(path_in(&path)?)?))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaixGetInstanceNumber(instance: Handle) -> Integer {
    call(
        |state| match i64::try_from(state.instance(instance)?.name()) {
            Ok(name) => Ok(Integer(name)),
            Err(_) => fail(
                ErrorCode::InvalidValue,
                "the number is too large for an SdaiInteger",
            ),
        },
    )
}
