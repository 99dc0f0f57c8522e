//! Aggregates in aggregates and in selects, built a member at a time with the operations of the
//! SDAI (ISO/TS 10303-27, D.5).

use sdai_runtime::session::{AccessMode, Environment, NewAggregate};
use sdai_runtime::{Result, Schema};

fn main() -> Result<()> {
    let schema = Schema::parse(include_str!("../schemas/xlist.exp"))?;
    let mut session = Environment::new().open_session()?;
    let repository = session.create_repository("lists")?;
    session.open_repository(repository)?;
    session.start_transaction(AccessMode::ReadWrite)?;
    let id = session.create_model(repository, "lists", &schema)?;
    session.start_access(id, AccessMode::ReadWrite)?;
    let model = session.model_mut(id)?;

    let (first, second) = (model.create("xx", [])?, model.create("xx", [])?);
    let holder = model.create("yy", [("attr1", first.into())])?;

    // An array begins with its members unset, and a list begins empty.
    let array = model.create_aggregate(holder, "attr2", NewAggregate::new())?;
    let list = model.create_aggregate(holder, "attr3", NewAggregate::new())?;
    let nest = model.create_aggregate(holder, "attr4", NewAggregate::new())?;
    for (index, member) in [(1, first), (2, second)] {
        model.aggregate_mut(array)?.put_by_index(index, member)?;
        model.aggregate_mut(list)?.add_by_index(index, member)?;
        let inner = (model.aggregate_mut(nest)?).create_by_index(index, NewAggregate::new())?;
        model.aggregate_mut(inner)?.add_by_index(1, member)?;
    }

    // In a select, an aggregate needs the name of its type.
    let chosen = model.create_aggregate(holder, "attr5", NewAggregate::new().typed("xlist1"))?;
    model.aggregate_mut(chosen)?.add_by_index(1, second)?;
    let choices = model.create_aggregate(holder, "attr6", NewAggregate::new())?;
    let mut choices = model.aggregate_mut(choices)?;
    choices.put_by_index(1, first)?;
    let chosen = choices.create_by_index(2, NewAggregate::new().typed("xlist2"))?;
    model.aggregate_mut(chosen)?.add_by_index(1, second)?;

    let values = model.instance(holder)?.values();
    let values: Vec<_> = values.map(|(_, value)| value.to_string()).collect();
    println!("{}", values.join("\n"));
    assert_eq!(
        values,
        [
            "#1",
            "(#1, #2)",
            "(#1, #2)",
            "((#1), (#2))",
            "xlist1((#2))",
            "(#1, xlist2((#2)))"
        ]
    );
    assert!(model.validate().findings().is_empty());
    session.end_transaction_and_commit()
}
