//! Generated schemas, and mutations of schemas, never make the front end panic.

use express_parser::{Diagnostic, SchemaSet, Source, token_ranges};
use fastrand::Rng;

use crate::exercise::exercise;
use crate::fixtures;

/// A grammar whose few names collide, form cycles and are misused. `<x>` is a choice from rule `x`,
/// and the first choice of each rule ends soonest.
const GRAMMAR: &[(&str, &[&str])] = &[
    (
        "set",
        &["SCHEMA s0; <uses> <first> END_SCHEMA; SCHEMA s1; <uses> <second> END_SCHEMA;"],
    ),
    (
        "uses",
        &[
            "",
            "USE FROM s0; REFERENCE FROM s1;",
            "REFERENCE FROM s0; USE FROM s1;",
            "USE FROM s0; USE FROM s1;",
            "USE FROM <s>;",
            "REFERENCE FROM <s>; <uses>",
            "USE FROM <s> (<e> AS <e>, <t>);",
            "REFERENCE FROM <s> (f, <e>);",
        ],
    ),
    (
        "first",
        &["ENTITY e0 <entity> ENTITY e1 <entity> TYPE t0 = <defined> FUNCTION f <function> <more>"],
    ),
    (
        "second",
        &[
            "CONSTANT c : <type> := <x>; END_CONSTANT; ENTITY e2 <entity> TYPE t1 = <defined> TYPE t2 = <defined> <more>",
        ],
    ),
    (
        "more",
        &[
            "",
            "RULE r FOR (<e>); <do> WHERE <x>; END_RULE;",
            "SUBTYPE_CONSTRAINT k FOR <e>; TOTAL_OVER (<e>); <of>; END_SUBTYPE_CONSTRAINT;",
        ],
    ),
    (
        "entity",
        &[
            "; END_ENTITY;",
            "<head>; a0 : <type>; a1 : <e>; END_ENTITY;",
            "<head>; <explicit> <clauses> END_ENTITY;",
        ],
    ),
    (
        "head",
        &[
            "",
            "SUBTYPE OF (<e>)",
            "SUBTYPE OF (<e>, <e>)",
            "ABSTRACT SUPERTYPE OF (<of>)",
        ],
    ),
    (
        "of",
        &[
            "<e>",
            "ONEOF(<of>, <of>)",
            "<of> AND <of>",
            "(<of> ANDOR <of>)",
        ],
    ),
    (
        "explicit",
        &[
            "",
            "<declared> : <type>; <explicit>",
            "<a>, <a> : OPTIONAL <type>;",
        ],
    ),
    (
        "declared",
        &["<a>", "<a>", "SELF\\<e>.<a>", "SELF\\<e>.<a> RENAMED <a>"],
    ),
    (
        "clauses",
        &[
            "",
            "DERIVE <declared> : <type> := <x>;",
            "INVERSE <declared> : SET OF <e> FOR <a>;",
            "UNIQUE <a>;",
            "WHERE w : <x>; <x>;",
        ],
    ),
    (
        "defined",
        &[
            "REAL; END_TYPE;",
            "<underlying>; END_TYPE;",
            "<underlying>; WHERE <x>; END_TYPE;",
        ],
    ),
    (
        "underlying",
        &[
            "<type>",
            "EXTENSIBLE SELECT (<e>, <t>)",
            "SELECT BASED_ON <t> WITH (<t>)",
            "EXTENSIBLE ENUMERATION OF (<a>, i)",
            "ENUMERATION BASED_ON <t> WITH (j)",
        ],
    ),
    (
        "type",
        &[
            "REAL",
            "<e>",
            "<t>",
            "STRING(<bound>)",
            "LIST [1:<bound>] OF <type>",
            "ARRAY [0:2] OF OPTIONAL <type>",
            "INTEGER",
            "SET OF <e>",
            "GENERIC : g",
        ],
    ),
    (
        "function",
        &[
            "(a0 : <type>) : <type>; <inner> LOCAL a1 : <type> := <x>; END_LOCAL; <do> END_FUNCTION;",
        ],
    ),
    (
        "inner",
        &[
            "",
            "",
            "FUNCTION f <function>",
            "ENTITY <e> <entity>",
            "TYPE <t> = <defined>",
        ],
    ),
    (
        "do",
        &[
            "RETURN (<x>);",
            "<a> := <x>; <do>",
            "IF <x> THEN <do> ELSE SKIP; END_IF;",
            "REPEAT <a> := 1 TO <x> UNTIL <x>; <do> END_REPEAT;",
            "CASE <x> OF <x> : BEGIN <do> END; END_CASE;",
            "ALIAS <a> FOR <a>; <do> END_ALIAS;",
            "REMOVE(<x>, 1);",
        ],
    ),
    (
        "x",
        &[
            "1",
            "<a>",
            "c",
            "i",
            "?",
            "SELF",
            "<e>",
            "<t>.i",
            "'é'",
            "f(<x>)",
            "<e>(<x>)",
            "(<x> = <x>)",
            "<x> + <x>",
            "<a>\\<e>.<a>[<x>]",
            "[<x> : 2]",
            "{1 < 2 <= <x>}",
            "QUERY(<a> <* <x> | <x>)",
        ],
    ),
    ("bound", &["3", "?", "<a>", "<x>"]),
    ("s", &["s0", "s1"]),
    ("e", &["e0", "e1", "E2"]),
    ("t", &["t0", "t1", "T2"]),
    ("a", &["a0", "a1", "A2"]),
];

