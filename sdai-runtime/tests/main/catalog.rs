//! Finding schemas on disk.

use std::fs;
use std::path::Path;

use sdai_runtime::{Catalog, ErrorCode, Model, Schema};
use tempfile::TempDir;

const AP242: &str = "AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF";

fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

fn file_for(catalog: &Catalog, name: &str) -> String {
    let entry = catalog.find(name).unwrap();
    entry
        .path()
        .file_name()
        .unwrap()
        .to_string_lossy()
        .into_owned()
}

#[test]
fn only_the_chosen_file_is_parsed() {
    let late = format!(
        "(* {} *) SCHEMA late; END_SCHEMA;",
        "remark ".repeat(20_000)
    );
    let folder = folder(&[
        ("a.exp", "(* SCHEMA shop; *) SCHEMA broken; ENTITY"),
        ("b.EXP", "SCHEMA Shop; END_SCHEMA;"),
        ("c.exp", &late),
    ]);
    let catalog = Catalog::new([Path::new("no such folder"), folder.path()]);
    assert_eq!(
        catalog.find("SHOP { 1 2 }").unwrap().load().unwrap().name(),
        "Shop"
    );
    assert_eq!(file_for(&catalog, "late"), "c.exp");
    assert_eq!(catalog.find_by_file_or_name("b").unwrap().name(), "Shop");
    assert_eq!(
        catalog.find("broken").unwrap().load().unwrap_err().code(),
        ErrorCode::SchemaNotDefined
    );
}

#[test]
fn a_missing_schema_says_how_to_supply_it() {
    let error = Catalog::new(["here"]).find("Shop").unwrap_err().to_string();
    assert!(
        error.contains("SHOP") && error.contains("here") && error.contains("SDAI_SCHEMA_PATH"),
        "{error}"
    );
}

#[test]
fn a_substitution_is_said() {
    let folder = folder(&[("214.exp", "SCHEMA automotive_design; END_SCHEMA;")]);
    let catalog = Catalog::new([folder.path()]);
    assert_eq!(
        catalog.find("AUTOMOTIVE_DESIGN").unwrap().substitution(),
        None
    );
    let entry = catalog
        .find("AUTOMOTIVE_DESIGN_CC2 { 1 2 10303 214 -1 1 5 4 }")
        .unwrap();
    assert!(
        entry
            .substitution()
            .unwrap()
            .contains("AUTOMOTIVE_DESIGN_CC2, so automotive_design")
    );
}

#[test]
fn the_identifier_chooses_the_edition_and_else_the_newest_is_taken() {
    let folder = folder(&[
        (
            "1.exp",
            "SCHEMA shop '{ iso standard 99 version(1) }'; ENTITY long_gone; END_ENTITY; END_SCHEMA;",
        ),
        (
            "2.exp",
            "SCHEMA shop '{ iso standard 99 version(2) }'; END_SCHEMA;",
        ),
    ]);
    let catalog = Catalog::new([folder.path()]);
    assert_eq!(file_for(&catalog, "SHOP { 1 0 99 1 }"), "1.exp");
    assert_eq!(file_for(&catalog, "SHOP { 1 0 99 3 }"), "2.exp");
    assert_eq!(file_for(&catalog, "SHOP"), "2.exp");
}

#[test]
fn a_short_form_finds_the_schemas_beside_it() {
    let folder = folder(&[
        (
            "base.exp",
            "SCHEMA base; ENTITY part; END_ENTITY; END_SCHEMA;",
        ),
        ("top.exp", "SCHEMA top; USE FROM base; END_SCHEMA;"),
    ]);
    let schema = Catalog::new([folder.path()])
        .find("top")
        .unwrap()
        .load()
        .unwrap();
    assert!(schema.find_entity("part").is_some());
    for path in [folder.path().join("top.exp"), folder.path().to_owned()] {
        assert_eq!(Schema::load(path).unwrap().name(), "top");
    }

    fs::write(
        folder.path().join("base.exp"),
        "SCHEMA base; ENTITY part SUBTYPE OF (lost); END_ENTITY; END_SCHEMA;",
    )
    .unwrap();
    let error = Schema::load(folder.path().join("top.exp"))
        .unwrap_err()
        .to_string();
    assert!(error.contains("base.exp:1:38"), "{error}");
}

