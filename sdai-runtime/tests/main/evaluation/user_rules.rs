//! A user's own rules, and the examples of the manual's page on them.

use std::sync::Mutex;

use sdai_runtime::express::Source;
use sdai_runtime::{ErrorCode, Model, Report, Schema, UserRules, ValidationOptions};
use sdai_test_support::{corpus, workspace_root};

use super::{lines, model, schema};

const DOORS: &str = "ENTITY door; width : REAL; WHERE alone : SIZEOF(TYPEOF(SELF)) = 1; END_ENTITY;
     ENTITY gate; next : OPTIONAL gate; END_ENTITY;
     FUNCTION half(x : REAL) : REAL; RETURN (x / 2); END_FUNCTION;";

const WIDE: &str = "SIZEOF(QUERY(d <* door | d.width < 0.9)) = 0";

fn sources(bodies: &[&str]) -> Vec<Source> {
    let source = |(number, body)| {
        let text = format!("SCHEMA own{number}; {body} END_SCHEMA;");
        Source::new(format!("own{number}.exp"), text)
    };
    bodies.iter().enumerate().map(source).collect()
}

fn rules(schema: &Schema, declarations: &str) -> UserRules {
    UserRules::new(
        schema,
        sources(&[&format!("USE FROM test; {declarations}")]),
    )
    .unwrap()
}

fn check(model: &Model, rules: &UserRules) -> Report {
    (model.validate_with(&ValidationOptions::new().user_rules(rules))).unwrap()
}

#[test]
fn they_leave_the_rules_of_the_schema_as_they_are() {
    let model = model(&schema(DOORS), "#1=DOOR(0.8);#2=DOOR(1.0);#3=DOOR($);");
    let files = sources(&[
        "USE FROM test (door AS entry); REFERENCE FROM test (half); REFERENCE FROM own1;
         RULE entries FOR (entry); WHERE
           SIZEOF(QUERY(e <* entry | half(e.width) < least)) = 0;
           named : SIZEOF(QUERY(e <* entry | NOT ('TEST.DOOR' IN TYPEOF(e)))) = 0;
         END_RULE;",
        "CONSTANT least : REAL := 0.45; END_CONSTANT;",
    ]);
    let report = check(&model, &UserRules::new(model.schema(), files).unwrap());
    let expected = [
        "#3 door.width: it is required, and has no value (line 2)",
        "#1 door: violates entries.1 (line 2)",
    ];
    assert_eq!(lines(report.findings()), expected);
}

#[test]
fn a_finding_has_the_remarks_of_its_rule_and_its_clause() {
    let model = model(&schema(DOORS), "#1=DOOR(0.8);");
    let text = format!(
        "RULE silent FOR (door); WHERE {WIDE}; END_RULE;
         (* Above
            the rule. *)
         RULE doors FOR (door (* ; *)); -- After its head.
         WHERE
           -- Above.
           first : {WIDE}; -- Beside.
           second : {WIDE};
         END_RULE;
         --\"doors.second\" Tagged.
        "
    );
    let report = check(&model, &rules(model.schema(), &text));
    let remarks: Vec<_> = report.findings().iter().map(|it| it.remark()).collect();
    let expected = [
        None,
        Some("Above the rule. After its head. Above. Beside."),
        Some("Above the rule. After its head. Tagged."),
    ];
    assert_eq!(remarks, expected);
    assert!(format!("{:#}", report.findings()[1]).contains("\n  remark: Above the rule."));
}

#[test]
fn a_file_that_could_not_do_its_job_is_refused() {
    let schema = schema(DOORS);
    let rule =
        |condition| format!("USE FROM test; RULE r FOR (door); WHERE {condition}; END_RULE;");
    let beside = |declaration| format!("{} {declaration}", rule(WIDE));
    for (text, code) in [
        (rule("SIZEOF(door"), "syntax"),
        (rule("SIZEOF(dor) = 0"), "undefined-name"),
        (rule("SIZEOF(door)"), "not-logical"),
        (rule(WIDE).replace("test", "other"), "undefined-schema"),
        ("USE FROM test;".to_owned(), "bad-rule-file"),
        (
            beside("ENTITY wide SUBTYPE OF (door); WHERE width > 1; END_ENTITY;"),
            "bad-rule-file",
        ),
        (
            beside("SUBTYPE_CONSTRAINT c FOR door; ABSTRACT SUPERTYPE; END_SUBTYPE_CONSTRAINT;"),
            "bad-rule-file",
        ),
    ] {
        let error = UserRules::new(&schema, sources(&[&text])).unwrap_err();
        let first = &error.diagnostics()[0];
        assert_eq!((first.code(), first.file()), (code, "own0.exp"), "{error}");
    }
}

