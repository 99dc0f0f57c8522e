//! Types, and domain equivalence between schemas.

use sdai_runtime::Logical;
use sdai_runtime::express::{SchemaSet, Source};
use sdai_runtime::session::EntityType;

use super::*;

/// A schema of another text, with something like a part.
pub(super) static SUPPLIER: LazyLock<Schema> = LazyLock::new(|| {
    Schema::parse(
        "SCHEMA supplier;
         ENTITY invoice; item : OPTIONAL article; END_ENTITY;
         ENTITY article; price : OPTIONAL REAL; name : STRING; tags : OPTIONAL INTEGER; END_ENTITY;
         ENTITY bolt SUBTYPE OF (article); END_ENTITY;
         END_SCHEMA;",
    )
    .unwrap()
});

fn ty(schema: &Schema, name: &str) -> EntityType {
    EntityType::new(schema, name).unwrap()
}

#[test]
fn declared_equivalence_lets_models_of_two_schemas_mix() -> Result<()> {
    let mut yard = Yard::new()?;
    let (_, annex) = yard.annex(&SUPPLIER)?;
    let domain = yard.schema_instance("all", &[yard.model])?;
    let bolt = yard
        .session
        .model_mut(annex)?
        .create("bolt", [("name", "M8".into())])?;
    let invoice = yard.session.model_mut(annex)?.create("invoice", [])?;
    let hull = yard.main().create("hull", [])?;
    let (part, article) = (ty(&YARD, "part"), ty(&SUPPLIER, "article"));
    assert_eq!(outcome(yard.session.add_model(domain, annex)), "MO_NDEQ");
    assert_eq!(
        outcome(yard.session.is_subtype_of(&article, &part)),
        "ED_NDEQ"
    );
    assert_eq!(outcome(yard.main().put(hull, "keel", bolt)), "VT_NVLD");

    yard.session
        .declare_equivalent((&YARD, "part"), (&SUPPLIER, "article"))?;
    yard.session.add_model(domain, annex)?;
    yard.main().put(hull, "keel", bolt)?;
    assert_eq!(outcome(yard.main().put(hull, "keel", invoice)), "VT_NVLD");
    let session = &yard.session;
    assert!(session.is_domain_equivalent_with(&article, &part)?);
    assert!(!session.is_domain_equivalent_with(&ty(&SUPPLIER, "invoice"), &part)?);
    assert!(session.is_subtype_of(&ty(&YARD, "beam"), &article)?);
    assert!(session.is_kind_of(bolt, &part)? && !session.is_instance_of(bolt, &part)?);
    assert!(!session.is_kind_of(bolt, &ty(&YARD, "beam"))?);
    assert_eq!(session.find_users(bolt, &[domain])?, [hull]);
    let types = session.find_data_types(bolt)?;
    let names = types.iter().map(|&(schema, ty)| schema.name_of(ty));
    assert!(names.eq(["article", "bolt", "part", "remark"]));
    Ok(())
}

#[test]
fn a_copy_into_another_schema_goes_by_attribute_names() -> Result<()> {
    let mut yard = Yard::new()?;
    let (_, annex) = yard.annex(&SUPPLIER)?;
    let plain = part(yard.main(), "plain");
    let tagged = yard.main().create("part", [("tags", ["a"].into())])?;
    assert_eq!(
        outcome(yard.session.model_mut(annex)?.copy(plain)),
        "MO_NDEQ"
    );
    yard.session
        .declare_equivalent((&YARD, "part"), (&SUPPLIER, "article"))?;
    let annex = yard.session.model_mut(annex)?;
    annex.copy(plain)?;
    assert_eq!(outcome(annex.copy(tagged)), "VT_NVLD");
    assert_eq!(written(annex)?, "#1=ARTICLE($,'plain',$);");
    Ok(())
}

#[test]
fn a_failed_copy_leaves_validation_current() -> Result<()> {
    let mut yard = Yard::new()?;
    let (repository, annex) = yard.annex(&SUPPLIER)?;
    let tagged = yard.main().create("part", [("tags", ["a"].into())])?;
    let session = &mut yard.session;
    session.declare_equivalent((&YARD, "part"), (&SUPPLIER, "article"))?;
    let id = session.create_schema_instance(repository, "all", &SUPPLIER)?;
    session.add_model(id, annex)?;
    session.validate_schema_instance(id)?;
    assert_eq!(outcome(session.model_mut(annex)?.copy(tagged)), "VT_NVLD");
    assert!(session.schema_instance(id)?.is_validation_current()?);
    Ok(())
}

