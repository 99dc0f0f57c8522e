//! Dictionary and session data, read through the typed modules.

use sdai_runtime::session::{AccessMode, Environment};
use sdai_runtime::{Dictionary, Result};
use sdai_schemas::dictionary::{BaseTypeRef, EntityDefinition, ExplicitAttribute};
use sdai_schemas::session::{ErrorBaseRef, SdaiModel, SdaiSession};
use sdai_schemas::workshop::{self, Customer};

#[test]
fn a_dictionary_has_typed_views() -> Result<()> {
    let dictionary = Dictionary::new(workshop::schema());
    let all = dictionary.try_all::<EntityDefinition>()?;
    assert_eq!(all.count(), workshop::schema().entities().count());

    let bicycles = dictionary.attribute("customer", "bicycles")?;
    let bicycles = bicycles.downcast::<ExplicitAttribute>().unwrap();
    assert!(matches!(
        bicycles.domain()?,
        BaseTypeRef::AggregationType(_)
    ));
    let customer = bicycles.parent_entity()?;
    assert_eq!(customer.name()?, "customer");
    assert_eq!(customer.parent_schema()?.name()?, "workshop");
    Ok(())
}

#[test]
fn typed_session_data_leads_to_the_dictionary_and_to_application_instances() -> Result<()> {
    let mut session = Environment::new().open_session()?;
    let repository = session.create_repository("work")?;
    session.open_repository(repository)?;
    session.start_transaction(AccessMode::ReadWrite)?;
    let id = session.create_model(repository, "books", workshop::schema())?;
    session.start_access(id, AccessMode::ReadWrite)?;
    session.model_mut(id)?.insert(Customer {
        id: 1,
        name: "Touring club".into(),
        bicycles: vec![],
    })?;
    assert!(session.promote_access(id).is_err());

    let model = session.data_for(id)?.downcast::<SdaiModel>().unwrap();
    assert_eq!(model.underlying_schema()?.name()?, "workshop");
    let instance = model.contents()?.instances()?.iter().next().unwrap()?;
    assert_eq!(
        instance.downcast::<Customer>().unwrap().name()?,
        "Touring club"
    );

    let root = session.data()?.try_all::<SdaiSession>()?.next().unwrap();
    let event = root.errors()?.iter().next().unwrap()?;
    let Some(ErrorBaseRef::EntityInstance(base)) = event.base()? else {
        panic!("{event:?}");
    };
    assert_eq!(base.instance(), model.instance());
    Ok(())
}
