//! The instances that an evaluation sees, and who refers to them.

use express_parser::{AggregateKind, EntityId};

use super::aggregate::Aggregate;
use super::datum::Datum;
use super::machine::{Machine, Outcome};
use super::type_names::Role;
use crate::ids::{ModelId, StoreId};
use crate::model::StoreSet;
use crate::schema::layout::Layout;
use crate::store::Store;
use crate::store::uses::Target;
use crate::{Instance, Schema};

/// A stored instance: the number of its store, and its index there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct StoredInstance(u64);

impl StoredInstance {
    /// No instance. Only the [`candidates`](super::candidates) of a query are asked about it.
    pub(super) const PROBE: StoredInstance = StoredInstance(u64::MAX);

    #[inline]
    pub(crate) fn new(store: &Store, index: u32) -> Self {
        Self(u64::from(store.number.to_bits()) << 32 | u64::from(index))
    }

    pub(super) fn to_bits(self) -> u64 {
        self.0
    }
}

impl From<Instance<'_>> for StoredInstance {
    #[inline]
    fn from(instance: Instance<'_>) -> Self {
        Self::new(instance.store, instance.index)
    }
}

impl From<Instance<'_>> for Datum<'_> {
    #[inline]
    fn from(instance: Instance<'_>) -> Self {
        Self::Instance(instance.into())
    }
}

/// The model whose instances make up the extents. References may lead to others of its store set.
#[derive(Clone)]
pub(crate) struct Population<'m> {
    pub(crate) store_set: &'m StoreSet,
    /// The only store that may be a scratch one.
    home: &'m Store,
    /// That of the store, or the same in a set that has a user's rules too.
    schema: &'m Schema,
    has_neighbours: bool,
    /// The only models whose references count as uses.
    pub(super) domain: Option<&'m [ModelId]>,
}

impl<'m> Population<'m> {
    pub(crate) fn of(store_set: &'m StoreSet, home: &'m Store) -> Self {
        let has_neighbours = home.number.is_built_in()
            || store_set.stores().any(|store| store.number != home.number);
        Self {
            store_set,
            home,
            schema: &home.schema,
            has_neighbours,
            domain: None,
        }
    }

    /// Only the references of these models count as uses.
    pub(crate) fn within(self, domain: &'m [ModelId]) -> Self {
        Self {
            has_neighbours: true,
            domain: Some(domain),
            ..self
        }
    }

    pub(crate) fn under(self, schema: &'m Schema) -> Self {
        Self { schema, ..self }
    }

    pub(crate) fn schema(&self) -> &'m Schema {
        self.schema
    }

    pub(crate) fn len(&self) -> usize {
        self.home.len()
    }

    pub(crate) fn extent(&self, entity: EntityId) -> Vec<StoredInstance> {
        let indices = self.home.extent(entity);
        let live = indices.iter().filter(|&&index| self.home.contains(index));
        live.map(|&index| StoredInstance::new(self.home, index))
            .collect()
    }

    #[inline]
    pub(crate) fn instance(&self, entry: StoredInstance) -> Instance<'m> {
        let number = StoreId::from_bits((entry.0 >> 32) as u32);
        Instance {
            store_set: self.store_set,
            store: if number == self.home.number {
                self.home
            } else {
                self.store_set.store(number)
            },
            index: entry.0 as u32,
        }
    }

    /// Calls `visit` with the users in a role. Returns the number of all references.
    #[inline]
    pub(super) fn for_each_user(
        &self,
        target: StoredInstance,
        role: Role,
        counts_repeats: bool,
        mut visit: impl FnMut(StoredInstance),
    ) -> usize {
        let (mut last, mut seen) = (None, 0);
        self.for_each_use(target, |user, layout, slot| {
            seen += 1;
            if role.admits(layout, slot)
                && (last.replace((user, slot)) != Some((user, slot)) || counts_repeats)
            {
                visit(user);
            }
        });
        seen
    }

    /// Calls `visit` with the user, its layout and the slot of every reference to an instance.
    #[inline]
    pub(crate) fn for_each_use(
        &self,
        target: StoredInstance,
        mut visit: impl FnMut(StoredInstance, &'m Layout, usize),
    ) {
        let target = self.instance(target);
        if self.has_neighbours {
            let uses = target
                .uses()
                .filter(|(user, _)| user.schema().shares_ids(self.schema()))
                .filter(|(user, _)| {
                    (self.domain).is_none_or(|domain| domain.contains(&ModelId::of(user.id())))
                });
            return uses.for_each(|(user, slot)| visit(user.into(), user.layout(), slot));
        }
        for found in target.store.uses(Target::Local(target.index)) {
            visit(
                StoredInstance::new(target.store, found.user),
                target.store.layout(found.user),
                found.slot as usize,
            );
        }
    }
}

impl<'m> Machine<'m> {
    pub(super) fn extent(&mut self, entity: EntityId) -> Datum<'m> {
        let all =
            || Aggregate::of_instances(AggregateKind::Set, self.population.extent(entity)).into();
        self.extents.entry(entity).or_insert_with(all).clone()
    }

    /// The users of an instance in a role: once for each reference, or once for each attribute.
    pub(crate) fn users(
        &mut self,
        target: &Datum<'m>,
        role: Role,
        counts_repeats: bool,
    ) -> Outcome<Vec<StoredInstance>> {
        let mut users = Vec::new();
        if let Datum::Instance(target) = *target {
            self.for_each_user(target, role, counts_repeats, |user| users.push(user))?;
        }
        Ok(users)
    }

    #[inline]
    pub(super) fn for_each_user(
        &mut self,
        target: StoredInstance,
        role: Role,
        counts_repeats: bool,
        visit: impl FnMut(StoredInstance),
    ) -> Outcome<()> {
        let seen = (self.population).for_each_user(target, role, counts_repeats, visit);
        self.spend(1 + seen / 4)
    }

    /// As [`Machine::users`], also for a constructed entity.
    #[inline]
    pub(super) fn bag_of_users(
        &mut self,
        target: &Datum<'m>,
        role: Role,
        counts_repeats: bool,
    ) -> Outcome<Aggregate<'m>> {
        Ok(match target {
            Datum::Built(target) => {
                let uses = self.constructed_uses(target, role, counts_repeats)?;
                Aggregate::of(AggregateKind::Bag, uses.into_iter().map(|(user, _)| user))
            }
            _ => Aggregate::of_instances(
                AggregateKind::Bag,
                self.users(target, role, counts_repeats)?,
            ),
        })
    }

    pub(super) fn used_in(&mut self, target: &Datum<'m>, role: Role) -> Outcome<Datum<'m>> {
        if let Datum::Built(_) = target {
            return Ok(self.bag_of_users(target, role, false)?.into());
        }
        let users = self.users(target, role, false)?;
        Ok(match users.is_empty() {
            true => self.empty(AggregateKind::Bag),
            false => Aggregate::of_instances(AggregateKind::Bag, users).into(),
        })
    }
}
