//! Closures, and the loops that gather from them, give what they give as written.

use sdai_runtime::{Budget, Expression, Logical, Model, ValidationOptions};

use super::{model, schema};

const FUNCTIONS: &str = "
    ENTITY node; id : INTEGER; parts : LIST OF node; END_ENTITY;
    ENTITY owner; id : INTEGER; parts : LIST OF node; items : LIST OF node; END_ENTITY;

    FUNCTION as_set(members : BAG OF GENERIC : t) : SET OF GENERIC : t;
      LOCAL distinct : SET OF GENERIC : t := []; END_LOCAL;
      REPEAT k := 1 TO SIZEOF(members); distinct := distinct + members[k]; END_REPEAT;
      RETURN (distinct);
    END_FUNCTION;
    FUNCTION above(item : node; seen : SET OF node) : SET OF node;
      LOCAL found, path, next, inner : SET OF node; END_LOCAL;
      found := [];
      path := seen + item;
      next := QUERY(z <* as_set(USEDIN(item, '')) | 'TEST.NODE' IN TYPEOF(z));
      IF SIZEOF(next) > 0 THEN
        REPEAT i := 1 TO HIINDEX(next) BY 1;
          IF NOT (next[i] IN path) THEN found := found + next[i] + above(next[i], path); END_IF;
        END_REPEAT;
      END_IF;
      RETURN (found);
    END_FUNCTION;
    FUNCTION owners(item : node) : SET OF owner;
      LOCAL result : SET OF owner; wholes : SET OF node; direct : BAG OF owner; END_LOCAL;
      result := as_set(USEDIN(item, 'TEST.OWNER.ITEMS'));
      wholes := above(item, []);
      REPEAT i := 1 TO HIINDEX(wholes);
        direct := USEDIN(wholes[i], 'TEST.OWNER.ITEMS');
        REPEAT j := 1 TO HIINDEX(direct); result := result + direct[j]; END_REPEAT;
      END_REPEAT;
      RETURN (result);
    END_FUNCTION;";

/// Each rule fails, and shows a number that depends on the members and their order.
const PROBES: &str = "
    ENTITY probe; start : node; other : node;
    WHERE
      all : digest(above(start, [])) < 0;
      avoiding : digest(above(start, [other])) < 0;
      gathered : digest(owners(start)) < 0;
      listed : digest(as_set(start.parts + other + start.parts)) < 0;
    END_ENTITY;
    FUNCTION digest(nodes : AGGREGATE OF GENERIC_ENTITY) : INTEGER;
      LOCAL sum : INTEGER := 1; END_LOCAL;
      REPEAT i := 1 TO SIZEOF(nodes); sum := (sum * 31 + NVL(nodes[i].id, 0)) MOD 1000003; END_REPEAT;
      RETURN (sum);
    END_FUNCTION;";

const STEP: &str = "found := found + next[i] + above(next[i], path);";
const NEXT: &str = "QUERY(z <* as_set(USEDIN(item, '')) | 'TEST.NODE' IN TYPEOF(z))";
const GATHERED: &str = "result := result + direct[j];";

/// Edits after which the functions still have their forms.
const SAME_FORM: [(&str, &str); 6] = [
    (STEP, STEP),
    (
        STEP,
        "inner := above(next[i], path); path := path + inner; found := found + next[i] + inner;",
    ),
    (NEXT, "USEDIN(item, 'TEST.NODE.PARTS')"),
    ("as_set(USEDIN(item, ''))", "USEDIN(item, '')"),
    ("as_set(USEDIN(item, ''))", "as_set(USEDIN(item, '') + [])"),
    (
        GATHERED,
        "IF direct[j].id > 0 THEN result := result + direct[j]; END_IF;",
    ),
];

/// Edits that change what the functions give.
const OTHER_MEANING: [(&str, &str); 20] = [
    (STEP, "found := found + above(next[i], path) + next[i];"),
    (STEP, "found := found + above(next[i], path);"),
    (STEP, "found := found + next[i];"),
    (STEP, "found := found + item + above(next[i], path);"),
    (
        STEP,
        "found := found + next[i] + above(next[i], path + next[i].parts + USEDIN(next[i], '')[1]);",
    ),
    ("found := [];", "found := [item];"),
    ("path := seen + item;", "path := seen + item + item.parts;"),
    ("TO HIINDEX(next) BY 1", "TO HIINDEX(next) BY 2"),
    ("SIZEOF(next) > 0", "SIZEOF(next) > 1"),
    ("'TEST.NODE' IN TYPEOF(z)", "z.id > 2 * SIZEOF(seen)"),
    (NEXT, "item.parts"),
    (NEXT, "item.parts + item.parts[2]"),
    ("above(item, []);", "above(item, item.parts);"),
    (GATHERED, "result := result + direct[j] + wholes[1];"),
    (
        GATHERED,
        "IF i > 1 THEN result := result + direct[j]; END_IF;",
    ),
    (
        GATHERED,
        "IF ODD(item.id) THEN result := result + direct[j]; END_IF;",
    ),
    (
        GATHERED,
        "IF SIZEOF(result) < 2 THEN result := result + direct[j]; END_IF;",
    ),
    (
        GATHERED,
        "result := result + direct[j] + direct[j].parts[1];",
    ),
    (
        "direct := USEDIN(wholes[i], 'TEST.OWNER.ITEMS');",
        "IF ODD(wholes[i].id) THEN direct := USEDIN(wholes[i], ''); END_IF;",
    ),
    ("k := 1 TO", "k := 2 TO"),
];

