//! The query of 10.4.14.

use sdai_runtime::session::QuerySource;

use super::equivalence::SUPPLIER;
use super::*;

const FLEET: &str = "#1=PLATE('M8',5.,.RAW.,#2,('red','blue'),TONNES(2.));\
    #2=BEAM('M12',50.,.PAINTED.,$,$,#1);\
    #3=PART('it''s',$,.PRIMED.,#1,(),$);\
    #4=HULL(#1,(#2,#3),.T.);\
    #5=HULL(#2,$,.F.);\
    #6=RACK($,$,$,$,$,'ab',$,\"05\",$);";

fn fleet() -> Result<(Yard, ModelId)> {
    let mut yard = Yard::new()?;
    let fleet = yard
        .session
        .import_model(yard.repository, "fleet", read(FLEET)?)?;
    yard.session.start_access(fleet, AccessMode::ReadOnly)?;
    Ok((yard, fleet))
}

/// The names of what is found, or the indicator of the error.
fn found(
    session: &Session,
    source: impl Into<QuerySource>,
    criteria: &str,
    entity: Option<InstanceId>,
) -> String {
    let name = |id| session.instance(id).unwrap().name().to_string();
    match session.query(source, criteria, entity) {
        Ok(ids) => ids.into_iter().map(name).collect::<Vec<_>>().join(" "),
        Err(error) => error.code().to_string(),
    }
}

#[test]
fn every_row_of_table_1_and_every_fault() -> Result<()> {
    let (yard, fleet) = fleet()?;
    let second = yard.session.model(fleet)?.by_name(2)?.id();
    for (criteria, expected) in [
        ("10 < part.mass", "2"),
        ("5.0E0 >= PART.Mass", "1"),
        ("-1<>plate.mass", "1"),
        ("'it''s' = part.name", "3"),
        ("\"0000004D00000038\" = part.name", "1"),
        ("'M#' LIKE part.name", "1"),
        ("'primed' <= part.surface", "2 3"),
        ("TRUE = hull.is_afloat", "4"),
        ("%0101 = rack.mask", "6"),
        ("'ab!' = rack.stamp", "6"),
        ("UNSET = part.mass", "3"),
        ("UNSET <> part.next", "1 3"),
        ("UNSET = hull.keel.next.name", "5"),
        ("'blue' IN part.tags", "1"),
        ("ENTITY IN hull.parts", "4"),
        ("ENTITY :=: hull.keel", "5"),
        ("ENTITY :<> hull.keel", "4"),
        ("'M12' = hull.keel.next.name", "4"),
        ("'M8' = beam.note.part.name", "2"),
        ("2 = part.note", "1"),
        ("NOT 10 < part.mass", "1"),
        (
            "'M8' = part.name OR 10 < part.mass AND 'raw' = part.surface",
            "1",
        ),
        (
            "('M8' = part.name OR 10 < part.mass) AND NOT ('raw' = part.surface)",
            "2",
        ),
        ("TRUE = hull.is_afloat OR 10 < part.mass", "2 4"),
        ("", "VA_NVLD"),
        ("'open = part.name", "VA_NVLD"),
        ("99999999999999999999 = part.mass", "VA_NVLD"),
        ("'rusty' = part.surface", "VA_NVLD"),
        ("1 == part.mass", "OP_NVLD"),
        ("1 = part.mass XOR 2 = part.mass", "OP_NVLD"),
        ("(1 = part.mass", "OP_NVLD"),
        ("1 = part", "AT_NVLD"),
        ("1 = part.girth", "AT_NVLD"),
        ("1 = part.mass.mass", "AT_NVLD"),
        ("1 = dinghy.mass", "AT_NVLD"),
        ("1 = part.name", "VT_NVLD"),
        ("'a' LIKE part.surface", "VT_NVLD"),
        ("ENTITY = hull.keel", "VT_NVLD"),
        ("'red' = part.tags", "VT_NVLD"),
        ("UNSET < part.mass", "VT_NVLD"),
        (&"(".repeat(100_000), "OP_NVLD"),
    ] {
        assert_eq!(
            found(&yard.session, fleet, criteria, Some(second)),
            expected,
            "{criteria}"
        );
    }
    assert_eq!(
        found(&yard.session, fleet, "ENTITY :=: hull.keel", None),
        "EI_NVLD"
    );
    let error = yard
        .session
        .query(fleet, "'é' ~ part.name", None)
        .unwrap_err();
    assert_eq!(
        error.to_string(),
        "expected a comparison, IN or LIKE at column 5 of the query, found `~`"
    );
    Ok(())
}

#[test]
fn every_kind_of_source() -> Result<()> {
    let (mut yard, fleet) = fleet()?;
    let (_, annex) = yard.annex(&SUPPLIER)?;
    let bolt = yard
        .session
        .model_mut(annex)?
        .create("bolt", [("name", "M6".into())])?;
    yard.session
        .declare_equivalent((&YARD, "part"), (&SUPPLIER, "article"))?;
    let own = part(yard.main(), "M4");
    let domain = yard.schema_instance("all", &[annex, yard.model])?;
    let list = yard.session.create_list()?;
    yard.session.append_to_list(list, [own, bolt, own])?;

    let (session, criteria) = (&yard.session, "'M*' LIKE part.name");
    let parts = session
        .model(fleet)?
        .by_name(4)?
        .get("parts")?
        .as_aggregate()
        .unwrap();
    assert_eq!(found(session, parts.id().unwrap(), criteria, None), "2");
    assert_eq!(found(session, yard.repository, criteria, None), "1 1 2");
    assert_eq!(session.query(list, criteria, None)?, [own, own]);
    assert_eq!(session.query(domain, criteria, None)?, [bolt, own]);
    let system = session.find_repository("sdai").unwrap();
    assert_eq!(
        session
            .query(system, "'mooring' = entity_definition.name", None)?
            .len(),
        1
    );
    Ok(())
}

#[test]
fn a_query_over_an_aggregate_starts_access_and_refuses_nesting() -> Result<()> {
    let schema = Schema::parse(
        "SCHEMA s; ENTITY e; n : INTEGER; flat : LIST OF e; nested : LIST OF LIST OF e;
         END_ENTITY; END_SCHEMA;",
    )?;
    let mut yard = Yard::new()?;
    let (_, annex) = yard.annex(&schema)?;
    let model = yard.session.model_mut(annex)?;
    let id = model.create("e", [("n", 1.into())])?;
    let new = sdai_runtime::session::NewAggregate::new;
    let flat = model.create_aggregate(id, "flat", new())?;
    let nested = model.create_aggregate(id, "nested", new())?;
    model.aggregate_mut(flat)?.add_by_index(1, id)?;
    model
        .aggregate_mut(nested)?
        .add_aggregate_by_index(1, new())?;
    yard.session.commit()?;
    yard.session.end_access(annex, AccessMode::ReadWrite)?;
    assert_eq!(yard.session.query(flat, "1 = e.n", None)?, [id]);
    assert_eq!(
        outcome(yard.session.query(nested, "1 = e.n", None)),
        "VT_NVLD"
    );
    Ok(())
}
