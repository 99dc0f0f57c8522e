//! Your own structs and enums, read from instances and written back, with no generated module.
//!
//! The traits are meant to be derived. The feature `derive` puts the derives here too, under the
//! same names; `sdai-derive` describes their options.
//!
//! | your type | stands for | reads with | writes with |
//! |---|---|---|---|
//! | a struct with named fields | an entity | [`FromInstance`] | [`ToInstance`] |
//! | an enum of such structs | one of several entities | [`FromInstance`] | [`ToInstance`] |
//! | any other enum | an ENUMERATION or a SELECT | [`FromValue`] | [`ToValue`] |
//! | a newtype | what it wraps | [`FromValue`] | [`ToValue`] |
//!
//! Names are looked up when the program runs. Case never matters, and underscores matter only where
//! the schema has two names that differ by nothing else.

mod conversions;
mod draft;
mod names;
mod source;
mod writer;

#[cfg(feature = "derive")]
pub use sdai_derive::{FromInstance, FromValue, ToInstance, ToValue};

pub use self::draft::{InstanceDraft, ValueDraft};
pub use self::source::{InstanceSource, ValueSource};
#[cfg(doc)]
use crate::ErrorCode::*;
use crate::{Instance, InstanceId, Model, Result};

/// How deeply your structs may nest in one another. Reading and writing recurse on this.
pub const MAX_DEPTH: usize = 128;

/// A type that can be read from an instance, and may borrow from its model for `'m`.
///
/// ```
/// use sdai_runtime::mapping::{FromInstance, InstanceSource};
/// use sdai_runtime::{Model, Result, Schema};
///
/// struct Note<'m>(&'m str);
///
/// impl<'m> FromInstance<'m> for Note<'m> {
///     fn entities() -> Vec<&'static str> {
///         vec!["note"]
///     }
///
///     fn from_instance(source: InstanceSource<'m, '_>) -> Result<Self> {
///         source.get("text").map(Note)
///     }
/// }
///
/// let schema = Schema::parse("SCHEMA s; ENTITY note; text : STRING; END_ENTITY; END_SCHEMA;")?;
/// let mut model = Model::new(&schema);
/// model.create("note", [("text", "Oil the chain".into())])?;
/// assert_eq!(Note::read_all(&model)?[0].0, "Oil the chain");
/// # Ok::<(), sdai_runtime::Error>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be read from an instance",
    note = "add `#[derive(FromInstance)]` to it"
)]
pub trait FromInstance<'m>: Sized {
    /// The entities whose instances this type can be read from. Any one of them will do. `a+b`
    /// stands for instances of both `a` and `b`.
    fn entities() -> Vec<&'static str>;

    /// Builds a value from an instance of one of those entities.
    ///
    /// # Errors
    /// As for [`FromInstance::read`].
    fn from_instance(source: InstanceSource<'m, '_>) -> Result<Self>;

    /// Reads one instance, and the instances that nested structs stand for.
    ///
    /// # Errors
    /// [`EntityNotDefined`] or [`AttributeNotDefined`] for a name that the schema lacks;
    /// [`InvalidValueType`] for an instance or a value of the wrong type; [`ValueNotSet`] for an
    /// unset value outside an `Option`; [`NoSuchInstance`] for a dangling reference;
    /// [`InvalidValue`] for a cycle of nested structs; [`System`] past
    /// [`MAX_DEPTH`], or if shared instances cause more than a million reads plus 32 for each
    /// instance of the model.
    fn read(instance: Instance<'m>) -> Result<Self> {
        source::read(instance)
    }

    /// Reads every instance of this type's entities and of their subtypes, in file order.
    ///
    /// # Errors
    /// The first error from [`FromInstance::read`].
    fn read_all(model: &'m Model) -> Result<Vec<Self>> {
        model.store_set.readable(model.focus)?;
        let wanted = names::Kinds::find(model.schema(), &Self::entities())?;
        let instances = model.instances();
        let instances = instances.filter(|&instance| wanted.include(instance));
        instances.map(Self::read).collect()
    }
}

/// A type that can be read from the value of an attribute.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be read from an attribute",
    note = "derive `FromInstance` for a struct or `FromValue` for an enum, or mark the field `#[sdai(skip)]`"
)]
pub trait FromValue<'m>: Sized {
    /// Builds this type from a value.
    ///
    /// # Errors
    /// [`ValueSource::mismatch`], for a value that this type cannot represent.
    fn from_value(source: ValueSource<'m, '_>) -> Result<Self>;
}

/// A type that can be written as an instance.
///
/// Fields that stand for derived or inverse attributes are not written. A call that fails has
/// changed nothing.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be written as an instance",
    note = "add `#[derive(ToInstance)]` to it"
)]
pub trait ToInstance {
    /// Describes the instance to write.
    fn to_instance(&self) -> InstanceDraft<'_>;

    /// Creates an instance. Attributes without a field are unset.
    ///
    /// A nested struct that has an id updates that instance. A nested struct without an id becomes
    /// a new instance.
    ///
    /// # Errors
    /// The errors of [`Model::create`]; [`InvalidValue`] if two nested structs with one id change
    /// an attribute in different ways; [`System`] past [`MAX_DEPTH`].
    fn create(&self, model: &mut Model) -> Result<InstanceId> {
        writer::write(model, self.to_instance(), None)
    }

    /// Changes the attributes of `instance` whose values differ from this struct's fields, and no
    /// others.
    ///
    /// A nested struct that has an id updates that instance. A nested struct without an id is
    /// treated as a value. If the attribute already refers to an equal instance, that instance is
    /// kept. Otherwise a new instance is created, since others may share the old one.
    ///
    /// # Errors
    /// The errors of [`ToInstance::create`]; [`InvalidValueType`] if the instance is of another
    /// entity; [`ValueNotSet`] if a nested struct would become a new instance but has no field for
    /// a required attribute.
    fn update(&self, model: &mut Model, instance: InstanceId) -> Result<()> {
        writer::write(model, self.to_instance(), Some(instance)).map(drop)
    }
}

/// A type that can be written as the value of an attribute.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be written to an attribute",
    note = "derive `ToInstance` for a struct or `ToValue` for an enum, or mark the field `#[sdai(skip)]`"
)]
pub trait ToValue {
    /// Describes the value to write.
    fn to_draft(&self) -> ValueDraft<'_>;
}
