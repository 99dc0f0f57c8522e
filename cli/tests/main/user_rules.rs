//! `sdai validate --rules`.

use crate::sandbox::Sandbox;

fn with_rules() -> Sandbox {
    let sandbox = Sandbox::with_schema_path();
    sandbox.write(
        "racing.exp",
        "SCHEMA racing; USE FROM workshop; REFERENCE FROM limits;
         RULE wheels FOR (wheel); WHERE
           light : SIZEOF(QUERY(w <* wheel | w.spokes > most)) = 0; -- Few <b>spokes</b> win.
         END_RULE; END_SCHEMA;",
    );
    sandbox.write(
        "limits.exp",
        "SCHEMA limits; CONSTANT most : INTEGER := 2; END_CONSTANT; END_SCHEMA;",
    );
    sandbox
}

const COMMAND: &str = "sdai validate schemas/workshop.stp --rules racing.exp --rules limits.exp";

#[test]
fn every_format_shows_the_remark() {
    let sandbox = with_rules();
    let run = |options| sandbox.run(&format!("{COMMAND} {options}"));
    run("").exits(1).prints("\n  Few <b>spokes</b> win.\n");
    run("--format html")
        .exits(1)
        .prints("<p>Few &#60;b&#62;spokes");
    let report = run("--format json").exits(1).json();
    assert_eq!(report["findings"][0]["rule"], "wheels.light");
    assert_eq!(report["findings"][0]["remark"], "Few <b>spokes</b> win.");
    run("--skip-rule wheels").exits(0);
}

#[test]
fn rules_of_one_name_each_show_their_own_text() {
    let sandbox = with_rules();
    sandbox.write(
        "touring.exp",
        "SCHEMA touring; USE FROM workshop;
         RULE wheels FOR (wheel); WHERE
           light : SIZEOF(QUERY(w <* wheel | w.spokes < 99)) = 0; -- Many spokes last.
         END_RULE; END_SCHEMA;",
    );
    sandbox
        .run(&format!("{COMMAND} --rules touring.exp"))
        .exits(1)
        .prints("Few <b>spokes</b> win.\n  | SIZEOF(QUERY(w <* wheel | w.spokes > most)) = 0")
        .prints("Many spokes last.\n  | SIZEOF(QUERY(w <* wheel | w.spokes < 99)) = 0");
}

#[test]
fn rules_that_cannot_be_used_give_no_verdict() {
    let sandbox = with_rules();
    for (files, message) in [
        ("racing.exp", "error[undefined-schema]"),
        ("limits.exp", "there is no RULE"),
        ("absent.exp", "cannot read the rules: absent.exp"),
    ] {
        let run = sandbox.run(&format!(
            "sdai validate schemas/workshop.stp --rules {files}"
        ));
        assert_eq!(run.exits(2).says(message).stdout, "");
    }
}
