//! A substitute has the name of a deleted instance, which storage must tell apart.

use super::*;

on_each_database! {
    another_session_follows_a_substitution,
}

fn another_session_follows_a_substitution(place: &Place) -> Result<()> {
    let schema = Schema::parse(
        "SCHEMA s; ENTITY link; code : INTEGER; next : OPTIONAL link; END_ENTITY;
         ENTITY ring SUBTYPE OF (link); END_ENTITY; END_SCHEMA;",
    )?;
    let (mut model, mut next) = (Model::new(&schema), Value::Unset);
    for code in 1..=5000 {
        next = (model.create("link", [("code", code.into()), ("next", next)])?).into();
    }
    place.create(&[])?;
    let mut writer = place.user()?;
    writer.import("chain", model)?;
    writer.session.commit()?;
    let mut reader = place.user()?;
    let bystander = reader.instance("chain", 2)?;

    // The first is on an early page, and the second on the last one.
    for (name, entity) in [(1, "ring"), (4999, "ring"), (1, "link")] {
        assert!(reader.model("chain")?.by_key("link.code", name)?.is_some());
        let old = writer.instance("chain", name as u64)?;
        writer.model("chain")?.substitute(old, entity)?;
        writer.session.commit()?;
        reader.session.commit()?;

        let expected = written(writer.model("chain")?)?;
        assert!(written(place.user()?.model("chain")?)? == expected);
        let model = reader.model("chain")?;
        assert!(written(model)? == expected);
        let found = model.by_key("link.code", name)?.unwrap();
        assert_eq!((found.type_name(), found.users().len()), (entity, 1));
        assert!(reader.session.contains(bystander));
    }
    Ok(())
}
