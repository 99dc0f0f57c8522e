//! A session as data (ISO 10303-22, clauses 7 and 8), and its dictionaries as models.

use sdai_runtime::session::AccessMode::{ReadOnly, ReadWrite};
use sdai_runtime::session::{EntityType, Environment, ModelId, RepositoryId, Session};
use sdai_runtime::{ErrorCode, Instance, ObjectId, Result, Schema, dictionary};

use crate::dictionary::{assert_valid, fleet, get, record, records};

/// A session in a transaction, with write access to the model `depot` of the repository `work`.
fn depot() -> Result<(Session, RepositoryId, ModelId)> {
    let mut session = Environment::new().open_session()?;
    let repository = session.create_repository("work")?;
    session.open_repository(repository)?;
    session.start_transaction(ReadWrite)?;
    let model = session.create_model(repository, "depot", &fleet())?;
    session.start_access(model, ReadWrite)?;
    Ok((session, repository, model))
}

fn follow<'m>(instance: Instance<'m>, attribute: &str) -> Instance<'m> {
    instance.get(attribute).unwrap().as_instance().unwrap()
}

fn members<'m>(instance: Instance<'m>, attribute: &str) -> Vec<Instance<'m>> {
    let members = instance.get(attribute).unwrap().as_aggregate().unwrap();
    Vec::from_iter(members.iter().map(|member| member.as_instance().unwrap()))
}

fn code<T: std::fmt::Debug>(result: Result<T>) -> ErrorCode {
    result.unwrap_err().code()
}

#[test]
fn the_session_shows_its_repositories_models_and_transaction() -> Result<()> {
    let (mut session, repository, model) = depot()?;
    session.create_repository("shut")?;
    let all = session.create_schema_instance(repository, "all", &fleet())?;
    session.add_model(all, model)?;
    assert_valid(session.data()?);

    let root = session.data_for(ObjectId::Session)?;
    assert_eq!(get(root, "known_servers"), "[sdai work shut]");
    assert_eq!(get(root, "active_servers"), "[sdai work]");
    assert!(get(root, "active_models").ends_with(" FLEET_DICTIONARY_DATA depot]"));
    assert_eq!(
        get(members(root, "active_transaction")[0], "mode"),
        ".READ_WRITE."
    );
    let implementation = follow(root, "sdai_implementation");
    assert_eq!(get(implementation, "implementation_class"), "7");

    let work = session.data_for(repository)?;
    assert_eq!(follow(work, "session"), root);
    assert_eq!(
        record(follow(work, "contents")),
        "sdai_repository_contents([depot], [all])"
    );
    let entry = session.data_for(model)?;
    assert_eq!(get(entry, "associated_with"), "[all]");
    assert_eq!(
        get(entry, "change_date").len(),
        "2000-01-01T00:00:00.000000000Z".len()
    );
    assert_eq!(
        follow(entry, "underlying_schema"),
        session.model(model)?.dictionary().schema_definition()
    );
    assert_eq!(get(entry.definition()?, "name"), "sdai_model");
    assert_eq!(get(session.data_for(all)?, "validation_result"), ".F.");
    Ok(())
}

#[test]
fn ids_follow_what_they_stand_for_through_changes() -> Result<()> {
    let (mut session, repository, model) = depot()?;
    session.commit()?;
    let entry = session.data_for(model)?.id();
    let contents = follow(session.data_for(repository)?, "contents");
    let models = contents
        .get("models")?
        .as_aggregate()
        .unwrap()
        .id()
        .unwrap();

    session.rename_model(model, "garage")?;
    let spare = session.create_model(repository, "spare", &fleet())?;
    let spare_entry = session.data_for(spare)?.id();
    assert_eq!(get(session.instance(entry)?, "name"), "garage");
    assert_eq!(session.aggregate(models)?.len(), 2);

    session.abort()?;
    assert_eq!(get(session.instance(entry)?, "name"), "depot");
    assert_eq!(session.aggregate(models)?.len(), 1);
    assert_eq!(
        code(session.instance(spare_entry)),
        ErrorCode::NoSuchInstance
    );
    assert_eq!(code(session.data_for(spare)), ErrorCode::NoSuchInstance);
    session.close()?;
    assert_eq!(code(session.instance(entry)), ErrorCode::SessionNotOpen);
    assert_eq!(code(session.data()), ErrorCode::SessionNotOpen);
    Ok(())
}

