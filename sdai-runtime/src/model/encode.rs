//! Encoding a user's value as a cell, and checking it against its destination's type.

use express_parser::{AggregateKind, Type, TypeId, Underlying};

use crate::ids::StoreId;
use crate::model::StoreSet;
use crate::schema::layout::Slot;
use crate::store::arena::{Foreign, TypeName};
use crate::store::type_check::{Misfit, Respelling, Spelling};
use crate::store::{Arena, Cell, MAX_NESTING, Store};
use crate::{Error, ErrorCode, InstanceId, Model, Result, Schema, Value};

/// What a value must fit.
#[derive(Clone, Copy)]
pub(crate) enum Destination<'a> {
    Slot(&'a Slot),
    /// A member of an aggregate, by its type as first declared and as last redeclared.
    Member {
        original: &'a Type,
        narrowed: &'a Type,
    },
}

/// Makes cells in one store. The cells belong to no instance until the journal applies them.
pub(crate) struct Encoder<'w> {
    pub(crate) store_set: &'w mut StoreSet,
    pub(crate) store: StoreId,
    /// The schema of that store.
    pub(crate) schema: &'w Schema,
}

impl Encoder<'_> {
    /// The cell for a value. If the value does not fit, `label` names the destination in the error.
    pub(crate) fn encode(
        &mut self,
        value: &Value,
        to: Destination<'_>,
        label: impl FnOnce(&StoreSet) -> String,
    ) -> Result<Cell> {
        self.fitting(value, to).map_err(|error| {
            Error::new(error.code(), format!("{}: {error}", label(self.store_set)))
                .with_any_base(error.base())
        })
    }

    /// Encodes each item. On failure, frees the items that are already encoded.
    pub(crate) fn all<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        mut encode: impl FnMut(&mut Self, T) -> Result<Cell>,
    ) -> Result<Vec<Cell>> {
        let mut cells = Vec::new();
        for item in items {
            match encode(self, item) {
                Ok(cell) => cells.push(cell),
                Err(error) => {
                    cells
                        .into_iter()
                        .for_each(|cell| self.arena().release(cell));
                    return Err(error);
                }
            }
        }
        Ok(cells)
    }

    fn arena(&mut self) -> &mut Arena {
        &mut self.store_set.store_mut(self.store).arena
    }

    fn fitting(&mut self, value: &Value, to: Destination<'_>) -> Result<Cell> {
        let schema = self.schema;
        let types = match to {
            Destination::Slot(slot) => {
                let ty = |attribute| schema.attribute(attribute).ty();
                slot.original.map(ty).zip(slot.declaration().map(ty))
            }
            Destination::Member { original, narrowed } => Some((original, narrowed)),
        };
        let mut cell = self.cell(value, types, 0)?;
        if let Some((_, narrowed)) = types {
            cell = Respelling {
                schema,
                arena: self.arena(),
                found_integer: false,
            }
            .value(cell, narrowed);
        }
        let store = self.store_set.store(self.store);
        let type_check = self.store_set.type_check(store);
        let verdict = match to {
            Destination::Slot(slot) => type_check.slot(slot, cell),
            Destination::Member { original, narrowed } => type_check
                .value(
                    cell,
                    original,
                    Spelling::of_original(!std::ptr::eq(original, narrowed)),
                )
                .and_then(|()| type_check.value(cell, narrowed, Spelling::REDECLARED)),
        };
        drop(type_check);
        let Err(misfit) = verdict else {
            return Ok(cell);
        };
        let error = self.refusal(misfit);
        self.arena().release(cell);
        Err(error)
    }

    fn refusal(&self, misfit: Misfit<'_>) -> Error {
        let (expected, found) = (
            misfit.expected.describe(self.schema),
            self.store_set.store(self.store).describe(misfit.found),
        );
        Error::new(
            ErrorCode::InvalidValueType,
            format!("expected {expected}, found {found}"),
        )
    }

    /// `types` are the original and the narrowed type, where they are known.
    fn cell(&mut self, value: &Value, types: Option<(&Type, &Type)>, depth: usize) -> Result<Cell> {
        if depth >= MAX_NESTING {
            return Err(invalid(format!(
                "the value is nested past the limit of {MAX_NESTING} levels"
            )));
        }
        let schema = self.schema;
        if let Some((original, narrowed @ Type::Defined(id))) = types
            && is_select(schema, original)
            && !is_select(schema, narrowed)
            && !matches!(
                value,
                Value::Unset | Value::Derived | Value::Instance(_) | Value::Typed(..)
            )
        {
            // A select that is redeclared as one of its members is still written with the type.
            let content = self.cell(value, None, depth + 1)?;
            return Ok(self.arena().typed(TypeName::Known(*id), content));
        }
        Ok(match value {
            Value::Unset => Cell::UNSET,
            Value::Derived => Cell::DERIVED,
            Value::Integer(value) => self.arena().integer(*value),
            Value::Real(value) => Cell::real(*value)
                .ok_or_else(|| invalid(format!("{value} is not a finite number")))?,
            Value::Logical(value) => Cell::logical(*value),
            Value::String(text) => self.arena().string(text),
            Value::Binary(bits) => self.arena().binary(bits.view().0),
            Value::Enumeration(item) => self.item(item)?,
            Value::Instance(id) => self.reference(*id)?,
            Value::Aggregate(members) => {
                let has_no_gaps = types.is_some_and(|(_, ty)| matches!(schema.unaliased(ty), Type::Aggregate(ty) if ty.kind() != AggregateKind::Array));
                if has_no_gaps && members.contains(&Value::Unset) {
                    return Err(invalid("only a member of an array can be unset".into()));
                }
                let types = types.and_then(|(original, narrowed)| {
                    element(schema, original).zip(element(schema, narrowed))
                });
                self.arena().ensure_room(members.len(), 0)?;
                let cells = self.all(members, |encoder, member| {
                    encoder.cell(member, types, depth + 1)
                })?;
                self.arena().list(&cells)
            }
            Value::Typed(name, content) if **content == Value::Unset => {
                return Err(invalid(format!("a value typed {name} cannot be unset")));
            }
            Value::Typed(name, content) => {
                let ty = schema.find_type(name).ok_or_else(|| {
                    Error::new(
                        ErrorCode::InvalidValueType,
                        format!("the schema {} has no type `{name}`", schema.name()),
                    )
                })?;
                let named = Type::Defined(ty.id());
                let content = self.cell(content, Some((&named, &named)), depth + 1)?;
                self.arena().typed(TypeName::Known(ty.id()), content)
            }
            Value::Dangling(name) => {
                return Err(Error::new(
                    ErrorCode::NoSuchInstance,
                    format!("there is no instance #{name}"),
                ));
            }
            Value::Verbatim(token) => {
                return Err(invalid(format!("only a file can bring the token {token}")));
            }
        })
    }

    fn item(&mut self, item: &str) -> Result<Cell> {
        let is_name = item.starts_with(|first: char| first.is_ascii_alphabetic())
            && item
                .bytes()
                .all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
        if !is_name {
            return Err(invalid(format!(
                "`{item}` cannot be the name of an enumeration item"
            )));
        }
        Ok(self.arena().enumeration(&item.to_ascii_uppercase()))
    }

    fn reference(&mut self, id: InstanceId) -> Result<Cell> {
        let target = self.store_set.instance(id)?;
        if id.store == self.store {
            return Ok(Cell::reference(id.index));
        }
        if id.store.is_built_in() && !self.store_set.holds_lists(self.store) {
            let message =
                format!("{target} is dictionary or session data, which no model can keep");
            return Err(Error::new(ErrorCode::InvalidValueType, message));
        }
        let target = Foreign {
            store: id.store,
            name: target.name(),
        };
        Ok(self.arena().foreign(target))
    }
}

