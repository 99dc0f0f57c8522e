//! The requests that need no session: opening one, and finding schemas and their definitions.

use sdai_runtime::dictionary::Subject;
use sdai_runtime::express::{SchemaSet, Source, TypeId};
use sdai_runtime::part21::ReadOptions;
use sdai_runtime::session::bindings::transaction_level;
use sdai_runtime::{Catalog, Error, ErrorCode, Schema};

use crate::arguments::Arguments;
use crate::failure::{Outcome, fail, malformed};
use crate::state::{Open, State};
use crate::wire::{Item, attribute_number, list};

pub(super) fn perform(state: &mut State, name: &str, arguments: &mut Arguments) -> Outcome<Item> {
    Ok(match name {
        "open" => {
            if state.user.is_some() {
                return fail(ErrorCode::SessionOpen, "a session is open: close it first");
            }
            let level = transaction_level(&arguments.text()?, &arguments.text()?)?;
            state.user.insert(Open::new(level)?).item()
        }
        "session" => state.user.as_ref().map(Open::item).into(),
        "library" => state.library.item(),
        "installed" => {
            let entries = Catalog::from_env().entries();
            entries.iter().map(|entry| entry.name()).collect()
        }
        "load" => {
            let schema = Catalog::from_env().find(&arguments.text()?)?.load()?;
            state.schema_item(&schema)?
        }
        "parse" => {
            let name = arguments.text()?;
            let sources = arguments.each(Arguments::text)?;
            let sources = sources.as_chunks().0.iter().cloned();
            let set = SchemaSet::parse(sources.map(|[name, text]| Source::new(name, text)));
            state.schema_item(&set.schema(&name).map_err(Error::from)?.into())?
        }
        // For each entry of a file's FILE_SCHEMA, the schemas that could serve it, best first.
        "schemas_for_file" => {
            let reader = ReadOptions::new().open(arguments.text()?)?;
            let entries = reader.header().schemas().into_iter();
            entries.map(Catalog::names_for).collect()
        }
        // The schema of a definition, and its number if it is an attribute or a defined type.
        "subject" => {
            let Some((schema, subject)) = state.subject(arguments) else {
                return Ok(Item::Null);
            };
            let number = match *subject {
                Subject::Attribute(id) => attribute_number(id),
                Subject::Type(id) => id.index() as i64,
                _ => -1,
            };
            list![state.schema_item(&schema.clone())?, number]
        }
        // The names of a definition's leaves, and of all its entities.
        "type_names" => {
            let ty = state.entity_type(arguments)?;
            let leaves = ty.leaves().iter().map(|&id| ty.schema().entity(id));
            let all = leaves.clone().flat_map(|leaf| leaf.ancestry());
            list![
                leaves.map(|leaf| leaf.name()).collect::<Item>(),
                all.map(|&id| ty.schema().name_of(id)).collect::<Item>(),
            ]
        }
        "is_subtype" | "is_equivalent" => {
            let (ty, other) = (state.entity_type(arguments)?, state.entity_type(arguments)?);
            // Only the user's session knows the equivalences that its repositories declare.
            let session = &state.user.as_ref().unwrap_or(&state.library).session;
            match name {
                "is_subtype" => session.is_sdai_subtype_of(&ty, &other)?.into(),
                _ => session.is_domain_equivalent_with(&ty, &other)?.into(),
            }
        }
        _ => {
            let schema = state.schema(arguments)?;
            of_schema(state, &schema, name, arguments)?
        }
    })
}

fn of_schema(
    state: &mut State,
    schema: &Schema,
    name: &str,
    arguments: &mut Arguments,
) -> Outcome<Item> {
    let library = &state.library.session;
    Ok(match name {
        "digest" => (schema.digest() as i64).into(),
        "dictionary_model" => library.dictionary_model(schema)?.into(),
        "definition" => state.definition(schema, Subject::Schema)?,
        "entity" => (library.dictionary(schema)?.entity(arguments.text()?)?).into(),
        "attribute" => state.definition(schema, arguments.attribute()?)?,
        "type" => state.definition(schema, TypeId::from_index(arguments.integer()? as usize))?,
        "complex" => {
            let types = arguments.each(|it| state.entity_type(it))?;
            state.definition_of(&library.complex_entity_type(schema, &types)?)?
        }
        _ => return malformed(),
    })
}
