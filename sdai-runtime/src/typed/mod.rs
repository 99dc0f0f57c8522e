//! The types that generated modules are made of: handles, views, attribute constants and typed
//! aggregates.
//!
//! These types hold no data of their own. A view is an instance and a borrow of its
//! [`Model`](crate::Model), so typed and late-bound calls see the same values and can be mixed.

mod attribute;
mod binding;
mod collection;
mod collection_edit;
mod complex;
mod dispatch;
mod domain;
mod entity;
mod enumeration;
mod handle;
mod model;
mod name_list;
mod select;
#[doc(hidden)]
pub mod v1;
mod view;

pub use self::attribute::{AnyAttribute, Attribute, Derived, Inverse};
pub use self::collection::{
    Array, ArrayRef, Bag, BagRef, Collection, CollectionRef, Iter, List, ListRef, Set, SetRef,
};
pub use self::collection_edit::{CollectionHandle, CollectionMut};
pub use self::complex::Complex;
pub use self::domain::{Accepts, Domain};
pub use self::entity::{Entity, KindOf};
pub use self::enumeration::Enumeration;
pub use self::handle::Handle;
pub use self::model::Extent;
pub use self::select::{MemberOf, PlainValue, Select};
pub use self::view::{AnyRef, View};
pub use crate::model::keys::AttributeOf;
