//! `EEntity` (7.3).

use sdai_runtime::express::{AttributeId, AttributeKind, Type};
use sdai_runtime::session::bindings::ExpectedType;
use sdai_runtime::session::{ModelId, Verdict};
use sdai_runtime::{ErrorCode, Instance, InstanceId, ValueRef};

use super::schema_instances::rule;
use crate::arguments::Arguments;
use crate::failure::{Outcome, fail, malformed};
use crate::reading::{Encoder, class_name, expected_for, implied_case, text_of, type_names};
use crate::state::{Logged, State};
use crate::wire::{Item, Writer, list, numbered_attribute, tag};
use crate::writing::{new_aggregate, value_for};

fn models(arguments: &mut Arguments) -> Outcome<Option<Vec<ModelId>>> {
    arguments.optional(|it| it.each(Arguments::model))
}

pub(super) fn perform(
    state: &mut State,
    id: InstanceId,
    name: &str,
    arguments: &mut Arguments,
) -> Outcome<Item> {
    if let "put" | "create" | "unset" | "delete" = name {
        return change(state, id, name, arguments);
    }
    let (session, instance) = (state.session_of(id)?, state.instance(id)?);
    let schema = instance.schema().clone();
    Ok(match name {
        "get" => get(state, instance, arguments)?,
        "schema" => state.schema_item(&schema)?,
        "type_names" => type_names(instance),
        "model" => session.model_of(id)?.into(),
        "type" => state.definition_of(&instance.entity_type())?,
        "is_instance_of" => (session.is_instance_of(id, &state.entity_type(arguments)?)?).into(),
        "is_kind_of" => (session.is_sdai_kind_of(id, &state.entity_type(arguments)?)?).into(),
        "label" => session.persistent_label(id)?.into(),
        "description" => session.description(id)?.into(),
        "text" => {
            let label = session.persistent_label(id);
            let label = label.unwrap_or_else(|_| format!("#{}", instance.name()));
            text_of(instance, &format!("{label}=")).into()
        }
        "name_attribute" => {
            let attribute = instance.attribute(arguments.attribute()?)?;
            format!("{instance}.{}", attribute.name()).into()
        }
        "value_bound" => {
            let attribute = instance.attribute(arguments.attribute()?)?.id();
            let expected = expected_for(instance, attribute).inside(instance.get(attribute)?);
            let constant = expected.constant_bound();
            (constant.map_or_else(|| instance.value_bound(attribute), Ok)?).into()
        }
        "users" => {
            let domain = state.domain(id, models(arguments)?.as_deref())?;
            state.instances(domain.find_users(id)?)?
        }
        "used_in" => {
            let domain = state.domain(id, models(arguments)?.as_deref())?;
            state.instances(domain.find_used_in(id, arguments.attribute()?)?)?
        }
        "roles" => {
            let domain = state.domain(id, models(arguments)?.as_deref())?;
            let roles = domain.find_roles(id)?.into_iter();
            let roles: Vec<_> = roles
                .map(|(schema, it)| (schema.clone(), it.id()))
                .collect();
            state.definitions(roles)?
        }
        "data_types" => {
            let types = session.find_data_types(id)?.into_iter();
            let types: Vec<_> = types.map(|(schema, it)| (schema.clone(), it)).collect();
            state.definitions(types)?
        }
        "is_identical" | "equals_by_value" => {
            let other = session.instance(arguments.instance()?)?;
            match name {
                "is_identical" => is_identical(instance, other).into(),
                _ => instance.equals_by_value(other)?.into(),
            }
        }
        "validate_where_rule" => {
            (instance.validate_where_rule(&rule(state, &schema, arguments)?)?).into()
        }
        "validate" => {
            let verdict = validate(instance, &arguments.text()?)?;
            let offenders = verdict.offenders().iter().map(|&id| (schema.clone(), id));
            list![verdict.result(), state.definitions(offenders)?]
        }
        _ => return malformed(),
    })
}

fn is_identical(instance: Instance<'_>, other: Instance<'_>) -> bool {
    let values = |of: Instance<'_>| -> Vec<_> { of.values().map(|it| it.1.to_value()).collect() };
    instance.entity_type() == other.entity_type() && values(instance) == values(other)
}

fn validate(instance: Instance<'_>, check: &str) -> Outcome<Verdict<AttributeId>> {
    Ok(match check {
        "required" => instance.validate_required_attributes(),
        "inverse" => instance.validate_inverse_attributes(),
        "references" => instance.validate_references(),
        "sizes" => instance.validate_aggregate_sizes(),
        "uniqueness" => instance.validate_aggregate_uniqueness(),
        "arrays" => instance.validate_array_members(),
        "strings" => instance.validate_string_widths(),
        "binaries" => instance.validate_binary_widths(),
        "reals" => instance.validate_real_precision(),
        _ => return malformed(),
    }?)
}