impl Model {
    /// Checks the content of a typed value that is in no attribute yet. Content with a reference is
    /// left to be checked when it is assigned.
    #[doc(hidden)]
    pub fn check_content(&self, ty: TypeId, content: &Value) -> Result<()> {
        let (schema, mut store_set) = (self.schema(), StoreSet::new());
        let mut encoder = Encoder {
            store: store_set.add(Store::new(schema)),
            store_set: &mut store_set,
            schema,
        };
        let named = Type::Defined(ty);
        let to = Destination::Member {
            original: &named,
            narrowed: &named,
        };
        match encoder.encode(content, to, |_| schema.defined_type(ty).name().into()) {
            Err(error) if error.code() != ErrorCode::NoSuchInstance => Err(error),
            _ => Ok(()),
        }
    }
}

fn invalid(message: String) -> Error {
    Error::new(ErrorCode::InvalidValue, message)
}

fn is_select(schema: &Schema, ty: &Type) -> bool {
    matches!(schema.unaliased(ty), Type::Defined(id) if matches!(schema.defined_type(*id).underlying(), Underlying::Select(_)))
}

/// The type of the members, if `ty` is an aggregate.
pub(crate) fn element<'s>(schema: &'s Schema, ty: &'s Type) -> Option<&'s Type> {
    match schema.unaliased(ty) {
        Type::Aggregate(aggregate) => Some(aggregate.element()),
        _ => None,
    }
}
