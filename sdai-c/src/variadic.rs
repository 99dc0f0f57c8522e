//! The Rust side of `variadic.c`.

use std::arch::naked_asm;
use std::ffi::{c_int, c_void};

use sdai_runtime::ErrorCode;

use crate::abi::{Output, Primitive, Text, Truth};
use crate::datum::{Block, Datum};
use crate::errors::{Outcome, fail};
use crate::handles::Handle;
use crate::state::State;

#[cfg(target_arch = "x86_64")]
macro_rules! jump {
    () => {
        "jmp {}"
    };
}
#[cfg(target_arch = "aarch64")]
macro_rules! jump {
    () => {
        "b {}"
    };
}
#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
compile_error!("sdai-c needs x86-64 or AArch64");

/// A shared library from rustc exports only what Rust defines, with any linker. So each name is a
/// Rust function that is one jump to C, and leaves the arguments where they are.
macro_rules! export {
    ($($name:ident => $unpacker:ident,)*) => {$(
        #[unsafe(naked)]
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name() {
            naked_asm!(jump!(), sym $unpacker)
        }

        unsafe extern "C" {
            fn $unpacker();
        }
    )*};
}

export! {
    sdaiAdd => sdai_variadic_Add,
    sdaiCreateADB => sdai_variadic_CreateADB,
    sdaiGetAttrs => sdai_variadic_GetAttrs,
    sdaiGetAttrsBN => sdai_variadic_GetAttrsBN,
    sdaiInsertAfter => sdai_variadic_InsertAfter,
    sdaiInsertBefore => sdai_variadic_InsertBefore,
    sdaiInsertByIndex => sdai_variadic_InsertByIndex,
    sdaiIsMember => sdai_variadic_IsMember,
    sdaiPutADBValue => sdai_variadic_PutADBValue,
    sdaiPutAggrByIndex => sdai_variadic_PutAggrByIndex,
    sdaiPutAggrByIterator => sdai_variadic_PutAggrByIterator,
    sdaiPutAttr => sdai_variadic_PutAttr,
    sdaiPutAttrBN => sdai_variadic_PutAttrBN,
    sdaiPutAttrs => sdai_variadic_PutAttrs,
    sdaiPutAttrsBN => sdai_variadic_PutAttrsBN,
    sdaiQuery => sdai_variadic_Query,
    sdaiRemove => sdai_variadic_Remove,
}

/// The arguments after the fixed ones: a pointer to a `va_list`. Only C makes one. `sdai.h`
/// requires the caller to pass the types that the earlier arguments announce, and only those types
/// are read.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub(crate) struct Rest(*mut c_void);

#[allow(clashing_extern_declarations, reason = "each of these is a pointer")]
unsafe extern "C" {
    safe fn sdai_next_int(rest: Rest) -> c_int;
    safe fn sdai_next_long(rest: Rest) -> i64;
    safe fn sdai_next_double(rest: Rest) -> f64;
    #[link_name = "sdai_next_pointer"]
    safe fn next_handle(rest: Rest) -> Handle;
    #[link_name = "sdai_next_pointer"]
    safe fn next_text(rest: Rest) -> Text;
    #[link_name = "sdai_next_pointer"]
    safe fn next_output(rest: Rest) -> Output;
}

impl Rest {
    pub(crate) fn primitive(self) -> Primitive {
        Primitive(sdai_next_int(self))
    }

    pub(crate) fn handle(self) -> Handle {
        next_handle(self)
    }

    pub(crate) fn text(self) -> Text {
        next_text(self)
    }

    pub(crate) fn output(self) -> Output {
        next_output(self)
    }

    /// A value of any type but `sdaiADB`.
    pub(crate) fn datum(self, ty: Primitive) -> Outcome<Datum<'static>> {
        let code = ErrorCode::InvalidValueType;
        let logical = || Truth(sdai_next_int(self)).logical();
        let datum = match ty {
            Primitive::INTEGER => Some(Datum::Integer(sdai_next_long(self))),
            Primitive::REAL | Primitive::NUMBER => Some(Datum::Real(sdai_next_double(self))),
            Primitive::BOOLEAN => (logical().and_then(|value| value.to_bool())).map(Datum::Boolean),
            Primitive::LOGICAL => logical().map(Datum::Logical),
            Primitive::STRING => Some(Datum::String(self.text().get(code)?.to_owned().into())),
            Primitive::ENUM => Some(Datum::Item(self.text().get(code)?.to_owned().into())),
            Primitive::BINARY => {
                let bit = |digit| matches!(digit, b'0' | b'1').then_some(digit == b'1');
                let text = self.text();
                let bits: Option<_> = text.bytes(code)?.iter().copied().map(bit).collect();
                bits.map(Datum::Binary)
            }
            Primitive::INSTANCE => Some(Datum::Instance(self.handle())),
            Primitive::AGGR => Some(Datum::Aggregate(self.handle())),
            _ => {
                return fail(
                    code,
                    format!("a value cannot be given as {} here", ty.name()),
                );
            }
        };
        datum.map_or_else(|| fail(code, format!("the value is no {}", ty.name())), Ok)
    }

    /// A value of any type.
    pub(crate) fn any_value(self, state: &State, ty: Primitive) -> Outcome<Block> {
        if ty == Primitive::ADB {
            return state.handles.block(self.handle()).cloned();
        }
        let (datum, path) = (self.datum(ty)?, Vec::new());
        Ok(Block { datum, path })
    }

    /// A value for a function that the standard does not let take `sdaiAGGR`.
    pub(crate) fn value(self, state: &State, ty: Primitive) -> Outcome<Block> {
        if ty == Primitive::AGGR {
            let message = "an aggregate is created in its place, and not put there";
            return fail(ErrorCode::InvalidValueType, message);
        }
        self.any_value(state, ty)
    }
}
