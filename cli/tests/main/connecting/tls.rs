//! Certificates of servers and clients, and falling back to the other kind of connection.

use super::Lab;

/// The server, under the name that most of its certificates have.
const DB: &str = "postgres://db.test/a?hostaddr=127.0.0.1";

impl Lab {
    /// With the files of `certificates.sh`.
    #[track_caller]
    fn with_certificates() -> Option<Self> {
        let lab = Self::new()?;
        (lab.sandbox).write("certificates.sh", include_str!("certificates.sh"));
        lab.run("bash certificates.sh").exits(0);
        Some(lab)
    }

    fn serve(&mut self, name: &str) {
        for (from, to) in [(name, "server"), ("root", "root")] {
            for extension in ["crt", "key"] {
                let text = self.sandbox.read(&format!("{from}.{extension}"));
                self.cluster.write(&format!("{to}.{extension}"), &text);
            }
        }
        self.cluster
            .reconfigure(&["ssl=on", "ssl_ca_file='root.crt'"]);
    }
}

fn checked(mode: &str, root: &str) -> String {
    format!("{DB}&sslmode={mode}&sslrootcert={root}.crt")
}

#[test]
fn ordinary_certificates_are_accepted() {
    let Some(mut lab) = Lab::with_certificates() else {
        return;
    };
    lab.cluster
        .write("pg_hba.conf", "hostssl all all 127.0.0.1/32 md5");
    for name in ["manual", "p521", "common", "chained", "pinned"] {
        lab.serve(name);
        for mode in ["allow", "prefer", "require"] {
            lab.both_reach("a", &format!("{DB}&sslmode={mode}"));
        }
        let root = if name == "pinned" { name } else { "root" };
        for mode in ["require", "verify-ca", "verify-full"] {
            lab.both_reach("a", &checked(mode, root));
            lab.both_refuse("certificate verify failed", &checked(mode, "other"));
        }
    }
    lab.both_refuse("no encryption", &format!("{DB}&sslmode=disable"));
    lab.both_reach("a", &format!("{DB}&ssl_max_protocol_version=TLSv1.2"));
    lab.cluster
        .reconfigure(&["ssl_max_protocol_version='TLSv1.2'"]);
    lab.both_refuse(
        "protocol version",
        &format!("{DB}&ssl_min_protocol_version=TLSv1.3"),
    );
}

#[test]
fn a_certificate_must_be_for_the_host() {
    let Some(mut lab) = Lab::with_certificates() else {
        return;
    };
    let at = |host: &str| checked("verify-full", "root").replace("db.test", host);
    for (name, good, bad) in [
        ("manual", "db.test DB.Test", "other.test 127.0.0.1"),
        ("numeric", "db.test 127.0.0.1", "other.test"),
        (
            "alternative",
            "a.wild.test 127.0.0.1",
            "db.test wild.test a.b.wild.test",
        ),
    ] {
        lab.serve(name);
        for host in good.split(' ') {
            lab.both_reach("a", &at(host));
        }
        for host in bad.split(' ') {
            lab.both_refuse(&format!("is not for `{host}`"), &at(host));
            lab.both_reach("a", &at(host).replace("verify-full", "verify-ca"));
        }
    }
    lab.both_refuse("needs `host`", &format!("PGHOST= {}", at("")));
}

#[test]
fn a_certificate_must_be_current_and_have_a_known_root() {
    let Some(mut lab) = Lab::with_certificates() else {
        return;
    };
    for (name, root) in [("lapsed", "lapsed"), ("expired", "root")] {
        lab.serve(name);
        lab.both_refuse("has expired", &checked("verify-full", root));
        lab.both_reach("a", &format!("{DB}&sslmode=require"));
    }

    lab.serve("revoked");
    let full = format!("{DB}&sslmode=verify-full");
    lab.both_refuse("certificate verify failed", &full);
    lab.both_refuse("absent.crt", &checked("verify-ca", "absent"));
    lab.both_refuse("`sslrootcert`", &format!("{full}&sslrootcert=index"));
    lab.both_reach("a", &checked("require", "absent"));
    // Where psql has no root to go by, the system's are used.
    (lab.list(&format!("SSL_CERT_FILE=root.crt {full}"))).exits(0);
    let misnamed = format!("SSL_CERT_FILE=root.crt {DB}&sslmode=verify-ca").replace("db.", "x.");
    lab.both_refuse("is not for `x.test`", &misnamed);

    lab.run("cp other.crt home/.postgresql/root.crt").exits(0);
    lab.both_refuse(
        "certificate verify failed",
        &format!("{DB}&sslmode=require"),
    );
    lab.run("cp root.crt home/.postgresql/root.crt").exits(0);
    lab.both_reach("a", &full);
    lab.both_refuse("revoked", &format!("PGSSLCRL=root.crl {full}"));
    lab.both_refuse("revoked", &format!("{full}&sslcrldir=lists"));
    lab.run("cp root.crl home/.postgresql").exits(0);
    lab.both_refuse("revoked", &full);
    lab.serve("manual");
    lab.both_reach("a", &full);
}

