//! The C binding of the SDAI (ISO 10303-24): the library `sdai_c`, for programs that include
//! `sdai.h`. It has no Rust API. Rust programs use `sdai-runtime`, which does the work here too.

#![allow(unsafe_code, reason = "C calls in with pointers")]

#[cfg(not(all(unix, target_pointer_width = "64")))]
compile_error!("sdai-c needs a 64-bit Unix, where a `long` and a pointer have 64 bits");

mod abi;
mod datum;
mod errors;
mod expected_types;
mod functions;
mod handles;
mod listings;
mod objects;
mod reading;
mod returned_buffers;
mod state;
mod variadic;
mod writing;
