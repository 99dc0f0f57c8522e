//! What the checks ask about types: specialization (ISO 10303-11, 9.2.7), and what one can refer to.

use std::cell::{Cell, OnceCell};
use std::mem::discriminant;

use rustc_hash::FxHashSet;

use crate::limits::MAX_COPIED_NAMES;
use crate::schema::Declarations;
use crate::schema::types::{base_type, extended_types};
use crate::{
    AggregateKind, AggregateType, Bound, EntityId, NamedType, SelectLeaves, Type, TypeId,
    Underlying,
};

/// How far the values of one type are values of another.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fit {
    Never,
    /// Some may be, such as complex instances of two unrelated entities.
    Partly,
    /// All are, or that cannot be told from the declarations.
    Always,
}

impl Fit {
    fn when(is_sure: bool) -> Self {
        if is_sure { Fit::Always } else { Fit::Partly }
    }
}

pub(super) struct TypeRelations<'a> {
    declarations: &'a Declarations,
    leaves: Vec<OnceCell<Leaves>>,
    /// The members of all the selects flattened so far. Past a limit, the rest count as open.
    flattened: Cell<usize>,
}

pub(super) struct Leaves {
    pub(super) all: SelectLeaves,
    /// Whether another schema can add leaves, or an error hides some.
    pub(super) is_open: bool,
}

impl<'a> TypeRelations<'a> {
    pub(super) fn new(declarations: &'a Declarations) -> Self {
        Self {
            declarations,
            flattened: Cell::new(0),
            leaves: declarations.types.iter().map(|_| OnceCell::new()).collect(),
        }
    }

