//! References between models, and copies.

use sdai_runtime::{FindingKind, ObjectId};

use super::*;

/// A hull in the main model, whose keel is in a model of another repository.
fn split() -> Result<(Yard, (RepositoryId, ModelId), InstanceId, InstanceId)> {
    let mut yard = Yard::new()?;
    let annex = yard.annex(&YARD)?;
    let keel = part(yard.session.model_mut(annex.1)?, "keel");
    let hull = yard
        .main()
        .create("hull", [("keel", keel.into()), ("parts", [keel].into())])?;
    yard.session.commit()?;
    Ok((yard, annex, hull, keel))
}

#[test]
fn following_a_reference_starts_access_but_opens_no_repository() -> Result<()> {
    let (mut yard, (repository, annex), hull, keel) = split()?;
    yard.session.close_repository(repository)?;
    let error = yard.shown(hull, "keel").unwrap_err();
    assert_eq!(error.code().indicator(), "RP_NOPN");
    assert_eq!(error.base(), Some(ObjectId::Repository(repository)));

    yard.session.open_repository(repository)?;
    assert_eq!(yard.session.model_info(annex)?.access(), None);
    let found = yard.session.instance(hull)?.get("keel")?.as_instance();
    assert_eq!(found.map(|found| found.id()), Some(keel));
    assert_eq!(
        yard.session.model_info(annex)?.access(),
        Some(AccessMode::ReadOnly)
    );
    assert_eq!(yard.session.model_of(keel)?, annex);
    Ok(())
}

#[test]
fn one_model_is_no_way_round_the_access_of_another() -> Result<()> {
    let (mut yard, (_, annex), _, keel) = split()?;
    yard.session.end_access(annex, AccessMode::ReadWrite)?;
    let error = yard.main().put(keel, "name", "x").unwrap_err();
    assert_eq!(
        (error.code().indicator(), error.base()),
        ("MX_NRW", Some(annex.into()))
    );
    assert_eq!(outcome(yard.main().delete(keel)), "MX_NRW");
    assert_eq!(outcome(yard.main().instance(keel)), "MX_NDEF");
    assert_eq!(yard.session.model_info(annex)?.access(), None);
    Ok(())
}

#[test]
fn a_reference_to_what_is_deleted_reads_as_unset_until_an_abort() -> Result<()> {
    for deletes_model in [false, true] {
        let (mut yard, (_, annex), hull, keel) = split()?;
        match deletes_model {
            true => yard.session.delete_model(annex)?,
            false => yard.session.model_mut(annex)?.delete(keel)?,
        }
        assert!(!yard.session.instance(hull)?.is_set("keel")?);
        let report = yard.main().validate();
        let missing = report
            .findings()
            .iter()
            .filter(|found| found.kind() == FindingKind::Required);
        assert!(
            missing
                .map(|found| found.attribute())
                .eq([Some("keel"), Some("parts")])
        );
        assert_eq!(written(yard.main())?, "#1=HULL($,($),$);");
        assert_eq!(outcome(yard.session.instance(keel)), "EI_NEXS");
        yard.session.abort()?;
        assert_eq!(yard.shown(hull, "keel")?, "#1");
    }
    Ok(())
}

#[test]
fn a_reference_to_another_model_must_have_the_right_type() -> Result<()> {
    let (mut yard, (_, annex), hull, _) = split()?;
    let berth = yard.session.model_mut(annex)?.create("berth", [])?;
    assert_eq!(outcome(yard.main().put(hull, "keel", berth)), "VT_NVLD");
    let mooring = yard.main().create("mooring", [("at", berth.into())])?;
    let user = yard.session.instance(berth)?.get("tug")?.as_instance();
    assert_eq!(user.map(|user| user.id()), Some(mooring));
    Ok(())
}

#[test]
fn users_are_looked_for_in_the_domain() -> Result<()> {
    let (mut yard, (_, annex), hull, keel) = split()?;
    let neighbour = yard
        .session
        .model_mut(annex)?
        .create("beam", [("next", keel.into())])?;
    let main = yard.schema_instance("main", &[yard.model])?;
    let both = yard.schema_instance("both", &[yard.model, annex])?;
    let session = &yard.session;
    assert_eq!(session.find_users(keel, &[])?, []);
    assert_eq!(session.find_users(keel, &[main])?, [hull, hull]);
    assert_eq!(
        session.find_users(keel, &[main, both])?,
        [neighbour, hull, hull]
    );
    assert_eq!(session.find_used_in(keel, "hull.parts", &[both])?, [hull]);
    assert_eq!(session.find_used_in(keel, "plate.next", &[both])?, []);
    let roles = session.find_roles(keel, &[both])?;
    assert!(
        roles
            .iter()
            .map(|role| role.1.name())
            .eq(["next", "keel", "parts"])
    );
    Ok(())
}

#[test]
fn a_copy_has_its_own_aggregates_and_loses_nothing() -> Result<()> {
    let mut model = read("#1=PART('a',.T.,$,#1,('x',(#9)),ROUTE((1)),'surplus');")?;
    let original = model.by_name(1)?.id();
    model.copy(original)?;
    model.unset(original, "tags")?;
    let expected = "#1=PART('a',.T.,$,#1,$,ROUTE((1)),'surplus');\
                    #10=PART('a',.T.,$,#1,('x',(#9)),ROUTE((1)),'surplus');";
    assert_eq!(written(&model)?, expected);
    let definition = model.instance(original)?.definition()?.id();
    assert_eq!(outcome(model.copy(definition)), "EI_NVLD");
    Ok(())
}

#[test]
fn a_copy_in_another_model_refers_to_the_same_instances() -> Result<()> {
    let (mut yard, (_, annex), hull, keel) = split()?;
    let copy = yard.session.model_mut(annex)?.copy(hull)?;
    assert_eq!(yard.session.model_of(copy)?, annex);
    assert_eq!(yard.session.instance(keel)?.users().len(), 2);
    yard.session.model_mut(annex)?.delete(keel)?;
    assert_eq!(yard.shown(copy, "parts")?, "()");
    Ok(())
}

#[test]
fn finding_a_user_starts_access_to_its_model() -> Result<()> {
    let mut yard = Yard::new()?;
    let (_, annex) = yard.annex(&YARD)?;
    let berth = yard.main().create("berth", [])?;
    yard.session
        .model_mut(annex)?
        .create("mooring", [("at", berth.into())])?;
    yard.session.commit()?;
    yard.session.end_access(annex, AccessMode::ReadWrite)?;
    assert_eq!(yard.session.instance(berth)?.users().len(), 1);
    yard.session.end_access(annex, AccessMode::ReadOnly)?;
    assert!(
        yard.session
            .instance(berth)?
            .get("tug")?
            .as_instance()
            .is_some()
    );
    assert_eq!(
        yard.session.model_info(annex)?.access(),
        Some(AccessMode::ReadOnly)
    );
    Ok(())
}
