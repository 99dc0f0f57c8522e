//! Aggregates in aggregates and in selects, through the generated module (ISO/TS 10303-27, D.5).

use sdai_runtime::Result;
use sdai_runtime::session::{AccessMode, Environment};
use sdai_tests::xlist::{self, Xselect, XselectRef, Xx, Yy};

fn main() -> Result<()> {
    let mut session = Environment::new().open_session()?;
    let repository = session.create_repository("lists")?;
    session.open_repository(repository)?;
    session.start_transaction(AccessMode::ReadWrite)?;
    let id = session.create_model(repository, "lists", xlist::schema())?;
    session.start_access(id, AccessMode::ReadWrite)?;
    let model = session.model_mut(id)?;

    let (first, second) = (model.insert(Xx {})?, model.insert(Xx {})?);
    let holder = model.insert(Yy {
        attr1: first,
        attr2: vec![first, second],
        attr3: vec![first],
        attr4: vec![vec![first], vec![]],
        attr5: first.into(),
        attr6: vec![first.into(), Xselect::Xlist2(vec![])],
    })?;

    // An aggregate is changed in place, at any depth, or replaced whole.
    model.edit(holder, Yy::ATTR3)?.push(second)?;
    model.edit(holder, Yy::ATTR4)?.member(1)?.push(second)?;
    model.set(holder, Yy::ATTR5, Xselect::Xlist1(vec![second]))?;
    // The variant tells apart two types of list that have the same members.
    if let XselectRef::Xlist2(list) = model.get(holder)?.attr6()?.at(2)? {
        let list = list.handle().expect("a stored list has a handle");
        model.edit_collection(list)?.push(second)?;
    }

    let values = model.get(holder)?.instance().values();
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
