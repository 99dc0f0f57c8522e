//! From a value of a model to an item for Java.

use std::fmt;

use sdai_runtime::express::{AggregateKind, AttributeId, AttributeKind, Type, TypeId, Underlying};
use sdai_runtime::session::bindings::ExpectedType;
use sdai_runtime::session::{Cursor, Session};
use sdai_runtime::{AggregateId, AggregateRef, ErrorCode, Instance, ValueRef};

use crate::failure::{Outcome, fail};
use crate::wire::{Item, Writer, leaf_of, list, logical_number, tag};

/// The deepest aggregates that have classes of their own.
const MAX_CLASS_DEPTH: usize = 32;

/// The type under which Java sees an attribute. It is the declaration that Java named, since the
/// numbers of an enumeration's items are those of that declaration.
#[inline]
pub(crate) fn expected_for(instance: Instance<'_>, attribute: AttributeId) -> ExpectedType<'_> {
    let declared = instance.schema().attribute(attribute);
    let narrowed = match declared.ty() {
        Type::Generic { .. } => instance.attribute(attribute).unwrap_or(declared),
        _ => declared,
    };
    ExpectedType::new(instance.schema(), Some(narrowed.ty()))
}

/// Whether a value of a select has no type name to tell its case, as a derived one may not.
#[inline]
pub(crate) fn lacks_case(value: ValueRef<'_>, expected: ExpectedType<'_>) -> bool {
    let needs_none = matches!(
        value,
        ValueRef::Instance(_) | ValueRef::Typed(_) | ValueRef::Unset | ValueRef::Derived
    );
    !needs_none && expected.is_select()
}

/// The case of a value that [lacks one](lacks_case): the type that a redeclaration gives the
/// attribute, or else the only type of the select that can hold a derived value.
pub(crate) fn implied_case(
    instance: Instance<'_>,
    attribute: AttributeId,
    value: ValueRef<'_>,
) -> Option<TypeId> {
    let (schema, narrowed) = (instance.schema(), instance.attribute(attribute).ok()?);
    let expected = expected_for(instance, attribute);
    if !lacks_case(value, expected) {
        return None;
    }
    let leaves = schema.select_leaves(expected.as_select()?);
    let mut ty = narrowed.ty();
    while let &Type::Defined(id) = ty {
        match schema.defined_type(id).underlying() {
            _ if leaves.types().contains(&id) => return Some(id),
            Underlying::Type(renamed) => ty = renamed,
            _ => break,
        }
    }
    let can_hold = |&&id: &&TypeId| match (value, schema.base_type(id).underlying()) {
        (ValueRef::Enumeration(item), Underlying::Enumeration(of)) => of.position(item).is_some(),
        (_, Underlying::Type(ty)) => matches!(
            (value, ty),
            (ValueRef::Integer(_), Type::Integer)
                | (
                    ValueRef::Integer(_) | ValueRef::Real(_),
                    Type::Real { .. } | Type::Number
                )
                | (ValueRef::Logical(_), Type::Logical | Type::Boolean)
                | (ValueRef::String(_), Type::String { .. })
                | (ValueRef::Binary(_), Type::Binary { .. })
                | (ValueRef::Aggregate(_), Type::Aggregate(_))
        ),
        _ => false,
    };
    let mut cases = leaves.types().iter().filter(can_hold);
    match (narrowed.kind(), cases.next(), cases.next()) {
        (AttributeKind::Derived, Some(&only), None) => Some(only),
        _ => None,
    }
}

/// An iterator's place as Java keeps it: 0, a member's number, or the largest `int` at the end.
pub(crate) fn cursor_at(aggregate: AggregateId, place: i64) -> Cursor {
    match place == i64::from(i32::MAX) {
        true => Cursor::at(aggregate, usize::MAX),
        false => Cursor::at(aggregate, place as usize),
    }
}

pub(crate) fn place_of(cursor: &Cursor) -> usize {
    cursor.number().min(i32::MAX as usize)
}

/// A member by its index, or by an iterator's place. A SET or a BAG is indexed from 1.
#[inline]
pub(crate) fn member(
    session: &Session,
    id: AggregateId,
    at: i64,
    is_index: bool,
) -> Outcome<(ValueRef<'_>, ExpectedType<'_>)> {
    let aggregate = session.aggregate(id)?;
    let found = if is_index && !aggregate.is_among(&[AggregateKind::Set, AggregateKind::Bag]) {
        aggregate.get_by_index(at)
    } else if is_index && !(1..=aggregate.len() as i64).contains(&at) {
        let message = format!("there is no index {at} among {} members", aggregate.len());
        return fail(ErrorCode::InvalidIndex, message);
    } else {
        cursor_at(id, at).get(session)
    };
    let value = match found {
        Err(error) if error.code() == ErrorCode::ValueNotSet => ValueRef::Unset,
        other => other?,
    };
    Ok((value, ExpectedType::of_members(&aggregate)))
}

/// The name of the class for an aggregate with such members (8.7), and whether they are instances.
pub(crate) fn class_name(mut members: ExpectedType<'_>) -> Item {
    let mut name = String::from("A");
    while matches!(members.plain(), Some(Type::Aggregate(_))) && name.len() < MAX_CLASS_DEPTH {
        name.push('a');
        members = members.member();
    }
    let schema = members.schema();
    let declared = match members.plain() {
        Some(&Type::Entity(id)) => Some(schema.name_of(id)),
        _ => members.as_select().map(|id| schema.name_of(id)),
    };
    let simple = match (members.plain(), members.underlying()) {
        (Some(Type::Integer), _) => "_integer",
        (Some(Type::Real { .. } | Type::Number), _) => "_double",
        (Some(Type::Boolean), _) => "_boolean",
        (Some(Type::String { .. }), _) => "_string",
        (Some(Type::Binary { .. }), _) => "_binary",
        (Some(Type::Logical), _) | (_, Some(Underlying::Enumeration(_))) => "_enumeration",
        _ => "",
    };
    let is_generic = matches!(members.plain(), Some(Type::GenericEntity { .. }));
    let has_instances = name.len() == 1 && (declared.is_some() || is_generic);
    list![name + simple, declared, has_instances]
}

/// The names of an instance's leaves, and of all its entities.
pub(crate) fn type_names(instance: Instance<'_>) -> Item {
    let names = |ids: &[_]| -> Item {
        let schema = instance.schema();
        ids.iter().map(|&id| schema.entity(id).name()).collect()
    };
    list![names(instance.leaves()), names(instance.entities())]
}

/// An instance in the manner of an exchange file.
pub(crate) fn text_of(instance: Instance<'_>, label: &str) -> String {
    let values: Vec<_> = instance.values().map(|it| it.1.to_string()).collect();
    let entity = instance.type_name().to_ascii_uppercase();
    format!("{label}{entity}({})", values.join(", "))
}

/// Writes one value.
pub(crate) struct Encoder<'a> {
    pub(crate) out: &'a mut Writer,
    /// How to find the value again, since what a derivation constructs has no id: an instance, a
    /// domain, and steps. A step is the number of an attribute, or the complement of a position.
    pub(crate) route: Option<&'a mut Vec<Item>>,
    /// Names the value in a message.
    pub(crate) subject: &'a dyn fmt::Display,
}