/// The value at the end of a [route](Encoder::route). Its domain is a list of models, true for the
/// instance's own model, or null for all that are open.
fn get(state: &State, instance: Instance<'_>, arguments: &mut Arguments) -> Outcome<Item> {
    let (given, steps) = (arguments.item(), arguments.each(Arguments::integer)?);
    let Some((&first, rest)) = steps.split_first() else {
        return malformed();
    };
    let domain = match &given {
        Item::Null => None,
        Item::Boolean(_) => Some(state.domain(instance.id(), None)?),
        listed => {
            let models = models(&mut Arguments::of(list![listed.clone()])?)?;
            Some(state.domain(instance.id(), models.as_deref())?)
        }
    };
    let attribute = numbered_attribute(first);
    let declaration = instance.attribute(attribute)?;
    let mut route = vec![instance.into(), given];
    route.extend(steps.iter().map(|&step| Item::Integer(step)));
    let subject = format!("{instance}.{}", declaration.name());
    let mut out = Writer::default();
    let mut encoder = Encoder {
        out: &mut out,
        route: Some(&mut route),
        subject: &subject,
    };
    let expected = expected_for(instance, attribute);
    let mut write = |value: ValueRef<'_>| match implied_case(instance, attribute, value) {
        Some(case) => {
            if rest.is_empty() {
                encoder.out.tag(tag::TYPED).word(case.index() as u32);
            }
            follow(&mut encoder, value, expected.named(case), rest)
        }
        None => follow(&mut encoder, value, expected, rest),
    };
    match domain {
        None => write(instance.get(attribute)?)?,
        Some(domain) if declaration.kind() != AttributeKind::Inverse => {
            domain.read(instance, attribute, write)??;
        }
        // In Java an inverse attribute is an aggregate, even if it has at most one member.
        Some(domain) => {
            let users = domain.users_through(instance.id(), attribute)?;
            let members = match expected.plain() {
                Some(Type::Aggregate(_)) => expected.member(),
                _ => expected,
            };
            out.tag(tag::COMPUTED).item(&class_name(members));
            out.long(1).word(users.len() as u32);
            (users.into_iter()).fold(&mut out, |out, user| out.item(&user.into()));
        }
    }
    Ok(Item::Encoded(out.0))
}

fn follow<'m>(
    encoder: &mut Encoder<'_>,
    mut value: ValueRef<'m>,
    mut expected: ExpectedType<'m>,
    steps: &[i64],
) -> Outcome<()> {
    let changed = || {
        let message = "the derived value that had this entity has changed";
        fail(ErrorCode::NoSuchInstance, message)
    };
    for &step in steps {
        (value, expected) = match value.untyped() {
            ValueRef::Instance(owner) if step >= 0 => {
                let attribute = numbered_attribute(step);
                (owner.get(attribute)?, expected_for(owner, attribute))
            }
            ValueRef::Aggregate(members) if step < 0 => match members.get(!step as usize) {
                Some(member) => (member, expected.inside(value).member()),
                None => return changed(),
            },
            _ => return changed(),
        };
    }
    encoder.write(value, expected);
    Ok(())
}

fn change(
    state: &mut State,
    id: InstanceId,
    name: &str,
    arguments: &mut Arguments,
) -> Outcome<Item> {
    let open = state.open_mut(id.to_bits().0)?;
    // A lack of access is reported before any other fault.
    let model = open.model_holding(id)?;
    let instance = model.instance(id)?;
    if name == "delete" {
        let leaves = instance.leaves().into();
        let holder = open.session.model_of(id)?;
        open.model_holding(id)?.delete(id)?;
        open.note(Logged {
            id,
            model: holder,
            leaves,
            is_new: false,
        });
        return Ok(Item::Null);
    }
    let (attribute, path) = (arguments.attribute()?, arguments.path()?);
    let narrowed = instance.attribute(attribute)?.id();
    let expected = match expected_for(instance, attribute) {
        select if select.is_select() && path.is_empty() => expected_for(instance, narrowed),
        expected => expected,
    };
    Ok(match name {
        "put" => {
            let value = value_for(expected, arguments.item(), &path)?;
            model.put_attribute(id, attribute, value)?.into()
        }
        "create" => {
            let new = new_aggregate(expected, &path);
            model.create_aggregate(id, attribute, new)?.into()
        }
        _ => model.unset(id, attribute)?.into(),
    })
}
