//! Tests that random changes keep the journal's records correct, and can all be undone.

use fastrand::Rng;

use crate::ids::StoreId;
use crate::store::Store;
use crate::store::journal::Event;
use crate::store::uses::{Target, Use};
use crate::{InstanceId, Model, Schema, Value};

const SCHEMA: &str = "SCHEMA graph;
    ENTITY node; name : STRING; next : node; rows : LIST OF LIST OF node; END_ENTITY;
    END_SCHEMA;";

fn store(model: &mut Model) -> &mut Store {
    model
        .set_to_change(StoreId::model(0))
        .unwrap()
        .store_mut(StoreId::model(0))
}

fn change_at_random(model: &mut Model, rng: &mut Rng) {
    let ids: Vec<InstanceId> = model.instances().map(InstanceId::from).collect();
    let (Some(&id), Some(&other)) = (rng.choice(&ids), rng.choice(&ids)) else {
        model.create("node", []).unwrap();
        return;
    };
    let rows = model
        .instance(id)
        .unwrap()
        .get("rows")
        .unwrap()
        .as_aggregate();
    let row = rows.and_then(|rows| rows.get(0)?.as_aggregate()?.id());
    match (rng.u8(..9), rows.and_then(|rows| rows.id()), row) {
        (0, ..) => model.delete(id),
        (1, ..) => model.put(id, "name", "é".repeat(rng.usize(..4))),
        (2, ..) => model.put(id, "next", other),
        (3, ..) => model.put(id, "rows", [vec![other, id, other], vec![]]),
        (4, Some(rows), _) => model.insert_member(rows, 0, [other]),
        (5, Some(rows), Some(_)) => model.remove_member(rows, 0),
        (6, _, Some(row)) => model.add_member(row, other),
        _ => model
            .create(
                "node",
                [("next", id.into()), ("rows", Value::from([[other]]))],
            )
            .map(drop),
    }
    .unwrap();
}

fn every_use(store: &Store) -> Vec<Vec<Use>> {
    store
        .indices()
        .map(|index| store.uses(Target::Local(index)).to_vec())
        .collect()
}

fn contents(model: &Model) -> String {
    format!("{:?}", model.extent("node").unwrap())
}

#[test]
fn the_reverse_index_is_kept_and_every_change_can_be_undone() {
    let schema = Schema::parse(SCHEMA).unwrap();
    for seed in 0..40 {
        let (mut rng, mut model) = (Rng::with_seed(seed), Model::new(&schema));
        for _ in 0..10 {
            let before = contents(&model);
            let savepoint = store(&mut model).savepoint();
            (0..15).for_each(|_| change_at_random(&mut model, &mut rng));
            if rng.bool() {
                store(&mut model).roll_back(savepoint);
                assert_eq!(contents(&model), before, "seed {seed}");
            } else {
                let changed = contents(&model);
                store(&mut model).keep(savepoint);
                assert_eq!(contents(&model), changed, "seed {seed}");
            }
            let kept = every_use(model.store());
            store(&mut model).forget_uses();
            assert_eq!(kept, every_use(model.store()), "seed {seed}");
        }
    }
}

#[test]
fn changed_instances_and_events_are_recorded() {
    let mut model = Model::new(&Schema::parse(SCHEMA).unwrap());
    model.create("node", []).unwrap();
    let target = model.create("node", []).unwrap();
    store(&mut model).track_changed();
    store(&mut model).track_events();
    model.create("node", [("next", target.into())]).unwrap();
    model.delete(target).unwrap();
    assert_eq!(Vec::from_iter(model.store().changed()), [1, 2]);
    assert_eq!(
        store(&mut model).take_events(),
        vec![Event::Created(2), Event::Modified(2), Event::Deleted(1)]
    );
}
