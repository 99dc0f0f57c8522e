//! Creating a repository in a database, and making an existing one known.

use std::sync::{Arc, Mutex};

use super::Stored;
use crate::location::Location;
use crate::session::RepositoryId;
use crate::session::state::{Home, State, ensure_named, new_identity};
use crate::storage::directory::Directory;
use crate::storage::{Connection, tables};
use crate::{Error, ErrorCode, Result};

impl State {
    pub(in crate::session) fn create_stored(
        &mut self,
        name: &str,
        location: &Location,
    ) -> Result<RepositoryId> {
        let location = location.fixed();
        let mut directory = Directory::new(new_identity(), name);
        Connection::create(&location, &mut directory)?;
        Ok(self.link(name, location, Arc::new(directory)))
    }

    pub(in crate::session) fn link_existing(
        &mut self,
        name: Option<&str>,
        location: &Location,
    ) -> Result<RepositoryId> {
        let location = location.fixed();
        let directory = read_to_link(&location)?;
        if let Some(id) = self.with_identity(directory.identity)
            && let Some(stored) = self.stored(id)
        {
            let known = &self.repositories[id.number as usize];
            if !stored.location.is_same_as(&location) || name.is_some_and(|it| it != known.name) {
                let message = format!(
                    "the repository is linked already, as `{}` at {}: unlink that first",
                    known.name, stored.location
                );
                return Err(Error::new(ErrorCode::DuplicateRepository, message).with_base(id));
            }
            if !known.is_open {
                // The password may be a new one.
                self.link(&known.name.clone(), location, directory);
            }
            return Ok(id);
        }
        let name = name.unwrap_or(&directory.name).to_owned();
        ensure_named(&name, "a repository")?;
        let namesake = self.known_repositories().find(|other| other.name == name);
        match namesake.filter(|other| other.identity != directory.identity) {
            // A degenerated repository's name is only a hint, so it gives the name up.
            Some(other) if matches!(other.home, Home::Unknown) => {
                let at = other.id.number as usize;
                self.repositories[at].name = self.free_repository_name(&name);
            }
            Some(_) => self.ensure_repository_name_free(&name)?,
            None => {}
        }
        Ok(self.link(&name, location, directory))
    }

    fn link(&mut self, name: &str, location: Location, directory: Arc<Directory>) -> RepositoryId {
        let stored = Stored {
            connection: Mutex::new(Connection::new(&location)),
            location,
            directory: directory.clone(),
            schemas: Default::default(),
            faults: Default::default(),
        };
        let id = self.enrol(directory.identity, name, Home::Database(stored.into()));
        for address in directory.addresses() {
            self.repository_at(address);
        }
        id
    }
}

/// A damaged repository is linked as an empty one, so that it can be deleted. Opening it fails.
fn read_to_link(location: &Location) -> Result<Arc<Directory>> {
    let mut connection = Connection::new(location);
    match connection.read(|database| tables::read_directory(database, None)) {
        Err(error) if error.code() == ErrorCode::System => {
            let (identity, name) = connection.read(tables::read_identity).map_err(|_| error)?;
            let mut directory = Directory::new(identity, &name);
            // No row has this revision, so the directory is never mistaken for the stored one.
            directory.revision = -1;
            Ok(Arc::new(directory))
        }
        outcome => outcome,
    }
}
