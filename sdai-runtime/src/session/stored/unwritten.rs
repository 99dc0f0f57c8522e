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

    /// Fails if references that have just been read may have the name of an unwritten instance.
    /// They mean another writer's.
    pub(super) fn ensure_no_name_is_shared(&self, store: &Store) -> Result<()> {
        for (&number, &highest) in &store.paging.highest_referred {
            if self.store(number).has_unwritten_instance_up_to(highest) {
                let name = &self.state()?.models[number as usize].name;
                return Err(conflict(format!("changed the model `{name}`")));
            }
        }
        Ok(())
    }

    /// Before a store gives out names: another model may have been read later, and know of more.
    pub(crate) fn reserve_referred_names(&mut self, number: u32) {
        if self.store(number).paging.revision == 0 {
            return;
        }
        let referred = (self.stores()).filter_map(|it| it.paging.highest_referred.get(&number));
        if let Some(&highest) = referred.max() {
            self.store_mut(number).by_name.reserve(highest);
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
