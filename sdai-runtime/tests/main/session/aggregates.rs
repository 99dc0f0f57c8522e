//! Aggregates by index and by cursor.

use sdai_runtime::session::NewAggregate;
use sdai_runtime::{ObjectId, Value};

use super::*;

#[test]
fn a_list_counts_from_1_and_an_array_as_declared() -> Result<()> {
    let model = &mut Model::new(&YARD);
    let rack = model.create("rack", [])?;
    let corners = model.create_aggregate(rack, "corners", NewAggregate::new())?;
    let codes = model.create_aggregate(rack, "codes", NewAggregate::new())?;
    model.aggregate_mut(corners)?.put_by_index(0, 5)?;
    model.aggregate_mut(codes)?.add_by_index(1, "a")?;
    assert_eq!(model.aggregate(corners)?.to_string(), "(5, $)");
    assert_eq!(model.aggregate(corners)?.indices()?, 0..=1);
    assert_eq!(
        outcome(model.aggregate(corners)?.get_by_index(1)),
        "VA_NSET"
    );
    for index in [i64::MIN, 0, 2, i64::MAX] {
        let error = model.aggregate(codes)?.get_by_index(index).unwrap_err();
        assert_eq!(
            (error.code().indicator(), error.base()),
            ("IX_NVLD", Some(ObjectId::Aggregate(codes)))
        );
    }
    assert_eq!(
        outcome(model.aggregate_mut(corners)?.add_by_index(0, 1)),
        "AI_NVLD"
    );
    Ok(())
}

#[test]
fn a_select_needs_the_type_of_its_aggregate() -> Result<()> {
    let model = &mut Model::new(&YARD);
    let id = part(model, "p");
    let new = NewAggregate::new;
    assert_eq!(
        outcome(model.create_aggregate(id, "note", new())),
        "VT_NVLD"
    );
    assert_eq!(
        outcome(model.create_aggregate(id, "note", new().typed("tonnes"))),
        "VT_NVLD"
    );
    assert_eq!(
        outcome(model.create_aggregate(id, "tags", new().typed("route"))),
        "VT_NVLD"
    );
    assert_eq!(
        outcome(model.create_aggregate(id, "name", new())),
        "AT_NVLD"
    );
    let route = model.create_aggregate(id, "note", new().typed("route"))?;
    model.aggregate_mut(route)?.add_by_index(1, 4)?;
    assert_eq!(model.instance(id)?.get("note")?.to_string(), "route((4))");
    Ok(())
}

#[test]
fn adding_never_changes_the_current_member() -> Result<()> {
    let model = &mut Model::new(&YARD);
    let id = part(model, "p");
    let tags = model.create_aggregate(id, "tags", NewAggregate::new())?;
    let mut cursor = model.aggregate(tags)?.cursor()?;
    cursor.add_before(model, "c")?;
    cursor.add_before(model, "e")?;
    assert!(cursor.previous(model)? && cursor.previous(model)?);
    cursor.add_before(model, "b")?;
    cursor.add_after(model, "d")?;
    assert_eq!(cursor.get(model)?.as_str(), Some("c"));
    cursor.beginning(model)?;
    cursor.add_after(model, "a")?;
    assert_eq!(outcome(cursor.get(model)), "IR_NSET");
    assert_eq!(
        model.aggregate(tags)?.to_string(),
        "('a', 'b', 'c', 'd', 'e')"
    );
    Ok(())
}

#[test]
fn a_cursor_survives_changes_by_other_means() -> Result<()> {
    let model = &mut Model::new(&YARD);
    let id = model.create("part", [("tags", ["a", "b"].into())])?;
    let mut cursor = model
        .instance(id)?
        .get("tags")?
        .as_aggregate()
        .unwrap()
        .cursor()?;
    cursor.end(model)?;
    cursor.previous(model)?;
    model.remove_member(cursor.aggregate(), 0)?;
    assert_eq!(outcome(cursor.remove(model)), "IR_NSET");
    assert!(cursor.previous(model)?);
    assert_eq!(cursor.get(model)?.as_str(), Some("b"));
    model.put(id, "tags", Value::from(["c", "d"]))?;
    assert_eq!(outcome(cursor.next(model)), "AI_NEXS");
    cursor.delete(model)?;
    assert_eq!(outcome(cursor.next(model)), "IR_NEXS");
    Ok(())
}

#[test]
fn members_keep_their_indices_when_an_array_gets_others() -> Result<()> {
    let mut yard = Yard::new()?;
    let rack = yard.main().create("rack", [])?;
    let shelves =
        yard.main()
            .create_aggregate(rack, "shelves", NewAggregate::new().indexed(2..=4))?;
    for index in 2..=4 {
        yard.main()
            .aggregate_mut(shelves)?
            .put_by_index(index, index)?;
    }
    yard.session.commit()?;
    for (indices, expected) in [
        (0..=5, "($, $, 2, 3, 4, $)"),
        (3..=3, "(3)"),
        (4..=5, "(4, $)"),
        (1..=2, "($, 2)"),
        (-3..=-2, "($, $)"),
        (i64::MAX..=i64::MAX, "($)"),
    ] {
        yard.main()
            .aggregate_mut(shelves)?
            .reset_indices(indices.clone())?;
        let array = yard.session.aggregate(shelves)?;
        assert_eq!((array.indices()?, &*array.to_string()), (indices, expected));
        yard.session.abort()?;
    }
    let mut array = yard.session.aggregate_mut(shelves)?;
    assert_eq!(
        outcome(array.reset_indices(std::ops::RangeInclusive::new(2, 1))),
        "VA_NVLD"
    );
    assert_eq!(outcome(array.reset_indices(i64::MIN..=i64::MAX)), "SY_ERR");
    let copy = yard.main().copy(rack)?;
    let array = yard
        .session
        .instance(copy)?
        .get("shelves")?
        .as_aggregate()
        .unwrap();
    assert_eq!((array.lower_index()?, array.upper_index()?), (2, 4));
    Ok(())
}

#[test]
fn an_expression_sees_the_indices_that_an_array_was_given() -> Result<()> {
    let schema = Schema::parse(
        "SCHEMA s; ENTITY e; n : INTEGER; a : ARRAY [n:n + 1] OF INTEGER;
         DERIVE second : INTEGER := a[2]; END_ENTITY; END_SCHEMA;",
    )?;
    let mut model = Model::new(&schema);
    let id = model.create("e", [("n", 1.into()), ("a", [10, 20].into())])?;
    let array = model
        .instance(id)?
        .get("a")?
        .as_aggregate()
        .unwrap()
        .cursor()?
        .aggregate();
    model.aggregate_mut(array)?.reindex()?;
    model.put(id, "n", 2)?;
    assert_eq!(
        model.aggregate(array)?.get_by_index(2)?.as_integer(),
        Some(20)
    );
    assert_eq!(model.instance(id)?.get("second")?.as_integer(), Some(20));
    Ok(())
}
