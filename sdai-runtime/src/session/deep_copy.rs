//! Copying instances with all that they refer to, into a model that exists.

use std::collections::HashMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::copy::{Parcel, ensure_portable, target_of};
#[cfg(doc)]
use crate::ErrorCode::*;
use crate::model::StoreSet;
use crate::store::arena::Foreign;
use crate::store::type_check::{Referent, TypeCheck};
use crate::store::uses::Target;
use crate::store::{Cell, Kind};
use crate::{Error, ErrorCode, Instance, InstanceId, Model, Result};

/// From each original to its copy.
type Copies = HashMap<InstanceId, InstanceId>;

impl Model {
    /// Copies instances of another model into this one, with all that they refer to, at any depth.
    /// Returns the copy of each given instance.
    ///
    /// `copies` maps originals to their copies, and gains an entry for each new copy. An instance
    /// that has an entry is not copied again, unless its copy has been deleted. So pass the same
    /// map to several calls, and they share what they have in common. You can also add an entry
    /// yourself, to have the copies refer to an instance that this model has already.
    ///
    /// The copies keep their order, and get new names. Their values are unchanged, even those that
    /// must be UNIQUE or that do not fit the schema. A dangling reference stays dangling, under a
    /// new name. Scopes and anchors are not copied.
    ///
    /// ```
    /// # use sdai_runtime::{Model, Schema};
    /// use std::collections::HashMap;
    ///
    /// let schema = Schema::parse("SCHEMA s; ENTITY link; next : OPTIONAL link; END_ENTITY; END_SCHEMA;")?;
    /// let mut source = Model::new(&schema);
    /// let shared = source.create("link", [])?;
    /// let first = source.create("link", [("next", shared.into())])?;
    /// let second = source.create("link", [("next", shared.into())])?;
    ///
    /// let (mut target, mut copies) = (Model::new(&schema), HashMap::new());
    /// target.copy_deep_from(&source, [first], &mut copies)?;
    /// target.copy_deep_from(&source, [second], &mut copies)?;
    /// assert_eq!(target.len(), 3);
    /// assert_eq!(target.instance(copies[&shared])?.users().len(), 2);
    /// # Ok::<(), sdai_runtime::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`NoSuchInstance`] if an instance does not exist, or an entry of `copies` leads to an
    /// unrelated model; [`InvalidValueType`] if such an entry leads to an instance of the wrong
    /// type; [`InvalidValue`] if a value names an entry of the source's REFERENCE section; and the
    /// errors of [`Model::copy`]. After an error, `copies` is unchanged too.
    pub fn copy_deep_from(
        &mut self,
        source: &Model,
        instances: impl IntoIterator<Item = impl Into<InstanceId>>,
        copies: &mut HashMap<InstanceId, InstanceId>,
    ) -> Result<Vec<InstanceId>> {
        self.perform("copy_deep_from", |model| {
            let roots: Vec<_> = instances.into_iter().map(Into::into).collect();
            let plan = Plan::new(model, &source.store_set, &roots, copies)?;
            plan.carry_out(model, &roots, copies)
        })
    }

    /// As [`Model::copy_deep_from`], for instances of this model or of any model of its session.
    ///
    /// ```
    /// # use sdai_runtime::{Model, Schema};
    /// use std::collections::HashMap;
    ///
    /// let schema = Schema::parse("SCHEMA s; ENTITY link; next : OPTIONAL link; END_ENTITY; END_SCHEMA;")?;
    /// let mut model = Model::new(&schema);
    /// let shared = model.create("link", [])?;
    /// let own = model.create("link", [("next", shared.into())])?;
    /// let first = model.create("link", [("next", own.into())])?;
    ///
    /// // An instance that is mapped to itself is shared with the copies.
    /// model.copy_deep([first], &mut HashMap::from([(shared, shared)]))?;
    /// assert_eq!(model.len(), 5);
    /// # Ok::<(), sdai_runtime::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`Model::copy_deep_from`].
    pub fn copy_deep(
        &mut self,
        instances: impl IntoIterator<Item = impl Into<InstanceId>>,
        copies: &mut HashMap<InstanceId, InstanceId>,
    ) -> Result<Vec<InstanceId>> {
        self.perform("copy_deep", |model| {
            let roots: Vec<_> = instances.into_iter().map(Into::into).collect();
            let plan = Plan::new(model, &model.store_set, &roots, copies)?;
            plan.carry_out(model, &roots, copies)
        })
    }
}

/// All that a deep copy needs of its source.
struct Plan {
    parcel: Parcel,
    /// In the order of the parcel.
    originals: Vec<InstanceId>,
    /// What stands in the target for each referent that is not copied.
    known: FxHashMap<Foreign, Target>,
    /// Whether all originals are in the target, so that dangling names keep their meaning.
    is_within_target: bool,
}

