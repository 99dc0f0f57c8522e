//! `sdai schema`: the user's folder of schemas.

mod add;
#[cfg(feature = "fetch")]
pub(crate) mod fetch;
mod published;

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use sdai_runtime::Catalog;
use sdai_runtime::part21::replace_file;
use serde_json::json;

pub(crate) use self::published::Published;
use crate::outcome::{Failure, Outcome, Result};
use crate::output::{Format, Inert, Out, STRONG, write_json};

/// List, add and download schemas
#[derive(clap::Subcommand)]
#[command(after_help = "Example:\n  sdai schema fetch ifc4")]
pub(crate) enum SchemaCommand {
    /// List the installed schemas, and those that you can fetch
    #[command(after_help = "Example:\n  sdai schema list")]
    List {
        /// The output format
        #[arg(long, value_enum, default_value_t)]
        format: Format,
    },
    /// Copy EXPRESS files into your schema folder
    #[command(after_help = "Example:\n  sdai schema add IFC4.exp")]
    Add {
        /// The EXPRESS files to add
        #[arg(required = true, value_name = "FILE")]
        files: Vec<PathBuf>,
        /// Overwrite an installed file that has the same name and schemas, but different text
        #[arg(long)]
        force: bool,
    },
    #[cfg(feature = "fetch")]
    Fetch(fetch::Fetch),
}

impl SchemaCommand {
    pub(crate) fn run(self, out: &mut Out) -> Result {
        match self {
            Self::List { format } => list(format, out),
            Self::Add { files, force } => add::run(&files, force),
            #[cfg(feature = "fetch")]
            Self::Fetch(command) => command.run(),
        }
    }
}

fn list(format: Format, out: &mut Out) -> Result {
    let entries = Catalog::from_env().entries();
    if format == Format::Json {
        let at_hand = entries.iter().map(|entry| {
            json!({"name": entry.name(), "edition": entry.edition(), "file": entry.path().to_string_lossy()})
        });
        let published = Published::all().map(|schema| {
            json!({"short_name": schema.short_name, "name": schema.schema_name, "title": schema.title})
        });
        write_json(
            out,
            &json!({"schemas": at_hand.collect::<Vec<_>>(), "published": published.collect::<Vec<_>>()}),
        )?;
        return Ok(Outcome::Clean);
    }
    writeln!(
        out,
        "{STRONG}At hand:{STRONG:#}{}",
        if entries.is_empty() { " none" } else { "" }
    )?;
    for entry in &entries {
        let edition = entry
            .edition()
            .map(|number| format!(", edition {number}"))
            .unwrap_or_default();
        writeln!(
            out,
            "  {}{edition}: {}",
            entry.name(),
            Inert(entry.path().display())
        )?;
    }
    writeln!(out, "{STRONG}For `sdai schema fetch`:{STRONG:#}")?;
    for schema in Published::all() {
        writeln!(out, "  {:<16} {}", schema.short_name, schema.title)?;
    }
    Ok(Outcome::Clean)
}

fn user_folder() -> Result<PathBuf> {
    Catalog::user_folder().ok_or_else(|| {
        Failure::Other("there is no folder for schemas: set HOME or XDG_DATA_HOME".into())
    })
}

fn ensure_replaceable(target: &Path, may_go: impl FnOnce(&[u8]) -> bool) -> Result<()> {
    match fs::read(target) {
        Ok(old) if !may_go(&old) => Err(Failure::Other(format!(
            "a different {} exists; --force replaces it",
            target.display()
        ))),
        _ => Ok(()),
    }
}

fn install(target: &Path, text: &[u8]) -> Result<()> {
    let made = target.parent().map_or(Ok(()), fs::create_dir_all);
    made.and_then(|()| replace_file(target, |file| file.write_all(text)))
        .map_err(|cause| Failure::file("write", target, cause))
}
