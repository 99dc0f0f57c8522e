//! Copying instances, within a model or into another (10.11.1).
//!
//! Values are copied as they are stored, so that what does not fit the schema is not lost.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::ModelId;
use super::equivalence::slot_for;
#[cfg(doc)]
use crate::ErrorCode::*;
use crate::ids::StoreId;
use crate::schema::layout::Layout;
use crate::session::SessionStores;
use crate::store::arena::{Foreign, TypeName};
use crate::store::type_check::Respelling;
use crate::store::{Arena, Cell, Kind, Store};
use crate::{Error, ErrorCode, Instance, InstanceId, Model, Operation, Result, Schema};

/// Instances that have been taken out of their stores, as values of one schema. Every reference
/// in them is a foreign one.
pub(super) struct Parcel {
    schema: Schema,
    arena: Arena,
    items: Vec<Item>,
    /// Whether an item comes from another schema, so that its values may not fit.
    is_translated: bool,
    /// Whether an item comes from the model that the parcel is for.
    has_own_item: bool,
}

struct Item {
    source: Foreign,
    layout: Arc<Layout>,
    cells: Vec<Cell>,
    /// The first index that is recorded for each aggregate in `cells`, outermost first.
    first_indices: Vec<Option<i64>>,
}

impl Parcel {
    /// The store of a name that was dangling.
    pub(super) const NOWHERE: StoreId = StoreId::SCRATCH;

    pub(super) fn new(schema: &Schema) -> Self {
        Self {
            schema: schema.clone(),
            arena: Arena::default(),
            items: Vec::new(),
            is_translated: false,
            has_own_item: false,
        }
    }

    /// Adds an instance as its equivalent in the parcel's schema. False if it has no equivalent.
    pub(super) fn add(&mut self, instance: Instance<'_>) -> Result<bool> {
        let store = instance.store;
        let is_native = store.schema.is_same_as(&self.schema);
        let layout = if is_native {
            store.layout(instance.index).clone()
        } else if instance.store_set.session.is_none() {
            return Ok(false);
        } else {
            let equivalences = &SessionStores::of(instance.store_set).state()?.equivalences;
            equivalences.translate(&store.schema, instance.layout(), &self.schema)
        };
        if !is_native && layout.leaves.is_empty() {
            return Ok(false);
        }
        let originals = layout.slots.iter().enumerate().map(|(at, slot)| {
            let translated = || slot_for(instance, &self.schema, slot.declaration()?);
            match slot.derived_by {
                _ if is_native => instance.slot(at).cell,
                Some(_) => Cell::DERIVED,
                None => (translated().map(|at| instance.slot(at).cell))
                    .filter(|&cell| cell != Cell::DERIVED)
                    .unwrap_or(Cell::UNSET),
            }
        });
        let originals = originals.collect();
        self.is_translated |= !is_native;
        self.push(instance, layout, originals);
        Ok(true)
    }

    /// Adds an instance of the parcel's schema with another layout. `originals` has a cell of the
    /// instance's store for each slot.
    pub(super) fn add_as(
        &mut self,
        instance: Instance<'_>,
        layout: &Arc<Layout>,
        originals: Vec<Cell>,
    ) {
        let at = self.items.len();
        self.push(instance, layout.clone(), originals);
        let mut respelling = Respelling {
            schema: &self.schema,
            arena: &mut self.arena,
            found_integer: false,
        };
        for (slot, cell) in layout.slots.iter().zip(&mut self.items[at].cells) {
            *cell = respelling.slot(slot, *cell);
        }
    }

    fn push(&mut self, instance: Instance<'_>, layout: Arc<Layout>, originals: Vec<Cell>) {
        let store = instance.store;
        let mut first_indices = Vec::new();
        let mut copier = Copier {
            from: (&store.arena, &store.schema),
            to: (&mut self.arena, &self.schema),
            reference: |cell, arena: &mut Arena| arena.foreign(target_of(store, cell)),
        };
        let cells = originals.iter().map(|&cell| copier.copy(cell)).collect();
        for cell in originals {
            store.arena.walk(cell, &mut |inner| {
                first_indices.extend(inner.as_list().map(|list| store.first_index(list)));
            });
        }
        self.items.push(Item {
            source: target_of(store, Cell::reference(instance.index)),
            layout,
            cells,
            first_indices,
        });
    }

    /// Fails if the store cannot take the parcel.
    pub(super) fn ensure_room_in(&self, store: &Store) -> Result<()> {
        store.ensure_room_for_instances(self.items.len())?;
        let (cells, text) = self.arena.size();
        store.arena.ensure_room(cells, text)
    }

