//! What goes into a repository comes out the same.

use sdai_runtime::Logical;
use sdai_runtime::part21::Header;
use sdai_runtime::session::NewAggregate;

use super::*;

on_each_database! {
    a_file_comes_back_as_it_was_read,
    edits_to_a_file_come_back_as_they_were_made,
    names_are_text,
    names_and_keys_are_never_given_again,
    an_array_keeps_its_first_index,
    a_validation_stays_current_until_a_model_changes,
    a_model_is_loaded_when_it_is_needed,
    a_commit_writes_only_the_pages_that_changed,
    what_is_not_committed_is_not_stored,
    each_level_writes_when_it_says,
}

fn a_file_comes_back_as_it_was_read(place: &Place) -> Result<()> {
    place.create(&[])?;
    let untyped = || {
        let reader = ReadOptions::new().open_reader(EVERYTHING.as_bytes(), "-")?;
        reader.read_without_schema()
    };
    let mut writer = place.user()?;
    writer.import("typed", everything()?)?;
    writer.import("untyped", untyped()?)?;
    writer.session.commit()?;

    let mut reader = place.user()?;
    for (name, original) in [("typed", everything()?), ("untyped", untyped()?)] {
        let model = reader.model(name)?;
        assert_eq!(written(model)?, written(&original)?);
        assert!(written(model)?.contains("SIGNATURE"));
        assert_eq!(model.has_schema(), original.has_schema());
        let lines = |model: &Model| model.instances().map(|it| it.line()).collect::<Vec<_>>();
        assert_eq!(lines(model), lines(&original));
    }
    let findings = |model: &Model| -> Vec<_> {
        let report = model.validate();
        report.findings().iter().map(ToString::to_string).collect()
    };
    assert!(!findings(&everything()?).is_empty());
    assert_eq!(findings(reader.model("typed")?), findings(&everything()?));
    Ok(())
}

fn edits_to_a_file_come_back_as_they_were_made(place: &Place) -> Result<()> {
    place.create(&[])?;
    let mut writer = place.user()?;
    writer.import("all", everything()?)?;
    writer.session.commit()?;
    let mut watcher = place.user()?;
    watcher.model("all")?;
    let edits: [Work<'_>; 5] = [
        &|user| user.put("all", 7, "next", Value::Unset),
        &|user| {
            user.instance("all", 4)
                .and_then(|id| user.model("all")?.delete(id))
        },
        &|user| {
            user.instance("all", 12)
                .and_then(|id| user.model("all")?.delete(id))
        },
        &|user| user.model("all").map(|model| _ = part(model, "new")),
        &|user| {
            user.model("all")?
                .header_mut()
                .map(|it| it.set_name("edited"))
        },
    ];
    let mut before = written(writer.model("all")?)?;
    for edit in edits {
        edit(&mut writer)?;
        writer.session.commit()?;
        let after = written(writer.model("all")?)?;
        assert!(after != before && !after.contains("SIGNATURE"));
        assert_eq!(written(place.user()?.model("all")?)?, after);
        watcher.session.refresh()?;
        assert_eq!(written(watcher.model("all")?)?, after);
        before = after;
    }
    Ok(())
}

fn names_are_text(place: &Place) -> Result<()> {
    let long = "é".repeat(20_000);
    let names = ["it's; DROP TABLE sdai_models; --", "\"$1\" %s \\", &long];
    place.create_as(names[0], &names)?;
    let mut user = place.user()?;
    assert_eq!(user.session.repository(user.repository)?.name(), names[0]);
    assert_eq!(user.names()?, names);
    assert_eq!(outcome(user.import("a\0b", parts(0))), "VA_NVLD");
    Ok(())
}

