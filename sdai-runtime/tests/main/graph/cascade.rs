//! Deleting instances with all that only they used.

use super::*;

fn after(mut model: Model, names: &[u64]) -> String {
    let (ids, before) = (
        Vec::from_iter(names.iter().map(|&at| id(&model, at))),
        model.len(),
    );
    let deleted = model.delete_cascade(ids).unwrap();
    assert_eq!(deleted.len(), before - model.len());
    data(&model)
}

#[test]
fn what_others_use_is_kept_with_all_that_it_uses() {
    let text = "#1=NODE();#2=LINK(#1);#3=NODE();#4=ROW((#1,#2,#3,#3));#5=NOTE(CROWD((#2,#4)));";
    assert_eq!(
        after(model(text), &[4]),
        "#1=NODE();#2=LINK(#1);#5=NOTE(CROWD((#2)));"
    );
    assert_eq!(after(model(text), &[4, 5, 4]), "");
}

#[test]
fn a_cycle_does_not_keep_itself() {
    let text = "#1=LINK(#2);#2=LINK(#1);#3=ROW((#1,#3));";
    assert_eq!(after(model(text), &[3]), "");
    // The kept instance leads back to the deleted one, but keeps nothing through it.
    let text = "#1=NODE();#2=LINK(#3);#3=ROW((#1,#2));#4=LINK(#2);";
    assert_eq!(after(model(text), &[3]), "#2=LINK($);#4=LINK(#2);");
}

#[test]
fn an_anchor_keeps_its_instance() {
    let model = model_with(
        "ANCHOR;<a>=(#2);ENDSEC;",
        "#1=NODE();#2=LINK(#1);#3=LINK(#2);",
    );
    assert_eq!(after(model, &[3]), "#1=NODE();#2=LINK(#1);");
}

#[test]
fn a_long_chain_needs_no_stack() {
    assert_eq!(after(chain(50_000), &[50_000]), "");
}

#[test]
fn one_bad_id_deletes_nothing() {
    let (mut model, other) = (chain(2), chain(1));
    let ids = [id(&model, 2), id(&other, 1)];
    assert_eq!(outcome(model.delete_cascade(ids)), "EI_NEXS");
    assert_eq!(model.len(), 2);
}
