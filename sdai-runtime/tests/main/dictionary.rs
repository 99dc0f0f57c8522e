//! The dictionary of ISO 10303-22, clause 6, read by name.

use std::fs;

use sdai_runtime::dictionary::{self, Subject};
use sdai_runtime::express::{self, SchemaSet, Source};
use sdai_runtime::{Dictionary, ErrorCode, Instance, Model, Schema, ValueRef};

const FLEET: &str = "
SCHEMA Fleet '{ 1 2 3 }';
CONSTANT axles : INTEGER := 2; END_CONSTANT;
TYPE Plate = STRING(8) FIXED; WHERE Filled : SELF <> ''; LENGTH(SELF) > 1; END_TYPE;
TYPE Old_Plate = Plate; END_TYPE;
TYPE Fuel = ENUMERATION OF (Petrol, Diesel); END_TYPE;
TYPE Tag = SELECT (Plate, Owner); END_TYPE;
ENTITY Owner;
  name : STRING;
INVERSE
  vehicles : BAG [1:9] OF Vehicle FOR owners;
  any : SET OF Vehicle FOR owners;
  only : Vehicle FOR owners;
END_ENTITY;
ENTITY Vehicle ABSTRACT SUPERTYPE OF (ONEOF (Car, CarB) ANDOR Car_Hire);
  tag : Tag;
  owners : LIST [1:?] OF UNIQUE Owner;
  mass : OPTIONAL NUMBER;
  seats : INTEGER;
  loads : ARRAY [-1:seats] OF OPTIONAL SET [axles:2 * axles] OF REAL(6);
  key : BINARY(16);
DERIVE
  is_known : LOGICAL := EXISTS(mass);
UNIQUE
  One : seats, tag;
WHERE
  Seated : seats > 0;
END_ENTITY;
ENTITY Car SUBTYPE OF (Vehicle);
  SELF\\Vehicle.mass RENAMED weight : REAL;
DERIVE
  SELF\\Vehicle.seats : INTEGER := 5;
END_ENTITY;
ENTITY CarB SUBTYPE OF (Vehicle); END_ENTITY;
ENTITY Car_Hire SUBTYPE OF (Vehicle); is_free : BOOLEAN; END_ENTITY;
ENTITY Taxi SUBTYPE OF (Car_Hire, Car); END_ENTITY;
ENTITY Firm SUBTYPE OF (Owner); INVERSE SELF\\Owner.any : SET [2:?] OF Car FOR owners; END_ENTITY;
RULE Few FOR (Vehicle, Owner); WHERE Small : SIZEOF(Vehicle) < 9 * SIZEOF(Owner); END_RULE;
END_SCHEMA;";

pub(crate) fn fleet() -> Schema {
    Schema::parse(FLEET).unwrap()
}

/// Shows a value with all that it refers to, but a definition that has a name by just that.
fn show(value: ValueRef<'_>) -> String {
    match value {
        ValueRef::Instance(instance) => match instance.get("name") {
            Ok(name) => name.as_str().unwrap().to_owned(),
            Err(_) if instance.is_kind_of("integer_bound") => get(instance, "bound_value"),
            Err(_) => record(instance),
        },
        ValueRef::Aggregate(members) => {
            format!("[{}]", Vec::from_iter(members.iter().map(show)).join(" "))
        }
        ValueRef::String(text) => text.to_owned(),
        _ => value.to_string(),
    }
}

pub(crate) fn record(instance: Instance<'_>) -> String {
    let values = Vec::from_iter(instance.values().map(|(_, value)| show(value)));
    format!("{}({})", instance.type_name(), values.join(", "))
}

pub(crate) fn get(instance: Instance<'_>, attribute: &str) -> String {
    show(instance.get(attribute).unwrap())
}

pub(crate) fn records(model: &Model, entity: &str) -> Vec<String> {
    model.extent(entity).unwrap().map(record).collect()
}

#[test]
fn the_schema_definition_lists_its_declarations() {
    let dictionary = Dictionary::new(&fleet());
    let schema = dictionary.schema_definition();
    assert_eq!(record(schema), "schema_definition(fleet, { 1 2 3 })");
    assert_eq!(
        get(schema, "entities"),
        "[owner vehicle car carb car_hire taxi firm]"
    );
    assert_eq!(get(schema, "types"), "[plate old_plate fuel tag]");
    assert_eq!(get(schema, "global_rules"), "[few]");
    assert_eq!(get(schema, "external_schemas"), "[]");
    assert!(records(&dictionary, "interfaced_item").is_empty());
}

