//! Change listeners, from annex C of ISO/TS 10303-27.

use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc::{self, Receiver};

use sdai_runtime::session::{
    AccessMode, ChangeEvent, ChangeKind, ChangeSource, ListenerId, NewAggregate, Session,
    TransactionLevel,
};
use sdai_runtime::{Result, Value};

use super::{YARD, Yard, outcome, part};

struct Ear {
    id: ListenerId,
    source: ChangeSource,
    events: Receiver<ChangeEvent>,
}

impl Ear {
    fn on(session: &mut Session, source: impl Into<ChangeSource>) -> Result<Self> {
        let (source, (sender, events)) = (source.into(), mpsc::channel());
        let id = session.add_listener(source, move |event| {
            let _ = sender.send(event);
        })?;
        Ok(Self { id, source, events })
    }

    /// A letter for each event since it was last asked.
    fn heard(&self) -> String {
        let letter = |event: ChangeEvent| {
            assert_eq!(event.source(), self.source);
            match event.kind() {
                ChangeKind::Invalid => 'I',
                _ => 'M',
            }
        };
        self.events.try_iter().map(letter).collect()
    }
}

fn heard<const N: usize>(ears: &[Ear; N]) -> [String; N] {
    ears.each_ref().map(Ear::heard)
}

#[test]
fn an_instance_tells_of_its_own_changes_and_of_their_abort() -> Result<()> {
    let mut yard = Yard::new()?;
    let (bolt, nut) = (part(yard.main(), "bolt"), part(yard.main(), "nut"));
    yard.main().put(nut, "next", bolt)?;
    yard.session.commit()?;
    let session = &mut yard.session;
    let ears = [Ear::on(session, bolt)?, Ear::on(session, nut)?];

    yard.main().put(bolt, "mass", 1.0)?;
    assert_eq!(heard(&ears), ["M", ""]);
    assert_eq!(outcome(yard.main().put(bolt, "mass", "heavy")), "VT_NVLD");
    assert_eq!(heard(&ears), ["", ""]);
    yard.main().delete(bolt)?;
    assert_eq!(heard(&ears), ["I", "M"]);
    yard.session.abort()?;
    assert_eq!(heard(&ears), ["M", "M"]);
    yard.session.commit()?;
    assert_eq!(heard(&ears), ["", ""]);

    let washer = part(yard.main(), "washer");
    let ear = Ear::on(&mut yard.session, washer)?;
    yard.session.abort()?;
    assert_eq!(ear.heard(), "I");
    assert_eq!(outcome(Ear::on(&mut yard.session, washer)), "EI_NEXS");
    Ok(())
}

#[test]
fn an_aggregate_tells_of_its_members_and_of_being_replaced() -> Result<()> {
    let mut yard = Yard::at(TransactionLevel::SaveAndUndo)?;
    let bolt = part(yard.main(), "bolt");
    let tags = (yard.main()).create_aggregate(bolt, "tags", NewAggregate::new())?;
    yard.session.save_changes(yard.model)?;
    let session = &mut yard.session;
    let list = session.create_list()?;
    let ears = [
        Ear::on(session, tags)?,
        Ear::on(session, bolt)?,
        Ear::on(session, list)?,
    ];

    session.aggregate_mut(tags)?.add_by_index(1, "steel")?;
    assert_eq!(heard(&ears), ["M", "M", ""]);
    session.append_to_list(list, [bolt, bolt])?;
    assert_eq!(heard(&ears), ["", "", "M"]);
    yard.main().put(bolt, "mass", 1.0)?;
    assert_eq!(heard(&ears), ["", "M", ""]);
    yard.main().put(bolt, "tags", Value::from(["brass"]))?;
    assert_eq!(heard(&ears), ["I", "M", ""]);
    yard.session.undo_changes(yard.model)?;
    assert_eq!(heard(&ears), ["M", "M", ""]);
    yard.session.delete_list(list)?;
    yard.main().delete(bolt)?;
    assert_eq!(heard(&ears), ["I", "I", "I"]);
    Ok(())
}

#[test]
fn models_schema_instances_repositories_and_the_session_tell_of_theirs() -> Result<()> {
    let mut yard = Yard::new()?;
    let (model, bolt) = (yard.model, part(yard.main(), "bolt"));
    let fleet = yard.schema_instance("fleet", &[])?;
    let session = &mut yard.session;
    session.commit()?;
    let ears = [
        Ear::on(session, ChangeSource::Session)?,
        Ear::on(session, yard.repository)?,
        Ear::on(session, fleet)?,
        Ear::on(session, model)?,
        Ear::on(session, bolt)?,
    ];

    part(session.model_mut(model)?, "nut");
    assert_eq!(heard(&ears), ["", "", "", "M", ""]);
    session.add_model(fleet, model)?;
    assert_eq!(heard(&ears), ["", "", "M", "M", ""]);
    session.validate_schema_instance(fleet)?;
    assert_eq!(heard(&ears), ["", "", "M", "", ""]);
    session.rename_model(model, "other")?;
    assert_eq!(heard(&ears), ["", "", "", "M", ""]);
    session.create_model(yard.repository, "second", &YARD)?;
    assert_eq!(heard(&ears), ["", "M", "", "", ""]);
    session.delete_model(model)?;
    assert_eq!(heard(&ears), ["M", "M", "M", "I", "I"]);
    session.delete_schema_instance(fleet)?;
    assert_eq!(heard(&ears), ["", "M", "I", "", ""]);
    session.abort()?;
    assert_eq!(heard(&ears), ["M"; 5]);

    session.model_mut(model)?.header_mut()?.set_name("main.stp");
    session.end_transaction_and_commit()?;
    assert_eq!(heard(&ears), ["M", "", "", "M", ""]);
    session.close_repository(yard.repository)?;
    assert_eq!(heard(&ears), ["M", "M", "", "M", ""]);
    session.close()?;
    assert_eq!(heard(&ears), ["I"; 5]);
    Ok(())
}

