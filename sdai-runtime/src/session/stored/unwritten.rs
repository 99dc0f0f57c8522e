//! References to instances that are not yet written to their database.
//!
//! A reference to another model is by name, and until a name has been written another writer may
//! give it to another instance. So writing such a reference reserves the name, and undoing the
//! instance's creation cuts the reference. In turn, a name in a stored reference is never given to
//! a new instance.

use rustc_hash::FxHashMap;

use crate::ids::StoreId;
use crate::session::{ModelId, SessionStores, TransactionLevel};
use crate::storage::conflict;
use crate::storage::pages::{self, Page};
use crate::store::Store;
use crate::{Result, Schema};

impl SessionStores {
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

    /// Records the references that a store has just read. Fails if one has the name of an unwritten
    /// instance.
    pub(super) fn admit_references(&self, store: &Store) -> Result<()> {
        self.ensure_no_name_is_shared(&store.paging.highest_referred)?;
        for (&number, &highest) in &store.paging.highest_referred {
            self.note_referred(number, highest);
        }
        Ok(())
    }

    /// Fails if the references in pages could not be admitted. Changes nothing.
    pub(super) fn ensure_admissible(
        &self,
        schema: &Schema,
        links: &[StoreId],
        pages: &[Page],
    ) -> Result<()> {
        if !links
            .iter()
            .any(|&link| self.store(link).has_unwritten_names())
        {
            return Ok(());
        }
        // Any damage is handled when the pages are really loaded.
        let referred = pages::highest_referred(schema, links, pages).unwrap_or_default();
        self.ensure_no_name_is_shared(&referred)
    }

    /// Fails if a stored reference may have the name of an unwritten instance, since such a
    /// reference means another writer's instance. `referred` holds the highest referenced name for
    /// each store.
    fn ensure_no_name_is_shared(&self, referred: &FxHashMap<StoreId, u64>) -> Result<()> {
        for (&number, &highest) in referred {
            if self.store(number).has_unwritten_instance_up_to(highest) {
                let name = &self.state()?.models[number.index()].name;
                return Err(conflict(format!("changed the model `{name}`")));
            }
        }
        Ok(())
    }

    /// Makes references to the unwritten instances of a model, which are gone, read as unset
    /// permanently.
    pub(in crate::session) fn cut_references_to_unwritten(&mut self, id: ModelId) -> Result<()> {
        let (state, target) = (self.state()?, self.store(id.number));
        // An abort undoes the references too.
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
