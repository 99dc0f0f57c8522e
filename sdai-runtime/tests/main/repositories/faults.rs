//! Files and tables that are not what they should be.

use std::fs;

use super::*;

on_each_database! {
    a_newer_format_is_refused_and_left_alone,
    damage_to_any_table_is_found,
    a_damaged_repository_can_be_deleted,
    a_damaged_model_stops_no_other,
    a_damaged_schema_is_mended_by_replacing_all_its_models,
}

fn first_model(place: &Place) -> Result<String> {
    let mut user = place.user()?;
    let name = user.names()?[0].to_owned();
    Ok(name.clone() + &written(user.model(&name)?)?)
}

#[test]
fn a_file_that_is_no_repository_is_refused_and_left_alone() -> Result<()> {
    let place = Place::file();
    place.sql("CREATE TABLE notes (text TEXT)");
    let database = fs::read(&place.text)?;
    let mut session = Environment::new().open_session()?;
    for bytes in [&database[..], b"", b"x", EVERYTHING.as_bytes()] {
        fs::write(&place.text, bytes)?;
        refusal(
            session.link_repository(&place.location),
            "RP_NEXS",
            "not a repository",
        );
        refusal(
            session.create_repository_at("new", &place.location),
            "RP_DUP",
            &place.text,
        );
        assert_eq!(fs::read(&place.text)?, bytes);
        assert_eq!(fs::read_dir(place.folder.path())?.count(), 1);
    }
    let folder = place.folder.path();
    assert_eq!(
        outcome(session.link_repository(&Location::file(folder))),
        "RP_NEXS"
    );
    let nowhere = Location::file(folder.join("no/such.sdai"));
    assert_eq!(
        outcome(session.create_repository_at("new", &nowhere)),
        "SY_ERR"
    );
    Ok(())
}

fn a_newer_format_is_refused_and_left_alone(place: &Place) -> Result<()> {
    place.create(&["main"])?;
    let mut early = place.user()?;
    early.add("main", 1)?;
    place.sql("UPDATE sdai_repository SET format = 3");
    refusal(early.session.commit(), "RP_NAVL", "it has format 3");
    early.session.abort()?;
    refusal(
        early.session.delete_repository(early.repository),
        "RP_NAVL",
        "format 3",
    );
    drop(early);

    place.sql("ALTER TABLE sdai_repository DROP COLUMN details");
    let before = fs::read(&place.text).ok();
    refusal(place.user(), "RP_NAVL", "it has format 3");
    assert_eq!(fs::read(&place.text).ok(), before);
    assert_eq!(place.integer("SELECT revision FROM sdai_repository"), 1);
    Ok(())
}

fn damage_to_any_table_is_found(place: &Place) -> Result<()> {
    place.create(&[])?;
    let mut user = place.user()?;
    let model = Model::new(&Schema::parse(
        "SCHEMA other; ENTITY e; END_ENTITY; END_SCHEMA;",
    )?);
    user.import("main", parts(2000))?;
    user.import("other", model)?;
    (user.session).create_schema_instance(user.repository, "all", &DEPOT)?;
    user.session.commit()?;
    place.sql("CREATE TABLE earlier AS SELECT * FROM sdai_pages WHERE model_id = 1 AND number = 1");
    user.put("main", 1, "name", "changed")?;
    user.session.commit()?;
    drop(user);
    let sound = first_model(place)?;
    for (table, damage) in [
        ("pages", "DELETE FROM $ WHERE number = 2"),
        (
            "pages",
            "DELETE FROM $ WHERE number = (SELECT max(number) FROM $)",
        ),
        ("pages", "DELETE FROM $"),
        (
            "pages",
            "UPDATE $ SET data = substr(data, 1, 99) WHERE number = 2",
        ),
        (
            "pages",
            "DELETE FROM $ WHERE number = 1; INSERT INTO $ SELECT * FROM earlier",
        ),
        ("models", "UPDATE $ SET name = 'mail' WHERE id = 1"),
        ("models", "DELETE FROM $ WHERE id = 2"),
        ("schema_instances", "DELETE FROM $"),
        ("schemas", "UPDATE $ SET sources = substr(sources, 1, 20)"),
        ("schemas", "DELETE FROM $"),
        ("repository", "UPDATE $ SET revision = 1"),
        ("repository", "DELETE FROM $"),
    ] {
        let sql = |text: &str| place.sql(&text.replace('$', &format!("sdai_{table}")));
        sql(&format!("CREATE TABLE sound AS SELECT * FROM $; {damage}"));
        refusal(first_model(place), "SY_ERR", "it is damaged");
        sql("DELETE FROM $; INSERT INTO $ SELECT * FROM sound; DROP TABLE sound");
    }
    assert_eq!(first_model(place)?, sound);
    Ok(())
}

