//! Servers and poolers that have few connections to give.

use super::Lab;

#[test]
fn every_command_works_on_one_connection() {
    let Some(lab) = Lab::new() else { return };
    lab.add_role("lone", "CONNECTION LIMIT 1");
    let url = "postgres://lone@$AT/a";
    lab.both_reach("a", url);
    for line in [
        "import $R schemas/workshop.stp",
        "import $R schemas/workshop.stp --model second",
        "import $R schemas/workshop.stp --replace",
        "validate $R",
        "export $R all.stp",
        "delete $R --model second",
    ] {
        lab.run(&format!("R={url}; sdai repo {line}")).exits(0);
    }
    assert_eq!(lab.sql("a", "SELECT name FROM sdai_models"), "workshop");
    lab.sql("a", "ALTER ROLE lone CONNECTION LIMIT 0");
    lab.both_refuse("too many connections", url);
}

#[test]
fn writers_take_turns_behind_a_small_pool() {
    let Some(mut lab) = Lab::new() else { return };
    lab.sql("a", "CREATE SCHEMA plant");
    for mode in ["session", "transaction"] {
        let Some(port) = lab.cluster.start_pooler(mode, 2) else {
            return;
        };
        let url = format!("postgres://127.0.0.1:{port}/a");
        lab.both_reach("a", &url);
        lab.both_refuse("options", &format!("{url}?options=-csearch_path%3Dplant"));
        // Each waits for its file with a transaction open, so the first two fill the pool.
        let script = format!(
            "set -e; R={url}?schema=plant; sdai repo create $R
             sdai repo import $R schemas/workshop.stp
             for model in 1 2 3 4; do
                 (sleep 1; cat schemas/workshop.stp) | timeout 60 sdai repo import $R - --model $model &
                 writers+=($!)
             done
             for writer in ${{writers[@]}}; do wait $writer; done
             sdai repo list $R; sdai repo delete $R"
        );
        lab.run(&script).exits(0).prints("a: 5 models");
        lab.list(&url).exits(0).prints("a: 0 models");
    }
}
