//! Writers in processes of their own, which race, are killed, or run out of room.
//!
//! Each is this program again, running the test that started it with [`ROLE`] set.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use super::*;

/// The location that a child process works on.
const ROLE: &str = "SDAI_TEST_LOCATION";

/// The name of a test that runs `child` when [`ROLE`] is set, and is not otherwise at fault.
pub(super) struct Role(pub(super) &'static str);

impl Role {
    /// In a child process, does its work and ends it.
    pub(super) fn play(&self, child: impl FnOnce(&Location) -> Result<()>) {
        if let Some(location) = std::env::var_os(ROLE) {
            child(&Location::parse(location).unwrap()).unwrap();
            std::process::exit(0);
        }
    }

    pub(super) fn command(&self, location: &str) -> Command {
        self.cast(Command::new(std::env::current_exe().unwrap()), location)
    }

    fn cast(&self, mut command: Command, location: &str) -> Command {
        let test = format!("repositories::{}", self.0);
        command.args(["--exact", &test, "--nocapture"]);
        command.env(ROLE, location).stdout(Stdio::piped());
        command
    }
}

/// Each place, as far as its database is installed.
fn places() -> impl Iterator<Item = Place> {
    #[cfg(feature = "postgres")]
    let server = sdai_test_support::postgres::database().map(Place::server);
    #[cfg(not(feature = "postgres"))]
    let server = None;
    std::iter::once(Place::file()).chain(server)
}

#[test]
fn eight_processes_that_each_add_a_hundred_end_at_eight_hundred() -> Result<()> {
    let role = Role("processes::eight_processes_that_each_add_a_hundred_end_at_eight_hundred");
    role.play(|location| {
        let mut user = User::at(location, TransactionLevel::Transactions)?;
        let (main, counter) = (user.id("main"), user.instance("main", 2)?);
        user.session.end_transaction_and_commit()?;
        (0..100).try_for_each(|_| {
            user.session
                .transaction_with_retries(usize::MAX, |session| {
                    let count = session.instance(counter)?.get("n")?.as_integer().unwrap();
                    session.model_mut(main)?.put(counter, "n", count + 1)
                })
        })
    });
    for place in places() {
        place.create(&["main"])?;
        let children: Vec<Child> = (0..8)
            .map(|_| role.command(&place.text).spawn().unwrap())
            .collect();
        for child in children {
            assert!(child.wait_with_output()?.status.success());
        }
        assert_eq!(place.user()?.count("main")?, 800);
    }
    Ok(())
}

/// How many parts of the model `wide` are filled so that each has a page.
const PAGES: u64 = 4;

pub(super) fn create_ledger(place: &Place) -> Result<()> {
    place.create(&["a", "b"])?;
    let mut model = Model::new(&DEPOT);
    for _ in 0..PAGES {
        part(&mut model, &entry(0));
    }
    let mut user = place.user()?;
    user.import("wide", model)?;
    user.import("log 0", parts(1))?;
    user.session.commit()
}

fn entry(count: i64) -> String {
    format!("{count:09}").repeat(1000)
}

/// Makes one commit that touches every table, and returns its count.
pub(super) fn advance(user: &mut User) -> Result<i64> {
    let count = user.count("a")? + 1;
    user.add("a", 1)?;
    user.add("b", 1)?;
    for name in 1..=PAGES {
        user.put("wide", name, "name", entry(count))?;
    }
    user.session
        .delete_model(user.id(&format!("log {}", count - 1)))?;
    user.import(&format!("log {count}"), parts(1))?;
    user.session.commit()?;
    Ok(count)
}

/// The count of the last commit, all of which must be there.
pub(super) fn audit(user: &mut User) -> Result<i64> {
    let count = user.count("a")?;
    assert_eq!(user.count("b")?, count);
    for name in 1..=PAGES {
        assert!(user.get("wide", name, "name")? == format!("'{}'", entry(count)));
    }
    let log = format!("log {count}");
    assert_eq!(user.names()?, ["a", "b", "wide", &log]);
    assert_eq!(user.model(&log)?.len(), 1);
    Ok(count)
}

#[test]
fn a_killed_writer_leaves_its_last_commit_or_the_next_one_whole() -> Result<()> {
    let role = Role("processes::a_killed_writer_leaves_its_last_commit_or_the_next_one_whole");
    role.play(|location| {
        let mut user = User::at(location, TransactionLevel::Transactions)?;
        loop {
            println!("\ncommitted {}", advance(&mut user)?);
        }
    });
    for place in places() {
        create_ledger(&place)?;
        let mut random = fastrand::Rng::with_seed(7);
        for moment in 0..200 {
            let mut child = role.command(&place.text).spawn()?;
            let lines = BufReader::new(child.stdout.take().unwrap()).lines();
            let mut counts = (lines.map_while(std::io::Result::ok))
                .filter_map(|line| line.strip_prefix("committed ")?.parse::<i64>().ok());
            let first = counts.next().expect("a first commit");
            std::thread::sleep(Duration::from_micros(random.u64(..12_000)));
            child.kill()?;
            child.wait()?;
            let acknowledged = counts.last().unwrap_or(first);
            let stored = audit(&mut place.user()?)?;
            assert!(
                (0..=1).contains(&(stored - acknowledged)),
                "moment {moment}"
            );
        }
    }
    Ok(())
}

#[cfg(unix)]
#[test]
fn a_commit_that_finds_no_room_fails_and_loses_nothing() -> Result<()> {
    let role = Role("processes::a_commit_that_finds_no_room_fails_and_loses_nothing");
    role.play(|location| {
        let mut user = User::at(location, TransactionLevel::Transactions)?;
        user.add("main", 1)?;
        user.put("main", 1, "name", "x".repeat(3_000_000))?;
        assert_eq!(outcome(user.session.commit()), "SY_ERR");
        user.put("main", 1, "name", "smaller")?;
        user.session.commit()
    });
    let place = Place::file();
    place.create(&["main"])?;
    // A limit on the size of files stands in for a full disk.
    let shell = limited("trap '' XFSZ; ulimit -f 1000")?;
    assert!(role.cast(shell, &place.text).output()?.status.success());
    let mut user = place.user()?;
    assert_eq!(
        (user.count("main")?, user.get("main", 1, "name")?),
        (1, "'smaller'".into())
    );
    Ok(())
}

/// This program, run after these commands of the shell.
#[cfg(unix)]
fn limited(commands: &str) -> Result<Command> {
    let mut shell = Command::new("sh");
    shell.args(["-c", &format!(r#"{commands}; exec "$0" "$@""#)]);
    shell.arg(std::env::current_exe()?);
    Ok(shell)
}

#[cfg(unix)]
#[test]
fn a_killed_creator_leaves_nothing_in_the_way() -> Result<()> {
    let role = Role("processes::a_killed_creator_leaves_nothing_in_the_way");
    role.play(|location| {
        let mut session = Environment::new().open_session()?;
        session.create_repository_at("depot", location).map(drop)
    });
    let place = Place::file();
    let shell = limited("ulimit -c 0; ulimit -f 8")?;
    assert_eq!(role.cast(shell, &place.text).output()?.status.code(), None);
    place.create(&["main"])
}

#[cfg(unix)]
#[test]
fn one_who_may_only_read_sees_whole_commits_and_leaves_no_trace() -> Result<()> {
    use std::fs;
    use std::io::Write;
    use std::os::unix::fs::{MetadataExt, PermissionsExt};
    use std::os::unix::process::CommandExt;

    let role = Role("processes::one_who_may_only_read_sees_whole_commits_and_leaves_no_trace");
    role.play(|location| {
        let mut user = User::at(location, TransactionLevel::Transactions)?;
        for request in std::io::stdin().lines() {
            let answer = match request?.as_str() {
                "again" => user.session.abort().map(|()| 0),
                model => user.count(model),
            };
            println!(
                "\nanswer {:?}",
                answer.map_err(|error| error.code().indicator())
            );
        }
        Ok(())
    });
    let (place, programs) = (Place::file(), tempfile::tempdir()?);
    place.create(&["a", "b"])?;
    let allow =
        |path: &std::path::Path, mode| fs::set_permissions(path, PermissionsExt::from_mode(mode));
    let file = place.location.path().unwrap();
    allow(place.folder.path(), 0o777)?;
    allow(file, 0o444)?;
    let mut command = Command::new(std::env::current_exe()?);
    if fs::metadata(file)?.uid() == 0 {
        // Nothing is read-only to root, and another user may be unable to reach this program.
        let (own, copy) = (std::env::current_exe()?, programs.path().join("reader"));
        fs::hard_link(&own, &copy).or_else(|_| fs::copy(&own, &copy).map(drop))?;
        allow(programs.path(), 0o755)?;
        command = Command::new(copy);
        command.uid(65534).gid(65534).current_dir(programs.path());
    }
    let mut child = role
        .cast(command, &place.text)
        .stdin(Stdio::piped())
        .spawn()?;
    let mut input = child.stdin.take().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    let mut ask = |request: &str| {
        writeln!(input, "{request}").unwrap();
        let answer = lines.find_map(|line| Some(line.ok()?.strip_prefix("answer ")?.to_owned()));
        answer.unwrap()
    };
    assert_eq!(ask("a"), "Ok(0)");
    assert_eq!(fs::read_dir(place.folder.path())?.count(), 1);

    allow(file, 0o644)?;
    let mut owner = place.user()?;
    owner.add("a", 1)?;
    owner.add("b", 1)?;
    owner.import("large", parts(3000))?;
    owner.session.commit()?;
    drop(owner);
    allow(file, 0o444)?;
    assert_eq!(ask("b"), r#"Err("RP_NAVL")"#);
    assert_eq!(
        ["again", "a", "b"].map(&mut ask),
        ["Ok(0)", "Ok(1)", "Ok(1)"]
    );
    assert_eq!(fs::read_dir(place.folder.path())?.count(), 1);

    // A copy that was made with its log, which alone has the last commit.
    let original = Place::file();
    fs::write(&original.text, fs::read(file)?)?;
    let mut owner = original.user()?;
    owner.add("a", 1)?;
    owner.session.commit()?;
    fs::remove_file(file)?;
    let log = format!("{}-wal", place.text);
    for (from, to) in [
        (original.text.clone(), &place.text),
        (format!("{}-wal", original.text), &log),
    ] {
        fs::copy(from, to)?;
        allow(to.as_ref(), 0o444)?;
    }
    assert_eq!(["again", "a"].map(&mut ask), ["Ok(0)", "Ok(2)"]);
    assert_eq!(fs::read_dir(place.folder.path())?.count(), 2);

    allow(file, 0o644)?;
    allow(log.as_ref(), 0o644)?;
    let mut owner = place.user()?;
    owner.add("a", 1)?;
    owner.session.commit()?;
    drop(owner);
    allow(file, 0o444)?;
    assert_eq!(["again", "a"].map(ask), ["Ok(0)", "Ok(3)"]);
    drop(input);
    assert!(child.wait()?.success());
    assert_eq!(fs::read_dir(place.folder.path())?.count(), 1);
    Ok(())
}
