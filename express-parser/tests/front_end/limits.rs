//! Deep text is read up to a limit and refused past it, on a thread of the default size.

use express_parser::limits::{
    MAX_DECLARED_TOGETHER, MAX_EXPRESSION_DEPTH, MAX_NESTING, MAX_SELECT_PATHS, MAX_SUPERTYPES,
    MAX_TYPE_DEPTH,
};
use express_parser::{NamedType, SchemaSet, Source};

use crate::exercise::exercise;
use crate::{entity, schema_of};

fn errors(declarations: String) -> Vec<&'static str> {
    let run = move || {
        let found = exercise(format!("SCHEMA deep;\n{declarations}\nEND_SCHEMA;").as_bytes());
        found
            .iter()
            .filter(|found| found.is_error())
            .map(|found| found.code())
            .collect()
    };
    std::thread::Builder::new()
        .stack_size(2 << 20)
        .spawn(run)
        .unwrap()
        .join()
        .unwrap()
}

/// Text that is almost as deep as `limit` is accepted, and far deeper text only meets the limit.
fn holds(limit: usize, text: impl Fn(usize) -> String) {
    assert_eq!(errors(text(limit - 4)), [""; 0], "{}", text(2));
    let refused = errors(text(limit * 20));
    assert!(
        !refused.is_empty() && refused.iter().all(|code| *code == "limit"),
        "{}: {refused:?}",
        text(2)
    );
}

fn nested(open: &str, inside: &str, close: &str, depth: usize) -> String {
    [&open.repeat(depth), inside, &close.repeat(depth)].concat()
}

fn function(statements: String) -> String {
    format!("ENTITY e; x : e; END_ENTITY; FUNCTION f(x : e) : REAL; {statements} END_FUNCTION;")
}

fn numbered(count: usize, line: impl Fn(usize, usize) -> String) -> String {
    (0..count)
        .map(|index| line(index, index + 1) + "\n")
        .collect()
}

#[test]
fn brackets() {
    for (open, close) in [
        ("(", ")"),
        ("[", "]"),
        ("f(", ")"),
        ("x[", "]"),
        ("NOT ", ""),
        ("{1 < 2 < ", "}"),
        ("QUERY(y <* x | ", ")"),
    ] {
        holds(MAX_NESTING, |depth| {
            function(format!("x := {};", nested(open, "x", close, depth)))
        });
    }
    holds(MAX_NESTING / 5, |depth| {
        function(format!(
            "x := {};",
            nested("1 = 1 + 1 * 1 ** (", "x", ")", depth)
        ))
    });
}

#[test]
fn chains() {
    for link in [" + x", " * x", ".x", "[1]", "\\e"] {
        holds(MAX_EXPRESSION_DEPTH, |depth| {
            function(format!("x := x{};", link.repeat(depth)))
        });
    }
}

#[test]
fn statements_around_the_deepest_expression() {
    let deepest = format!("x := x{};", ".x".repeat(MAX_EXPRESSION_DEPTH - 1));
    for (open, close) in [
        ("BEGIN ", "END;"),
        ("IF x THEN ", "END_IF;"),
        ("REPEAT i := 1 TO 2; ", "END_REPEAT;"),
        ("CASE x OF 1 : ", "END_CASE;"),
        ("ALIAS y FOR x; ", "END_ALIAS;"),
    ] {
        holds(MAX_NESTING, |depth| {
            function(nested(open, &deepest, close, depth))
        });
    }
}

#[test]
fn declarations() {
    holds(MAX_NESTING, |depth| {
        nested("PROCEDURE p; ", "", "END_PROCEDURE;", depth)
    });
    holds(MAX_NESTING, |depth| {
        format!("TYPE t = {} REAL; END_TYPE;", "LIST OF ".repeat(depth))
    });
    holds(MAX_NESTING, |depth| {
        let expression = nested("b ANDOR b AND ONEOF(", "b", ")", depth);
        format!(
            "ENTITY a SUPERTYPE OF ({expression}); END_ENTITY; ENTITY b SUBTYPE OF (a); END_ENTITY;"
        )
    });
}

