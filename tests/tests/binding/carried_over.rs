//! Keywords that are no entity of the schema: short names, and entities of drafts.

use sdai_runtime::{FindingKind, Schema, Severity};
use sdai_tests::protocol::{self, CartesianPoint, Direction, Product, ProductContext};

use super::{Outcome, model, written};

const DRAFT: &str = "#1=MECHANICAL_CONTEXT('mechanical');#2=PRODUCT('bolt',(#1));
#3=PRODUCT_CATEGORY('part');#4=PRODUCT_CATEGORY_RELATIONSHIP('',$,#3,#3);";

#[test]
fn a_typed_program_sees_the_known_supertype() -> Outcome {
    let model = model(protocol::schema(), DRAFT);
    let product = model.all::<Product>().next().unwrap();
    let context = product.frame_of_reference()?.iter().next().unwrap()?;
    assert_eq!(context.discipline_type()?, "mechanical");
    assert_eq!(model.all::<ProductContext>().count(), 1);
    assert_eq!(
        written(&model, context.handle()),
        "MECHANICAL_CONTEXT('mechanical')"
    );

    let relationship = model
        .extent("product_category_relationship")?
        .next()
        .unwrap();
    assert_eq!(
        relationship.get("category")?.as_instance().unwrap().name(),
        3
    );
    Ok(())
}

#[test]
fn one_warning_names_them_all() {
    let model = model(protocol::schema(), DRAFT);
    let [warning] = model.diagnostics() else {
        panic!("{:?}", model.diagnostics())
    };
    assert_eq!(
        (warning.code(), warning.severity()),
        ("carried-over-entity", Severity::Warning)
    );
    assert!(
        warning
            .message()
            .contains("MECHANICAL_CONTEXT, PRODUCT_CATEGORY_RELATIONSHIP")
    );
    assert!(model.validate().is_valid());
}

#[test]
fn their_types_and_the_rules_of_their_supertypes_are_checked() {
    let data = "#1=MECHANICAL_CONTEXT('');#2=PRODUCT_CATEGORY_RELATIONSHIP('',$,#1,$);";
    let report = model(protocol::schema(), data).validate();
    let kinds: Vec<_> = report
        .findings()
        .iter()
        .map(|finding| finding.kind())
        .collect();
    assert_eq!(
        kinds,
        [FindingKind::Where, FindingKind::Type, FindingKind::Required]
    );
}

#[test]
fn only_a_protocol_takes_them_and_no_program_creates_one() {
    let other =
        "SCHEMA other; ENTITY product_context; discipline_type : STRING; END_ENTITY; END_SCHEMA;";
    let other = model(&Schema::parse(other).unwrap(), "#1=MECHANICAL_CONTEXT('');");
    assert_eq!(other.diagnostics()[0].code(), "unknown-entity");

    let mut model = model(protocol::schema(), DRAFT);
    assert!(model.create("mechanical_context", []).is_err());
}

#[test]
fn a_short_name_counts_unless_an_entity_has_that_name() -> Outcome {
    let model = model(
        protocol::schema(),
        "#1=CRTPNT((1.,2.));#2=DRCTN();#3=MCHCNT('mechanical');",
    );
    let point = model.all::<CartesianPoint>().next().unwrap();
    assert_eq!(written(&model, point.handle()), "CARTESIAN_POINT((1.,2.))");
    assert_eq!(model.all::<Direction>().count(), 0);
    assert_eq!(model.all::<ProductContext>().count(), 1);
    Ok(())
}
