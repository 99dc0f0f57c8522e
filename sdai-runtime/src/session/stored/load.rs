//! Bringing a model into memory when it is first needed.

use super::Stored;
use crate::Result;
use crate::session::TransactionLevel;
use crate::session::state::{ModelState, State};
use crate::storage::catalogue::{Catalogue, ModelEntry};
use crate::storage::pages::Loader;
use crate::storage::{Database, conflict, tables};
use crate::store::{Store, World};

impl World {
    /// Makes sure that a store is no stand-in. It starts no access.
    #[inline]
    pub(crate) fn load(&self, number: u32) -> Result<()> {
        if self.is_loaded(number) {
            return Ok(());
        }
        self.load_now(number)
    }

    #[cold]
    fn load_now(&self, number: u32) -> Result<()> {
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

    /// Loads the stores of open repositories that may refer to a store.
    #[inline]
    pub(crate) fn load_users(&self, number: u32) -> Result<()> {
        if self.session.is_none() {
            return Ok(());
        }
        let mut users = self.stores().filter(|it| it.paging.links.contains(&number));
        users.try_for_each(|store| self.load(store.number))
    }

    /// The stores of open repositories that may refer to a store. Those that are not loaded get
    /// loaded. A failure only goes into the session's record, so callers that can fail call
    /// [`World::load_users`] first.
    pub(crate) fn stores_that_may_use(&self, number: u32) -> impl Iterator<Item = &Store> {
        self.stores().filter_map(move |store| {
            if self.is_loaded(store.number) {
                return Some(store);
            }
            store.paging.links.contains(&number).then_some(())?;
            self.perform("users", || self.load(store.number)).ok()?;
            Some(self.store(store.number))
        })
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
