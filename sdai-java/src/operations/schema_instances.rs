//! `SchemaInstance` (6.6).

use sdai_runtime::dictionary::Subject;
use sdai_runtime::session::SchemaInstanceId;
use sdai_runtime::session::bindings::rule_name;
use sdai_runtime::{Logical, Schema};

use super::no_such_rule;
use crate::arguments::Arguments;
use crate::failure::{Outcome, malformed};
use crate::state::State;
use crate::wire::{Item, list};

/// A rule of `schema`, which Java gives by its name or else by its definition.
pub(super) fn rule(state: &State, schema: &Schema, arguments: &mut Arguments) -> Outcome<String> {
    let name = arguments.optional(Arguments::text)?;
    let subject = state
        .subject(arguments)
        .filter(|it| it.0.shares_ids(schema));
    let name = name.or_else(|| subject.and_then(|(schema, rule)| rule_name(schema, rule)));
    name.map_or_else(no_such_rule, Ok)
}

/// Puts the entity before the label of a UNIQUE rule, if only one entity has such a rule.
fn qualified(schema: &Schema, name: String) -> String {
    let mut owners = schema.entities().filter(|entity| {
        let mut labels = entity.unique_rules().iter().filter_map(|it| it.label());
        labels.any(|label| label.eq_ignore_ascii_case(&name))
    });
    match (schema.find(&name), owners.next(), owners.next()) {
        (None, Some(only), None) => format!("{}.{name}", only.name()),
        _ => name,
    }
}

pub(super) fn perform(
    state: &mut State,
    id: SchemaInstanceId,
    name: &str,
    arguments: &mut Arguments,
) -> Outcome<Item> {
    let number = id.to_bits().0;
    let session = &state.open(number)?.session;
    let population = session.schema_instance(id)?;
    let schema = population.schema().clone();
    Ok(match name {
        "name" => population.name().into(),
        "models" => population.models().collect(),
        "schema" => state.schema_item(&schema)?,
        "repository" => population.repository().into(),
        "changed_at" => population.changed_at().into(),
        "validated_at" => population.validated_at().into(),
        "validation_result" => population.validation_result().into(),
        "is_validation_current" => population.is_validation_current()?.into(),
        "validate_global_rule" => {
            let name = rule(state, &schema, arguments)?;
            let verdict = population.validate_global_rule(&name)?;
            let Some(rule) = schema.find(&name) else {
                return no_such_rule();
            };
            let clause = |&at| (schema.clone(), Subject::WhereRule(rule, at));
            let clauses = state.definitions(verdict.offenders().iter().map(clause))?;
            list![verdict.result(), clauses]
        }
        "validate_uniqueness_rule" => {
            let name = qualified(&schema, rule(state, &schema, arguments)?);
            let verdict = population.validate_uniqueness_rule(&name)?;
            list![
                verdict.result(),
                state.instances(verdict.offenders().to_vec())?
            ]
        }
        // Part 27 leaves out the instance that Part 22 takes, so each is checked.
        "validate_reference_domain" => {
            let (mut result, mut offenders) = (Logical::True, Vec::new());
            let models: Vec<_> = population.models().collect();
            for instance in session.domain_of_models(&models)?.instances()? {
                let own = population.validate_reference_domain(instance)?.result();
                offenders.extend((own == Logical::False).then_some(instance));
                result = result & own;
            }
            list![result, offenders]
        }
        _ => {
            let session = state.open_mut(number)?.edit();
            match name {
                "validate" => session.validate_schema_instance(id)?.into(),
                "delete" => session.delete_schema_instance(id)?.into(),
                "rename" => session
                    .rename_schema_instance(id, &arguments.text()?)?
                    .into(),
                "add_model" => session.add_model(id, arguments.model()?)?.into(),
                "remove_model" => session.remove_model(id, arguments.model()?)?.into(),
                _ => return malformed(),
            }
        }
    })
}