#[test]
fn a_schema_keeps_only_the_sources_that_belong_with_it() {
    let folder = folder(&[
        (
            "base.exp",
            "SCHEMA base; ENTITY part; END_ENTITY; END_SCHEMA;",
        ),
        ("other.exp", "SCHEMA other; END_SCHEMA;"),
        ("top.exp", "SCHEMA top; USE FROM base; END_SCHEMA;"),
    ]);
    let beside = Schema::load(folder.path().join("top.exp")).unwrap();
    assert_eq!(beside.sources().len(), 2);

    let below = folder.path().join("a");
    fs::create_dir(&below).unwrap();
    fs::rename(folder.path().join("base.exp"), below.join("base.exp")).unwrap();
    assert_eq!(
        Schema::load(folder.path()).unwrap().digest(),
        beside.digest()
    );
}

#[test]
fn the_published_editions_of_ap242_are_told_apart() {
    let Some(corpus) = sdai_test_support::corpus() else {
        return;
    };
    let catalog = Catalog::new([corpus.join("schemas")]);
    assert_eq!(
        file_for(&catalog, &format!("{AP242} {{ 1 0 10303 442 1 1 4 }}")),
        "ap242e1.exp"
    );
    assert_eq!(file_for(&catalog, AP242), "ap242.exp");
    let second = catalog
        .find(&format!("{AP242} {{ 1 0 10303 442 3 1 4 }}"))
        .unwrap();
    assert_eq!(second.edition(), Some(4));
    assert!(
        second
            .substitution()
            .unwrap()
            .starts_with("edition 2 is not at hand")
    );
}

#[test]
fn the_published_editions_of_ap214_are_told_apart() {
    let Some(corpus) = sdai_test_support::corpus() else {
        return;
    };
    let catalog = Catalog::new(["schemas", "editions"].map(|name| corpus.join(name)));
    for (entry, file) in [
        ("AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }", "ap214e1.exp"),
        ("automotive_design{1 0 10303 214 2 1 1}", "ap214e2.exp"),
        ("AUTOMOTIVE_DESIGN { 1 0 10303 214 3 1 1 }", "ap214.exp"),
        ("AUTOMOTIVE_DESIGN { 1 2 10303 214 0 1 1 1 }", "ap214e1.exp"),
        ("AUTOMOTIVE_DESIGN_CC2", "ap214e1.exp"),
        ("AUTOMOTIVE_DESIGN", "ap214.exp"),
    ] {
        assert_eq!(file_for(&catalog, entry), file, "{entry}");
    }
}

#[test]
fn a_nearer_file_comes_first_and_the_search_has_a_depth() {
    let folder = folder(&[
        (
            "a/b/shop.exp",
            "SCHEMA shop; ENTITY larger; END_ENTITY; END_SCHEMA;",
        ),
        ("z/near.exp", "SCHEMA shop; END_SCHEMA;"),
        ("1/2/3/4/deep.exp", "SCHEMA deep; END_SCHEMA;"),
        ("1/2/3/4/5/lost.exp", "SCHEMA lost; END_SCHEMA;"),
    ]);
    let catalog = Catalog::new([folder.path()]);
    assert_eq!(file_for(&catalog, "shop"), "near.exp");
    assert_eq!(file_for(&catalog, "deep"), "deep.exp");
    assert!(catalog.find("lost").is_err());
}

#[test]
fn modules_are_found_in_any_place_and_a_broken_unrelated_schema_stops_nothing() {
    let modules = folder(&[
        (
            "job/arm.exp",
            "SCHEMA job_arm; USE FROM tool_arm; END_SCHEMA;",
        ),
        (
            "tool/arm.exp",
            "SCHEMA tool_arm; USE FROM base; END_SCHEMA;",
        ),
        ("job/mim.exp", "SCHEMA job_mim; USE FROM job_arm; ENTITY"),
    ]);
    let resources = folder(&[(
        "base.exp",
        "SCHEMA base; ENTITY part; END_ENTITY; END_SCHEMA;",
    )]);
    let catalog = Catalog::new([modules.path(), resources.path()]);
    let schema = catalog.find("job_arm").unwrap().load().unwrap();
    assert!(schema.find_entity("part").is_some());
    assert_eq!(schema.sources().len(), 3);
}

