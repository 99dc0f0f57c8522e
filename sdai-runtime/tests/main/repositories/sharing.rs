//! Several users of one repository.

use std::sync::mpsc;

use sdai_runtime::ObjectId;
use sdai_runtime::part21::Header;
use sdai_runtime::session::{ChangeKind, ChangeSource};

use super::*;

on_each_database! {
    the_later_writer_of_a_model_gets_a_conflict_and_keeps_its_changes,
    writers_of_different_models_both_succeed,
    a_transaction_sees_a_whole_commit_or_none_of_it,
    ids_outlast_what_others_commit,
    models_conflict_as_wholes,
    schema_instances_and_headers_conflict,
    conflicts_can_be_left_without_transactions,
    a_conflict_in_one_repository_changes_no_other,
    a_transaction_keeps_its_view_after_a_conflict,
    a_retried_import_has_all_its_instances,
    a_reference_never_comes_to_name_another_writers_instance,
    another_writers_reference_never_comes_to_name_an_unwritten_instance,
    a_model_that_may_refer_to_a_name_in_dispute_waits_with_its_ids,
    the_references_of_a_closed_repository_keep_their_names,
}

fn the_later_writer_of_a_model_gets_a_conflict_and_keeps_its_changes(place: &Place) -> Result<()> {
    place.create(&["main", "other"])?;
    let (mut first, mut second) = (place.user()?, place.user()?);
    first.add("main", 1)?;
    second.add("other", 10)?;
    second.add("main", 10)?;
    first.session.commit()?;
    for _ in 0..2 {
        let words = "another writer has changed the model `main`";
        let error = refusal(
            second.session.end_transaction_and_commit(),
            "TR_NAVL",
            words,
        );
        assert!(error.is_conflict());
        assert_eq!(error.base(), Some(ObjectId::Model(second.id("main"))));
    }
    assert!(written(second.model("main")?)?.contains("#2=COUNTER(10);"));
    assert_eq!(outcome(second.session.refresh()), "TR_RW");
    assert_eq!(place.user()?.count("other")?, 0);

    second.session.abort()?;
    second.add("main", 10)?;
    second.session.commit()?;
    assert_eq!(place.user()?.count("main")?, 11);
    Ok(())
}

fn writers_of_different_models_both_succeed(place: &Place) -> Result<()> {
    place.create(&["a", "b"])?;
    let (mut first, mut second) = (place.user()?, place.user()?);
    first.add("a", 1)?;
    first.import("c", parts(3))?;
    second.add("b", 2)?;
    second.import("d", parts(4))?;
    second.session.commit()?;
    first.session.commit()?;
    second.session.refresh()?;
    for mut user in [first, second, place.user()?] {
        assert_eq!([user.count("a")?, user.count("b")?], [1, 2]);
        assert_eq!([user.model("c")?.len(), user.model("d")?.len()], [3, 4]);
    }
    Ok(())
}

fn a_transaction_sees_a_whole_commit_or_none_of_it(place: &Place) -> Result<()> {
    place.create(&["early", "late", "doomed"])?;
    let (mut reader, mut writer) = (place.user()?, place.user()?);
    assert_eq!(reader.count("early")?, 0);
    writer.add("early", 1)?;
    writer.add("late", 1)?;
    writer.session.delete_model(writer.id("doomed"))?;
    writer.session.commit()?;
    assert_eq!([reader.count("late")?, reader.count("doomed")?], [0, 0]);

    let doomed = reader.id("doomed");
    reader.session.end_transaction_and_commit()?;
    reader.session.start_transaction(ReadWrite)?;
    assert_eq!([reader.count("early")?, reader.count("late")?], [1, 1]);
    assert_eq!(outcome(reader.session.model(doomed)), "MO_NEXS");
    Ok(())
}

