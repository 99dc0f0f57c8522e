//! Uses everything that can be asked of some text, and asserts what must hold of any.
//! The fuzz target shares this file.

use express_parser::{
    AlgorithmId, Diagnostic, FormulaId, NamedType, Schema, SchemaSet, Source, schema_names,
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