/// Reads `data` from a file with these entries in FILE_SCHEMA.
fn read(folder: &TempDir, entries: &str, data: &str) -> Model {
    let path = folder.path().join("data.stp");
    let text = format!(
        "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');\
         FILE_SCHEMA(({entries}));ENDSEC;DATA;{data}ENDSEC;END-ISO-10303-21;"
    );
    fs::write(&path, text).unwrap();
    Catalog::new([folder.path()]).read(path).unwrap()
}

#[test]
fn every_name_in_file_schema_counts() {
    let folder = folder(&[
        (
            "shape.exp",
            "SCHEMA shape; ENTITY solid; END_ENTITY; END_SCHEMA;",
        ),
        (
            "paint.exp",
            "SCHEMA paint; ENTITY coat; END_ENTITY; END_SCHEMA;",
        ),
        (
            "more.exp",
            "SCHEMA more; ENTITY solid; END_ENTITY; ENTITY coat; END_ENTITY; END_SCHEMA;",
        ),
    ]);
    for (entries, stands_in_for) in [
        ("'SHAPE','PAINT'", None),
        ("'SHAPE','MORE'", Some("SHAPE")),
        ("'GONE','PAINT','SHAPE'", Some("GONE")),
    ] {
        let model = read(&folder, entries, "#1=SOLID();#2=COAT();");
        assert!(model.validate().is_valid(), "{entries}");
        assert_eq!(model.stands_in_for().as_deref(), stands_in_for);
        assert_eq!(model.diagnostics().is_empty(), stands_in_for.is_none());
    }
}

#[test]
fn two_schemas_in_file_schema_may_both_declare_a_type() {
    let text = |schema, entity| {
        format!(
            "SCHEMA {schema}; TYPE label = STRING; END_TYPE; ENTITY {entity}; name : label; END_ENTITY; END_SCHEMA;"
        )
    };
    let folder = folder(&[
        ("shape.exp", &text("shape", "solid")),
        ("paint.exp", &text("paint", "coat")),
    ]);
    let [one, other] = ["'SHAPE','PAINT'", "'PAINT','SHAPE'"]
        .map(|entries| read(&folder, entries, "#1=SOLID('a');#2=COAT('b');"));
    assert!(one.validate().is_valid() && one.diagnostics().is_empty());
    assert_eq!(one.schema().name(), other.schema().name());
}

#[test]
fn an_identifier_may_have_points_or_commas_and_an_interface_takes_the_newest_edition() {
    let edition = |number, entity| {
        format!(
            "SCHEMA base '{{ 1 0 10303 41 {number} 1 1 }}'; ENTITY {entity}; END_ENTITY; END_SCHEMA;"
        )
    };
    let folder = folder(&[
        ("base1.exp", &edition(1, "old")),
        ("base2.exp", &edition(2, "new")),
        ("top.exp", "SCHEMA top; USE FROM base; END_SCHEMA;"),
    ]);
    for (entries, data) in [
        ("'BASE {1.0.10303.41.1.1.1}'", "#1=OLD();"),
        ("'BASE { 1, 0, 10303, 41, 1, 1, 1 }'", "#1=OLD();"),
        ("'TOP'", "#1=NEW();"),
    ] {
        assert_eq!(read(&folder, entries, data).diagnostics(), [], "{entries}");
    }
}

#[test]
fn another_edition_stands_in_and_says_so() {
    let folder = folder(&[(
        "shop.exp",
        "SCHEMA shop '{ iso standard 99 version(2) }'; END_SCHEMA;",
    )]);
    assert_eq!(
        read(&folder, "'SHOP { 1 0 99 2 }'", "").stands_in_for(),
        None
    );
    assert_eq!(read(&folder, "'SHOP'", "").stands_in_for(), None);
    let older = read(&folder, "'SHOP { 1 0 99 1 }'", "");
    assert_eq!(older.stands_in_for().unwrap(), "SHOP { 1 0 99 1 }");
    assert_eq!(older.diagnostics()[0].code(), "schema-substituted");
}