#[test]
fn they_are_for_one_schema() {
    let rules = rules(
        &schema(DOORS),
        &format!("RULE r FOR (door); WHERE {WIDE}; END_RULE;"),
    );
    let options = ValidationOptions::new().user_rules(&rules);
    assert!(Model::new(&schema(DOORS)).validate_with(&options).is_ok());
    let error = Model::new(&schema("")).validate_with(&options).unwrap_err();
    assert_eq!(error.code(), ErrorCode::SchemaNotDefined);
}

#[test]
fn the_options_apply_to_them() {
    let doors = (1..=2000).map(|name| format!("#{name}=DOOR({}.);", name % 700));
    let model = model(&schema(DOORS), &doors.collect::<String>());
    let first =
        format!("RULE first FOR (door); WHERE a : {WIDE}; b : FALSE OR ({WIDE}); END_RULE;");
    let second = format!("RULE second FOR (door); WHERE a : {WIDE}; END_RULE;");
    let [first, second] = [first, second].map(|text| rules(model.schema(), &text));
    let both = || {
        ValidationOptions::new()
            .user_rules(&first)
            .user_rules(&second)
    };
    let found =
        |options: ValidationOptions<'_>| lines(model.validate_with(&options).unwrap().findings());
    let all = ["first.a", "first.b", "second.a"]
        .map(|rule| format!("#700 door: violates {rule}, with #1400 (line 2)"));

    let told = Mutex::new(Vec::new());
    assert_eq!(
        found(
            both()
                .threads(3)
                .progress(|now| told.lock().unwrap().push(now))
        ),
        all
    );
    let told = told.into_inner().unwrap();
    assert!(told.is_sorted_by_key(|progress| progress.done));
    assert_eq!(told.last().unwrap().total, Some(told.last().unwrap().done));
    assert_eq!(found(both().threads(1).optimize(false)), all);
    assert_eq!(found(both().rule("FIRST")), all[..2]);
    assert_eq!(found(both().skip_rule("first.a")), all[1..]);
    let error = model.validate_with(&both().rule("secnd")).unwrap_err();
    assert!(error.to_string().contains("`second`"), "{error}");
}

/// The instances that each rule of an example in the manual picks out.
fn offenders(example: usize, file: &str, renamed: Option<&str>, data: &str) -> Option<Vec<String>> {
    let schema = Schema::load(corpus()?.join("schemas").join(file)).unwrap();
    let page = std::fs::read_to_string(workspace_root().join("docs/rules.md")).unwrap();
    let block = page.split("```express").nth(example + 1).unwrap();
    let mut text = block.split_once("```").unwrap().0.to_owned();
    if let Some(old) = renamed {
        text = text.replace(old, &schema.name().to_uppercase());
    }
    let rules = UserRules::new(&schema, [Source::new("rules.md", text)]).unwrap();
    let report = check(&model(&schema, data), &rules);
    assert_eq!(report.not_evaluated(), []);
    let own = report.findings().iter().filter(|it| it.remark().is_some());
    Some(
        own.map(|it| format!("{} {:?}", it.rule().unwrap(), it.instance_names()))
            .collect(),
    )
}

