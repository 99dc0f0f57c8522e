//! Computed values in the forms that callers get: cells of a scratch store, and owned values.

use std::rc::Rc;

use express_parser::{AttributeId, Type};
use rustc_hash::FxHashMap;

use super::datum::{Built, Datum};
use super::fields::unfold;
use super::machine::{Machine, Outcome};
use super::{Budget, Population, with_stack};
use crate::ids::StoreId;
use crate::model::Computed;
use crate::store::arena::{Foreign, TypeName};
use crate::store::{Cell, MAX_NESTING, Store};
use crate::{Bits, Error, ErrorCode, Instance, Result, Value};

/// Evaluates a derived attribute. The value is the one cell of the result.
pub(crate) fn derived_value(instance: Instance<'_>, attribute: AttributeId) -> Result<Computed> {
    let population = Population::of(instance.store_set, instance.store);
    derived_value_in(population, instance, attribute)
}

/// As [`derived_value`], in a population around the instance.
pub(crate) fn derived_value_in<'m>(
    population: Population<'m>,
    instance: Instance<'m>,
    attribute: AttributeId,
) -> Result<Computed> {
    let declaration = instance.schema().attribute(attribute);
    let mut machine = Machine::new(population, Budget::default(), true);
    let computed = machine.run(|machine| {
        let value = machine.derive(&instance.into(), declaration)?;
        let mut parking = Parking {
            scratch: Store::new(instance.schema()),
            parked: FxHashMap::default(),
            machine,
        };
        let cell = parking.cell(&value, Some(declaration.ty()), 0)?;
        let is_needed = parking.scratch.arena.size() != (0, 0) || !parking.parked.is_empty();
        Ok(Computed {
            scratch: is_needed.then(|| Box::new(parking.scratch)),
            cells: Box::new([cell]),
        })
    });
    computed.map_err(|stop| {
        let message = format!(
            "{instance}.{} cannot be derived: {}{}",
            declaration.name(),
            stop.reason,
            instance.place_suffix()
        );
        Error::new(ErrorCode::ExpressionNotSupported, message)
    })
}

/// Writes one value into a scratch store.
struct Parking<'a, 'm> {
    machine: &'a mut Machine<'m>,
    scratch: Store,
    /// The index of each entity value by its address, which the entry keeps alive.
    parked: FxHashMap<usize, (Rc<Built<'m>>, u32)>,
}

impl<'m> Parking<'_, 'm> {
    /// A value in a select gets the name of its type, as it would in a file.
    fn cell(&mut self, value: &Datum<'m>, ty: Option<&'m Type>, depth: usize) -> Outcome<Cell> {
        self.machine.enter_level(depth)?;
        let schema = self.machine.schema;
        let (tag, base) = ty.map(|ty| unfold(schema, ty)).unzip();
        let is_select = tag.is_some_and(|tag| tag.get().is_none()) && base.flatten().is_none();
        let Some(selected) = value.tag().get().filter(|_| is_select) else {
            return with_stack(|| self.untyped(value, base.flatten(), depth));
        };
        let base = match schema.base_type(selected).underlying() {
            express_parser::Underlying::Type(base) => Some(base),
            _ => None,
        };
        let content = with_stack(|| self.untyped(value, base, depth + 1))?;
        Ok(self.scratch.arena.typed(TypeName::Known(selected), content))
    }

