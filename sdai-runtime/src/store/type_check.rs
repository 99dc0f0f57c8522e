//! The type check: whether a stored value is of a type. Reading, editing and validation all use it.
//!
//! Only the type is checked: bounds, widths, rules and whether a value may be unset are not.

use express_parser::{NamedType, Type, TypeId, Underlying};

use super::arena::TypeName;
use super::{Arena, Cell, Kind};
use crate::schema::layout::{Layout, Slot};
use crate::{Logical, Schema};

/// The innermost value that does not fit, and the type that it should have.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Misfit<'s> {
    pub(crate) found: Cell,
    pub(crate) expected: Expected<'s>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Expected<'s> {
    Type(&'s Type),
    Defined(TypeId),
    /// `*`.
    Derived,
}

/// What is known about the instance that a reference or a name refers to.
#[derive(Clone, Copy)]
pub(crate) enum Referent<'a> {
    Instance(&'a Layout),
    /// The target cannot be inspected, so its type is assumed to be right.
    Unseen,
    Nothing,
}

/// Checks the values of one arena. `referent` looks up references and names.
pub(crate) struct TypeCheck<'s, 'a, F> {
    pub(crate) schema: &'s Schema,
    pub(crate) arena: &'a Arena,
    pub(crate) referent: F,
}

impl<'s, 'a, F: Fn(Cell) -> Referent<'a>> TypeCheck<'s, 'a, F> {
    /// Checks the value of an attribute against all its declarations. A value in a slot that has no
    /// attribute fits.
    #[inline]
    pub(crate) fn slot(&self, slot: &Slot, cell: Cell) -> Result<(), Misfit<'s>> {
        let Some(original) = slot.original else {
            return Ok(());
        };
        if slot.derived_by.is_some() {
            let fits = cell == Cell::DERIVED || cell == Cell::MISSING;
            return verdict(fits, cell, Expected::Derived);
        }
        let spelling = Spelling::of_original(!slot.narrowed_by.is_empty());
        self.value(cell, self.schema.attribute(original).ty(), spelling)?;
        for &narrower in &slot.narrowed_by {
            self.value(
                cell,
                self.schema.attribute(narrower).ty(),
                Spelling::REDECLARED,
            )?;
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn value(
        &self,
        cell: Cell,
        ty: &'s Type,
        spelling: Spelling,
    ) -> Result<(), Misfit<'s>> {
        let fits = match (self.schema.unaliased(ty), cell.kind()) {
            (Type::Real { .. } | Type::Number, Kind::Real(_) | Kind::BigInteger(_))
            | (Type::Integer | Type::Number, Kind::Integer(_) | Kind::BigInteger(_))
            | (Type::String { .. }, Kind::String(_))
            | (Type::Binary { .. }, Kind::Binary(_))
            | (Type::Logical, Kind::Logical(_))
            | (_, Kind::Unset | Kind::Missing | Kind::Verbatim(_)) => true,
            (_, Kind::Derived) => false,
            (Type::Generic { .. }, _) => true,
            (Type::Real { .. }, Kind::Integer(_)) => spelling.integer_for_real,
            (Type::Integer, Kind::Real(value)) => spelling.real_for_integer && value.fract() == 0.0,
            (Type::Boolean, Kind::Logical(value)) => value != Logical::Unknown,
            (Type::Aggregate(aggregate), Kind::List(list)) => {
                return self.members(list, aggregate.element(), spelling);
            }
            (Type::Defined(id), _) => return self.constructed(cell, *id, spelling),
            (_, Kind::Typed(position)) if spelling.typed_for_plain => {
                return self.value(self.arena.typed_at(position).1, ty, spelling);
            }
            (Type::Entity(id), _) => self.refers_to(cell, |layout| layout.is_kind_of(*id)),
            (Type::GenericEntity { .. }, _) => self.refers_to(cell, |_| true),
            _ => false,
        };
        verdict(fits, cell, Expected::Type(ty))
    }

    fn members(&self, list: u32, element: &'s Type, spelling: Spelling) -> Result<(), Misfit<'s>> {
        let members = self.arena.members(list);
        let is_real = matches!(self.schema.unaliased(element), Type::Real { .. });
        if is_real && members.iter().all(|member| member.as_real().is_some()) {
            return Ok(());
        }
        members
            .iter()
            .try_for_each(|&member| self.value(member, element, spelling))
    }

    /// Checks a value against any defined type.
    pub(crate) fn defined(
        &self,
        cell: Cell,
        id: TypeId,
        spelling: Spelling,
    ) -> Result<(), Misfit<'s>> {
        match self.schema.defined_type(id).underlying() {
            Underlying::Type(ty) => self.value(cell, ty, spelling),
            _ if cell.is_unset() => Ok(()),
            _ => self.constructed(cell, id, spelling),
        }
    }

    /// Checks a value against an enumeration or a select.
    fn constructed(&self, cell: Cell, id: TypeId, spelling: Spelling) -> Result<(), Misfit<'s>> {
        let fits = match (self.schema.defined_type(id).underlying(), cell.kind()) {
            (Underlying::Enumeration(items), Kind::Enumeration(span)) => {
                items.position(self.arena.str(span)).is_some()
            }
            (Underlying::Enumeration(_), Kind::Typed(position)) if spelling.typed_for_plain => {
                return self.constructed(self.arena.typed_at(position).1, id, spelling);
            }
            (Underlying::Select(_), Kind::Typed(position)) => match self.arena.typed_at(position) {
                (TypeName::Known(member), value) if can_select(self.schema, id, member) => {
                    return self.defined(value, member, spelling);
                }
                _ => false,
            },
            (Underlying::Select(_), _) => {
                let leaves = self.schema.select_leaves(id);
                let is_listed = |&entity: &_| leaves.contains(NamedType::Entity(entity));
                !leaves.entities().is_empty()
                    // In the schema that a carried-over entity comes from, the select may well list
                    // it.
                    && self.refers_to(cell, |layout| {
                        layout.entities.iter().rev().any(is_listed) || layout.has_carried_over
                    })
            }
            _ => false,
        };
        verdict(fits, cell, Expected::Defined(id))
    }

    #[inline]
    fn refers_to(&self, cell: Cell, accepts: impl FnOnce(&Layout) -> bool) -> bool {
        if !matches!(
            cell.kind(),
            Kind::Reference(_) | Kind::Foreign(_) | Kind::Name(_) | Kind::BigName(_)
        ) {
            return false;
        }
        match (self.referent)(cell) {
            // An unknown entity is a fault of its own, and may well be a subtype of the right one.
            Referent::Instance(layout) => accepts(layout) || layout.has_unknown_part(),
            Referent::Unseen => true,
            Referent::Nothing => false,
        }
    }
}

