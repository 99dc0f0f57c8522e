//! The library, as programs in C meet it.

mod headers;
mod misuse;
mod programs;
mod prototypes;
mod workbench;
