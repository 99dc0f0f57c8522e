//! Attribute references (ISO 10303-11, 12.7.3), and stored values as operands.

use express_parser::{
    AggregateKind, Attribute, AttributeId, AttributeKind, EntityId, Type, TypeId, Underlying,
};
use rustc_hash::FxHashMap;

use super::aggregate::{Aggregate, Bounds};
use super::datum::{Datum, Tag};
use super::effort::Effort;
use super::machine::{Machine, Outcome};
use super::memo::Key;
use super::population::StoredInstance;
use super::type_names::Role;
use super::with_stack;
use crate::schema::layout::{Access, Accesses, Layout};
use crate::store::arena::TypeName;
use crate::store::{Cell, Kind, Store};
use crate::{BitsRef, Schema};

/// A stored aggregate of more members is decoded once, so that indexing it in a loop is linear.
const DECODED_EACH_TIME: usize = 16;

/// Finds an attribute in any instance: by its declaration where the text tells that, and else by
/// its name.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Selector {
    declaration: u64,
    name: u64,
}

impl Selector {
    pub(super) fn of(attribute: &Attribute) -> Self {
        let original = attribute.original();
        Self {
            declaration: (original.entity().index() as u64) << 32 | original.index() as u64,
            ..Self::named(attribute.name())
        }
    }

    /// A name is its 63-bit FNV-1a hash, with the top bit set to keep it apart from declarations.
    pub(super) fn named(name: &str) -> Self {
        let step = |hash: u64, byte: u8| {
            (hash ^ u64::from(byte.to_ascii_lowercase())).wrapping_mul(0x100_0000_01b3)
        };
        let name = name.bytes().fold(0xcbf2_9ce4_8422_2325, step) | 1 << 63;
        Self {
            declaration: name,
            name,
        }
    }
}

impl Accesses {
    fn of(schema: &Schema, layout: &Layout) -> Self {
        let mut accesses = FxHashMap::default();
        for attribute in layout
            .entities
            .iter()
            .flat_map(|&entity| schema.entity(entity).attributes())
        {
            let specific = layout.most_specific(schema, attribute.id());
            let access = match (specific.kind(), layout.slot_of(schema, attribute.id())) {
                (AttributeKind::Explicit, Some(slot)) => Access::Stored(slot, specific.id()),
                (AttributeKind::Inverse, _) => Access::Inverse(specific.id()),
                _ => Access::Derived(specific.id()),
            };
            let selector = Selector::of(attribute);
            accesses.extend([(selector.declaration, access), (selector.name, access)]);
        }
        Self(accesses)
    }
}

/// The defined type that a value of `ty` has for sure, and the type under all names. That is none
/// for an enumeration or a select.
#[inline]
pub(super) fn unfold<'s>(schema: &'s Schema, ty: &'s Type) -> (Tag, Option<&'s Type>) {
    match ty {
        Type::Defined(id) => unfold_defined(schema, *id),
        _ => (Tag::NONE, Some(ty)),
    }
}

fn unfold_defined(schema: &Schema, id: TypeId) -> (Tag, Option<&Type>) {
    match schema.base_type(id).underlying() {
        Underlying::Type(ty) => (Tag::of(id), Some(ty)),
        Underlying::Select(_) => (Tag::NONE, None),
        _ => (Tag::of(id), None),
    }
}

/// What the schema says of a stored value.
#[derive(Clone, Copy)]
pub(crate) struct Declared<'m> {
    tag: Tag,
    ty: Option<&'m Type>,
    /// SELF in the bounds of `ty`, unless they are those of a defined type.
    owner: Option<StoredInstance>,
}

impl<'m> Declared<'m> {
    const NOTHING: Self = Self {
        tag: Tag::NONE,
        ty: None,
        owner: None,
    };

    #[inline]
    pub(crate) fn new(schema: &'m Schema, ty: &'m Type, owner: Option<StoredInstance>) -> Self {
        let (tag, ty) = unfold(schema, ty);
        Self {
            tag,
            ty,
            owner: owner.filter(|_| tag == Tag::NONE),
        }
    }

    fn selected(self) -> Self {
        Self {
            tag: self.tag.selected(),
            ..self
        }
    }

    pub(crate) fn defined(schema: &'m Schema, id: TypeId) -> Self {
        let (tag, ty) = unfold_defined(schema, id);
        Self {
            tag,
            ty,
            owner: None,
        }
    }
}

impl<'m> Machine<'m> {
    #[inline(always)]
    pub(super) fn layout_of<'a>(&self, value: &'a Datum<'m>) -> Option<&'a Layout> {
        match value {
            Datum::Instance(entry) => Some(self.population.instance(*entry).layout()),
            Datum::Built(built) => Some(&built.layout),
            _ => None,
        }
    }

    #[inline]
    pub(super) fn is_kind_of(&self, value: &Datum<'m>, entity: EntityId) -> bool {
        self.layout_of(value)
            .is_some_and(|layout| layout.is_kind_of(entity))
    }