#[test]
fn an_inverse_has_the_users_of_equivalent_entities() -> Result<()> {
    let port = Schema::parse(
        "SCHEMA port; ENTITY quay; END_ENTITY;
         ENTITY stay; days : OPTIONAL INTEGER; at : quay; END_ENTITY; END_SCHEMA;",
    )?;
    let mut yard = Yard::new()?;
    let (_, annex) = yard.annex(&port)?;
    let berth = yard.main().create("berth", [])?;
    let session = &mut yard.session;
    session.declare_equivalent((&YARD, "berth"), (&port, "quay"))?;
    let stay = session
        .model_mut(annex)?
        .create("stay", [("at", berth.into())])?;
    assert_eq!(
        session
            .instance(berth)?
            .validate_inverse_attributes()?
            .result(),
        Logical::False
    );
    session.declare_equivalent((&YARD, "mooring"), (&port, "stay"))?;
    let berth = session.instance(berth)?;
    assert_eq!(
        berth.get("tug")?.as_instance().map(|user| user.id()),
        Some(stay)
    );
    assert_eq!(berth.validate_inverse_attributes()?.result(), Logical::True);
    Ok(())
}

#[test]
fn an_instance_without_an_equivalent_is_outside_the_reference_domain() -> Result<()> {
    let mut yard = Yard::new()?;
    let (_, annex) = yard.annex(&SUPPLIER)?;
    let model = yard.session.model_mut(annex)?;
    let article = model.create("article", [])?;
    let invoice = model.create("invoice", [("item", article.into())])?;
    yard.session
        .declare_equivalent((&YARD, "hull"), (&SUPPLIER, "invoice"))?;
    let id = yard.schema_instance("all", &[annex])?;
    let session = &mut yard.session;
    assert_eq!(
        session
            .schema_instance(id)?
            .validate_reference_domain(invoice)?
            .result(),
        Logical::False
    );
    session.declare_equivalent((&YARD, "part"), (&SUPPLIER, "article"))?;
    assert_eq!(
        session
            .schema_instance(id)?
            .validate_reference_domain(invoice)?
            .result(),
        Logical::True
    );
    Ok(())
}

#[test]
fn entities_from_one_declaration_are_equivalent() -> Result<()> {
    let parse = |name: &str, rest: &str| -> Result<Schema> {
        let text = format!(
            "SCHEMA {name}; {rest} END_SCHEMA;\n{}",
            include_str!("yard.exp")
        );
        Ok(SchemaSet::parse([Source::new("set.exp", text)])
            .schema(name)?
            .into())
    };
    let broker = parse(
        "broker",
        "USE FROM yard (berth AS lot); ENTITY deal; END_ENTITY;",
    )?;
    let mut yard = Yard::new()?;
    let (_, annex) = yard.annex(&broker)?;
    yard.schema_instance("all", &[annex])?;
    let lot = yard.session.model_mut(annex)?.create("lot", [])?;
    assert!(yard.session.is_instance_of(lot, &ty(&YARD, "berth"))?);
    yard.main().create("mooring", [("at", lot.into())])?;
    assert_eq!(
        outcome(yard.main().create(ty(&broker, "deal"), [])),
        "ED_NVLD"
    );
    Ok(())
}

#[test]
fn a_complex_type_is_named_by_its_leaves() -> Result<()> {
    let mut yard = Yard::new()?;
    let complex = yard
        .session
        .complex_entity_type(&YARD, ["spare", "part", "beam"])?;
    assert_eq!(
        (&*complex.name(), complex.is_complex()),
        ("beam+spare", true)
    );
    let id = yard.main().create(&complex, [])?;
    let session = &yard.session;
    assert_eq!(session.instance(id)?.entity_type(), complex);
    assert!(
        session.is_instance_of(id, &complex)? && !session.is_instance_of(id, &ty(&YARD, "beam"))?
    );
    assert!(session.is_subtype_of(&complex, &ty(&YARD, "spare"))?);
    assert!(!session.is_subtype_of(&ty(&YARD, "spare"), &complex)?);
    Ok(())
}

#[test]
fn the_parameter_data_schema_gives_every_type_supertypes() -> Result<()> {
    let parameters = Schema::parse(
        "SCHEMA sdai_parameter_data_schema;
         ENTITY entity_instance; END_ENTITY;
         ENTITY application_instance SUBTYPE OF (entity_instance); END_ENTITY;
         ENTITY sdai_instance SUBTYPE OF (entity_instance); END_ENTITY;
         END_SCHEMA;",
    )?;
    let mut yard = Yard::new()?;
    let id = part(yard.main(), "p");
    for (name, expected) in [
        ("entity_instance", true),
        ("application_instance", true),
        ("sdai_instance", false),
    ] {
        assert_eq!(
            yard.session.is_sdai_kind_of(id, &ty(&parameters, name))?,
            expected
        );
        assert!(!yard.session.is_kind_of(id, &ty(&parameters, name))?);
    }
    Ok(())
}
