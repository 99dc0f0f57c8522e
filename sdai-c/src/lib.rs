//! Use STEP and IFC data from C and C++, through the standard C binding of the SDAI (ISO 10303-24).
//!
//! This crate builds `libsdai_c`, as a shared and a static library. It has no Rust API. Rust
//! programs should use `sdai-runtime`, which this library wraps.
//!
//! | file in this crate | what it is |
//! |---|---|
//! | `include/sdai.h` | the standard's functions, with their documentation |
//! | `include/sdaix.h` | our extensions, such as reading and writing Part 21 files |
//! | `install.sh` | a script that installs the headers, the libraries and a pkg-config file |
//! | `examples/assembly.c` | a complete example program |
//!
//! The manual is `docs/c.md` in the repository.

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
