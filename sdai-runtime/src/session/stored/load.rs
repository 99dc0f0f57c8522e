//! Bringing a model into memory when it is first needed.

use super::Stored;
use crate::Result;
use crate::ids::StoreId;
use crate::session::state::{ModelState, State};
use crate::session::{SessionStores, TransactionLevel};
use crate::storage::directory::{Directory, ModelEntry};
use crate::storage::pages::Loader;
use crate::storage::{Database, conflict, tables};
use crate::store::Store;

impl SessionStores {
    pub(in crate::session) fn load_now(&self, number: StoreId) -> Result<()> {
        let state = self.state()?;
        let model = &state.models[number.index()];
        state.open_repository(model.repository)?;
        let Some(stored) = state.stored(model.repository) else {
            return Ok(());
        };
        let mut connection = stored.connection();
        // Another thread may have had the connection first.
        if !self.is_loaded(number) {
            let store = connection.read(|database| {
                let directory = tables::read_directory(database, Some(&stored.directory))?;
                let placeholder = self.store(number);
                match entry_to_load(&directory, (state, stored, model), placeholder) {
                    Ok(entry) => read_store(database, model.key, entry, placeholder),
                    Err(fault) => Ok(Err(fault)),
                }
            });
            // A fault in this model leaves the snapshot intact for the other models.
            let store = store.and_then(|store| {
                let store = store.map_err(|fault| fault.about(&stored.location))?;
                self.admit_references(&store).map(|()| store)
            });
            self.supply(store.map_err(|error| error.with_base(model.id))?);
        }
        Ok(())
    }
}

fn entry_to_load<'c>(
    directory: &'c Directory,
    (state, stored, model): (&State, &Stored, &ModelState),
    placeholder: &Store,
) -> Result<&'c ModelEntry> {
    let entry = directory.models.get(&model.key);
    entry.map_or(Ok(()), |entry| stored.ensure_usable(entry.title.schema))?;
    // Only transactions promise that models fit together. Newer links would name unknown stores.
    let takes_newer = state.level != TransactionLevel::Transactions;
    let entry = entry.filter(|entry| {
        entry.is_known_to(placeholder)
            || (takes_newer && entry.links.len() == placeholder.paging.links.len())
    });
    entry.ok_or_else(|| {
        let name = &model.name;
        conflict(format!(
            "changed the model `{name}` since its repository was read"
        ))
    })
}

/// The inner error is about this model alone.
fn read_store(
    database: &mut dyn Database,
    key: u64,
    entry: &ModelEntry,
    placeholder: &Store,
) -> Result<Result<Store>> {
    let mut loader = Loader::new(placeholder);
    let outcome = tables::read_pages(database, key, 0, |number, data, checksum| {
        loader.page(number, data, checksum)
    })?;
    Ok(outcome.and_then(|()| loader.finish(entry)))
}