impl Encoder<'_> {
    /// False if the value is a computed one, or a faulty one, and there is no route.
    #[inline]
    pub(crate) fn write(&mut self, value: ValueRef<'_>, expected: ExpectedType<'_>) -> bool {
        let out = &mut *self.out;
        match value {
            ValueRef::Unset | ValueRef::Derived => out.tag(tag::NULL),
            // A REAL or a NUMBER that is redeclared as an INTEGER is still stored as a real.
            ValueRef::Real(value)
                if value == (value as i64) as f64
                    && matches!(expected.plain(), Some(Type::Integer)) =>
            {
                out.item(&Item::Integer(value as i64))
            }
            ValueRef::Real(value) => out.tag(tag::REAL).long(value.to_bits()),
            ValueRef::String(text) => out.tag(tag::TEXT).text(text),
            ValueRef::Instance(instance) if !instance.id().is_constructed() => {
                out.instance(instance.id(), leaf_of(instance))
            }
            _ => return self.write_declared(value, expected),
        };
        true
    }

    /// An `int` stands for three kinds of value, so each must be of the kind that is declared.
    fn write_declared(&mut self, value: ValueRef<'_>, expected: ExpectedType<'_>) -> bool {
        let enumeration = match expected.underlying() {
            Some(Underlying::Enumeration(enumeration)) => Some(enumeration),
            _ => None,
        };
        let item = match (value, expected.plain()) {
            (ValueRef::Typed(typed), _) => {
                let Some(id) = typed.type_id() else {
                    return self.write_fault(value);
                };
                self.out.tag(tag::TYPED).word(id.index() as u32);
                return self.write(typed.value(), expected.named(id));
            }
            (ValueRef::Aggregate(members), _) => return self.write_aggregate(members, expected),
            (ValueRef::Instance(constructed), _) => {
                let Some(route) = &self.route else {
                    return false;
                };
                let (names, text) = (type_names(constructed), text_of(constructed, ""));
                self.out.tag(tag::CONSTRUCTED);
                list![names, text, route.to_vec()]
            }
            (ValueRef::Enumeration(item), _) => {
                match enumeration.and_then(|enumeration| enumeration.position(item)) {
                    Some(position) => Item::from(position + 1),
                    None => return self.write_fault(value),
                }
            }
            (ValueRef::Integer(_), Some(Type::Logical)) => return self.write_fault(value),
            (ValueRef::Logical(_), Some(Type::Integer | Type::Real { .. } | Type::Number)) => {
                return self.write_fault(value);
            }
            _ if enumeration.is_some() => return self.write_fault(value),
            (ValueRef::Integer(value), Some(Type::Real { .. } | Type::Number)) => {
                Item::Real(value as f64)
            }
            (ValueRef::Integer(value), _) => Item::Integer(value),
            (ValueRef::Logical(value), plain) => match value.to_bool() {
                Some(value) if !matches!(plain, Some(Type::Logical)) => Item::Boolean(value),
                _ => Item::Integer(logical_number(value)),
            },
            (ValueRef::Binary(bits), _) => {
                Item::Binary(bits.iter().map(|bit| if bit { '1' } else { '0' }).collect())
            }
            _ => return self.write_fault(value),
        };
        self.out.item(&item);
        true
    }

    fn write_aggregate(&mut self, members: AggregateRef<'_>, expected: ExpectedType<'_>) -> bool {
        if let Some(id) = members.id().filter(|id| !id.owner().is_constructed()) {
            self.out.aggregate(id);
            return true;
        }
        if self.route.is_none() {
            return false;
        }
        let expected = expected.member();
        let first = members.indices().map_or(1, |indices| *indices.start());
        self.out.tag(tag::COMPUTED).item(&class_name(expected));
        self.out.long(first as u64).word(members.len() as u32);
        for (position, member) in (0..).zip(members) {
            (self.route.iter_mut()).for_each(|route| route.push(Item::Integer(!position)));
            self.write(member, expected);
            self.route.iter_mut().for_each(|route| drop(route.pop()));
        }
        true
    }

    #[cold]
    fn write_fault(&mut self, value: ValueRef<'_>) -> bool {
        let (code, fault) = match value {
            ValueRef::Dangling(_) => (ErrorCode::NoSuchInstance, "is not to be found"),
            _ => (ErrorCode::InvalidValueType, "is not of the declared type"),
        };
        (self.out).fault(code, &format!("{}: {value} {fault}", self.subject));
        self.route.is_some()
    }
}