#[test]
fn allow_and_prefer_fall_back() {
    let Some(mut lab) = Lab::with_certificates() else {
        return;
    };
    let rules = "hostssl a all 127.0.0.1/32 md5\nhostnossl b all 127.0.0.1/32 md5\n\
                 host sdai all 127.0.0.1/32 md5";
    lab.cluster.write("pg_hba.conf", rules);
    lab.serve("manual");
    for mode in ["allow", "prefer"] {
        lab.both_reach("a", &format!("postgres://$AT/a?sslmode={mode}"));
        lab.both_reach("b", &format!("postgres://$AT/b?sslmode={mode}"));
        lab.both_refuse(
            "pg_hba.conf",
            &format!("postgres://$AT/postgres?sslmode={mode}"),
        );
    }
    lab.both_refuse("pg_hba.conf", "postgres://$AT/b?sslmode=require");
    lab.both_reach("own", "postgres://$AT/sdai?sslrootcert=other.crt");
    lab.both_refuse("; without TLS: ", "postgres://$AT/a?sslrootcert=other.crt");

    let password = lab.cluster.first().password();
    let scram =
        format!("SET password_encryption = 'scram-sha-256'; ALTER ROLE sdai PASSWORD '{password}'");
    lab.sql("a", &scram);
    lab.both_reach("a", "postgres://$AT/a?channel_binding=require");
    lab.both_refuse(
        "channel binding",
        "postgres://$AT/b?channel_binding=require",
    );
}

#[test]
fn a_client_certificate_logs_in() {
    let Some(mut lab) = Lab::with_certificates() else {
        return;
    };
    lab.cluster
        .write("pg_hba.conf", "hostssl all all 127.0.0.1/32 cert");
    lab.serve("manual");
    let with = |rest: &str| format!("unset PGPASSWORD; {DB}&sslmode=require&{rest}");
    for rest in [
        "sslcert=client.crt&sslkey=client.key",
        "sslcert=client.crt&sslkey=der.key",
        "sslcert=client.crt&sslkey=encrypted.key&sslpassword=hush-hush",
    ] {
        lab.both_reach("a", &with(rest));
    }
    for (words, rest) in [
        ("valid client certificate", "sslcert=absent.crt"),
        (
            "`sslpassword`",
            "sslcert=client.crt&sslkey=encrypted.key&sslpassword=hush",
        ),
        ("mode 0600", "sslcert=client.crt&sslkey=public.key"),
        ("absent.key", "sslcert=client.crt&sslkey=absent.key"),
        ("not the key of", "sslcert=client.crt&sslkey=impostor.key"),
        ("127.0.0.1 port", "sslcert=impostor.crt&sslkey=impostor.key"),
        (
            "authentication failed",
            "sslcert=common.crt&sslkey=common.key",
        ),
    ] {
        lab.both_refuse(words, &with(rest));
    }
    let install = "for end in crt key; do cp client.$end home/.postgresql/postgresql.$end; done";
    lab.run(install).exits(0);
    lab.both_reach("a", &with("sslsni=0"));
}

/// The server takes both kinds of connection, but only an encrypted one reaches `a`.
#[test]
fn a_file_that_libpq_takes_or_ignores_does_not_turn_tls_off() {
    let Some(mut lab) = Lab::with_certificates() else {
        return;
    };
    let rules = "hostssl a all 127.0.0.1/32 md5\nhost sdai all 127.0.0.1/32 md5";
    lab.cluster.write("pg_hba.conf", rules);
    lab.serve("manual");
    for setup in [
        "openssl x509 -in root.crt -trustout -addtrust serverAuth -out home/.postgresql/root.crt",
        "cp root.crt home/.postgresql; touch home/.postgresql/root.crl",
        "openssl crl -in root.crl -outform DER -out home/.postgresql/root.crl",
    ] {
        lab.run(setup).exits(0);
        lab.both_reach("a", DB);
        lab.both_reach("a", &format!("{DB}&sslmode=verify-full"));
    }
    let weak = "postgres://$AT/sdai?sslrootcert=system&sslmode=prefer";
    lab.we_refuse("`sslrootcert=system`", weak);
}
