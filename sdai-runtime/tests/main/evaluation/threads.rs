//! A model large enough to be shared out has the same report on any number of threads.

use std::sync::Mutex;

use sdai_runtime::{Budget, Model, Report, ValidationOptions};

use super::{lines, model, schema};

const COUNT: u64 = 3000;

/// Links numbered from 1, each of which refers to the one that `earlier` gives.
fn links(rules: &str, earlier: impl Fn(u64) -> Option<u64>) -> Model {
    let declarations = format!(
        "FUNCTION spin(n : INTEGER) : INTEGER; REPEAT i := 1 TO n; ; END_REPEAT; RETURN (n); END_FUNCTION;
         ENTITY link; n : INTEGER; earlier : OPTIONAL link;
         DERIVE place : INTEGER := NVL(earlier.place, 0) + 1;
         {rules}"
    );
    let link = |name| match earlier(name) {
        Some(other) => format!("#{name}=LINK({name},#{other});"),
        None => format!("#{name}=LINK({name},$);"),
    };
    let instances: String = (1..=COUNT).map(link).collect();
    model(&schema(&declarations), &instances)
}

#[track_caller]
fn agreed_report(model: &Model, budget: Budget) -> Report {
    let [one, others @ ..] = [1, 2, 5].map(|threads| {
        let told = Mutex::new(Vec::new());
        let options = ValidationOptions::new().threads(threads).budget(budget);
        let options = options.progress(|progress| told.lock().unwrap().push(progress));
        let report = model.validate_with(&options).unwrap();
        let told = told.lock().unwrap();
        assert!(told.is_sorted_by_key(|progress| progress.done));
        assert!(
            told.last()
                .is_some_and(|last| last.total == Some(last.done))
        );
        report
    });
    for other in others {
        assert_eq!(other.findings(), one.findings());
        assert_eq!(other.not_evaluated(), one.not_evaluated());
    }
    one
}

#[test]
fn a_rule_that_needs_earlier_results_to_stay_in_its_budget_is_evaluated() {
    let model = links("WHERE near : place < 3000; END_ENTITY;", |name| {
        (name > 1).then(|| name - 1)
    });
    let report = agreed_report(&model, Budget::default().with_steps(100));
    assert_eq!(
        (report.findings().len(), report.not_evaluated().len()),
        (1, 0)
    );
}

#[test]
fn a_budget_that_has_run_out_is_cut_for_all_later_instances() {
    let rule = "WHERE slow : (n MOD 500 <> 0) OR (spin(25000 + 40000000 DIV n) > 0); END_ENTITY;";
    let report = agreed_report(
        &links(rule, |_| None),
        Budget::default().with_steps(100_000),
    );
    assert_eq!(report.not_evaluated().len(), 6);
}

#[test]
fn global_rules_that_are_checked_in_pieces_find_the_same() {
    let rules = "END_ENTITY;
        RULE each FOR (link); WHERE
          some : SIZEOF(QUERY(l <* link | l.n MOD 700 = 0)) = 0;
          whole : SIZEOF(link) = 0;
          none : 0 = SIZEOF(QUERY(l <* link | l.n < 0));
          inner : SIZEOF(QUERY(l <* link | (l.n > 2998) AND (SIZEOF(QUERY(m <* link | m.n < l.n)) > 9))) = 0;
          cycle : SIZEOF(QUERY(l <* link | l.place < 0)) = 0;
          before_cycle : SIZEOF(QUERY(l <* link | (l.n = 5) OR (l.place < 0))) = 0;
        END_RULE;";
    let model = links(rules, |name| (name == 2000).then_some(name));
    let report = agreed_report(&model, Budget::default());
    // As it is written, the last clause does not stop at its first offender, and meets the cycle.
    let as_written = ValidationOptions::new()
        .optimize(false)
        .skip_rule("each.before_cycle");
    let as_written = model.validate_with(&as_written).unwrap();
    assert_eq!(&report.findings()[..3], as_written.findings());
    assert_eq!(report.not_evaluated(), as_written.not_evaluated());
    assert_eq!(
        lines(report.findings())[0],
        "#700 link: violates each.some, with #1400, #2100, #2800 (line 2)"
    );
    assert_eq!(
        (report.findings().len(), report.not_evaluated().len()),
        (4, 1)
    );
}

#[test]
fn the_pieces_of_a_global_rule_share_one_budget() {
    let rules = "END_ENTITY;
        RULE each FOR (link); WHERE SIZEOF(QUERY(l <* link | spin(l.n DIV 100) < 0)) = 0; END_RULE;";
    let model = links(rules, |_| None);
    let with_steps = |steps| agreed_report(&model, Budget::default().with_steps(steps));
    assert_eq!(with_steps(2500).not_evaluated().len(), 1);
    assert_eq!(with_steps(5000).not_evaluated(), []);
}

/// One thread forgets the first rungs while it fills the crates, and then cannot reach the last.
/// Of two threads, one may never see a crate.
#[test]
fn a_result_that_one_thread_would_have_forgotten_decides_nothing() {
    let schema = schema(
        "ENTITY rung; n : INTEGER; WHERE wr1 : height(n) = n; END_ENTITY;
         ENTITY crate; n : INTEGER; WHERE wr1 : SIZEOF(filled(n)) > 0; END_ENTITY;
         ENTITY blank; END_ENTITY;
         FUNCTION height(n : INTEGER) : INTEGER;
           IF n = 0 THEN RETURN (0); END_IF;
           REPEAT i := 1 TO 300; ; END_REPEAT;
           RETURN (height(n - 1) + 1);
         END_FUNCTION;
         FUNCTION filled(n : INTEGER) : LIST OF INTEGER; RETURN ([n : 530000]); END_FUNCTION;",
    );
    let instance = |name: u64| match name {
        1..=3 => format!("#{name}=RUNG({});", name * 100),
        513..=522 => format!("#{name}=CRATE({name});"),
        1025 => format!("#{name}=RUNG(400);"),
        _ => format!("#{name}=BLANK();"),
    };
    let model = model(&schema, &(1..=1025).map(instance).collect::<String>());
    let limits = [
        Budget::default().with_depth(250),
        Budget::default().with_steps(100_000),
    ];
    for budget in limits {
        assert_eq!(agreed_report(&model, budget).not_evaluated().len(), 1);
    }
}
