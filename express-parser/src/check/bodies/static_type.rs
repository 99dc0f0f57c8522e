//! What is known of the value of an expression before there is any data.

use std::rc::Rc;

use super::Checker;
use crate::schema::types::base_type;
use crate::{AggregateKind, Bound, EntityId, Type, TypeId, Underlying};

/// A type with more parts than this loses its details, so that no question about it takes long.
const MOST_PARTS: usize = 48;

/// A select with more leaves than this counts as GENERIC.
const MOST_LEAVES: usize = 4096;

#[derive(Clone, PartialEq)]
pub(super) enum StaticType {
    /// GENERIC, `?`, or not known.
    Any,
    Integer,
    Real,
    Number,
    Boolean,
    Logical,
    String(Width),
    Binary(Width),
    /// A string that TYPEOF gave for a value of this type.
    TypeName(Rc<StaticType>),
    /// A string that ROLESOF gave for a value of this type.
    RoleName(Rc<StaticType>),
    /// An instance of this entity, which may be an instance of others too.
    Entity(EntityId),
    AnyEntity,
    Defined(TypeId),
    /// An item without its type in front. It fits every enumeration that has such an item.
    Item(TypeId, Rc<str>),
    Aggregate(Rc<Collection>),
    /// One of several types, none of which is an `Either`.
    Either(Rc<[StaticType]>),
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Width {
    pub(super) most: Option<i64>,
    pub(super) is_fixed: bool,
}

/// An aggregate type. The kind of an initializer is AGGREGATE, since it fits every kind.
#[derive(Clone, PartialEq)]
pub(super) struct Collection {
    pub(super) kind: AggregateKind,
    pub(super) member: StaticType,
    pub(super) lower: Option<i64>,
    pub(super) upper: Option<i64>,
    pub(super) is_unique: bool,
}

impl Collection {
    /// The least and the greatest number of members, as far as the bounds tell.
    pub(super) fn sizes(&self) -> (i64, i64) {
        match (self.kind, self.lower, self.upper) {
            (AggregateKind::Array, Some(lower), Some(upper)) => {
                let size = upper.saturating_sub(lower).saturating_add(1);
                (size, size)
            }
            (AggregateKind::Array, ..) => (0, i64::MAX),
            (_, lower, upper) => (lower.unwrap_or(0), upper.unwrap_or(i64::MAX)),
        }
    }
}

impl From<Collection> for StaticType {
    fn from(mut collection: Collection) -> Self {
        if collection.member.parts() >= MOST_PARTS {
            collection.member = Self::Any;
        }
        Self::Aggregate(Rc::new(collection))
    }
}

impl StaticType {
    const UNLIMITED: Width = Width {
        most: None,
        is_fixed: false,
    };
    pub(super) const STRING: Self = Self::String(Self::UNLIMITED);
    pub(super) const BINARY: Self = Self::Binary(Self::UNLIMITED);

    /// An aggregate without bounds.
    pub(super) fn aggregate(kind: AggregateKind, member: Self) -> Self {
        Self::from(Collection {
            kind,
            member,
            lower: None,
            upper: None,
            is_unique: false,
        })
    }

    /// The type of a value that has one of these types.
    pub(super) fn either(types: impl IntoIterator<Item = Self>) -> Self {
        let (mut distinct, mut parts) = (Vec::new(), 0);
        for ty in types {
            for choice in ty.choices() {
                if !distinct.contains(choice) {
                    parts += choice.parts();
                    distinct.push(choice.clone());
                }
                if *choice == Self::Any || parts > MOST_PARTS {
                    return Self::Any;
                }
            }
        }
        match distinct.len() {
            0 | 1 => distinct.pop().unwrap_or(Self::Any),
            _ => Self::Either(distinct.into()),
        }
    }

    pub(super) fn choices(&self) -> &[Self] {
        match self {
            Self::Either(choices) => choices,
            one => std::slice::from_ref(one),
        }
    }

    fn parts(&self) -> usize {
        match self {
            Self::TypeName(of) | Self::RoleName(of) => 1 + of.parts(),
            Self::Aggregate(collection) => 1 + collection.member.parts(),
            Self::Either(choices) => choices.iter().map(Self::parts).sum(),
            _ => 1,
        }
    }

    pub(super) fn is_number(&self) -> bool {
        matches!(self, Self::Integer | Self::Real | Self::Number)
    }

    pub(super) fn is_logical(&self) -> bool {
        matches!(self, Self::Boolean | Self::Logical)
    }

    pub(super) fn is_string(&self) -> bool {
        matches!(
            self,
            Self::String(_) | Self::TypeName(_) | Self::RoleName(_)
        )
    }

    pub(super) fn is_binary(&self) -> bool {
        matches!(self, Self::Binary(_))
    }

    pub(super) fn is_entity(&self) -> bool {
        matches!(self, Self::Entity(_) | Self::AnyEntity)
    }

