//! The types of `sdai.h`, as Rust sees them.
//!
//! Only a C caller makes the types that hold pointers, and `sdai.h` requires it to pass either null
//! or a valid pointer. That is what makes their methods safe. The `Default` of a type is what a
//! function returns after an error.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::{ptr, slice};

use sdai_runtime::session::AccessMode;
use sdai_runtime::{ErrorCode, Logical};

use crate::errors::{Outcome, fail};
use crate::handles::Handle;

/// `SdaiBoolean`.
#[derive(Clone, Copy, Default)]
#[repr(transparent)]
pub(crate) struct Boolean(pub(crate) c_int);

impl From<bool> for Boolean {
    fn from(value: bool) -> Self {
        Self(value.into())
    }
}

impl From<Logical> for Boolean {
    fn from(value: Logical) -> Self {
        (value == Logical::True).into()
    }
}

/// `SdaiLogical`.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub(crate) struct Truth(pub(crate) c_int);

impl Truth {
    pub(crate) fn logical(self) -> Option<Logical> {
        match self.0 {
            0 => Some(Logical::False),
            1 => Some(Logical::True),
            2 => Some(Logical::Unknown),
            _ => None,
        }
    }
}

impl Default for Truth {
    fn default() -> Self {
        Self(2)
    }
}

impl From<Logical> for Truth {
    fn from(value: Logical) -> Self {
        (value.to_bool()).map_or_else(Self::default, |value| Self(value.into()))
    }
}

/// An `SdaiInteger` that is returned.
#[repr(transparent)]
pub(crate) struct Integer(pub(crate) i64);

impl Default for Integer {
    fn default() -> Self {
        Self(-1)
    }
}

impl From<usize> for Integer {
    fn from(count: usize) -> Self {
        Self(count as i64)
    }
}

/// `SdaiPrimitiveType`. C can pass any number for it.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(transparent)]
pub(crate) struct Primitive(pub(crate) c_int);

impl Primitive {
    pub(crate) const ADB: Self = Self(0);
    pub(crate) const AGGR: Self = Self(1);
    pub(crate) const BINARY: Self = Self(2);
    pub(crate) const BOOLEAN: Self = Self(3);
    pub(crate) const ENUM: Self = Self(4);
    pub(crate) const INSTANCE: Self = Self(5);
    pub(crate) const INTEGER: Self = Self(6);
    pub(crate) const LOGICAL: Self = Self(7);
    pub(crate) const NOTYPE: Self = Self(8);
    pub(crate) const NUMBER: Self = Self(9);
    pub(crate) const REAL: Self = Self(10);
    pub(crate) const STRING: Self = Self(11);

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::ADB => "sdaiADB",
            Self::AGGR => "sdaiAGGR",
            Self::BINARY => "sdaiBINARY",
            Self::BOOLEAN => "sdaiBOOLEAN",
            Self::ENUM => "sdaiENUM",
            Self::INSTANCE => "sdaiINSTANCE",
            Self::INTEGER => "sdaiINTEGER",
            Self::LOGICAL => "sdaiLOGICAL",
            Self::NOTYPE => "sdaiNOTYPE",
            Self::NUMBER => "sdaiNUMBER",
            Self::REAL => "sdaiREAL",
            Self::STRING => "sdaiSTRING",
            _ => "an unknown type",
        }
    }
}

impl Default for Primitive {
    fn default() -> Self {
        Self::NOTYPE
    }
}

/// `SdaiAccessMode`.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub(crate) struct Mode(c_int);

impl Mode {
    pub(crate) fn get(self) -> Outcome<AccessMode> {
        match self.0 {
            0 => Ok(AccessMode::ReadOnly),
            1 => Ok(AccessMode::ReadWrite),
            _ => fail(ErrorCode::InvalidValue, "the mode is not sdaiRO or sdaiRW"),
        }
    }
}

/// An `SdaiString` that is passed in. It is valid until the function returns.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub(crate) struct Text(*const c_char);

impl Text {
    pub(crate) fn is_null(self) -> bool {
        self.0.is_null()
    }

