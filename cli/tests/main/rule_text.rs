//! How `sdai validate` shows a rule and its evidence.

use crate::sandbox::Sandbox;

const LOOSE: &str = "( SIZEOF( QUERY ( member <* members | ( NOT ( 'A_CATALOGUE_OF_HARDWARE.' +
  'BOLT'  IN TYPEOF( member ) ) AND ( member.mass_in_kilograms > 0.0 ) AND ( member :<>: SELF ) ) ) ) = 0 )";

/// Validates two kits, each of a bolt and a nut, against one rule.
fn report(rule: &str, format: &str) -> crate::sandbox::Run {
    let sandbox = Sandbox::empty();
    sandbox.write(
        "kits.exp",
        format!(
            "SCHEMA a_catalogue_of_hardware;
             ENTITY part; mass_in_kilograms : REAL; END_ENTITY;
             ENTITY bolt SUBTYPE OF (part); END_ENTITY;
             ENTITY nut SUBTYPE OF (part); END_ENTITY;
             TYPE content = SELECT (part, kit); END_TYPE;
             ENTITY kit; members : LIST OF content; WHERE wr1 : {rule}; END_ENTITY;
             END_SCHEMA;"
        ),
    );
    sandbox.write(
        "kits.stp",
        "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');\
         FILE_SCHEMA(('A_CATALOGUE_OF_HARDWARE'));ENDSEC;DATA;#1=BOLT(1.);#2=NUT(2.);#3=NUT(3.);\
         #4=KIT((#1,#2));#5=KIT((#1,#3));ENDSEC;END-ISO-10303-21;",
    );
    sandbox
        .run(&format!(
            "sdai validate kits.stp --schema kits.exp --format {format}"
        ))
        .exits(1)
}

#[test]
fn text_has_the_rule_once_and_the_entity_of_each_instance() {
    report(LOOSE, "text").prints(
        "where kit.wr1: 2 findings
  | SIZEOF(QUERY(member <* members |
  |   NOT ('...BOLT' IN TYPEOF(member))
  |   AND (member.mass_in_kilograms > 0.0)
  |   AND (member :<>: SELF))) = 0
  #4 kit: violates kit.wr1 (line 1)
    QUERY(member <* ...) = [#2 nut]
  #5 kit: violates kit.wr1 (line 1)
    QUERY(member <* ...) = [#3 nut]
",
    );
}

#[test]
fn html_shows_the_same() {
    let page = report(LOOSE, "html")
        .prints("<pre>SIZEOF(QUERY(member &#60;* members |\n")
        .prints("<code>QUERY(member &#60;* ...) = [#3 nut]</code>");
    assert_eq!(page.stdout.matches("...BOLT").count(), 1);
}

#[test]
fn json_keeps_the_source() {
    let finding = &report(LOOSE, "json").json()["findings"][0];
    assert_eq!(finding["source"], LOOSE);
    let evidence = &finding["evidence"][0];
    assert_eq!(evidence["value"], "[#2]");
    assert!(
        evidence["expression"]
            .as_str()
            .unwrap()
            .starts_with("QUERY ( member <* members | ( NOT")
    );
}

#[test]
fn a_part_that_an_abbreviation_would_not_tell_from_another_gets_a_name() {
    let query = |limit| {
        format!("QUERY(m <* members | m.mass_in_kilograms + m.mass_in_kilograms > {limit})")
    };
    let rule = format!("SIZEOF({}) = SIZEOF({})", query("1.0"), query("3.0"));
    report(&rule, "text")
        .prints(&format!(
            "  part 1 is {}\n  part 2 is {}\n",
            query("1.0"),
            query("3.0")
        ))
        .prints("    part 1 = [#1 bolt, #3 nut]\n    part 2 = [#3 nut]\n");
    report(&rule, "html").prints("<pre>part 2 is QUERY(");
}

#[test]
fn a_comparison_keeps_its_parentheses_before_its_value() {
    report(
        "(members[1] IN members) = (members[1] :=: members[2])",
        "text",
    )
    .prints("    (members[1] IN members) = TRUE\n    members[1] = #1 bolt\n");
}
