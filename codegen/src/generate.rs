//! The passes in order: check the text, resolve the schemas, plan each, and emit it.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use express_parser::{Diagnostic, Schema, SchemaSet, Source};

use crate::common::{self, Common};
use crate::emit::{self, Embedded, Threads};
use crate::options::Options;
use crate::plan::Plan;
use crate::{Error, Language, Output, package};

/// The schema of one module.
struct Module {
    schema: Schema,
    common: Option<Common>,
}

impl Module {
    fn plan<'a>(&'a self, options: &'a Options) -> Result<Plan<'a>, Error> {
        Plan::new(&self.schema, self.common.as_ref(), options)
    }
}

pub(crate) fn files(sources: Vec<Source>, options: &Options) -> Result<Output, Error> {
    let (modules, warnings) = resolve(sources, options)?;
    let plans = modules.iter().map(|module| module.plan(options));
    let plans = plans.collect::<Result<Vec<_>, _>>()?;
    let files = options.language.emit(&plans, options)?;
    Ok(Output { files, warnings })
}

pub(crate) fn rust_files(
    plans: &[Plan],
    options: &Options,
) -> Result<Vec<(PathBuf, String)>, Error> {
    let (mut files, folder) = match &options.package {
        Some(name) => (
            package::files(name, plans, options)?,
            Path::new(package::MODULES),
        ),
        None => (Vec::new(), Path::new("")),
    };
    for plan in plans {
        let mut embedded = Vec::new();
        for source in plan.schema.sources() {
            let name = file_name(source);
            let path = match &options.linked_sources {
                Some(originals) if plan.common.is_none() => format!("{originals}/{name}"),
                _ => copy(source, folder, &mut files),
            };
            embedded.push((name, Embedded::File(path)));
        }
        let path = folder.join(format!("{}.rs", plan.schema.name().to_ascii_lowercase()));
        files.push((path, emit::module(plan, &embedded, Threads::All)));
    }
    Ok(files)
}

pub(crate) fn inline(source: Source, options: &Options) -> Result<String, Error> {
    if options.language != Language::Rust {
        return Err(Error::Options("only Rust can be generated inline".into()));
    }
    let (modules, _) = resolve(vec![source], options)?;
    let named = options.schemas.first().and_then(|name| {
        modules
            .iter()
            .find(|module| module.schema.name().eq_ignore_ascii_case(name))
    });
    let module = named
        .or(modules.last())
        .expect("resolving gives at least one schema");
    let sources = module.schema.sources().iter();
    let embedded: Vec<_> = sources
        .map(|source| (source.name(), Embedded::Text(source.text())))
        .collect();
    Ok(emit::module(
        &module.plan(options)?,
        &embedded,
        Threads::Current,
    ))
}

/// The modules to generate, and the warnings about the text of their schemas.
fn resolve(
    sources: Vec<Source>,
    options: &Options,
) -> Result<(Vec<Module>, Vec<Diagnostic>), Error> {
    let whole = SchemaSet::parse(sources);
    let members = || options.common.iter().flat_map(|(_, members)| members);
    let used: Vec<_> = options.schemas.iter().chain(members()).cloned().collect();
    let diagnostics = match &used[..] {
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
    let named = options.schemas.iter().map(|name| ("schemas", name));
    let mut named = named.chain(members().map(|name| ("common", name)));
    if let Some((option, missing)) = named.find(|(_, wanted)| !is_among(wanted, &names)) {
        let names = names.join(", ");
        return Err(Error::Options(format!(
            "{option}: `{missing}` is not among {names}"
        )));
    }
    let is_wanted = |name: &str| used.is_empty() || is_among(name, &options.schemas);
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
    let sets = whole.independent_sets();
    let plain = schemas_in(&sets, is_wanted)?.into_iter();
    let mut modules: Vec<_> = plain
        .map(|schema| Module {
            schema,
            common: None,
        })
        .collect();
    for (at, (name, members)) in options.common.iter().enumerate() {
        let mut earlier = options.common[..at].iter();
        let is_taken = is_among(name, &names) || earlier.any(|(other, _)| other == name);
        check_common(name, members, is_taken)?;
        // In the user's order, so that the order of the files changes nothing.
        let mut schemas = schemas_in(&sets, |schema| is_among(schema, members))?;
        schemas.sort_by_cached_key(|schema| {
            let is_it = |member: &String| member.eq_ignore_ascii_case(schema.name());
            (members.iter().position(is_it), schema.digest())
        });
        let (schema, common) = common::merge(name, &schemas)?;
        modules.push(Module {
            schema,
            common: Some(common),
        });
    }
    let schemas: Vec<_> = modules.iter().map(|module| module.schema.clone()).collect();
    options.check(&schemas)?;
    Ok((modules, diagnostics))
}

fn is_among(name: &str, names: &[impl AsRef<str>]) -> bool {
    names
        .iter()
        .any(|other| other.as_ref().eq_ignore_ascii_case(name))
}

fn schemas_in(sets: &[SchemaSet], is_wanted: impl Fn(&str) -> bool) -> Result<Vec<Schema>, Error> {
    let mut schemas = Vec::new();
    for set in sets {
        for summary in set.summaries().filter(|summary| is_wanted(summary.name())) {
            schemas.push(set.schema(summary.name())?);
        }
    }
    Ok(schemas)
}

/// The name of a common module becomes that of a SCHEMA and of a file.
fn check_common(name: &str, members: &[String], is_taken: bool) -> Result<(), Error> {
    let is_plain = name
        .bytes()
        .all(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'_'));
    let fault = if !is_plain || Schema::parse(format!("SCHEMA {name}; END_SCHEMA;")).is_err() {
        "is not an EXPRESS name in lower case"
    } else if is_taken {
        "is already the name of a schema or of a module"
    } else if members.is_empty() {
        "is given no schemas"
    } else {
        return Ok(());
    };
    Err(Error::Options(format!("common: `{name}` {fault}")))
}

/// A source's name without its folder, so that the output does not depend on where it is generated.
pub(crate) fn file_name(source: &Source) -> &str {
    let name = Path::new(source.name()).file_name();
    name.and_then(|name| name.to_str()).unwrap_or(source.name())
}

/// Adds a copy of `source` to the files, once, and gives its name.
///
/// The copy is named after its first schema, which is as unique in a folder as the modules are. The
/// name does not end in `.exp`, so that the copy neither replaces the original nor is taken for a
/// second source.
pub(crate) fn copy(source: &Source, folder: &Path, files: &mut Vec<(PathBuf, String)>) -> String {
    let names = express_parser::schema_names(source.text().as_bytes());
    let first = names.first().map_or("schema", |schema| &schema.name);
    let name = format!("{}.exp.txt", first.to_ascii_lowercase());
    let path = folder.join(&name);
    if files.iter().all(|(other, _)| *other != path) {
        files.push((path, source.text().to_owned()));
    }
    name
}
