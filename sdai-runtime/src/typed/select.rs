//! Generated selects: which variant a stored value belongs to, and the way back.

use std::convert::Infallible;
use std::fmt;
use std::marker::PhantomData;

use express_parser::{EntityId, NamedType, Type, TypeId, Underlying};

use super::binding::Declaration;
use super::domain::{Constructed, Data};
use super::handle::debug_handle;
use super::{AnyRef, Entity, Handle};
use crate::ids::Role;
use crate::schema::translation::Translation;
use crate::store::arena::TypeName;
use crate::store::type_check::Spelling;
use crate::value::field::Field;
use crate::{Error, InstanceId, Result, Schema, Value};

/// The generated enum of a SELECT. Only generated code implements this.
pub trait Select: Clone + fmt::Debug + PartialEq + 'static {
    /// The select's view, which getters return.
    type Ref<'m>: Copy + fmt::Debug;

    #[doc(hidden)]
    const DECLARATION: Declaration;

    /// The ids of the entities that have a variant, subtypes first.
    #[doc(hidden)]
    const ENTITIES: &'static [u32];

    /// The ids of the types of the other variants.
    #[doc(hidden)]
    const TYPES: &'static [u32];

    #[doc(hidden)]
    fn view_instance(entity: u32, any: AnyRef<'_>) -> Option<Self::Ref<'_>>;

    #[doc(hidden)]
    fn view_value(leaf: u32, field: Field<'_>) -> Result<Self::Ref<'_>>;

    #[doc(hidden)]
    fn from_instance(entity: u32, id: InstanceId) -> Option<Self>;

    #[doc(hidden)]
    fn leaf(&self) -> Leaf<'_>;

    #[doc(hidden)]
    fn instance_in<'m>(view: &Self::Ref<'m>) -> Option<(u32, AnyRef<'m>)>;

    #[doc(hidden)]
    fn own(view: Self::Ref<'_>) -> Result<Self>;
}

impl<S: Select> Constructed for S {
    type View<'m> = S::Ref<'m>;

    #[inline]
    fn decode(field: Field<'_>) -> Result<S::Ref<'_>> {
        decode_select::<S>(field)
    }

    fn own(view: S::Ref<'_>) -> Result<Self> {
        <S as Select>::own(view)
    }

    fn encode(&self) -> Value {
        encode_select(self)
    }
}

/// Reads any select without an arm for each of its variants.
///
/// ```
/// use sdai_runtime::{Value, typed::PlainValue};
/// # mod workshop { include!(concat!(env!("CARGO_MANIFEST_DIR"), "/../schemas/src/generated/workshop.rs")); }
/// use workshop::Observation;
///
/// assert_eq!(Observation::Grams(950.0).plain_value(), Value::Real(950.0));
/// ```
pub trait PlainValue: Select {
    /// What the variant holds, without the names of the defined types around it. For the view that
    /// a getter returns, call `to_enum` first.
    fn plain_value(&self) -> Value;
}

impl<S: Select> PlainValue for S {
    fn plain_value(&self) -> Value {
        let mut value = match self.leaf() {
            Leaf::Instance(_, id) => id.into(),
            Leaf::Value(_, value) => value.to_value(),
        };
        while let Value::Typed(_, content) = value {
            value = *content;
        }
        value
    }
}

/// Says that the select `S` has a variant for an entity, so that its handles convert into `S`.
#[diagnostic::on_unimplemented(
    message = "the select `{S}` has no variant for `{Self}`",
    note = "if it has one for a supertype, call `.select()` on the handle in place of `.into()`"
)]
pub trait MemberOf<S>: Entity {}

/// Holds the lifetime of a view that borrows nothing. It has no values.
pub type Never<'m> = (Infallible, PhantomData<&'m ()>);

/// The variant of a select, by the id of its entity or type, and what it holds.
pub enum Leaf<'a> {
    /// A handle.
    Instance(u32, InstanceId),
    /// Anything else.
    Value(u32, &'a dyn Data),
}

