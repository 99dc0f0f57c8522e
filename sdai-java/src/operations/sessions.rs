//! `SdaiSession` and `SdaiTransaction` (6.1, 6.5).

use sdai_runtime::part21::ReadOptions;
use sdai_runtime::session::{AccessMode, ImportOptions, Location, ModelId, RepositoryId};
use sdai_runtime::{Catalog, ErrorCode, Schema};

use crate::arguments::Arguments;
use crate::failure::{Outcome, fail, malformed};
use crate::state::State;
use crate::wire::{Item, list};

pub(super) fn mode(arguments: &mut Arguments) -> AccessMode {
    match arguments.flag() {
        true => AccessMode::ReadWrite,
        false => AccessMode::ReadOnly,
    }
}

fn location(arguments: &mut Arguments) -> Outcome<Option<Location>> {
    arguments.optional(|it| Ok(Location::parse(it.text()?)?))
}

pub(super) fn perform(
    state: &mut State,
    number: u32,
    name: &str,
    arguments: &mut Arguments,
) -> Outcome<Item> {
    let open = state.open_mut(number)?;
    Ok(match name {
        "check" => Item::Null,
        "close" => {
            open.session.close()?;
            state.user = None;
            Item::Null
        }
        "implementation" => {
            let it = open.session.implementation()?;
            let [class, transactions, expressions, equivalence] = [
                it.implementation_class,
                it.transaction_level,
                it.expression_level,
                it.domain_equivalence_level,
            ]
            .map(usize::from);
            let texts = list![it.name, it.level, it.sdai_version, it.binding_version];
            list![texts, list![class, transactions, expressions, equivalence]]
        }
        "transaction" => open.transaction_item(),
        "start" => {
            open.edit().start_transaction(mode(arguments))?;
            open.transaction += 1;
            open.transaction_item()
        }
        "repositories" => {
            let only_open = arguments.flag();
            let all = state.open(number)?.session.repositories();
            let listed = all.filter(|it| it.is_open() || !only_open);
            listed.map(|it| state.repository_item(it.id())).collect()
        }
        "active_models" => {
            let is_users = |&id: &ModelId| {
                (open.session.model_info(id)).is_ok_and(|it| it.repository().to_bits().1 != 0)
            };
            open.session.active_models().filter(is_users).collect()
        }
        // Those of these models, given by number, that no abort can bring back.
        "lost_models" => {
            let is_lost = |&own: &i64| {
                let id = ModelId::from_bits(number, own as u32);
                let error = open.session.model_info(id).err();
                error.is_some_and(|it| it.code() == ErrorCode::NoSuchModel)
                    && !open.deleted.contains(&id)
            };
            let numbers = arguments.each(Arguments::integer)?;
            numbers.into_iter().filter(is_lost).collect()
        }
        "data_dictionary" => state.library.session.data_dictionary()?.into(),
        "create" => match (arguments.text()?, location(arguments)?) {
            (name, Some(location)) => open.edit().create_repository_at(&name, &location)?.into(),
            (name, None) => open.edit().create_repository(&name)?.into(),
        },
        "link" => {
            let id = match (arguments.optional(Arguments::text)?, location(arguments)?) {
                (Some(name), Some(location)) => open.edit().link_repository_as(&name, &location)?,
                (None, Some(location)) => open.edit().link_repository(&location)?,
                (name, None) => match name.and_then(|it| open.session.find_repository(&it)) {
                    Some(id) => id,
                    None => {
                        let message = "the session knows no repository of this name";
                        return fail(ErrorCode::NoSuchRepository, message);
                    }
                },
            };
            state.repository_item(id)
        }
        "import" => import(state, number, arguments)?.into(),
        "unlisten" => {
            let id = open.listeners.remove(&arguments.integer()?);
            id.map(|id| open.session.remove_listener(id)).into()
        }
        // The runtime queries only lists of its own.
        "query_list" => {
            let members = arguments.each(Arguments::instance)?;
            let list = open.session.create_list()?;
            let filled = open.session.append_to_list(list, members);
            let found = match filled {
                Ok(()) => super::query(state, number, list, arguments),
                Err(error) => Err(error.into()),
            };
            state.open_mut(number)?.session.delete_list(list)?;
            found?
        }
        _ => return malformed(),
    })
}

/// The schemas that Java found on the class path come first, then those of the open repositories,
/// and then the installed ones.
fn import(state: &mut State, number: u32, arguments: &mut Arguments) -> Outcome<RepositoryId> {
    let reading = ReadOptions::new().any_schema(true);
    let mut options = ImportOptions::new().reading(reading.clone());
    if let Some(name) = arguments.optional(Arguments::text)? {
        options = options.name(name);
    }
    let file = arguments.text()?;
    if let Some(location) = location(arguments)? {
        options = options.location(location);
    }
    let mut schemas = arguments.each(|it| state.schema(it))?;
    let session = state.open_mut(number)?.edit();
    let header = reading.open(&file)?.header().clone();
    let named = |schema: &Schema, name: &String| schema.name().eq_ignore_ascii_case(name);
    let catalog = Catalog::from_env();
    for entry in header.schemas() {
        let names = Catalog::names_for(entry);
        if schemas
            .iter()
            .any(|it| names.iter().any(|name| named(it, name)))
        {
            continue;
        }
        let met = (names.iter()).find_map(|name| session.schemas().find(|it| named(it, name)));
        schemas.extend(match met {
            Some(schema) => Some(schema.clone()),
            None if schemas.is_empty() => catalog.try_schema_for(&header).transpose()?,
            // From edition 2 on, each data section may have a schema of its own.
            None if header.implementation_level().starts_with(['3', '4']) => {
                catalog.find(entry).ok().map(|it| it.load()).transpose()?
            }
            None => None,
        });
    }
    if schemas.is_empty() {
        schemas.push(catalog.schema_for(&header)?);
    }
    let repository = session.import_repository(file, &schemas, &options)?;
    for model in session.repository(repository)?.models()? {
        session.start_access(model, AccessMode::ReadWrite)?;
    }
    Ok(repository)
}

pub(super) fn transaction(
    state: &mut State,
    (session, number): (u32, u32),
    name: &str,
) -> Outcome<Item> {
    let open = state.open_mut(session)?;
    let mode = (open.session.transaction_mode()).filter(|_| open.transaction == number);
    match (name, mode) {
        ("mode", mode) => return Ok(mode.map_or(0, |mode| mode as i64).into()),
        (_, None) => return fail(ErrorCode::NoTransaction, "the transaction has ended"),
        ("commit", _) => open.edit().commit()?,
        ("abort", _) => open.edit().abort()?,
        ("end_and_commit", _) => open.edit().end_transaction_and_commit()?,
        ("end_and_abort", _) => open.edit().end_transaction_and_abort()?,
        _ => return malformed(),
    }
    open.deleted.clear();
    Ok(Item::Null)
}
