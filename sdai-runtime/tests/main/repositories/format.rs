//! `format-1.sdai` and its twin for PostgreSQL, `format-1.sql`, hold one of everything, and every
//! release must read them. They are never made again.

use sdai_runtime::Logical;
use sdai_runtime::express::{SchemaSet, Source};
use sdai_runtime::part21::Header;

use super::contents::{add_rack, shelves};
use super::equivalences::{declare, format_of, is_known};
use super::*;

/// A schema of two texts, with all that bears on which value stands where.
fn fleet() -> Result<Schema> {
    let base = "SCHEMA base;
        TYPE distance = REAL; END_TYPE;
        TYPE reach = SELECT (distance); END_TYPE;
        ENTITY unused; END_ENTITY;
        ENTITY thing; name : STRING; END_ENTITY;
        ENTITY vehicle SUBTYPE OF (thing); wheels : NUMBER; range : reach; END_ENTITY;
        END_SCHEMA;";
    let fleet = "SCHEMA fleet;
        USE FROM base (thing, vehicle AS carrier, distance);
        ENTITY home SUBTYPE OF (thing); beds : INTEGER; doors : INTEGER; END_ENTITY;
        ENTITY camper SUBTYPE OF (home, carrier);
          SELF\\carrier.wheels RENAMED tyres : INTEGER;
          awning : BOOLEAN;
        DERIVE
          SELF\\home.doors : INTEGER := beds + 1;
        END_ENTITY;
        ENTITY hired SUBTYPE OF (thing); days : INTEGER; END_ENTITY;
        ENTITY lodge SUBTYPE OF (home); END_ENTITY;
        ENTITY agency SUBTYPE OF (hired); END_ENTITY;
        END_SCHEMA;";
    let sources = [
        Source::new("base.exp", base),
        Source::new("fleet.exp", fleet),
    ];
    Ok(SchemaSet::parse(sources).schema("fleet")?.into())
}

const VEHICLES: &str =
    "#1=CAMPER('van',2,*,4,DISTANCE(600.),.T.);#2=(HIRED(7)HOME(3,5)THING('hut'));";
/// It leaves out three supertypes.
const INN: &str = "#3=(LODGE()AGENCY());";

fn of_fleet(data: &str) -> Result<Model> {
    let text = format!(
        "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');\
        FILE_SCHEMA(('FLEET'));ENDSEC;DATA;{data}ENDSEC;END-ISO-10303-21;"
    );
    let reader = ReadOptions::new().open_reader(text.as_bytes(), "fleet.stp")?;
    reader.read(&fleet()?)
}

fn fill(place: &Place) -> Result<()> {
    let elsewhere = Place::file();
    elsewhere.create_as("elsewhere", &["far"])?;
    place.create(&["main"])?;
    let mut user = elsewhere.user()?;
    let far = user.instance("far", 1)?;
    let repository = user.turn_to(place)?;
    user.import("everything", everything()?)?;
    user.import("fleet", of_fleet(VEHICLES)?)?;
    user.import("inn", of_fleet(INN)?)?;
    user.put("inn", 3, "name", "inn")?;
    for (attribute, value) in [("beds", 11), ("doors", 12), ("days", 13)] {
        user.put("inn", 3, attribute, value)?;
    }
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
    assert_eq!(user.names()?, ["main", "everything", "fleet", "inn"]);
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

    for (model, name, attributes, expected) in [
        (
            "fleet",
            1,
            "name beds doors tyres range awning",
            "'van' 2 3 4 distance(600.0) .T.",
        ),
        ("fleet", 2, "name beds doors days", "'hut' 3 5 7"),
        ("inn", 3, "name beds doors days", "'inn' 11 12 13"),
    ] {
        let values = attributes.split(' ').map(|it| user.get(model, name, it));
        assert_eq!(values.collect::<Result<Vec<_>>>()?.join(" "), expected);
    }
    assert_eq!(user.model("fleet")?.extent("carrier")?.count(), 1);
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
    assert_eq!(format_of(place), 1);
    Ok(())
}

/// Takes a repository of format 1 to format 2, which must lose nothing.
fn migrate(place: &Place) -> Result<()> {
    let contents = || -> Result<Vec<String>> {
        let mut user = place.user()?;
        let models = ["everything", "fleet", "inn"].into_iter();
        models.map(|name| written(user.model(name)?)).collect()
    };
    let (before, mut user) = (contents()?, place.user()?);
    declare(&mut user)?;
    user.session.commit()?;
    assert_eq!((format_of(place), is_known(place)?), (2, true));
    assert_eq!(contents()?, before);
    let user = place.user()?;
    let header = user.session.repository(user.repository)?.header()?;
    assert_eq!(header.description(), ["format 1"]);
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
    check(&place)?;
    migrate(&place)
}

#[cfg(feature = "postgres")]
#[test]
fn a_database_of_format_1_can_be_read_and_changed() -> Result<()> {
    let Some(database) = sdai_test_support::postgres::database() else {
        return Ok(());
    };
    let place = Place::server(database);
    place.sql(include_str!("format-1.sql"));
    check(&place)?;
    assert_eq!(place.integer(HAS_REPLICA_IDENTITY), 0);
    migrate(&place)
}

#[cfg(feature = "postgres")]
const HAS_REPLICA_IDENTITY: &str =
    "SELECT count(*) FROM pg_class WHERE relname = 'sdai_repository' AND relreplident = 'f'";

#[cfg(feature = "postgres")]
#[test]
fn a_database_takes_commits_after_its_tables_are_published() -> Result<()> {
    let server = || sdai_test_support::postgres::database().map(Place::server);
    let (Some(new), Some(old)) = (server(), server()) else {
        return Ok(());
    };
    new.create(&["main"])?;
    assert_eq!(new.integer(HAS_REPLICA_IDENTITY), 1);
    old.sql(include_str!("format-1.sql"));
    let mut users = [new.user()?, old.user()?];
    for place in [&new, &old] {
        place.sql("CREATE PUBLICATION everything FOR ALL TABLES");
    }

    // Only the owner can alter the table, and anyone else is told what to ask for.
    old.sql("CREATE ROLE publication_guest IN ROLE pg_read_all_data, pg_write_all_data");
    let url = format!("{}?options=-crole%3Dpublication_guest", old.text);
    let mut guest = User::at(&url.parse()?, TransactionLevel::Transactions)?;
    guest.add("main", 5)?;
    refusal(guest.session.commit(), "RP_NAVL", "REPLICA IDENTITY FULL");

    for (user, place) in users.iter_mut().zip([&new, &old]) {
        user.add("main", 1)?;
        user.import("parts", parts(3))?;
        user.session.commit()?;
        user.session.delete_model(user.id("parts"))?;
        user.session.commit()?;
        assert_eq!((place.user()?.count("main")?, format_of(place)), (1, 1));
    }
    Ok(())
}
