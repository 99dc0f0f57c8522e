//! The limits past which a text is refused with the code `limit`.
//!
//! They keep every tree shallow enough to recurse on, and the work in proportion to the text.

/// The bytes in one source.
pub const MAX_SOURCE_BYTES: usize = 1 << 30;

/// The brackets, statements, aggregate types and declarations that are open at one place.
pub const MAX_NESTING: usize = 100;

/// The levels of an expression's tree, in which each operator or qualifier of a chain is a level.
/// A long chain of AND, of OR or of XOR is regrouped, and so can have any length.
pub const MAX_EXPRESSION_DEPTH: usize = 256;

/// The attributes or variables that share one type and expression, as in `x, y, z : REAL`.
pub const MAX_DECLARED_TOGETHER: usize = 256;

/// The direct and indirect supertypes of one entity.
pub const MAX_SUPERTYPES: usize = 255;

/// The defined types and aggregates on the way from a type down to a simple type or an entity.
pub const MAX_TYPE_DEPTH: usize = 128;

/// The names that interfaces copy between the schemas of a set, and likewise the items that
/// BASED_ON copies between its types.
pub const MAX_COPIED_NAMES: usize = 4_000_000;

/// The paths that [`SelectLeaves::paths`](crate::SelectLeaves::paths) lists. More are no error.
pub const MAX_SELECT_PATHS: usize = 64;
