//! Declared equivalences on their way to and from repositories.
//!
//! A repository keeps each equivalence of which it uses at least one schema. The other schema may be
//! in another repository, so a stored equivalence takes effect once the session has met both.

use crate::Result;
use crate::session::equivalence::Declaration;
use crate::session::state::{Home, State};
use crate::session::{AccessMode, RepositoryId, SessionStores};
use crate::storage::directory::{Directory, EntityName, Equivalence, schema_key};

impl Declaration {
    fn names(&self) -> [EntityName; 2] {
        let mut names = [0, 1].map(|side| {
            let (schema, entity) = &self.pair[side];
            EntityName {
                schema: self.schema_keys[side],
                name: schema.name_of(*entity).to_ascii_lowercase(),
            }
        });
        names.sort();
        names
    }

    fn is_missing_from(&self, directory: &Directory) -> bool {
        let names = self.names();
        directory.uses_either(&names) && !directory.equivalences.iter().any(|it| it.pair == names)
    }
}

impl State {
    /// The open repositories that lack an equivalence that the user has declared. One that was only
    /// read from another repository is no reason to write.
    pub(super) fn lacking_equivalences(&self) -> impl Iterator<Item = RepositoryId> {
        let may_write = self.transaction != Some(AccessMode::ReadOnly);
        let open = (self.repositories.iter()).filter(move |it| it.is_open && may_write);
        open.map(|repository| repository.id).filter(|&id| {
            let mut own = self.equivalences.declared.iter().filter(|it| it.is_own);
            (self.stored(id))
                .is_some_and(|stored| own.any(|it| it.is_missing_from(&stored.directory)))
        })
    }

    /// Gives a directory that is about to be written the equivalences that the user has declared for
    /// its schemas. Those read from another repository stay out: they would change its format.
    pub(super) fn update_equivalences(&self, directory: &mut Directory) {
        let mut kept = std::mem::take(&mut directory.equivalences);
        kept.retain(|it| directory.uses_either(&it.pair));
        directory.equivalences = kept;
        for declaration in self.equivalences.declared.iter().filter(|it| it.is_own) {
            if declaration.is_missing_from(directory) {
                directory.equivalences.push(Equivalence {
                    pair: declaration.names(),
                    revision: directory.revision,
                });
            }
        }
    }

    /// Declares the stored equivalences whose schemas have both been met. True if one is new.
    pub(in crate::session) fn take_in_equivalences(&mut self) -> bool {
        let known: Vec<_> = (self.equivalences.declared.iter().map(Declaration::names)).collect();
        let stored = (self.repositories.iter()).flat_map(|repository| match &repository.home {
            Home::Database(stored) => &stored.directory.equivalences[..],
            _ => &[],
        });
        let waiting: Vec<_> = stored.filter(|it| !known.contains(&it.pair)).collect();
        if waiting.is_empty() {
            return false;
        }
        let met: Vec<_> = (self.system.schemas().map(|it| (schema_key(it), it))).collect();
        let resolve = |entity: &EntityName| {
            let (_, schema) = *met.iter().find(|it| it.0 == entity.schema)?;
            Some((schema.clone(), schema.find_entity(&entity.name)?.id()))
        };
        let pairs =
            (waiting.iter()).filter_map(|it| Some([resolve(&it.pair[0])?, resolve(&it.pair[1])?]));
        let mut has_new = false;
        for pair in pairs.collect::<Vec<_>>() {
            has_new |= self.equivalences.declare(pair, false);
        }
        has_new
    }
}

impl SessionStores {
    /// For a repository that has just been read, whose schemas may all have been met before.
    pub(super) fn adopt_equivalences(&mut self) -> Result<()> {
        match self.state_mut()?.take_in_equivalences() {
            true => self.learn(&[]),
            false => Ok(()),
        }
    }
}
