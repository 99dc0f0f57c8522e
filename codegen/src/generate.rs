//! The passes in order: check the text, resolve the schemas, plan each, and emit it.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use express_parser::{Diagnostic, Schema, SchemaSet, Source};

use crate::emit::{self, Embedded, Threads};
use crate::options::Options;
use crate::plan::Plan;
use crate::{Error, Output, package};

pub(crate) fn files(sources: Vec<Source>, options: &Options) -> Result<Output, Error> {
    let (schemas, warnings) = resolve(sources, options)?;
    let plans = schemas.iter().map(|schema| Plan::new(schema, options));
    let plans = plans.collect::<Result<Vec<_>, _>>()?;
    let (mut files, folder) = match &options.package {
        Some(name) => (
            package::files(name, &plans, options)?,
            Path::new(package::MODULES),
        ),
        None => (Vec::new(), Path::new("")),
    };
    for plan in &plans {
        let mut embedded = Vec::new();
        for source in plan.schema.sources() {
            let name = file_name(source);
            let path = match &options.linked_sources {
                Some(originals) => format!("{originals}/{name}"),
                None => copy(source, folder, &mut files),
            };
            embedded.push((name, Embedded::File(path)));
        }
        let path = folder.join(format!("{}.rs", plan.schema.name().to_ascii_lowercase()));
        files.push((path, emit::module(plan, &embedded, Threads::All)));
    }
    Ok(Output { files, warnings })
}

pub(crate) fn inline(source: Source, options: &Options) -> Result<String, Error> {
    let (schemas, _) = resolve(vec![source.clone()], options)?;
    let named = options.schemas.first().and_then(|name| {
        schemas
            .iter()
            .find(|schema| schema.name().eq_ignore_ascii_case(name))
    });
    let schema = named
        .or(schemas.last())
        .expect("resolving gives at least one schema");
    let embedded = [(source.name(), Embedded::Text(source.text()))];
    Ok(emit::module(
        &Plan::new(schema, options)?,
        &embedded,
        Threads::Current,
    ))
}

/// The schemas to generate, and the warnings about their text.
fn resolve(
    sources: Vec<Source>,
    options: &Options,
) -> Result<(Vec<Schema>, Vec<Diagnostic>), Error> {
    let whole = SchemaSet::parse(sources);
    let diagnostics = match &options.schemas[..] {
        [] => whole.check_names(),
        wanted => whole.check_used_by(wanted),
    };
    if let Some(error) = express_parser::Error::among(&diagnostics) {
        return Err(error.into());
    }
    let names: Vec<&str> = whole.summaries().map(|schema| schema.name()).collect();
    if names.is_empty() {
        return Err(Error::Options(
            "no schema is given: name EXPRESS files, or folders of .exp files".into(),
        ));
    }
    let is_declared = |wanted: &&String| names.iter().any(|name| name.eq_ignore_ascii_case(wanted));
    if let Some(missing) = options.schemas.iter().find(|wanted| !is_declared(wanted)) {
        let names = names.join(", ");
        return Err(Error::Options(format!(
            "schemas: `{missing}` is not among {names}"
        )));
    }
    let is_wanted = |name: &str| {
        options.schemas.is_empty()
            || options
                .schemas
                .iter()
                .any(|wanted| wanted.eq_ignore_ascii_case(name))
    };
    let mut files = HashMap::new();
    for summary in whole
        .summaries()
        .filter(|summary| is_wanted(summary.name()))
    {
        let (name, file) = (summary.name(), summary.file());
        if let Some(first) = files.insert(name.to_ascii_lowercase(), file) {
            return Err(Error::Options(format!(
                "{first} and {file} both declare the schema {name}, and a module is named after its schema: compile them into separate folders"
            )));
        }
    }
    let mut schemas = Vec::new();
    for set in whole.independent_sets() {
        for summary in set.summaries().filter(|summary| is_wanted(summary.name())) {
            schemas.push(set.schema(summary.name())?);
        }
    }
    options.check(&schemas)?;
    Ok((schemas, diagnostics))
}

/// A source's name without its folder, so that the output does not depend on where it is generated.
fn file_name(source: &Source) -> &str {
    let name = Path::new(source.name()).file_name();
    name.and_then(|name| name.to_str()).unwrap_or(source.name())
}

/// Adds a copy of `source` to the files, once, and gives its name.
///
/// The copy is named after its first schema, which is as unique in a folder as the modules are. The
/// name does not end in `.exp`, so that the copy neither replaces the original nor is taken for a
/// second source.
fn copy(source: &Source, folder: &Path, files: &mut Vec<(PathBuf, String)>) -> String {
    let names = express_parser::schema_names(source.text().as_bytes());
    let first = names.first().map_or("schema", |schema| &schema.name);
    let name = format!("{}.exp.txt", first.to_ascii_lowercase());
    let path = folder.join(&name);
    if files.iter().all(|(other, _)| *other != path) {
        files.push((path, source.text().to_owned()));
    }
    name
}
