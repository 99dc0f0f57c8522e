//! The printer.

use std::path::Path;

use express_parser::{Parentheses, SchemaSet, Source, print, token_ranges};
use fastrand::Rng;
use sdai_test_support::assert_snapshot;

use crate::exercise::reprint;
use crate::{fixtures, flawless, schema_of};

fn with_rule(expression: &str) -> Source {
    let text = format!("SCHEMA s; ENTITY e; WHERE {expression}; END_ENTITY; END_SCHEMA;");
    Source::new("test.exp", text)
}

#[test]
fn a_schema_is_laid_out_afresh() {
    let source = Source::read(fixtures().join("printed/tour.exp")).unwrap();
    let printed = reprint(&source).unwrap();
    assert_snapshot(fixtures().join("printed/tour.txt"), &printed);
    assert_eq!(reprint(&Source::new("", printed.clone())).unwrap(), printed);
}

#[test]
fn only_the_parentheses_that_the_standard_needs_stay() {
    let schema = schema_of("");
    for (written, printed) in [
        ("((a))", "a"),
        ("(a * b) + (c)", "a * b + c"),
        ("(a + b) * c", "(a + b) * c"),
        ("(a - b) - (c - d)", "a - b - (c - d)"),
        ("(a = b) = (c + d)", "(a = b) = c + d"),
        ("(a < b) AND (NOT (c))", "(a < b) AND NOT c"),
        ("(a ** b) ** (c ** d)", "(a ** b) ** (c ** d)"),
        ("(-a) ** (-b)", "(-a) ** -b"),
        ("(NOT a) IN b", "(NOT a) IN b"),
        ("NOT (NOT (a))", "NOT (NOT a)"),
        (
            "NOT ({(1) < (a + 1) < (b = c)})",
            "NOT ({1 < a + 1 < (b = c)})",
        ),
        ("- - a - (-1)", "- -a - -1"),
        ("((a).b)[(1)]\\c", "a.b[1]\\c"),
        ("(a || b).c", "(a || b).c"),
        ("1 .a", "1 .a"),
        ("f((a = b), [(c) : (2)])", "f(a = b, [c : 2])"),
        ("query(x<*(a+b)|(x>0))", "QUERY(x <* a + b | x > 0)"),
        ("(unique)", "(unique)"),
    ] {
        assert_eq!(schema.display_expression(written, None).unwrap(), printed);
        reprint(&with_rule(written)).unwrap();
    }
}

#[test]
fn a_message_joins_strings_and_shortens_the_name_of_the_schema() {
    let set = flawless("SCHEMA a_long_name; END_SCHEMA; SCHEMA ifc; END_SCHEMA;");
    let schema = set.schema("a_long_name").unwrap();
    let shown = |text| schema.display_expression(text, None);
    for (written, printed) in [
        (
            "( ('A_LONG_' + 'NAME.') + 'BOLT' ) IN typeof( x )",
            "'...BOLT' IN TYPEOF(x)",
        ),
        ("'A_LONG_NAME.' + 'NUT.' + x", "'...NUT.' + x"),
        ("x + 'a' + 'b'", "x + 'a' + 'b'"),
        (
            "['IFC.WALL', 'ANOTHER_NAME.WALL', 'it''s']",
            "['IFC.WALL', 'ANOTHER_NAME.WALL', 'it''s']",
        ),
        ("a -- why\n OR (* or *) b", "a OR b"),
    ] {
        assert_eq!(shown(written).unwrap(), printed);
    }
    assert_eq!([shown(""), shown("a, b"), shown("a +")], [None, None, None]);
    let narrow = schema.display_expression("(first -- why\n OR second)", Some(80));
    assert_eq!(narrow.unwrap(), "first -- why\nOR second");
}

#[test]
fn a_syntax_error_in_a_body_is_an_error() {
    let error = print(&with_rule("a + * b"), Parentheses::Needed).unwrap_err();
    assert_eq!(error.diagnostics()[0].code(), "syntax");
}

#[test]
fn long_chains_keep_their_grouping() {
    let chain = |length| vec!["a"; length].join(" OR ");
    for length in [62, 63, 64, 65, 300] {
        let long = chain(length);
        for text in [
            format!("({long}) OR b OR c OR d"),
            format!("{long} OR (b OR c) OR d OR (e XOR f) OR (g AND h) XOR i"),
            format!("({long} XOR b) OR c OR d"),
        ] {
            reprint(&with_rule(&text)).unwrap();
        }
    }
}

