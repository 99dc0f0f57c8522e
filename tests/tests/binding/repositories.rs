use sdai_runtime::session::{AccessMode, Environment, Location};
use sdai_schemas::workshop::*;

use super::{Outcome, view, workshop};

#[test]
fn typed_access_works_on_the_schema_that_a_repository_holds() -> Outcome {
    let folder = tempfile::tempdir()?;
    let location = Location::file(folder.path().join("shop.sdai"));
    let mut session = Environment::new().open_session()?;
    let shop = session.create_repository_at("shop", &location)?;
    session.open_repository(shop)?;
    session.transaction(|session| session.import_model(shop, "stock", workshop()))?;

    let mut session = Environment::new().open_session()?;
    let shop = session.link_repository(&location)?;
    session.open_repository(shop)?;
    let stock = session.repository(shop)?.models()?[0];
    session.start_transaction(AccessMode::ReadOnly)?;
    session.start_access(stock, AccessMode::ReadOnly)?;
    let model = session.model(stock)?;
    assert!(!std::ptr::eq(model.schema().sources(), schema().sources()));
    assert_eq!(model.all::<Bicycle>().count(), 3);
    assert_eq!(view::<Frame>(model, 1).made_of()?, Material::Steel);
    Ok(())
}