#[test]
fn errors_show_with_their_bases() -> Result<()> {
    let (mut session, repository, model) = depot()?;
    assert!(session.create_model(repository, "depot", &fleet()).is_err());
    let events = || members(session.data_for(ObjectId::Session).unwrap(), "errors");
    let [duplicate] = events()[..] else {
        panic!("{:?}", events());
    };
    assert_eq!(get(duplicate, "function_id"), "Create SDAI-model");
    assert_eq!(get(duplicate, "error"), "170");
    assert_eq!(follow(duplicate, "base"), session.data_for(model)?);

    session.record_error("import", 2001, "no such file")?;
    assert_eq!(events()[0].id(), duplicate.id());
    assert_eq!(get(events()[1], "description"), "no such file");
    assert_valid(session.data()?);
    Ok(())
}

#[test]
fn a_base_may_be_a_definition_an_aggregate_or_a_cursor() -> Result<()> {
    let (mut session, _, model) = depot()?;
    let (schema, list) = (fleet(), session.create_list()?);
    let other = Schema::parse(
        "SCHEMA other; ENTITY e; a : INTEGER; DERIVE d : INTEGER := a; END_ENTITY; END_SCHEMA;",
    )?;
    let stranger = EntityType::new(&other, "e")?;
    assert!(session.model_mut(model)?.create(&stranger, []).is_err());
    let repository = session.model_info(model)?.repository();
    let model = session.import_model(repository, "other", sdai_runtime::Model::new(&other))?;
    session.start_access(model, ReadWrite)?;
    let e = session.model_mut(model)?.create("e", [])?;
    assert!(session.model_mut(model)?.put(e, "d", 1).is_err());
    assert!(session.aggregate(list)?.is_set_by_index(1).is_err());
    assert!(session.aggregate(list)?.cursor()?.get(&session).is_err());

    let events = members(session.data_for(ObjectId::Session)?, "errors");
    let bases = Vec::from_iter(events.into_iter().map(|event| follow(event, "base")));
    let dictionary = session.dictionary(&other)?;
    assert_eq!(
        bases[..2],
        [dictionary.entity("e")?, dictionary.attribute("e", "d")?]
    );
    assert_eq!(
        session.object_for(bases[2]),
        Some(ObjectId::Aggregate(list))
    );
    assert_eq!(session.object_for(bases[3]), Some(ObjectId::Cursor(list)));
    assert_eq!(
        (bases[3].type_name(), follow(bases[3], "subject")),
        ("iterator", bases[2])
    );
    // Neither writing nor validating the session data stumbles over them.
    let mut text = Vec::new();
    sdai_runtime::part21::WriteOptions::new().write_to(session.data()?, &mut text)?;
    assert!(String::from_utf8_lossy(&text).contains("=ITERATOR("));
    eprintln!("{:?} {schema:?}", session.data()?.validate().findings());
    Ok(())
}