fn ids_outlast_what_others_commit(place: &Place) -> Result<()> {
    place.create(&["main"])?;
    let mut writer = place.user()?;
    writer.put("main", 1, "tags", vec!["steel"])?;
    writer.session.commit()?;
    let mut reader = place.user()?;
    let (bolt, counter) = (reader.instance("main", 1)?, reader.instance("main", 2)?);
    let tags = reader.session.instance(bolt)?.get("tags")?;
    let tags = tags.as_aggregate().and_then(|it| it.id()).unwrap();
    let never = part(reader.model("main")?, "never committed");
    reader.session.abort()?;
    assert!(reader.session.instance(bolt)?.users().is_empty());
    let (sender, events) = mpsc::channel();
    for source in [ChangeSource::from(bolt), counter.into(), tags.into()] {
        let sender = sender.clone();
        (reader.session)
            .add_listener(source, move |it| _ = sender.send((it.source(), it.kind())))?;
    }

    let (theirs, their_counter) = (writer.instance("main", 1)?, writer.instance("main", 2)?);
    let model = writer.model("main")?;
    model.put(theirs, "name", "screw")?;
    model.delete(their_counter)?;
    model.create("part", [("name", "nut".into()), ("next", theirs.into())])?;
    writer.session.commit()?;
    reader.session.refresh()?;

    let session = &reader.session;
    assert_eq!(session.instance(bolt)?.get("name")?.as_str(), Some("screw"));
    assert_eq!(session.instance(bolt)?.get("before")?.to_string(), "(#3)");
    assert_eq!(session.aggregate(tags)?.len(), 1);
    assert_eq!(
        [counter, never].map(|id| outcome(session.instance(id))),
        ["EI_NEXS"; 2]
    );
    let told = [
        (bolt.into(), ChangeKind::Modified),
        (counter.into(), ChangeKind::Invalid),
    ];
    assert_eq!(events.try_iter().collect::<Vec<_>>(), told);
    Ok(())
}

/// Both do their work on the same data. The second to commit must be refused with these words.
#[track_caller]
fn race(users: &mut [User; 2], works: [Work<'_>; 2], words: &str) -> Result<()> {
    for (user, work) in users.iter_mut().zip(works) {
        user.session.abort()?;
        work(user)?;
    }
    users[0].session.commit()?;
    refusal(users[1].session.commit(), "TR_NAVL", words);
    Ok(())
}

fn models_conflict_as_wholes(place: &Place) -> Result<()> {
    place.create(&["a", "b", "c"])?;
    let users = &mut [place.user()?, place.user()?];
    let create: Work<'_> = &|user| user.import("new", parts(1)).map(drop);
    let rename = |from, to| move |user: &mut User| user.session.rename_model(user.id(from), to);
    let delete = |name| move |user: &mut User| user.session.delete_model(user.id(name));
    let change = |name| move |user: &mut User| user.add(name, 1);
    race(
        users,
        [create, create],
        "given the name `new` to another model",
    )?;
    race(
        users,
        [&rename("a", "x"), &rename("b", "x")],
        "given the name `x`",
    )?;
    race(
        users,
        [&rename("x", "a"), &change("x")],
        "changed the model `x`",
    )?;
    race(users, [&change("b"), &delete("b")], "changed the model `b`")?;
    race(users, [&delete("c"), &change("c")], "deleted the model `c`")?;
    users[1].session.abort()?;
    assert_eq!(users[1].names()?, ["a", "b", "new"]);
    Ok(())
}

fn schema_instances_and_headers_conflict(place: &Place) -> Result<()> {
    place.create(&["a", "b"])?;
    let users = &mut [place.user()?, place.user()?];
    let only = |user: &User| {
        user.session
            .repository(user.repository)
            .unwrap()
            .schema_instances()
    };
    let create: Work<'_> = &|user| {
        let created = (user.session).create_schema_instance(user.repository, "all", &DEPOT);
        created.map(drop)
    };
    let add = |name| move |user: &mut User| user.session.add_model(only(user)?[0], user.id(name));
    let delete: Work<'_> = &|user| user.session.delete_schema_instance(only(user)?[0]);
    let describe = |name| {
        move |user: &mut User| {
            let mut header = Header::default();
            header.set_name(name);
            user.session.set_repository_header(user.repository, header)
        }
    };
    race(
        users,
        [create, create],
        "the name `all` to another schema instance",
    )?;
    race(
        users,
        [&add("a"), &add("b")],
        "changed the schema instance `all`",
    )?;
    race(
        users,
        [delete, &add("b")],
        "deleted the schema instance `all`",
    )?;
    race(
        users,
        [&describe("one"), &describe("two")],
        "changed the header",
    )?;
    let user = &mut users[1];
    user.session.abort()?;
    assert!(only(user)?.is_empty());
    assert_eq!(
        user.session.repository(user.repository)?.header()?.name(),
        "one"
    );
    Ok(())
}