    /// `code` is the error for a null pointer.
    #[inline]
    pub(crate) fn bytes(&self, code: ErrorCode) -> Outcome<&[u8]> {
        if self.is_null() {
            return fail(code, "a string is a null pointer");
        }
        // SAFETY: the caller passed a string that ends in a zero.
        Ok(unsafe { CStr::from_ptr(self.0) }.to_bytes())
    }

    /// `code` is the error for a null pointer, and for bytes that are not UTF-8.
    #[inline]
    pub(crate) fn get(&self, code: ErrorCode) -> Outcome<&str> {
        match self.bytes(code)? {
            // SAFETY: ASCII is UTF-8. For a short name this check takes far less time.
            ascii if ascii.is_ascii() => Ok(unsafe { str::from_utf8_unchecked(ascii) }),
            bytes => str::from_utf8(bytes).or_else(|_| fail(code, "a string is not UTF-8")),
        }
    }

    /// The name of a repository, a model or a schema instance.
    pub(crate) fn name(&self) -> Outcome<&str> {
        self.required(ErrorCode::InvalidValueType)
    }

    /// As [`Text::get`], but a null pointer gives `VA_NSET`.
    pub(crate) fn required(&self, code: ErrorCode) -> Outcome<&str> {
        self.bytes(ErrorCode::ValueNotSet)?;
        self.get(code)
    }

    pub(crate) fn entity(&self) -> Outcome<&str> {
        self.get(ErrorCode::EntityNotDefined)
    }
}

/// An array that is passed in, without its length.
#[repr(transparent)]
pub(crate) struct Vector<T>(*const T);

impl<T> Vector<T> {
    pub(crate) fn is_null(&self) -> bool {
        self.0.is_null()
    }

    /// `count` is what the caller gave as its length.
    pub(crate) fn get(&self, count: i64) -> Outcome<&[T]> {
        match u32::try_from(count) {
            Ok(0) => Ok(&[]),
            Ok(count) if !self.0.is_null() => {
                // SAFETY: the caller passed an array of this length.
                Ok(unsafe { slice::from_raw_parts(self.0, count as usize) })
            }
            _ => {
                let message = format!("the vector is null, or cannot have {count} members");
                fail(ErrorCode::InvalidValue, message)
            }
        }
    }
}

/// Where the caller wants a result.
#[derive(Clone, Copy, Default)]
#[repr(transparent)]
pub(crate) struct Output(*mut c_void);

impl Output {
    fn checked(self) -> Outcome<*mut c_void> {
        if self.0.is_null() {
            let message = "the place for the result is a null pointer";
            return fail(ErrorCode::InvalidValue, message);
        }
        Ok(self.0)
    }

    /// # Safety
    /// `sdai.h` must say that the pointer points to a `T` in this call.
    #[inline]
    pub(crate) unsafe fn write<T>(self, value: T) -> Outcome<()> {
        // SAFETY: the pointer is not null, and the rest is the caller's promise.
        unsafe { self.checked()?.cast::<T>().write_unaligned(value) };
        Ok(())
    }

    /// Writes as much of a text as fits, and a zero.
    ///
    /// # Safety
    /// `sdai.h` must say that the pointer points to `size` bytes in this call.
    pub(crate) unsafe fn write_text(self, text: &str, size: usize) -> Outcome<Self> {
        let (buffer, length) = (self.checked()?.cast(), text.floor_char_boundary(size - 1));
        // SAFETY: `length + 1` is at most `size`.
        unsafe {
            ptr::copy_nonoverlapping(text.as_ptr(), buffer, length);
            buffer.add(length).write(0);
        }
        Ok(self)
    }

    /// The block to read into. The standard can be read as asking for the block or for its address,
    /// and programs do both. No address of an `SdaiADB` is odd, and every handle is. Any other
    /// value may be an invalid handle, so it is not trusted to point to anything.
    pub(crate) fn block(self) -> Handle {
        if self.0.is_null() || !self.0.cast::<Handle>().is_aligned() {
            return Handle::from_bits(self.0.addr());
        }
        sdai_identifier_at(self.0)
    }
}

unsafe extern "C" {
    /// In `guards.c`. The result is null if the memory cannot be read.
    safe fn sdai_identifier_at(address: *const c_void) -> Handle;
}