#[test]
fn entities_have_sorted_supertypes_and_only_their_own_attributes() {
    let dictionary = Dictionary::new(&fleet());
    let entity = |name| dictionary.entity(name).unwrap();
    assert_eq!(
        record(entity("TAXI")),
        "entity_definition(taxi, [], fleet, [car car_hire], .F., .T., .T.)"
    );
    assert_eq!(
        record(entity("vehicle")),
        "entity_definition(vehicle, [where_rule(seated, vehicle)], fleet, [], .F., .F., .T.)"
    );
    assert_eq!(get(entity("taxi"), "attributes"), "[]");
    assert_eq!(get(entity("car"), "attributes"), "[weight seats]");
    assert_eq!(
        get(entity("vehicle"), "uniqueness_rules"),
        "[uniqueness_rule(one, [seats tag], vehicle)]"
    );
    assert_eq!(get(entity("owner"), "global_rules"), "[few]");
    assert_eq!(get(entity("car"), "global_rules"), "[]");
    assert_eq!(
        record(dictionary.find("FEW").unwrap()),
        "global_rule(few, [vehicle owner], [where_rule(small, few)], fleet)"
    );
}

#[test]
fn attributes_have_their_domains() {
    let dictionary = Dictionary::new(&fleet());
    assert_eq!(
        records(&dictionary, "attribute"),
        [
            "explicit_attribute(name, owner, string_type($, .F.), $, .F.)",
            "inverse_attribute(vehicles, owner, vehicle, $, owners, 1, 9, .T.)",
            "inverse_attribute(any, owner, vehicle, $, owners, 0, $, .F.)",
            "inverse_attribute(only, owner, vehicle, $, owners, $, $, .F.)",
            "explicit_attribute(tag, vehicle, tag, $, .F.)",
            "explicit_attribute(owners, vehicle, list_type(owner, 1, $, .T.), $, .F.)",
            "explicit_attribute(mass, vehicle, number_type(), $, .T.)",
            "explicit_attribute(seats, vehicle, integer_type(), $, .F.)",
            "explicit_attribute(loads, vehicle, array_type(set_type(real_type(6), 2, 4), \
             -1, population_dependent_bound(), .F., .T.), $, .F.)",
            "explicit_attribute(key, vehicle, binary_type(16, .F.), $, .F.)",
            "derived_attribute(is_known, vehicle, logical_type(), $)",
            "explicit_attribute(weight, car, real_type($), mass, .F.)",
            "derived_attribute(seats, car, integer_type(), seats)",
            "explicit_attribute(is_free, car_hire, boolean_type(), $, .F.)",
            "inverse_attribute(any, firm, car, any, owners, 2, $, .F.)",
        ]
    );
    let inherited = dictionary.attribute("taxi", "mass").unwrap();
    assert_eq!(get(inherited, "name"), "weight");
    assert_eq!(
        inherited.get("redeclaring").unwrap().as_instance(),
        dictionary.attribute("vehicle", "mass").ok()
    );
    let error = dictionary.attribute("owner", "vehicle.mass").unwrap_err();
    assert_eq!(error.code(), ErrorCode::AttributeNotDefined);
}

#[test]
fn defined_types_have_their_domains_and_rules() {
    assert_eq!(
        records(&Dictionary::new(&fleet()), "defined_type"),
        [
            "defined_type(plate, [where_rule(filled, plate) where_rule($, plate)], fleet, \
             string_type(8, .T.))",
            "defined_type(old_plate, [], fleet, plate)",
            "defined_type(fuel, [], fleet, enumeration_type([petrol diesel]))",
            "defined_type(tag, [], fleet, select_type([plate owner]))",
        ]
    );
}

#[test]
fn a_bound_has_a_value_only_if_the_schema_decides_it() {
    let text = "SCHEMA s;
        FUNCTION twice(n : INTEGER) : INTEGER; RETURN (2 * n); END_FUNCTION;
        FUNCTION crowd : INTEGER; RETURN (SIZEOF(e)); END_FUNCTION;
        ENTITY e;
          n : OPTIONAL INTEGER; a : STRING(twice(3)); b : STRING(NVL(n, 1)); c : STRING(crowd);
        END_ENTITY; END_SCHEMA;";
    let dictionary = Dictionary::new(&Schema::parse(text).unwrap());
    let domain = |name| get(dictionary.attribute("e", name).unwrap(), "domain");
    let dependent = "string_type(population_dependent_bound(), .F.)";
    assert_eq!(
        ["a", "b", "c"].map(domain),
        ["string_type(6, .F.)", dependent, dependent]
    );
}

#[test]
fn generic_attributes_take_their_domains_from_the_parameter_schema() {
    let text = "SCHEMA s; ENTITY e ABSTRACT;
        a : GENERIC; b : SET OF GENERIC_ENTITY; c : AGGREGATE OF REAL; END_ENTITY; END_SCHEMA;";
    let dictionary = Dictionary::new(&Schema::parse(text).unwrap());
    assert_valid(&dictionary);
    let domain = |name| get(dictionary.attribute("e", name).unwrap(), "domain");
    assert_eq!(
        ["a", "b", "c"].map(domain),
        [
            "primitive",
            "set_type(entity_instance, 0, $)",
            "aggregate_instance"
        ]
    );
}

