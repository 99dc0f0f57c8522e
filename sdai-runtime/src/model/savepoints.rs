//! Undoing a group of edits, for bindings that offer transactions on a model without a session.

use crate::store::journal;
use crate::store::metadata::Header;
use crate::{Model, Result};

/// A state that a model can return to. Savepoints nest, and must end in reverse order.
#[derive(Debug)]
#[must_use]
pub struct Savepoint {
    contents: journal::Savepoint,
    header: Header,
    /// Signatures hold only for a model that is unedited.
    was_unedited: bool,
}

impl Model {
    /// Starts to record how to undo each change.
    #[doc(hidden)]
    pub fn savepoint(&mut self) -> Result<Savepoint> {
        let store = self.store_to_change(self.focus)?;
        Ok(Savepoint {
            contents: store.savepoint(),
            header: store.metadata.header.clone(),
            was_unedited: store.is_unedited(),
        })
    }

    /// Ends this model's latest savepoint, and keeps or undoes the changes since then.
    #[doc(hidden)]
    pub fn end_savepoint(&mut self, savepoint: Savepoint, keep: bool) -> Result<()> {
        let store = self.store_to_change(self.focus)?;
        if keep {
            store.keep(savepoint.contents);
        } else {
            store.roll_back(savepoint.contents);
            store.metadata.header = savepoint.header;
            if savepoint.was_unedited {
                store.mark_unedited();
            }
        }
        Ok(())
    }
}
