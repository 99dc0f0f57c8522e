//! Walks that carry the instances seen so far use earlier results, and find the same.

use sdai_runtime::{Expression, ValidationOptions};

use super::{model, schema};

const SCHEMA: &str = "
    ENTITY node; parts : LIST OF node; END_ENTITY;
    ENTITY probe; start : node; other : node;
    WHERE
      by_paths : SIZEOF(below(start, [])) < 0;
      in_order : first_met(start, []) = [];
      avoiding : first_met(start, [other]) = [];
      cycle : acyclic([other], start);
      counted : depth(start, []) < 0;
      returned : SIZEOF(last_way(start, [])) < 0;
    END_ENTITY;

    FUNCTION below(item : node; seen : SET OF node) : SET OF node;
      LOCAL found : SET OF node := []; longer : SET OF node := seen + item; END_LOCAL;
      REPEAT i := 1 TO SIZEOF(item.parts);
        IF NOT (item.parts[i] IN longer) THEN
          found := found + item.parts[i] + below(item.parts[i], longer);
        END_IF;
      END_REPEAT;
      RETURN (found);
    END_FUNCTION;
    FUNCTION first_met(item : node; seen : SET OF node) : LIST OF node;
      LOCAL found, inner : LIST OF node := []; END_LOCAL;
      seen := seen + item;
      REPEAT i := 1 TO SIZEOF(item.parts);
        IF NOT (item.parts[i] IN seen) THEN
          inner := first_met(item.parts[i], seen);
          seen := seen + inner;
          found := found + inner + item.parts[i];
        END_IF;
      END_REPEAT;
      RETURN (found);
    END_FUNCTION;
    FUNCTION acyclic(seen : SET OF node; item : node) : BOOLEAN;
      IF item IN seen THEN RETURN (FALSE); END_IF;
      RETURN (SIZEOF(QUERY(p <* item.parts | NOT acyclic(seen + item, p))) = 0);
    END_FUNCTION;

    -- These two do more with their sets than a trail allows.
    FUNCTION depth(item : node; seen : SET OF node) : INTEGER;
      IF (item IN seen) OR (SIZEOF(item.parts) = 0) THEN RETURN (SIZEOF(seen)); END_IF;
      RETURN (depth(item.parts[1], seen + item));
    END_FUNCTION;
    FUNCTION last_way(item : node; seen : SET OF node) : SET OF node;
      LOCAL longer : SET OF node; END_LOCAL;
      longer := seen + item;
      IF (item IN seen) OR (SIZEOF(item.parts) = 0) THEN RETURN (longer); END_IF;
      RETURN (last_way(item.parts[1], longer));
    END_FUNCTION;";

#[test]
fn remembering_walks_changes_no_finding() {
    let schema = schema(SCHEMA);
    for seed in 0..40 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut instances = String::new();
        for name in 1..=12 {
            // Most references lead on, and a few close a cycle.
            let parts: Vec<_> = (0..random.usize(..3))
                .map(|_| {
                    let lowest = if random.u8(..6) == 0 { 1 } else { name + 1 };
                    format!("#{}", random.u32(lowest..=13))
                })
                .collect();
            let (parts, other) = (parts.join(","), random.u32(1..=13));
            instances += &format!("#{name}=NODE(({parts}));#10{name}=PROBE(#{name},#{other});");
        }
        let model = model(&schema, &(instances + "#13=NODE(());"));
        let as_written = ValidationOptions::new().optimize(false);
        let as_written = model.validate_with(&as_written).unwrap();
        assert_eq!(model.validate().findings(), as_written.findings(), "{seed}");
        assert!(as_written.findings().len() >= 36);
    }
}

#[test]
fn a_walk_does_not_follow_each_of_very_many_paths() {
    let mut instances: String = (1..60)
        .map(|name| format!("#{name}=NODE((#{0},#{0}));", name + 1))
        .collect();
    instances += "#60=NODE(());";
    let schema = schema(SCHEMA);
    let model = model(&schema, &instances);
    let text = "(SIZEOF(below(SELF, [])) = 59) AND acyclic([], SELF)";
    let expression = Expression::for_entity(&schema, "node", text).unwrap();
    let mut evaluator = expression.evaluator(&model).unwrap();
    let value = evaluator.test(model.by_name(1).unwrap()).unwrap();
    assert_eq!(value, sdai_runtime::Logical::True);
}

#[test]
fn a_long_chain_costs_steps_in_proportion() {
    const LENGTH: usize = 20_000;
    let schema = schema(
        "ENTITY link; next : OPTIONAL link; END_ENTITY;
         FUNCTION avoids(here : link; banned : SET OF link) : BOOLEAN;
           IF here IN banned THEN RETURN (FALSE); END_IF;
           IF NOT EXISTS(here.next) THEN RETURN (TRUE); END_IF;
           RETURN (avoids(here.next, banned));
         END_FUNCTION;",
    );
    let links = (1..LENGTH).map(|name| format!("#{name}=LINK(#{});", name + 1));
    let model = model(
        &schema,
        &(links.collect::<String>() + &format!("#{LENGTH}=LINK($);")),
    );
    let expression = Expression::for_entity(&schema, "link", "avoids(SELF, [])").unwrap();
    let budget = sdai_runtime::Budget::default().with_steps(50 * LENGTH as u64);
    let mut evaluator = expression.evaluator(&model).unwrap().with_budget(budget);
    let value = evaluator.test(model.by_name(1).unwrap()).unwrap();
    assert_eq!(value, sdai_runtime::Logical::True);
}
