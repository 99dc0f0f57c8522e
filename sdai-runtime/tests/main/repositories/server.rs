//! What only a server can do: refuse a password, speak TLS, and go away.

use std::io::ErrorKind;
use std::sync::mpsc;
use std::time::Duration;

use sdai_test_support::postgres::{self, Cluster};

use super::processes::{Role, advance, audit, create_ledger};
use super::*;

fn link(url: &str) -> Result<RepositoryId> {
    let mut session = Environment::new().open_session()?;
    session.link_repository(&Location::parse(url)?)
}

#[test]
fn a_password_is_taken_from_each_place_and_shown_in_none() -> Result<()> {
    let role = Role("server::a_password_is_taken_from_each_place_and_shown_in_none");
    role.play(|location| {
        let outcome = Environment::new().open_session()?.link_repository(location);
        println!("linked: {outcome:?}");
        Ok(())
    });
    let Some(database) = postgres::database() else {
        return Ok(());
    };
    let (right, wrong) = (database.password(), "wrong-horse");
    Place::server(database.clone()).create(&["main"])?;
    let bare = database.url().replace(&format!(":{right}@"), "@");
    for password in [right, wrong] {
        let in_login = database.url().replace(right, password);
        for url in [in_login, format!("{bare}?password={password}")] {
            let mut session = Environment::new().open_session()?;
            let linked = session.link_repository(&url.parse()?);
            let repositories: Vec<_> = session.repositories().collect();
            let said = format!(
                "{linked:?} {:?} {repositories:?} {session:?}",
                session.errors()
            );
            assert!(said.contains(&bare) && !said.contains(password), "{said}");
            assert_eq!(
                outcome(linked),
                if password == right { "ok" } else { "RP_NAVL" }
            );
        }
        let output = role.command(&bare).env("PGPASSWORD", password).output()?;
        let said = String::from_utf8_lossy(&output.stdout);
        let expected = if password == right {
            "linked: Ok"
        } else {
            "[RP_NAVL]"
        };
        assert!(
            said.contains(expected) && !said.contains(password),
            "{said}"
        );
    }
    assert_eq!(
        outcome(link(&format!("{}_missing", database.url()))),
        "RP_NEXS"
    );
    refusal(
        link(&format!("{}?sslmode=require", database.url())),
        "RP_NAVL",
        "TLS",
    );
    Ok(())
}

#[test]
fn each_sslmode_checks_what_it_says() -> Result<()> {
    let (Some(cluster), Some(stranger)) = (Cluster::start_with_tls(), Cluster::start_with_tls())
    else {
        return Ok(());
    };
    let place = Place::server(cluster.database());
    place.create(&[])?;
    let roots = |of: &Cluster| format!("sslrootcert={}", of.certificate().display());
    let (ours, theirs) = (roots(&cluster), roots(&stranger));
    for (host, mode, roots, expected) in [
        ("127.0.0.1", "disable", "", "ok"),
        ("127.0.0.1", "require", "", "ok"),
        ("127.0.0.1", "require", &theirs, "RP_NAVL"),
        ("127.0.0.1", "verify-full", &ours, "ok"),
        ("127.0.0.1", "verify-full", &theirs, "RP_NAVL"),
        ("127.0.0.1", "verify-full", "", "RP_NAVL"),
        ("localhost", "verify-full", &ours, "RP_NAVL"),
        ("localhost", "verify-ca", &ours, "ok"),
        ("localhost", "verify-ca", &theirs, "RP_NAVL"),
        ("127.0.0.1", "verify", "", "VA_NVLD"),
    ] {
        let url = format!(
            "{}?sslmode={mode}&{roots}",
            place.text.replace("127.0.0.1", host)
        );
        assert_eq!(outcome(link(&url)), expected, "{host} {mode} {roots}");
    }
    let _user = place.user()?;
    let encrypted = "SELECT count(*) FROM pg_stat_ssl JOIN pg_stat_activity USING (pid) \
                     WHERE ssl AND application_name = 'sdai'";
    assert!(place.integer(encrypted) > 0);
    Ok(())
}

#[test]
fn each_schema_of_a_database_can_hold_a_repository() -> Result<()> {
    let Some(place) = postgres::database().map(Place::server) else {
        return Ok(());
    };
    place.create(&["main"])?;
    place.sql("CREATE SCHEMA second");
    let location = format!("{}?options=-csearch_path%3Dsecond,public", place.text).parse()?;
    let mut session = Environment::new().open_session()?;
    let second = session.create_repository_at("second", &location)?;
    session.delete_repository(second)?;
    assert_eq!(outcome(session.link_repository(&location)), "RP_NEXS");
    assert_eq!(place.user()?.names()?, ["main"]);
    Ok(())
}

#[test]
fn a_server_that_never_answers_is_given_up() -> Result<()> {
    let silent = std::net::TcpListener::bind("127.0.0.1:0")?;
    let url = format!(
        "postgres://user@{}/plant?connect_timeout=1",
        silent.local_addr()?
    );
    refusal(link(&url), "RP_NAVL", "does not answer");
    Ok(())
}

