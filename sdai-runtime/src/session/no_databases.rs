//! Takes the place of `stored` in a build with neither `sqlite` nor `postgres`.
//!
//! No repository can be linked in such a build, so there is never anything to read or to write.

use std::time::SystemTime;

use super::repositories::Reach;
use super::state::State;
use super::{Location, ModelId, RepositoryId, SessionStores};
use crate::Result;
use crate::ids::StoreId;

/// A repository in a database. No value of this type can be made.
pub(super) struct Stored {
    pub(super) location: Location,
    impossible: std::convert::Infallible,
}

impl Stored {
    pub(super) fn refers_to(&self, _: u128) -> bool {
        match self.impossible {}
    }

    pub(super) fn disconnect(&self) {
        match self.impossible {}
    }

    pub(super) fn destroy(&self, _: u128) -> Result<()> {
        match self.impossible {}
    }
}

impl State {
    pub(super) fn create_stored(&mut self, _: &str, location: &Location) -> Result<RepositoryId> {
        Err(location.lacks_feature().about(location.fixed()))
    }

    pub(super) fn link_existing(
        &mut self,
        _: Option<&str>,
        location: &Location,
    ) -> Result<RepositoryId> {
        Err(location.lacks_feature().about(location.fixed()))
    }

    pub(super) fn stored(&self, _: RepositoryId) -> Option<&Stored> {
        None
    }

    pub(super) fn take_model_key(&self, _: RepositoryId) -> Result<Option<u64>> {
        Ok(None)
    }

    pub(super) fn take_schema_instance_key(&self, _: RepositoryId) -> Result<Option<u64>> {
        Ok(None)
    }

    pub(super) fn release_snapshots(&self) {}

    pub(super) fn take_in_equivalences(&mut self) -> bool {
        false
    }
}

impl SessionStores {
    pub(super) fn write(&mut self, _: &[ModelId], _: SystemTime) -> Result<()> {
        self.state().map(drop)
    }

    pub(super) fn refresh(&mut self, _: RepositoryId, _: Reach) -> Result<()> {
        self.state().map(drop)
    }

    pub(super) fn refresh_all(&mut self) -> Result<()> {
        self.state().map(drop)
    }

    pub(super) fn reload(&mut self, _: RepositoryId, _: ModelId) -> Result<()> {
        self.state().map(drop)
    }

    pub(super) fn load_now(&self, number: StoreId) -> Result<()> {
        let state = self.state()?;
        state
            .open_repository(state.models[number.index()].repository)
            .map(drop)
    }

    pub(super) fn cut_references_to_unwritten(&mut self, _: ModelId) -> Result<()> {
        self.state().map(drop)
    }
}
