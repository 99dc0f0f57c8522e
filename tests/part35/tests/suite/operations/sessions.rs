//! Sessions, repositories, schema instances and models.

use sdai_part35::ests;
use sdai_runtime::Result;
use sdai_runtime::session::AccessMode;

use super::{
    Aggregate, Level, ModelId, READ_ONLY, READ_WRITE, RepositoryId, SchemaInstanceId, Sdai,
};

/// Operations whose method in the session has the same name and arguments.
macro_rules! forward {
    ($(fn $name:ident($($argument:ident: $ty:ty),*) -> $output:ty;)*) => {$(
        pub(crate) fn $name(&self, $($argument: $ty),*) -> Result<$output> {
            self.session_mut().$name($($argument),*)
        }
    )*};
}

impl Sdai {
    forward! {
        fn open_repository(repository: RepositoryId) -> ();
        fn close_repository(repository: RepositoryId) -> ();
        fn start_transaction(mode: AccessMode) -> ();
        fn commit() -> ();
        fn abort() -> ();
        fn end_transaction_and_abort() -> ();
        fn create_list() -> Aggregate;
        fn rename_schema_instance(instance: SchemaInstanceId, name: &str) -> ();
        fn delete_schema_instance(instance: SchemaInstanceId) -> ();
        fn add_model(instance: SchemaInstanceId, model: ModelId) -> ();
        fn remove_model(instance: SchemaInstanceId, model: ModelId) -> ();
        fn rename_model(model: ModelId, name: &str) -> ();
        fn delete_model(model: ModelId) -> ();
        fn save_changes(model: ModelId) -> ();
        fn undo_changes(model: ModelId) -> ();
    }

    pub(crate) fn close_session(&self) -> Result<()> {
        self.session_mut().close()
    }

    pub(crate) fn transaction_mode(&self) -> Option<AccessMode> {
        self.session().transaction_mode()
    }

    /// Makes the changes permanent, by what the transaction level has for that.
    pub(crate) fn settle(&self, models: &[ModelId]) -> Result<()> {
        match self.level.get() {
            Level::Transactions => self.commit(),
            Level::SaveAndUndo => models
                .iter()
                .try_for_each(|&model| self.save_changes(model)),
            _ => Ok(()),
        }
    }

    pub(crate) fn active_servers(&self) -> Vec<RepositoryId> {
        let session = self.session();
        let open = session
            .repositories()
            .filter(|repository| repository.is_open());
        open.map(|repository| repository.id()).collect()
    }

    pub(crate) fn active_models(&self) -> Vec<ModelId> {
        self.session().active_models().collect()
    }

    pub(crate) fn models(&self, repository: RepositoryId) -> Result<Vec<ModelId>> {
        self.session().repository(repository)?.models()
    }

    pub(crate) fn schema_instances(
        &self,
        repository: RepositoryId,
    ) -> Result<Vec<SchemaInstanceId>> {
        self.session().repository(repository)?.schema_instances()
    }

    pub(crate) fn create_schema_instance(
        &self,
        repository: RepositoryId,
        name: &str,
    ) -> Result<SchemaInstanceId> {
        self.session_mut()
            .create_schema_instance(repository, name, ests::schema())
    }

    pub(crate) fn schema_instance_name(&self, instance: SchemaInstanceId) -> Result<String> {
        Ok(self.session().schema_instance(instance)?.name().to_owned())
    }

    pub(crate) fn associated_models(&self, instance: SchemaInstanceId) -> Result<Vec<ModelId>> {
        Ok(self.session().schema_instance(instance)?.models().collect())
    }

    pub(crate) fn create_model(&self, repository: RepositoryId, name: &str) -> Result<ModelId> {
        self.session_mut()
            .create_model(repository, name, ests::schema())
    }

    pub(crate) fn dictionary_model(&self) -> Result<ModelId> {
        self.session().dictionary_model(ests::schema())
    }

    pub(crate) fn model_name(&self, model: ModelId) -> Result<String> {
        Ok(self.session().model_info(model)?.name().to_owned())
    }

    pub(crate) fn repository_of(&self, model: ModelId) -> Result<RepositoryId> {
        Ok(self.session().model_info(model)?.repository())
    }

    pub(crate) fn associated_with(&self, model: ModelId) -> Result<Vec<SchemaInstanceId>> {
        Ok(self.session().model_info(model)?.schema_instances())
    }

    pub(crate) fn change_date(&self, model: ModelId) -> Result<String> {
        let session = self.session();
        let date = session.data_for(model)?.get("change_date")?;
        Ok(date.as_str().expect("a time stamp").to_owned())
    }

    pub(crate) fn mode(&self, model: ModelId) -> Result<Option<AccessMode>> {
        Ok(self.session().model_info(model)?.access())
    }

    pub(crate) fn start_read_only(&self, model: ModelId) -> Result<()> {
        self.session_mut().start_access(model, READ_ONLY)
    }

    pub(crate) fn start_read_write(&self, model: ModelId) -> Result<()> {
        self.session_mut().start_access(model, READ_WRITE)
    }

    pub(crate) fn promote(&self, model: ModelId) -> Result<()> {
        self.session_mut().promote_access(model)
    }

    pub(crate) fn end_read_only(&self, model: ModelId) -> Result<()> {
        self.session_mut().end_access(model, READ_ONLY)
    }

    pub(crate) fn end_read_write(&self, model: ModelId) -> Result<()> {
        self.session_mut().end_access(model, READ_WRITE)
    }
}
