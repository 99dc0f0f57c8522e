//! The shape of expressions and statements, and what the names in them mean.

use express_parser::Schema;
use express_parser::body::{Expression, ExpressionKind, StatementKind, VariableKind};

use crate::{entity, schema_of};

/// The tree in prefix notation.
fn shape(schema: &Schema, expression: &Expression) -> String {
    use ExpressionKind::*;
    let (head, operands): (String, Vec<&Expression>) = match &expression.kind {
        Literal(express_parser::body::Literal::Integer(value)) => return value.to_string(),
        Literal(literal) => return format!("{literal:?}"),
        SelfValue => return "SELF".to_owned(),
        Variable(id) => return format!("${}", id.index()),
        OuterVariable(owner, id) => return format!("{}${}", schema.name_of(*owner), id.index()),
        Attribute(id) => {
            return format!(
                "{}.{}",
                schema.name_of(id.entity()),
                schema.attribute(*id).name()
            );
        }
        Constant(id) => return format!("constant:{}", schema.name_of(*id)),
        EnumerationItem {
            ty,
            name,
            is_ambiguous,
        } => {
            return format!(
                "{}::{name}{}",
                schema.name_of(*ty),
                if *is_ambiguous { "?" } else { "" }
            );
        }
        Population(id) => return format!("all:{}", schema.name_of(*id)),
        Call(id, arguments) => (schema.name_of(*id).to_owned(), arguments.iter().collect()),
        BuiltIn(function, arguments) => (function.name().to_owned(), arguments.iter().collect()),
        Construct(id, arguments) => (
            format!("new:{}", schema.name_of(*id)),
            arguments.iter().collect(),
        ),
        Unary(operator, operand) => (format!("{operator:?}"), vec![operand]),
        Binary(operator, left, right) => (format!("{operator:?}"), vec![left, right]),
        Field(base, name) => (format!(".{name}"), vec![base]),
        Group(base, id) => (format!("\\{}", schema.name_of(*id)), vec![base]),
        Index(base, first, last) => (
            "index".to_owned(),
            [&**base, first]
                .into_iter()
                .chain(last.as_deref())
                .collect(),
        ),
        Aggregate(elements) => (
            "list".to_owned(),
            elements
                .iter()
                .flat_map(|element| [&element.value].into_iter().chain(&element.repetition))
                .collect(),
        ),
        Interval(range) => (
            format!("{}-{}", range.includes_low, range.includes_high),
            vec![&range.low, &range.item, &range.high],
        ),
        Query(query) => (
            format!("query${}", query.variable.index()),
            vec![&query.source, &query.condition],
        ),
        other => panic!("{other:?}"),
    };
    let operands: Vec<_> = operands
        .into_iter()
        .map(|operand| shape(schema, operand))
        .collect();
    format!("{head}({})", operands.join(" "))
}

#[test]
fn expressions_have_the_precedence_and_the_scopes_of_the_standard() {
    let schema = schema_of(
        "CONSTANT most : INTEGER := 9; size : INTEGER := 1; END_CONSTANT;
         TYPE side = ENUMERATION OF (left, right, part); END_TYPE;
         TYPE verdict = ENUMERATION OF (right, wrong); END_TYPE;
         ENTITY part; size : INTEGER; side : side; END_ENTITY;
         ENTITY bolt SUBTYPE OF (part); END_ENTITY;
         FUNCTION zero : INTEGER; RETURN (0); END_FUNCTION;",
    );
    for (text, expected) in [
        (
            "1 - 2 - 3 * 4 ** 5",
            "Subtract(Subtract(1 2) Multiply(3 Power(4 5)))",
        ),
        ("-2 ** 2", "Power(Minus(2) 2)"),
        ("NOT 1 = 2 OR 3 AND 4", "Equal(Not(1) Or(2 And(3 4)))"),
        (
            "1 DIV (2 mod 3) :<>: 4 XOR 5",
            "InstanceNotEqual(IntegerDivide(1 Modulo(2 3)) Xor(4 5))",
        ),
        (
            "{1 <= size + 1 < most}",
            "true-false(1 Add(part.size 1) constant:most)",
        ),
        ("[[], 1:2][1:-1]", "index(list(list() 1 2) 1 Minus(1))"),
        (
            "'it''s' + \"000000E9\"",
            "Add(String(\"it's\") String(\"é\"))",
        ),
        (
            "[1., 2.5E-1, 1e2, %10, ?, UNKNOWN]",
            "list(Real(1.0) Real(0.25) Real(100.0) Binary([true, false]) Indeterminate Logical(None))",
        ),
        ("pi (* (* nested *) *) -- tail", "Real(3.141592653589793)"),
        (
            "QUERY(size <* [size] | size > 0)",
            "query$0(list(part.size) Greater($0 0))",
        ),
        (
            "SELF\\part.side IN [side.right, right, left, part]",
            "In(.side(\\part(SELF)) list(side::right side::right? side::left side::part))",
        ),
        (
            "part(zero, side) || bolt()",
            "Combine(new:part(zero() part.side) new:bolt())",
        ),
        ("sizeof(bolt)", "SIZEOF(all:bolt)"),
    ] {
        let parsed = schema
            .parse_expression(text, Some(entity(&schema, "bolt").id()))
            .unwrap();
        assert_eq!(
            shape(&schema, &parsed.formula().expression),
            expected,
            "{text}"
        );
        assert!(text.starts_with(parsed.text(parsed.formula().expression.span)));
    }
}