fn expand(form: &str, depth: usize, random: &mut Rng, text: &mut String) {
    for (index, piece) in form.split('<').enumerate() {
        let rule = piece
            .split_once('>')
            .and_then(|(name, rest)| Some((GRAMMAR.iter().find(|rule| rule.0 == name)?.1, rest)));
        match rule {
            Some((choices, rest)) => {
                let choice = if depth > 8 {
                    0
                } else {
                    random.usize(..choices.len())
                };
                expand(choices[choice], depth + 1, random, text);
                text.push_str(rest);
            }
            None => text.extend([if index > 0 { "<" } else { "" }, piece]),
        }
    }
}

fn generated(random: &mut Rng) -> String {
    let mut text = String::new();
    expand("<set>", 0, random, &mut text);
    text
}

fn mutate(bytes: &mut Vec<u8>, random: &mut Rng) {
    const PIECES: &[&str] = &[
        "(*",
        "*)",
        "--",
        "'",
        "\"",
        ";",
        "(",
        "]",
        "\r",
        "é",
        " END_ENTITY; ",
        " FUNCTION g ",
        " END_SCHEMA; ",
        " WHERE ",
    ];
    let start = random.usize(..=bytes.len());
    let end = (start + random.usize(..40)).min(bytes.len());
    let (range, replacement) = match random.u8(..8) {
        0 => (start..bytes.len(), Vec::new()),
        1 | 2 => (start..end, Vec::new()),
        3 => (start..start, vec![random.u8(..)]),
        4 | 5 => (start..start, PIECES[random.usize(..PIECES.len())].into()),
        _ => {
            let target = random.usize(..=bytes.len());
            (target..target, bytes[start..end].to_vec())
        }
    };
    bytes.splice(range, replacement);
}

/// The codes that were reported. A panic shows the text that caused it.
fn survive(bytes: &[u8]) -> Vec<&'static str> {
    let codes =
        std::panic::catch_unwind(|| exercise(bytes).iter().map(|found| found.code()).collect());
    codes.unwrap_or_else(|_| panic!("on this text:\n{}", String::from_utf8_lossy(bytes)))
}

/// Whether a text has no errors. Then each of its schemas must have a long form.
fn has_long_forms(text: &str) -> bool {
    let set = SchemaSet::parse([Source::new("any.exp", text.to_owned())]);
    let is_sound = !set.check().iter().any(Diagnostic::is_error);
    for summary in set.summaries().filter(|_| is_sound) {
        if let Ok(Err(error)) = set
            .schema(summary.name())
            .map(|schema| schema.long_form("lf"))
        {
            panic!("{error}\non this text:\n{text}");
        }
    }
    is_sound
}

#[test]
fn what_the_grammar_generates_has_no_syntax_error() {
    let mut random = Rng::with_seed(11);
    let mut loaded = 0;
    for _ in 0..1_000 {
        let text = generated(&mut random);
        assert!(!survive(text.as_bytes()).contains(&"syntax"), "{text}");
        has_long_forms(&text);
        loaded += usize::from(express_parser::Schema::parse(text).is_ok());
    }
    assert!(loaded > 30, "only {loaded} schemas got as far as a view");
}

#[test]
fn mutated_schemas_get_diagnostics() {
    let mut random = Rng::with_seed(21);
    let sources = Source::read_all([
        fixtures(),
        sdai_test_support::workspace_root().join("schemas"),
    ])
    .unwrap();
    let mut refused = 0;
    for round in 0..1_000 {
        let mut bytes = match round % 2 {
            0 => generated(&mut random).into_bytes(),
            _ => sources[random.usize(..sources.len())].text().into(),
        };
        (0..random.u8(1..4)).for_each(|_| mutate(&mut bytes, &mut random));
        refused += usize::from(survive(&bytes).contains(&"syntax"));
    }
    assert!(refused > 500, "only {refused} mutations broke the syntax");
}

/// Names that are swapped for one another clash, hide each other and change what is pruned.
#[test]
fn schemas_with_swapped_names_have_long_forms() {
    let mut random = Rng::with_seed(51);
    let source = Source::read(fixtures().join("long_form/shop.exp")).unwrap();
    let mut sound = 0;
    for _ in 0..300 {
        let mut text = source.text().to_owned();
        for _ in 0..random.u8(1..4) {
            let is_name = |token: &str| token.starts_with(|first: char| first.is_ascii_lowercase());
            let names: Vec<_> = token_ranges(&text)
                .filter(|token| is_name(&text[token.clone()]))
                .collect();
            let [old, new] = [(); 2].map(|()| names[random.usize(..names.len())].clone());
            let (reach, new) = (
                old.start..old.start + random.usize(1..3_000),
                text[new].to_owned(),
            );
            let old = text[old].to_owned();
            for name in names
                .into_iter()
                .rev()
                .filter(|name| reach.contains(&name.start))
            {
                if text[name.clone()] == old {
                    text.replace_range(name, &new);
                }
            }
        }
        sound += usize::from(has_long_forms(&text));
    }
    assert!(sound > 10, "only {sound} schemas had no errors");
}