#[test]
fn interfaced_items_are_resolved_into_the_schema() {
    let text = "
        SCHEMA base; TYPE label = STRING; END_TYPE; END_SCHEMA;
        SCHEMA acts; ENTITY deed; END_ENTITY; END_SCHEMA;
        SCHEMA people;
        REFERENCE FROM base;
        ENTITY party; name : label; END_ENTITY;
        ENTITY person SUBTYPE OF (party); END_ENTITY;
        ENTITY ghost SUBTYPE OF (party); END_ENTITY;
        RULE some FOR (person); WHERE SIZEOF(person) > 0; END_RULE;
        END_SCHEMA;
        SCHEMA town;
        USE FROM people (person AS Citizen);
        REFERENCE FROM acts (deed);
        ENTITY house; END_ENTITY;
        END_SCHEMA;";
    let dictionary = Dictionary::new(&Schema::parse(text).unwrap());
    assert_eq!(
        records(&dictionary, "entity_definition"),
        [
            "entity_definition(deed, [], town, [], .F., .T., .F.)",
            "entity_definition(party, [], town, [], .F., .T., .F.)",
            "entity_definition(citizen, [], town, [party], .F., .T., .T.)",
            "entity_definition(house, [], town, [], .F., .T., .T.)",
        ]
    );
    assert_eq!(
        records(&dictionary, "interface_specification"),
        [
            "interface_specification(town, [referenced_item(acts, deed, $)], [])",
            "interface_specification(town, [used_item(people, citizen, person)], \
             [implicit_item_id(people, party) implicit_item_id(base, label) \
             implicit_item_id(people, some)])",
        ]
    );
    assert_valid(&dictionary);
    let ghost = express::EntityId::from_index(3);
    let error = dictionary.definition(ghost).unwrap_err();
    assert_eq!(error.code(), ErrorCode::EntityNotDefined);
}

#[test]
fn a_complex_entity_is_defined_once_on_demand() {
    let dictionary = Dictionary::new(&fleet());
    let entities = || get(dictionary.schema_definition(), "entities");
    assert!(!entities().contains('+'));

    let complex = dictionary.complex_entity(["CarB", "vehicle", "car_hire"]);
    let complex = complex.unwrap();
    // In upper case the underscore would come last.
    assert_eq!(
        record(complex),
        "entity_definition(car_hire+carb, [], fleet, [car_hire carb], .T., .T., .T.)"
    );
    assert_eq!(get(complex, "attributes"), "[]");
    assert_eq!(dictionary.entity("carb+car_hire").unwrap(), complex);
    assert_eq!(dictionary.instance(complex.id()).unwrap(), complex);
    assert!(entities().ends_with("firm car_hire+carb]"));

    let simple = dictionary.complex_entity(["vehicle", "car"]).unwrap();
    assert_eq!(simple, dictionary.entity("car").unwrap());
    let code = |names: &[&str]| dictionary.complex_entity(names).unwrap_err().code();
    assert_eq!(code(&[]), ErrorCode::ValueNotSet);
    assert_eq!(code(&["car", "bus"]), ErrorCode::EntityNotDefined);
    assert_eq!(code(&["car", "carb"]), ErrorCode::InvalidEntity);
    assert_eq!(code(&["car", "owner"]), ErrorCode::InvalidEntity);
}

#[test]
fn definitions_lead_to_instances_and_back() {
    let mut model = Model::new(&fleet());
    let elsewhere = Dictionary::new(&fleet());
    let complex = elsewhere.entity("car+car_hire").unwrap();
    let is_free = elsewhere.attribute(complex, "is_free").unwrap();
    let car = model.create("car", []).unwrap();
    let hired = model.create(complex, []).unwrap();
    model.put(hired, is_free, true).unwrap();

    let [car, hired] = [car, hired].map(|id| model.instance(id).unwrap());
    assert_eq!(hired.get(is_free).unwrap().to_string(), ".T.");
    assert!(hired.is_kind_of(complex) && !car.is_kind_of(complex));
    assert_eq!(Vec::from_iter(model.extent(complex).unwrap()), [hired]);
    assert_eq!(model.extent(car.definition().unwrap()).unwrap().count(), 2);
    assert_eq!(
        hired.definition().unwrap(),
        model.dictionary().entity("car+car_hire").unwrap()
    );
    assert!(car.subject().is_none());
    assert_eq!(
        car.get(complex).unwrap_err().code(),
        ErrorCode::AttributeNotDefined
    );
    let unrelated = Dictionary::new(dictionary::dictionary_schema());
    let error = model.extent(unrelated.entity("bound").unwrap());
    assert_eq!(error.unwrap_err().code(), ErrorCode::InvalidEntity);
}