#[test]
fn the_manuals_rules_for_ifc_find_what_they_say() {
    let data = "#1=IFCPROJECT('1',$,'p',$,$,$,$,$,#2);#2=IFCUNITASSIGNMENT((#3,#4));
        #3=IFCSIUNIT(*,.AREAUNIT.,$,.SQUARE_METRE.);#4=IFCCONVERSIONBASEDUNIT($,.LENGTHUNIT.,'inch',#5);
        #5=IFCMEASUREWITHUNIT(IFCLENGTHMEASURE(25.4),#6);#6=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);
        #10=IFCDOOR('',$,$,$,$,$,$,$,80.,36.,$,$,$);#11=IFCDOOR('',$,$,$,$,$,$,$,80.,35.,$,$,$);
        #12=IFCDOOR('',$,$,$,$,$,$,$,80.,30.,$,$,$);#13=IFCDOOR('',$,$,$,$,$,$,$,80.,$,$,$,$);
        #14=IFCPROPERTYSINGLEVALUE('IsExternal',$,IFCBOOLEAN(.T.),$);
        #15=IFCPROPERTYSET('',$,'Pset_DoorCommon',$,(#14));#16=IFCRELDEFINESBYPROPERTIES('',$,$,$,(#12),#15);
        #20=IFCWALL('',$,$,$,$,$,$,$,$);#21=IFCWALL('',$,$,$,$,$,$,$,$);#22=IFCWALL('',$,$,$,$,$,$,$,$);
        #23=IFCPROPERTYSINGLEVALUE('LoadBearing',$,IFCBOOLEAN(.T.),$);
        #24=IFCPROPERTYSET('',$,'Pset_WallCommon',$,(#23));
        #25=IFCRELDEFINESBYPROPERTIES('',$,$,$,(#20,#21),IFCPROPERTYSETDEFINITIONSET((#24)));
        #26=IFCPROPERTYSINGLEVALUE('FireRating',$,IFCLABEL('F30'),$);
        #27=IFCPROPERTYSET('',$,'Pset_WallCommon',$,(#26));#28=IFCWALLTYPE('',$,'t',$,$,(#27),$,$,$,.STANDARD.);
        #29=IFCRELDEFINESBYTYPE('',$,$,$,(#20),#28);
        #30=IFCBUILDING('',$,$,$,$,$,$,$,$,$,$,$);#31=IFCBUILDINGSTOREY('',$,$,$,$,$,$,$,$,0.);
        #32=IFCBUILDINGSTOREY('',$,$,$,$,$,$,$,$,0.);#33=IFCBUILDINGSTOREY('',$,$,$,$,$,$,$,$,120.);
        #34=IFCRELAGGREGATES('',$,$,$,#30,(#31,#32,#33));
        #35=IFCRELCONTAINEDINSPATIALSTRUCTURE('',$,$,$,(#10,#11,#12,#20,#21),#31);
        #36=IFCRELAGGREGATES('',$,$,$,#20,(#13));
        #40=IFCSPACE('',$,'2.14',$,$,$,$,$,$,$,$);#41=IFCSPACE('',$,'Hall',$,$,$,$,$,$,$,$);
        #42=IFCSPACE('',$,$,$,$,$,$,$,$,$,$);";
    let expected = [
        "inner_doors.wide [11, 13]",
        "bearing_walls.rated [21]",
        "elements.located [22]",
        "rooms.numbered [41, 42]",
        "storeys.apart [31, 32]",
    ];
    if let Some(found) = offenders(0, "ifc4.exp", None, data) {
        assert_eq!(found, expected);
    }
}

#[test]
fn the_manuals_rules_for_step_find_what_they_say() {
    let data = "#1=PRODUCT('BR-00420','',$,());#2=PRODUCT('bracket','',$,());#3=MECHANICAL_CONTEXT('',$,'');
        #10=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));#11=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT($,.METRE.));
        #12=(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.));
        #13=GLOBAL_UNIT_ASSIGNED_CONTEXT('','',(#10,#12));#14=GLOBAL_UNIT_ASSIGNED_CONTEXT('','',(#11,#12));
        #20=CYLINDRICAL_SURFACE('',$,0.5);#21=CYLINDRICAL_SURFACE('',$,0.4);";
    let expected = [
        "part_numbers.well_formed [2]",
        "units.millimetres [14]",
        "cylinders.machinable [21]",
    ];
    for (file, renamed) in [
        ("ap214.exp", None),
        ("ap242.exp", Some("AUTOMOTIVE_DESIGN")),
    ] {
        if let Some(found) = offenders(1, file, renamed, data) {
            assert_eq!(found, expected, "{file}");
        }
    }
}
