//! Copying instances, with all that they refer to, into a new model.

use rustc_hash::FxHashMap;

#[cfg(doc)]
use crate::ErrorCode::*;
use crate::part21::{Anchor, ExternalReference, Header, Parameter};
use crate::store::arena::TypeName;
use crate::store::batch::{Batch, BatchedInstance};
use crate::store::uses::{Target, Use};
use crate::store::{Cell, FilePosition, Kind, Store};
use crate::value::field::Field;
use crate::{Error, ErrorCode, Instance, InstanceId, Model, Result, ValueRef};

/// A new model with copies of some instances of `model` and of all that they refer to, at any
/// depth. [`extract_with`](super::extract_with) can also copy their context.
///
/// The copies keep their order and are numbered from 1. Values that do not fit the schema and
/// entities that the schema lacks are copied as they are, and a dangling reference gets a number
/// that no instance has. The header is copied, and so are the anchors and external references that
/// concern the copies. Scopes, signatures and the division into data sections are not.
///
/// ```
/// # use sdai_runtime::{Model, Schema, tools};
/// let schema = Schema::parse("SCHEMA s; ENTITY link; next : OPTIONAL link; END_ENTITY; END_SCHEMA;")?;
/// let mut model = Model::new(&schema);
/// model.create("link", [])?;
/// let last = model.create("link", [])?;
/// let first = model.create("link", [("next", last.into())])?;
///
/// let part = tools::extract(&model, [first])?;
/// assert_eq!(part.len(), 2);
/// assert_eq!(part.by_name(2)?.get("next")?.to_string(), "#1");
/// # Ok::<(), sdai_runtime::Error>(())
/// ```
///
/// # Errors
/// [`NoSuchInstance`] if one of the instances does not exist.
pub fn extract(
    model: &Model,
    instances: impl IntoIterator<Item = impl Into<InstanceId>>,
) -> Result<Model> {
    let mut selection = Selection::default();
    selection.source(model.store_set.readable(model.focus)?);
    for id in instances {
        selection.add(model.instance(id)?);
    }
    selection.copy()
}

/// A new model with copies of all the instances of each model in turn, made as [`extract`] makes
/// them. [`fuse`](super::fuse()) also makes one instance of those that the models share, and
/// [`broken_rules`](super::broken_rules) says which rules the result breaks.
///
/// The new model has the header of the first model. If the headers name different schemas, the new
/// header names the schema that the models were read with. If any header claims edition 3 of ISO
/// 10303-21, so does the new header.
///
/// # Errors
/// [`NoSuchModel`] if there is no model; [`ModelNotDomainEquivalent`] if their schemas differ;
/// [`InvalidModel`] if two of them have an anchor of the same name.
pub fn merge<'m>(models: impl IntoIterator<Item = &'m Model>) -> Result<Model> {
    let mut selection = Selection::default();
    for model in models {
        selection.whole_source(model)?;
        model
            .instances()
            .for_each(|instance| selection.add(instance));
    }
    selection.copy()
}

