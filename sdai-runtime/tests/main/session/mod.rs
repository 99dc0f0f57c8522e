//! Sessions, from the text of ISO 10303-22.

mod aggregates;
mod bindings;
mod conformance;
mod domains;
mod equivalence;
mod events;
mod exchange;
mod graph;
mod listeners;
mod queries;
mod random;
mod references;
mod scopes;
mod states;
mod transactions;
mod validation;

use std::sync::LazyLock;

use sdai_runtime::session::{
    AccessMode, Environment, ModelId, RepositoryId, SchemaInstanceId, Session, TransactionLevel,
};
use sdai_runtime::{InstanceId, Model, Result, Schema};

static YARD: LazyLock<Schema> = LazyLock::new(|| Schema::parse(include_str!("yard.exp")).unwrap());

/// A session with one open repository, which has one model that may be changed. Nothing in it is
/// left to commit.
struct Yard {
    environment: Environment,
    session: Session,
    repository: RepositoryId,
    model: ModelId,
}

impl Yard {
    fn new() -> Result<Self> {
        Self::at(TransactionLevel::Transactions)
    }

    fn at(level: TransactionLevel) -> Result<Self> {
        let environment = Environment::new();
        let mut session = environment.open_session_at(level)?;
        let repository = session.create_repository("dock")?;
        session.open_repository(repository)?;
        if level == TransactionLevel::Transactions {
            session.start_transaction(AccessMode::ReadWrite)?;
        }
        let model = session.create_model(repository, "main", &YARD)?;
        session.start_access(model, AccessMode::ReadWrite)?;
        if level == TransactionLevel::Transactions {
            session.commit()?;
        }
        Ok(Self {
            environment,
            session,
            repository,
            model,
        })
    }

    fn main(&mut self) -> &mut Model {
        self.session.model_mut(self.model).unwrap()
    }

    /// Another model that may be changed, in a repository of its own.
    fn annex(&mut self, schema: &Schema) -> Result<(RepositoryId, ModelId)> {
        let name = format!("annex {}", self.session.repositories().count());
        let repository = self.session.create_repository(&name)?;
        self.session.open_repository(repository)?;
        let model = self.session.create_model(repository, "annex", schema)?;
        self.session.start_access(model, AccessMode::ReadWrite)?;
        Ok((repository, model))
    }

    fn schema_instance(&mut self, name: &str, models: &[ModelId]) -> Result<SchemaInstanceId> {
        let id = self
            .session
            .create_schema_instance(self.repository, name, &YARD)?;
        for &model in models {
            self.session.add_model(id, model)?;
        }
        Ok(id)
    }

    fn shown(&self, instance: InstanceId, attribute: &str) -> Result<String> {
        Ok(self.session.instance(instance)?.get(attribute)?.to_string())
    }
}

fn part(model: &mut Model, name: &str) -> InstanceId {
    model.create("part", [("name", name.into())]).unwrap()
}

/// The indicator of the error, or `ok`.
fn outcome<T>(result: Result<T>) -> &'static str {
    result.map_or_else(|error| error.code().indicator(), |_| "ok")
}

/// The data section that a model is written with, on one line.
fn written(model: &Model) -> Result<String> {
    let mut bytes = Vec::new();
    sdai_runtime::part21::WriteOptions::new().write_to(model, &mut bytes)?;
    let text = String::from_utf8(bytes).unwrap();
    let (_, data) = text.split_once("DATA;").unwrap();
    Ok(data
        .split_once("ENDSEC;")
        .unwrap()
        .0
        .replace(['\n', '\r'], ""))
}

fn read(data: &str) -> Result<Model> {
    let text = format!(
        "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');\
         FILE_SCHEMA(('YARD'));ENDSEC;DATA;{data}ENDSEC;END-ISO-10303-21;"
    );
    let options = sdai_runtime::part21::ReadOptions::new();
    options
        .open_reader(text.as_bytes(), "yard.stp")?
        .read(&YARD)
}