fn random_expression(random: &mut Rng, depth: usize) -> String {
    const LEAVES: &[&str] = &[
        "a", "1", "2.", "1e3", "'s'", "%01", "?", "SELF", "true", "[]", "type",
    ];
    const FORMS: &[&str] = &[
        "(@)",
        "((@))",
        "(@) ~ (@)",
        "(@) ~ (@)",
        "(@ ~ @)",
        "(@ ~ @ ~ @)",
        "- @",
        "NOT @",
        "+ (@)",
        "(@) .b",
        "@ \\e",
        "@ [@]",
        "(@) [@ : @]",
        "f (@, @)",
        "[@ : @, @]",
        "{(@) < (@) <= (@)}",
        "QUERY (v <* @ | @)",
    ];
    const OPERATORS: &[&str] = &[
        "+", "-", "*", "/", "**", "||", "DIV", "MOD", "AND", "OR", "XOR", "=", "<", ":=:", "IN",
        "LIKE",
    ];
    let pick = |random: &mut Rng, choices: &[&'static str]| choices[random.usize(..choices.len())];
    if depth == 0 || random.u8(..6) == 0 {
        return pick(random, LEAVES).to_owned();
    }
    let mut text = String::new();
    for character in pick(random, FORMS).chars() {
        match character {
            '@' => text += &random_expression(random, depth - 1),
            '~' => text += pick(random, OPERATORS),
            _ => text.push(character),
        }
    }
    text
}

/// The same tokens, with remarks and line breaks strewn between them.
fn with_remarks(text: &str, random: &mut Rng) -> Source {
    const GAPS: &[&str] = &[
        " -- a\n",
        "\n-- b\n",
        " (* c *) ",
        "\n\n(* d\n (* e *) *)\n\n",
        "\n",
    ];
    let mut strewn = String::new();
    for token in token_ranges(text) {
        strewn += &text[token];
        strewn += GAPS.get(random.usize(..30)).unwrap_or(&" ");
    }
    Source::new("test.exp", strewn)
}

#[test]
fn random_expressions_keep_their_tree() {
    let (mut random, mut parsed) = (Rng::with_seed(31), 0);
    for _ in 0..1_500 {
        let plain = with_rule(&random_expression(&mut random, 4));
        // Some of them chain comparisons, which is a syntax error.
        let Some(printed) = reprint(&plain) else {
            continue;
        };
        assert_eq!(reprint(&Source::new("", printed.clone())).unwrap(), printed);
        reprint(&with_remarks(plain.text(), &mut random)).unwrap();
        parsed += 1;
    }
    assert!(parsed > 1_000, "only {parsed} expressions parsed");
}

#[test]
fn a_remark_can_stand_between_any_two_tokens() {
    let tour = Source::read(fixtures().join("printed/tour.exp")).unwrap();
    let mut random = Rng::with_seed(41);
    for _ in 0..60 {
        reprint(&with_remarks(tour.text(), &mut random)).unwrap();
    }
}

#[test]
fn remarks_stay_with_their_declarations() {
    let text =
        "SCHEMA s;\n-- loose\n\n-- above\nENTITY a; x : REAL; -- beside\n(* next *) y : REAL;
        END_ENTITY; -- after\nENTITY b; END_ENTITY; END_SCHEMA;";
    let printed = reprint(&Source::new("test.exp", text)).unwrap();
    let schema = flawless(&printed).main_schema().unwrap();
    let [a, b] = ["a", "b"].map(|name| crate::entity(&schema, name));
    assert_eq!((a.remarks(), b.remarks()), (vec!["above", "after"], vec![]));
    let of = |index: usize| schema.attribute_remarks(a.attributes()[index].id());
    assert_eq!([of(0), of(1)], [["beside"], ["next"]]);
}

#[test]
fn every_schema_of_the_corpus_keeps_its_tree() {
    let Some(corpus) = sdai_test_support::corpus() else {
        return;
    };
    let mut sources = Source::read_all([&corpus]).unwrap();
    // `corpus::the_long_forms_have_no_errors` prints these.
    sources.retain(|source| !Path::new(source.name()).starts_with(corpus.join("schemas")));
    assert!(sources.len() > 300, "{}", sources.len());
    for source in sources {
        if reprint(&source).is_none() {
            panic!("{}", SchemaSet::parse([source]).check()[0]);
        }
    }
}
