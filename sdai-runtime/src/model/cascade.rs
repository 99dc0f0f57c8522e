//! Deleting instances together with all that only they used.

use rustc_hash::FxHashSet;

#[cfg(doc)]
use crate::ErrorCode::*;
use crate::{Instance, InstanceId, Model, Result};

impl Model {
    /// Deletes instances, and all that they refer to, at any depth, unless something else still
    /// uses it. Returns the ids of the deleted instances, the given ones first.
    ///
    /// The given instances are deleted as by [`Model::delete`], whoever uses them. Another instance
    /// is kept if a remaining instance refers to it, or if an anchor names it. Instances that only
    /// refer to each other do not keep each other.
    ///
    /// In a session, references into other models are not followed. Users in the other models of
    /// open repositories count, but users in a closed repository cannot be seen.
    ///
    /// ```
    /// # use sdai_runtime::{Model, Schema};
    /// let schema = Schema::parse("SCHEMA s; ENTITY link; next : OPTIONAL link; END_ENTITY; END_SCHEMA;")?;
    /// let mut model = Model::new(&schema);
    /// let shared = model.create("link", [])?;
    /// let own = model.create("link", [("next", shared.into())])?;
    /// let first = model.create("link", [("next", own.into())])?;
    /// model.create("link", [("next", shared.into())])?;
    ///
    /// assert_eq!(model.delete_cascade([first])?, [first, own]);
    /// # Ok::<(), sdai_runtime::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`NoSuchInstance`] if one of the instances does not exist.
    pub fn delete_cascade(
        &mut self,
        instances: impl IntoIterator<Item = impl Into<InstanceId>>,
    ) -> Result<Vec<InstanceId>> {
        self.perform("delete_cascade", |model| {
            let (mut roots, mut seen) = (Vec::new(), FxHashSet::default());
            for id in instances {
                let root = model.instance_to_change(id.into())?;
                model.store_set.load_users(root.store.number)?;
                roots.extend(seen.insert(root.id()).then_some(root));
            }
            let orphans = orphans_of(&roots);
            let mut deleted: Vec<_> = roots.into_iter().map(Instance::id).collect();
            deleted.iter().try_for_each(|&id| model.delete_by_id(id))?;
            // Only orphans refer to orphans, so no reference needs to be taken out.
            for id in &orphans {
                model.store_to_change(id.store)?.delete(id.index);
            }
            deleted.extend(orphans);
            Ok(deleted)
        })
    }
}

/// The instances that nothing would use without `roots`, in file order.
fn orphans_of(roots: &[Instance<'_>]) -> Vec<InstanceId> {
    let root_ids: FxHashSet<_> = roots.iter().map(|root| root.id()).collect();
    let (mut reached, mut orphans) = (Vec::new(), FxHashSet::default());
    follow(roots.to_vec(), |referent| {
        let is_new = !root_ids.contains(&referent.id()) && orphans.insert(referent.id());
        reached.extend(is_new.then_some(referent));
        is_new
    });

    let (mut stores, mut anchored) = (FxHashSet::default(), FxHashSet::default());
    for root in roots.iter().filter(|root| stores.insert(root.store.number)) {
        let indices = root.store.anchored().into_iter();
        anchored.extend(indices.map(|index| InstanceId { index, ..root.id() }));
    }
    let stays = |id| !root_ids.contains(&id) && !orphans.contains(&id);
    reached.retain(|it| anchored.contains(&it.id()) || it.uses().any(|(user, _)| stays(user.id())));
    for kept in &reached {
        orphans.remove(&kept.id());
    }
    follow(reached, |referent| orphans.remove(&referent.id()));

    let mut orphans = Vec::from_iter(orphans);
    orphans.sort_unstable();
    orphans
}

/// Follows references within each model, through the instances that `enter` accepts.
fn follow<'m>(mut open: Vec<Instance<'m>>, mut enter: impl FnMut(Instance<'m>) -> bool) {
    while let Some(user) = open.pop() {
        for &value in user.store.cells(user.index) {
            user.store.arena.walk(value, &mut |cell| {
                let referent = cell.as_reference().map(|index| Instance { index, ..user });
                open.extend(referent.filter(|&referent| enter(referent)));
            });
        }
    }
}