    fn underlying(&self, id: TypeId) -> &'a Underlying {
        &base_type(&self.declarations.types, id).underlying
    }

    /// The leaves of a select; none for any other type.
    pub(super) fn leaves(&self, id: TypeId) -> Option<&Leaves> {
        let is_open = |id| match self.underlying(id) {
            Underlying::Select(select) => {
                select.is_extensible || select.based_on.is_some() || select.is_incomplete
            }
            underlying => matches!(underlying, Underlying::Type(Type::Generic { .. })),
        };
        matches!(self.underlying(id), Underlying::Select(_)).then(|| {
            self.leaves[id.index()].get_or_init(|| {
                if self.flattened.get() > MAX_COPIED_NAMES {
                    return Leaves {
                        all: SelectLeaves::default(),
                        is_open: true,
                    };
                }
                let all = SelectLeaves::of(&self.declarations.types, id);
                self.flattened.update(|count| count + all.members().count());
                let is_open =
                    is_open(id) || all.members().filter_map(NamedType::defined).any(is_open);
                Leaves { all, is_open }
            })
        })
    }

    /// The type itself, or what it is defined as unless that is an enumeration or a select.
    fn unwrapped<'t>(&self, ty: &'t Type) -> &'t Type
    where
        'a: 't,
    {
        match ty {
            Type::Defined(id) if let Underlying::Type(underlying) = self.underlying(*id) => {
                underlying
            }
            _ => ty,
        }
    }

    pub(super) fn holds_only_entities(&self, id: TypeId) -> bool {
        match self.leaves(id) {
            Some(leaves) => leaves.all.types().is_empty(),
            None => matches!(
                self.underlying(id),
                Underlying::Type(Type::Entity(_) | Type::Generic { .. })
            ),
        }
    }

    fn is_kind_of(&self, subtype: EntityId, is_wanted: impl Fn(EntityId) -> bool) -> bool {
        let entity = &self.declarations.entities[subtype.index()];
        entity.definition.is_incomplete || entity.ancestry().iter().copied().any(is_wanted)
    }

    /// Whether either is a kind of the other.
    pub(super) fn are_related(&self, one: EntityId, other: EntityId) -> bool {
        self.is_kind_of(one, |id| id == other) || self.is_kind_of(other, |id| id == one)
    }

    /// The entities that a value can refer to through any aggregates and selects, if that is known.
    pub(super) fn referred_entities(&self, ty: &Type) -> Option<Vec<EntityId>> {
        let (mut entities, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), vec![ty]);
        while let Some(ty) = pending.pop() {
            match *ty.innermost() {
                Type::Generic { .. } | Type::GenericEntity { .. } => return None,
                Type::Entity(id) => entities.push(id),
                Type::Defined(id) if seen.insert(id) => {
                    let leaves = self.leaves(id);
                    if leaves.is_some_and(|leaves| leaves.is_open) {
                        return None;
                    }
                    entities.extend(leaves.iter().flat_map(|leaves| leaves.all.entities()));
                    for &id in leaves.map_or(&[id][..], |leaves| leaves.all.types()) {
                        if let Underlying::Type(underlying) = self.underlying(id) {
                            pending.push(underlying);
                        }
                    }
                }
                _ => {}
            }
        }
        Some(entities)
    }

    /// How far the values of `new` are values of `old`.
    pub(super) fn fit(&self, new: &Type, old: &Type) -> Fit {
        let select = |ty: &Type| {
            if let Type::Defined(id) = ty {
                self.leaves(*id)
            } else {
                None
            }
        };
        match (select(new), select(old)) {
            (None, None) => self.plain_fit(self.unwrapped(new), self.unwrapped(old)),
            (None, Some(old)) => Fit::when(self.is_selectable(new, old)),
            (Some(new), old_leaves) => {
                let entities = new.all.entities().iter().copied().map(Type::Entity);
                let mut leaves = entities.chain(new.all.types().iter().copied().map(Type::Defined));
                Fit::when(leaves.all(|leaf| match old_leaves {
                    Some(old) => self.is_selectable(&leaf, old),
                    None => self.is_alike(&leaf, old),
                }))
            }
        }
    }

    fn is_selectable(&self, ty: &Type, select: &Leaves) -> bool {
        select.is_open
            || match *ty {
                Type::Entity(id) => self.is_kind_of(id, |ancestor| {
                    select.all.contains(NamedType::Entity(ancestor))
                }),
                Type::Defined(id) if select.all.contains(NamedType::Defined(id)) => true,
                _ => select
                    .all
                    .types()
                    .iter()
                    .any(|&leaf| self.is_alike(ty, &Type::Defined(leaf))),
            }
    }

    /// A fit that looks into no aggregate. Below a select, that could go on for ever.
    fn is_alike(&self, new: &Type, old: &Type) -> bool {
        match (self.unwrapped(new), self.unwrapped(old)) {
            (Type::Aggregate(_), Type::Aggregate(_)) => true,
            (new, old) => self.plain_fit(new, old) == Fit::Always,
        }
    }

    fn plain_fit(&self, new: &Type, old: &Type) -> Fit {
        use Type::*;
        let types = &self.declarations.types;
        match (new, old) {
            (Generic { .. }, _) | (_, Generic { .. }) | (Entity(_), GenericEntity { .. }) => {
                Fit::Always
            }
            (Integer, Real { .. } | Number) | (Real { .. }, Number) | (Boolean, Logical) => {
                Fit::Always
            }
            (Real { .. } | Number, Integer)
            | (Number, Real { .. })
            | (Logical, Boolean)
            | (GenericEntity { .. }, Entity(_)) => Fit::Partly,
            (Entity(new), Entity(old)) => {
                Fit::when(self.is_kind_of(*new, |ancestor| ancestor == *old))
            }
            (Aggregate(new), Aggregate(old)) => {
                aggregate_fit(new, old).min(self.fit(&new.element, &old.element))
            }
            (String { width: new, .. }, String { width: old, .. })
            | (Binary { width: new, .. }, Binary { width: old, .. }) => {
                let [new, old] =
                    [new, old].map(|width| width.as_ref().unwrap_or(&Bound::Indeterminate));
                Fit::when(!exceeds(new, old))
            }
            (Defined(new), Defined(old)) => {
                let [new, old] = [new, old].map(|id| base_type(types, *id).id);
                Fit::when(new == old || extended_types(types, new).any(|base| base == old))
            }
            _ if discriminant(new) == discriminant(old) => Fit::Always,
            _ => Fit::Never,
        }
    }
}

fn exceeds(one: &Bound, other: &Bound) -> bool {
    match (one, other) {
        (Bound::Constant(one), Bound::Constant(other)) => one > other,
        (one, other) => matches!((one, other), (Bound::Indeterminate, Bound::Constant(_))),
    }
}

fn aggregate_fit(new: &AggregateType, old: &AggregateType) -> Fit {
    let is_same_kind = new.kind == old.kind
        || matches!(
            (new.kind, old.kind),
            (AggregateKind::Set, AggregateKind::Bag) | (_, AggregateKind::Aggregate)
        );
    let is_wider =
        exceeds(old.lower(), new.lower()) && old.has_bounds() || exceeds(new.upper(), old.upper());
    Fit::when(is_same_kind && !is_wider && (old.has_optional_members || !new.has_optional_members))
}
