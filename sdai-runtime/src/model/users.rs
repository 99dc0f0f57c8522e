//! Who refers to an instance: users, used-in and inverse attributes.

use express_parser::{AggregateKind, Attribute, AttributeId, EntityId, Type};

use super::keys::AttributeKey;
#[cfg(doc)]
use crate::ErrorCode::*;
use crate::ids::{Path, Role};
use crate::model::Computed;
use crate::store::arena::Foreign;
use crate::store::uses::Target;
use crate::store::{Cell, Store};
use crate::value::field::Field;
use crate::{AggregateRef, Error, ErrorCode, Instance, Result, ValueRef};

impl<'m> Instance<'m> {
    /// The instances that refer to this one, each once, in file order.
    ///
    /// The first such call on a model builds its reverse index, so later calls are quick. If a
    /// referring model cannot be loaded, its instances are missing from the result, and the session
    /// records why.
    pub fn users(self) -> Vec<Instance<'m>> {
        let mut users: Vec<_> = self.uses().map(|(user, _)| self.entering(user)).collect();
        users.dedup();
        users
    }

    /// Returns `user`, after giving its model read-only access if it has none (ISO 10303-22, 10.2).
    fn entering(self, user: Instance<'m>) -> Instance<'m> {
        if user.store.number != self.store.number {
            // This cannot fail: uses come from open repositories, and reading `self` needed a
            // transaction.
            let _ = self.store_set.enter(user.store.number);
        }
        user
    }

    /// The instances that refer to this one through one attribute, such as
    /// `"IfcRelVoidsElement.RelatingBuildingElement"`, each once, in file order.
    ///
    /// # Errors
    /// [`EntityNotDefined`] or [`AttributeNotDefined`] if the schema has no such entity or
    /// attribute.
    pub fn used_in(self, role: impl AttributeKey) -> Result<Vec<Instance<'m>>> {
        let (entity, attribute) = self
            .store_set
            .perform("used_in", || role.find_attribute(self.schema(), &[]))?;
        (self.store_set).perform("used_in", || self.store_set.load_users(self.store.number))?;
        let mut users: Vec<_> = self.uses_through(entity, attribute).collect();
        users.dedup();
        Ok(users)
    }

    /// Every reference to this instance, as the user and its slot. References from the same model
    /// come first.
    pub(crate) fn uses(self) -> impl Iterator<Item = (Instance<'m>, usize)> {
        let Self {
            store_set,
            store: own,
            index,
        } = self;
        let foreign = Target::Foreign(Foreign {
            store: own.number,
            name: self.name(),
        });
        let others = store_set
            .stores_that_may_use(own.number)
            .take_while(move |_| !own.number.is_built_in())
            .chain(store_set.built_in_users(own.number))
            .filter(move |store| store.number != own.number);
        let sources = std::iter::once((own, Target::Local(index)))
            .chain(others.map(move |store| (store, foreign)));
        sources.flat_map(move |(store, target)| {
            let uses = store.uses(target).iter();
            uses.map(move |found| {
                (
                    Instance {
                        store_set,
                        store,
                        index: found.user,
                    },
                    found.slot as usize,
                )
            })
        })
    }

    /// The user of every reference to this instance through `attribute` of an instance of `entity`,
    /// or of an entity that is domain equivalent.
    pub(crate) fn uses_through(
        self,
        entity: EntityId,
        attribute: AttributeId,
    ) -> impl Iterator<Item = Instance<'m>> {
        let original = Some(self.schema().attribute(attribute).original());
        self.uses().filter_map(move |(user, slot)| {
            let layout = user.layout();
            let is_in_role = layout.slots[slot].original == original && layout.is_kind_of(entity);
            let is_equivalent = || {
                user.store.number != self.store.number
                    && !self.store.number.is_built_in()
                    && user.has_role(slot, self.store, entity, attribute)
            };
            (is_in_role && user.schema().shares_ids(self.schema()) || is_equivalent())
                .then(|| self.entering(user))
        })
    }

    /// The members of an inverse attribute. Only a BAG has a user once for each reference.
    pub(crate) fn inverse(self, attribute: AttributeId) -> Vec<Instance<'m>> {
        self.inverse_as_declared(self.layout().most_specific(self.schema(), attribute))
    }

    /// The members of an inverse attribute, whatever a subtype redeclares.
    pub(crate) fn inverse_as_declared(self, declaration: &Attribute) -> Vec<Instance<'m>> {
        let Some((entity, inverted)) = declaration.inverted() else {
            return Vec::new();
        };
        let mut users: Vec<_> = self.uses_through(entity, inverted).collect();
        if !matches!(declaration.ty(), Type::Aggregate(bag) if bag.kind() == AggregateKind::Bag) {
            users.dedup();
        }
        users
    }

    /// The user in an inverse attribute that is no aggregate.
    pub(crate) fn single_inverse(self, attribute: AttributeId) -> Result<Option<Instance<'m>>> {
        self.store_set.load_users(self.store.number)?;
        self.only_user(attribute, &self.inverse(attribute))
    }

    /// The single member of `users`, which were found for an inverse attribute that is no
    /// aggregate.
    pub(crate) fn only_user(
        self,
        attribute: AttributeId,
        users: &[Instance<'m>],
    ) -> Result<Option<Instance<'m>>> {
        match *users {
            [] => Ok(None),
            [user] => Ok(Some(user)),
            ref users => {
                let (name, count) = (self.schema().attribute(attribute).name(), users.len());
                let message = format!(
                    "{self}.{name}: expected one user, found {count}{}",
                    self.place_suffix()
                );
                Err(Error::new(ErrorCode::InvalidValue, message))
            }
        }
    }

    pub(super) fn inverse_value(self, attribute: AttributeId) -> Result<ValueRef<'m>> {
        if !matches!(self.schema().attribute(attribute).ty(), Type::Aggregate(_)) {
            return Ok(self
                .single_inverse(attribute)?
                .map_or(ValueRef::Unset, ValueRef::Instance));
        }
        let computed = self.store_set.computed(self, attribute, || {
            self.store_set.load_users(self.store.number)?;
            Ok(self.references_to(&self.inverse(attribute)))
        })?;
        let store = computed.scratch.as_deref().unwrap_or(self.store);
        let field = Field {
            owner: self,
            store,
            cell: Cell::UNSET,
            path: Path::to(Role::Computed(attribute)),
        };
        Ok(ValueRef::Aggregate(AggregateRef {
            field,
            members: &computed.cells,
        }))
    }

    fn references_to(self, users: &[Instance<'m>]) -> Computed {
        if users
            .iter()
            .all(|user| std::ptr::eq(user.store, self.store))
        {
            let cells = users
                .iter()
                .map(|user| Cell::reference(user.index))
                .collect();
            return Computed {
                scratch: None,
                cells,
            };
        }
        let mut scratch = Box::new(Store::new(self.schema()));
        let targets = users.iter().map(|user| Foreign {
            store: user.store.number,
            name: user.name(),
        });
        let cells = targets
            .map(|target| scratch.arena.foreign(target))
            .collect();
        Computed {
            scratch: Some(scratch),
            cells,
        }
    }
}