#[test]
fn an_operation_of_many_steps_is_told_once() -> Result<()> {
    let mut yard = Yard::new()?;
    let owner = part(yard.main(), "owner");
    for name in ["one", "two"] {
        let member = part(yard.main(), name);
        yard.main().add_to_scope(member, owner)?;
    }
    let ear = Ear::on(&mut yard.session, yard.model)?;
    yard.main().copy_scope(owner)?;
    yard.main().delete_scope(owner)?;
    assert_eq!(ear.heard(), "MM");
    Ok(())
}

#[test]
fn a_listener_ends_with_its_removal_or_its_session() -> Result<()> {
    let mut yard = Yard::new()?;
    let bolt = part(yard.main(), "bolt");
    yard.session.commit()?;
    let session = &mut yard.session;
    let ears = [Ear::on(session, bolt)?, Ear::on(session, bolt)?];
    assert!(session.remove_listener(ears[0].id));
    assert!(!session.remove_listener(ears[0].id));
    yard.main().put(bolt, "mass", 1.0)?;
    assert_eq!(heard(&ears), ["", "M"]);

    drop(yard.session);
    assert_eq!(heard(&ears), ["", "I"]);
    let mut session = yard.environment.open_session()?;
    assert!(!session.remove_listener(ears[1].id));
    session.open_repository(yard.repository)?;
    session.start_transaction(AccessMode::ReadWrite)?;
    session.start_access(yard.model, AccessMode::ReadWrite)?;
    session.model_mut(yard.model)?.put(bolt, "mass", 2.0)?;
    let later = Ear::on(&mut session, bolt)?;
    session.commit()?;
    assert_eq!([ears[1].heard(), later.heard()], ["", ""]);
    Ok(())
}

#[test]
fn a_listener_that_panics_leaves_the_others_in_place() -> Result<()> {
    let mut yard = Yard::new()?;
    let bolt = part(yard.main(), "bolt");
    let faulty = (yard.session).add_listener(bolt, |_| panic::resume_unwind(Box::new(())))?;
    let ear = Ear::on(&mut yard.session, bolt)?;
    let change = AssertUnwindSafe(|| yard.main().put(bolt, "mass", 1.0));
    assert!(panic::catch_unwind(change).is_err());
    assert!(yard.session.remove_listener(faulty));
    yard.main().put(bolt, "mass", 2.0)?;
    assert_eq!(ear.heard(), "M");
    Ok(())
}

#[cfg(feature = "sqlite")]
#[test]
fn the_commits_of_others_are_heard_when_they_are_taken_in() -> Result<()> {
    use sdai_runtime::session::Location;

    let folder = tempfile::tempdir()?;
    let location = Location::file(folder.path().join("shared.sdai"));
    let mut writer = Yard::new()?.session;
    let written = writer.create_repository_at("shared", &location)?;
    writer.open_repository(written)?;
    let parts = writer.create_model(written, "parts", &YARD)?;
    writer.start_access(parts, AccessMode::ReadWrite)?;
    let model = writer.model_mut(parts)?;
    let [bolt, nut, _] = ["bolt", "nut", "washer"].map(|name| part(model, name));
    writer.commit()?;

    let mut session = Yard::new()?.session;
    let repository = session.link_repository(&location)?;
    session.open_repository(repository)?;
    let model = session.repository(repository)?.models()?[0];
    let wholes = [
        Ear::on(&mut session, repository)?,
        Ear::on(&mut session, model)?,
    ];
    let ears = ["#1", "#2", "#3"].map(|label| {
        let instance = session.find_by_label(repository, label).unwrap();
        Ear::on(&mut session, instance).unwrap()
    });

    writer.model_mut(parts)?.put(bolt, "mass", 1.0)?;
    writer.model_mut(parts)?.delete(nut)?;
    writer.commit()?;
    assert_eq!(heard(&ears), ["", "", ""]);
    session.refresh()?;
    assert_eq!(heard(&ears), ["M", "I", ""]);
    assert_eq!(heard(&wholes), ["", "M"]);

    writer.close()?;
    session.delete_repository(repository)?;
    assert_eq!(heard(&ears), ["I", "", "I"]);
    assert_eq!(heard(&wholes), ["I", "I"]);
    Ok(())
}

#[test]
fn dictionary_data_cannot_be_listened_to() -> Result<()> {
    let mut yard = Yard::new()?;
    let dictionary = yard.session.dictionary_model(&YARD)?;
    let definition = yard.session.model(dictionary)?.instances().next();
    let definition = definition.unwrap().id();
    assert_eq!(outcome(Ear::on(&mut yard.session, definition)), "FN_NAVL");
    Ok(())
}
