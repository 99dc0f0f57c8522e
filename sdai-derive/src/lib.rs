//! Map STEP and IFC instances to your own structs and enums, without a generated module.
//!
//! The derives match your types and fields to entities and attributes by name, at run time. To use
//! them, turn on the feature `derive` of `sdai-runtime`, and import them from its module `mapping`.
//!
//! ```
//! use sdai_runtime::mapping::{FromInstance, ToInstance};
//! use sdai_runtime::{Model, Schema};
//!
//! #[derive(FromInstance, ToInstance, Debug, PartialEq)]
//! struct Book {
//!     title: String,
//!     #[sdai(rename = "page_count")]
//!     pages: Option<u32>,
//! }
//!
//! let mut model = Model::new(&Schema::parse(
//!     "SCHEMA library;
//!      ENTITY book; title : STRING; page_count : OPTIONAL INTEGER; END_ENTITY;
//!      END_SCHEMA;",
//! )?);
//! let book = Book { title: "Odyssey".into(), pages: Some(541) };
//! book.create(&mut model)?;
//! assert_eq!(Book::read_all(&model)?, [book]);
//! # Ok::<(), sdai_runtime::Error>(())
//! ```
//!
//! # Options
//!
//! | `#[sdai(...)]` | on | meaning |
//! |---|---|---|
//! | `entity = "name"` | a struct | Names the struct's entity. Write `"a+b"` for a complex instance. |
//! | `rename = "name"` | a field, a variant | Gives its name in the schema. A field also accepts `"entity.name"`. |
//! | `id` | a field | The field holds the instance's own `InstanceId`, or an `Option` of it. |
//! | `flatten` | a field | The field is another struct that maps the same instance, such as the struct for a supertype. |
//! | `skip` | a field | The field is not an attribute. It is read as `Default::default()`, and is not written. |
//! | `if_declared` | a field of type `Option<T>` | The field is `None` if the instance has no such attribute. It can be combined with `rename`. |
//! | `used_in = "entity.attribute"` | a field of type `Vec<T>` | The field holds the instances that refer to this one through that attribute. It is not written. |
//! | `other` | a variant with one field | The variant takes any value that no other variant matches. |
//!
//! ```
//! # use sdai_runtime::mapping::FromInstance;
//! # use sdai_runtime::{InstanceId, Model, Schema};
//! #[derive(FromInstance)]
//! struct Book {
//!     #[sdai(if_declared)]
//!     isbn: Option<String>,
//!     #[sdai(used_in = "shelf.books")]
//!     shelves: Vec<InstanceId>,
//! }
//!
//! let mut model = Model::new(&Schema::parse(
//!     "SCHEMA library;
//!      ENTITY book; END_ENTITY;
//!      ENTITY shelf; books : LIST OF book; END_ENTITY;
//!      END_SCHEMA;",
//! )?);
//! let book = model.create("book", [])?;
//! let shelf = model.create("shelf", [("books", [book].into())])?;
//! let book = Book::read(model.instance(book)?)?;
//! assert_eq!((book.isbn, book.shelves), (None, vec![shelf]));
//! # Ok::<(), sdai_runtime::Error>(())
//! ```
//!
//! # An inline schema
//!
//! This crate also has the macro `express!`. It generates a typed module from a small schema that
//! you write inside your Rust source, so you need no build script.

#[cfg(feature = "express")]
mod inline;
mod instances;
mod options;
mod shape;
mod values;

use proc_macro::TokenStream;
use syn::DeriveInput;

/// Reads a struct from an instance, filling each field from the attribute of the same name. An enum
/// of such structs is read as the first variant whose entity matches the instance.
///
/// The derive implements `FromValue` too, so that the type can be nested in others.
#[proc_macro_derive(FromInstance, attributes(sdai))]
pub fn derive_from_instance(input: TokenStream) -> TokenStream {
    derive(input, instances::reading)
}

/// Writes a struct, or an enum of structs, as an instance.
///
/// The derive implements `ToValue` too, so that the type can be nested in others.
#[proc_macro_derive(ToInstance, attributes(sdai))]
pub fn derive_to_instance(input: TokenStream) -> TokenStream {
    derive(input, instances::writing)
}

/// Reads an enum of unit variants from an ENUMERATION, an enum whose variants have one field from
/// a SELECT, or a newtype as what it wraps.
#[proc_macro_derive(FromValue, attributes(sdai))]
pub fn derive_from_value(input: TokenStream) -> TokenStream {
    derive(input, values::reading)
}

/// Writes an enum as an ENUMERATION or a SELECT, or a newtype as what it wraps.
#[proc_macro_derive(ToValue, attributes(sdai))]
pub fn derive_to_value(input: TokenStream) -> TokenStream {
    derive(input, values::writing)
}

/// The typed module for a small schema, as `sdai-codegen` generates it, with no build script.
///
/// Write the schema directly, or as one string literal if it contains text that Rust cannot read as
/// tokens: a string in apostrophes, or a backslash. If there are several schemas, the last is
/// generated.
///
/// ```
/// mod library {
///     sdai_derive::express! {
///         SCHEMA library;
///         ENTITY book;
///           title : STRING;
///         END_ENTITY;
///         END_SCHEMA;
///     }
/// }
///
/// let mut model = sdai_runtime::Model::new(library::schema());
/// let book = model.insert(library::Book { title: "Odyssey".into() })?;
/// assert_eq!(model.get(book)?.title()?, "Odyssey");
/// # Ok::<(), sdai_runtime::Error>(())
/// ```
#[cfg(feature = "express")]
#[proc_macro]
pub fn express(input: TokenStream) -> TokenStream {
    inline::expand(input).unwrap_or_else(|error| error.into_compile_error().into())
}

fn derive(
    input: TokenStream,
    expand: fn(&DeriveInput) -> syn::Result<proc_macro2::TokenStream>,
) -> TokenStream {
    let expanded = syn::parse(input).and_then(|input| expand(&input));
    expanded
        .unwrap_or_else(syn::Error::into_compile_error)
        .into()
}