impl Leaf<'_> {
    /// The variant for an entity.
    #[inline]
    pub fn instance_of((entity, id): (u32, InstanceId)) -> Self {
        Leaf::Instance(entity, id)
    }

    /// The handle's id.
    pub fn instance(&self) -> Option<InstanceId> {
        match *self {
            Leaf::Instance(_, id) => Some(id),
            Leaf::Value(..) => None,
        }
    }
}

/// Reads a value in a model.
#[inline]
fn decode_select<S: Select>(field: Field<'_>) -> Result<S::Ref<'_>> {
    if let Some(instance) = field.follow()? {
        let is_kind = |&&entity: &&u32| {
            let entity = EntityId::from_index(entity as usize);
            if const { S::DECLARATION.is_common() } {
                let translation = S::DECLARATION.translation(instance.schema());
                let entity = translation.and_then(|translation| translation.entity(entity));
                entity.is_some_and(|entity| instance.layout().is_kind_of(entity))
            } else {
                instance.is_referent_of_kind(field.owner, entity)
            }
        };
        let view = S::ENTITIES
            .iter()
            .find(is_kind)
            .and_then(|&entity| S::view_instance(entity, AnyRef(instance)));
        return view.ok_or_else(|| no_variant::<S>(field));
    }
    let variants = Variants {
        ids: S::TYPES,
        translation: match const { S::DECLARATION.is_common() } {
            true => S::DECLARATION.translation(field.owner.schema()),
            false => None,
        },
    };
    let variant = typed_variant(field, variants).or_else(|| derived_variant(field, variants));
    let (leaf, content) = variant.ok_or_else(|| no_variant::<S>(field))?;
    S::view_value(leaf, content)
}

/// The one of `variants` that a typed value belongs to, and the value to read for it.
fn typed_variant<'m>(mut field: Field<'m>, variants: Variants<'_>) -> Option<(u32, Field<'m>)> {
    let schema = field.owner.schema();
    loop {
        let (TypeName::Known(named), content) = field.as_typed()? else {
            return None;
        };
        if let Some(variant) = variants.of(schema, named) {
            return Some((variant, content));
        }
        if !matches!(schema.base_type(named).underlying(), Underlying::Select(_)) {
            // The file leaves out a step of the select path, so the first variant that fits is
            // taken.
            let holds_it = |variant| {
                let leaves = schema.select_leaves(variant);
                generalisations(schema, named).any(|id| leaves.contains(NamedType::Defined(id)))
            };
            return Some((variants.find(holds_it)?, field));
        }
        field = content;
    }
}

/// An expression need not say which type its value has. Then the type of the derived attribute
/// decides, and failing that the first variant that can hold the value.
fn derived_variant<'m>(field: Field<'m>, variants: Variants<'_>) -> Option<(u32, Field<'m>)> {
    if !matches!(field.path.role, Role::Computed(_))
        || field.cell.is_unset()
        || field.as_typed().is_some()
    {
        return None;
    }
    let schema = field.owner.schema();
    let declared = match field.declared_type() {
        Some(&Type::Defined(id)) => variants.of(schema, id),
        _ => None,
    };
    let type_check = field.owner.store_set.type_check(field.store);
    let holds_it = |id| {
        type_check
            .defined(field.cell, id, Spelling::REDECLARED)
            .is_ok()
    };
    let variant = declared.or_else(|| variants.find(holds_it))?;
    Some((variant, field))
}

/// The variants of a select that hold no instance.
#[derive(Clone, Copy)]
struct Variants<'a> {
    ids: &'a [u32],
    /// For a common module, whose ids are not those of the model's schema.
    translation: Option<&'a Translation>,
}

impl Variants<'_> {
    /// The variant for a type or, failing that, for the nearest type that it is defined as.
    fn of(self, schema: &Schema, id: TypeId) -> Option<u32> {
        let ids = generalisations(schema, id)
            .filter_map(|id| self.translation.map_or(Some(id), |it| it.common_type(id)));
        ids.map(|id| id.index() as u32)
            .find(|index| self.ids.contains(index))
    }

    /// The first variant whose type in the model's schema passes a test.
    fn find(self, test: impl Fn(TypeId) -> bool) -> Option<u32> {
        self.ids.iter().copied().find(|&variant| {
            let id = TypeId::from_index(variant as usize);
            let id = self.translation.map_or(Some(id), |it| it.defined_type(id));
            id.is_some_and(&test)
        })
    }
}

