//! Types that have no name, and their bounds (ISO 10303-22, 6.4.20 to 6.4.38).

use express_parser::{AggregateKind, AggregateType, Bound, Item, Type, Underlying};

use super::Describer;
use crate::dictionary::draft::boolean;
use crate::dictionary::{Subject, own_schemas};
use crate::eval::fixed_bound;
use crate::store::Cell;

impl Describer<'_> {
    pub(super) fn underlying(&mut self, underlying: &Underlying) -> Cell {
        match underlying {
            Underlying::Type(ty) => self.domain(ty),
            Underlying::Enumeration(enumeration) => {
                let items = enumeration.items().iter();
                let items: Vec<_> = items.map(|item| self.draft.identifier(item)).collect();
                let elements = self.draft.list(&items);
                self.draft
                    .add("enumeration_type", &[("elements", elements)])
            }
            Underlying::Select(select) => {
                let selections = self.references(select.members());
                self.draft.add("select_type", &[("selections", selections)])
            }
            _ => Cell::UNSET,
        }
    }

    pub(super) fn domain(&mut self, ty: &Type) -> Cell {
        match ty {
            Type::Entity(id) => self.reference(*id),
            Type::Defined(id) => self.reference(*id),
            Type::Aggregate(aggregate) => self.aggregation(aggregate),
            Type::Integer => self.plain("integer_type", &[]),
            Type::Number => self.plain("number_type", &[]),
            Type::Boolean => self.plain("boolean_type", &[]),
            Type::Logical => self.plain("logical_type", &[]),
            Type::Real { precision: None } => self.plain("real_type", &[]),
            Type::Real {
                precision: Some(digits),
            } => {
                let precision = self.bound(digits);
                self.draft.add("real_type", &[("precision", precision)])
            }
            Type::String { width, fixed } => self.sized("string_type", width.as_ref(), *fixed),
            Type::Binary { width, fixed } => self.sized("binary_type", width.as_ref(), *fixed),
            Type::GenericEntity { .. } => self.parameter("entity_instance"),
            _ => self.parameter("primitive"),
        }
    }

    /// The one instance for every use of a simple type without a bound.
    fn plain(&mut self, entity: &'static str, values: &[(&str, Cell)]) -> Cell {
        let known = self.shared.entry((entity, 0));
        *known.or_insert_with(|| self.draft.add(entity, values))
    }

    fn sized(&mut self, entity: &'static str, width: Option<&Bound>, is_fixed: bool) -> Cell {
        let fixed_width = ("fixed_width", boolean(is_fixed));
        let Some(width) = width else {
            return self.plain(entity, &[fixed_width]);
        };
        let width = self.bound(width);
        self.draft.add(entity, &[("width", width), fixed_width])
    }

    fn aggregation(&mut self, aggregate: &AggregateType) -> Cell {
        let unique = ("unique_flag", boolean(aggregate.is_unique()));
        let optional = ("optional_flag", boolean(aggregate.has_optional_members()));
        let sizes = ["lower_bound", "upper_bound"];
        let (entity, [lower, upper], mut values) = match aggregate.kind() {
            AggregateKind::Set => ("set_type", sizes, vec![]),
            AggregateKind::Bag => ("bag_type", sizes, vec![]),
            AggregateKind::List => ("list_type", sizes, vec![unique]),
            AggregateKind::Array if aggregate.has_bounds() => {
                let indices = ["lower_index", "upper_index"];
                ("array_type", indices, vec![unique, optional])
            }
            AggregateKind::Array => return self.parameter("array_instance"),
            _ => return self.parameter("aggregate_instance"),
        };
        values.extend([
            ("element_type", self.domain(aggregate.element())),
            (lower, self.bound(aggregate.lower())),
            (upper, self.bound(aggregate.upper())),
        ]);
        self.draft.add(entity, &values)
    }

    /// Clause 6 is older than generic attributes, and has no types for them. Clause 9 has such
    /// types.
    fn parameter(&mut self, name: &str) -> Cell {
        let schema = &own_schemas().parameter_data;
        let subject = match schema.find(name) {
            Some(Item::Entity(id)) => Subject::Entity(id),
            Some(Item::Type(id)) => Subject::Type(id),
            _ => return Cell::UNSET,
        };
        let found = self.cache.dictionary_store(schema).find(&subject);
        found.map_or(Cell::UNSET, |target| self.draft.foreign(target))
    }

    /// Unset for `?`.
    pub(super) fn bound(&mut self, bound: &Bound) -> Cell {
        let value = match bound {
            Bound::Formula(id) => fixed_bound(self.schema, *id),
            _ => Some(bound.constant()),
        };
        let value = match value {
            None => return self.draft.add("population_dependent_bound", &[]),
            Some(None) => return Cell::UNSET,
            Some(Some(value)) => value,
        };
        let known = self.shared.entry(("integer_bound", value));
        *known.or_insert_with(|| {
            let value = self.draft.integer(value);
            self.draft.add("integer_bound", &[("bound_value", value)])
        })
    }
}
