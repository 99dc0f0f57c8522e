//! Deliberate faults in a real AP242 file, each caught by the rule that forbids it.

use sdai_runtime::{Instance, InstanceId, Logical, Model, Schema, ValidationOptions, Value};

use super::read;

type Fault = fn(&mut Model);

fn first<'m>(model: &'m Model, entity: &str) -> Instance<'m> {
    model.extent(entity).unwrap().next().unwrap()
}

/// Changes an attribute of the first instance of an entity.
fn put(model: &mut Model, entity: &str, attribute: &str, value: impl Into<Value>) {
    model
        .put(first(model, entity).id(), attribute, value.into())
        .unwrap();
}

fn get(model: &Model, entity: &str, attribute: &str) -> Value {
    first(model, entity).get(attribute).unwrap().to_value()
}

/// Changes the members of an attribute, in the first instance that has at least three.
fn edit(model: &mut Model, entity: &str, attribute: &str, change: impl FnOnce(&mut Vec<Value>)) {
    let members = |instance: Instance<'_>| -> (InstanceId, Vec<Value>) {
        let members = instance.get(attribute).unwrap().as_aggregate().unwrap();
        (instance.id(), members.iter().map(Value::from).collect())
    };
    let (id, mut members) = model
        .extent(entity)
        .unwrap()
        .map(members)
        .find(|found| found.1.len() >= 3)
        .unwrap();
    change(&mut members);
    model.put(id, attribute, Value::Aggregate(members)).unwrap();
}

fn reals(values: &[f64]) -> Value {
    values.iter().copied().collect()
}

fn create(model: &mut Model, entity: &str, attribute: &str, value: Value) -> Value {
    model
        .create(entity, [("name", "".into()), (attribute, value)])
        .unwrap()
        .into()
}

/// Adds another instance with the values of the first.
fn copy(model: &mut Model, entity: &str) -> InstanceId {
    let original = first(model, entity);
    let values = original
        .values()
        .map(|(attribute, value)| (attribute.unwrap().name().to_owned(), value.to_value()));
    let (values, entity): (Vec<_>, _) = (values.collect(), original.leaves()[0]);
    model
        .create(
            entity,
            values
                .iter()
                .map(|(name, value)| (name.as_str(), value.clone())),
        )
        .unwrap()
}

fn flat_point(model: &mut Model, entity: &str, attribute: &str) {
    let point = create(model, "cartesian_point", "coordinates", reals(&[1.0, 2.0]));
    put(model, entity, attribute, point);
}

fn cyclic_assembly(model: &mut Model) {
    let (part, other) = (
        first(model, "product_definition").id(),
        copy(model, "product_definition"),
    );
    for (whole, piece) in [(part, other), (other, part)] {
        let ends = [
            ("relating_product_definition", whole.into()),
            ("related_product_definition", piece.into()),
        ];
        model
            .create("next_assembly_usage_occurrence", ends)
            .unwrap();
    }
}

