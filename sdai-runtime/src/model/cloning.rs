//! Cloning a whole model.

use rustc_hash::FxHashSet;

#[cfg(doc)]
use crate::ErrorCode::*;
use crate::store::Store;
use crate::store::uses::Target;
use crate::{Error, ErrorCode, Model, Result};

impl Model {
    /// An independent model with the same contents, which is written as the same file.
    ///
    /// The clone belongs to no session, and has any changes that are not committed yet. Its
    /// instances have the same names but other ids, so find them with [`Model::by_name`].
    ///
    /// ```
    /// # use sdai_runtime::{Model, Schema};
    /// let schema = Schema::parse("SCHEMA s; ENTITY part; code : STRING; END_ENTITY; END_SCHEMA;")?;
    /// let mut model = Model::new(&schema);
    /// let bolt = model.create("part", [("code", "M6".into())])?;
    ///
    /// let before = model.try_clone()?;
    /// model.put(bolt, "code", "M8")?;
    /// assert_eq!(before.by_name(1)?.get("code")?.as_str(), Some("M6"));
    /// # Ok::<(), sdai_runtime::Error>(())
    /// ```
    ///
    /// # Errors
    /// Only a model of a session can fail to be cloned. The code is [`InvalidModel`] if it refers
    /// to an instance of another model, or is dictionary or session data.
    pub fn try_clone(&self) -> Result<Model> {
        self.store_set.perform("try_clone", || {
            let store = self.store_set.readable(self.focus)?;
            if store.number.is_built_in() {
                let message = "dictionary and session data cannot be cloned";
                return Err(Error::new(ErrorCode::InvalidModel, message));
            }
            let lost = self.lost_targets(store)?;
            let mut clone = store.duplicate();
            for target in lost {
                clone.redirect(target, None);
            }
            Ok(Model::from_store(clone))
        })
    }

    /// The deleted instances of other models that the store refers to. Fails if it refers to one
    /// that may exist.
    fn lost_targets(&self, store: &Store) -> Result<FxHashSet<Target>> {
        let mut lost = FxHashSet::default();
        if !store.arena.has_had_foreign {
            return Ok(lost);
        }
        for instance in self.instances() {
            let mut is_linked = false;
            for &value in store.cells(instance.index) {
                store.arena.walk(value, &mut |cell| {
                    if let Some(target @ Target::Foreign(other)) = Target::of(cell, &store.arena) {
                        is_linked |= !self.store_set.has_lost(other);
                        lost.insert(target);
                    }
                });
            }
            if is_linked {
                let message = format!(
                    "{instance} refers to another model, which a clone could not reach: \
                     `tools::merge` copies a model with all that it refers to"
                );
                return Err(Error::new(ErrorCode::InvalidModel, message).with_base(instance.id()));
            }
        }
        Ok(lost)
    }
}
