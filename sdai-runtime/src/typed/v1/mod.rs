//! All that generated code names, as `sdai_runtime::__generated::v1`.
//!
//! Users check generated code in, so the first group below must stay compatible forever. It may
//! grow, but a generator that needs it to change gets a `v2`. The second group is for the macros,
//! and changes with them.

pub mod common;
mod full_types;
mod macros;
mod serialize;

pub use self::full_types::upcast_all;
pub use super::attribute::{derived, explicit, get, get_derived, get_inverse, inverse, redeclared};
pub use super::binding::Binding;
pub use super::select::Never;
pub use super::{
    AnyRef, Array, ArrayRef, Attribute, Bag, BagRef, Derived, Handle, Inverse, KindOf, List,
    ListRef, Set, SetRef,
};
pub use crate::{
    __v1_display_select as display_select, __v1_entity as entity, __v1_enumeration as enumeration,
    __v1_full_view as full_view, __v1_hash as hash, __v1_order_select as order_select,
    __v1_select as select, __v1_select_from as select_from, __v1_select_widen as select_widen,
    __v1_serialize as serialize, Bits, BitsRef, InstanceId, Logical, Number, Result, Schema, Value,
    ValueRef,
};

pub use self::full_types::{display_select_view, hash_entity, hash_select};
pub use super::binding::Declaration;
pub use super::domain::{Constructed, Data, Selectable};
pub use super::entity::{Fields, Source, debug_entity, equal_entities, list, read};
pub use super::enumeration::{debug_item, decode_item, encode_item, parse_item};
pub use super::handle::{assume, id};
pub use super::select::{
    Leaf, debug_select, debug_select_view, encode_select, equal_select_views, no_variant,
    own_instance, select_handle, select_path, widen_instance,
};
pub use super::view::{any, debug_view, handle, innermost};
pub use super::{Domain, Entity, Enumeration, MemberOf, Select, View};
pub use crate::Error;
pub use crate::value::field::Field;
