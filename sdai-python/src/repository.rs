//! Stored repositories. Each call has a session of its own, and so does each model that is opened.

use std::ffi::OsString;

use pyo3::prelude::*;
use sdai_cli::OpenRepository;
use sdai_runtime::ErrorCode;
use sdai_runtime::session::{
    AccessMode, Environment, Location, ModelId, RepositoryId, Session, TransactionLevel,
};

use crate::error::{Error, Result};
use crate::job::{self, Caller};
use crate::model::{BaseModel, Contents};
use crate::state::State;

#[pyclass(module = "sdai._native", frozen)]
pub(crate) struct Repository(Location);

impl Repository {
    /// Does `work` in a transaction, which is committed unless the job has been stopped by then.
    fn transact<T: Send + 'static>(
        &self,
        py: Python<'_>,
        mode: AccessMode,
        work: impl FnOnce(&mut OpenRepository) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let location = self.0.clone();
        job::run(py, move |caller: &Caller| {
            let open = OpenRepository::new(location, mode);
            let mut open = open.map_err(Error::from_command(ErrorCode::System))?;
            let result = work(&mut open)?;
            caller.check();
            open.session.end_transaction_and_commit()?;
            Ok(result)
        })
    }
}

fn find_model(session: &Session, repository: RepositoryId, name: &str) -> Result<ModelId> {
    let found = session.repository(repository)?.find_model(name)?;
    found.ok_or_else(|| {
        let message = format!("the repository has no model `{name}`");
        Error::new(ErrorCode::NoSuchModel, message)
    })
}

#[pymethods]
impl Repository {
    #[new]
    fn new(location: OsString) -> Result<Self> {
        Ok(Self(Location::parse(location)?.with_single_connection()))
    }

    /// Without any password.
    fn location(&self) -> String {
        self.0.to_string()
    }

    fn is_file(&self) -> bool {
        self.0.path().is_some()
    }

    fn create(&self, py: Python<'_>) -> Result<()> {
        let location = self.0.clone();
        job::run(py, move |_| {
            let mut session = Environment::new().open_session()?;
            session.create_repository_at(&location.default_name(), &location)?;
            Ok(())
        })
    }

    fn names(&self, py: Python<'_>) -> Result<Vec<String>> {
        self.transact(py, AccessMode::ReadOnly, |open| {
            let models = open.session.repository(open.repository)?.models()?;
            let name = |id| Ok(open.session.model_info(id)?.name().to_owned());
            models.into_iter().map(name).collect()
        })
    }

    fn add(&self, name: String, model: &Bound<'_, BaseModel>) -> Result<()> {
        let turn = model.get().long_turn(model.py())?;
        let state = turn.lend();
        self.transact(model.py(), AccessMode::ReadWrite, move |open| {
            let copy = state.model()?.try_clone()?;
            open.session.import_model(open.repository, &name, copy)?;
            Ok(())
        })
    }

    /// Returns a warning for each other model whose references become unset.
    fn remove(&self, py: Python<'_>, name: String) -> Result<Vec<String>> {
        self.transact(py, AccessMode::ReadWrite, move |open| {
            let id = find_model(&open.session, open.repository, &name)?;
            (open.delete(id)).map_err(Error::from_command(ErrorCode::System))
        })
    }

    /// At this level a session reads without a transaction, so an open model holds no snapshot of
    /// the database.
    fn open(&self, py: Python<'_>, name: String) -> Result<Contents> {
        let location = self.0.clone();
        job::run(py, move |_| {
            let mut session = Environment::new().open_session_at(TransactionLevel::SaveAndUndo)?;
            session.stop_recording()?;
            let repository = session.link_repository(&location)?;
            session.open_repository(repository)?;
            let id = find_model(&session, repository, &name)?;
            session.start_access(id, AccessMode::ReadWrite)?;
            Ok(State::stored(session, id, name).into())
        })
    }
}