fn names_and_keys_are_never_given_again(place: &Place) -> Result<()> {
    place.create(&["kept", "gone"])?;
    let mut first = place.user()?;
    let (counter, bolt) = (first.instance("kept", 2)?, first.instance("gone", 1)?);
    let labels = [counter, bolt].map(|id| first.session.persistent_label(id).unwrap());
    first.model("kept")?.delete(counter)?;
    first.session.delete_model(first.id("gone"))?;
    first.session.commit()?;
    assert_eq!(
        place.integer("SELECT count(DISTINCT model_id) FROM sdai_pages"),
        1
    );

    let mut second = place.user()?;
    second.import("gone", parts(1))?;
    let new = part(second.model("kept")?, "new");
    assert_eq!(second.session.instance(new)?.name(), 3);
    for label in labels {
        let found = second.session.find_by_label(second.repository, &label);
        assert_eq!(outcome(found), "EI_NEXS");
    }
    let label = second.session.persistent_label(new)?;
    second.session.commit()?;

    let third = place.user()?;
    let found = third.session.find_by_label(third.repository, &label)?;
    assert_eq!(
        third.session.instance(found)?.get("name")?.as_str(),
        Some("new")
    );
    Ok(())
}

pub(super) fn add_rack(model: &mut Model) -> Result<InstanceId> {
    let rack = model.create("rack", [("first", 5.into()), ("last", 6.into())])?;
    model.create_aggregate(rack, "shelves", NewAggregate::new())?;
    // The array keeps the bounds that it was made with.
    model.put(rack, "first", 1)?;
    Ok(rack)
}

pub(super) fn shelves(user: &mut User, model: &str) -> Result<std::ops::RangeInclusive<i64>> {
    let rack = user.model(model)?.extent("rack")?.next().unwrap();
    rack.get("shelves")?.as_aggregate().unwrap().indices()
}

fn an_array_keeps_its_first_index(place: &Place) -> Result<()> {
    place.create(&["main"])?;
    let (mut writer, mut watcher) = (place.user()?, place.user()?);
    watcher.model("main")?;
    add_rack(writer.model("main")?)?;
    writer.session.commit()?;
    watcher.session.refresh()?;
    assert_eq!(shelves(&mut watcher, "main")?, 5..=6);
    assert_eq!(shelves(&mut place.user()?, "main")?, 5..=6);
    Ok(())
}

fn a_validation_stays_current_until_a_model_changes(place: &Place) -> Result<()> {
    place.create(&["a", "b"])?;
    let mut writer = place.user()?;
    let all = (writer.session).create_schema_instance(writer.repository, "all", &DEPOT)?;
    writer.session.add_model(all, writer.id("b"))?;
    writer.session.add_model(all, writer.id("a"))?;
    writer.add("a", 1)?;
    assert_eq!(writer.session.validate_schema_instance(all)?, Logical::True);
    let validated_at = writer.session.schema_instance(all)?.validated_at();
    writer.session.commit()?;
    assert!(
        writer
            .session
            .schema_instance(all)?
            .is_validation_current()?
    );

    let mut reader = place.user()?;
    let id = reader
        .session
        .repository(reader.repository)?
        .schema_instances()?[0];
    let all = reader.session.schema_instance(id)?;
    assert_eq!((all.name(), all.validated_at()), ("all", validated_at));
    assert_eq!(
        all.models().collect::<Vec<_>>(),
        [reader.id("b"), reader.id("a")]
    );
    assert!(all.is_validation_current()?);
    reader.add("b", 1)?;
    assert!(
        !reader
            .session
            .schema_instance(id)?
            .is_validation_current()?
    );
    reader.session.abort()?;
    assert!(
        reader
            .session
            .schema_instance(id)?
            .is_validation_current()?
    );

    writer.add("a", 1)?;
    writer.session.commit()?;
    reader.session.refresh()?;
    let all = reader.session.schema_instance(id)?;
    assert!(all.validation_result() == Logical::True && !all.is_validation_current()?);
    Ok(())
}

fn a_model_is_loaded_when_it_is_needed(place: &Place) -> Result<()> {
    let names = ["start", "used", "user", "queried"];
    place.create(&names)?;
    let mut writer = place.user()?;
    for (from, to) in [("start", "used"), ("user", "start")] {
        let target = writer.instance(to, 1)?;
        writer.put(from, 1, "next", target)?;
    }
    writer.session.commit()?;

    let mut user = place.user()?;
    let loaded =
        |user: &User| names.map(|name| user.session.model_info(user.id(name)).unwrap().is_loaded());
    assert_eq!(
        user.session.model_info(user.id("used"))?.instance_count(),
        2
    );
    assert_eq!(loaded(&user), [false; 4]);
    let start = user.instance("start", 1)?;
    assert_eq!(loaded(&user), [true, false, false, false]);
    let start = user.session.instance(start)?;
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| assert!(start.get("next").unwrap().as_instance().is_some()));
        }
    });
    assert_eq!(loaded(&user), [true, true, false, false]);
    assert_eq!(start.get("before")?.members().count(), 1);
    assert_eq!(loaded(&user), [true, true, true, false]);
    let found = (user.session).query(user.repository, "'bolt' = part.name", None)?;
    assert_eq!(found.len(), 4);
    Ok(())
}

