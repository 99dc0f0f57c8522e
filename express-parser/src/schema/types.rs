//! Data types (ISO 10303-11, clause 8) and TYPE declarations (9.1).

use std::sync::Arc;

use super::declaration::{Header, declaration};
use crate::body::Expression;
use crate::{EntityId, FormulaId, Text, TypeId, WhereRule};

/// The type of an attribute, a constant, a variable or the members of an aggregate.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Type {
    /// INTEGER.
    Integer,
    /// REAL.
    Real {
        /// The number of significant digits.
        precision: Option<Bound>,
    },
    /// NUMBER.
    Number,
    /// BOOLEAN.
    Boolean,
    /// LOGICAL.
    Logical,
    /// STRING.
    String {
        /// The most characters that it may have.
        width: Option<Bound>,
        /// Whether it has exactly that many.
        fixed: bool,
    },
    /// BINARY.
    Binary {
        /// The most bits that it may have.
        width: Option<Bound>,
        /// Whether it has exactly that many.
        fixed: bool,
    },
    /// An entity.
    Entity(EntityId),
    /// A defined type.
    Defined(TypeId),
    /// ARRAY, LIST, SET, BAG or AGGREGATE.
    Aggregate(Box<AggregateType>),
    /// GENERIC: any value. Found in algorithms and in the attributes of abstract entities.
    Generic {
        /// The type label.
        label: Option<Text>,
    },
    /// GENERIC_ENTITY: any entity instance.
    GenericEntity {
        /// The type label.
        label: Option<Text>,
    },
}

impl Type {
    /// What stands for a type with an error: it fits everything, so nothing else is blamed.
    pub(crate) const UNKNOWN: Type = Type::Generic { label: None };

    /// The entity or defined type at the bottom of any aggregates.
    pub(crate) fn named(&self) -> Option<NamedType> {
        match *self.innermost() {
            Type::Entity(id) => Some(NamedType::Entity(id)),
            Type::Defined(id) => Some(NamedType::Defined(id)),
            _ => None,
        }
    }

    /// This type and those of its members, outermost first.
    pub(crate) fn levels(&self) -> impl Iterator<Item = &Type> {
        std::iter::successors(Some(self), |ty| match ty {
            Type::Aggregate(aggregate) => Some(&aggregate.element),
            _ => None,
        })
    }

    /// The bounds, widths and precisions at all its levels.
    pub(crate) fn bounds(&self) -> impl Iterator<Item = &Bound> {
        let pairs = self.levels().flat_map(|ty| match ty {
            Type::Aggregate(aggregate) => [Some(aggregate.lower()), Some(aggregate.upper())],
            Type::Real { precision: width }
            | Type::String { width, .. }
            | Type::Binary { width, .. } => [width.as_ref(), None],
            _ => [None, None],
        });
        pairs.flatten()
    }

    /// The type of the innermost members if this is an aggregate, and else this type.
    pub fn innermost(&self) -> &Type {
        self.levels().last().unwrap_or(self)
    }
}

/// A bound of an aggregate, a width or a precision.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Bound {
    /// An integer literal, or a sum, difference or product of such.
    Constant(i64),
    /// `?`.
    Indeterminate,
    /// Any other expression in an entity, a defined type or a constant. SELF is the instance that
    /// has the attribute, or the value of the defined type.
    Formula(FormulaId),
    /// Any other expression in the type of a parameter, a local variable or a result. It belongs
    /// to the frame of that algorithm.
    Local(Arc<Expression>),
}

impl Bound {
    /// Its value, if that needs no evaluation.
    pub fn constant(&self) -> Option<i64> {
        match self {
            Bound::Constant(value) => Some(*value),
            _ => None,
        }
    }
}

/// The kind of an aggregate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum AggregateKind {
    /// ARRAY: the bounds are the first and the last index.
    Array,
    /// LIST.
    List,
    /// SET.
    Set,
    /// BAG.
    Bag,
    /// AGGREGATE: any of the others.
    Aggregate,
}

/// An aggregation data type (8.2).
#[derive(Clone, Debug)]
pub struct AggregateType {
    pub(crate) kind: AggregateKind,
    pub(crate) element: Type,
    pub(crate) bounds: Option<(Bound, Bound)>,
    pub(crate) is_unique: bool,
    pub(crate) has_optional_members: bool,
    pub(crate) label: Option<Text>,
}

impl AggregateType {
    /// ARRAY, LIST, SET, BAG or AGGREGATE.
    pub fn kind(&self) -> AggregateKind {
        self.kind
    }

    /// The type of its members.
    pub fn element(&self) -> &Type {
        &self.element
    }

    /// Whether bounds are written. An ARRAY parameter without them takes those of its argument.
    pub fn has_bounds(&self) -> bool {
        self.bounds.is_some()
    }

    /// The lower bound; 0 if none is written.
    pub fn lower(&self) -> &Bound {
        self.bounds
            .as_ref()
            .map_or(&Bound::Constant(0), |bounds| &bounds.0)
    }

    /// The upper bound; `?` if none is written.
    pub fn upper(&self) -> &Bound {
        self.bounds
            .as_ref()
            .map_or(&Bound::Indeterminate, |bounds| &bounds.1)
    }

