//! What our bindings for other languages need beyond the public API. Any of it may change.

mod expected_type;

use express_parser::{AggregateKind, AggregateType, Bound, Item, WhereRule};

pub use self::expected_type::ExpectedType;
use super::{Session, TransactionLevel};
use crate::dictionary::Subject;
use crate::ids::Selected;
use crate::{
    AggregateId, AggregateRef, Dictionary, Error, ErrorCode, Instance, Result, Schema, Value,
};

/// The standards have no argument for the level, so whoever runs the program chooses it. `setting`
/// is the name under which it was `chosen`.
pub fn transaction_level(setting: &str, chosen: &str) -> Result<TransactionLevel> {
    match chosen {
        "1" => Ok(TransactionLevel::Immediate),
        "2" => Ok(TransactionLevel::SaveAndUndo),
        "3" | "" => Ok(TransactionLevel::Transactions),
        _ => {
            let message = format!("{setting} is {chosen:?}, and must be 1, 2 or 3");
            Err(Error::new(ErrorCode::SessionNotAvailable, message))
        }
    }
}

/// The WHERE rules of an entity or a type.
pub fn where_rules(schema: &Schema, declarer: Item) -> &[WhereRule] {
    match declarer {
        Item::Entity(id) => schema.entity(id).where_rules(),
        Item::Type(id) => schema.defined_type(id).where_rules(),
        _ => &[],
    }
}

/// The name by which a rule is validated. A rule without a label is named by its number.
pub fn rule_name(schema: &Schema, rule: &Subject) -> Option<String> {
    let (declarer, label, at) = match *rule {
        Subject::Rule(id) => return Some(schema.name_of(id).to_owned()),
        Subject::WhereRule(declarer, at) => {
            (declarer, where_rules(schema, declarer).get(at)?.label(), at)
        }
        Subject::UniqueRule(id, at) => {
            let rule = schema.entity(id).unique_rules().get(at)?;
            (Item::Entity(id), rule.label(), at)
        }
        _ => return None,
    };
    let label = label.map_or_else(|| (at + 1).to_string(), str::to_owned);
    Some(format!("{}.{label}", schema.name_of(declarer)))
}

impl Error {
    /// The schema of a [base](Error::base) that is an entity or an attribute.
    #[doc(hidden)]
    pub fn base_schema(&self) -> Option<&Schema> {
        self.schema_of_base().map(|base| &base.0)
    }
}

#[doc(hidden)]
impl Session {
    /// Gives a schema its [dictionary model](Session::dictionary_model).
    pub fn add_schema(&mut self, schema: &Schema) -> Result<()> {
        self.change("add_schema", |store_set| store_set.meet(schema))
    }

    /// Removes this very aggregate from a BAG or a SET, and not one that is equal to it.
    pub fn remove_nested(&mut self, id: AggregateId, nested: AggregateId) -> Result<()> {
        let mut cursor = self.aggregate(id)?.cursor()?;
        while cursor.next(self)? {
            let member = cursor.get(self)?.as_aggregate();
            if member.and_then(|member| member.id()) == Some(nested) {
                return cursor.remove(self).map(drop);
            }
        }
        let message = "the aggregate has no such member";
        Err(Error::new(ErrorCode::NoSuchValue, message))
    }

    /// Unsets the members of an ARRAY, and removes those of any other aggregate.
    pub fn clear_aggregate(&mut self, id: AggregateId) -> Result<()> {
        self.unshared().perform("clear_aggregate", |model| {
            let aggregate = model.aggregate_to_change(id)?;
            let length = aggregate.len();
            let kept = usize::from(aggregate.is_among(&[AggregateKind::Array])) * length;
            model.splice(id, 0..length, &vec![Value::Unset; kept])
        })
    }
}

#[doc(hidden)]
impl AggregateRef<'_> {
    /// Whether it is declared as one of these kinds.
    #[inline]
    pub fn is_among(&self, kinds: &[AggregateKind]) -> bool {
        (self.declaration()).is_some_and(|ty| kinds.contains(&ty.kind()))
    }

    /// As [`AggregateRef::lower_bound`] or [`AggregateRef::upper_bound`], for a constant too.
    pub fn any_bound(&self, is_upper: bool) -> Result<i64> {
        let declared = |ty| match is_upper {
            true => AggregateType::upper(ty),
            false => AggregateType::lower(ty),
        };
        match self.declaration().map(declared) {
            Some(&Bound::Constant(value)) => Ok(value),
            None if !is_upper => Ok(0),
            None | Some(Bound::Indeterminate) => {
                Err(Error::new(ErrorCode::ValueNotSet, "the bound is `?`"))
            }
            _ if is_upper => self.upper_bound(),
            _ => self.lower_bound(),
        }
    }

    /// As [`AggregateRef::value_bound_by_index`], for a constant too.
    pub fn any_value_bound(&self, index: i64) -> Result<i64> {
        let first = *self.indices()?.start();
        let position = (index.checked_sub(first)).and_then(|at| usize::try_from(at).ok());
        let member = position.and_then(|at| self.get(at));
        let expected = ExpectedType::of_members(self);
        let constant = member.and_then(|member| expected.inside(member).constant_bound());
        constant.map_or_else(|| self.value_bound_by_index(index), Ok)
    }

    /// Its `aggregation_type`, in a dictionary of its schema. None if the schema expects no
    /// aggregate here.
    pub fn aggregation_type<'d>(&self, dictionary: &'d Dictionary) -> Option<Instance<'d>> {
        let follow = |from: Instance<'d>, name| from.get(name).ok()?.as_instance();
        let unaliased = |mut ty: Instance<'d>| {
            while let Some((_, Subject::Type(_) | Subject::Attribute(_))) = ty.subject() {
                ty = follow(ty, "domain")?;
            }
            Some(ty).filter(|ty| ty.is_kind_of("aggregation_type"))
        };
        let declarer = match self.field.path.selected {
            Selected::Nothing => Subject::Attribute(self.field.attribute()?),
            Selected::Known(id) => Subject::Type(id),
            Selected::Unknown => return None,
        };
        let outermost = unaliased(dictionary.definition(declarer).ok()?)?;
        (0..self.field.path.depth)
            .try_fold(outermost, |ty, _| unaliased(follow(ty, "element_type")?))
    }
}