#[test]
fn chains_of_declarations() {
    holds(MAX_SUPERTYPES, |count| {
        numbered(count, |this, next| {
            format!("ENTITY e{this} SUBTYPE OF (e{next}); END_ENTITY;")
        }) + &format!("ENTITY e{count}; END_ENTITY;")
    });
    for form in ["t#", "SELECT (t#)", "EXTENSIBLE SELECT BASED_ON t#"] {
        holds(MAX_TYPE_DEPTH, |count| {
            numbered(count, |this, next| {
                format!(
                    "TYPE t{this} = {}; END_TYPE;",
                    form.replace('#', &next.to_string())
                )
            }) + &format!("TYPE t{count} = EXTENSIBLE SELECT; END_TYPE;")
        });
    }
}

#[test]
fn what_needs_no_limit_is_read_without_recursion() {
    let constants = numbered(10_000, |this, next| format!("c{this} : REAL := c{next};"));
    assert_eq!(
        errors(format!(
            "CONSTANT {constants} c10000 : REAL := c0; END_CONSTANT;"
        )),
        ["constant-cycle"]
    );
    assert_eq!(errors(nested("(*", "", "*)", 100_000)), [""; 0]);
    let chain = numbered(5_000, |this, next| {
        format!("SCHEMA s{this}; USE FROM s{next} (e); END_SCHEMA;")
    });
    let set = SchemaSet::parse([Source::new(
        "chain.exp",
        chain + "SCHEMA s5000; ENTITY e; END_ENTITY; END_SCHEMA;",
    )]);
    assert_eq!(
        entity(&set.main_schema().unwrap(), "e").origin().schema(),
        "s5000"
    );
}

#[test]
fn lattices_do_not_multiply_the_work() {
    let selects = numbered(60, |this, next| {
        format!(
            "TYPE a{this} = SELECT (a{next}, b{next}); END_TYPE; TYPE b{this} = SELECT (a{next}, b{next}); END_TYPE;"
        )
    });
    let entities = numbered(60, |this, next| {
        format!(
            "ENTITY a{next} SUBTYPE OF (a{this}, b{this}); END_ENTITY; ENTITY b{next} SUBTYPE OF (a{this}, b{this}); END_ENTITY;"
        )
    });
    let schema = schema_of(&format!(
        "{selects} ENTITY a60; END_ENTITY; ENTITY b60; END_ENTITY;"
    ));
    let leaves = schema.select_leaves(schema.find_type("a0").unwrap().id());
    assert_eq!(
        leaves
            .paths(NamedType::Entity(entity(&schema, "a60").id()))
            .len(),
        MAX_SELECT_PATHS
    );
    let schema = schema_of(&format!(
        "{entities} ENTITY a0; END_ENTITY; ENTITY b0; END_ENTITY;"
    ));
    assert_eq!(entity(&schema, "a60").ancestry().len(), 121);
}

#[test]
fn extensions_cannot_copy_without_end() {
    let items = numbered(2_500, |this, _| format!("i{this},"));
    let extensions = numbered(2_000, |this, _| {
        format!("TYPE x{this} = ENUMERATION BASED_ON base; END_TYPE;")
    });
    assert_eq!(
        errors(format!(
            "TYPE base = EXTENSIBLE ENUMERATION OF ({items} last); END_TYPE; {extensions}"
        )),
        ["limit"]
    );
}

#[test]
fn names_that_share_a_type() {
    let names = |count| numbered(count, |this, _| format!("n{this},")) + "last : REAL";
    holds(MAX_DECLARED_TOGETHER, |count| {
        format!("ENTITY e; {}; END_ENTITY;", names(count))
    });
    holds(MAX_DECLARED_TOGETHER, |count| {
        function(format!("LOCAL {} := 1; END_LOCAL;", names(count)))
    });
}

#[test]
fn interfaces_cannot_copy_without_end() {
    let types = numbered(2_500, |this, _| format!("TYPE t{this} = REAL; END_TYPE;"));
    let clauses = "USE FROM base; ".repeat(2_000);
    assert_eq!(
        errors(format!("{clauses} END_SCHEMA; SCHEMA base; {types}")),
        ["limit"]
    );
}

#[test]
fn logical_chains_can_have_any_length() {
    for link in [" AND x", " OR (x = 1) AND x", " XOR x"] {
        assert_eq!(
            errors(function(format!("x := x{};", link.repeat(5_000)))),
            [""; 0]
        );
    }
    holds(MAX_EXPRESSION_DEPTH / 2, |depth| {
        function(format!("x := x{};", " OR x XOR x".repeat(depth)))
    });
}
