//! References to instances that their database has yet to hear of.
//!
//! A reference to another model goes by name, and until a name has been written another writer may
//! give it to another instance. So writing such a reference reserves the name, and taking back the
//! instance cuts the reference. In turn, a name that a stored reference has is given to no new instance.

use crate::Result;
use crate::session::{ModelId, TransactionLevel};
use crate::storage::conflict;
use crate::store::{Store, World};

impl World {
    /// The models in databases with unwritten instances that the changes to a store refer to.
    pub(super) fn unwritten_targets(&self, store: &Store) -> Result<Vec<ModelId>> {
        if !store.arena.has_had_foreign {
            return Ok(Vec::new());
        }
        let models = self.state()?.models.iter().filter(|model| model.exists);
        let targets = models.filter(|model| {
            let target = self.store(model.id.number);
            target.has_unwritten_names() && !store.references_to_unwritten(target).is_empty()
        });
        Ok(targets.map(|model| model.id).collect())
    }

    /// Takes note of the references that a store has just read. It fails if one may have the name of
    /// an unwritten instance, since it means another writer's.
    pub(super) fn admit_references(&self, store: &Store) -> Result<()> {
        let referred = &store.paging.highest_referred;
        for (&number, &highest) in referred {
            self.ensure_names_are_unused(number, highest)?;
        }
        for (&number, &highest) in referred {
            self.note_referred(number, highest);
        }
        Ok(())
    }

    /// Fails if another writer is known to have given out the name of an unwritten instance of one
    /// of these models.
    pub(super) fn ensure_no_name_is_shared(&self, models: &[ModelId]) -> Result<()> {
        let state = self.state()?;
        for model in models.iter().map(|id| &state.models[id.number as usize]) {
            let stored = state.stored(model.repository);
            if let Some(entry) = stored.and_then(|it| it.catalogue.models.get(&model.key)) {
                self.ensure_names_are_unused(model.id.number, entry.highest_name)?;
            }
        }
        Ok(())
    }

    /// `highest` is a name that another writer has given out.
    fn ensure_names_are_unused(&self, number: u32, highest: u64) -> Result<()> {
        if self.store(number).has_unwritten_instance_up_to(highest) {
            let name = &self.state()?.models[number as usize].name;
            return Err(conflict(format!("changed the model `{name}`")));
        }
        Ok(())
    }

    /// Before a store gives out names: another model may have been read later, and know of more.
    pub(crate) fn reserve_referred_names(&mut self, number: u32) {
        if let Some(names) = self.unread_names(number) {
            self.store_mut(number).by_name.reserve(*names.end());
        }
    }

    /// Makes references to the unwritten instances of a model, which are gone, read as unset for good.
    pub(in crate::session) fn cut_references_to_unwritten(&mut self, id: ModelId) -> Result<()> {
        let (state, target) = (self.state()?, self.store(id.number));
        // An abort takes back the references too.
        if state.level == TransactionLevel::Transactions || !target.has_unwritten_names() {
            return Ok(());
        }
        let mut cuts = Vec::new();
        for model in state.models.iter().filter(|model| model.is_model()) {
            let store = self.store(model.id.number);
            if store.arena.has_had_foreign {
                cuts.push((store.number, store.references_to_unwritten(target)));
            }
        }
        for (number, positions) in cuts {
            self.store_mut(number).cut_references(&positions);
        }
        Ok(())
    }
}
