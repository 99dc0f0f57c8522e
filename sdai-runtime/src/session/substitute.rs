//! Replacing an instance by one of another type, or in another model (ISO/TS 10303-27, 6.8.19).

use std::sync::Arc;

use super::SessionStores;
use super::copy::{Parcel, cell_for, ensure_portable, target_of};
#[cfg(doc)]
use crate::ErrorCode::*;
use crate::schema::layout::{Layout, Slot};
use crate::store::arena::Foreign;
use crate::store::type_check::{Misfit, Referent, Spelling, TypeCheck};
use crate::store::uses::{Target, Use};
use crate::store::{Cell, Store};
use crate::value::field::Field;
use crate::{EntityKey, Error, ErrorCode, Instance, InstanceId, Model, Result};

impl Model {
    /// Replaces an instance by one of another entity, which takes over its name and the references
    /// to it (ISO/TS 10303-27, 6.8.19). Write `"a+b"` for a complex entity.
    ///
    /// The attributes of the entities that both have in common keep their values. New attributes
    /// are unset, and all other values are dropped. The substitute keeps the original's scopes and
    /// anchors, and comes last in the model's order. It has a new id, and the old id is now that of
    /// a deleted instance. If the entity is the same, nothing changes and the old id is returned.
    ///
    /// In a session, an instance of another model moves into this one, with or without a change of
    /// entity. It then gets a new name, and leaves its scopes. References from models with
    /// read-write access follow it. All others read as unset, as after [`Model::delete`].
    ///
    /// A move also changes the persistent label, because a label identifies the model and the name.
    /// This departs from 6.8.19, where a move within one repository keeps the label.
    ///
    /// ```
    /// # use sdai_runtime::{Model, Schema};
    /// let schema = Schema::parse(
    ///     "SCHEMA s;
    ///      ENTITY part; code : STRING; END_ENTITY;
    ///      ENTITY bolt SUBTYPE OF (part); length : OPTIONAL REAL; END_ENTITY;
    ///      ENTITY kit; parts : SET OF part; END_ENTITY;
    ///      END_SCHEMA;",
    /// )?;
    /// let mut model = Model::new(&schema);
    /// let part = model.create("part", [("code", "M6".into())])?;
    /// model.create("kit", [("parts", [part].into())])?;
    ///
    /// let bolt = model.substitute(part, "bolt")?;
    /// let bolt = model.instance(bolt)?;
    /// assert_eq!((bolt.name(), bolt.get("code")?.as_str()), (1, Some("M6")));
    /// assert_eq!(bolt.users().len(), 1);
    /// # Ok::<(), sdai_runtime::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`NoSuchInstance`] if the instance does not exist; [`EntityNotDefined`] for an unknown
    /// entity; [`InvalidEntity`] for an abstract one; [`InvalidValueType`] if one of its values, or
    /// a reference to it, would no longer fit; [`ModelNotDomainEquivalent`] if it is in a model of
    /// another schema; [`InvalidValue`] if it would move, but an anchor names it or it refers to an
    /// entry of its model's REFERENCE section.
    pub fn substitute(
        &mut self,
        instance: impl Into<InstanceId>,
        entity: impl EntityKey,
    ) -> Result<InstanceId> {
        self.perform("substitute", |model| {
            let old = model.instance_to_change(instance.into())?;
            let layout = model.layout_to_create(&entity.find_leaves(model.schema())?)?;
            if !old.schema().is_same_as(model.schema()) {
                let message = format!("{old} is not of the schema {}", model.schema().name());
                let error = Error::new(ErrorCode::ModelNotDomainEquivalent, message);
                return Err(error.with_base(old.id()));
            }
            let (id, is_here) = (old.id(), old.store.number == model.focus);
            if is_here && old.type_name() == &*layout.name {
                return Ok(id);
            }
            model.store_set.load_users(id.store)?;
            let cells = kept_values(old, &layout)?;
            if !is_here {
                ensure_portable(old, &cells)?;
                ensure_unanchored(old)?;
            }
            ensure_users_fit(old, &layout)?;
            let mut parcel = Parcel::new(model.schema());
            parcel.add_as(old, &layout, cells);
            let index = match is_here {
                true => model.replace_in_place(id, &parcel)?,
                false => model.move_here(id, &parcel)?,
            };
            Ok(model.id_at(index))
        })
    }

    /// Other models refer to the instance by its name, so they need no change.
    fn replace_in_place(&mut self, old: InstanceId, parcel: &Parcel) -> Result<u32> {
        let store = self.store_to_change(old.store)?;
        parcel.ensure_room_in(store)?;
        let name = store.name(old.index);
        store.vacate(old.index);
        let outside = |target: Foreign, store: &mut Store| match target.store {
            Parcel::NOWHERE => store.arena.name(target.name),
            _ => cell_for(target, store, 0),
        };
        let index = parcel.unpack_as(store, [name], outside)?.start;
        store.redirect(Target::Local(old.index), Some(Target::Local(index)));
        Ok(index)
    }