impl Plan {
    fn new(
        target: &Model,
        source: &StoreSet,
        roots: &[InstanceId],
        copies: &Copies,
    ) -> Result<Self> {
        target.store_set.writable(target.focus)?;
        let mut open = Vec::new();
        for &id in roots {
            open.push(source.instance(id)?);
        }
        let (mut seen, mut originals) = (FxHashSet::default(), Vec::new());
        let mut known = FxHashMap::default();
        while let Some(instance) = open.pop() {
            if !seen.insert(instance.id()) {
                continue;
            }
            if let Some(copy) = existing_copy(target, copies, instance)? {
                known.insert(address(instance), (instance, copy));
                continue;
            }
            for cell in cells_of(instance) {
                open.extend(instance.in_slot(0, cell).as_instance()?);
            }
            originals.push(instance);
        }
        originals.sort_unstable_by_key(|original| original.id());

        let is_within_target = (originals.iter()).all(|it| std::ptr::eq(it.store, target.store()));
        if !is_within_target {
            (originals.iter()).try_for_each(|&it| ensure_portable(it, it.store.cells(it.index)))?;
        }
        let parcel = target.pack(&originals)?;
        let is_retyped = |(original, copy): &(Instance<'_>, Instance<'_>)| {
            !original.schema().is_same_as(copy.schema()) || original.leaves() != copy.leaves()
        };
        if known.values().any(is_retyped) {
            (originals.iter()).try_for_each(|&it| ensure_known_fit(target, it, &known))?;
        }
        let in_target = |copy: Instance<'_>| match copy.store.number == target.focus {
            true => Target::Local(copy.index),
            false => Target::Foreign(address(copy)),
        };
        Ok(Self {
            parcel,
            originals: originals.into_iter().map(Instance::id).collect(),
            known: (known.into_iter())
                .map(|(original, (_, copy))| (original, in_target(copy)))
                .collect(),
            is_within_target,
        })
    }

    fn carry_out(
        self,
        target: &mut Model,
        roots: &[InstanceId],
        copies: &mut Copies,
    ) -> Result<Vec<InstanceId>> {
        // Dangling references get the names after those of the copies.
        let number = target.focus;
        let store_set = target.set_to_change(number)?;
        store_set.reserve_referred_names(number);
        let count = self.originals.len() as u64;
        let last_name = store_set.store(number).highest_name().saturating_add(count);
        let mut dangling = FxHashMap::default();
        let indices = target.unpack(&self.parcel, |referent, store| {
            match self.known.get(&referent) {
                Some(&Target::Local(index)) => Cell::reference(index),
                Some(&Target::Foreign(other)) => store.arena.foreign(other),
                // The instance was in another model, and has been deleted.
                None if referent.store != Parcel::NOWHERE => Cell::UNSET,
                None if self.is_within_target => store.arena.name(referent.name),
                None => {
                    let next = last_name.checked_add(dangling.len() as u64 + 1);
                    let name = *dangling.entry(referent.name).or_insert(next);
                    name.map_or(Cell::UNSET, |name| store.arena.name(name))
                }
            }
        })?;
        if let Some(&highest) = dangling.values().flatten().max() {
            let store = target.store_to_change(target.focus)?;
            store.by_name.reserve(highest);
        }
        let new = indices.map(|index| target.id_at(index));
        copies.extend(self.originals.into_iter().zip(new));
        Ok(roots.iter().map(|root| copies[root]).collect())
    }
}

fn address(instance: Instance<'_>) -> Foreign {
    target_of(instance.store, Cell::reference(instance.index))
}

/// Every value of an instance, at any depth, that may name something.
fn cells_of(instance: Instance<'_>) -> Vec<Cell> {
    let mut cells = Vec::new();
    for &value in instance.store.cells(instance.index) {
        instance.store.arena.walk(value, &mut |cell| {
            if !matches!(
                cell.kind(),
                Kind::Real(_) | Kind::Integer(_) | Kind::List(_)
            ) {
                cells.push(cell);
            }
        });
    }
    cells
}

/// The instance that `copies` gives for an original. None if it has been deleted.
fn existing_copy<'m>(
    target: &'m Model,
    copies: &Copies,
    original: Instance<'_>,
) -> Result<Option<Instance<'m>>> {
    let Some(&id) = copies.get(&original.id()) else {
        return Ok(None);
    };
    let store_set = &target.store_set;
    if id.store_set != store_set.tag || id.store.is_built_in() {
        let message = format!("the map takes {original} to an instance of an unrelated model");
        return Err(Error::new(ErrorCode::NoSuchInstance, message));
    }
    let exists = store_set.enter(id.store)? && store_set.readable(id.store)?.contains(id.index);
    exists.then(|| store_set.instance(id)).transpose()
}

/// Fails if a value of `original` fits, but would not with the known copies in place of referents.
fn ensure_known_fit<'m>(
    target: &'m Model,
    original: Instance<'m>,
    known: &FxHashMap<Foreign, (Instance<'m>, Instance<'m>)>,
) -> Result<()> {
    let store = original.store;
    // A copy of an instance of another schema is checked once it is made.
    if !store.schema.is_same_as(target.schema()) {
        return Ok(());
    }
    let before = original.store_set.type_check(store);
    let copy_of = |cell| known.get(&target_of(store, cell)).map(|pair| pair.1);
    let after = TypeCheck {
        schema: &store.schema,
        arena: &store.arena,
        referent: |cell| match copy_of(cell) {
            Some(copy) => Referent::Instance(target.store_set.layout_in(copy, target.store())),
            None => (before.referent)(cell),
        },
    };
    for (at, slot) in original.layout().slots.iter().enumerate() {
        let field = original.slot(at);
        if let Err(misfit) = after.slot(slot, field.cell)
            && before.slot(slot, field.cell).is_ok()
            && let Some(copy) = copy_of(misfit.found)
        {
            let (label, expected) = (field.label(), misfit.expected.describe(&store.schema));
            let message = format!("{label}: expected {expected}, but the map gives {copy}");
            return Err(Error::new(ErrorCode::InvalidValueType, message));
        }
    }
    Ok(())
}
