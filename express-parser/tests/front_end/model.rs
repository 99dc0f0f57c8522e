//! The declarations of one schema.

use express_parser::{
    AggregateKind, AttributeKind, Bound, EntityId, NamedType, SupertypeExpression, Type, Underlying,
};

use crate::{entity, names, schema_of};

const DIAMOND: &str = "
    ENTITY bottom SUBTYPE OF (right, left);
      own : REAL;
      SELF\\left.count RENAMED total : INTEGER;
      other : OPTIONAL top;
    DERIVE
      twice : REAL := 2 * own;
    INVERSE
      users : BAG [0:2] OF bottom FOR other;
    UNIQUE
      key : own, SELF\\top.id;
    END_ENTITY;
    ENTITY left SUBTYPE OF (top); SELF\\top.size RENAMED count : INTEGER; END_ENTITY;
    ENTITY right SUBTYPE OF (top); END_ENTITY;
    ENTITY top ABSTRACT SUPERTYPE OF (left ANDOR right AND ONEOF(bottom, left)); id : STRING; size : NUMBER; END_ENTITY;";

#[test]
fn ancestry_is_in_the_order_of_the_internal_mapping() {
    let schema = schema_of(DIAMOND);
    assert_eq!(
        names(&schema, entity(&schema, "BOTTOM").ancestry()),
        ["top", "right", "left", "bottom"]
    );
    assert_eq!(
        names(&schema, entity(&schema, "top").subtypes()),
        ["left", "right"]
    );
    assert!(entity(&schema, "top").is_abstract() && !entity(&schema, "left").is_abstract());
}

#[test]
fn only_new_explicit_attributes_are_stored() {
    use AttributeKind::*;
    let schema = schema_of(DIAMOND);
    let bottom = entity(&schema, "bottom");
    let found: Vec<_> = bottom
        .attributes()
        .iter()
        .map(|own| (own.name(), own.kind(), own.position()))
        .collect();
    let expected = [
        ("own", Explicit, Some(0)),
        ("total", Explicit, None),
        ("other", Explicit, Some(1)),
        ("twice", Derived, None),
        ("users", Inverse, None),
    ];
    assert_eq!((found, bottom.stored_count()), (expected.to_vec(), 2));
    assert_eq!(
        bottom.attributes()[4].inverted(),
        Some((bottom.id(), bottom.attributes()[2].id()))
    );
    assert_eq!(
        bottom.unique_rules()[0].attributes(),
        [
            bottom.attributes()[0].id(),
            entity(&schema, "top").attributes()[0].id()
        ]
    );
}

#[test]
fn every_name_of_an_attribute_finds_its_last_redeclaration() {
    let schema = schema_of(DIAMOND);
    for name in ["size", "Count", "TOTAL"] {
        let found = schema
            .find_attribute(entity(&schema, "bottom").id(), name)
            .unwrap();
        assert_eq!(found.name(), "total");
        assert_eq!(
            schema.attribute(found.redeclares().unwrap()).name(),
            "count"
        );
        assert_eq!(schema.attribute(found.original()).name(), "size");
    }
    assert!(
        schema
            .find_attribute(entity(&schema, "right").id(), "count")
            .is_none()
    );
}

#[test]
fn and_binds_tighter_than_andor() {
    use SupertypeExpression::*;
    let schema = schema_of(DIAMOND);
    let [bottom, left, right] = [0, 1, 2].map(|index| Entity(EntityId::from_index(index)));
    let expected = AndOr(vec![
        left.clone(),
        And(vec![right, OneOf(vec![bottom, left])]),
    ]);
    assert_eq!(
        entity(&schema, "top").constraints()[0].expression(),
        Some(&expected)
    );
}

#[test]
fn nested_declarations_are_numbered_last_and_not_seen() {
    let schema = schema_of(
        "ENTITY a; END_ENTITY;
         PROCEDURE p; PROCEDURE q; ENTITY c; END_ENTITY; END_PROCEDURE; ENTITY d; END_ENTITY; END_PROCEDURE;
         ENTITY b; END_ENTITY;",
    );
    let all: Vec<_> = (0..schema.entity_id_limit())
        .map(EntityId::from_index)
        .collect();
    assert_eq!(names(&schema, &all), ["a", "b", "c", "d"]);
    assert_eq!(schema.entities().count(), 2);
    assert!(schema.find_entity("c").is_none());
}

#[test]
fn aggregates_keep_their_bounds_and_modifiers() {
    let schema = schema_of(
        "ENTITY e; n : INTEGER; grid : ARRAY [-1:n] OF OPTIONAL UNIQUE LIST OF STRING(8) FIXED; END_ENTITY;",
    );
    let ty = entity(&schema, "e").attributes()[1].ty();
    let Type::Aggregate(array) = ty else {
        panic!("{ty:?}")
    };
    let (Type::Aggregate(list), &Bound::Formula(upper)) = (array.element(), array.upper()) else {
        panic!("{ty:?}")
    };
    assert_eq!(
        (array.kind(), array.lower().constant()),
        (AggregateKind::Array, Some(-1))
    );
    assert!(array.is_unique() && array.has_optional_members() && !list.is_unique());
    assert_eq!(
        schema.text(schema.formula(upper).unwrap().expression.span),
        "n"
    );
    assert!(matches!(
        (list.lower(), list.upper()),
        (Bound::Constant(0), Bound::Indeterminate)
    ));
    assert!(matches!(
        ty.innermost(),
        Type::String {
            width: Some(Bound::Constant(8)),
            fixed: true
        }
    ));
}

#[test]
fn selects_are_flattened_with_every_path() {
    let schema = schema_of(
        "TYPE any = SELECT (sizes, e, renamed); END_TYPE;
         TYPE sizes = SELECT (span, e); END_TYPE;
         TYPE renamed = sizes; END_TYPE;
         TYPE span = REAL; END_TYPE;
         ENTITY e; END_ENTITY;",
    );
    let [any, sizes, renamed, span] =
        ["any", "sizes", "renamed", "span"].map(|name| schema.find_type(name).unwrap().id());
    let leaves = schema.select_leaves(any);
    assert_eq!(
        (leaves.types(), names(&schema, leaves.entities())),
        (&[span][..], vec!["e"])
    );
    assert_eq!(leaves.paths(NamedType::Defined(span)), [[sizes], [renamed]]);
    assert_eq!(
        leaves.paths(NamedType::Entity(leaves.entities()[0])),
        [vec![sizes], vec![], vec![renamed]]
    );
    assert!(matches!(
        schema.base_type(renamed).underlying(),
        Underlying::Select(_)
    ));
}

#[test]
fn remarks_go_to_what_they_stand_by_or_name() {
    let schema = schema_of(
        "(* Far above. *)

         -- A wheel.
         (* It is (* very *) round. *)
         ENTITY wheel;
           size : REAL; -- In inches.
           spokes : INTEGER;
         END_ENTITY; -- wheel
         ENTITY axle; END_ENTITY;
         (*\"test.wheel.spokes\" At least three. *)
         --\"axle\" Holds wheels.",
    );
    let wheel = entity(&schema, "wheel");
    assert_eq!(wheel.remarks(), ["A wheel.", "It is (* very *) round."]);
    assert_eq!(
        schema.attribute_remarks(wheel.attributes()[0].id()),
        ["In inches."]
    );
    assert_eq!(
        schema.attribute_remarks(wheel.attributes()[1].id()),
        ["At least three."]
    );
    assert_eq!(entity(&schema, "axle").remarks(), ["Holds wheels."]);
    assert_eq!(entity(&schema, "axle").text(), "ENTITY axle; END_ENTITY;");
}