    /// Whether it is an ARRAY or LIST OF UNIQUE. A SET is not marked so.
    pub fn is_unique(&self) -> bool {
        self.is_unique
    }

    /// Whether it is an ARRAY OF OPTIONAL.
    pub fn has_optional_members(&self) -> bool {
        self.has_optional_members
    }

    /// The type label of an AGGREGATE.
    pub fn label(&self) -> Option<&str> {
        self.label.as_deref()
    }
}

/// A TYPE declaration, as one schema sees it.
#[derive(Clone, Debug)]
pub struct DefinedType {
    pub(crate) id: TypeId,
    pub(crate) header: Header,
    pub(crate) underlying: Underlying,
    pub(crate) where_rules: Vec<WhereRule>,
}

declaration!(DefinedType, TypeId);

impl DefinedType {
    /// What it is defined as.
    pub fn underlying(&self) -> &Underlying {
        &self.underlying
    }

    /// Its own domain rules.
    pub fn where_rules(&self) -> &[WhereRule] {
        &self.where_rules
    }

    /// Its members if it is a select.
    pub(crate) fn members(&self) -> &[NamedType] {
        match &self.underlying {
            Underlying::Select(select) => &select.members,
            _ => &[],
        }
    }

    /// Its items if it is an enumeration.
    pub(crate) fn items(&self) -> &[Text] {
        match &self.underlying {
            Underlying::Enumeration(enumeration) => &enumeration.items,
            _ => &[],
        }
    }

    /// The enumeration or select that it extends.
    pub fn based_on(&self) -> Option<TypeId> {
        match &self.underlying {
            Underlying::Type(_) => None,
            Underlying::Enumeration(enumeration) => enumeration.based_on,
            Underlying::Select(select) => select.based_on,
        }
    }
}

/// Follows `TYPE a = b;` to the type that is not just another name.
#[inline]
pub(crate) fn base_type(types: &[DefinedType], id: TypeId) -> &DefinedType {
    let mut found = &types[id.index()];
    while let Underlying::Type(Type::Defined(next)) = found.underlying {
        found = &types[next.index()];
    }
    found
}

/// What a type extends, directly and then indirectly.
pub(crate) fn extended_types(types: &[DefinedType], id: TypeId) -> impl Iterator<Item = TypeId> {
    std::iter::successors(types[id.index()].based_on(), |base| {
        types[base.index()].based_on()
    })
}

/// The right-hand side of a TYPE declaration.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Underlying {
    /// A simple type, an aggregate or another defined type. Following these always ends.
    Type(Type),
    /// ENUMERATION.
    Enumeration(Enumeration),
    /// SELECT.
    Select(Select),
}

/// An ENUMERATION (8.4.1).
#[derive(Clone, Debug)]
pub struct Enumeration {
    pub(crate) items: Vec<Text>,
    pub(crate) is_extensible: bool,
    pub(crate) based_on: Option<TypeId>,
}

impl Enumeration {
    /// Its items: those of what it is BASED_ON, its own, and those of its extensions in this
    /// schema.
    pub fn items(&self) -> &[Text] {
        &self.items
    }

    /// The place of an item, in any case, in [`Enumeration::items`].
    pub fn position(&self, item: &str) -> Option<usize> {
        self.items
            .iter()
            .position(|name| name.eq_ignore_ascii_case(item))
    }

    /// Whether it is EXTENSIBLE.
    pub fn is_extensible(&self) -> bool {
        self.is_extensible
    }
}

/// A SELECT (8.4.2).
#[derive(Clone, Debug)]
pub struct Select {
    pub(crate) members: Vec<NamedType>,
    pub(crate) is_extensible: bool,
    pub(crate) is_generic_entity: bool,
    /// Whether an error hides some of its members.
    pub(crate) is_incomplete: bool,
    pub(crate) based_on: Option<TypeId>,
}

impl Select {
    /// Its members: those of what it is BASED_ON, its own, and those of its extensions in this
    /// schema. Members that this schema does not see are pruned, so there may be none.
    pub fn members(&self) -> &[NamedType] {
        &self.members
    }

    /// Whether it is EXTENSIBLE.
    pub fn is_extensible(&self) -> bool {
        self.is_extensible
    }

    /// Whether GENERIC_ENTITY confines it and its extensions to entities.
    pub fn is_generic_entity(&self) -> bool {
        self.is_generic_entity
    }
}

/// An entity or a defined type (8.3): a member of a select.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum NamedType {
    /// An entity.
    Entity(EntityId),
    /// A defined type.
    Defined(TypeId),
}

impl From<NamedType> for crate::Item {
    fn from(named: NamedType) -> Self {
        match named {
            NamedType::Entity(id) => id.into(),
            NamedType::Defined(id) => id.into(),
        }
    }
}

impl From<NamedType> for Type {
    fn from(named: NamedType) -> Self {
        match named {
            NamedType::Entity(id) => Type::Entity(id),
            NamedType::Defined(id) => Type::Defined(id),
        }
    }
}

impl NamedType {
    pub(crate) fn defined(self) -> Option<TypeId> {
        crate::Item::from(self).defined_type()
    }
}
