//! `sdai repo`: repositories in SQLite files and PostgreSQL databases.

mod list;
mod transfer;
mod validate;

use std::ffi::OsString;

use sdai_runtime::Model;
use sdai_runtime::session::{AccessMode, Environment, Location, ModelId, RepositoryId, Session};

use crate::outcome::{Failure, Outcome, Result};
use crate::output::{DOUBTFUL, Inert, Out, say};

/// Store models in a repository, which is a SQLite file or a PostgreSQL database
#[derive(clap::Subcommand)]
#[command(
    after_help = "Examples:\n  sdai repo create site.sdai\n  sdai repo import site.sdai house.ifc --model house"
)]
pub(crate) enum RepoCommand {
    Create(Create),
    List(list::List),
    Import(transfer::Import),
    Export(transfer::Export),
    Validate(validate::Validate),
    Delete(Delete),
}

impl RepoCommand {
    pub(crate) fn run(self, out: &mut Out) -> Result {
        match self {
            Self::Create(command) => command.run(),
            Self::List(command) => command.run(out),
            Self::Import(command) => command.run(),
            Self::Export(command) => command.run(),
            Self::Validate(command) => command.run(out),
            Self::Delete(command) => command.run(),
        }
    }
}

#[derive(clap::Args)]
struct RepositoryArgument {
    /// A SQLite file, or postgres://USER@HOST/DATABASE. Put a password in ~/.pgpass, in PGPASSWORD,
    /// or in the URL as USER:PASSWORD
    #[arg(value_name = "REPO")]
    text: OsString,
}

impl RepositoryArgument {
    /// A command commits once and then ends, so a second connection would gain it nothing.
    fn location(&self) -> Result<Location> {
        Ok(Location::parse(&self.text)?.with_single_connection())
    }

    fn open(&self, mode: AccessMode) -> Result<Open> {
        Open::new(self.location()?, mode)
    }
}

/// An open repository, with a transaction under way.
pub struct Open {
    /// The session that has it open.
    pub session: Session,
    /// Its id in that session.
    pub repository: RepositoryId,
    location: Location,
}

impl Open {
    /// Opens a repository in a session of its own.
    pub fn new(location: Location, mode: AccessMode) -> Result<Self> {
        let mut session = Environment::new().open_session()?;
        let repository = session.link_repository(&location)?;
        session.open_repository(repository)?;
        session.start_transaction(mode)?;
        Ok(Self {
            session,
            repository,
            location,
        })
    }

    fn find(&self, name: &str) -> Result<Option<ModelId>> {
        Ok(self.session.repository(self.repository)?.find_model(name)?)
    }

    fn expect(&self, name: &str) -> Result<ModelId> {
        self.find(name)?.ok_or_else(|| {
            let location = &self.location;
            Failure::Other(format!(
                "{location} has no model `{name}`; `sdai repo list` shows those that it has"
            ))
        })
    }

    /// Deletes a model, and returns a warning for each other whose references that unsets.
    pub fn delete(&mut self, id: ModelId) -> Result<Vec<String>> {
        let model = self.session.model_info(id)?;
        let warnings = model.referring_models().into_iter().map(|user| {
            let (user, name) = (self.session.model_info(user)?.name(), model.name());
            Ok(format!(
                "the references of `{user}` into `{name}` are now unset"
            ))
        });
        let warnings = warnings.collect::<Result<_>>()?;
        self.session.delete_model(id)?;
        Ok(warnings)
    }

    /// Gives the warnings once they have come true.
    fn commit(mut self, warnings: &[String]) -> Result<()> {
        self.session.end_transaction_and_commit()?;
        for warning in warnings {
            say(format_args!(
                "{DOUBTFUL}warning{DOUBTFUL:#}: {}",
                Inert(warning)
            ));
        }
        Ok(())
    }

    fn read(&mut self, id: ModelId) -> Result<&Model> {
        // Following a reference from another model may have started the access.
        if self.session.model_info(id)?.access().is_none() {
            self.session.start_access(id, AccessMode::ReadOnly)?;
        }
        Ok(self.session.model(id)?)
    }
}

/// Create an empty repository, in a new SQLite file or an existing PostgreSQL database
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  sdai repo create site.sdai\n  sdai repo create postgres://builder@localhost/site"
)]
pub(crate) struct Create {
    #[command(flatten)]
    place: RepositoryArgument,
    /// The name that other repositories know this one by [default: the file or database name]
    #[arg(long)]
    name: Option<String>,
}

impl Create {
    fn run(self) -> Result {
        let location = self.place.location()?;
        let name = self.name.unwrap_or_else(|| location.default_name());
        let mut session = Environment::new().open_session()?;
        session.create_repository_at(&name, &location)?;
        say(Inert(format_args!("created {location}")));
        Ok(Outcome::Clean)
    }
}

/// Delete a whole repository, or one of its models. This cannot be undone
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  sdai repo delete site.sdai --model house\n  sdai repo delete site.sdai"
)]
pub(crate) struct Delete {
    #[command(flatten)]
    place: RepositoryArgument,
    /// Delete only this model
    #[arg(long)]
    model: Option<String>,
}

impl Delete {
    fn run(self) -> Result {
        if let Some(name) = &self.model {
            let mut open = self.place.open(AccessMode::ReadWrite)?;
            let warnings = open.delete(open.expect(name)?)?;
            open.commit(&warnings)?;
            say(Inert(format_args!("deleted the model `{name}`")));
        } else {
            let location = self.place.location()?;
            let mut session = Environment::new().open_session()?;
            let repository = session.link_repository(&location)?;
            session.delete_repository(repository)?;
            say(Inert(format_args!("deleted {location}")));
        }
        Ok(Outcome::Clean)
    }
}
