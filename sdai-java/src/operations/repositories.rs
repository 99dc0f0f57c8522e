//! `SdaiRepository` (6.3).

use sdai_runtime::part21::WriteOptions;
use sdai_runtime::session::RepositoryId;

use crate::arguments::Arguments;
use crate::failure::{Outcome, malformed};
use crate::state::State;
use crate::wire::Item;

pub(super) fn perform(
    state: &mut State,
    id: RepositoryId,
    name: &str,
    arguments: &mut Arguments,
) -> Outcome<Item> {
    let number = id.to_bits().0;
    if let "create_model" | "create_schema_instance" = name {
        let (own, schema) = (arguments.text()?, state.schema(arguments)?);
        let session = state.open_mut(number)?.edit();
        return Ok(match name {
            "create_model" => session.create_model(id, &own, &schema)?.into(),
            _ => session.create_schema_instance(id, &own, &schema)?.into(),
        });
    }
    let is_library = number == state.library.number;
    let open = state.open_mut(number)?;
    let repository = open.session.repository(id)?;
    Ok(match name {
        "name" => repository.name().into(),
        "location" => repository.location().map(|it| it.to_string()).into(),
        "changed_at" => repository.changed_at()?.into(),
        // The library's own session data is nothing that Java should see.
        "models" if is_library => {
            let dictionaries = open.session.data_dictionary()?;
            (open.session.schema_instance(dictionaries)?.models()).collect()
        }
        "schema_instances" if is_library => vec![open.session.data_dictionary()?].into(),
        "models" => repository.models()?.into(),
        "schema_instances" => repository.schema_instances()?.into(),
        "header" => {
            let header = repository.header()?;
            match arguments.text()?.as_str() {
                "description" => header.description().into(),
                "authors" => header.authors().into(),
                "organizations" => header.organizations().into(),
                "preprocessor_version" => header.preprocessor_version().into(),
                "originating_system" => header.originating_system().into(),
                _ => header.authorization().into(),
            }
        }
        "set_header" => {
            let mut header = repository.header()?.clone();
            match arguments.text()?.as_str() {
                "description" => header.set_description(arguments.each(Arguments::text)?),
                "authors" => header.set_authors(arguments.each(Arguments::text)?),
                "organizations" => header.set_organizations(arguments.each(Arguments::text)?),
                "preprocessor_version" => header.set_preprocessor_version(arguments.text()?),
                "originating_system" => header.set_originating_system(arguments.text()?),
                _ => header.set_authorization(arguments.text()?),
            }
            open.session.set_repository_header(id, header)?.into()
        }
        "find" => {
            let found = open.session.find_by_label(id, &arguments.text()?)?;
            open.session.instance(found)?.into()
        }
        "export" => {
            let (file, options) = (arguments.text()?, WriteOptions::new());
            let warnings = open.session.export_repository(id, file, &options)?;
            warnings.iter().map(|it| it.to_string()).collect()
        }
        "open" => open.edit().open_repository(id)?.into(),
        "close" => open.edit().close_repository(id)?.into(),
        "delete" => open.edit().delete_repository(id)?.into(),
        "unlink" => open.edit().unlink_repository(id)?.into(),
        _ => return malformed(),
    })
}
