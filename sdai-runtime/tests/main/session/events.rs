//! Errors, and the record of them.

use sdai_runtime::{ErrorCode, ObjectId, Operation};

use super::*;

fn recorded(session: &Session) -> Vec<(String, i64)> {
    let events = session.errors().unwrap();
    events
        .iter()
        .map(|event| (event.function().to_owned(), event.number()))
        .collect()
}

#[test]
fn an_error_and_its_event_say_the_same() -> Result<()> {
    let mut yard = Yard::new()?;
    let before = std::time::SystemTime::now();
    let error = yard
        .session
        .create_model(yard.repository, "main", &YARD)
        .unwrap_err();
    assert_eq!(error.code(), ErrorCode::DuplicateModel);
    assert_eq!(error.base(), Some(ObjectId::Model(yard.model)));
    assert_eq!(error.operation(), Some(Operation::CreateModel));
    assert_eq!(
        error.to_string(),
        "the repository has a model `main` already"
    );

    let [event] = &yard.session.errors()?[..] else {
        panic!("expected one event")
    };
    assert_eq!(
        (event.code(), event.base()),
        (Some(error.code()), error.base())
    );
    assert_eq!(
        (event.function(), event.description()),
        ("Create SDAI-model", &*error.to_string())
    );
    assert!(event.time() >= before);
    Ok(())
}

#[test]
fn each_failure_of_a_model_is_recorded_once_under_the_operation_called() -> Result<()> {
    let mut yard = Yard::new()?;
    let (id, gone) = (part(yard.main(), "p"), part(yard.main(), "q"));
    yard.main().delete(gone)?;
    assert_eq!(
        yard.main().unset(id, "colour").unwrap_err().operation(),
        Some(Operation::UnsetAttributeValue)
    );
    yard.main().put(id, "name", 1).unwrap_err();
    yard.main().delete_scope(id).unwrap_err();
    yard.session.instance(id)?.is_set("colour").unwrap_err();
    yard.session
        .instance(id)?
        .get_attribute("mass")
        .unwrap_err();
    yard.session.instance(gone).unwrap_err();
    let expected = [
        ("Unset attribute value", 290),
        ("Put attribute", 440),
        ("Scoped delete", 360),
        ("Test attribute", 290),
        ("Get attribute", 430),
        ("instance", 320),
    ];
    assert_eq!(
        recorded(&yard.session),
        expected.map(|(name, code)| (name.to_owned(), code))
    );
    Ok(())
}

#[test]
fn recording_stops_resumes_and_outlasts_an_abort() -> Result<()> {
    let Yard {
        mut session,
        repository,
        environment,
        ..
    } = Yard::new()?;
    session.record_error("weigh", 7001, "the scale is broken")?;
    session.stop_recording()?;
    assert!(!session.is_recording());
    session.open_repository(repository).unwrap_err();
    assert_eq!(outcome(session.record_error("weigh", 7002, "")), "ER_NSET");
    session.start_recording()?;
    session.open_repository(repository).unwrap_err();
    session.abort()?;
    assert_eq!(
        recorded(&session),
        [("weigh".into(), 7001), ("Open repository".into(), 60)]
    );
    assert_eq!(session.take_errors()?[0].code(), None);
    assert_eq!(recorded(&session), []);

    session.record_error("weigh", 7003, "")?;
    session.stop_recording()?;
    session.close()?;
    let next = environment.open_session()?;
    assert!(next.is_recording() && next.errors()?.is_empty());
    Ok(())
}
