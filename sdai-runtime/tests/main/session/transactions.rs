//! What commit, abort, save and undo keep and restore.

use std::panic::{AssertUnwindSafe, catch_unwind};

use sdai_runtime::session::NewAggregate;
use sdai_runtime::{Error, ObjectId};

use super::*;

#[test]
fn abort_restores_instances_and_aggregates_under_their_ids() -> Result<()> {
    let mut yard = Yard::new()?;
    let keel = part(yard.main(), "keel");
    let hull = yard.main().create("hull", [("keel", keel.into())])?;
    let parts = yard
        .main()
        .create_aggregate(hull, "parts", NewAggregate::new())?;
    yard.main().add_member(parts, keel)?;
    yard.session.commit()?;
    let before = written(yard.main())?;

    yard.main().delete(keel)?;
    yard.main().unset(hull, "parts")?;
    let created = part(yard.main(), "new");
    assert_eq!(outcome(yard.session.aggregate(parts)), "AI_NEXS");
    yard.session.abort()?;

    assert_eq!(written(yard.main())?, before);
    assert!(yard.session.aggregate(parts)?.contains(keel));
    assert_eq!(yard.session.instance(keel)?.users().len(), 1);
    assert_ne!(part(yard.main(), "newer"), created);
    assert_eq!(outcome(yard.session.instance(created)), "EI_NEXS");
    Ok(())
}

#[test]
fn abort_restores_models_schema_instances_names_and_the_header() -> Result<()> {
    let mut yard = Yard::new()?;
    let kept = part(yard.main(), "kept");
    let domain = yard.schema_instance("all", &[yard.model])?;
    yard.session.commit()?;
    let header = yard.main().header().clone();
    let changed_at = yard.session.model_info(yard.model)?.changed_at();

    *yard.main().header_mut()? = read("")?.header().clone();
    assert_ne!(*yard.main().header(), header);
    yard.main().put(kept, "name", "lost")?;
    yard.session.rename_model(yard.model, "old")?;
    let usurper = yard.session.create_model(yard.repository, "main", &YARD)?;
    yard.session.add_model(domain, usurper)?;
    yard.session.delete_model(yard.model)?;
    yard.session.rename_schema_instance(domain, "old")?;
    let second = yard.schema_instance("all", &[])?;
    yard.session.delete_schema_instance(domain)?;
    yard.session.abort()?;

    let repository = yard.session.repository(yard.repository)?;
    assert_eq!(repository.models()?, [yard.model]);
    assert_eq!(repository.find_model("main")?, Some(yard.model));
    assert_eq!(repository.find_schema_instance("all")?, Some(domain));
    assert!(
        yard.session
            .schema_instance(domain)?
            .models()
            .eq([yard.model])
    );
    assert_eq!(outcome(yard.session.model_info(usurper)), "MO_NEXS");
    assert_eq!(outcome(yard.session.schema_instance(second)), "SI_NEXS");
    assert_eq!(yard.shown(kept, "name")?, "'kept'");
    assert_eq!(*yard.main().header(), header);
    assert_eq!(
        yard.session.model_info(yard.model)?.changed_at(),
        changed_at
    );
    Ok(())
}

#[test]
fn only_what_was_committed_reaches_the_next_session() -> Result<()> {
    let mut yard = Yard::new()?;
    let kept = part(yard.main(), "kept");
    let label = yard.session.persistent_label(kept)?;
    yard.session.rename_model(yard.model, "renamed")?;
    yard.session.commit()?;
    let lost = part(yard.main(), "lost");
    let lost = yard.session.persistent_label(lost)?;
    let list = yard.session.create_list()?;
    drop(yard.session);

    let mut session = yard.environment.open_session()?;
    session.open_repository(yard.repository)?;
    session.start_transaction(AccessMode::ReadOnly)?;
    assert_eq!(session.find_by_label(yard.repository, &label)?, kept);
    assert_eq!(
        outcome(session.find_by_label(yard.repository, &lost)),
        "EI_NEXS"
    );
    session.create_list()?;
    assert_eq!(outcome(session.aggregate(list)), "AI_NEXS");
    Ok(())
}

#[test]
fn changes_must_be_resolved_before_access_or_the_repository_ends() -> Result<()> {
    let mut yard = Yard::new()?;
    let (untouched, _) = yard.annex(&YARD)?;
    yard.session.commit()?;
    part(yard.main(), "p");
    let error = yard
        .session
        .end_access(yard.model, AccessMode::ReadWrite)
        .unwrap_err();
    assert_eq!(
        (error.code().indicator(), error.base()),
        ("TR_RW", Some(ObjectId::Transaction))
    );
    assert_eq!(
        outcome(yard.session.close_repository(yard.repository)),
        "TR_RW"
    );
    yard.session.close_repository(untouched)?;
    yard.session.abort()?;

    yard.session.delete_model(yard.model)?;
    assert_eq!(
        outcome(yard.session.close_repository(yard.repository)),
        "TR_RW"
    );
    yard.session.commit()?;
    yard.schema_instance("all", &[])?;
    assert_eq!(
        outcome(yard.session.close_repository(yard.repository)),
        "TR_RW"
    );
    yard.session.abort()?;
    yard.session.close_repository(yard.repository)
}

