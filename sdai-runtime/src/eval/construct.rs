//! Entity values: constructors, `||` and partial values (ISO 10303-11, 9.2.6 and 12.10).
//!
//! A value always has the layout of its entities with all their supertypes. The attributes of a
//! partial value that was not given are `?`.

use std::rc::Rc;
use std::sync::Arc;

use express_parser::{AttributeId, EntityId};

use super::code::Node;
use super::datum::{Built, Datum};
use super::machine::{Machine, Outcome};
use crate::Schema;
use crate::schema::layout::Layout;

#[derive(Debug)]
pub(crate) enum Operand {
    /// A constructor and its arguments.
    Partial(EntityId, Box<[Node]>),
    Whole(Node),
}

#[derive(Debug)]
pub(crate) struct Constructor {
    operands: Box<[Operand]>,
    /// That of the constructors among the operands, which mostly covers the others.
    layout: Arc<Layout>,
}

impl Constructor {
    pub(super) fn new(schema: &Schema, operands: Vec<Operand>) -> Self {
        let entities = operands.iter().filter_map(|operand| match operand {
            Operand::Partial(entity, _) => Some(*entity),
            Operand::Whole(_) => None,
        });
        Self {
            layout: schema.complex_layout(&entities.collect::<Vec<_>>()),
            operands: operands.into(),
        }
    }
}

impl<'m> Machine<'m> {
    pub(crate) fn shared_layout<'a>(&self, value: &'a Datum<'m>) -> Option<&'a Arc<Layout>> {
        match value {
            Datum::Instance(entry) => {
                let instance = self.population.instance(*entry);
                Some(instance.store.layout(instance.index))
            }
            Datum::Built(built) => Some(&built.layout),
            _ => None,
        }
    }

    #[inline(never)]
    pub(super) fn construct(&mut self, constructor: &'m Constructor) -> Outcome<Datum<'m>> {
        self.spend(1)?;
        let mut built = Built::blank(constructor.layout.clone());
        for operand in &constructor.operands {
            match operand {
                Operand::Partial(entity, arguments) => self.fill(&mut built, *entity, arguments)?,
                Operand::Whole(node) => {
                    let whole = self.evaluate(node)?;
                    let Some(layout) = self.layout_of(&whole) else {
                        return Ok(Datum::Indeterminate);
                    };
                    if !layout
                        .leaves
                        .iter()
                        .all(|&leaf| built.layout.is_kind_of(leaf))
                    {
                        let wider = Built::blank(
                            self.schema
                                .complex_layout(&[&*built.layout.leaves, &layout.leaves].concat()),
                        );
                        let narrower = std::mem::replace(&mut built, wider);
                        self.copy_into(&mut built, &Datum::Built(Rc::new(narrower)), None)?;
                    }
                    self.copy_into(&mut built, &whole, None)?;
                }
            }
        }
        let value = self.constructed.admit(built);
        self.check_size(value.weight())?;
        Ok(value)
    }

    /// The arguments are the entity's own attributes or, if there are more, those of its ancestry.
    fn fill(
        &mut self,
        built: &mut Built<'m>,
        entity: EntityId,
        arguments: &'m [Node],
    ) -> Outcome<()> {
        let schema = self.schema;
        let ancestry = schema.entity(entity).ancestry();
        let is_partial = arguments.len() <= schema.entity(entity).stored_count();
        let mut arguments = arguments.iter();
        for &part in &ancestry[if is_partial { ancestry.len() - 1 } else { 0 }..] {
            let first = built.layout.offset(part).unwrap_or_default();
            for (slot, argument) in
                (first..first + schema.entity(part).stored_count()).zip(&mut arguments)
            {
                let value = self.evaluate(argument)?;
                if let Some(attribute) = built.layout.slots[slot].declaration() {
                    built.replace(slot, self.conform(value, attribute)?);
                }
            }
        }
        Ok(())
    }

    /// A value as one of an attribute's type.
    pub(super) fn conform(
        &mut self,
        mut value: Datum<'m>,
        attribute: AttributeId,
    ) -> Outcome<Datum<'m>> {
        self.coerce(&mut value, self.program.coercion(self.schema, attribute))?;
        Ok(value)
    }

    /// Copies the attributes that `source` has values for: all, or those that `only` declares.
    fn copy_into(
        &mut self,
        built: &mut Built<'m>,
        source: &Datum<'m>,
        only: Option<EntityId>,
    ) -> Outcome<()> {
        let slots = self
            .layout_of(source)
            .map_or(&[][..], |layout| &layout.slots);
        for (from, slot) in slots.iter().enumerate() {
            let attribute = slot
                .original
                .filter(|id| only.is_none_or(|entity| entity == id.entity()));
            if let Some(to) = attribute.and_then(|id| built.layout.slot_of(self.schema, id)) {
                let value = self.slot_value(source, from)?;
                if value.exists() {
                    built.replace(to, value);
                }
            }
        }
        Ok(())
    }

    /// A new entity with the same values, which may be changed.
    pub(super) fn copy_of(&mut self, instance: &Datum<'m>) -> Outcome<Datum<'m>> {
        let Some(layout) = self.shared_layout(instance) else {
            return Ok(Datum::Indeterminate);
        };
        let mut built = Built::blank(layout.clone());
        self.copy_into(&mut built, instance, None)?;
        Ok(self.constructed.admit(built))
    }

    #[inline(never)]
    pub(super) fn part(&mut self, whole: &'m Node, entity: EntityId) -> Outcome<Datum<'m>> {
        let whole = self.evaluate(whole)?;
        if !self.is_kind_of(&whole, entity) {
            return Ok(Datum::Indeterminate);
        }
        let mut built = Built::blank(self.schema.layout(entity).clone());
        self.copy_into(&mut built, &whole, Some(entity))?;
        Ok(self.constructed.admit(built))
    }

    /// The slots of each explicit attribute in two entity values; none if their types differ.
    pub(super) fn matching_slots(
        &self,
        left: &Datum<'m>,
        right: &Datum<'m>,
    ) -> Option<Vec<(usize, usize)>> {
        let (ours, theirs) = (self.layout_of(left)?, self.layout_of(right)?);
        let explicit = ours
            .slots
            .iter()
            .enumerate()
            .filter(|(_, slot)| slot.derived_by.is_none());
        let pairs = explicit
            .filter_map(|(at, slot)| Some((at, theirs.slot_of(self.schema, slot.original?)?)));
        (ours.leaves == theirs.leaves && ours.name == theirs.name).then(|| pairs.collect())
    }
}
