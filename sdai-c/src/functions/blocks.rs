//! Attribute data blocks and their type paths (6.2.12, 6.18).

use sdai_runtime::ErrorCode;

use crate::abi::{Output, Primitive, Text, Vector};
use crate::datum::{Block, Datum};
use crate::errors::{Outcome, fail, no_such_block};
use crate::handles::{Handle, Object};
use crate::state::{State, call};
use crate::variadic::Rest;

/// The value for a block. A null aggregate counts as no value, because programs often start a block
/// that way when they will use it to create an aggregate.
fn content(state: &State, ty: Primitive, rest: Rest) -> Outcome<Datum<'static>> {
    let datum = rest.datum(ty)?;
    match datum {
        Datum::Aggregate(Handle::NULL) => return Ok(Datum::Unset),
        Datum::Aggregate(handle) => drop(state.aggregate(handle)?),
        Datum::Instance(handle) => drop(state.instance_id(handle)?),
        _ => {}
    }
    Ok(datum)
}

#[unsafe(export_name = "sdai_private_CreateADB")]
extern "C-unwind" fn sdaiCreateADB(ty: Primitive, rest: Rest) -> Handle {
    call(|state| {
        let (datum, path) = (content(state, ty, rest)?, Vec::new());
        Ok(state.handles.add_block(Block { datum, path }))
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiCreateEmptyADB() -> Handle {
    call(|state| Ok(state.handles.add_block(Block::default())))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiGetADBValue(block: Handle, wanted: Primitive, to: Output) -> Output {
    call(|state| {
        let datum = &state.handles.block(block)?.datum;
        datum.write(wanted, to, &mut state.buffers).map(|()| to)
    })
}

#[unsafe(export_name = "sdai_private_PutADBValue")]
extern "C-unwind" fn sdaiPutADBValue(block: Handle, ty: Primitive, rest: Rest) {
    call(|state| {
        state.handles.block(block)?;
        state.handles.block_mut(block)?.datum = content(state, ty, rest)?;
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiGetADBType(block: Handle) -> Primitive {
    call(|state| Ok(state.handles.block(block)?.datum.primitive()))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiUnsetADB(block: Handle) {
    call(|state| {
        *state.handles.block_mut(block)? = Block::default();
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiDeleteADB(block: Handle) {
    call(|state| {
        state.handles.block(block)?;
        state.handles.remove(block);
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiPutADBTypePath(block: Handle, count: i64, names: Vector<Text>) {
    call(|state| {
        let block = state.handles.block_mut(block)?;
        let lower = |name: &Text| match name.get(ErrorCode::InvalidValue)? {
            "" => fail(ErrorCode::InvalidValue, "the name of a type is empty"),
            name => Ok(name.to_ascii_lowercase()),
        };
        block.path = names
            .get(count)?
            .iter()
            .map(lower)
            .collect::<Outcome<_>>()?;
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiGetADBTypePath(block: Handle, count: Output) -> *mut *mut u8 {
    call(|state| {
        let Some(Object::Block(found)) = state.handles.get_mut(block) else {
            return no_such_block();
        };
        let (block, lent) = &mut **found;
        // SAFETY: `count` is an `SdaiInteger *`.
        unsafe { count.write(block.path.len() as i64) }?;
        Ok(lent.lend(&block.path))
    })
}
