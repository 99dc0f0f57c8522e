//! After a change to a schema or the generator, run this with `SDAI_BLESS=1`.

mod sdai;

use std::fs;

use sdai_codegen::{Config, Error};
use sdai_test_support::{assert_snapshot, workspace_root};

#[test]
fn the_checked_in_modules_are_current() -> Result<(), Error> {
    let folder = workspace_root().join("schemas");
    let output = Config::new().link_sources("../..").generate(&[&folder])?;
    assert!(output.warnings().is_empty(), "{:?}", output.warnings());
    for (path, text) in output.files() {
        assert_snapshot(folder.join("src/generated").join(path), text);
    }
    assert_eq!(
        fs::read_dir(folder.join("src/generated")).unwrap().count(),
        output.files().len()
    );
    Ok(())
}
