//! A value that is not yet decoded, with its location. Both bindings read through this.

use express_parser::{AttributeId, Type, Underlying};

use super::{AggregateRef, BitsRef, TypedRef, ValueRef};
use crate::ids::{Path, Role, Selected};
use crate::store::arena::TypeName;
use crate::store::type_check::Misfit;
use crate::store::{Cell, Kind, Store};
use crate::{Error, ErrorCode, Instance, Operation, Result};

impl Path {
    #[inline]
    pub(crate) fn to(role: Role) -> Self {
        Self {
            role,
            selected: Selected::Nothing,
            depth: 0,
        }
    }

    #[inline]
    pub(crate) fn member(self) -> Self {
        Self {
            depth: self.depth + 1,
            ..self
        }
    }

    #[inline]
    pub(crate) fn inside(self, name: TypeName<'_>) -> Self {
        let selected = match name {
            TypeName::Known(id) => Selected::Known(id),
            TypeName::Unknown(_) => Selected::Unknown,
        };
        Self {
            selected,
            depth: 0,
            ..self
        }
    }
}

/// Public only for the macros that generated code expands.
#[derive(Clone, Copy)]
pub struct Field<'m> {
    pub(crate) owner: Instance<'m>,
    /// The store that `cell` points into: the owner's, or a scratch one.
    pub(crate) store: &'m Store,
    pub(crate) cell: Cell,
    pub(crate) path: Path,
}

impl<'m> Field<'m> {
    /// The most specific declaration of the attribute.
    pub(crate) fn attribute(&self) -> Option<AttributeId> {
        match self.path.role {
            Role::Slot(slot) => self.owner.layout().slots[slot as usize].declaration(),
            Role::Computed(attribute) => Some(attribute),
        }
    }

    pub(crate) fn is_redeclared(&self) -> bool {
        let declaration = self.attribute().map(|id| self.owner.schema().attribute(id));
        declaration.is_some_and(|attribute| attribute.redeclares().is_some())
    }

    /// The type that the schema gives to a value here. None for an enumeration or a select that
    /// a typed value names, and where the schema says nothing.
    pub(crate) fn declared_type(&self) -> Option<&'m Type> {
        let schema = self.owner.schema();
        let mut ty = match self.path.selected {
            Selected::Nothing => schema.attribute(self.attribute()?).ty(),
            Selected::Known(id) => match schema.defined_type(id).underlying() {
                Underlying::Type(ty) => ty,
                _ => return None,
            },
            Selected::Unknown => return None,
        };
        for _ in 0..self.path.depth {
            let Type::Aggregate(aggregate) = schema.unaliased(ty) else {
                return None;
            };
            ty = aggregate.element();
        }
        Some(ty)
    }

    /// The type and the content of a typed value.
    #[inline]
    pub(crate) fn as_typed(&self) -> Option<(TypeName<'m>, Field<'m>)> {
        let Kind::Typed(position) = self.cell.kind() else {
            return None;
        };
        let (name, cell) = self.store.arena.typed_at(position);
        Some((
            name,
            Field {
                cell,
                path: self.path.inside(name),
                ..*self
            },
        ))
    }

    #[inline(always)]
    pub(crate) fn as_aggregate(&self) -> Option<AggregateRef<'m>> {
        let members = self.store.arena.members(self.cell.as_list()?);
        Some(AggregateRef {
            field: *self,
            members,
        })
    }

    /// The instance that the value refers to. None if the value is no reference, or refers to a
    /// deleted instance of another model. Fails if that model cannot be read.
    #[inline]
    pub(crate) fn as_instance(&self) -> Result<Option<Instance<'m>>> {
        let Self {
            owner: Instance { store_set, .. },
            store,
            ..
        } = *self;
        match self.cell.kind() {
            Kind::Reference(index) => Ok(Some(Instance {
                store_set,
                store,
                index,
            })),
            Kind::Foreign(position) => store_set.follow(store.arena.foreign_at(position)),
            _ => Ok(None),
        }
    }

    /// Decodes the value. A reference into a model that cannot be read is an error.
    #[inline]
    pub(crate) fn value(&self) -> Result<ValueRef<'m>> {
        let arena = &self.store.arena;
        Ok(match self.cell.kind() {
            Kind::Unset | Kind::Missing => ValueRef::Unset,
            Kind::Derived => ValueRef::Derived,
            Kind::Logical(value) => ValueRef::Logical(value),
            Kind::Real(value) => ValueRef::Real(value),
            Kind::Integer(_) | Kind::BigInteger(_) => arena
                .integer_of(self.cell)
                .map_or(ValueRef::Unset, ValueRef::Integer),
            Kind::Name(_) | Kind::BigName(_) => arena
                .name_of(self.cell)
                .map_or(ValueRef::Unset, ValueRef::Dangling),
            Kind::String(span) => ValueRef::String(arena.str(span)),
            Kind::Enumeration(span) => ValueRef::Enumeration(arena.str(span)),
            Kind::Binary(span) => ValueRef::Binary(BitsRef(arena.str(span))),
            Kind::Verbatim(span) => ValueRef::Verbatim(arena.str(span)),
            Kind::Reference(_) | Kind::Foreign(_) => self
                .as_instance()?
                .map_or(ValueRef::Unset, ValueRef::Instance),
            Kind::List(list) => ValueRef::Aggregate(AggregateRef {
                field: *self,
                members: arena.members(list),
            }),
            Kind::Typed(position) => {
                let (name, cell) = arena.typed_at(position);
                ValueRef::Typed(TypedRef {
                    name,
                    content: Field {
                        cell,
                        path: self.path.inside(name),
                        ..*self
                    },
                })
            }
        })
    }

    /// Decodes the value. A reference into a model that cannot be read counts as dangling.
    #[inline]
    pub(crate) fn value_or_dangling(&self) -> ValueRef<'m> {
        self.value().unwrap_or_else(|_| match self.cell.kind() {
            Kind::Foreign(position) => {
                ValueRef::Dangling(self.store.arena.foreign_at(position).name)
            }
            _ => ValueRef::Unset,
        })
    }

    /// The field's name in messages, such as `#41 IfcWall.Name`.
    pub(crate) fn label(&self) -> String {
        let owner = self.owner.label();
        match (self.attribute(), self.path.role) {
            (Some(attribute), _) => format!(
                "{owner}.{}",
                self.owner.schema().attribute(attribute).name()
            ),
            (None, Role::Slot(slot)) => format!("{owner}, value {}", slot + 1),
            (None, Role::Computed(_)) => owner,
        }
    }

    /// `expected a string, found .T.`, for a value in or inside this field.
    pub(crate) fn explain(&self, misfit: Misfit<'_>) -> String {
        let found = self.store.describe(misfit.found);
        format!(
            "expected {}, found {found}",
            misfit.expected.describe(self.owner.schema())
        )
    }

    /// The error for a value that is not the `expected` one, such as "a string".
    #[cold]
    pub(crate) fn mismatch(self, expected: &str) -> Error {
        let code = match self.value() {
            Err(error) => return error,
            Ok(ValueRef::Unset) => ErrorCode::ValueNotSet,
            Ok(ValueRef::Dangling(_)) => ErrorCode::NoSuchInstance,
            Ok(_) => ErrorCode::InvalidValueType,
        };
        let (label, found, place) = (
            self.label(),
            self.store.describe(self.cell),
            self.owner.place_suffix(),
        );
        let error = Error::new(
            code,
            format!("{label}: expected {expected}, found {found}{place}"),
        );
        self.owner
            .store_set
            .failed(Operation::GetAttribute.into(), error)
    }
}
