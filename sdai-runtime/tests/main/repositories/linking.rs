//! Creating, linking, unlinking and deleting repositories (ISO/TS 10303-27).

use std::fs;

use super::*;

on_each_database! {
    a_repository_is_made_once_and_linked_once,
    references_come_back_to_life_when_their_repository_is_linked,
    deleting_removes_only_what_is_ours,
}

fn known(session: &Session) -> Vec<(&str, bool)> {
    let all = session.repositories().skip(1);
    all.map(|it| (it.name(), it.is_degenerated())).collect()
}

fn a_repository_is_made_once_and_linked_once(place: &Place) -> Result<()> {
    let mut session = Environment::new().open_session()?;
    assert_eq!(outcome(session.link_repository(&place.location)), "RP_NEXS");
    assert!(!place.location.path().is_some_and(|path| path.exists()));
    place.create(&["main"])?;
    assert_eq!(
        outcome(session.create_repository_at("again", &place.location)),
        "RP_DUP"
    );

    let namesake = session.create_repository("depot")?;
    assert_eq!(outcome(session.link_repository(&place.location)), "RP_DUP");
    assert_eq!(outcome(session.unlink_repository(namesake)), "FN_NAVL");
    let id = session.link_repository_as("theirs", &place.location)?;
    assert_eq!(session.link_repository(&place.location)?, id);
    assert_eq!(session.repository(id)?.location(), Some(&place.location));

    session.open_repository(id)?;
    assert_eq!(session.repository(id)?.schemas()?[0].name(), "depot");
    assert_eq!(outcome(session.unlink_repository(id)), "RP_OPN");
    session.close_repository(id)?;
    session.unlink_repository(id)?;
    session.delete_repository(namesake)?;
    assert_eq!(known(&session), []);
    assert_eq!(outcome(session.open_repository(id)), "RP_NEXS");
    assert_eq!(session.link_repository(&place.location)?, id);
    Ok(())
}

fn references_come_back_to_life_when_their_repository_is_linked(place: &Place) -> Result<()> {
    let orders = Place::file();
    place.create(&["older", "stock"])?;
    orders.create_as("orders", &["main"])?;
    let mut writer = place.user()?;
    writer.put("stock", 1, "name", "nut")?;
    let (stock, nut) = (writer.id("stock"), writer.instance("stock", 1)?);
    let repository = writer.turn_to(&orders)?;
    writer.put("main", 1, "next", nut)?;
    let all = writer
        .session
        .create_schema_instance(repository, "all", &DEPOT)?;
    writer.session.add_model(all, stock)?;
    writer.session.commit()?;
    drop(writer);
    let bytes = fs::read(&orders.text)?;
    assert!(!String::from_utf8_lossy(&bytes).contains(&place.text));

    let mut user = orders.user()?;
    let (own, depot) = (
        user.repository,
        user.session.find_repository("depot").unwrap(),
    );
    assert_eq!(known(&user.session), [("orders", false), ("depot", true)]);
    refusal(
        user.get("main", 1, "next"),
        "RP_NAVL",
        "`depot` has no location",
    );
    assert_eq!(outcome(user.session.open_repository(depot)), "RP_NAVL");
    // Writing its page again must keep the reference.
    user.add("main", 1)?;
    user.session.commit()?;

    let mut user = orders.user()?;
    let (order, depot) = (
        user.instance("main", 1)?,
        user.session.find_repository("depot"),
    );
    let followed = |user: &User| {
        let next = user.session.instance(order)?.get("next")?;
        Ok::<_, Error>(
            next.as_instance()
                .map(|it| (it.id(), it.get("name").unwrap().to_string())),
        )
    };
    let mut ended = None;
    for _ in 0..2 {
        assert_eq!(Some(user.session.link_repository(&place.location)?), depot);
        assert_eq!(outcome(followed(&user)), "RP_NOPN");
        let id = user.turn_to(place)?;
        let (nut, name) = followed(&user)?.unwrap();
        assert_eq!(name, "'nut'");
        assert_eq!(user.names()?, ["older", "stock"]);
        if let Some(old) = ended.replace(nut) {
            assert_eq!(outcome(user.session.instance(old)), "EI_NEXS");
        }
        user.session.close_repository(id)?;
        user.session.unlink_repository(id)?;
        assert_eq!(outcome(followed(&user)), "RP_NAVL");
    }
    assert_eq!(outcome(user.session.repository(own)), "RP_NEXS");

    let id = user.turn_to(place)?;
    let orders = user.session.find_repository("orders").unwrap();
    let all = user.session.repository(orders)?.schema_instances()?[0];
    assert_eq!(
        user.session.schema_instance(all)?.models().next(),
        Some(user.id("stock"))
    );
    user.session.delete_repository(id)?;
    assert_eq!(followed(&user)?, None);
    assert_eq!(user.session.schema_instance(all)?.models().next(), None);
    Ok(())
}