    #[inline(always)]
    pub(super) fn access(&self, layout: &Layout, selector: Selector) -> Option<Access> {
        let Accesses(accesses) = layout
            .accesses
            .get_or_init(|| Accesses::of(self.schema, layout));
        accesses
            .get(&selector.declaration)
            .or_else(|| accesses.get(&selector.name))
            .copied()
    }

    /// The value of an explicit, derived or inverse attribute; `?` if `subject` has none such.
    pub(crate) fn attribute(
        &mut self,
        subject: &Datum<'m>,
        attribute: AttributeId,
    ) -> Outcome<Datum<'m>> {
        self.field(subject, Selector::of(self.schema.attribute(attribute)))
    }

    #[inline]
    pub(super) fn field(&mut self, subject: &Datum<'m>, selector: Selector) -> Outcome<Datum<'m>> {
        match self
            .layout_of(subject)
            .and_then(|layout| self.access(layout, selector))
        {
            Some(Access::Stored(slot, attribute)) => self.stored(subject, slot, Some(attribute)),
            Some(Access::Derived(attribute)) => {
                self.derive(subject, self.schema.attribute(attribute))
            }
            Some(Access::Inverse(attribute)) => {
                self.inverse(subject, self.schema.attribute(attribute))
            }
            None => Ok(Datum::Indeterminate),
        }
    }

    /// The size of a stored BAG, LIST or SET. None for any other value.
    #[inline]
    pub(super) fn stored_size(&self, subject: &Datum<'m>, selector: Selector) -> Option<usize> {
        let instance = self.population.instance(subject.as_entry()?);
        let Access::Stored(slot, attribute) = self.access(instance.layout(), selector)? else {
            return None;
        };
        let list = instance.store.cells(instance.index)[slot].as_list()?;
        let (_, ty) = unfold(self.schema, self.schema.attribute(attribute).ty());
        matches!(ty, Some(Type::Aggregate(ty)) if ty.kind() != AggregateKind::Array)
            .then(|| instance.store.arena.members(list).len())
    }

    pub(super) fn slot_value(&mut self, subject: &Datum<'m>, slot: usize) -> Outcome<Datum<'m>> {
        let attribute = self
            .layout_of(subject)
            .and_then(|layout| layout.slots[slot].declaration());
        self.stored(subject, slot, attribute)
    }

    #[inline]
    fn stored(
        &mut self,
        subject: &Datum<'m>,
        slot: usize,
        attribute: Option<AttributeId>,
    ) -> Outcome<Datum<'m>> {
        let entry = match subject {
            Datum::Instance(entry) => *entry,
            Datum::Built(built) => return Ok(self.constructed.values(built)[slot].clone()),
            _ => return Ok(Datum::Indeterminate),
        };
        let instance = self.population.instance(entry);
        let cell = instance.store.cells(instance.index)[slot];
        if let Some(index) = cell.as_reference() {
            return Ok(Datum::Instance(StoredInstance::new(instance.store, index)));
        }
        let declared = attribute.map_or(Declared::NOTHING, |id| {
            Declared::new(self.schema, self.schema.attribute(id).ty(), Some(entry))
        });
        self.decode(instance.store, cell, declared)
    }

    /// A stored value as it is, even of the wrong type. What cannot be an operand, such as a
    /// dangling reference, is `?`.
    pub(crate) fn decode(
        &mut self,
        store: &'m Store,
        cell: Cell,
        declared: Declared<'m>,
    ) -> Outcome<Datum<'m>> {
        let (arena, tag) = (&store.arena, declared.tag);
        Ok(match cell.kind() {
            Kind::Reference(index) => Datum::Instance(StoredInstance::new(store, index)),
            // A NUMBER is written as a real, even where a subtype makes it an INTEGER.
            Kind::Real(value)
                if matches!(declared.ty, Some(Type::Integer)) && value.fract() == 0.0 =>
            {
                Datum::Integer(value as i64, tag)
            }
            Kind::Real(value) => Datum::Real(value, tag),
            Kind::Integer(_) | Kind::BigInteger(_) => arena
                .integer_of(cell)
                .map(|value| Datum::Integer(value, tag))
                .unwrap_or_default(),
            Kind::Logical(value) => Datum::Logical(value, tag),
            Kind::String(span) => Datum::Text(arena.str(span), tag),
            Kind::Enumeration(span) => Datum::Item(arena.str(span), tag),
            Kind::Binary(span) => Datum::Binary(BitsRef(arena.str(span)).iter().collect(), tag),
            Kind::List(list) => self.decode_aggregate(store, list, declared)?,
            Kind::Typed(position) => {
                let (name, content) = arena.typed_at(position);
                let declared = match name {
                    TypeName::Known(id) => Declared::defined(self.schema, id).selected(),
                    TypeName::Unknown(_) => Declared::NOTHING,
                };
                with_stack(|| self.decode(store, content, declared))?
            }
            Kind::Foreign(position) => self.follow(store, position)?,
            Kind::Name(_) | Kind::BigName(_) | Kind::Verbatim(_) => self.unresolved(store, cell)?,
            _ => Datum::Indeterminate,
        })
    }

    /// What the REFERENCE section names does exist, so `?` would make rules fail that may hold.
    #[cold]
    fn unresolved(&mut self, store: &Store, cell: Cell) -> Outcome<Datum<'m>> {
        match store.external_reference(cell) {
            Some(external) => self.halt(format!(
                "it needs <{}>, and external references are not fetched",
                external.resource
            )),
            None => Ok(Datum::Indeterminate),
        }
    }

    #[cold]
    fn follow(&mut self, store: &'m Store, position: u32) -> Outcome<Datum<'m>> {
        match self
            .population
            .store_set
            .follow(store.arena.foreign_at(position))
        {
            Ok(None) => Ok(Datum::Indeterminate),
            Ok(Some(other)) if other.schema().shares_ids(self.schema) => Ok(other.into()),
            Ok(Some(other)) => self.halt(format!(
                "it needs {other}, of the unrelated schema {}",
                other.schema().name()
            )),
            Err(error) => self.halt(error.to_string()),
        }
    }

    fn decode_aggregate(
        &mut self,
        store: &'m Store,
        list: u32,
        declared: Declared<'m>,
    ) -> Outcome<Datum<'m>> {
        let cells = store.arena.members(list);
        let is_large = cells.len() > DECODED_EACH_TIME
            || cells.first().is_some_and(|first| first.as_list().is_some());
        let key = cells.first().filter(|_| is_large).and_then(|first| {
            Key::new(
                first,
                &[Datum::count(
                    declared.tag.get().map_or(0, |id| id.index() + 1),
                )],
            )
        });
        if let Some(known) = self.recall(key) {
            return Ok(known);
        }
        let mut aggregate = Aggregate::new(AggregateKind::List);
        let mut member = Declared::NOTHING;
        if let Some(Type::Aggregate(ty)) = declared.ty {
            member = Declared::new(self.schema, ty.element(), declared.owner);
            aggregate.kind = ty.kind();
            aggregate.bounds = Bounds::Declared(ty, declared.owner);
            aggregate.is_nested = matches!(member.ty, Some(Type::Aggregate(_)));
            if ty.kind() == AggregateKind::Array {
                let subject = declared.owner.map(Datum::Instance).unwrap_or_default();
                aggregate.first_index = match store.first_index(list) {
                    Some(recorded) => recorded,
                    None => self.bound(ty.lower(), &subject)?.unwrap_or(1),
                };
            }
        }
        aggregate.reserve(
            cells.len(),
            cells
                .first()
                .is_none_or(|first| first.as_reference().is_some()),
        );
        for &cell in cells {
            aggregate.push(match (cell.as_reference(), cell.as_real()) {
                (Some(index), _) => Datum::Instance(StoredInstance::new(store, index)),
                (_, Some(real)) => Datum::Real(real, member.tag),
                _ => with_stack(|| self.decode(store, cell, member))?,
            });
        }
        let value = Datum::Aggregate(aggregate.into(), declared.tag);
        if let Some(key) = key {
            self.remember(key, &value, Effort::default());
        }
        Ok(value)
    }

    /// The members of an inverse attribute as `attribute` declares it.
    pub(crate) fn inverse_members(
        &mut self,
        subject: &Datum<'m>,
        attribute: &Attribute,
    ) -> Outcome<Vec<StoredInstance>> {
        let (role, is_bag) = self.inverted_role(attribute);
        self.users(subject, role, is_bag)
    }

    /// The number of [`Machine::inverse_members`].
    #[inline]
    pub(crate) fn count_inverse(&self, target: StoredInstance, attribute: &Attribute) -> usize {
        let ((role, is_bag), mut count) = (self.inverted_role(attribute), 0);
        (self.population).for_each_user(target, role, is_bag, |_| count += 1);
        count
    }

    /// The role that an inverse attribute lists the users in, and whether it is a BAG.
    fn inverted_role(&self, attribute: &Attribute) -> (Role, bool) {
        let role = attribute.inverted().map_or(Role::Unknown, |(entity, id)| {
            Role::Through(entity, self.schema.attribute(id).original())
        });
        let is_bag =
            matches!(attribute.ty(), Type::Aggregate(ty) if ty.kind() == AggregateKind::Bag);
        (role, is_bag)
    }

    fn inverse(&mut self, subject: &Datum<'m>, attribute: &'m Attribute) -> Outcome<Datum<'m>> {
        let key =
            Key::new(attribute, std::slice::from_ref(subject)).filter(|_| self.program.optimizes);
        if let Some(known) = self.recall(key) {
            return Ok(known);
        }
        let (role, is_bag) = self.inverted_role(attribute);
        let (mut users, effort) = self.measured(|this| this.bag_of_users(subject, role, is_bag))?;
        let value = match attribute.ty() {
            Type::Aggregate(ty) => {
                users.kind = ty.kind();
                users.bounds = Bounds::Declared(ty, subject.as_entry());
                users.into()
            }
            _ if users.len() == 1 => users.get(0),
            _ => Datum::Indeterminate,
        };
        self.keep_if_costly(key, effort, &value);
        Ok(value)
    }
}
