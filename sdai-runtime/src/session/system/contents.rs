//! What a model holds, as data (8.4.3 to 8.4.5).

use super::snapshots::{Key, Snapshot};
use crate::session::SessionStores;
use crate::session::state::ModelState;
use crate::store::arena::Foreign;
use crate::store::{Cell, Store};

/// The index of the `sdai_model_contents`.
pub(super) const INDEX: u32 = 0;

pub(super) fn write(snapshot: &mut Snapshot<'_>, store_set: &SessionStores, model: &ModelState) {
    let index = snapshot.index(Key::ModelContents);
    debug_assert_eq!(index, INDEX);
    let store = store_set.store_of(model);
    // One reference to each instance serves every list that it is in.
    let mut references = vec![None; store.index_limit() as usize];
    for index in store.indices() {
        references[index as usize] = Some(snapshot.draft.foreign(Foreign {
            store: store.number,
            name: store.name(index),
        }));
    }

    let (mut folders, mut populated) = (Vec::new(), Vec::new());
    for entity in store.schema.entities() {
        let extent = store.extent(entity.id());
        let members = extent.iter().filter_map(|&at| references[at as usize]);
        let members: Vec<_> = members.collect();
        let definition = store_set
            .definition(&store.schema, &entity.id().into())
            .ok();
        let values = [
            ("definition", snapshot.draft.instance(definition)),
            ("instances", snapshot.draft.list(&members)),
        ];
        let folder = snapshot.write(Key::Extent(entity.id()), "entity_extent", &values);
        folders.push(folder);
        populated.extend((!members.is_empty()).then_some(folder));
    }
    write_scopes(snapshot, store, &references);

    let all: Vec<_> = references.into_iter().flatten().collect();
    let values = [
        ("instances", snapshot.draft.list(&all)),
        ("folders", snapshot.draft.list(&folders)),
        ("populated_folders", snapshot.draft.list(&populated)),
    ];
    snapshot.write(Key::ModelContents, "sdai_model_contents", &values);
}

fn write_scopes(snapshot: &mut Snapshot<'_>, store: &Store, references: &[Option<Cell>]) {
    let reference = |&name: &u64| references[store.by_name.get(name)? as usize];
    let all = |names: &[u64]| names.iter().filter_map(reference).collect::<Vec<_>>();
    for name in store.metadata.scopes.keys() {
        if let Some((owner, scope)) = reference(name).zip(store.scope(*name)) {
            let values = [
                ("owner", owner),
                ("owned", snapshot.draft.list(&all(&scope.members))),
                ("export_list", snapshot.draft.list(&all(&scope.exports))),
            ];
            snapshot.write(Key::Scope(*name), "scope", &values);
        }
    }
}