    /// Creates the parcel's instances in a store of the parcel's schema, and returns their indices.
    /// References among them lead to the copies, and `outside` gives the cell for any other
    /// reference.
    pub(super) fn unpack(
        &self,
        store: &mut Store,
        outside: impl FnMut(Foreign, &mut Store) -> Cell,
    ) -> Result<std::ops::Range<u32>> {
        let first_name = (store.by_name.fresh())
            .filter(|name| name.checked_add(self.items.len() as u64).is_some())
            .ok_or_else(|| Error::new(ErrorCode::System, "the model has no instance names left"))?;
        self.unpack_as(store, first_name.., outside)
    }

    /// As [`Parcel::unpack`], under names that are free in the store.
    pub(super) fn unpack_as(
        &self,
        store: &mut Store,
        names: impl IntoIterator<Item = u64>,
        mut outside: impl FnMut(Foreign, &mut Store) -> Cell,
    ) -> Result<std::ops::Range<u32>> {
        self.ensure_room_in(store)?;
        let first = store.index_limit();
        let sources = self.items.iter().map(|item| item.source);
        let copies: FxHashMap<_, _> = sources.zip(first..).collect();
        for (item, name) in self.items.iter().zip(names) {
            let mut references = Vec::new();
            for &cell in &item.cells {
                self.arena.walk(cell, &mut |inner| {
                    if let Kind::Foreign(position) = inner.kind() {
                        let target = self.arena.foreign_at(position);
                        let copy = copies.get(&target).map(|&index| Cell::reference(index));
                        references.push(copy.unwrap_or_else(|| outside(target, store)));
                    }
                });
            }
            let mut references = references.into_iter();
            let mut copier = Copier {
                from: (&self.arena, &self.schema),
                to: (&mut store.arena, &self.schema),
                reference: |_, _: &mut Arena| references.next().unwrap_or(Cell::UNSET),
            };
            let cells: Vec<_> = item.cells.iter().map(|&cell| copier.copy(cell)).collect();
            let index = store.insert(name, &item.layout, &cells);
            restore_first_indices(store, index, &item.first_indices);
        }
        Ok(first..store.index_limit())
    }
}

fn restore_first_indices(store: &mut Store, user: u32, first_indices: &[Option<i64>]) {
    if first_indices.iter().all(Option::is_none) {
        return;
    }
    let mut lists = Vec::new();
    for &cell in store.cells(user) {
        store.arena.walk(cell, &mut |inner| {
            lists.extend(inner.as_list());
        });
    }
    for (list, first) in lists.into_iter().zip(first_indices) {
        if let Some(first) = *first {
            store.set_first_index(user, list, first);
        }
    }
}

/// What a reference or a dangling name of a store refers to.
pub(super) fn target_of(store: &Store, cell: Cell) -> Foreign {
    let (number, name) = match cell.kind() {
        Kind::Foreign(position) => return store.arena.foreign_at(position),
        Kind::Reference(index) => (store.number, store.name(index)),
        _ => (
            Parcel::NOWHERE,
            store.arena.name_of(cell).unwrap_or_default(),
        ),
    };
    Foreign {
        store: number,
        name,
    }
}

/// Fails if one of these values of `original` names an entry of its model's REFERENCE section. That
/// section is outside the journal, so the entry cannot be added to another model.
pub(super) fn ensure_portable(original: Instance<'_>, values: &[Cell]) -> Result<()> {
    let store = original.store;
    if store.metadata.sections.references.is_empty() {
        return Ok(());
    }
    let mut entry = None;
    for &value in values {
        store.arena.walk(value, &mut |cell| {
            entry = entry.or_else(|| store.external_reference(cell));
        });
    }
    let Some(entry) = entry else {
        return Ok(());
    };
    let message = format!(
        "{original} refers to <{}> in another file: only `tools::extract` and `tools::merge` \
         copy such a reference",
        crate::text::inert(&entry.resource)
    );
    Err(Error::new(ErrorCode::InvalidValue, message))
}

/// Copies values from one arena to another. `reference` makes the cell for each reference.
pub(super) struct Copier<'a, F> {
    pub(super) from: (&'a Arena, &'a Schema),
    pub(super) to: (&'a mut Arena, &'a Schema),
    pub(super) reference: F,
}

