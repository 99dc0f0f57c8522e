//! Rules that pair two populations try only the pairs that can match, and find the same.

use sdai_runtime::{Budget, Expression, Logical, Model, ValidationOptions};

use super::{model, schema};

const SCHEMA: &str = "
    ENTITY space; size : INTEGER; INVERSE views : SET OF view FOR shown_in; END_ENTITY;
    ENTITY view; shown_in : space; items : SET OF node; END_ENTITY;
    ENTITY node; size : INTEGER; parts : SET OF node; END_ENTITY;
    ENTITY note; about : node; END_ENTITY;
    ENTITY footnote SUBTYPE OF (note); DERIVE SELF\\note.about : node := node[1]; END_ENTITY;

    FUNCTION is_in(item : node; place : space) : BOOLEAN;
      LOCAL wholes : BAG OF node := USEDIN(item, 'TEST.NODE.PARTS'); END_LOCAL;
      IF SIZEOF(USEDIN(item, 'TEST.VIEW.ITEMS') * place.views) > 0 THEN RETURN (TRUE); END_IF;
      REPEAT i := 1 TO SIZEOF(wholes);
        IF is_in(wholes[i], place) THEN RETURN (TRUE); END_IF;
      END_REPEAT;
      RETURN (FALSE);
    END_FUNCTION;
    FUNCTION is_not_in(item : node; place : space) : BOOLEAN;
      RETURN (SIZEOF(place.views * USEDIN(item, '')) = 0);
    END_FUNCTION;
    FUNCTION is_in_or_small(item : node; place : space) : BOOLEAN;
      RETURN ((SIZEOF(place.views * USEDIN(item, '')) > 0) OR (place.size < item.size));
    END_FUNCTION;

    RULE narrowed FOR (node, space, view); WHERE
      SIZEOF(QUERY(n <* node | SIZEOF(QUERY(s <* space | is_in(n, s) AND (s.size <> n.size))) > 0)) = 0;
      SIZEOF(QUERY(n <* node | SIZEOF(QUERY(v <* view | n IN v.items)) > 1)) = 0;
      SIZEOF(QUERY(s <* space | SIZEOF(QUERY(v <* view | v.shown_in :=: s)) <> 1)) = 0;
    END_RULE;
    RULE not_narrowed FOR (node, space, note); WHERE
      SIZEOF(QUERY(n <* node | ODD(SIZEOF(QUERY(s <* space | is_not_in(n, s)))))) = 0;
      SIZEOF(QUERY(n <* node | ODD(SIZEOF(QUERY(s <* space | is_in_or_small(n, s)))))) = 0;
      SIZEOF(QUERY(n <* node | SIZEOF(QUERY(t <* note | n :=: t.about)) > 2)) = 0;
    END_RULE;";

/// So many spaces, views, nodes and notes, linked at random.
fn population(count: u64, seed: u64) -> Model {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut instances = String::new();
    for at in 0..count {
        let [space, view, node, note] = [1, 2, 3, 4].map(|kind| 10 * at + kind);
        let mut any = |kind, below| 10 * random.u64(..below) + kind;
        let parts = if at % 3 == 2 {
            format!("#{}", any(3, at))
        } else {
            String::new()
        };
        let about = if at % 4 == 0 {
            "FOOTNOTE(*)".into()
        } else {
            format!("NOTE(#{})", any(3, count))
        };
        instances += &format!("#{view}=VIEW(#{},(#{}));", any(1, count), any(3, count));
        instances += &format!(
            "#{space}=SPACE({});#{node}=NODE({},({parts}));#{note}={about};",
            any(0, 2),
            any(0, 2)
        );
    }
    model(&schema(SCHEMA), &instances)
}

#[test]
fn narrowing_changes_no_finding() {
    for seed in 0..8 {
        let model = population(20, seed);
        let as_written = model
            .validate_with(&ValidationOptions::new().optimize(false))
            .unwrap();
        assert_eq!(model.validate().findings(), as_written.findings());
        assert_eq!(as_written.findings().len(), 6, "{as_written:#?}");
    }
}

#[test]
fn narrowed_rules_take_fewer_steps_than_there_are_pairs() {
    let (model, budget) = (population(1000, 0), Budget::default().with_steps(100_000));
    let report = model
        .validate_with(&ValidationOptions::new().rule("narrowed").budget(budget))
        .unwrap();
    assert_eq!(report.not_evaluated(), []);
    assert!(
        report
            .findings()
            .iter()
            .all(|finding| finding.instances().len() > 100)
            && report.findings().len() == 3
    );
}

#[test]
fn only_a_function_of_the_type_alone_is_evaluated_once_for_each_type() {
    let schema = schema(
        "ENTITY part; size : INTEGER; END_ENTITY;
         ENTITY bolt SUBTYPE OF (part); END_ENTITY;
         FUNCTION is_any(item : GENERIC; names : SET OF STRING) : BOOLEAN;
           REPEAT i := 1 TO 100; END_REPEAT;
           RETURN (EXISTS(item) AND (SIZEOF(names * TYPEOF(item)) > 0));
         END_FUNCTION;
         FUNCTION is_large(item : part; names : SET OF STRING) : BOOLEAN;
           RETURN ((SIZEOF(names * TYPEOF(item)) > 0) AND (item.size > 600));
         END_FUNCTION;",
    );
    let instance = |name: usize| format!("#{name}={}({name});", ["PART", "BOLT"][name % 2]);
    let model = model(&schema, &(1..=1000).map(instance).collect::<String>());
    for text in [
        "SIZEOF(QUERY(p <* part | is_any(p, ['TEST.BOLT']))) = 500",
        "SIZEOF(QUERY(p <* part | is_large(p, ['TEST.BOLT']))) = 200",
    ] {
        let expression = Expression::for_entity(&schema, "part", text).unwrap();
        let budget = Budget::default().with_steps(5000);
        let mut evaluator = expression.evaluator(&model).unwrap().with_budget(budget);
        let value = evaluator.test(model.by_name(1).unwrap()).unwrap();
        assert_eq!(value, Logical::True, "{text}");
    }
}

#[test]
fn a_comparison_is_not_evaluated_ahead_of_the_test_that_guards_it() {
    let schema = schema(
        "ENTITY part; size : INTEGER; DERIVE endless : INTEGER := SELF.endless + 1; END_ENTITY;",
    );
    let model = model(&schema, "#1=PART(1);#2=PART(2);");
    let text = "SIZEOF(QUERY(p <* part | (size > 5) AND (p.size = endless))) = 0";
    let expression = Expression::for_entity(&schema, "part", text).unwrap();
    let mut evaluator = expression.evaluator(&model).unwrap();
    let value = evaluator.test(model.by_name(1).unwrap()).unwrap();
    assert_eq!(value, Logical::True);
}
