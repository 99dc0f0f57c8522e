//! `sdai repo validate`.

use std::num::NonZeroUsize;

use sdai_runtime::session::{AccessMode, ModelId, SchemaInstanceId};

use super::{Open, RepositoryArgument};
use crate::commands::validate::{Checks, Member, Subject, Verdict};
use crate::outcome::{Failure, Result};
use crate::output::{Inert, Out, say};

/// Check a repository's models and schema instances against every constraint of their schemas
///
/// Each model is checked alone. Then the models of each schema instance are checked together,
/// which finds, for example, a UNIQUE value that two models share. The repository is not changed.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  sdai repo validate site.sdai --model house")]
pub(crate) struct Validate {
    #[command(flatten)]
    place: RepositoryArgument,
    /// Check only this model [default: all models and schema instances]
    #[arg(long = "model", value_name = "MODEL")]
    models: Vec<String>,
    /// Check only this schema instance
    #[arg(long = "schema-instance", value_name = "NAME")]
    schema_instances: Vec<String>,
    #[command(flatten)]
    checks: Checks,
    /// The number of threads [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
}

enum Target {
    Model(ModelId),
    SchemaInstance(SchemaInstanceId),
}

impl Validate {
    pub(super) fn run(self, out: &mut Out) -> Result {
        let mut open = self.place.open(AccessMode::ReadOnly)?;
        let verdicts = self.targets(&open)?.into_iter().map(|target| match target {
            Target::Model(id) => self.model(&mut open, id),
            Target::SchemaInstance(id) => self.schema_instance(&open, id),
        });
        self.checks.report(verdicts, out)
    }

    fn targets(&self, open: &Open) -> Result<Vec<Target>> {
        let repository = open.session.repository(open.repository)?;
        if self.models.is_empty() && self.schema_instances.is_empty() {
            let models = repository.models()?.into_iter().map(Target::Model);
            let instances = repository.schema_instances()?.into_iter();
            return Ok(models
                .chain(instances.map(Target::SchemaInstance))
                .collect());
        }
        let models = (self.models.iter()).map(|name| open.expect(name).map(Target::Model));
        let instances = self.schema_instances.iter().map(|name| {
            let found = repository.find_schema_instance(name)?;
            found.map(Target::SchemaInstance).ok_or_else(|| {
                let location = &open.location;
                Failure::Other(format!(
                    "{location} has no schema instance `{name}`; `sdai repo list` shows those that it has"
                ))
            })
        });
        models.chain(instances).collect()
    }

    fn model(&self, open: &mut Open, id: ModelId) -> Result<Verdict> {
        let name = open.session.model_info(id)?.name().to_owned();
        let subject = subject(open, Member::Model(name));
        (self.checks).validate(subject, open.read(id)?, self.threads.map(NonZeroUsize::get))
    }

    fn schema_instance(&self, open: &Open, id: SchemaInstanceId) -> Result<Verdict> {
        let instance = open.session.schema_instance(id)?;
        let subject = subject(open, Member::SchemaInstance(instance.name().to_owned()));
        let merged = (instance.merge())
            .map_err(|error| Failure::Other(format!("{subject} was not checked: {error}")))?;
        let note = |text: String| say(Inert(format_args!("in {subject}, {text}")));
        for &(model, offset) in merged.name_offsets() {
            let name = open.session.model_info(model)?.name();
            note(format!(
                "{offset} is added to the instance numbers of `{name}`"
            ));
        }
        for (count, what) in [
            (
                merged.instances_left_out(),
                "instances of other schemas that are left out",
            ),
            (
                merged.references_unset(),
                "references that leave it, and count as unset",
            ),
        ] {
            if count > 0 {
                note(format!("{what}: {count}"));
            }
        }
        (self.checks).validate(subject, merged.model(), self.threads.map(NonZeroUsize::get))
    }
}

fn subject(open: &Open, member: Member) -> Subject {
    Subject {
        file: open.location.to_string(),
        member: Some(member),
    }
}