impl<F: FnMut(Cell, &mut Arena) -> Cell> Copier<'_, F> {
    pub(super) fn copy(&mut self, cell: Cell) -> Cell {
        let (from, to) = (self.from.0, &mut *self.to.0);
        match cell.kind() {
            Kind::String(span) => to.string(from.str(span)),
            Kind::Enumeration(span) => to.enumeration(from.str(span)),
            Kind::Binary(span) => to.binary(from.str(span)),
            Kind::Verbatim(span) => to.verbatim(from.str(span)),
            Kind::BigInteger(_) => to.integer(from.integer_of(cell).unwrap_or_default()),
            Kind::Reference(_) | Kind::Foreign(_) | Kind::Name(_) | Kind::BigName(_) => {
                (self.reference)(cell, to)
            }
            Kind::List(list) => {
                let members = from.members(list).iter().map(|&member| self.copy(member));
                let members: Vec<_> = members.collect();
                self.to.0.list(&members)
            }
            Kind::Typed(position) => {
                let (name, content) = from.typed_at(position);
                self.typed(name, content)
            }
            _ => cell,
        }
    }

    fn typed(&mut self, name: TypeName<'_>, content: Cell) -> Cell {
        let content = self.copy(content);
        let (from, (arena, to)) = (self.from.1, &mut self.to);
        match name {
            TypeName::Known(id) if !from.shares_ids(to) => {
                let name = from.defined_type(id).name().to_ascii_uppercase();
                let known = to.find_type(&name).map(|ty| TypeName::Known(ty.id()));
                arena.typed(known.unwrap_or(TypeName::Unknown(&name)), content)
            }
            name => arena.typed(name, content),
        }
    }
}

impl Model {
    /// Copies an instance into this model (10.11.1). In a session, the original may be in any
    /// model.
    ///
    /// The copy has aggregates of its own, and refers to the same instances as the original. In a
    /// model of another schema, the copy is of the equivalent entity, with the attributes whose
    /// names match.
    ///
    /// # Errors
    /// [`ModelNotDomainEquivalent`] if this model's schema has no equivalent entity,
    /// [`InvalidValueType`] if a value does not fit that entity, [`InvalidInstance`] for dictionary
    /// or session data, [`InvalidValue`] if an instance of another model names an entry of that
    /// model's REFERENCE section.
    pub fn copy(&mut self, instance: impl Into<InstanceId>) -> Result<InstanceId> {
        self.perform(Operation::CopyApplicationInstance, |model| {
            let instance = instance.into();
            let index = model.copy_all(&[instance])?.start;
            Ok(InstanceId {
                store: model.focus,
                index,
                ..instance
            })
        })
    }

    /// Copies instances into this model, and makes the references among them lead to the copies
    /// (ISO/TS 10303-27, 6.8.13). Returns the copy of each given instance.
    ///
    /// In all else, each copy is made as by [`Model::copy`]. An instance that is given twice is
    /// copied once. [`Model::copy_deep`] also copies what the instances refer to.
    ///
    /// ```
    /// # use sdai_runtime::{Model, Schema};
    /// let schema = Schema::parse("SCHEMA s; ENTITY link; next : OPTIONAL link; END_ENTITY; END_SCHEMA;")?;
    /// let mut model = Model::new(&schema);
    /// let last = model.create("link", [])?;
    /// let second = model.create("link", [("next", last.into())])?;
    /// let first = model.create("link", [("next", second.into())])?;
    ///
    /// let copies = model.copy_group([first, second])?;
    /// assert_eq!(model.instance(copies[0])?.get("next")?.to_value(), copies[1].into());
    /// assert_eq!(model.instance(copies[1])?.get("next")?.to_value(), last.into());
    /// # Ok::<(), sdai_runtime::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`Model::copy`].
    pub fn copy_group(
        &mut self,
        instances: impl IntoIterator<Item = impl Into<InstanceId>>,
    ) -> Result<Vec<InstanceId>> {
        self.perform("copy_group", |model| {
            let (mut distinct, mut places) = (Vec::new(), FxHashMap::default());
            let offsets = instances.into_iter().map(Into::into).map(|id| {
                *places.entry(id).or_insert_with(|| {
                    distinct.push(id);
                    distinct.len() as u32 - 1
                })
            });
            let offsets: Vec<_> = offsets.collect();
            let parcel = model.pack_ids(&distinct)?;
            let first = model.unpack_shallow(&parcel)?.start;
            Ok(offsets.iter().map(|at| model.id_at(first + at)).collect())
        })
    }

    /// Copies instances into this model, with the references among them redirected to the copies
    /// if there are several. Returns the indices of the copies.
    pub(super) fn copy_all(&mut self, originals: &[InstanceId]) -> Result<std::ops::Range<u32>> {
        let mut parcel = self.pack_ids(originals)?;
        if let [only] = &mut parcel.items[..] {
            // In the copy, a self-reference still points to the original.
            only.source.store = Parcel::NOWHERE;
        }
        self.unpack_shallow(&parcel)
    }