#[test]
fn the_dictionary_describes_itself() {
    let dictionary = Dictionary::new(&fleet());
    let meta = dictionary.entity("car").unwrap().definition().unwrap();
    assert_eq!(get(meta, "name"), "entity_definition");
    assert_eq!(get(meta, "parent_schema"), "sdai_dictionary_schema");
    assert_eq!(meta.definition().unwrap(), meta);
    assert_eq!(dictionary.extent(meta).unwrap().count(), 7);
}

#[test]
fn a_dictionary_is_read_only_and_leaves_its_model_free_to_change() {
    let mut model = Model::new(&fleet());
    let car = model.dictionary().entity("car").unwrap();
    let supertypes = car.get("supertypes").unwrap().as_aggregate().unwrap();
    let (car, supertypes) = (car.id(), supertypes.id().unwrap());
    let refusals = [
        model.put(car, "name", "bus"),
        model.unset(car, "name"),
        model.delete(car),
        model.remove_member(supertypes, 0),
    ];
    for refusal in refusals {
        assert_eq!(refusal.unwrap_err().code(), ErrorCode::AccessNotReadWrite);
    }
    let error = model.create("car", [("tag", car.into())]).unwrap_err();
    assert_eq!(error.code(), ErrorCode::InvalidValueType);

    model.create("owner", []).unwrap();
    assert_eq!(get(model.instance(car).unwrap(), "name"), "car");
}

#[test]
fn threads_get_the_same_definitions() {
    let model = Model::new(&fleet());
    let define = || model.dictionary().entity("car+car_hire").unwrap().id();
    let ids = std::thread::scope(|scope| {
        let threads = [(); 8].map(|()| scope.spawn(define));
        threads.map(|thread| thread.join().unwrap())
    });
    assert_eq!(ids, [define(); 8]);
}

pub(crate) fn assert_valid(model: &Model) {
    let report = model.validate();
    let faults = report.findings().iter().chain(report.not_evaluated());
    let faults = Vec::from_iter(faults.take(10).map(ToString::to_string));
    assert!(faults.is_empty(), "{faults:#?}");
}

/// The dictionary is valid, and every declaration has its instance, which leads back to it.
fn check_whole(schema: &Schema) {
    let dictionary = Dictionary::new(schema);
    assert_valid(&dictionary);
    let count = |entity| dictionary.extent(entity).unwrap().count();
    let attributes = || schema.entities().flat_map(express::Entity::attributes);
    assert_eq!(count("entity_definition"), schema.entities().count());
    assert_eq!(count("defined_type"), schema.types().count());
    assert_eq!(count("global_rule"), schema.rules().count());
    assert_eq!(count("attribute"), attributes().count());

    let named = (schema.entities().map(|it| (it.id().into(), it.name())))
        .chain(schema.types().map(|it| (it.id().into(), it.name())))
        .chain(schema.rules().map(|it| (it.id().into(), it.name())))
        .chain(attributes().map(|it| (Subject::from(it.id()), it.name())));
    for (subject, name) in named {
        let definition = dictionary.definition(subject.clone()).unwrap();
        assert_eq!(get(definition, "name"), name.to_ascii_lowercase());
        assert_eq!(definition.subject().unwrap().1, &subject);
    }
}

#[test]
fn the_sdai_schemas_are_sound_and_the_same_as_the_published_copy() {
    let sources = dictionary::session_schema().sources();
    let diagnostics = SchemaSet::parse(sources.to_vec()).check();
    assert!(diagnostics.is_empty(), "{diagnostics:#?}");
    let published = sdai_test_support::workspace_root().join("schemas/sdai.exp");
    assert!(sources[0].text() == fs::read_to_string(published).unwrap());

    check_whole(&fleet());
    check_whole(dictionary::dictionary_schema());
    check_whole(dictionary::session_schema());
    check_whole(dictionary::population_schema());
    check_whole(dictionary::parameter_data_schema());
}

#[test]
fn every_corpus_schema_has_a_valid_dictionary() {
    let Some(corpus) = sdai_test_support::corpus() else {
        return;
    };
    let sources = |folder| {
        let files = fs::read_dir(corpus.join(folder)).unwrap();
        files.map(|file| Source::read(file.unwrap().path()).unwrap())
    };
    let long_forms = sources("schemas").map(|source| SchemaSet::parse([source]));
    let mut count = 0;
    for set in long_forms.chain([SchemaSet::parse(sources("modular/ap203"))]) {
        check_whole(&set.main_schema().unwrap().into());
        count += 1;
    }
    assert_eq!(count, 13);
}