fn conflicts_can_be_left_without_transactions(place: &Place) -> Result<()> {
    place.create(&["main"])?;
    let mut saver = place.user_at(TransactionLevel::SaveAndUndo)?;
    let mut direct = place.user_at(TransactionLevel::Immediate)?;
    let (saved, direct_main) = (saver.id("main"), direct.id("main"));
    saver.add("main", 1)?;
    direct.add("main", 10)?;
    saver.session.save_changes(saved)?;
    assert_eq!(
        outcome(direct.session.end_access(direct_main, ReadWrite)),
        "TR_NAVL"
    );
    assert_eq!(outcome(direct.session.close()), "TR_NAVL");
    assert_eq!(direct.count("main")?, 10);
    direct.session.reload_model(direct_main)?;
    direct.add("main", 10)?;
    direct.session.flush()?;

    saver.add("main", 1)?;
    assert_eq!(outcome(saver.session.save_changes(saved)), "TR_NAVL");
    saver.session.undo_changes(saved)?;
    saver.add("main", 1)?;
    saver.session.save_changes(saved)?;

    saver.import("new", parts(1))?;
    let error = refusal(direct.import("new", parts(5)), "TR_NAVL", "`new`");
    assert_eq!(error.into_model().map(|model| model.len()), Some(5));
    assert_eq!(direct.model("new")?.len(), 1);

    // Dropping a session loses only what cannot be written.
    direct.add("main", 100)?;
    part(direct.model("new")?, "kept");
    drop(direct);
    let mut reader = place.user()?;
    assert_eq!((reader.count("main")?, reader.model("new")?.len()), (12, 2));
    Ok(())
}

fn a_conflict_in_one_repository_changes_no_other(place: &Place) -> Result<()> {
    let second = Place::file();
    place.create(&["main"])?;
    second.create_as("second", &["main"])?;
    let mut both = place.user()?;
    let repositories = [both.repository, both.turn_to(&second)?];
    for contested in [place, &second] {
        both.session.abort()?;
        for repository in repositories {
            both.repository = repository;
            both.add("main", 10)?;
        }
        let mut rival = contested.user()?;
        rival.add("main", 1)?;
        rival.session.commit()?;
        assert_eq!(outcome(both.session.commit()), "TR_NAVL");
    }
    assert_eq!(
        [place.user()?.count("main")?, second.user()?.count("main")?],
        [1, 1]
    );
    Ok(())
}

fn a_transaction_keeps_its_view_after_a_conflict(place: &Place) -> Result<()> {
    place.create(&["main", "late"])?;
    let (mut first, mut second) = (place.user()?, place.user()?);
    first.add("main", 1)?;
    first.add("late", 1)?;
    second.add("main", 10)?;
    first.session.commit()?;
    assert_eq!(outcome(second.session.commit()), "TR_NAVL");
    assert_eq!([second.count("main")?, second.count("late")?], [10, 0]);
    Ok(())
}

fn a_retried_import_has_all_its_instances(place: &Place) -> Result<()> {
    place.create(&["main"])?;
    let (
        User {
            mut session,
            repository,
        },
        mut rival,
    ) = (place.user()?, place.user()?);
    session.end_transaction_and_abort()?;
    let mut tries = 0;
    session.transaction_with_retries(1, |session| {
        tries += 1;
        if tries == 1 {
            rival.add("main", 1)?;
            rival.session.commit()?;
        }
        session.delete_model(session.repository(repository)?.models()?[0])?;
        session.import_model(repository, "main", parts(9))
    })?;
    assert_eq!((tries, place.user()?.model("main")?.len()), (2, 9));
    Ok(())
}

fn a_reference_never_comes_to_name_another_writers_instance(place: &Place) -> Result<()> {
    use TransactionLevel::{Immediate, SaveAndUndo};
    place.create(&["a", "b"])?;
    let referring = |level| {
        let mut user = place.user_at(level)?;
        let mine = part(user.model("a")?, "mine");
        user.put("b", 1, "next", mine)?;
        Ok::<_, Error>((user.id("a"), user.id("b"), user))
    };
    let rival = || {
        let mut rival = place.user()?;
        part(rival.model("a")?, "theirs");
        rival.session.commit()
    };
    let stored = || place.user()?.get("b", 1, "next");

    let (a, b, mut user) = referring(SaveAndUndo)?;
    user.session.save_changes(b)?;
    user.session.undo_changes(a)?;
    rival()?;
    assert_eq!(stored()?, "$");

    let (a, b, mut user) = referring(SaveAndUndo)?;
    rival()?;
    refusal(user.session.save_changes(b), "TR_NAVL", "the model `a`");
    user.session.undo_changes(a)?;
    assert_eq!(user.get("b", 1, "next")?, "$");
    user.session.save_changes(b)?;
    assert_eq!(stored()?, "$");

    let (_, _, user) = referring(Immediate)?;
    rival()?;
    drop(user);
    assert_eq!(stored()?, "$");

    let (a, b, mut user) = referring(SaveAndUndo)?;
    user.session.save_changes(b)?;
    user.session.save_changes(a)?;
    assert_eq!(stored()?, "#7");
    assert_eq!(place.user()?.get("a", 7, "name")?, "'mine'");
    Ok(())
}

