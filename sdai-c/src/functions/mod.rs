//! The functions of `sdai.h` and `sdaix.h`, where they are described. The numbers are clauses of
//! ISO 10303-24. A function that is exported as `sdai_private_NAME` is the body of a variadic
//! function.

#![allow(non_snake_case, reason = "the standard fixes the names")]

mod aggregates;
mod attributes;
mod blocks;
mod extensions;
mod instances;
mod iterators;
mod models;
mod repositories;
mod schema_instances;
mod scopes;
mod sessions;
mod types;
mod validation;