    fn pack_ids(&self, originals: &[InstanceId]) -> Result<Parcel> {
        self.store_set.writable(self.focus)?;
        let originals = originals.iter().map(|&id| self.store_set.instance(id));
        let originals = originals.collect::<Result<Vec<_>>>()?;
        let parcel = self.pack(&originals)?;
        for original in originals.iter().filter(|it| it.store.number != self.focus) {
            ensure_portable(*original, original.store.cells(original.index))?;
        }
        Ok(parcel)
    }

    /// A parcel of instances for this model.
    pub(super) fn pack(&self, originals: &[Instance<'_>]) -> Result<Parcel> {
        let mut parcel = Parcel::new(self.schema());
        for &original in originals {
            let id = original.id();
            parcel.has_own_item |= id.store == self.focus;
            if id.store.is_built_in() {
                let message =
                    format!("{original} is dictionary or session data, which cannot be copied");
                return Err(Error::new(ErrorCode::InvalidInstance, message).with_base(id));
            }
            if !parcel.add(original)? {
                let message = format!("{} has no equivalent of {original}", self.schema().name());
                let error = Error::new(ErrorCode::ModelNotDomainEquivalent, message);
                return Err(error.with_base(ModelId::of(self.id_at(0))));
            }
        }
        Ok(parcel)
    }

    /// Unpacks a parcel from this store set. References that leave the parcel keep their targets.
    pub(super) fn unpack_shallow(&mut self, parcel: &Parcel) -> Result<std::ops::Range<u32>> {
        let number = self.focus;
        self.set_to_change(number)?.reserve_referred_names(number);
        let fresh = self.store().by_name.fresh().unwrap_or(u64::MAX);
        self.unpack(parcel, |target, store| match target.store {
            // A name from elsewhere must not come to mean an entry of this model's REFERENCE section.
            Parcel::NOWHERE
                if !parcel.has_own_item && store.reference_entry(false, target.name).is_some() =>
            {
                Cell::UNSET
            }
            _ => cell_for(target, store, fresh),
        })
    }

    /// As [`Parcel::unpack`], into this model. Changes nothing if a translated value does not fit.
    pub(super) fn unpack(
        &mut self,
        parcel: &Parcel,
        outside: impl FnMut(Foreign, &mut Store) -> Cell,
    ) -> Result<std::ops::Range<u32>> {
        let number = self.focus;
        let store_set = SessionStores::of_mut(self.set_to_change(number)?);
        store_set.reserve_referred_names(number);
        let model = (store_set.state().ok()).map(|state| &state.models[number.index()]);
        let version = model.map(|model| model.version(store_set.store(number)));
        let store = store_set.store_mut(number);
        let savepoint = store.savepoint();
        let copies = parcel.unpack(store, outside);
        let copies = copies.and_then(|copies| {
            if parcel.is_translated {
                (copies.clone()).try_for_each(|index| ensure_fit(store_set, number, index))?;
            }
            Ok(copies)
        });
        match copies {
            Ok(_) => store_set.store_mut(number).keep(savepoint),
            Err(_) => {
                store_set.store_mut(number).roll_back(savepoint);
                if let Some(version) = version {
                    let revision = store_set.store(number).revision();
                    store_set.state_mut()?.models[number.index()].restored = (revision, version);
                }
            }
        }
        copies
    }
}

/// The cell in `store` for a reference to `target`. Names from `fresh` on may be given to instances.
pub(super) fn cell_for(target: Foreign, store: &mut Store, fresh: u64) -> Cell {
    let number = store.number;
    match store.by_name.get(target.name) {
        Some(index) if target.store == number => Cell::reference(index),
        // A dangling name is kept unless an instance here has that name, or may get it later.
        None if target.store == Parcel::NOWHERE && target.name < fresh => {
            store.arena.name(target.name)
        }
        _ if target.store == number || target.store == Parcel::NOWHERE => Cell::UNSET,
        _ => store.arena.foreign(target),
    }
}

fn ensure_fit(store_set: &SessionStores, number: StoreId, index: u32) -> Result<()> {
    let store = store_set.store(number);
    let copy = Instance {
        store_set,
        store,
        index,
    };
    let mut slots = copy.layout().slots.iter().enumerate();
    slots.try_for_each(|(at, slot)| {
        let field = copy.slot(at);
        store_set
            .type_check(store)
            .slot(slot, field.cell)
            .map_err(|misfit| {
                let message = format!("{}: {}", field.label(), field.explain(misfit));
                Error::new(ErrorCode::InvalidValueType, message)
            })
    })
}