#[test]
fn a_closure_commits_on_ok_and_aborts_on_err_or_a_panic() -> Result<()> {
    let Yard {
        mut session, model, ..
    } = Yard::new()?;
    session.end_transaction_and_commit()?;
    session.transaction(|session| session.model_mut(model)?.create("berth", []))?;
    let failed = session.transaction(|session| {
        session.model_mut(model)?.create("berth", [])?;
        session.model_mut(model)?.create("dinghy", [])
    });
    assert_eq!(outcome(failed), "ED_NDEF");
    let panicked = catch_unwind(AssertUnwindSafe(|| {
        session.transaction(|session| -> Result<(), Error> {
            session.model_mut(model)?.create("berth", [])?;
            panic!("on purpose")
        })
    }));
    assert!(panicked.is_err());
    assert_eq!(session.transaction_mode(), None);
    assert_eq!(
        session.transaction(|session| session.model(model).map(Model::len))?,
        1
    );
    Ok(())
}

#[test]
fn level_2_saves_and_undoes_one_model() -> Result<()> {
    let mut yard = Yard::at(TransactionLevel::SaveAndUndo)?;
    let (_, annex) = yard.annex(&YARD)?;
    part(yard.main(), "saved");
    yard.session.save_changes(yard.model)?;
    part(yard.main(), "undone");
    part(yard.session.model_mut(annex)?, "elsewhere");
    yard.session.rename_model(yard.model, "renamed")?;
    yard.session.undo_changes(yard.model)?;
    assert_eq!(
        (yard.main().len(), yard.session.model(annex)?.len()),
        (1, 1)
    );
    assert_eq!(yard.session.model_info(yard.model)?.name(), "renamed");

    yard.session.end_access(annex, AccessMode::ReadWrite)?;
    yard.session.start_access(annex, AccessMode::ReadOnly)?;
    assert!(yard.session.model(annex)?.is_empty());
    Ok(())
}

#[test]
fn level_1_keeps_every_change() -> Result<()> {
    let mut yard = Yard::at(TransactionLevel::Immediate)?;
    let kept = part(yard.main(), "kept");
    yard.session.close()?;
    yard.session = yard
        .environment
        .open_session_at(TransactionLevel::Immediate)?;
    yard.session.open_repository(yard.repository)?;
    assert_eq!(yard.shown(kept, "name")?, "'kept'");
    Ok(())
}

#[test]
fn a_list_is_no_user_and_outlasts_an_abort() -> Result<()> {
    let mut yard = Yard::new()?;
    let kept = part(yard.main(), "kept");
    yard.session.commit()?;
    let lost = part(yard.main(), "lost");
    let list = yard.session.create_list()?;
    yard.session.append_to_list(list, [kept, lost])?;
    assert!(yard.session.instance(kept)?.users().is_empty());
    assert_eq!(
        outcome(yard.session.aggregate_mut(list)?.add_by_index(1, 7)),
        "VT_NVLD"
    );
    yard.session.abort()?;
    assert_eq!(yard.session.aggregate(list)?.to_string(), "(#1, $)");
    Ok(())
}

#[test]
fn an_imported_model_keeps_its_names_and_faults() -> Result<()> {
    let mut yard = Yard::new()?;
    let data = "#7=HULL(#99,'wrong',$);#8=DINGHY(1);";
    let id = yard
        .session
        .import_model(yard.repository, "file", read(data)?)?;
    yard.session.start_access(id, AccessMode::ReadOnly)?;
    let model = yard.session.model(id)?;
    assert_eq!(written(model)?, data);
    assert_eq!(yard.session.description(model.by_name(7)?)?, "#7 yard.stp");
    yard.session.abort()?;
    assert_eq!(outcome(yard.session.model(id)), "MO_NEXS");
    Ok(())
}

#[test]
fn a_refused_import_gives_the_model_back() -> Result<()> {
    let mut yard = Yard::new()?;
    let mut model = Model::new(&YARD);
    let id = part(&mut model, "unsaved");
    for (name, code) in [("main", "MO_DUP"), ("", "VA_NSET")] {
        let error = (yard.session.import_model(yard.repository, name, model)).unwrap_err();
        assert_eq!(error.code().indicator(), code);
        model = error.into_model().unwrap();
        assert_eq!(model.instance(id)?.get("name")?.as_str(), Some("unsaved"));
    }
    yard.session.import_model(yard.repository, "free", model)?;
    assert_eq!(outcome(yard.session.instance(id)), "EI_NEXS");
    Ok(())
}
