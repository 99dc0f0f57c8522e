//! A test for each purpose of ISO/TS 10303-35, clause 6.2.

#[macro_use]
mod script;

mod cases;
mod criteria;
mod fixture;
mod inventory;
mod operations;
mod sites;
mod stored;
mod typed;

/// What the cases are written in.
mod prelude {
    pub(crate) use sdai_runtime::{Bits, InstanceId, Logical, Result, Value};

    pub(crate) use crate::criteria::*;
    pub(crate) use crate::fixture::*;
    pub(crate) use crate::operations::*;
}
