//! Follows docs/c.md: installs the library, links the example both ways, and runs it.

use std::fs;
use std::os::unix::fs::symlink;

use sdai_runtime::Result;
use sdai_runtime::session::{AccessMode, Environment, Location};
use sdai_test_support::workspace_root;

use crate::workbench::{Workbench, libraries, package, succeed};

/// The contents of the blocks in one language, one after another.
fn blocks(page: &str, language: &str) -> String {
    let opening = format!("```{language}\n");
    let blocks = page.split(&opening).skip(1);
    blocks
        .map(|block| block.split("```").next().unwrap())
        .collect()
}

fn product_names(repository: &Location) -> Result<Vec<String>> {
    let mut session = Environment::new().open_session()?;
    let repository = session.link_repository(repository)?;
    session.open_repository(repository)?;
    session.start_transaction(AccessMode::ReadOnly)?;
    let model = session.repository(repository)?.models()?[0];
    session.start_access(model, AccessMode::ReadOnly)?;
    let products = session.model(model)?.extent("product")?;
    products
        .map(|product| Ok(product.get("name")?.to_string()))
        .collect()
}

#[test]
fn the_page_installs_links_and_runs_the_example() -> Result<()> {
    let Some(corpus) = sdai_test_support::corpus() else {
        return Ok(());
    };
    let command = libraries().with_file_name("sdai");
    if !command.is_file() {
        sdai_test_support::skip("needs `cargo build --package sdai-cli`");
        return Ok(());
    }
    let bench = Workbench::new();
    symlink(package(), bench.path("sdai-c"))?;
    symlink(
        corpus.join("step/as1-oc-214.stp"),
        bench.path("as1-oc-214.stp"),
    )?;
    // The libraries under test stand in for the release build, which .ci/run makes.
    symlink(libraries(), bench.path("release"))?;
    let stand_ins = r#"cargo() { :; }; sdai() { "$SDAI" "$@" >&2; }"#;

    let page = fs::read_to_string(workspace_root().join("docs/c.md"))?;
    let again = "./assembly-static shop as1 >static.txt";
    let mut script = bench.shell(&format!("{stand_ins}\n{}{again}", blocks(&page, "sh")));
    script
        .env("SDAI", command)
        .env("SDAI_SCHEMA_PATH", corpus.join("schemas"));
    script
        .env("HOME", bench.path("home"))
        .env("CARGO_TARGET_DIR", bench.path("."));
    let printed = succeed(&mut script).stdout;

    let shown = blocks(&page, "text");
    let (head, tail) = shown.split_once("...\n").unwrap();
    assert!(
        printed.starts_with(head) && printed.ends_with(tail),
        "{printed}"
    );
    // One line for the root, one for each of its 27 parts and assemblies, and the count.
    assert_eq!(printed.lines().count(), 29, "{printed}");
    let renamed = printed
        .replace("  plate", "  base plate")
        .replace(": 1", ": 0");
    assert_eq!(fs::read_to_string(bench.path("static.txt"))?, renamed);

    let names = product_names(&Location::file(bench.path("shop.sdai")))?;
    let count = |name| names.iter().filter(|known| *known == name).count();
    assert_eq!((count("'base plate'"), count("'plate'")), (1, 0));
    Ok(())
}