/// A file spells a value as the attribute's first declaration says, even if a redeclaration gives
/// it a type that is spelled otherwise.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spelling {
    integer_for_real: bool,
    real_for_integer: bool,
    typed_for_plain: bool,
}

impl Spelling {
    pub(crate) const EXACT: Self = Self {
        integer_for_real: false,
        real_for_integer: false,
        typed_for_plain: false,
    };
    pub(crate) const REDECLARED: Self = Self {
        integer_for_real: true,
        real_for_integer: true,
        typed_for_plain: true,
    };

    /// For the first declaration. A REAL may have been narrowed to an INTEGER.
    #[inline]
    pub(crate) fn of_original(is_narrowed: bool) -> Self {
        Self {
            integer_for_real: is_narrowed,
            ..Self::EXACT
        }
    }
}

#[inline]
fn verdict(fits: bool, found: Cell, expected: Expected<'_>) -> Result<(), Misfit<'_>> {
    if fits {
        Ok(())
    } else {
        Err(Misfit { found, expected })
    }
}

/// Whether a select lists `member`, or a type that `member` is defined as.
fn can_select(schema: &Schema, select: TypeId, mut member: TypeId) -> bool {
    let leaves = schema.select_leaves(select);
    while !leaves.contains(NamedType::Defined(member)) {
        match schema.defined_type(member).underlying() {
            Underlying::Type(Type::Defined(next)) => member = *next,
            _ => return false,
        }
    }
    true
}

/// Respells what only its type can decide, in a value that is not yet part of a live instance: an
/// integer where a REAL belongs, and `.T.`, `.F.` or `.U.` as the item of an enumeration.
pub(crate) struct Respelling<'s, 'a> {
    pub(crate) schema: &'s Schema,
    pub(crate) arena: &'a mut Arena,
    /// Set when an integer has become a real.
    pub(crate) found_integer: bool,
}

impl Respelling<'_, '_> {
    pub(crate) fn slot(&mut self, slot: &Slot, cell: Cell) -> Cell {
        match slot.declaration() {
            Some(attribute) => self.value(cell, self.schema.attribute(attribute).ty()),
            None => cell,
        }
    }

    pub(crate) fn value(&mut self, cell: Cell, ty: &Type) -> Cell {
        let schema = self.schema;
        match (schema.unaliased(ty), cell.kind()) {
            (Type::Real { .. }, Kind::Integer(value)) => {
                self.found_integer = true;
                return Cell::real(value as f64).unwrap_or(cell);
            }
            (Type::Defined(id), Kind::Logical(value)) => {
                if let Underlying::Enumeration(_) = schema.defined_type(*id).underlying() {
                    return self.arena.enumeration(value.letter());
                }
            }
            (Type::Aggregate(aggregate), Kind::List(list)) => {
                for at in 0..self.arena.members(list).len() {
                    let member = self.value(self.arena.members(list)[at], aggregate.element());
                    self.arena.members_mut(list)[at] = member;
                }
            }
            (_, Kind::Typed(position)) => {
                if let (TypeName::Known(id), value) = self.arena.typed_at(position) {
                    self.arena.cells[position as usize + 1] = self.value(value, &Type::Defined(id));
                }
            }
            _ => {}
        }
        cell
    }
}
