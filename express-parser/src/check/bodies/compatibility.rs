//! Whether two types have a value in common (ISO 10303-11, 12.11).

use super::{Checker, StaticType};
use crate::schema::types::extended_types;
use crate::{AggregateKind, EntityId, TypeId};

/// The steps that one question may take. After that, the answer is the one that gives no warning.
const MOST_STEPS: usize = 200_000;

/// The levels of aggregates that are compared. A select can hold an aggregate of itself.
const MOST_LEVELS: usize = 8;

#[derive(Clone, Copy, PartialEq)]
enum Entities {
    Distinguished,
    AllAlike,
}

impl Checker<'_> {
    /// Whether a value can be of both types. The kinds and bounds of aggregates do not count.
    pub(super) fn overlap(&self, one: &StaticType, other: &StaticType) -> bool {
        self.begin_question();
        self.overlap_at(one, other, Entities::Distinguished, 0)
    }

    /// As [`Self::overlap`], if all entities were one.
    pub(super) fn are_alike(&self, one: &StaticType, other: &StaticType) -> bool {
        self.begin_question();
        self.overlap_at(one, other, Entities::AllAlike, 0)
    }

    pub(super) fn begin_question(&self) {
        self.steps.set(MOST_STEPS);
    }

    /// Counts some steps, and tells whether they are used up.
    pub(super) fn is_exhausted_by(&self, steps: usize) -> bool {
        self.steps.update(|left| left.saturating_sub(steps));
        self.steps.get() == 0
    }

    fn overlap_at(
        &self,
        one: &StaticType,
        other: &StaticType,
        entities: Entities,
        level: usize,
    ) -> bool {
        use StaticType::*;
        if one == other || level > MOST_LEVELS {
            return true;
        }
        let (ones, others) = (self.alternatives(one), self.alternatives(other));
        let pair = |one: &StaticType, other: &StaticType| match (one, other) {
            _ if self.is_exhausted_by(1) => true,
            (Any, _) | (_, Any) => true,
            (Entity(one), Entity(other)) => {
                entities == Entities::AllAlike || self.can_combine(*one, *other)
            }
            (Aggregate(one), Aggregate(other)) => {
                self.overlap_at(&one.member, &other.member, entities, level + 1)
            }
            (Defined(one), Defined(other)) => self.family(*one) == self.family(*other),
            (Defined(ty), Item(_, name)) | (Item(_, name), Defined(ty)) => self.has_item(*ty, name),
            (Item(..), Item(..)) => true,
            _ => [
                StaticType::is_number,
                StaticType::is_logical,
                StaticType::is_string,
                StaticType::is_binary,
                StaticType::is_entity,
            ]
            .iter()
            .any(|is_of_kind| is_of_kind(one) && is_of_kind(other)),
        };
        self.is_exhausted_by(ones.len() + others.len())
            || (ones.iter()).any(|one| others.iter().any(|other| pair(one, other)))
    }

    /// Whether an instance can be of both entities. Without a ONEOF between them, any two in one
    /// graph of subtypes can be parts of a complex instance.
    pub(super) fn can_combine(&self, one: EntityId, other: EntityId) -> bool {
        let (index, entities) = (self.index, &self.declarations.entities);
        if index.graphs[one.index()] != index.graphs[other.index()] {
            return false;
        }
        let operands = |id: EntityId| {
            let ancestry = entities[id.index()].ancestry().iter();
            ancestry.flat_map(|ancestor| &index.operands[ancestor.index()])
        };
        let joins = &index.joins[one.index()];
        let steps = (1 + operands(one).count()).saturating_mul(1 + operands(other).count());
        if self.relations.are_related(one, other) || self.is_exhausted_by(steps) {
            return true;
        }
        let are_set_apart = operands(one)
            .any(|ours| operands(other).any(|theirs| ours.0 == theirs.0 && ours.1 != theirs.1));
        // Published schemas declare common subtypes that a ONEOF forbids, and files use them.
        !are_set_apart
            || self.is_exhausted_by(joins.len())
            || (joins.iter()).any(|join| entities[join.index()].is_kind_of(other))
    }

    /// The enumeration that this one extends in the end.
    fn family(&self, enumeration: TypeId) -> TypeId {
        let bases = extended_types(&self.declarations.types, enumeration);
        bases.last().unwrap_or(enumeration)
    }

    /// Whether an enumeration has an item in some schema of the set.
    pub(super) fn has_item(&self, enumeration: TypeId, name: &str) -> bool {
        let items = (self.set.vocabulary()).family(&self.declarations.types, enumeration);
        items.is_some_and(|items| items.get(name).is_some())
    }
}

/// Whether an aggregate of one kind can be of the other too. A SET is a BAG.
pub(super) fn kinds_agree(one: AggregateKind, other: AggregateKind) -> bool {
    use AggregateKind::*;
    one == other
        || matches!(
            (one, other),
            (Aggregate, _) | (_, Aggregate) | (Set, Bag) | (Bag, Set)
        )
}
