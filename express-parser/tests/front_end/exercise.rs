//! Uses everything that can be asked of some text, and asserts what must hold of any.
//! The fuzz target shares this file.

use express_parser::{
    AlgorithmId, Diagnostic, FormulaId, NamedType, Parentheses, Schema, SchemaSet, Source, print,
    schema_names, token_ranges,
};

/// Returns the diagnostics.
pub(crate) fn exercise(bytes: &[u8]) -> Vec<Diagnostic> {
    let set = SchemaSet::parse([Source::from_bytes("any.exp", bytes)]);
    let diagnostics = set.check();
    assert!(diagnostics.is_sorted_by_key(Diagnostic::span));
    for diagnostic in diagnostics.first().into_iter().chain(diagnostics.last()) {
        let shown = diagnostic.to_string();
        assert!(
            shown.contains(diagnostic.code()) && shown.contains("any.exp"),
            "{shown}"
        );
        assert!(diagnostic.line() >= 1 && diagnostic.column() >= 1);
    }
    let is_sound = !diagnostics.iter().any(Diagnostic::is_error);
    let (scanned, declared) = (schema_names(bytes), || {
        set.summaries().map(|summary| summary.name())
    });
    if is_sound && str::from_utf8(bytes).is_ok() {
        assert!(
            scanned
                .iter()
                .map(|found| found.name.as_str())
                .eq(declared()),
            "{scanned:?}"
        );
    }
    assert!(reprint(&set.sources()[0]).is_some() || !is_sound);
    for name in declared().take(4) {
        match set.schema(name) {
            Ok(schema) => {
                walk_declarations(&schema);
                for flaw in flaws(&schema) {
                    let place = diagnostics.binary_search_by_key(&flaw.span(), Diagnostic::span);
                    assert!(
                        place.is_ok() || !is_sound,
                        "only found for one rule: {flaw}"
                    );
                }
                // A published long form is too large to go through all of this twice.
                if bytes.len() < 100_000 {
                    flatten(&schema);
                }
                assert!(
                    bodies_resolve(&schema) || !is_sound,
                    "a body fails, but nothing was reported"
                );
            }
            Err(error) => assert!(
                !is_sound || error.diagnostics()[0].code() == "ambiguous-name",
                "{error}"
            ),
        }
    }
    diagnostics
}

/// The printed text of a source that parses. It has the same tokens, remarks and tree.
pub(crate) fn reprint(source: &Source) -> Option<String> {
    let printed = Source::new("printed.exp", print(source, Parentheses::Needed).ok()?);
    let context = || printed.text().chars().take(4_000).collect::<String>();
    // The parser reads declarations and statements from the tokens alone, and the parentheses
    // around every node spell out the tree of each expression.
    let tree = |source| {
        let text = print(source, Parentheses::Everywhere).unwrap();
        let tokens = token_ranges(&text).map(|token| text[token].to_owned());
        tokens.collect::<Vec<_>>()
    };
    assert!(
        tree(source) == tree(&printed),
        "another tree:\n{}",
        context()
    );
    let (before, after) = (contents(source.text()), contents(printed.text()));
    assert!(before == after, "other tokens or remarks:\n{}", context());
    Some(printed.text().to_owned())
}

/// The tokens and remarks in order, without parentheses, white space and the case of words.
fn contents(text: &str) -> String {
    let (mut contents, mut end) = (String::new(), 0);
    let is_blank = |c: char| c.is_whitespace() || matches!(c, '\u{1A}' | '\u{FEFF}');
    for token in token_ranges(text).chain(std::iter::once(text.len()..text.len())) {
        contents.extend(text[end..token.start].split(is_blank));
        end = token.end;
        match &text[token] {
            "(" | ")" => continue,
            string if string.starts_with('\'') => contents += string,
            other => contents += &other.to_ascii_uppercase(),
        }
        contents.push(' ');
    }
    contents
}

/// A long form stands alone, and has an entity for each of the schema's with as many values.
fn flatten(schema: &Schema) {
    let Ok(long_form) = schema.long_form("lf") else {
        return;
    };
    let flat = Schema::parse(long_form.text().to_owned()).unwrap();
    assert!(flat.entities().count() >= schema.entities().count());
    for entity in schema
        .entities()
        .filter(|_| long_form.warnings().is_empty())
    {
        let twin = flat.find_entity(entity.name()).unwrap();
        assert_eq!(twin.stored_count(), entity.stored_count());
        assert_eq!(twin.ancestry().len(), entity.ancestry().len());
    }
}

fn walk_declarations(schema: &Schema) {
    for entity in schema.entities() {
        assert_eq!(entity.ancestry().last(), Some(&entity.id()));
        assert!(entity.text().contains(entity.origin().name()));
        assert!(entity.remarks().iter().all(|remark| !remark.is_empty()));
        for &supertype in entity.supertypes() {
            assert!(schema.has_entity(supertype));
            assert!(schema.entity(supertype).subtypes().contains(&entity.id()));
        }
        for attribute in entity.attributes() {
            assert!(
                schema
                    .find_attribute(entity.id(), attribute.name())
                    .is_some()
            );
            assert!(entity.is_kind_of(attribute.original().entity()));
            assert!(
                schema
                    .attribute_remarks(attribute.id())
                    .iter()
                    .all(|remark| !remark.is_empty())
            );
        }
    }
    for defined in schema.types() {
        let leaves = schema.select_leaves(defined.id());
        for &leaf in leaves.entities().iter().take(4) {
            assert!(schema.has_entity(leaf));
            assert!(!leaves.paths(NamedType::Entity(leaf)).is_empty());
        }
    }
}

/// What stops rules from being evaluated.
pub(crate) fn flaws(schema: &Schema) -> Vec<Diagnostic> {
    let of_entities = (schema.entities()).map(|it| (NamedType::Entity(it.id()), it.where_rules()));
    let of_types = (schema.types()).map(|it| (NamedType::Defined(it.id()), it.where_rules()));
    let domain_rules = of_entities.chain(of_types).flat_map(|(declarer, rules)| {
        rules
            .iter()
            .map(move |rule| schema.flaw_of_rule(declarer, rule))
    });
    let clauses = schema
        .rules()
        .flat_map(|rule| schema.flaws_of_clauses(rule.id()));
    domain_rules.chain(clauses).flatten().collect()
}

fn bodies_resolve(schema: &Schema) -> bool {
    let mut algorithms = (schema
        .functions()
        .map(|function| AlgorithmId::from(function.id())))
    .chain(schema.procedures().map(|procedure| procedure.id().into()))
    .chain(schema.rules().map(|rule| rule.id().into()));
    (0..schema.formula_id_limit()).all(|index| schema.formula(FormulaId::from_index(index)).is_ok())
        && algorithms.all(|id| schema.algorithm(id).is_ok())
}