#[test]
fn a_damaged_model_is_not_taken_for_one_without_users() -> Result<()> {
    let place = Place::file();
    place.create(&["used", "user"])?;
    let mut writer = place.user()?;
    let bolt = writer.instance("used", 1)?;
    writer.put("user", 1, "next", bolt)?;
    writer.session.commit()?;
    place.sql("DELETE FROM sdai_pages WHERE model_id = 2");
    let mut user = place.user()?;
    refusal(user.get("used", 1, "before"), "SY_ERR", "damaged");
    assert_eq!(user.count("used")?, 0);
    Ok(())
}

#[test]
fn a_damaged_file_gives_an_error_or_the_true_contents() -> Result<()> {
    let place = Place::file();
    place.create(&[])?;
    let mut user = place.user()?;
    user.import("main", parts(3000))?;
    user.session.commit()?;
    drop(user);
    let (bytes, sound) = (fs::read(&place.text)?, first_model(&place)?);
    let (mut random, mut refused) = (fastrand::Rng::with_seed(1), 0);
    for round in 0..300 {
        let mut damaged = bytes.clone();
        let at = random.usize(..bytes.len());
        match round % 4 {
            0 => damaged.truncate(at),
            1 => damaged[at..(at + 512).min(bytes.len())].fill(0),
            // The start of a page of the file, where SQLite keeps its own structure.
            2 => damaged[at / 4096 * 4096 + at % 24] ^= 1 << random.u8(..8),
            _ => damaged[at] ^= 1 << random.u8(..8),
        }
        let copy = Place::file();
        fs::write(&copy.text, damaged)?;
        match first_model(&copy) {
            Ok(contents) => assert!(contents == sound, "round {round}"),
            Err(error) => {
                let indicator = error.code().indicator();
                assert!(["SY_ERR", "RP_NEXS"].contains(&indicator), "{error:?}");
                refused += 1;
            }
        }
    }
    assert!(refused > 150, "{refused}");
    Ok(())
}

fn a_damaged_repository_can_be_deleted(place: &Place) -> Result<()> {
    for damage in [
        "DELETE FROM sdai_models",
        "DROP TABLE sdai_schema_instances",
    ] {
        place.create(&["main"])?;
        place.sql(damage);
        let mut session = Environment::new().open_session()?;
        let id = session.link_repository(&place.location)?;
        refusal(session.open_repository(id), "SY_ERR", "damaged");
        session.delete_repository(id)?;
    }
    place.create(&[])
}

fn a_damaged_model_stops_no_other(place: &Place) -> Result<()> {
    place.create(&["loaded", "late", "sound"])?;
    let mut user = place.user()?;
    user.model("loaded")?;
    place.sql("UPDATE sdai_pages SET checksum = 1 WHERE model_id = 2 AND number = 1");
    user.session.abort()?;
    let mut rival = place.user()?;
    rival.add("loaded", 1)?;
    rival.add("sound", 1)?;
    rival.session.commit()?;
    refusal(user.model("late"), "SY_ERR", "damaged");
    assert_eq!(user.count("sound")?, 0);

    place.sql("UPDATE sdai_pages SET checksum = 1 WHERE model_id = 1 AND number = 1");
    user.session.refresh()?;
    refusal(user.model("loaded"), "SY_ERR", "damaged");
    assert_eq!(user.count("sound")?, 1);
    Ok(())
}

fn a_damaged_schema_is_mended_by_replacing_all_its_models(place: &Place) -> Result<()> {
    place.create(&["a", "b"])?;
    place.sql("UPDATE sdai_schemas SET checksum = 1");
    let (mut user, mut other) = (place.user()?, place.user()?);
    user.session.delete_model(user.id("a"))?;
    user.import("a", parts(1))?;
    refusal(user.session.commit(), "SY_ERR", "a schema does not match");
    user.session.delete_model(user.id("b"))?;
    user.session.commit()?;
    user.put("a", 1, "name", "mended")?;
    user.session.commit()?;
    other.session.refresh()?;
    assert_eq!(other.get("a", 1, "name")?, "'mended'");
    Ok(())
}

