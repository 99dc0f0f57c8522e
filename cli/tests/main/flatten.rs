//! `sdai flatten`.

use crate::sandbox::Sandbox;

const PARTS: &str = "SCHEMA parts;
ENTITY bolt; length_mm : REAL; WHERE used : SIZEOF(USEDIN(SELF, 'PARTS.KIT.ITEMS')) > 0; END_ENTITY;
ENTITY kit; items : SET OF bolt; END_ENTITY;
END_SCHEMA;";

fn modules() -> Sandbox {
    let sandbox = Sandbox::empty();
    sandbox.run("mkdir modules").exits(0);
    sandbox.write("modules/parts.exp", PARTS);
    sandbox.write(
        "modules/shop.exp",
        "SCHEMA shop; USE FROM parts (bolt AS screw, kit); END_SCHEMA;",
    );
    sandbox
}

#[test]
fn a_file_gets_the_same_findings_from_both_forms() {
    let sandbox = modules().with("SDAI_SCHEMA_PATH", "modules");
    sandbox.write(
        "shop.stp",
        "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');
         FILE_SCHEMA(('SHOP'));ENDSEC;DATA;#1=SCREW(1.);#2=SCREW(2.);#3=KIT((#1));ENDSEC;END-ISO-10303-21;",
    );
    // The imported schema is found among the installed ones.
    sandbox
        .run("sdai flatten shop --out long.exp")
        .exits(0)
        .says("wrote long.exp");
    for schema in ["shop", "long.exp"] {
        sandbox
            .run(&format!("sdai validate shop.stp --schema {schema}"))
            .exits(1)
            .prints("#2 screw: violates screw.used")
            .prints("1 finding)");
    }
}

#[test]
fn the_long_form_can_have_another_name() {
    let sandbox = modules();
    sandbox
        .run("sdai flatten modules --schema SHOP --name shop_lf --out long.exp")
        .exits(0);
    assert!(sandbox.read("long.exp").contains("'SHOP_LF.KIT.ITEMS'"));
    sandbox
        .run("sdai check long.exp")
        .exits(0)
        .prints("shop_lf: 2 entities");
}

#[test]
fn a_loss_of_meaning_is_a_warning() {
    let sandbox = Sandbox::empty();
    sandbox.write(
        "open.exp",
        "SCHEMA s; TYPE t = EXTENSIBLE SELECT; END_TYPE;\nENTITY e; a : t; END_ENTITY; END_SCHEMA;",
    );
    sandbox
        .run("sdai flatten open.exp --out long.exp")
        .exits(0)
        .says("warning: `t` is used but has no values")
        .says("(open.exp:1)");
}

#[test]
fn after_a_failure_the_old_file_is_untouched() {
    let sandbox = modules();
    sandbox.write("long.exp", "old");
    sandbox.write(
        "other.exp",
        "SCHEMA other; ENTITY e; WHERE nothing; END_ENTITY; END_SCHEMA;",
    );
    for (arguments, code, message) in [
        ("other.exp", 1, "other.exp:1"),
        ("modules other.exp", 2, "choose one with --schema"),
        ("modules --schema shopp", 2, "did you mean `shop`?"),
        ("modules --name 'a b'", 2, "a schema's name is"),
        ("missing.exp", 2, "missing.exp"),
    ] {
        sandbox
            .run(&format!("sdai flatten {arguments} --out long.exp"))
            .exits(code)
            .says(message);
        assert_eq!(sandbox.read("long.exp"), "old");
    }
    sandbox
        .run("sdai flatten modules --out nowhere/long.exp")
        .exits(2)
        .says("cannot write nowhere/long.exp");
    sandbox
        .run("sdai flatten modules --out ./modules/parts.exp")
        .exits(2)
        .says("one of the files to read");
    assert_eq!(sandbox.read("modules/parts.exp"), PARTS);
}
