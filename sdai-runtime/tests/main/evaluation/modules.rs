//! A short form gives the verdicts of its long form.

use sdai_runtime::{Schema, ValidationOptions};

use super::{model, schema};

/// The rules that fail, which must not depend on the optimiser.
fn failed(schema: &Schema, instances: &str) -> Vec<String> {
    let model = model(schema, instances);
    let [quick, plain] = [true, false].map(|optimize| {
        let options = ValidationOptions::new().optimize(optimize);
        let report = model.validate_with(&options).unwrap();
        assert!(report.not_evaluated().is_empty(), "{report:#?}");
        let findings = report.findings().iter();
        findings
            .map(|finding| finding.rule().unwrap().to_owned())
            .collect::<Vec<_>>()
    });
    assert_eq!(quick, plain);
    quick
}

#[test]
fn a_schema_qualifies_the_names_that_it_interfaces_implicitly() {
    let schema = Schema::parse(
        "SCHEMA shapes;
           ENTITY outline; END_ENTITY;
           ENTITY rounded SUBTYPE OF (outline); centre : spot; END_ENTITY;
           ENTITY disc SUBTYPE OF (rounded); END_ENTITY;
           ENTITY spot; END_ENTITY;
         END_SCHEMA;
         SCHEMA spots; USE FROM shapes (spot); END_SCHEMA;
         SCHEMA namesake; USE FROM shapes (disc); TYPE rounded = REAL; END_TYPE; END_SCHEMA;
         SCHEMA lid_construct; USE FROM shapes (outline, disc);
           ENTITY lid; rim : outline;
           WHERE
             supertype_of : 'LID_CONSTRUCT.ROUNDED' IN TYPEOF(rim);
             counted : SIZEOF(['LID_CONSTRUCT.ROUNDED', 'LIDS.ROUNDED'] * TYPEOF(rim)) = 2;
             attribute_type : 'LID_CONSTRUCT.SPOT' IN TYPEOF(rim.centre);
             users : SIZEOF(USEDIN(rim.centre, 'LID_CONSTRUCT.ROUNDED.CENTRE')) = 1;
             roles : 'LID_CONSTRUCT.ROUNDED.CENTRE' IN ROLESOF(rim.centre);
             computed : qualified('LID_CONSTRUCT') IN TYPEOF(rim);
             not_interfaced : qualified('SPOTS') IN TYPEOF(rim);
             name_taken : 'NAMESAKE.ROUNDED' IN TYPEOF(rim);
           END_ENTITY;
           FUNCTION qualified(name : STRING) : STRING; RETURN (name + '.ROUNDED'); END_FUNCTION;
         END_SCHEMA;
         SCHEMA lids; USE FROM lid_construct; END_SCHEMA;",
    )
    .unwrap();
    assert_eq!(
        failed(&schema, "#1=DISC(#3);#2=LID(#1);#3=SPOT();"),
        ["lid.not_interfaced", "lid.name_taken"]
    );
}

#[test]
fn a_string_can_name_a_type_that_only_the_governing_schema_sees() {
    let schema = Schema::parse(
        "SCHEMA shapes;
           ENTITY outline; END_ENTITY;
           ENTITY disc SUBTYPE OF (outline); inside : OPTIONAL outline; END_ENTITY;
         END_SCHEMA;
         SCHEMA lid_construct; USE FROM shapes (outline);
           ENTITY lid; rim : outline;
           WHERE
             whole : 'LID_CONSTRUCT.DISC' IN TYPEOF(rim);
             joined : SIZEOF(['LID_CONSTRUCT.' + 'DISC'] * TYPEOF(rim)) = 1;
             users : SIZEOF(USEDIN(rim, 'LID_CONSTRUCT.DISC.' + 'INSIDE')) = 1;
             no_such_schema : 'ELSEWHERE.DISC' IN TYPEOF(rim);
           END_ENTITY;
         END_SCHEMA;
         SCHEMA lids; USE FROM lid_construct; USE FROM shapes (disc); END_SCHEMA;",
    )
    .unwrap();
    assert_eq!(
        failed(&schema, "#1=DISC($);#2=LID(#1);#3=DISC(#1);"),
        ["lid.no_such_schema"]
    );
}

#[test]
fn an_attribute_that_no_entity_has_is_indeterminate() {
    let schema = schema(
        "ENTITY box; mass : REAL;
         WHERE
           light : mass_of(SELF) < 20.0;
           absent : NOT EXISTS(SELF.layers) AND NOT EXISTS(SELF\\box.layers);
         END_ENTITY;
         FUNCTION mass_of(x : GENERIC) : REAL;
           IF 'TEST.STACK' IN TYPEOF(x) THEN RETURN (x.layers * x.layer_mass); END_IF;
           RETURN (x.mass);
         END_FUNCTION;",
    );
    assert_eq!(failed(&schema, "#1=BOX(5.);#2=BOX(25.);"), ["box.light"]);
}