    fn move_here(&mut self, old: InstanceId, parcel: &Parcel) -> Result<u32> {
        let home = self.focus;
        let index = self.unpack_shallow(parcel)?.start;
        let store_set = self.set_to_change(home)?;
        let [from, to] = [(old.store, old.index), (home, index)].map(|(store, index)| {
            let name = store_set.store(store).name(index);
            move |user| match user == store {
                true => Target::Local(index),
                false => Target::Foreign(Foreign { store, name }),
            }
        });
        let users = store_set.stores().filter(|store| {
            store_set.writable(store.number).is_ok() && !store.uses(from(store.number)).is_empty()
        });
        for user in users.map(|store| store.number).collect::<Vec<_>>() {
            (store_set.store_mut(user)).redirect(from(user), Some(to(user)));
        }
        store_set.store_mut(old.store).delete(old.index);
        Ok(index)
    }
}

/// The ANCHOR section is outside the journal, so an anchor cannot move with its instance.
fn ensure_unanchored(old: Instance<'_>) -> Result<()> {
    if !old.store.anchored().contains(&old.index) {
        return Ok(());
    }
    let message = format!("{old} cannot move to another model, because an anchor names it");
    Err(Error::new(ErrorCode::InvalidValue, message).with_base(old.id()))
}

/// The value of `old` for each slot of `layout`. Fails if one fits now, but would not then.
fn kept_values(old: Instance<'_>, layout: &Layout) -> Result<Vec<Cell>> {
    let schema = old.schema();
    let before = old.store_set.type_check(old.store);
    let after = retyped(&before, old.store, old, layout);
    let value_for = |slot: &Slot| {
        if slot.derived_by.is_some() {
            return Ok(Cell::DERIVED);
        }
        let at = (slot.original).and_then(|original| old.layout().slot_of(schema, original));
        let Some((at, field)) = at.map(|at| (at, old.slot(at))) else {
            return Ok(Cell::UNSET);
        };
        if field.cell == Cell::DERIVED || field.cell.is_unset() {
            return Ok(Cell::UNSET);
        }
        // The parcel corrects the spelling of numbers.
        let mut declarations = slot.original.iter().chain(&slot.narrowed_by);
        let verdict = declarations.try_for_each(|&id| {
            after.value(field.cell, schema.attribute(id).ty(), Spelling::REDECLARED)
        });
        match verdict {
            Err(misfit) if before.slot(&old.layout().slots[at], field.cell).is_ok() => {
                Err(refusal(old, layout, field, misfit))
            }
            _ => Ok(field.cell),
        }
    };
    layout.slots.iter().map(value_for).collect()
}

/// Fails if a reference to `old` fits now, but would not if `old` had this layout.
fn ensure_users_fit(old: Instance<'_>, layout: &Arc<Layout>) -> Result<()> {
    let mut uses: Vec<_> = old.uses().filter(|&(user, _)| user != old).collect();
    uses.dedup();
    for (user, at) in uses {
        let seen = if user.schema().is_same_as(old.schema()) {
            layout.clone()
        } else {
            let equivalences = &SessionStores::of(old.store_set).state()?.equivalences;
            equivalences.translate(old.schema(), layout, user.schema())
        };
        let target = match user.store.number == old.store.number {
            true => Target::Local(old.index),
            false => Target::Foreign(target_of(old.store, Cell::reference(old.index))),
        };
        let site = Use {
            user: user.index,
            slot: at as u32,
        };
        // The other members of an aggregate do not change, and there may be very many.
        let (arena, values) = user.store.isolate_references(site, target);
        let check = |value, layout: &Layout| {
            let check = TypeCheck {
                schema: user.schema(),
                arena: &arena,
                referent: |_| Referent::Instance(layout),
            };
            check.slot(&user.layout().slots[at], value)
        };
        for value in values {
            if let Err(misfit) = check(value, &seen)
                && check(value, old.store_set.layout_in(old, user.store)).is_ok()
            {
                return Err(refusal(old, layout, user.slot(at), misfit));
            }
        }
    }
    Ok(())
}

/// The type check of `store`, as it would be if `old` had this layout.
fn retyped<'a, 'w: 'a>(
    check: &'a TypeCheck<'w, 'w, impl Fn(Cell) -> Referent<'w>>,
    store: &'a Store,
    old: Instance<'_>,
    layout: &'a Layout,
) -> TypeCheck<'a, 'a, impl Fn(Cell) -> Referent<'a>> {
    let changed = target_of(old.store, Cell::reference(old.index));
    TypeCheck {
        schema: check.schema,
        arena: check.arena,
        referent: move |cell| match target_of(store, cell) == changed {
            true => Referent::Instance(layout),
            false => (check.referent)(cell),
        },
    }
}

fn refusal(old: Instance<'_>, layout: &Layout, field: Field<'_>, misfit: Misfit<'_>) -> Error {
    let (label, expected) = (
        field.label(),
        misfit.expected.describe(field.owner.schema()),
    );
    let message = format!(
        "{old} cannot become {}, because {label} would then have to be {expected}",
        layout.name
    );
    Error::new(ErrorCode::InvalidValueType, message).with_base(field.owner.id())
}
