//! Follows docs/java.md: runs its `sh` blocks, and expects each `text` block in what they print.

use std::fs;
use std::process::Command;

use sdai_test_support::{skip, workspace_root};

use crate::workbench::{folder, jar, library, succeed};

fn blocks<'p>(page: &'p str, language: &str) -> Vec<&'p str> {
    let blocks = page.split("```").skip(1).step_by(2);
    let opening = format!("{language}\n");
    blocks.filter_map(|it| it.strip_prefix(&opening)).collect()
}

#[cfg(unix)]
#[test]
fn the_page_goes_from_a_clone_to_running_programs() {
    use std::os::unix::fs::symlink;

    let (Some(jar), Some(corpus)) = (jar(), sdai_test_support::corpus()) else {
        return;
    };
    let programs = library().ancestors().nth(2).unwrap().to_owned();
    if !programs.join("sdai").is_file() {
        return skip("needs the command: run the tests of the whole workspace");
    }
    let (root, clone) = (workspace_root(), folder("manual"));
    let page = fs::read_to_string(root.join("docs/java.md")).unwrap();
    fs::write(clone.join("Shop.java"), blocks(&page, "java").concat()).unwrap();
    for name in ["schemas", "sdai-java"] {
        symlink(root.join(name), clone.join(name)).unwrap();
    }
    symlink(jar.parent().unwrap(), clone.join("lib")).unwrap();
    symlink(
        corpus.join("step/as1-oc-214.stp"),
        clone.join("as1-oc-214.stp"),
    )
    .unwrap();

    // The test run has built what the page builds with cargo.
    let script = format!(
        "cargo() {{ :; }}; java() {{ command java -Xcheck:jni \"$@\"; }}; PATH={programs:?}:$PATH\n{}",
        blocks(&page, "sh").concat()
    );
    let mut shell = Command::new("bash");
    shell.args(["-euc", &script]).current_dir(clone);
    let printed = succeed(shell.env("SDAI_SCHEMA_PATH", corpus.join("schemas")));
    for part in blocks(&page, "text")
        .iter()
        .flat_map(|it| it.split("...\n"))
    {
        assert!(printed.contains(part), "expected\n{part}in\n{printed}");
    }
}
