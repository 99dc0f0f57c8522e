//! Bringing a model into memory when it is first needed.

use super::Stored;
use crate::Result;
use crate::session::state::{ModelState, State};
use crate::session::{SessionStores, TransactionLevel};
use crate::storage::catalogue::{Catalogue, ModelEntry};
use crate::storage::pages::Loader;
use crate::storage::{Database, conflict, tables};
use crate::store::Store;

impl SessionStores {
    pub(in crate::session) fn load_now(&self, number: u32) -> Result<()> {
        let state = self.state()?;
        let model = &state.models[number as usize];
        state.open_repository(model.repository)?;
        let Some(stored) = state.stored(model.repository) else {
            return Ok(());
        };
        let mut connection = stored.connection();
        // Another thread may have had the connection first.
        if !self.is_loaded(number) {
            let store = connection.read(|database| {
                let catalogue = tables::read_catalogue(database, Some(&stored.catalogue))?;
                let stand_in = self.store(number);
                match entry_to_load(&catalogue, (state, stored, model), stand_in) {
                    Ok(entry) => read_store(database, model.key, entry, stand_in),
                    Err(fault) => Ok(Err(fault)),
                }
            });
            // A fault of this model has left the snapshot to the others.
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
    catalogue: &'c Catalogue,
    (state, stored, model): (&State, &Stored, &ModelState),
    stand_in: &Store,
) -> Result<&'c ModelEntry> {
    let entry = catalogue.models.get(&model.key);
    entry.map_or(Ok(()), |entry| stored.ensure_usable(entry.title.schema))?;
    // Only transactions promise that models fit together. Newer links would name unknown stores.
    let takes_newer = state.level != TransactionLevel::Transactions;
    let entry = entry.filter(|entry| {
        entry.is_known_to(stand_in)
            || (takes_newer && entry.links.len() == stand_in.paging.links.len())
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
    stand_in: &Store,
) -> Result<Result<Store>> {
    let mut loader = Loader::new(stand_in);
    let outcome = tables::read_pages(database, key, 0, |number, data, checksum| {
        loader.page(number, data, checksum)
    })?;
    Ok(outcome.and_then(|()| loader.finish(entry)))
}
