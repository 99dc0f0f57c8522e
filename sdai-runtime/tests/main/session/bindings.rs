//! What a binding to another language asks of a session.

use sdai_runtime::{ErrorCode, ObjectId, Result, Value};

use super::{YARD, Yard};

#[test]
fn several_attributes_are_put_together_or_not_at_all() -> Result<()> {
    let mut yard = Yard::new()?;
    let part = yard.main().create("part", [("name", "keel".into())])?;
    yard.session.commit()?;
    let values = |mass: Value| [("name", "mast".into()), ("mass", mass)];
    let error = yard
        .main()
        .put_all(part, values("heavy".into()))
        .unwrap_err();
    assert_eq!(error.code(), ErrorCode::InvalidValueType);
    assert_eq!(
        yard.session.instance(part)?.get("name")?.as_str(),
        Some("keel")
    );

    yard.main().put_all(part, values(2.0.into()))?;
    assert_eq!(
        yard.session.instance(part)?.get("name")?.as_str(),
        Some("mast")
    );
    yard.session.abort()?;
    assert!(!yard.session.instance(part)?.is_set("mass")?);
    Ok(())
}

#[test]
fn an_error_is_recorded_once_under_the_name_that_a_binding_gives() -> Result<()> {
    let mut yard = Yard::new()?;
    let part = yard.main().create("part", [])?;
    assert!(yard.session.contains(part));
    yard.main().delete(part)?;
    assert!(!yard.session.contains(part));

    let error = yard.session.instance(part).unwrap_err();
    yard.session.record_error_as("look", error);
    let events = yard.session.errors()?;
    assert_eq!(
        Vec::from_iter(events.iter().map(|event| event.function())),
        ["look"]
    );
    Ok(())
}

#[test]
fn session_data_leads_back_to_what_it_stands_for() -> Result<()> {
    let Yard { session, model, .. } = Yard::new()?;
    let entry = session.data_for(model)?;
    assert_eq!(session.object_for(entry), Some(ObjectId::Model(model)));
    let schema = entry.get("underlying_schema")?.as_instance().unwrap();
    assert_eq!(session.object_for(schema), None);
    assert!(session.schemas().last().unwrap().shares_ids(&YARD));
    Ok(())
}