#[test]
fn dictionary_and_session_instances_have_users_in_their_domains() -> Result<()> {
    let (mut session, repository, model) = depot()?;
    let own = session.create_schema_instance(repository, "own", &fleet())?;
    session.add_model(own, model)?;
    let unmet = Schema::parse(
        "SCHEMA s; ENTITY a; END_ENTITY; ENTITY b SUBTYPE OF (a); END_ENTITY; END_SCHEMA;",
    )?;
    let (domain, role) = ([session.data_dictionary()?], "entity_definition.supertypes");
    for (schema, supertype, subtype) in [(fleet(), "car_hire", "taxi"), (unmet, "a", "b")] {
        let dictionary = session.dictionary(&schema)?;
        let (supertype, subtype) = (dictionary.entity(supertype)?, dictionary.entity(subtype)?);
        assert_eq!(
            session.find_used_in(supertype, role, &domain)?,
            [subtype.id()]
        );
        assert!(
            session
                .find_users(supertype, &domain)?
                .contains(&subtype.id())
        );
        let roles = session.find_roles(supertype, &domain)?;
        assert!(roles.iter().any(|role| role.1.name() == "supertypes"));
        assert_eq!(session.find_users(supertype, &[own])?, []);
    }

    let dictionary = session.dictionary(&fleet())?;
    let one = session.domain_of_models(&[session.dictionary_model(&fleet())?])?;
    assert_eq!(
        one.find_used_in(dictionary.entity("car_hire")?, role)?
            .len(),
        1
    );
    let entry = session.data_for(model)?;
    let data = session.domain_of_models(&[session.model_of(entry)?])?;
    assert!(
        data.find_users(entry)?
            .contains(&session.data_for(own)?.id())
    );
    assert!(
        data.find_users(dictionary.schema_definition())?
            .contains(&entry.id())
    );
    Ok(())
}

#[test]
fn contents_group_the_instances_and_use_none_of_them() -> Result<()> {
    let (mut session, _, id) = depot()?;
    let model = session.model_mut(id)?;
    let (car, taxi) = (model.create("car", [])?, model.create("taxi", [])?);
    let gone = model.create("owner", [])?;
    model.delete(gone)?;
    model.add_to_scope(car, taxi)?;

    let contents = follow(session.data_for(id)?, "contents");
    let ids = |owner, attribute| Vec::from_iter(members(owner, attribute).iter().map(|it| it.id()));
    assert_eq!(ids(contents, "instances"), [car, taxi]);
    assert_eq!(members(contents, "folders").len(), 7);
    let populated = members(contents, "populated_folders").into_iter();
    let populated = populated.map(|folder| {
        assert_eq!(follow(folder, "owned_by"), contents);
        (get(folder, "definition"), ids(folder, "instances"))
    });
    let expected = [
        ("vehicle", vec![car, taxi]),
        ("car", vec![car, taxi]),
        ("car_hire", vec![taxi]),
        ("taxi", vec![taxi]),
    ];
    assert_eq!(
        Vec::from_iter(populated),
        expected.map(|(name, ids)| (name.to_owned(), ids))
    );
    let scope = session.contents(id)?.extent("scope")?.next().unwrap();
    assert_eq!(
        (follow(scope, "owner").id(), ids(scope, "owned")),
        (taxi, vec![car])
    );
    // Rules cannot look into the instances of another schema, so some go unevaluated.
    assert!(session.contents(id)?.validate().findings().is_empty());
    assert!(session.instance(car)?.users().is_empty());

    let contents = contents.id();
    session.model_mut(id)?.delete(car)?;
    assert_eq!(members(session.instance(contents)?, "instances").len(), 1);
    session.commit()?;
    session.end_access(id, ReadWrite)?;
    assert_eq!(
        code(session.data_for(id)?.get("contents")),
        ErrorCode::AccessNotDefined
    );
    assert_valid(session.data()?);
    assert_eq!(session.model_info(id)?.access(), None);
    Ok(())
}

