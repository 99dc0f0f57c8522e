//! The abstract test cases of ISO/TS 10303-35. `cargo xtask conformance` runs and counts them.
//!
//! | where | what |
//! |---|---|
//! | `cases.tsv` | every test case, with the number of its purposes |
//! | `departures.tsv` | the purposes that are not run word for word, and why |
//! | `tests/suite` | a test for each purpose: `c6_2_31_…::p4_…` is the fourth of 6.2.31 |
//! | `src/unwritable.rs` | the purposes that the compiler refuses |

#[cfg(doctest)]
mod unwritable;

/// The typed module for the schema of clause 8.
pub mod ests {
    sdai_runtime::include_schema!("ests");
}
