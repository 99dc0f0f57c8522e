//! Sockets, and lists of hosts.

use std::net::TcpListener;

use sdai_test_support::skip;

use super::Lab;

#[test]
fn a_socket_ignores_sslmode() {
    let Some(lab) = Lab::new() else { return };
    lab.both_reach("a", "PGHOST=$SOCKETS postgres:///a?sslmode=verify-full");
    lab.both_reach("b", "postgres://${SOCKETS//\\//%2F}/b?sslmode=require");
    lab.both_reach("a", "postgres:///a?host=$PGHOST,$SOCKETS");
    lab.both_refuse("nowhere/.s.PGSQL.", "postgres:///a");
}

/// The commands run in a mount namespace, where the default folder is the cluster's own.
#[test]
fn no_host_means_the_default_socket() {
    let Some(lab) = Lab::new() else { return };
    lab.sandbox.write(
        "private",
        r#"((EUID == 0)) || own=--map-root-user
           exec unshare ${own-} --mount bash -ec 'mount --bind "$SOCKETS" /var/run/postgresql; exec "$@"' - "$@""#,
    );
    let is_debians = lab
        .cluster
        .first()
        .psql()
        .starts_with("/usr/lib/postgresql");
    if !is_debians || lab.run("bash private true").code != Some(0) {
        return skip("needs Debian's psql, and the right to make a mount namespace");
    }
    let pgpass = r#"umask 077; echo "localhost:$PORT:a:sdai:$PGPASSWORD" >home/.pgpass"#;
    lab.run(pgpass).exits(0);
    // The cluster speaks no TLS, so this could not succeed over TCP.
    let case = "unset PGHOST PGPASSWORD; bash private postgres:///a?sslmode=require";
    lab.both_reach("a", case);
}

#[test]
fn hosts_are_tried_in_turn_until_one_suits_or_refuses() {
    let (Some(lab), Some(mut second)) = (Lab::new(), Lab::new()) else {
        return;
    };
    let password = lab.cluster.first().password();
    let replace =
        "sdai repo delete postgres://$AT/a && sdai repo create postgres://$AT/a --name standby";
    second.run(replace).exits(0);
    second.sql(
        "a",
        &format!("CREATE ROLE both_ SUPERUSER LOGIN PASSWORD '{password}'"),
    );
    second.sql("a", "DROP DATABASE b");
    lab.add_role("both_", "");
    second.cluster.become_standby();
    let standby = format!("127.0.0.1:{}", second.cluster.port());
    let url = |hosts: &str, wanted: &str| {
        let hosts = hosts.replace("STANDBY", &standby);
        format!("postgres://both_@{hosts}/a?target_session_attrs={wanted}")
    };
    for (name, hosts, wanted) in [
        ("standby", "STANDBY,$AT", "any"),
        ("a", "STANDBY,$AT", "read-write"),
        ("a", "STANDBY,$AT", "primary"),
        ("standby", "$AT,STANDBY", "read-only"),
        ("standby", "$AT,STANDBY", "standby"),
        ("standby", "$AT,STANDBY", "prefer-standby"),
        ("a", "$AT", "prefer-standby"),
    ] {
        lab.both_reach(name, &url(hosts, wanted));
    }
    let read_only = "PGOPTIONS=-cdefault_transaction_read_only=on";
    lab.both_reach(
        "a",
        &format!("{read_only} {}", url("$AT,STANDBY", "read-only")),
    );
    lab.both_reach(
        "a",
        &format!("{read_only} {}", url("STANDBY,$AT", "primary")),
    );
    lab.both_refuse("not a standby", &url("$AT", "standby"));
    lab.both_refuse("is read-only", &url("STANDBY", "read-write"));
    lab.both_refuse("`target_session_attrs`", &url("$AT", "best"));
    lab.both_refuse(
        "authentication failed",
        &format!("postgres://sdai@{standby},$AT/a"),
    );
    lab.both_refuse(
        "does not exist",
        &format!("postgres://both_@{standby},$AT/b"),
    );

    second.cluster.kill();
    lab.both_reach("a", &url("STANDBY,$AT", "any"));
    let silent = TcpListener::bind("127.0.0.1:0").unwrap();
    let silent = silent.local_addr().unwrap();
    lab.both_reach("a", &format!("postgres://{silent},$AT/a?connect_timeout=3"));
    lab.both_refuse(
        "does not answer",
        &format!("postgres://{silent}/a?connect_timeout=1"),
    );
}

#[test]
fn a_cluster_that_only_debians_wrapper_knows_is_refused() {
    let Some(lab) = Lab::new() else { return };
    let before = "unset PGHOST; PGCLUSTER=15/other";
    lab.both_reach("a", &format!("{before} postgres://$AT/a"));
    // The socket folder is the cluster's own, so a mistake reaches no other server.
    let without_port = format!("unset PGPORT; {before} postgres:///a?host=$SOCKETS");
    lab.we_refuse("`PGCLUSTER`", &without_port);
}
