//! `sdai schema fetch`, against a mirror on the loopback address.

use std::time::Duration;

use crate::mirror::{response, serve, serve_corpus, serve_socks, serve_tls};
use crate::sandbox::Sandbox;

#[test]
fn every_published_schema_arrives_and_is_then_found() {
    let Some(corpus) = sdai_test_support::corpus() else {
        return;
    };
    let sandbox = Sandbox::new().with("SDAI_SCHEMA_MIRROR", &serve_corpus(&corpus));
    let listed = sandbox
        .run("sdai schema list --format json")
        .exits(0)
        .json();
    let published = listed["published"].as_array().unwrap();
    let names: Vec<_> = published
        .iter()
        .map(|schema| schema["short_name"].as_str().unwrap())
        .collect();
    let files = ["schemas", "editions"].map(|name| corpus.join(name).read_dir().unwrap().count());
    assert_eq!(names.len(), files.iter().sum::<usize>());
    sandbox
        .run(&format!("sdai schema fetch {}", names.join(" ")))
        .exits(0)
        .says("buildingSMART")
        .says("third party");
    sandbox
        .run("sdai schema fetch IFC4")
        .exits(0)
        .says("already");

    let at_hand = sandbox.run("sdai schema list --format json").json();
    let sorted_names = |schemas: &serde_json::Value| {
        let schemas = schemas.as_array().unwrap().iter();
        let mut names: Vec<_> = schemas
            .map(|schema| schema["name"].to_string().to_uppercase())
            .collect();
        names.sort();
        names
    };
    assert_eq!(
        sorted_names(&at_hand["schemas"]),
        sorted_names(&listed["published"])
    );
}

#[test]
fn a_failed_download_leaves_nothing_behind() {
    let cut_short = b"HTTP/1.1 200 OK\r\nContent-Length: 900\r\n\r\nSCHEMA";
    let answers = [
        (response("200 OK", b"SCHEMA IFC4; END_SCHEMA;"), "SHA-256"),
        (response("404 Not Found", b""), "404"),
        (cut_short.to_vec(), "cannot fetch"),
    ];
    for (answer, reason) in answers {
        let sandbox = Sandbox::new().with("SDAI_SCHEMA_MIRROR", &serve(move |_| answer.clone()));
        sandbox.run("sdai schema fetch ifc4").exits(2).says(reason);
        assert!(!sandbox.path("home").exists());
    }
}

#[test]
fn a_silent_server_times_out() {
    let mirror = serve(|_| {
        std::thread::sleep(Duration::from_secs(30));
        Vec::new()
    });
    let sandbox = Sandbox::new().with("SDAI_SCHEMA_MIRROR", &mirror);
    sandbox
        .run("sdai schema fetch ifc4 --timeout 1")
        .exits(2)
        .says("timeout");
}

#[test]
fn a_proxy_is_used() {
    let mirror = serve(|_| response("404 Not Found", b""));
    let proxy = serve(|_| response("418 From The Proxy", b""));
    let sandbox = Sandbox::new()
        .with("SDAI_SCHEMA_MIRROR", &mirror)
        .with("ALL_PROXY", &proxy);
    sandbox.run("sdai schema fetch ifc4").exits(2).says("418");
    sandbox
        .run("NO_PROXY=127.0.0.1 sdai schema fetch ifc4")
        .exits(2)
        .says("404");
}

#[test]
fn a_socks_proxy_is_used_and_one_that_is_not_understood_is_refused() {
    let mirror = serve(|_| response("404 Not Found", b""));
    let proxy = serve_socks(response("418 From The Proxy", b""));
    let sandbox = Sandbox::new().with("SDAI_SCHEMA_MIRROR", &mirror);
    for (settings, says) in [
        (format!("ALL_PROXY=socks5://{proxy}"), "418"),
        (format!("https_proxy=socks5://{proxy}"), "418"),
        (
            format!("ALL_PROXY=socks5://{proxy} NO_PROXY=127.0.0.1"),
            "404",
        ),
        (
            format!("ALL_PROXY=socks6://me:secret@{proxy}"),
            "ALL_PROXY is not a proxy",
        ),
        ("ALL_PROXY=".to_owned(), "404"),
    ] {
        let run = sandbox.run(&format!("{settings} sdai schema fetch ifc4"));
        assert!(!run.exits(2).says(says).stderr.contains("secret"));
    }
}

#[test]
fn https_needs_an_authority_that_the_user_trusts() {
    let folder = tempfile::tempdir().unwrap();
    let request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=mirror \
        -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=critical,CA:FALSE \
        -keyout key -out certificate";
    let mut openssl = std::process::Command::new("openssl");
    openssl.args(request.split(' ')).current_dir(&folder);
    if !openssl.output().is_ok_and(|made| made.status.success()) {
        return sdai_test_support::skip("needs openssl");
    }
    let [certificate, key] = ["certificate", "key"].map(|name| folder.path().join(name));
    let mirror = serve_tls(&certificate, &key, response("418 Over TLS", b""));

    let sandbox = Sandbox::new().with("SDAI_SCHEMA_MIRROR", &mirror);
    let fetch = "sdai schema fetch ifc4";
    sandbox.run(fetch).exits(2).says("invalid peer certificate");
    let sandbox = sandbox.with("SSL_CERT_FILE", certificate.to_str().unwrap());
    sandbox.run(fetch).exits(2).says("418");
}

#[test]
fn an_unknown_name_lists_the_known_ones() {
    let sandbox = Sandbox::new().with("SDAI_SCHEMA_MIRROR", &serve(|_| Vec::new()));
    sandbox
        .run("sdai schema fetch ifc9")
        .exits(2)
        .says("ifc2x3, ifc4, ifc4x1");
}

#[test]
fn a_missing_published_schema_gives_the_command_to_run() {
    let sandbox = Sandbox::new();
    sandbox.write_altered("cc2.stp", &[("'WORKSHOP'", "'AUTOMOTIVE_DESIGN_CC2'")]);
    sandbox
        .run("sdai info cc2.stp")
        .exits(0)
        .says("`sdai schema fetch ap214e1`");
}