#[test]
fn a_writer_with_one_connection_gets_a_conflict_in_place_of_a_newer_model() -> Result<()> {
    let Some(database) = postgres::database() else {
        return Ok(());
    };
    let place = Place::server(database.clone());
    place.create(&["changed", "quiet"])?;
    place.sql(&format!(
        "CREATE ROLE lone LOGIN PASSWORD '{}' CONNECTION LIMIT 1 IN ROLE pg_read_all_data, pg_write_all_data",
        database.password()
    ));
    let limited = place.text.replace("//sdai:", "//lone:");
    let chosen = format!("{}?connections=1", place.text);
    for (name, url) in [("limited", limited), ("chosen", chosen)] {
        let mut user = User::at(&url.parse()?, TransactionLevel::Transactions)?;
        user.import(name, parts(3))?;
        let mut other = place.user()?;
        other.add("changed", 1)?;
        other.session.commit()?;
        assert!(user.count("changed").unwrap_err().is_conflict());
        user.add("quiet", 1)?;
        user.session.commit()?;
        assert_eq!(user.count("changed")?, place.user()?.count("quiet")?);
    }
    Ok(())
}

/// Has the server run `action` as it commits any change.
fn on_commit(place: &Place, action: &str) {
    place.sql(&format!(
        "CREATE FUNCTION fault() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN {action}; RETURN NULL; END $$;
         CREATE CONSTRAINT TRIGGER fault AFTER INSERT ON sdai_repository
             INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION fault()"
    ));
}

const MEND: &str = "DROP FUNCTION fault CASCADE";

#[test]
fn a_commit_that_fails_can_be_made_again() -> Result<()> {
    let Some(place) = postgres::database().map(Place::server) else {
        return Ok(());
    };
    place.create(&["main"])?;
    let mut user = place.user_at(TransactionLevel::SaveAndUndo)?;
    let main = user.id("main");
    user.add("main", 1)?;
    on_commit(&place, "RAISE disk_full");
    let error = refusal(user.session.save_changes(main), "SY_ERR", "disk");
    assert_eq!(error.io_kind(), Some(ErrorKind::StorageFull));
    place.sql(MEND);
    on_commit(
        &place,
        "PERFORM pg_terminate_backend(pg_backend_pid()), pg_sleep(5)",
    );
    refusal(
        user.session.save_changes(main),
        "TR_EAB",
        "connection was lost",
    );
    place.sql(MEND);
    assert_eq!(place.user()?.count("main")?, 0);
    user.session.save_changes(main)?;
    assert_eq!(place.user()?.count("main")?, 1);
    Ok(())
}

#[test]
fn a_failure_between_two_repositories_says_which_has_been_committed() -> Result<()> {
    let Some(orders) = postgres::database().map(Place::server) else {
        return Ok(());
    };
    let stock = Place::file();
    stock.create_as("stock", &["main"])?;
    orders.create_as("orders", &["main"])?;
    on_commit(&orders, "RAISE disk_full");
    let mut user = stock.user()?;
    let nut = part(user.model("main")?, "nut");
    user.turn_to(&orders)?;
    user.put("main", 1, "next", nut)?;
    refusal(
        user.session.commit(),
        "TR_EAB",
        "only the changes to `stock`",
    );
    assert_eq!(stock.user()?.get("main", 3, "name")?, "'nut'");
    assert_eq!(orders.user()?.get("main", 1, "next")?, "$");

    orders.sql(MEND);
    user.session.commit()?;
    let mut reader = stock.user()?;
    reader.turn_to(&orders)?;
    assert_eq!(reader.get("main", 1, "next")?, "#3");
    Ok(())
}

#[test]
fn a_server_that_stops_leaves_the_last_commit_or_the_next_one_whole() -> Result<()> {
    let Some(mut cluster) = Cluster::start() else {
        return Ok(());
    };
    let place = Place::server(cluster.database());
    create_ledger(&place)?;
    let (mut user, mut random) = (place.user()?, fastrand::Rng::with_seed(7));
    for moment in 0..8 {
        let (sender, counts) = mpsc::channel();
        let (acknowledged, error) = std::thread::scope(|scope| {
            let user = &mut user;
            let writer = scope.spawn(move || {
                loop {
                    match advance(user) {
                        Ok(count) => sender.send(count).unwrap(),
                        Err(error) => return error,
                    }
                }
            });
            let first = counts.recv().expect("a first commit");
            std::thread::sleep(Duration::from_micros(random.u64(..20_000)));
            cluster.kill();
            (
                counts.iter().last().unwrap_or(first),
                writer.join().unwrap(),
            )
        });
        assert!(
            ["RP_NAVL", "TR_EAB"].contains(&error.code().indicator()),
            "{error:?}"
        );
        assert_eq!(outcome(link(&place.text)), "RP_NAVL");
        cluster.restart();
        let stored = audit(&mut place.user()?)?;
        assert!(
            (0..=1).contains(&(stored - acknowledged)),
            "moment {moment}"
        );
        // The same session goes on.
        user.session.abort()?;
        assert_eq!(audit(&mut user)?, stored);
    }
    Ok(())
}
