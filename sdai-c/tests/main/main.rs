//! The library, as programs in C meet it.

mod headers;
mod manual;
mod misuse;
mod part35;
mod programs;
mod prototypes;
mod workbench;