const FAULTS: &[(&str, Fault)] = &[
    ("compatible_dimension.WR1", |model| {
        flat_point(model, "vertex_point", "vertex_geometry")
    }),
    ("axis2_placement_3d.WR1", |model| {
        flat_point(model, "axis2_placement_3d", "location")
    }),
    ("line.WR1", |model| flat_point(model, "line", "pnt")),
    ("direction.WR1", |model| {
        put(model, "direction", "direction_ratios", reals(&[0.0; 3]))
    }),
    ("vector.WR1", |model| {
        put(model, "vector", "magnitude", -1.0)
    }),
    ("axis2_placement_3d.WR4", |model| {
        let direction = first(model, "direction").id();
        put(model, "axis2_placement_3d", "axis", direction);
        put(model, "axis2_placement_3d", "ref_direction", direction);
    }),
    ("edge_loop.WR1", |model| {
        edit(model, "edge_loop", "edge_list", |edges| drop(edges.pop()))
    }),
    ("path.WR1", |model| {
        edit(model, "edge_loop", "edge_list", |edges| edges.swap(0, 1))
    }),
    ("oriented_edge.WR1", |model| {
        let other = model
            .extent("oriented_edge")
            .unwrap()
            .next_back()
            .unwrap()
            .id();
        put(model, "oriented_edge", "edge_element", other);
    }),
    ("face.WR2", |model| {
        let bounds: Value = model.extent("face_outer_bound").unwrap().take(2).collect();
        put(model, "advanced_face", "bounds", bounds);
    }),
    ("b_spline_curve_with_knots.WR2", |model| {
        edit(
            model,
            "b_spline_curve_with_knots",
            "knot_multiplicities",
            |counts| counts.push(1.into()),
        );
    }),
    ("b_spline_curve_with_knots.WR1", |model| {
        edit(model, "b_spline_curve_with_knots", "knots", |knots| {
            knots.reverse()
        })
    }),
    ("positive_length_measure.WR1", |model| {
        put(model, "circle", "radius", 0.0)
    }),
    ("conical_surface.WR1", |model| {
        put(model, "conical_surface", "radius", -1.0)
    }),
    ("representation_item.WR1", |model| {
        drop(create(
            model,
            "cartesian_point",
            "coordinates",
            reals(&[0.0; 3]),
        ))
    }),
    ("advanced_brep_shape_representation.WR1", |model| {
        let placements: Value = model
            .extent("axis2_placement_3d")
            .unwrap()
            .take(1)
            .collect();
        put(
            model,
            "advanced_brep_shape_representation",
            "items",
            placements,
        );
    }),
    ("mapped_item.WR1", |model| {
        let holder = first(model, "mapped_item")
            .used_in("representation.items")
            .unwrap()[0]
            .id();
        put(model, "representation_map", "mapped_representation", holder);
    }),
    ("product_definition_usage.WR1", cyclic_assembly),
    ("product_definition_formation.UR1", |model| {
        _ = copy(model, "product_definition_formation")
    }),
    ("product_definition_shape.UR1", |model| {
        _ = copy(model, "product_definition_shape")
    }),
    ("colour_rgb.WR2", |model| {
        put(model, "colour_rgb", "green", 1.5)
    }),
    ("measure_with_unit.WR1", |model| {
        let angle_unit = get(model, "plane_angle_measure_with_unit", "unit_component");
        put(
            model,
            "length_measure_with_unit",
            "unit_component",
            angle_unit,
        );
    }),
    ("uncertainty_measure_with_unit.WR1", |model| {
        put(
            model,
            "uncertainty_measure_with_unit",
            "value_component",
            Value::typed("length_measure", -0.1),
        );
    }),
    ("datum.WR3", |model| {
        put(model, "datum", "product_definitional", Logical::True)
    }),
    ("geometric_tolerance.WR1", |model| {
        let magnitude = first(model, "geometric_tolerance")
            .get("magnitude")
            .unwrap()
            .as_instance()
            .unwrap()
            .id();
        model
            .put(
                magnitude,
                "value_component",
                Value::typed("length_measure", -0.1),
            )
            .unwrap();
    }),
];

#[test]
fn each_fault_is_caught_by_its_rule() {
    let Some(corpus) = sdai_test_support::corpus() else {
        return;
    };
    let schema = Schema::load(corpus.join("schemas/ap242.exp")).unwrap();
    let file = std::fs::read(corpus.join("step/nist_ctc_01_ap242.stp")).unwrap();
    let is_missed = |(rule, fault): &&(&str, Fault)| {
        let findings = |model: &Model| {
            model
                .validate_with(&ValidationOptions::new().rule(*rule))
                .unwrap()
                .findings()
                .len()
        };
        let mut model = read(&schema, &file);
        let before = findings(&model);
        fault(&mut model);
        findings(&model) <= before
    };
    let missed: Vec<_> = FAULTS
        .iter()
        .filter(is_missed)
        .map(|(rule, _)| *rule)
        .collect();
    assert!(missed.is_empty(), "{missed:?}");
}