fn another_writers_reference_never_comes_to_name_an_unwritten_instance(
    place: &Place,
) -> Result<()> {
    use TransactionLevel::{Immediate, SaveAndUndo};
    place.create(&["a", "b"])?;
    let rival = || {
        let mut rival = place.user()?;
        let theirs = part(rival.model("a")?, "theirs");
        rival.put("b", 1, "next", theirs)?;
        rival.session.commit()?;
        rival.get("b", 1, "next")
    };
    for (level, is_loaded) in [
        (SaveAndUndo, false),
        (SaveAndUndo, true),
        (Immediate, false),
    ] {
        let mut user = place.user_at(level)?;
        let (a, b) = (user.id("a"), user.id("b"));
        if is_loaded {
            user.session.start_access(b, ReadOnly)?;
            user.session.end_access(b, ReadOnly)?;
        }
        part(user.model("a")?, "mine");
        let theirs = rival()?;
        refusal(user.model("b"), "TR_NAVL", "the model `a`");
        user.session.reload_model(a)?;
        assert_eq!(user.get("b", 1, "next")?, theirs);
    }

    let mut user = place.user_at(SaveAndUndo)?;
    user.model("a")?;
    let theirs = rival()?;
    user.model("b")?;
    let mine = part(user.model("a")?, "mine");
    assert_eq!(user.get("b", 1, "next")?, "$");
    assert!(written(user.model("b")?)?.contains(&format!("<a{theirs}>")));
    user.put("b", 1, "next", mine)?;
    let b = user.id("b");
    refusal(user.session.save_changes(b), "TR_NAVL", "the model `a`");
    assert_eq!(place.user()?.get("b", 1, "next")?, theirs);
    Ok(())
}

fn a_model_that_may_refer_to_a_name_in_dispute_waits_with_its_ids(place: &Place) -> Result<()> {
    place.create(&["a", "b"])?;
    let mut user = place.user_at(TransactionLevel::SaveAndUndo)?;
    let (a, b, bolt) = (user.id("a"), user.id("b"), user.instance("b", 1)?);
    part(user.model("a")?, "mine");

    let mut rival = place.user()?;
    let theirs = part(rival.model("a")?, "theirs");
    rival.add("b", 5)?;
    rival.session.commit()?;
    user.session.refresh()?;
    assert_eq!(user.count("b")?, 5);

    rival.put("b", 1, "next", theirs)?;
    rival.session.commit()?;
    user.session.refresh()?;
    assert_eq!(user.session.instance(bolt)?.get("next")?.to_string(), "$");
    refusal(user.session.reload_model(b), "TR_NAVL", "the model `a`");
    user.add("b", 1)?;
    refusal(user.session.undo_changes(b), "TR_NAVL", "the model `a`");
    user.session.reload_model(a)?;
    user.session.refresh()?;
    assert_eq!(user.session.instance(bolt)?.get("next")?.to_string(), "#3");
    Ok(())
}

fn the_references_of_a_closed_repository_keep_their_names(place: &Place) -> Result<()> {
    let other = Place::file();
    place.create(&["a"])?;
    other.create_as("other", &["b"])?;
    let mut user = place.user_at(TransactionLevel::SaveAndUndo)?;
    let a = user.id("a");
    user.model("a")?;

    let mut rival = place.user()?;
    let theirs = part(rival.model("a")?, "theirs");
    rival.session.commit()?;
    rival.turn_to(&other)?;
    rival.put("b", 1, "next", theirs)?;
    rival.session.commit()?;

    let second = user.turn_to(&other)?;
    user.model("b")?;
    user.session.close_repository(second)?;
    part(user.session.model_mut(a)?, "mine");
    user.session.open_repository(second)?;
    assert_eq!(user.get("b", 1, "next")?, "$");
    Ok(())
}
