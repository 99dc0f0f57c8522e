//! Validation (6.4.5 to 6.4.9, 6.9.11 to 6.9.20, 6.18.3).

use sdai_runtime::dictionary::Subject;
use sdai_runtime::express::{AttributeId, Item, Type, WhereRule};
use sdai_runtime::session::bindings::{rule_name, where_rules};
use sdai_runtime::session::{SchemaInstance, Verdict};
use sdai_runtime::{ErrorCode, Instance, Logical, Schema};

use super::instances::definitions;
use crate::abi::{Boolean, Text, Truth};
use crate::errors::Outcome;
use crate::handles::Handle;
use crate::objects::missing;
use crate::state::{State, call};

fn population(state: &State, handle: Handle) -> Outcome<SchemaInstance<'_>> {
    Ok(state
        .session
        .schema_instance(state.schema_instance(handle)?)?)
}

/// What a handle describes, if that is in `schema`.
fn subject_in<'s>(
    state: &'s State,
    schema: &Schema,
    handle: Handle,
) -> Option<(&'s Schema, &'s Subject)> {
    (state.subject(handle)).filter(|(described, _)| described.shares_ids(schema))
}

fn no_such_rule<T>() -> Outcome<T> {
    missing(ErrorCode::RuleNotDefined, "rule")
}

fn global_rule(state: &mut State, instance: Handle, name: &str, list: Handle) -> Outcome<Truth> {
    let instance = population(state, instance)?;
    let (verdict, schema) = (instance.validate_global_rule(name)?, instance.schema());
    let Some(rule) = schema.find(name) else {
        return no_such_rule();
    };
    let clauses = verdict.offenders().iter();
    let clauses = clauses.map(|&at| (schema, Subject::WhereRule(rule, at)));
    state.append(list, definitions(state, clauses)?)?;
    Ok(verdict.result().into())
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiValidateGlobalRule(instance: Handle, rule: Handle, list: Handle) -> Truth {
    call(|state| {
        let name = match subject_in(state, population(state, instance)?.schema(), rule) {
            Some((schema, &Subject::Rule(id))) => schema.name_of(id).to_owned(),
            _ => return no_such_rule(),
        };
        global_rule(state, instance, &name, list)
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiValidateGlobalRuleBN(instance: Handle, name: Text, list: Handle) -> Truth {
    call(|state| global_rule(state, instance, name.get(ErrorCode::RuleNotDefined)?, list))
}

fn uniqueness(state: &mut State, instance: Handle, name: &str, list: Handle) -> Outcome<Truth> {
    let verdict = population(state, instance)?.validate_uniqueness_rule(name)?;
    state.append(list, verdict.offenders().to_vec())?;
    Ok(verdict.result().into())
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiValidateUniqueness(instance: Handle, rule: Handle, list: Handle) -> Truth {
    call(|state| {
        let name = match subject_in(state, population(state, instance)?.schema(), rule) {
            Some((schema, rule @ Subject::UniqueRule(..))) => rule_name(schema, rule),
            _ => None,
        };
        let Some(name) = name else {
            return no_such_rule();
        };
        uniqueness(state, instance, &name, list)
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiValidateUniquenessBN(
    instance: Handle,
    entity: Text,
    label: Text,
    list: Handle,
) -> Truth {
    call(|state| {
        let code = ErrorCode::RuleNotDefined;
        let name = format!("{}.{}", entity.get(code)?, label.get(code)?);
        uniqueness(state, instance, &name, list)
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiValidateReferenceDomain(
    domain: Handle,
    instance: Handle,
    list: Handle,
) -> Truth {
    call(|state| {
        let id = state.schema_instance(domain)?;
        let check = |state: &State, instance: Instance<'_>| {
            (state.session.schema_instance(id)?).validate_reference_domain(instance)
        };
        Ok(attributes(state, instance, list, check)?.into())
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiValidateSchemaInstance(instance: Handle) -> Truth {
    call(|state| {
        let id = state.schema_instance(instance)?;
        Ok(state.session.validate_schema_instance(id)?.into())
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiIsValidationCurrent(instance: Handle) -> Boolean {
    call(|state| Ok(population(state, instance)?.is_validation_current()?.into()))
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiValidateWhereRule(instance: Handle, rule: Handle) -> Truth {
    call(|state| {
        let instance = state.instance(instance)?;
        if let Some((schema, rule @ Subject::WhereRule(..))) =
            subject_in(state, instance.schema(), rule)
            && let Some(name) = rule_name(schema, rule)
        {
            return Ok(instance.validate_where_rule(&name)?.into());
        }
        no_such_rule()
    })
}

/// The most specific of an instance's entities that has a rule with this label, or else the type of
/// one of its attributes.
fn declarer_of(instance: Instance<'_>, label: &str) -> Option<Item> {
    let entities = instance.entities().iter().rev().map(|&id| Item::Entity(id));
    let types = instance
        .attributes()
        .filter_map(|attribute| match attribute.ty().innermost() {
            &Type::Defined(id) => Some(Item::Type(id)),
            _ => None,
        });
    entities.chain(types).find(|&declarer| {
        let rules = where_rules(instance.schema(), declarer).iter();
        (rules.filter_map(WhereRule::label)).any(|own| own.eq_ignore_ascii_case(label))
    })
}

#[unsafe(no_mangle)]
extern "C-unwind" fn sdaiValidateWhereRuleBN(instance: Handle, label: Text) -> Truth {
    call(|state| {
        let instance = state.instance(instance)?;
        let label = label.get(ErrorCode::RuleNotDefined)?;
        let name = match declarer_of(instance, label) {
            Some(declarer) => format!("{}.{label}", instance.schema().name_of(declarer)),
            None if label.contains('.') => label.to_owned(),
            None => return missing(ErrorCode::RuleNotDefined, &format!("rule: `{label}`")),
        };
        Ok(instance.validate_where_rule(&name)?.into())
    })
}

/// Runs a check on an instance, and appends the attributes that fail it.
fn attributes(
    state: &mut State,
    instance: Handle,
    list: Handle,
    check: impl FnOnce(&State, Instance<'_>) -> sdai_runtime::Result<Verdict<AttributeId>>,
) -> Outcome<Logical> {
    let instance = state.instance(instance)?;
    let verdict = check(state, instance)?;
    let offenders = verdict
        .offenders()
        .iter()
        .map(|&id| (instance.schema(), id));
    state.append(list, definitions(state, offenders)?)?;
    Ok(verdict.result())
}

/// Each of these returns `$result`, and is the runtime's `$check`.
macro_rules! checks {
    ($($function:ident -> $result:ty = $check:ident,)*) => {$(
        #[unsafe(no_mangle)]
        extern "C-unwind" fn $function(instance: Handle, list: Handle) -> $result {
            call(|state| Ok(attributes(state, instance, list, |_, it| it.$check())?.into()))
        }
    )*};
}

checks! {
    sdaiValidateRequiredAttrs -> Boolean = validate_required_attributes,
    sdaiValidateInverseAttrs -> Boolean = validate_inverse_attributes,
    sdaiValidateAttrTypes -> Truth = validate_references,
    sdaiValidateAggrSizes -> Truth = validate_aggregate_sizes,
    sdaiValidateAggrUni -> Boolean = validate_aggregate_uniqueness,
    sdaiValidateArrayNotOptional -> Boolean = validate_array_members,
    sdaiValidateStringWidth -> Truth = validate_string_widths,
    sdaiValidateBinaryWidth -> Truth = validate_binary_widths,
    sdaiValidateRealPrecision -> Truth = validate_real_precision,
    sdaiValidateTypePath -> Truth = validate_type_paths,
}