#[test]
fn dictionaries_are_models_of_the_repository_sdai() -> Result<()> {
    let (mut session, _, model) = depot()?;
    let id = session.dictionary_model(&fleet())?;
    assert_eq!(session.model_info(id)?.name(), "FLEET_DICTIONARY_DATA");
    assert_eq!(session.model(id)?.extent("entity_definition")?.count(), 7);
    let all = session.schema_instance(session.data_dictionary()?)?;
    let own = session.dictionary_model(dictionary::session_schema())?;
    assert!(
        [id, own]
            .iter()
            .all(|id| all.models().any(|found| found == *id))
    );
    let contents = follow(session.data_for(id)?, "contents");
    assert_eq!(
        members(contents, "instances").len(),
        session.model(id)?.len()
    );

    let ty = session.complex_entity_type(&fleet(), ["car", "car_hire"])?;
    let definition = session.definition(&ty)?;
    assert_eq!(EntityType::defined_by(definition)?, ty);
    assert_eq!(session.model_of(definition)?, id);
    let (definition, entry) = (definition.id(), session.data_for(model)?.id());
    let data = session.model_of(entry)?;
    assert_eq!(session.model_info(data)?.name(), "SDAI_SESSION_SCHEMA_DATA");
    assert_eq!(session.model(data)?.extent("sdai_session")?.count(), 1);
    assert_valid(session.contents(data)?);

    let list = session.create_list()?;
    session.append_to_list(list, [definition, entry])?;
    assert_eq!(session.aggregate(list)?.len(), 2);
    for instance in [definition, entry] {
        let result = session.model_mut(model)?.put(instance, "name", "other");
        assert_eq!(code(result), ErrorCode::AccessNotReadWrite);
    }
    assert_eq!(code(session.model_mut(id)), ErrorCode::AccessNotReadWrite);
    assert_eq!(
        code(session.promote_access(id)),
        ErrorCode::FunctionNotAvailable
    );
    assert_eq!(
        code(session.end_access(id, ReadOnly)),
        ErrorCode::FunctionNotAvailable
    );
    assert_eq!(code(session.delete_model(id)), ErrorCode::InvalidValueType);
    Ok(())
}

#[test]
fn two_schemas_with_one_name_have_a_dictionary_each() -> Result<()> {
    let (mut session, repository, _) = depot()?;
    let other = Schema::parse("SCHEMA fleet; ENTITY ship; END_ENTITY; END_SCHEMA;")?;
    assert_eq!(
        code(session.dictionary_model(&other)),
        ErrorCode::SchemaNotDefined
    );
    session.create_model(repository, "harbour", &other)?;
    let id = session.dictionary_model(&other)?;
    assert_eq!(session.model_info(id)?.name(), "FLEET_DICTIONARY_DATA_2");
    assert_eq!(records(session.model(id)?, "named_type").len(), 1);
    assert_valid(session.data()?);
    Ok(())
}

#[test]
fn equivalences_join_a_dictionary_before_and_after_it_is_made() -> Result<()> {
    let (mut session, repository, _) = depot()?;
    let parse = |name: &str, more: &str| {
        Schema::parse(&format!(
            "SCHEMA base; ENTITY point; END_ENTITY; END_SCHEMA;
             SCHEMA {name}; USE FROM base (point AS {name}_point); {more} END_SCHEMA;"
        ))
    };
    let road = parse("road", "ENTITY lane; END_ENTITY;")?;
    let rail = parse("rail", "ENTITY track; END_ENTITY;")?;
    let equivalents = |session: &Session, schema| {
        let definition = session.dictionary(schema).unwrap().schema_definition();
        let externals = members(definition, "external_schemas").into_iter();
        Vec::from_iter(externals.map(|external| get(external, "for_types")))
    };
    session.create_model(repository, "roads", &road)?;
    assert!(equivalents(&session, &road).is_empty());

    session.create_model(repository, "rails", &rail)?;
    assert_eq!(
        equivalents(&session, &road),
        ["[domain_equivalent_type(rail_point, road_point, rail)]"]
    );
    session.declare_equivalent((&road, "lane"), (&rail, "track"))?;
    assert_eq!(
        equivalents(&session, &road),
        ["[domain_equivalent_type(rail_point, road_point, rail) \
          domain_equivalent_type(track, lane, rail)]"]
    );
    assert_eq!(
        equivalents(&session, &rail),
        ["[domain_equivalent_type(road_point, rail_point, road) \
          domain_equivalent_type(lane, track, road)]"]
    );
    Ok(())
}
