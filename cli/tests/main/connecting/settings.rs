//! Where settings come from, and which schema they lead to.

use super::Lab;

#[test]
fn a_service_comes_after_the_url_and_before_the_environment() {
    let Some(lab) = Lab::new() else { return };
    let services = "# A comment.\n[one]\r\n  host=127.0.0.1\r\ndbname=a\ndbname=b\n\n\
                    [typo]\ndatabase=hush\n[nested]\nservice=one\n[spaced]\ndbname = a\n";
    lab.sandbox.write("home/.pg_service.conf", services);
    let elsewhere = "[one]\nhost=127.0.0.1\ndbname=b\n[two]\nhostaddr=127.0.0.1\ndbname=b\n";
    lab.sandbox.write("pg_service.conf", elsewhere);
    for (name, case) in [
        ("own", "postgres://sdai@$AT"),
        ("a", "PGSERVICE=one postgres://sdai@$AT"),
        ("a", "PGDATABASE=b postgres://?service=one"),
        ("a", "PGSERVICE=absent postgres://?service=one"),
        ("b", "PGSERVICE=one postgres:///b"),
        ("own", "PGSERVICE=one PGDATABASE=b postgres://?dbname="),
        ("b", "PGSERVICEFILE=pg_service.conf postgres://?service=one"),
        ("a", "PGSYSCONFDIR=. postgres://?service=one"),
        ("b", "PGSYSCONFDIR=. postgres://?service=two"),
        ("a", "PGHOSTADDR=127.0.0.1 postgres://db.test/a"),
    ] {
        lab.both_reach(name, case);
    }
    for (words, case) in [
        ("no service file has [two]", "PGSERVICE=two postgres://$AT"),
        ("no service file has []", "PGSERVICE= postgres://$AT"),
        ("absent", "PGSERVICEFILE=absent postgres://$AT?service=one"),
        (".pg_service.conf:8: ", "postgres://$AT?service=typo"),
        (".pg_service.conf:10: ", "postgres://$AT?service=nested"),
        (".pg_service.conf:12: ", "postgres://$AT?service=spaced"),
    ] {
        lab.both_refuse(words, case);
    }
    lab.run("PGSERVICE=one sdai repo delete postgres://sdai@$AT")
        .exits(0);
    lab.list("postgres://$AT/a")
        .exits(2)
        .says("holds no repository");
    lab.both_reach("own", "postgres://$AT/sdai");

    for (words, case) in [
        ("`gssencmode`", "PGGSSENCMODE=require postgres://$AT/b"),
        (
            "`requirepeer`",
            "PGHOST=$SOCKETS PGREQUIREPEER=x postgres:///b",
        ),
        ("`sslmode`", "PGSSLMODE=require postgres://$AT/b?sslmode="),
        ("`port`", "postgres://$AT/b?port=$PORT,$PORT"),
        ("`connect_timeout`", "postgres://$AT/b?connect_timeout=soon"),
        ("TLS", "PGREQUIRESSL=1 postgres://$AT/b"),
        ("TLS", "postgres://$AT/b?ssl=true"),
        (
            "channel binding",
            "postgres://$AT/b?channel_binding=require",
        ),
    ] {
        lab.both_refuse(words, case);
    }
    // Some version of psql honours each of these.
    for (words, case) in [
        ("`require_auth`", "PGREQUIREAUTH=md5 postgres://$AT/b"),
        (
            "`load_balance_hosts`",
            "postgres://$AT/b?load_balance_hosts=random",
        ),
        (
            "`sslnegotiation`",
            "PGSSLNEGOTIATION=direct postgres://$AT/b",
        ),
        ("`sslcertmode`", "PGSSLCERTMODE=require postgres://$AT/b"),
        ("`replication`", "postgres://$AT/b?replication=database"),
        (
            "`scram_client_key`",
            "postgres://$AT/b?scram_client_key=hush",
        ),
        ("`PGDATABASE`", r"PGDATABASE=$'\xff' postgres://$AT"),
    ] {
        lab.we_refuse(words, case);
    }
    let harmless = "gssencmode=disable&keepalives_idle=5&client_encoding=UTF8&requirepeer=x";
    lab.both_reach("b", &format!("postgres://$AT/b?{harmless}"));
}