fn edited((old, new): (&str, &str)) -> String {
    assert_eq!(FUNCTIONS.matches(old).count(), 1, "{old}");
    FUNCTIONS.replace(old, new)
}

/// Every other graph has cycles.
fn graph(seed: u64) -> String {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut references = |lowest: u32| {
        let lowest = if seed % 2 == 1 && random.u8(..5) == 0 {
            1
        } else {
            lowest
        };
        let names = (0..random.usize(..4)).map(|_| format!("#{}", random.u32(lowest..=10)));
        names.collect::<Vec<_>>().join(",")
    };
    let mut instances = String::from("#10=NODE(10,());");
    for name in 1..10 {
        let (parts, items, other) = (references(name + 1), references(1), (name * 7) % 10 + 1);
        instances +=
            &format!("#{name}=NODE({name},({parts}));#2{name}=OWNER(2{name},(#{name}),({items}));");
        instances += &format!("#3{name}=PROBE(#{},#{other});", name + 1);
    }
    instances
}

#[test]
fn the_optimiser_changes_no_member_and_no_order() {
    let findings = |edit| {
        let schema = schema(&(edited(edit) + PROBES));
        let of_graph = |seed| {
            let model = model(&schema, &graph(seed));
            let as_written = ValidationOptions::new().optimize(false);
            let as_written = model.validate_with(&as_written).unwrap();
            assert_eq!(
                model.validate().findings(),
                as_written.findings(),
                "{edit:?} {seed}"
            );
            let evidence = as_written.findings().iter().flat_map(|it| it.evidence());
            evidence.map(|it| it.to_string()).collect::<Vec<_>>()
        };
        (0..8).map(of_graph).collect::<Vec<_>>()
    };
    let original = findings(SAME_FORM[0]);
    for edit in SAME_FORM {
        assert_eq!(findings(edit), original, "{edit:?}");
    }
    let harmless = OTHER_MEANING.iter().filter(|&&it| findings(it) == original);
    assert_eq!(harmless.collect::<Vec<_>>(), [&("", ""); 0]);
}

#[test]
fn a_gathering_that_meets_a_cycle_starts_again_from_the_same_instance() {
    let schema = schema(&format!(
        "{FUNCTIONS}
         FUNCTION all_above(item : node) : SET OF node;
           LOCAL current : node := item; wholes : SET OF node; result : SET OF node := []; END_LOCAL;
           wholes := above(current, []);
           REPEAT i := 1 TO HIINDEX(wholes); current := wholes[i]; result := result + current; END_REPEAT;
           RETURN (result);
         END_FUNCTION;"
    ));
    let instances = "#1=NODE(1,());#2=NODE(2,(#1));#3=NODE(3,(#2,#4));#4=NODE(4,(#3));";
    let model = model(&schema, instances);
    assert!(holds(&model, 1, "SIZEOF(all_above(SELF)) = 3", 10_000));
}

/// Whether an expression is TRUE for the last node, within so many steps.
fn holds(model: &Model, last: u64, text: &str, steps: u64) -> bool {
    let expression = Expression::for_entity(model.schema(), "node", text).unwrap();
    let evaluator = expression.evaluator(model).unwrap();
    let mut evaluator = evaluator.with_budget(Budget::default().with_steps(steps));
    evaluator.test(model.by_name(last).unwrap()).unwrap() == Logical::True
}

#[test]
fn gathering_from_every_node_of_a_chain_takes_steps_in_proportion() {
    const LENGTH: u64 = 3000;
    let links = (1..LENGTH).map(|name| format!("#{name}=NODE({name},(#{0},#{0}));", name + 1));
    let ends = format!("#{LENGTH}=NODE(0,());#9999=OWNER(1,(),(#1));");
    let instances = links.collect::<String>() + &ends;
    for edit in SAME_FORM {
        let model = model(&schema(&edited(edit)), &instances);
        let text = "SIZEOF(QUERY(n <* above(SELF, []) | SIZEOF(owners(n)) = 1)) = 2999";
        assert!(holds(&model, LENGTH, text, 50 * LENGTH), "{edit:?}");
    }
}

#[test]
fn a_closure_does_not_follow_each_path_among_cycles() {
    let all: Vec<_> = (1..=40).map(|name| format!("#{name}")).collect();
    let nodes = (1..=40).map(|name| format!("#{name}=NODE({name},({}));", all.join(",")));
    let instances = nodes.collect::<String>() + "#99=OWNER(1,(),(#1));";
    let model = model(&schema(FUNCTIONS), &instances);
    let text = "(SIZEOF(above(SELF, [])) = 39) AND (SIZEOF(owners(SELF)) = 1)";
    assert!(holds(&model, 40, text, 50_000));
}
