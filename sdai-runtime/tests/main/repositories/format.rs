//! `format-1.sdai` holds one of everything, and every release must read it. It is never made again.

use sdai_runtime::Logical;
use sdai_runtime::express::{SchemaSet, Source};
use sdai_runtime::part21::Header;

use super::contents::{add_rack, shelves};
use super::*;

/// A schema of two texts.
fn fleet() -> Result<Schema> {
    let base = "SCHEMA base; ENTITY vehicle; wheels : INTEGER; END_ENTITY; END_SCHEMA;";
    let fleet =
        "SCHEMA fleet; USE FROM base; ENTITY van SUBTYPE OF (vehicle); END_ENTITY; END_SCHEMA;";
    let sources = [
        Source::new("base.exp", base),
        Source::new("fleet.exp", fleet),
    ];
    Ok(SchemaSet::parse(sources).schema("fleet")?.into())
}

fn fill(place: &Place) -> Result<()> {
    let elsewhere = Place::file();
    elsewhere.create_as("elsewhere", &["far"])?;
    place.create(&["main"])?;
    let mut user = elsewhere.user()?;
    let far = user.instance("far", 1)?;
    let repository = user.turn_to(place)?;
    user.import("everything", everything()?)?;
    user.import("fleet", Model::new(&fleet()?))?;
    user.model("fleet")?.create("van", [("wheels", 4.into())])?;
    let near = user.instance("everything", 9)?;
    user.put("main", 1, "next", near)?;
    let main = user.model("main")?;
    main.create("part", [("name", "far".into()), ("next", far.into())])?;
    add_rack(main)?;
    let last = part(main, "deleted");
    main.delete(last)?;
    let vehicles = user
        .session
        .create_schema_instance(repository, "vehicles", &fleet()?)?;
    user.session.add_model(vehicles, user.id("fleet"))?;
    user.session.validate_schema_instance(vehicles)?;
    let mut header = Header::default();
    header.set_description(["format 1"]);
    user.session.set_repository_header(repository, header)?;
    user.session.commit()
}

fn check(place: &Place) -> Result<()> {
    let mut user = place.user()?;
    assert_eq!(user.names()?, ["main", "everything", "fleet"]);
    let repository = user.session.repository(user.repository)?;
    assert_eq!(repository.header()?.description(), ["format 1"]);
    let vehicles = user
        .session
        .schema_instance(repository.schema_instances()?[0])?;
    assert_eq!(
        (vehicles.name(), vehicles.validation_result()),
        ("vehicles", Logical::True)
    );
    assert!(vehicles.is_validation_current()?);
    assert_eq!(vehicles.schema().digest(), fleet()?.digest());
    assert_eq!(vehicles.models().collect::<Vec<_>>(), [user.id("fleet")]);

    assert_eq!(user.get("fleet", 1, "wheels")?, "4");
    assert_eq!(user.get("main", 1, "next")?, "#9");
    refusal(user.get("main", 3, "next"), "RP_NAVL", "`elsewhere`");
    assert_eq!(shelves(&mut user, "main")?, 5..=6);
    assert_eq!(
        written(user.model("everything")?)?,
        written(&everything()?)?
    );

    part(user.model("main")?, "new");
    user.session.commit()?;
    assert_eq!(place.user()?.get("main", 6, "name")?, "'new'");
    Ok(())
}

fn a_new_repository_holds_what_the_old_one_does(place: &Place) -> Result<()> {
    fill(place)?;
    check(place)
}

on_each_database! {
    a_new_repository_holds_what_the_old_one_does,
}

#[test]
fn a_repository_of_format_1_can_be_read_and_changed() -> Result<()> {
    let place = Place::file();
    std::fs::write(&place.text, include_bytes!("format-1.sdai"))?;
    check(&place)
}