fn a_commit_writes_only_the_pages_that_changed(place: &Place) -> Result<()> {
    place.create(&["other"])?;
    let mut user = place.user()?;
    user.import("large", parts(10_000))?;
    user.session.commit()?;
    let newest = "SELECT count(*) FROM sdai_pages \
                  WHERE revision = (SELECT revision FROM sdai_repository)";
    assert!(place.integer(newest) > 15);
    user.put("large", 9, "name", "taken back")?;
    user.session.abort()?;
    user.put("large", 5000, "name", "changed")?;
    user.session.commit()?;
    assert_eq!(place.integer(newest), 1);
    part(user.model("large")?, "added");
    user.session.commit()?;
    assert_eq!(place.integer(newest), 1);
    user.session.rename_model(user.id("large"), "big")?;
    user.session.commit()?;
    assert_eq!(place.integer(newest), 0);
    let revision = place.integer("SELECT revision FROM sdai_repository");
    user.session.commit()?;
    assert_eq!(
        place.integer("SELECT revision FROM sdai_repository"),
        revision
    );
    assert_eq!(
        written(place.user()?.model("big")?)?,
        written(user.model("big")?)?
    );
    Ok(())
}

fn what_is_not_committed_is_not_stored(place: &Place) -> Result<()> {
    place.create(&["main", "other"])?;
    let mut user = place.user()?;
    let mut header = Header::default();
    header.set_name("never");
    user.add("main", 1)?;
    user.import("new", parts(1))?;
    user.session.delete_model(user.id("other"))?;
    user.session
        .set_repository_header(user.repository, header)?;
    user.session.abort()?;
    assert_eq!(
        user.session.repository(user.repository)?.header()?.name(),
        ""
    );
    user.add("other", 1)?;
    drop(user);

    let mut user = place.user()?;
    assert_eq!(user.names()?, ["main", "other"]);
    assert_eq!([user.count("main")?, user.count("other")?], [0, 0]);
    Ok(())
}

fn each_level_writes_when_it_says(place: &Place) -> Result<()> {
    place.create(&["a", "b"])?;
    let mut reader = place.user()?;
    let mut stored = || {
        reader.session.refresh().unwrap();
        let names: Vec<_> = reader
            .names()
            .unwrap()
            .into_iter()
            .map(str::to_owned)
            .collect();
        let counts = names
            .iter()
            .map(|name| format!("{name}={}", reader.count(name).unwrap()));
        counts.collect::<Vec<_>>().join(" ")
    };
    let mut saver = place.user_at(TransactionLevel::SaveAndUndo)?;
    saver.add("a", 1)?;
    saver.add("b", 1)?;
    saver.session.rename_model(saver.id("a"), "c")?;
    assert_eq!(stored(), "c=0 b=0");
    saver.session.save_changes(saver.id("c"))?;
    assert_eq!(outcome(saver.session.flush()), "FN_NAVL");
    drop(saver);
    assert_eq!(stored(), "c=1 b=0");

    let mut direct = place.user_at(TransactionLevel::Immediate)?;
    direct.add("c", 1)?;
    direct.session.end_access(direct.id("c"), ReadWrite)?;
    direct.add("b", 1)?;
    direct.session.refresh()?;
    assert_eq!(stored(), "c=2 b=0");
    direct.session.flush()?;
    assert_eq!(stored(), "c=2 b=1");
    direct.session.delete_model(direct.id("c"))?;
    direct.add("b", 1)?;
    drop(direct);
    assert_eq!(stored(), "b=2");
    Ok(())
}
