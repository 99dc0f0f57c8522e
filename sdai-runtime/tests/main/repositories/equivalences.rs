//! Declared equivalences, and format 2, which holds them.

use sdai_runtime::Logical;
use sdai_runtime::session::EntityType;

use super::*;

on_each_database! {
    an_equivalence_is_stored_for_as_long_as_a_schema_of_it_is,
    an_equivalence_joins_the_models_of_two_repositories,
    an_equivalence_is_written_at_once_without_transactions,
}

static SUPPLIER: LazyLock<Schema> = LazyLock::new(|| {
    let text = "SCHEMA supplier; ENTITY article; name : STRING; UNIQUE once : name; END_ENTITY; END_SCHEMA;";
    Schema::parse(text).unwrap()
});

pub(super) fn declare(user: &mut User) -> Result<()> {
    (user.session).declare_equivalent((&DEPOT, "part"), (&SUPPLIER, "article"))
}

/// Whether a new user of the repository knows the equivalence, once they have met both schemas.
pub(super) fn is_known(place: &Place) -> Result<bool> {
    let mut user = place.user()?;
    let scratch = user.session.create_repository("scratch")?;
    user.session.open_repository(scratch)?;
    for schema in [&*DEPOT, &*SUPPLIER] {
        user.session.create_model(scratch, schema.name(), schema)?;
    }
    let (part, article) = (
        EntityType::new(&DEPOT, "part")?,
        EntityType::new(&SUPPLIER, "article")?,
    );
    Ok((user.session.is_domain_equivalent_with(&part, &article)).unwrap_or(false))
}

pub(super) fn format_of(place: &Place) -> i64 {
    place.integer("SELECT format FROM sdai_repository")
}

fn an_equivalence_is_stored_for_as_long_as_a_schema_of_it_is(place: &Place) -> Result<()> {
    place.create(&["main"])?;
    let (mut user, mut other) = (place.user()?, place.user()?);
    let all = (user.session).create_schema_instance(user.repository, "all", &DEPOT)?;
    user.session.validate_schema_instance(all)?;
    user.session.end_transaction_and_commit()?;
    let is_current = || -> Result<bool> {
        let user = place.user()?;
        let all = user
            .session
            .repository(user.repository)?
            .schema_instances()?[0];
        user.session.schema_instance(all)?.is_validation_current()
    };
    user.session.start_transaction(ReadOnly)?;
    declare(&mut user)?;
    user.session.end_transaction_and_commit()?;
    assert_eq!(
        (format_of(place), is_known(place)?, is_current()?),
        (1, false, true)
    );
    user.session.transaction(|_| Ok::<_, Error>(()))?;
    assert_eq!(
        (format_of(place), is_known(place)?, is_current()?),
        (2, true, false)
    );

    // A writer that has never heard of it keeps it.
    other.add("main", 1)?;
    other.session.commit()?;
    assert!(is_known(place)?);
    let all = other
        .session
        .repository(other.repository)?
        .schema_instances()?[0];
    other.session.delete_schema_instance(all)?;
    other.session.delete_model(other.id("main"))?;
    other.session.commit()?;
    assert_eq!((format_of(place), is_known(place)?), (1, false));
    Ok(())
}

fn an_equivalence_joins_the_models_of_two_repositories(place: &Place) -> Result<()> {
    let parts = Place::file();
    parts.create_as("parts", &["one", "two"])?;
    place.create(&[])?;
    let mut user = parts.user()?;
    let models = [user.id("one"), user.id("two")];
    let repository = user.turn_to(place)?;
    declare(&mut user)?;
    let catalog = (user.session).create_schema_instance(repository, "catalog", &SUPPLIER)?;
    for model in models {
        user.session.add_model(catalog, model)?;
    }
    user.session.commit()?;

    let mut user = place.user()?;
    let catalog = user
        .session
        .repository(user.repository)?
        .schema_instances()?[0];
    user.turn_to(&parts)?;
    // Each model has a part called `bolt`, and they clash only as articles.
    assert_eq!(
        user.session.validate_schema_instance(catalog)?,
        Logical::False
    );
    let merged = user.session.schema_instance(catalog)?.merge()?;
    assert_eq!(merged.name_offsets(), [(user.id("two"), 10)]);
    let articles = merged.model().instances().map(|it| it.name());
    assert_eq!(Vec::from_iter(articles), [1, 11]);
    Ok(())
}

fn an_equivalence_is_written_at_once_without_transactions(place: &Place) -> Result<()> {
    place.create(&["main"])?;
    let bystander = Place::file();
    bystander.create_as("bystander", &["main"])?;
    declare(&mut place.user_at(TransactionLevel::SaveAndUndo)?)?;
    assert!(is_known(place)?);

    // Reading it from one repository is no reason to change another.
    let mut user = bystander.user()?;
    let own = user.repository;
    user.turn_to(place)?;
    user.import("articles", Model::new(&SUPPLIER))?;
    user.session.commit()?;
    user.repository = own;
    user.import("more", Model::new(&DEPOT))?;
    user.session.commit()?;
    assert_eq!(format_of(&bystander), 1);
    Ok(())
}

#[cfg(feature = "postgres")]
#[test]
fn a_repository_that_may_only_be_read_stays_as_it_is() -> Result<()> {
    let Some(place) = sdai_test_support::postgres::database().map(Place::server) else {
        return Ok(());
    };
    place.create(&["main"])?;
    let url = format!(
        "{}?options=-cdefault_transaction_read_only%3Don",
        place.text
    );
    let mut user = User::at(&url.parse()?, TransactionLevel::Transactions)?;
    declare(&mut user)?;
    user.session.commit()?;
    assert_eq!(format_of(&place), 1);
    Ok(())
}
