//! The validation operations, and bounds that are expressions.

use sdai_runtime::express::AttributeId;
use sdai_runtime::session::{NewAggregate, Verdict};
use sdai_runtime::{Instance, Logical};

use super::equivalence::SUPPLIER;
use super::*;

/// The result and the offenders, or the indicator of the error.
fn shown(verdict: Result<Verdict<AttributeId>>) -> String {
    verdict.map_or_else(
        |error| error.code().to_string(),
        |verdict| {
            let names = verdict
                .offenders()
                .iter()
                .map(|&id| format!(" {}", YARD.attribute(id).name()));
            format!("{}{}", verdict.result(), names.collect::<String>())
        },
    )
}

#[track_caller]
fn check(validate: fn(Instance<'_>) -> Result<Verdict<AttributeId>>, cases: &[(&str, &str)]) {
    for (record, expected) in cases {
        let model = read(&format!("#1={record};#2=PART('p',$,$,$,$,$);#3=BERTH();")).unwrap();
        assert_eq!(
            shown(validate(model.by_name(1).unwrap())),
            *expected,
            "{record}"
        );
    }
}

#[test]
fn attributes_and_references() {
    check(
        |at| at.validate_required_attributes(),
        &[("HULL(#2,$,$)", "TRUE"), ("HULL($,$,$)", "FALSE keel")],
    );
    check(
        |at| at.validate_inverse_attributes(),
        &[("BERTH();#4=MOORING(#1)", "TRUE"), ("BERTH()", "FALSE tug")],
    );
    check(
        |at| at.validate_references(),
        &[
            ("HULL(#2,$,7)", "TRUE"),
            ("HULL($,$,$)", "UNKNOWN"),
            ("HULL(#9,(#3),$)", "FALSE keel parts"),
        ],
    );
}

#[test]
fn aggregates() {
    check(
        |at| at.validate_aggregate_sizes(),
        &[
            ("HULL(#2,(#2),$)", "TRUE"),
            ("HULL(#2,(),$)", "FALSE parts"),
            ("RACK(1,2,$,(1),(1,2),$,('a','b'),$,$)", "FALSE shelves"),
            ("RACK($,2,$,$,$,$,('a'),$,$)", "UNKNOWN"),
        ],
    );
    check(
        |at| at.validate_aggregate_uniqueness(),
        &[
            ("HULL(#2,(#2),$)", "TRUE"),
            ("HULL(#2,(#2,#2),$)", "FALSE parts"),
        ],
    );
    check(
        |at| at.validate_array_members(),
        &[
            ("RACK(1,1,$,(1),(1,2),$,$,$,$)", "TRUE"),
            ("RACK(1,2,$,(1),(1,$),$,$,$,$)", "FALSE shelves corners"),
            ("RACK($,1,$,(1),$,$,$,$,$)", "VA_NSET"),
        ],
    );
}

#[test]
fn widths_and_precision() {
    check(
        |at| at.validate_string_widths(),
        &[
            ("RACK($,$,2,$,$,'ab',('c'),\"0AB\",$)", "TRUE"),
            ("RACK($,$,3,$,$,'abc',('abcd'),$,$)", "FALSE codes stamp"),
            ("RACK($,$,$,$,$,$,$,$,$)", "UNKNOWN"),
            ("RACK($,$,$,$,$,'a',$,$,$)", "VA_NSET"),
        ],
    );
    check(
        |at| at.validate_binary_widths(),
        &[
            ("RACK($,$,1,$,$,'long',$,\"0A\",$)", "TRUE"),
            ("RACK($,$,$,$,$,$,$,\"17\",$)", "FALSE mask"),
        ],
    );
    check(
        |at| at.validate_real_precision(),
        &[
            ("RACK($,$,15,$,$,$,$,$,1.)", "TRUE"),
            ("RACK($,$,16,$,$,$,$,$,1.)", "FALSE gauge"),
            ("RACK($,$,16,$,$,$,$,$,$)", "TRUE"),
            ("RACK($,$,$,$,$,$,$,$,1.)", "VA_NSET"),
        ],
    );
}

#[test]
fn where_rules_of_entities_and_types() -> Result<()> {
    use Logical::{False, True, Unknown};
    let model = read(
        "#1=BEAM('a',5.,$,$,$,$);#2=PART('b',500.,$,$,$,TONNES(-1.));#3=PART('c',$,$,$,$,$);#4=BERTH();",
    )?;
    for (name, expected) in [(1, True), (2, False), (3, Unknown)] {
        assert_eq!(
            model.by_name(name)?.validate_where_rule("part.light")?,
            expected
        );
        assert_eq!(
            model
                .by_name(name)?
                .validate_where_rule("TONNES.positive")?,
            expected
        );
    }
    for (name, rule) in [
        (1, "part.heavy"),
        (1, "part.named_once"),
        (1, "fleet"),
        (4, "part.light"),
    ] {
        assert_eq!(
            outcome(model.by_name(name)?.validate_where_rule(rule)),
            "RU_NDEF",
            "{rule}"
        );
    }
    Ok(())
}

#[test]
fn bounds_follow_the_population_and_indices_do_not() -> Result<()> {
    let model = &mut Model::new(&YARD);
    let rack = model.create("rack", [("width", 7.into()), ("codes", ["a"].into())])?;
    assert_eq!(
        outcome(model.create_aggregate(rack, "shelves", NewAggregate::new())),
        "VA_NSET"
    );
    model.put(rack, "first", 2)?;
    model.put(rack, "last", 3)?;
    let shelves = model.create_aggregate(rack, "shelves", NewAggregate::new())?;
    model.aggregate_mut(shelves)?.put_by_index(3, 30)?;
    model.put(rack, "first", 3)?;
    model.put(rack, "last", 4)?;
    let array = model.aggregate(shelves)?;
    assert_eq!(
        [
            array.lower_bound()?,
            array.upper_bound()?,
            array.lower_index()?,
            array.upper_index()?
        ],
        [3, 4, 2, 3]
    );
    assert_eq!(
        shown(model.instance(rack)?.validate_aggregate_sizes()),
        "FALSE shelves codes"
    );
    model.aggregate_mut(shelves)?.reindex()?;
    assert_eq!(model.aggregate(shelves)?.to_string(), "(30, $)");

    let corners = model.create_aggregate(rack, "corners", NewAggregate::new())?;
    assert_eq!(outcome(model.aggregate(corners)?.lower_bound()), "VT_NVLD");
    assert_eq!(outcome(model.aggregate_mut(corners)?.reindex()), "AI_NVLD");
    let instance = model.instance(rack)?;
    let codes = instance.get("codes")?.as_aggregate().unwrap();
    let mut cursor = codes.cursor()?;
    cursor.next(model)?;
    assert_eq!(
        [
            instance.value_bound("code")?,
            codes.value_bound_by_index(1)?,
            cursor.value_bound(model)?
        ],
        [7; 3]
    );
    assert_eq!(outcome(instance.value_bound("mask")), "VT_NVLD");
    Ok(())
}

#[test]
fn a_combination_must_be_one_that_the_schema_allows() -> Result<()> {
    assert_eq!(
        outcome(
            Yard::new()?
                .session
                .complex_entity_type(&YARD, ["plate", "beam"])
        ),
        "ED_NVLD"
    );
    Ok(())
}

#[test]
fn rules_span_the_models_of_a_schema_instance_and_no_others() -> Result<()> {
    let mut yard = Yard::new()?;
    let (_, annex) = yard.annex(&YARD)?;
    let (own, twin) = (
        part(yard.main(), "twin"),
        part(yard.session.model_mut(annex)?, "twin"),
    );
    let hull = yard.main().create("hull", [("keel", own.into())])?;
    let (main, both) = (
        yard.schema_instance("main", &[yard.model])?,
        yard.schema_instance("both", &[yard.model, annex])?,
    );
    let fleet = |yard: &Yard, id| -> Result<Vec<usize>> {
        Ok(yard
            .session
            .schema_instance(id)?
            .validate_global_rule("fleet")?
            .offenders()
            .to_vec())
    };
    assert_eq!(fleet(&yard, main)?, [0; 0]);
    yard.main().put(hull, "keel", twin)?;
    yard.session
        .model_mut(annex)?
        .create("hull", [("keel", twin.into())])?;
    assert_eq!(
        (fleet(&yard, main)?, fleet(&yard, both)?),
        (vec![1], vec![0])
    );

    let (main, both) = (
        yard.session.schema_instance(main)?,
        yard.session.schema_instance(both)?,
    );
    assert_eq!(
        main.validate_uniqueness_rule("part.named_once")?.result(),
        Logical::True
    );
    assert_eq!(
        both.validate_uniqueness_rule("part.named_once")?
            .offenders(),
        [own, twin]
    );
    assert_eq!(shown(main.validate_reference_domain(hull)), "FALSE keel");
    assert_eq!(shown(both.validate_reference_domain(hull)), "TRUE");
    assert_eq!(
        outcome(main.validate_uniqueness_rule("part.light")),
        "RU_NDEF"
    );
    assert_eq!(outcome(main.validate_global_rule("part")), "RU_NDEF");
    Ok(())
}

#[test]
fn instances_of_an_equivalent_entity_count_in_rules() -> Result<()> {
    let mut yard = Yard::new()?;
    let (_, annex) = yard.annex(&SUPPLIER)?;
    yard.session
        .declare_equivalent((&YARD, "part"), (&SUPPLIER, "article"))?;
    yard.session
        .declare_equivalent((&YARD, "hull"), (&SUPPLIER, "invoice"))?;
    let id = yard.schema_instance("all", &[yard.model, annex])?;
    let own = part(yard.main(), "M8");
    let bolt = yard.session.model_mut(annex)?.create("bolt", [])?;
    let unique = |yard: &Yard| {
        yard.session
            .schema_instance(id)?
            .validate_uniqueness_rule("part")
    };
    assert_eq!(unique(&yard)?.result(), Logical::Unknown);
    yard.session.model_mut(annex)?.put(bolt, "name", "M8")?;
    assert_eq!(unique(&yard)?.offenders(), [own, bolt]);
    yard.session.model_mut(annex)?.create("invoice", [])?;
    assert_eq!(
        outcome(
            yard.session
                .schema_instance(id)?
                .validate_global_rule("fleet")
        ),
        "ED_NVLD"
    );
    Ok(())
}

#[test]
fn a_validation_is_current_until_something_changes() -> Result<()> {
    let mut yard = Yard::new()?;
    let (_, annex) = yard.annex(&YARD)?;
    let id = yard.schema_instance("all", &[yard.model])?;
    let is_current = |yard: &Yard| yard.session.schema_instance(id)?.is_validation_current();
    let beam = part(yard.main(), "beam");
    assert_eq!(yard.session.validate_schema_instance(id)?, Logical::Unknown);
    assert!(!is_current(&yard)?);
    yard.main().put(beam, "mass", 1.0)?;
    assert_eq!(yard.session.validate_schema_instance(id)?, Logical::True);
    yard.session.commit()?;
    assert!(is_current(&yard)?);

    yard.main().put(beam, "mass", 1000.0)?;
    assert!(!is_current(&yard)?);
    assert_eq!(yard.session.validate_schema_instance(id)?, Logical::False);
    yard.session.abort()?;
    assert!(is_current(&yard)?);
    yard.session.add_model(id, annex)?;
    assert!(!is_current(&yard)?);
    yard.session.model_mut(annex)?.create("berth", [])?;
    assert_eq!(yard.session.validate_schema_instance(id)?, Logical::False);
    Ok(())
}

#[test]
fn a_dangling_reference_fails_whether_or_not_models_are_merged() -> Result<()> {
    let mut yard = Yard::new()?;
    let file =
        yard.session
            .import_model(yard.repository, "file", read("#1=PART('a',1.,$,#9,$,$);")?)?;
    for (name, models) in [("one", &[file][..]), ("two", &[file, yard.model])] {
        let id = yard.schema_instance(name, models)?;
        assert_eq!(yard.session.validate_schema_instance(id)?, Logical::False);
    }
    Ok(())
}

#[test]
fn only_references_from_inside_a_schema_instance_count() -> Result<()> {
    let mut yard = Yard::new()?;
    let (_, annex) = yard.annex(&YARD)?;
    let berth = yard.main().create("berth", [])?;
    yard.session
        .model_mut(annex)?
        .create("mooring", [("at", berth.into())])?;
    let id = yard.schema_instance("one", &[yard.model])?;
    assert_eq!(yard.session.validate_schema_instance(id)?, Logical::False);
    yard.session.add_model(id, annex)?;
    assert_eq!(yard.session.validate_schema_instance(id)?, Logical::True);
    Ok(())
}
