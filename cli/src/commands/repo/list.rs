//! `sdai repo list`.

use std::io::Write;

use sdai_runtime::session::{AccessMode, ModelInfo, SchemaInstance};
use serde_json::json;

use super::RepositoryArgument;
use crate::outcome::{Outcome, Result};
use crate::output::{Format, Inert, Out, STRONG, counted, write_json};

/// List the models and schema instances of a repository
#[derive(clap::Args)]
#[command(after_help = "Example:\n  sdai repo list site.sdai --format json")]
pub(crate) struct List {
    #[command(flatten)]
    place: RepositoryArgument,
    /// The output format
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

struct Contents<'s> {
    name: &'s str,
    models: Vec<ModelInfo<'s>>,
    schema_instances: Vec<SchemaInstance<'s>>,
}

impl List {
    pub(super) fn run(self, out: &mut Out) -> Result {
        let open = self.place.open(AccessMode::ReadOnly)?;
        let (session, repository) = (&open.session, open.session.repository(open.repository)?);
        let models = repository.models()?.into_iter();
        let schema_instances = repository.schema_instances()?.into_iter();
        let contents = Contents {
            name: repository.name(),
            models: (models.map(|id| Ok(session.model_info(id)?))).collect::<Result<_>>()?,
            schema_instances: (schema_instances.map(|id| Ok(session.schema_instance(id)?)))
                .collect::<Result<_>>()?,
        };
        match self.format {
            Format::Json => write_json(out, &contents.json())?,
            Format::Text => contents.write(out)?,
        }
        Ok(Outcome::Clean)
    }
}

impl Contents<'_> {
    fn json(&self) -> serde_json::Value {
        let models = self.models.iter().map(|model| {
            json!({"name": model.name(), "schema": model.schema().name(), "instances": model.instance_count()})
        });
        let schema_instances = (self.schema_instances.iter())
            .map(|instance| json!({"name": instance.name(), "schema": instance.schema().name()}));
        json!({
            "name": self.name,
            "models": models.collect::<Vec<_>>(),
            "schema_instances": schema_instances.collect::<Vec<_>>(),
        })
    }

    fn write(&self, out: &mut Out) -> std::io::Result<()> {
        let count = counted(self.models.len(), "model", "models");
        writeln!(out, "{STRONG}{}{STRONG:#}: {count}", Inert(self.name))?;
        for model in &self.models {
            let count = counted(model.instance_count() as usize, "instance", "instances");
            let (name, schema) = (Inert(model.name()), model.schema().name());
            writeln!(out, "  {name}: {count} of {schema}")?;
        }
        for instance in &self.schema_instances {
            let (name, schema) = (Inert(instance.name()), instance.schema().name());
            let count = counted(instance.models().count(), "model", "models");
            writeln!(out, "  {name}: a schema instance of {schema}, with {count}")?;
        }
        Ok(())
    }
}
