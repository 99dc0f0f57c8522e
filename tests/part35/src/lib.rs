//! The abstract test cases of ISO/TS 10303-35. `cargo xtask conformance` runs and counts them.
//!
//! | where | what |
//! |---|---|
//! | `cases.tsv` | every test case, with the number of its purposes |
//! | `departures.tsv` | the purposes that Rust does not run word for word, and why |
//! | `tests/suite` | a test for each purpose: `c6_2_31_…::p4_…` is the fourth of 6.2.31 |
//! | `sdai-c/tests/programs/part35_*.c` | the purposes that Rust cannot write |

/// The typed module for the schema of clause 8.
pub mod ests {
    sdai_runtime::include_schema!("ests");
}