impl<'m> Instance<'m> {
    /// Calls `visit` for each reference in the instance's stored values.
    #[doc(hidden)]
    pub fn for_each_referent(self, mut visit: impl FnMut(Instance<'m>)) {
        for &value in self.store.cells(self.index) {
            self.in_slot(0, value).for_each_referent(&mut visit);
        }
    }

    /// Calls `visit` for each reference in one slot that stays within the instance's model.
    pub(super) fn for_each_own_referent(self, slot: usize, mut visit: impl FnMut(Instance<'m>)) {
        self.store.arena.walk(self.slot(slot).cell, &mut |cell| {
            if let Some(index) = cell.as_reference() {
                visit(Instance { index, ..self });
            }
        });
    }

    /// Each reference to the instance from its own model, as the user and its slot.
    pub(super) fn own_uses(self) -> impl Iterator<Item = (Instance<'m>, usize)> {
        let uses = self.store.uses(Target::Local(self.index)).iter();
        uses.map(move |&Use { user: index, slot }| (Instance { index, ..self }, slot as usize))
    }
}

impl<'m> Field<'m> {
    fn for_each_referent(self, visit: &mut impl FnMut(Instance<'m>)) {
        self.store.arena.walk(self.cell, &mut |cell| {
            if let Ok(Some(referent)) = (Field { cell, ..self }).as_instance() {
                visit(referent);
            }
        });
    }
}

/// What a copy gets instead of the value in a slot.
pub(super) enum Replacement<'m> {
    Value(Field<'m>),
    Members(Vec<Field<'m>>),
}

/// For a model that was read without its schema, only the header says which schema it has.
fn schema_name(store: &Store) -> String {
    match store.metadata.is_untyped {
        true => named_schemas(&store.metadata.header),
        false => store.schema.name().to_ascii_uppercase(),
    }
}

/// The schema names in a header, without their identifiers in braces.
fn named_schemas(header: &Header) -> String {
    let identifiers = header.schemas().into_iter();
    let names = identifiers.filter_map(|identifier| identifier.split('{').next());
    names
        .map(str::trim)
        .collect::<Vec<_>>()
        .join(", ")
        .to_ascii_uppercase()
}

/// A model that is copied from.
pub(super) struct Source<'m> {
    store: &'m Store,
    /// One of the model's instances, through which the others are reached.
    sample: Option<Instance<'m>>,
    is_whole: bool,
    /// The new name of each instance, or 0 if it is not copied.
    names: Vec<u64>,
    /// The new names for what is not in the model: `@name` if the flag is set, else `#name`.
    absent: FxHashMap<(bool, u64), u64>,
}

#[derive(Default)]
pub(super) struct Selection<'m> {
    /// More than one for a merge, or where the models of a session refer to one another.
    sources: Vec<Source<'m>>,
    places: FxHashMap<*const Store, usize>,
    replacements: FxHashMap<(InstanceId, usize), Replacement<'m>>,
    /// Gives the instance that is copied in place of another.
    pub(super) stand_ins: Option<&'m dyn Fn(Instance<'m>) -> Instance<'m>>,
    last_name: u64,
    batch: Batch,
    /// The copies of the values that enclose the one at hand.
    cells: Vec<Cell>,
}

impl<'m> Selection<'m> {
    pub(super) fn source(&mut self, store: &'m Store) -> &mut Source<'m> {
        let place = *self.places.entry(store).or_insert_with(|| {
            self.sources.push(Source {
                store,
                sample: None,
                is_whole: false,
                names: vec![0; store.index_limit() as usize],
                absent: FxHashMap::default(),
            });
            self.sources.len() - 1
        });
        &mut self.sources[place]
    }

    /// Adds a model whose anchors and external references are all wanted.
    pub(super) fn whole_source(&mut self, model: &'m Model) -> Result<()> {
        let source = self.source(model.store_set.readable(model.focus)?);
        (source.is_whole, source.sample) = (true, model.instances().next());
        Ok(())
    }

    /// This must come before any instance is added.
    pub(super) fn replace(&mut self, instance: Instance<'m>, slot: usize, new: Replacement<'m>) {
        self.replacements.insert((instance.id(), slot), new);
    }

    /// Adds an instance, and all that its copy will refer to.
    pub(super) fn add(&mut self, instance: Instance<'m>) {
        let (mut open, replacements) = (Vec::new(), std::mem::take(&mut self.replacements));
        self.mark(instance, &mut open);
        while let Some(instance) = open.pop() {
            let mark = &mut |referent| self.mark(referent, &mut open);
            for (slot, &cell) in instance.store.cells(instance.index).iter().enumerate() {
                match replacements.get(&(instance.id(), slot)) {
                    None => instance.in_slot(slot, cell).for_each_referent(mark),
                    Some(Replacement::Value(value)) => value.for_each_referent(mark),
                    Some(Replacement::Members(members)) => {
                        members.iter().for_each(|it| it.for_each_referent(mark));
                    }
                }
            }
        }
        self.replacements = replacements;
    }

    pub(super) fn has(&self, instance: Instance<'m>) -> bool {
        let place = self.places.get(&std::ptr::from_ref(instance.store));
        place.is_some_and(|&place| self.sources[place].names[instance.index as usize] != 0)
    }

    fn stand_in(&self, instance: Instance<'m>) -> Instance<'m> {
        self.stand_ins.map_or(instance, |find| find(instance))
    }

    /// The name of the copy, or 0 if there is none.
    fn new_name(&mut self, instance: Instance<'m>) -> u64 {
        let instance = self.stand_in(instance);
        self.source(instance.store).names[instance.index as usize]
    }

    fn mark(&mut self, instance: Instance<'m>, open: &mut Vec<Instance<'m>>) {
        let instance = self.stand_in(instance);
        let source = self.source(instance.store);
        source.sample = Some(instance);
        if std::mem::replace(&mut source.names[instance.index as usize], 1) == 0 {
            open.push(instance);
        }
    }

    pub(super) fn copy(mut self) -> Result<Model> {
        let mut store = self.empty_store()?;
        let names = self.sources.iter_mut().flat_map(|source| &mut source.names);
        for name in names.filter(|name| **name != 0) {
            self.last_name += 1;
            *name = self.last_name;
        }
        for place in 0..self.sources.len() {
            self.copy_instances(place);
            store.append(&self.batch, |_, _| {})?;
            self.batch.clear();
            self.copy_sections(place, &mut store)?;
        }
        store.link();
        store.by_name.reserve(self.last_name);
        Ok(Model::from_store(store))
    }

    pub(super) fn empty_store(&self) -> Result<Store> {
        let Some(first) = self.sources.first().map(|source| source.store) else {
            return Err(Error::new(
                ErrorCode::NoSuchModel,
                "there is no model to merge",
            ));
        };
        let mut stores = self.sources.iter().map(|source| source.store);
        let is_foreign = |other: &&Store| {
            !other.schema.shares_ids(&first.schema) || schema_name(other) != schema_name(first)
        };
        if let Some(other) = stores.find(is_foreign) {
            let noun = match schema_name(other) == schema_name(first) {
                true => "edition of their schema",
                false => "schema",
            };
            let [first, other] = [first, other].map(|store| {
                format!(
                    "{} ({})",
                    store.file.as_deref().unwrap_or("a model"),
                    schema_name(store)
                )
            });
            let message = format!("{first} and {other} do not have the same {noun}");
            return Err(Error::new(ErrorCode::ModelNotDomainEquivalent, message));
        }
        let mut store = Store::new(&first.schema);
        store.metadata.header = self.header(first);
        store.metadata.is_untyped = first.metadata.is_untyped;
        let origins = self
            .sources
            .iter()
            .flat_map(|it| &it.store.metadata.origins);
        for mut origin in origins.cloned() {
            origin.is_indirect = true;
            store.metadata.origins.push(origin);
        }
        Ok(store)
    }

    /// The header of the first model, except for what would be false of the other models' data.
    fn header(&self, first: &Store) -> Header {
        let mut header = first.metadata.header.clone();
        let all = || self.sources.iter().map(|it| &it.store.metadata.header);
        let levels = all().filter(|other| other.is_edition_3());
        if let Some(level) = levels.map(Header::implementation_level).max() {
            header.set_implementation_level(level);
        }
        if all().any(|other| named_schemas(other) != named_schemas(&header)) {
            let name = schema_name(first);
            match all().find(|other| named_schemas(other) == name) {
                Some(other) => header.set_schemas(other.schemas()),
                None => header.set_schemas([name]),
            }
        }
        header
    }

    fn copy_instances(&mut self, place: usize) {
        let Source { store, sample, .. } = self.sources[place];
        let Some(sample) = sample else { return };
        let replacements = std::mem::take(&mut self.replacements);
        self.batch.layouts = store.layouts().to_vec();
        for index in store.indices() {
            let name = self.sources[place].names[index as usize];
            if name == 0 {
                continue;
            }
            for slot in 0..store.cells(index).len() {
                let instance = Instance { index, ..sample };
                let cell = match replacements.get(&(instance.id(), slot)) {
                    None => self.value(instance.slot(slot)),
                    Some(Replacement::Value(value)) => self.value(*value),
                    Some(Replacement::Members(members)) => self.list(members.iter().copied()),
                };
                self.cells.push(cell);
            }
            let start = self.batch.arena.block(&self.cells);
            self.cells.clear();
            self.batch.entries.push(BatchedInstance {
                name,
                layout: store.layout_number(index) as u32,
                start,
                place: FilePosition::default(),
            });
        }
        self.replacements = replacements;
    }

    fn value(&mut self, field: Field<'m>) -> Cell {
        if let Kind::Missing | Kind::Derived | Kind::Real(_) | Kind::Logical(_) = field.cell.kind()
        {
            return field.cell;
        }
        let name = match field.value_or_dangling() {
            ValueRef::Instance(referent) => self.new_name(referent),
            ValueRef::Dangling(name) => self.absent(field.store, false, name),
            other => return self.content(field, other),
        };
        self.batch.arena.name(name)
    }

    fn content(&mut self, field: Field<'m>, value: ValueRef<'m>) -> Cell {
        match value {
            ValueRef::Integer(integer) => self.batch.arena.integer(integer),
            ValueRef::String(text) => self.batch.arena.string(text),
            ValueRef::Binary(bits) => self.batch.arena.binary(bits.0),
            ValueRef::Enumeration(item) => self.batch.arena.enumeration(item),
            ValueRef::Verbatim(token) => {
                let token = self.token(field.store, token);
                self.batch.arena.verbatim(&token)
            }
            ValueRef::Typed(typed) => {
                let name = typed
                    .type_id()
                    .map_or(TypeName::Unknown(typed.type_name()), TypeName::Known);
                let content = self.value(typed.content);
                self.batch.arena.typed(name, content)
            }
            ValueRef::Aggregate(aggregate) => {
                self.list(aggregate.members.iter().map(|&it| aggregate.member(it)))
            }
            _ => Cell::UNSET,
        }
    }

    fn list(&mut self, members: impl Iterator<Item = Field<'m>>) -> Cell {
        let start = self.cells.len();
        for member in members {
            let cell = self.value(member);
            self.cells.push(cell);
        }
        let list = self.batch.arena.list(&self.cells[start..]);
        self.cells.truncate(start);
        list
    }

    /// The new name for something that is not in its model. No instance has it.
    fn absent(&mut self, store: &'m Store, is_value: bool, name: u64) -> u64 {
        let fresh = self.last_name + 1;
        let name = *self
            .source(store)
            .absent
            .entry((is_value, name))
            .or_insert(fresh);
        self.last_name = self.last_name.max(name);
        name
    }

    /// A token that is kept as text. `@12` is numbered along with the instances.
    fn token(&mut self, store: &'m Store, token: &str) -> String {
        match token
            .strip_prefix('@')
            .and_then(|digits| digits.parse().ok())
        {
            Some(name) => format!("@{}", self.absent(store, true, name)),
            None => token.to_owned(),
        }
    }

    fn copy_sections(&mut self, place: usize, target: &mut Store) -> Result<()> {
        let Source {
            store, is_whole, ..
        } = self.sources[place];
        let (from, to) = (&store.metadata.sections, &mut target.metadata.sections);
        let taken = to.anchors.iter().map(|it| (it.name.clone(), it.clone()));
        let taken: FxHashMap<_, _> = taken.collect();
        for anchor in &from.anchors {
            let is_wanted = is_whole || matches!(anchor.item, Parameter::Reference(_));
            let Some(anchor) = is_wanted.then(|| self.anchor(store, anchor)).flatten() else {
                continue;
            };
            if let Some(first) = taken.get(&anchor.name) {
                if self.stand_ins.is_some() && *first == anchor {
                    continue;
                }
                let message = format!("more than one model has the anchor <{}>", anchor.name);
                return Err(Error::new(ErrorCode::InvalidModel, message));
            }
            to.anchors.push(anchor);
        }
        for reference in &from.references {
            let key = (reference.is_value, reference.name);
            if is_whole || self.sources[place].absent.contains_key(&key) {
                let name = self.absent(store, reference.is_value, reference.name);
                to.references.push(ExternalReference {
                    name,
                    ..reference.clone()
                });
            }
        }
        Ok(())
    }

    /// The copy of an anchor. None if its instance is not copied. A tag that refers to such an
    /// instance is left out.
    fn anchor(&mut self, store: &'m Store, anchor: &Anchor) -> Option<Anchor> {
        let item = self.parameter(store, &anchor.item)?;
        let tags = anchor.tags.iter();
        let tags =
            tags.filter_map(|(name, item)| Some((name.clone(), self.parameter(store, item)?)));
        Some(Anchor {
            name: anchor.name.clone(),
            item,
            tags: tags.collect(),
        })
    }

    fn parameter(&mut self, store: &'m Store, parameter: &Parameter) -> Option<Parameter> {
        Some(match parameter {
            Parameter::Reference(name) => Parameter::Reference(match store.by_name.get(*name) {
                Some(index) => {
                    let sample = self.source(store).sample?;
                    Some(self.new_name(Instance { index, ..sample })).filter(|&name| name != 0)?
                }
                None => self.absent(store, false, *name),
            }),
            Parameter::Verbatim(token) => Parameter::Verbatim(self.token(store, token)),
            Parameter::List(members) => {
                let members = members.iter().map(|member| self.parameter(store, member));
                Parameter::List(members.collect::<Option<_>>()?)
            }
            other => other.clone(),
        })
    }
}
