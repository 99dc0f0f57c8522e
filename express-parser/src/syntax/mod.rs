//! From text to syntax trees, by the grammar of ISO 10303-11:2004, annex A.
//!
//! This layer knows nothing of what names mean. It reads declarations at once, and only notes
//! where their expressions and statements stand, so that loading a schema does not pay for them.

mod ahead;
mod algorithm;
pub(crate) mod body_tree;
mod declaration;
mod entity;
mod expression;
mod fault;
mod input;
pub(crate) mod lexer;
mod literal;
mod schema;
mod statement;
pub(crate) mod token;
pub(crate) mod tree;
mod types;

pub(crate) use ahead::Threads;
pub(crate) use expression::{BALANCED_FROM_DEPTH, Precedence, expression_at};
pub(crate) use literal::simple_string;
pub(crate) use schema::schemas;
pub(crate) use statement::statements_at;
