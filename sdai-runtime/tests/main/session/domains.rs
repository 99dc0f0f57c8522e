//! Agglomerate domains, from 4.6 of ISO/TS 10303-27.

use sdai_runtime::session::{AccessMode, ModelId};
use sdai_runtime::{InstanceId, Result, Schema, Value};

use super::{Yard, outcome};

const SCHEMA: &str = "SCHEMA harbour;
    ENTITY berth;
      name : STRING;
      neighbours : OPTIONAL LIST OF mooring;
    DERIVE
      counted : INTEGER := SIZEOF(moorings);
      used : INTEGER := SIZEOF(USEDIN(SELF, ''));
      roles : INTEGER := SIZEOF(ROLESOF(SELF));
      listed : INTEGER := SIZEOF(QUERY(m <* neighbours | m.at :=: SELF));
    INVERSE
      moorings : SET OF mooring FOR at;
      only : mooring FOR at;
    END_ENTITY;
    ENTITY mooring; at : berth; END_ENTITY;
    END_SCHEMA;";

/// A berth in one model, one mooring at it in a second, and the rest in a third.
fn harbour(moorings: usize) -> Result<(Yard, [ModelId; 3], InstanceId, Vec<InstanceId>)> {
    let (mut yard, schema) = (Yard::new()?, Schema::parse(SCHEMA)?);
    let models = [(); 3].map(|()| yard.annex(&schema).unwrap().1);
    let session = &mut yard.session;
    let berth = (session.model_mut(models[0])?).create("berth", [("name", "north".into())])?;
    let mut users = Vec::new();
    for number in 0..moorings {
        let model = session.model_mut(models[1 + number.min(1)])?;
        users.push(model.create("mooring", [("at", berth.into())])?);
    }
    (session.model_mut(models[0])?).put(berth, "neighbours", users.clone())?;
    session.commit()?;
    Ok((yard, models, berth, users))
}

#[test]
fn inverse_and_derived_attributes_see_only_the_domain() -> Result<()> {
    let (yard, [home, first, rest], berth, users) = harbour(100)?;
    let numbers = |models: &[ModelId]| -> Result<Vec<Value>> {
        let domain = yard.session.domain_of_models(models)?;
        let names = ["counted", "used", "roles", "listed"].into_iter();
        names.map(|name| domain.get(berth, name)).collect()
    };
    assert_eq!(numbers(&[home])?, [0, 0, 0, 100].map(Value::from));
    assert_eq!(numbers(&[first])?, [1, 1, 1, 100].map(Value::from));
    assert_eq!(
        numbers(&[rest, first])?,
        [100, 100, 1, 100].map(Value::from)
    );
    assert_eq!(yard.shown(berth, "counted")?, "100");

    let domain = yard.session.domain_of_models(&[first, first])?;
    assert_eq!(domain.models(), [first]);
    assert_eq!(domain.get(berth, "name")?, "north".into());
    assert_eq!(domain.get(berth, "moorings")?, [users[0]].into());
    assert_eq!(domain.get(berth, "only")?, users[0].into());
    let only = |models| yard.session.domain_of_models(models)?.get(berth, "only");
    let (none, many) = ([home], [rest]);
    assert_eq!(only(&none)?, Value::Unset);
    assert_eq!(outcome(only(&many)), "VA_NVLD");
    Ok(())
}

#[test]
fn a_domain_is_the_union_of_its_schema_instances() -> Result<()> {
    let (mut yard, [home, first, rest], berth, users) = harbour(2)?;
    let session = &mut yard.session;
    let schema = session.model_info(home)?.schema().clone();
    let mut members = Vec::new();
    for (name, models) in [("one", [home, first]), ("other", [first, rest])] {
        let id = session.create_schema_instance(yard.repository, name, &schema)?;
        (models.into_iter()).try_for_each(|model| session.add_model(id, model))?;
        members.push(id);
    }
    session.commit()?;
    session.end_access(rest, AccessMode::ReadWrite)?;

    let domain = session.domain_of(&members)?;
    assert_eq!(domain.models(), [home, first, rest]);
    assert_eq!(domain.find_users(berth)?, users);
    assert_eq!(domain.find_roles(berth)?[0].1.name(), "at");
    let domain = session.domain_of(&members[..1])?;
    assert_eq!(domain.find_used_in(berth, "mooring.at")?, users[..1]);

    session.delete_model(rest)?;
    assert_eq!(outcome(session.domain_of_models(&[rest])), "MO_NEXS");
    Ok(())
}