/// Edits the text of a stored schema, as if a later release made something else of it.
fn rewrite_schema(place: &Place, from: &str, to: &str) {
    let sqlite = place.sqlite();
    let query = "SELECT id, sources, numbering FROM sdai_schemas WHERE name = 'pair'";
    let row = sqlite.query_row(query, [], |row| row.try_into());
    let (id, mut sources, numbering): (i64, Vec<u8>, Vec<u8>) = row.unwrap();
    let at = sources
        .windows(from.len())
        .position(|it| it == from.as_bytes());
    sources[at.unwrap()..][..to.len()].copy_from_slice(to.as_bytes());
    let sum = crc32fast::hash(&[&id.to_le_bytes()[..], b"pair", &sources, &numbering].concat());
    let update = "UPDATE sdai_schemas SET sources = ?, checksum = ? WHERE id = ?";
    sqlite.execute(update, (sources, sum, id)).unwrap();
}

#[test]
fn a_schema_that_has_come_to_mean_something_else_stops_only_its_own_models() -> Result<()> {
    let text = "SCHEMA pair; TYPE t = REAL; END_TYPE; ENTITY a; x, y : t; END_ENTITY; ENTITY b; END_ENTITY; END_SCHEMA;";
    for (from, to, words) in [
        (
            "a; x, y : t; END_ENTITY; ENTITY b",
            "b; x, y : t; END_ENTITY; ENTITY a",
            "other entities",
        ),
        ("x, y", "y, x", "other entities"),
        ("y : t", "y : ?", "cannot read the stored schema pair"),
    ] {
        let place = Place::file();
        place.create(&["main"])?;
        let mut user = place.user()?;
        user.import("odd", Model::new(&Schema::parse(text)?))?;
        user.session.commit()?;
        rewrite_schema(&place, from, to);

        let mut user = place.user()?;
        refusal(user.model("odd"), "SD_NDEF", words);
        user.add("main", 1)?;
        user.session.delete_model(user.id("odd"))?;
        user.session.commit()?;
        assert_eq!(place.user()?.names()?, ["main"]);
    }
    Ok(())
}

#[cfg(unix)]
#[test]
fn a_commit_to_a_file_that_has_been_removed_or_replaced_fails() -> Result<()> {
    for case in ["removed", "made again", "restored"] {
        let place = Place::file();
        place.create(&["main"])?;
        let backup = place.folder.path().join("backup");
        fs::copy(&place.text, &backup)?;
        let mut user = place.user()?;
        user.import("large", parts(3000))?;
        user.add("main", 1)?;
        user.session.commit()?;
        user.add("main", 1)?;
        match case {
            "removed" => fs::remove_file(&place.text)?,
            "restored" => fs::rename(&backup, &place.text)?,
            _ => {
                fs::remove_file(&place.text)?;
                refusal(place.create(&[]), "RP_DUP", "-wal is left from another");
                for suffix in ["-wal", "-shm"] {
                    fs::remove_file(format!("{}{suffix}", place.text))?;
                }
                place.create(&["main"])?;
            }
        }
        let expected = if case == "restored" {
            "TR_NAVL"
        } else {
            "RP_NEXS"
        };
        assert_eq!(outcome(user.session.commit()), expected, "{case}");
        assert_eq!(user.count("main")?, 2);
        drop(user);
        if case != "removed" {
            let mut newcomer = place.user()?;
            assert_eq!(
                (newcomer.count("main")?, newcomer.names()?),
                (0, vec!["main"])
            );
        }
    }
    Ok(())
}

#[test]
fn a_backup_made_by_sqlite_is_a_repository_like_any_other() -> Result<()> {
    let (place, backup) = (Place::file(), Place::file());
    place.create(&["main"])?;
    place
        .sqlite()
        .execute("VACUUM INTO ?", [&backup.text])
        .unwrap();
    let (_reader, mut writer) = (backup.user()?, backup.user()?);
    writer.import("new", parts(1))?;
    writer.session.commit()?;
    assert_eq!(backup.user()?.names()?, ["main", "new"]);
    Ok(())
}

#[test]
fn the_log_of_a_long_transaction_stays_small() -> Result<()> {
    let place = Place::file();
    place.create(&["main"])?;
    let mut user = place.user()?;
    for letter in 'a'..='z' {
        user.put("main", 1, "name", letter.to_string().repeat(1_000_000))?;
        user.session.commit()?;
    }
    assert!(fs::metadata(format!("{}-wal", place.text))?.len() < 12_000_000);
    Ok(())
}