    fn untyped(&mut self, value: &Datum<'m>, ty: Option<&'m Type>, depth: usize) -> Outcome<Cell> {
        let arena = &mut self.scratch.arena;
        Ok(match value {
            Datum::Indeterminate => Cell::UNSET,
            Datum::Integer(value, _) if !matches!(ty, Some(Type::Real { .. })) => {
                arena.integer(*value)
            }
            Datum::Integer(..) | Datum::Real(..) => {
                value.as_real().and_then(Cell::real).unwrap_or(Cell::UNSET)
            }
            Datum::Logical(value, _) => Cell::logical(*value),
            Datum::Text(..) | Datum::MadeText(..) => {
                arena.string(value.as_text().unwrap_or_default())
            }
            Datum::Item(name, _) => arena.enumeration(&name.to_ascii_uppercase()),
            Datum::Binary(bits, _) => arena.binary(bits.iter().copied().collect::<Bits>().view().0),
            Datum::Instance(entry) => match self.machine.population.instance(*entry) {
                made if made.store.number == StoreId::SCRATCH => {
                    let copy = self.machine.copy_of(value)?;
                    self.untyped(&copy, ty, depth)?
                }
                stored => arena.foreign(Foreign {
                    store: stored.store.number,
                    name: stored.name(),
                }),
            },
            Datum::Built(built) => Cell::reference(self.entity(built, depth)?),
            Datum::Aggregate(members, _) => {
                let element = match ty {
                    Some(Type::Aggregate(ty)) => Some(ty.element()),
                    _ => None,
                };
                let cells = members
                    .iter()
                    .map(|member| self.cell(&member, element, depth + 1));
                let cells = cells.collect::<Outcome<Vec<_>>>()?;
                self.scratch.arena.list(&cells)
            }
        })
    }

    fn entity(&mut self, built: &Rc<Built<'m>>, depth: usize) -> Outcome<u32> {
        let address = Rc::as_ptr(built).addr();
        if let Some((_, index)) = self.parked.get(&address) {
            return Ok(*index);
        }
        let schema = self.machine.schema;
        let values = self.machine.constructed.values(built).to_vec();
        let cells =
            built
                .layout
                .slots
                .iter()
                .zip(&values)
                .map(|(slot, value)| match slot.derived_by {
                    Some(_) => Ok(Cell::DERIVED),
                    None => self.cell(
                        value,
                        slot.original.map(|id| schema.attribute(id).ty()),
                        depth + 1,
                    ),
                });
        let cells = cells.collect::<Outcome<Vec<_>>>()?;
        let index = self.scratch.add_nameless(&built.layout, &cells);
        self.parked.insert(address, (built.clone(), index));
        Ok(index)
    }
}

impl<'m> Machine<'m> {
    fn enter_level(&mut self, depth: usize) -> Outcome<()> {
        if depth >= MAX_NESTING {
            return self.exceed(format!("its value nests more than {MAX_NESTING} deep"));
        }
        self.spend(1)
    }

    /// An entity value that is in no model becomes its entity's name with the list of its values.
    pub(super) fn owned_value(&mut self, value: &Datum<'m>, depth: usize) -> Outcome<Value> {
        self.enter_level(depth)?;
        Ok(match value {
            Datum::Indeterminate => Value::Unset,
            Datum::Integer(value, _) => Value::Integer(*value),
            Datum::Real(value, _) => Value::Real(*value),
            Datum::Logical(value, _) => Value::Logical(*value),
            Datum::Text(..) | Datum::MadeText(..) => value.as_text().unwrap_or_default().into(),
            Datum::Item(name, _) => Value::Enumeration(name.to_ascii_uppercase()),
            Datum::Binary(bits, _) => Value::Binary(bits.iter().copied().collect()),
            Datum::Instance(entry) => self.population.instance(*entry).into(),
            Datum::Built(built) => {
                let values = self.constructed.values(built).to_vec();
                let values = self.owned_values(values.into_iter(), depth)?;
                Value::typed(&*built.layout.name, values)
            }
            Datum::Aggregate(members, _) => self.owned_values(members.iter(), depth)?,
        })
    }

    fn owned_values(
        &mut self,
        values: impl Iterator<Item = Datum<'m>>,
        depth: usize,
    ) -> Outcome<Value> {
        let owned = values.map(|value| with_stack(|| self.owned_value(&value, depth + 1)));
        owned.collect::<Outcome<_>>().map(Value::Aggregate)
    }
}