#[test]
fn a_users_expression_gets_diagnostics_in_its_own_text() {
    let schema = schema_of("ENTITY part; size : INTEGER; END_ENTITY;");
    for (text, code, column) in [
        ("1 + szie", "undefined-name", 5),
        ("size 2", "syntax", 6),
        ("size;", "syntax", 5),
        (" ", "syntax", 2),
        ("", "syntax", 1),
    ] {
        let error = schema
            .parse_expression(text, Some(entity(&schema, "part").id()))
            .unwrap_err();
        assert_eq!(
            (
                error.diagnostics()[0].code(),
                error.diagnostics()[0].column()
            ),
            (code, column),
            "{error}"
        );
    }
    assert!(schema.parse_expression("size", None).is_err());
}

#[test]
fn frames_hold_parameters_then_locals_then_the_rest() {
    use VariableKind::*;
    let schema = schema_of(
        "PROCEDURE outer(a : INTEGER; VAR b : LIST OF INTEGER);
           FUNCTION inner(a : INTEGER) : INTEGER; RETURN (a + d); END_FUNCTION;
           LOCAL c : INTEGER := SIZEOF(QUERY(q <* b | q > a)); d : INTEGER; END_LOCAL;
           REPEAT i := 1 TO c BY 2 WHILE i < 9;
             ALIAS e FOR b[i]; e := inner(e); END_ALIAS;
           END_REPEAT;
         END_PROCEDURE;",
    );
    let outer = schema
        .algorithm(schema.find_procedure("outer").unwrap().id())
        .unwrap();
    let kinds: Vec<_> = outer
        .variables
        .iter()
        .map(|variable| variable.kind)
        .collect();
    assert_eq!(
        (outer.parameter_count, kinds),
        (
            2,
            vec![Parameter, VarParameter, Local, Local, Query, Counter, Alias]
        )
    );
    let StatementKind::Repeat(repeat) = &outer.statements[0].kind else {
        panic!()
    };
    assert_eq!(
        shape(&schema, repeat.while_condition.as_ref().unwrap()),
        "Less($5 9)"
    );
    let StatementKind::Alias { target, body, .. } = &repeat.body[0].kind else {
        panic!()
    };
    assert_eq!(
        (shape(&schema, target).as_str(), schema.text(body[0].span)),
        ("index($1 $5)", "e := inner(e);")
    );

    let inner = schema
        .algorithm(express_parser::FunctionId::from_index(0))
        .unwrap();
    let StatementKind::Return(Some(sum)) = &inner.statements[0].kind else {
        panic!()
    };
    assert_eq!(shape(&schema, sum), "Add($0 outer$3)");
}

#[test]
fn in_its_rule_an_entity_is_a_population_before_it_is_an_item() {
    let schema = schema_of(
        "TYPE kind = ENUMERATION OF (part); END_TYPE; ENTITY part; END_ENTITY;
         RULE few FOR (part); LOCAL n : INTEGER; END_LOCAL; n := 3; WHERE wr1 : SIZEOF(part) < n; END_RULE;",
    );
    let rule = schema.find_rule("few").unwrap();
    assert_eq!(
        (rule.where_rules()[0].label(), rule.where_rules()[0].text()),
        (Some("wr1"), "SIZEOF(part) < n")
    );
    assert_eq!(
        shape(&schema, &schema.algorithm(rule.id()).unwrap().conditions[0]),
        "Less(SIZEOF(all:part) $0)"
    );
}

#[test]
fn an_attribute_that_no_entity_has_is_an_error_in_a_user_s_expression() {
    let schema = crate::schema_of("ENTITY part; next : part; END_ENTITY;");
    let part = schema.find_entity("part").unwrap().id();
    for text in ["next.nxet", "SELF.nxet"] {
        let error = schema.parse_expression(text, Some(part)).unwrap_err();
        assert!(error.to_string().contains("`nxet`"), "{error}");
    }
}