    pub(super) fn is_aggregate(&self) -> bool {
        matches!(self, Self::Aggregate(_))
    }
}

impl Checker<'_> {
    pub(super) fn declared(&self, ty: &Type) -> StaticType {
        self.declared_with(ty, &|_| StaticType::Any)
    }

    /// A declared type, given what each type label stands for.
    pub(super) fn declared_with(
        &self,
        ty: &Type,
        labelled: &dyn Fn(&str) -> StaticType,
    ) -> StaticType {
        let width = |width: &Option<Bound>, is_fixed| Width {
            most: width.as_ref().and_then(|width| self.known_bound(width)),
            is_fixed,
        };
        match ty {
            Type::Integer => StaticType::Integer,
            Type::Real { .. } => StaticType::Real,
            Type::Number => StaticType::Number,
            Type::Boolean => StaticType::Boolean,
            Type::Logical => StaticType::Logical,
            Type::String { width: most, fixed } => StaticType::String(width(most, *fixed)),
            Type::Binary { width: most, fixed } => StaticType::Binary(width(most, *fixed)),
            Type::Entity(id) => StaticType::Entity(*id),
            Type::Defined(id) => StaticType::Defined(*id),
            Type::Generic { label } => label.as_deref().map_or(StaticType::Any, labelled),
            Type::GenericEntity { .. } => StaticType::AnyEntity,
            Type::Aggregate(aggregate) => {
                let bounds = aggregate.bounds.as_ref();
                StaticType::from(Collection {
                    kind: aggregate.kind,
                    member: self.declared_with(&aggregate.element, labelled),
                    lower: bounds.and_then(|(lower, _)| self.known_bound(lower)),
                    upper: bounds.and_then(|(_, upper)| self.known_bound(upper)),
                    is_unique: aggregate.is_unique,
                })
            }
        }
    }

    /// The types that a value can have once selects are flattened and defined types are replaced by
    /// their definitions. An enumeration stays `Defined`. There is at least one.
    pub(super) fn alternatives(&self, ty: &StaticType) -> Vec<StaticType> {
        let mut all = Vec::new();
        for choice in ty.choices() {
            let &StaticType::Defined(id) = choice else {
                all.push(choice.clone());
                continue;
            };
            let Some(leaves) = self.relations.leaves(id) else {
                all.push(self.definition(id));
                continue;
            };
            let (entities, types) = (leaves.all.entities(), leaves.all.types());
            if leaves.is_open || !(1..=MOST_LEAVES).contains(&(entities.len() + types.len())) {
                let underlying = base_type(&self.declarations.types, id).underlying();
                all.push(match underlying {
                    Underlying::Select(select) if select.is_generic_entity => StaticType::AnyEntity,
                    _ => StaticType::Any,
                });
            } else {
                all.extend(entities.iter().copied().map(StaticType::Entity));
                all.extend(types.iter().map(|&leaf| self.definition(leaf)));
            }
        }
        all
    }

    /// What a type that is no select is defined as.
    fn definition(&self, id: TypeId) -> StaticType {
        let base = base_type(&self.declarations.types, id);
        match base.underlying() {
            Underlying::Type(ty) => self.declared(ty),
            _ => StaticType::Defined(base.id()),
        }
    }

    /// Whether some value of the type is of the wanted kind.
    pub(super) fn can_be(&self, ty: &StaticType, is_wanted: impl Fn(&StaticType) -> bool) -> bool {
        (self.alternatives(ty).iter()).any(|one| *one == StaticType::Any || is_wanted(one))
    }

    /// Whether every value of the type is of the wanted kind.
    pub(super) fn must_be(&self, ty: &StaticType, is_wanted: impl Fn(&StaticType) -> bool) -> bool {
        self.alternatives(ty).iter().all(is_wanted)
    }

    /// Its only alternative, or else `Any`.
    pub(super) fn sole(&self, ty: &StaticType) -> StaticType {
        match &self.alternatives(ty)[..] {
            [one] => one.clone(),
            _ => StaticType::Any,
        }
    }

    /// The type of its members, unless it cannot be an aggregate.
    pub(super) fn members(&self, ty: &StaticType) -> Option<StaticType> {
        let members: Vec<_> = (self.alternatives(ty).into_iter())
            .filter_map(|one| match one {
                StaticType::Any => Some(StaticType::Any),
                StaticType::Aggregate(collection) => Some(collection.member.clone()),
                _ => None,
            })
            .collect();
        (!members.is_empty()).then(|| StaticType::either(members))
    }

    /// The kind of an aggregate. It is AGGREGATE if that is not sure.
    pub(super) fn kind(&self, ty: &StaticType) -> AggregateKind {
        match self.sole(ty) {
            StaticType::Aggregate(collection) => collection.kind,
            _ => AggregateKind::Aggregate,
        }
    }
}