fn deleting_removes_only_what_is_ours(place: &Place) -> Result<()> {
    place.create(&["main"])?;
    place.sql("CREATE TABLE sqlitenotes (n BIGINT); INSERT INTO sqlitenotes VALUES (7)");
    let (mut user, reader) = (place.user()?, place.user()?);
    user.add("main", 1)?;
    assert_eq!(
        outcome(user.session.delete_repository(user.repository)),
        "TR_RW"
    );
    user.session.abort()?;
    assert_eq!(
        outcome(user.session.delete_repository(user.repository)),
        "RP_NAVL"
    );
    drop(reader);

    let bolt = user.instance("main", 1)?;
    user.session.delete_repository(user.repository)?;
    assert_eq!(outcome(user.session.instance(bolt)), "EI_NEXS");
    assert_eq!(
        outcome(user.session.link_repository(&place.location)),
        "RP_NEXS"
    );
    assert_eq!(place.integer("SELECT n FROM sqlitenotes"), 7);
    user.session.close()
}

#[test]
fn a_repository_is_one_file_which_can_be_moved_and_deleted() -> Result<()> {
    let place = Place::file();
    place.create(&["main"])?;
    let files = || fs::read_dir(place.folder.path()).unwrap().count();
    assert_eq!(files(), 1);
    let mut user = place.user()?;
    let id = user.repository;
    user.add("main", 1)?;
    user.session.commit()?;
    user.session.close_repository(id)?;

    let moved = Location::file(place.folder.path().join("file:moved?.db"));
    fs::rename(&place.text, moved.path().unwrap())?;
    assert_eq!(outcome(user.session.open_repository(id)), "RP_NEXS");
    place.create(&[])?;
    refusal(
        user.session.open_repository(id),
        "RP_NEXS",
        "taken its place",
    );
    refusal(
        user.session.delete_repository(id),
        "RP_NEXS",
        "taken its place",
    );
    refusal(
        user.session.link_repository(&moved),
        "RP_DUP",
        "unlink that first",
    );
    user.session.unlink_repository(id)?;
    assert_eq!(user.session.link_repository(&moved)?, id);
    user.session.open_repository(id)?;
    assert_eq!(user.count("main")?, 1);
    user.session.delete_repository(id)?;
    assert_eq!(files(), 1);
    Ok(())
}

#[test]
fn a_restored_backup_replaces_what_a_session_remembers() -> Result<()> {
    let place = Place::file();
    place.create(&["main", "gone"])?;
    let backup = fs::read(&place.text)?;
    let mut user = place.user()?;
    let bolt = user.instance("main", 1)?;
    user.model("main")?.delete(bolt)?;
    user.session.delete_model(user.id("gone"))?;
    user.import("later", parts(1))?;
    user.session.commit()?;
    user.session.close_repository(user.repository)?;

    // The backup goes its own way for as many commits.
    fs::write(&place.text, backup)?;
    let mut other = place.user()?;
    other.add("main", 5)?;
    other.import(
        "another",
        Model::new(&Schema::parse("SCHEMA s; END_SCHEMA;")?),
    )?;
    other.session.commit()?;

    user.session.open_repository(user.repository)?;
    assert_eq!(user.names()?, ["main", "gone", "another"]);
    for name in ["main", "gone", "another"] {
        assert_eq!(written(user.model(name)?)?, written(other.model(name)?)?);
    }
    Ok(())
}

#[test]
fn no_location_shows_a_password() {
    let shown = |text| Location::parse(text).map(|it| format!("{it} {it:?} {}", it.default_name()));
    for text in [
        "postgres://user:secret@host:5432/plant",
        "POSTGRESQL://user:se@cret:secret@[::1]:5432,other/plant?sslmode=require",
        "postgres://host/plant?password=secret&user=user",
        "postgres://host/plant?sslpassword=secret",
    ] {
        let shown = shown(text).unwrap();
        assert!(
            shown.ends_with(" plant") && !shown.contains("cret"),
            "{shown}"
        );
    }
    for text in [
        "postgres://user:secret/secret@host/plant",
        "postgres://user:12/secret@host/plant",
        "postgres://user:12?secret@host/plant",
        "postgres://user:secret",
        "postgres://host/plant?password=a&secret",
        "postgres://host/plant?user=a;password=secret",
        "postgres://host/plant&password=secret",
        "postgres://host/plant?passphrase=secret",
        "postgres:/user:secret@host/plant",
        "mysql://user:secret@host/plant",
        "user:secret@host/plant",
        "host=here password=secret",
    ] {
        let error = refusal(shown(text), "VA_NVLD", "postgres://");
        assert!(!error.to_string().contains("secret"), "{error}");
    }
    for path in ["runs/10:30/job@2.sdai", r"C:\work\job@2.sdai"] {
        assert_eq!(Location::parse(path).unwrap(), Location::file(path));
    }
}