#[test]
fn the_password_file_gives_the_first_line_that_matches() {
    let Some(lab) = Lab::new() else { return };
    lab.add_role("odd", "");
    lab.sql("a", r"ALTER ROLE odd PASSWORD 'hush:\hush'");
    let (port, password) = (lab.cluster.port(), lab.cluster.first().password());
    let lines = format!(
        "#*:*:*:*:hush\n*:1:*:*:hush\n127.0.0.1:{port}:a:sdai:{password}\r\n*:*:b:sdai:hush\n\
         db.test:*:*:*:{password}:more\n*:*:*:odd:hush\\:\\\\hush\n*:*:b:*:{password}\n"
    );
    lab.sandbox.write("home/.pgpass", lines);
    let copy = "chmod 600 home/.pgpass && cp home/.pgpass own && install -m 644 own public";
    lab.run(copy).exits(0);
    let case = |rest: &str| format!("unset PGPASSWORD; {rest}");
    lab.both_reach("a", &case("postgres://$AT/a"));
    lab.both_reach("b", &case("postgres://odd@$AT/b"));
    lab.both_reach("own", &case("postgres://db.test/sdai?hostaddr=127.0.0.1"));
    lab.both_reach("a", &case("HOME=$PGHOST PGPASSFILE=own postgres://$AT/a"));
    lab.both_refuse("authentication failed", &case("postgres://$AT/b"));
    lab.both_refuse("password missing", &case("postgres://$AT/sdai"));
    lab.both_refuse(
        "public was ignored",
        &case("postgres://$AT/a?passfile=public"),
    );
    lab.both_refuse("authentication failed", "PGPASSWORD=hush postgres://$AT/a");
    lab.both_reach("b", "postgres://$AT/b");
}

#[test]
fn the_first_schema_that_exists_is_used_or_none() {
    let Some(lab) = Lab::new() else { return };
    let password = lab.cluster.first().password();
    lab.sql(
        "a",
        r#"CREATE SCHEMA s1; CREATE SCHEMA "Odd, ""one"; CREATE SCHEMA guest"#,
    );
    let odd = "Odd,%20%22one";
    for (schema, name) in [("s1", "s1"), (odd, "odd"), ("guest", "guest")] {
        lab.run(&format!(
            "sdai repo create postgres://$AT/a?schema={schema} --name {name}"
        ))
        .exits(0);
    }
    lab.run("sdai repo import postgres://$AT/a schemas/workshop.stp --model x")
        .exits(0);
    let with_path = |path: &str| format!("PGOPTIONS='-csearch_path={path}' postgres://$AT/a");
    lab.both_reach("s1", &with_path("absent,S1,public"));
    lab.both_reach("odd", &with_path(r#"absent,\ "Odd,\ ""one",s1"#));
    lab.both_reach("a", &with_path(r#""S1",public"#));
    lab.we_refuse("no schema of the search path", &with_path("absent"));
    lab.we_refuse("no schema `S1`", "postgres://$AT/a?schema=S1");
    let named = lab.list(&(with_path("public") + "?schema=s1"));
    named.exits(0).prints("s1: 0 models");

    lab.sql(
        "a",
        &format!(
            "CREATE ROLE guest LOGIN PASSWORD '{password}';
         GRANT ALL ON ALL TABLES IN SCHEMA public, guest TO guest"
        ),
    );
    // psql would pass over the schema, so here it is the control only by naming that.
    let control = lab.run(r#""$PSQL" -X postgres://guest@$AT/a -c 'TABLE s1.sdai_repository'"#);
    control.exits(1).says("permission denied for schema s1");
    let delete = "sdai repo delete postgres://guest@$AT/a --model x";
    let denied = lab.run(&format!("PGOPTIONS=-csearch_path=s1,public {delete}"));
    denied.exits(2).says("lacks USAGE on the schema `s1`");
    (lab.run(delete).exits(2)).says("lacks USAGE on the schema `guest`");
    assert_eq!(lab.sql("a", "SELECT name FROM public.sdai_models"), "x");
    lab.sql("a", "GRANT USAGE ON SCHEMA guest TO guest");
    lab.both_reach("guest", "postgres://guest@$AT/a");
}
