//! Repositories in databases. A test that takes a [`Place`] runs on each database.

/// Declares that these functions of a `&Place` are tests.
macro_rules! on_each_database {
    ($($test:ident,)*) => {
        mod sqlite {$(
            #[test]
            fn $test() -> sdai_runtime::Result<()> {
                super::$test(&super::Place::file())
            }
        )*}

        #[cfg(feature = "postgres")]
        mod postgres {$(
            #[test]
            fn $test() -> sdai_runtime::Result<()> {
                let database = sdai_test_support::postgres::database();
                database.map_or(Ok(()), |it| super::$test(&super::Place::server(it)))
            }
        )*}
    };
}

mod contents;
mod equivalences;
mod faults;
mod format;
mod linking;
mod processes;
mod random;
#[cfg(feature = "postgres")]
mod server;
mod sharing;
mod substitutes;

use std::sync::LazyLock;

use sdai_runtime::part21::{ReadOptions, WriteOptions};
use sdai_runtime::session::AccessMode::{ReadOnly, ReadWrite};
use sdai_runtime::session::{
    Environment, Location, ModelId, RepositoryId, Session, TransactionLevel,
};
use sdai_runtime::{Error, InstanceId, Model, Result, Schema, Value};
use sdai_test_support::postgres::Database;
use tempfile::TempDir;

static DEPOT: LazyLock<Schema> =
    LazyLock::new(|| Schema::parse(include_str!("depot.exp")).unwrap());

const EVERYTHING: &str = include_str!("everything.stp");

/// Where a repository can be made.
struct Place {
    /// As a user would type it.
    text: String,
    location: Location,
    folder: TempDir,
    server: Option<Database>,
}

impl Place {
    fn file() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("depot.sdai");
        Self {
            text: path.to_str().unwrap().to_owned(),
            location: Location::file(path),
            folder,
            server: None,
        }
    }

    #[cfg(feature = "postgres")]
    fn server(database: Database) -> Self {
        Self {
            text: database.url().to_owned(),
            location: Location::parse(database.url()).unwrap(),
            server: Some(database),
            ..Self::file()
        }
    }

    /// Makes the repository `depot`, with these models. Each has the part `#1` and the counter `#2`.
    fn create(&self, models: &[&str]) -> Result<()> {
        self.create_as("depot", models)
    }

    fn create_as(&self, name: &str, models: &[&str]) -> Result<()> {
        let mut session = Environment::new().open_session()?;
        let repository = session.create_repository_at(name, &self.location)?;
        session.open_repository(repository)?;
        session.transaction(|session| {
            for name in models {
                let mut model = Model::new(&DEPOT);
                part(&mut model, "bolt");
                model.create("counter", [("n", 0.into())])?;
                session.import_model(repository, name, model)?;
            }
            Ok(())
        })
    }

    /// A user in an environment of their own, in a read-write transaction.
    fn user(&self) -> Result<User> {
        self.user_at(TransactionLevel::Transactions)
    }

    fn user_at(&self, level: TransactionLevel) -> Result<User> {
        User::at(&self.location, level)
    }

    /// Runs statements behind the runtime's back.
    fn sql(&self, statements: &str) {
        match &self.server {
            Some(server) => drop(server.sql(statements)),
            None => self.sqlite().execute_batch(statements).unwrap(),
        }
    }

    fn integer(&self, query: &str) -> i64 {
        match &self.server {
            Some(server) => server.sql(query).trim().parse().unwrap(),
            None => (self.sqlite().query_row(query, [], |row| row.get(0))).unwrap(),
        }
    }

    fn sqlite(&self) -> rusqlite::Connection {
        rusqlite::Connection::open(&self.text).unwrap()
    }
}

struct User {
    session: Session,
    repository: RepositoryId,
}

type Work<'w> = &'w dyn Fn(&mut User) -> Result<()>;

impl User {
    fn at(location: &Location, level: TransactionLevel) -> Result<Self> {
        let mut session = Environment::new().open_session_at(level)?;
        let repository = session.link_repository(location)?;
        session.open_repository(repository)?;
        if level == TransactionLevel::Transactions {
            session.start_transaction(ReadWrite)?;
        }
        Ok(Self {
            session,
            repository,
        })
    }

    /// Links and opens another repository, which becomes the one that its methods are about.
    fn turn_to(&mut self, place: &Place) -> Result<RepositoryId> {
        self.repository = self.session.link_repository(&place.location)?;
        self.session.open_repository(self.repository)?;
        Ok(self.repository)
    }

    fn id(&self, model: &str) -> ModelId {
        let repository = self.session.repository(self.repository).unwrap();
        repository.find_model(model).unwrap().unwrap()
    }

    fn names(&self) -> Result<Vec<&str>> {
        let models = self.session.repository(self.repository)?.models()?;
        let name = |id| Ok(self.session.model_info(id)?.name());
        models.into_iter().map(name).collect()
    }

    /// A model, with read-write access.
    fn model(&mut self, name: &str) -> Result<&mut Model> {
        let id = self.id(name);
        match self.session.model_info(id)?.access() {
            None => self.session.start_access(id, ReadWrite)?,
            Some(ReadOnly) => self.session.promote_access(id)?,
            Some(ReadWrite) => {}
        }
        self.session.model_mut(id)
    }

    fn instance(&mut self, model: &str, name: u64) -> Result<InstanceId> {
        let mut instances = self.model(model)?.instances();
        Ok(instances.find(|it| it.name() == name).unwrap().id())
    }

    fn get(&mut self, model: &str, name: u64, attribute: &str) -> Result<String> {
        let id = self.instance(model, name)?;
        Ok(self.session.instance(id)?.get(attribute)?.to_string())
    }

    fn put(
        &mut self,
        model: &str,
        name: u64,
        attribute: &str,
        value: impl Into<Value>,
    ) -> Result<()> {
        let id = self.instance(model, name)?;
        self.model(model)?.put(id, attribute, value.into())
    }

    fn count(&mut self, model: &str) -> Result<i64> {
        Ok(self.get(model, 2, "n")?.parse().unwrap())
    }

    fn add(&mut self, model: &str, amount: i64) -> Result<()> {
        let count = self.count(model)?;
        self.put(model, 2, "n", count + amount)
    }

    fn import(&mut self, name: &str, model: Model) -> Result<ModelId> {
        self.session.import_model(self.repository, name, model)
    }
}

fn part(model: &mut Model, name: &str) -> InstanceId {
    model.create("part", [("name", name.into())]).unwrap()
}

/// A model with so many parts.
fn parts(count: usize) -> Model {
    let mut model = Model::new(&DEPOT);
    for number in 0..count {
        part(&mut model, &format!("part {number}"));
    }
    model
}

fn everything() -> Result<Model> {
    let reader = ReadOptions::new().open_reader(EVERYTHING.as_bytes(), "everything.stp")?;
    reader.read(&DEPOT)
}

fn written(model: &Model) -> Result<String> {
    let mut bytes = Vec::new();
    WriteOptions::new().write_to(model, &mut bytes)?;
    Ok(String::from_utf8(bytes).unwrap())
}

/// The indicator of the error, or `ok`.
fn outcome<T>(result: Result<T>) -> &'static str {
    result.map_or_else(|error| error.code().indicator(), |_| "ok")
}

/// The error, which must have this indicator and say this.
#[track_caller]
fn refusal<T>(result: Result<T>, indicator: &str, words: &str) -> Error {
    let error = result.err().expect("an error");
    assert_eq!(error.code().indicator(), indicator, "{error}");
    assert!(error.to_string().contains(words), "{error}");
    error
}