/// A defined type, followed by each of its underlying defined types.
fn generalisations(schema: &Schema, first: TypeId) -> impl Iterator<Item = TypeId> {
    std::iter::successors(Some(first), |&id| {
        match schema.defined_type(id).underlying() {
            Underlying::Type(Type::Defined(next)) => Some(*next),
            _ => None,
        }
    })
}

/// The error for a value that the select cannot hold.
#[cold]
pub fn no_variant<S: Select>(field: Field<'_>) -> Error {
    let name = S::DECLARATION
        .numbering(field.owner.schema())
        .defined_type(S::DECLARATION.defined_type())
        .name();
    field.mismatch(&format!("a value of {name}"))
}

/// The value, late bound.
pub fn encode_select<S: Select>(select: &S) -> Value {
    encode_leaf(select.leaf(), S::DECLARATION)
}

fn encode_leaf(leaf: Leaf<'_>, select: Declaration) -> Value {
    match leaf {
        Leaf::Instance(_, id) => id.into(),
        Leaf::Value(id, value) => match value.to_value() {
            // A file writes no select path around a reference.
            instance @ Value::Instance(_) => instance,
            value => Value::typed(
                select.schema().name_of(TypeId::from_index(id as usize)),
                value,
            ),
        },
    }
}

/// The names of the types around the value.
pub fn select_path<S: Select>(select: &S) -> Vec<&'static str> {
    let (schema, mut value) = (S::DECLARATION.schema(), encode_select(select));
    let mut path = Vec::new();
    while let Value::Typed(name, content) = value {
        path.extend(schema.find_type(&name).map(|defined| defined.name()));
        value = *content;
    }
    path
}

pub(super) fn variant_for<S: Select>(instance: Option<(u32, InstanceId)>) -> S {
    let select = instance.and_then(|(entity, id)| S::from_instance(entity, id));
    select.expect("generated code converts only what the select has a variant for")
}

/// `From` for a handle.
pub fn select_handle<S: Select, E: MemberOf<S>>(handle: Handle<E>) -> S {
    variant_for(Some((E::DECLARATION.entity().index() as u32, handle.id())))
}

/// The owned form of a view that holds an instance.
pub fn own_instance<S: Select>(view: &S::Ref<'_>) -> S {
    variant_for(S::instance_in(view).map(|(entity, any)| (entity, any.into())))
}

/// `From` for a nested select that holds an instance.
pub fn widen_instance<N: Select, S: Select>(nested: &N) -> S {
    variant_for(match nested.leaf() {
        Leaf::Instance(entity, id) => Some((entity, id)),
        Leaf::Value(..) => None,
    })
}

/// Prints a select as the derive would.
pub fn debug_select<S: Select>(select: &S, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
    let name = |ids: &[u32], id, skipped| {
        let position = ids.iter().position(|&other| other == id);
        position
            .and_then(|position| S::DECLARATION.member_names().nth(skipped + position))
            .unwrap_or_default()
    };
    match select.leaf() {
        Leaf::Instance(entity, id) => {
            let name = name(S::ENTITIES, entity, 0);
            formatter
                .debug_tuple(name)
                .field(&fmt::from_fn(|formatter| debug_handle(name, id, formatter)))
                .finish()
        }
        Leaf::Value(leaf, value) => formatter
            .debug_tuple(name(S::TYPES, leaf, S::ENTITIES.len()))
            .field(value)
            .finish(),
    }
}

/// Prints a view by its owned form, or why it has none.
pub fn debug_select_view<S: Select>(
    owned: Result<S>,
    formatter: &mut fmt::Formatter<'_>,
) -> fmt::Result {
    match owned {
        Ok(select) => select.fmt(formatter),
        Err(error) => write!(formatter, "<{error}>"),
    }
}

/// Compares views by their owned forms. A view with a faulty member equals nothing.
pub fn equal_select_views<S: Select>(left: Result<S>, right: Result<S>) -> bool {
    matches!((left, right), (Ok(left), Ok(right)) if left == right)
}
