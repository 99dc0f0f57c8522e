//! Evaluates EXPRESS (ISO 10303-11, clauses 12 to 16) on the instances of a model.
//!
//! A formula or an algorithm is [`lower`]ed on first use to [`code`], which the schema keeps for
//! all threads. Each thread runs it on a [`Machine`] of its own, whose [`Datum`]s borrow from the
//! model. Nothing here changes a model.

mod aggregate;
mod assignment;
mod bounds;
mod budget;
mod built_ins;
mod calls;
mod candidates;
mod closures;
mod code;
mod comparison;
mod compiled;
mod condition;
mod construct;
mod constructed;
mod datum;
mod effort;
mod evidence;
mod explain;
mod export;
mod expressions;
mod fields;
mod fixed;
mod format;
mod identity;
mod like;
mod lower;
mod machine;
mod memo;
mod notation;
mod operators;
mod population;
mod prefilters;
mod program;
mod rules;
mod statements;
mod type_names;
mod visited_sets;

pub use self::budget::Budget;
pub use self::compiled::{Evaluator, Expression};
pub(crate) use self::condition::Condition;
pub(crate) use self::datum::Datum;
pub use self::evidence::Evidence;
pub(crate) use self::explain::Reasons;
pub(crate) use self::export::{derived_value, derived_value_in};
pub(crate) use self::fields::Declared;
pub(crate) use self::fixed::fixed_bound;
pub(crate) use self::identity::{hash_of, same};
pub(crate) use self::like::matches as like;
pub(crate) use self::machine::{Machine, Outcome, Unevaluated};
pub(crate) use self::notation::one_line;
pub(crate) use self::population::{Population, StoredInstance};
pub(crate) use self::prefilters::Prefilter;

/// Frames are many times larger without optimisation.
const FRAME_SCALE: usize = if cfg!(debug_assertions) { 4 } else { 1 };

/// The size of each further piece of stack.
const STACK_SEGMENT: usize = FRAME_SCALE * (2 << 20);

/// Runs `work` with enough stack to reach the next such check.
#[inline]
pub(crate) fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(FRAME_SCALE * (96 << 10), STACK_SEGMENT, work)
}

/// Runs `work` with enough stack to parse and walk the deepest tree that a schema may have.
pub(crate) fn with_parser_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(FRAME_SCALE * (512 << 10), STACK_SEGMENT, work)
}
