//! The lowered code of a schema, made piece by piece as it is first needed.

use std::sync::OnceLock;

use express_parser::{
    AlgorithmId, AttributeId, Diagnostic, EntityId, FormulaId, NamedType, RuleId, Type, WhereRule,
};

use super::code::{Coercion, Formula, Routine};
use super::explain::Explanation;
use super::type_names::Selects;
use super::{lower, with_parser_stack};
use crate::Schema;

type Table<T> = Box<[OnceLock<Box<T>>]>;

/// A schema's code with and without optimisations.
#[derive(Default)]
pub(crate) struct Programs([OnceLock<Program>; 2]);

pub(crate) struct Program {
    pub(super) optimizes: bool,
    formulas: Table<Result<Formula, String>>,
    functions: Table<Result<Routine, String>>,
    procedures: Table<Result<Routine, String>>,
    rules: Table<Result<Routine, String>>,
    coercions: Table<Box<[Coercion]>>,
    /// For each domain rule, and each clause of a global rule, why it has no meaning.
    rule_flaws: Table<Option<String>>,
    clause_flaws: Table<Vec<Option<String>>>,
    pub(super) selects: OnceLock<Selects>,
    pub(super) formula_explanations: Table<Explanation>,
    pub(super) rule_explanations: Table<Box<[Explanation]>>,
}

fn table<T>(length: usize) -> Table<T> {
    std::iter::repeat_with(OnceLock::new).take(length).collect()
}

fn fault(error: express_parser::Error) -> String {
    match error.diagnostics().first() {
        Some(first) => format!(
            "the schema has an error: {} ({}:{})",
            first.message(),
            first.file(),
            first.line()
        ),
        None => error.to_string(),
    }
}

fn flaw(warning: Diagnostic) -> String {
    let (file, line) = (warning.file(), warning.line());
    format!("{} ({file}:{line})", warning.message())
}

impl Programs {
    pub(super) fn of(schema: &Schema) -> &Self {
        schema.caches().programs.get_or_init(Self::default)
    }

    pub(super) fn get(&self, schema: &Schema, optimizes: bool) -> &Program {
        self.0[usize::from(optimizes)].get_or_init(|| Program {
            optimizes,
            formulas: table(schema.formula_id_limit()),
            functions: table(schema.function_id_limit()),
            procedures: table(schema.procedure_id_limit()),
            rules: table(schema.rule_id_limit()),
            coercions: table(schema.entity_id_limit()),
            rule_flaws: table(schema.formula_id_limit()),
            clause_flaws: table(schema.rule_id_limit()),
            selects: OnceLock::new(),
            formula_explanations: table(schema.formula_id_limit()),
            rule_explanations: table(schema.rule_id_limit()),
        })
    }
}

impl Program {
    /// Why a domain rule has no meaning, such as a comparison of a string with a number.
    #[inline]
    pub(super) fn rule_flaw(
        &self,
        schema: &Schema,
        declarer: NamedType,
        rule: &WhereRule,
    ) -> Option<&str> {
        let find = || Box::new(with_parser_stack(|| schema.flaw_of_rule(declarer, rule)).map(flaw));
        self.rule_flaws[rule.formula().index()]
            .get_or_init(find)
            .as_deref()
    }

    /// Why a clause of a global rule has no meaning.
    pub(super) fn clause_flaw(&self, schema: &Schema, id: RuleId, clause: usize) -> Option<&str> {
        let flaws = self.clause_flaws[id.index()].get_or_init(|| {
            let warnings = with_parser_stack(|| schema.flaws_of_clauses(id));
            Box::new(warnings.into_iter().map(|it| it.map(flaw)).collect())
        });
        flaws.get(clause)?.as_deref()
    }

    /// What a constructor does to its argument for an attribute.
    pub(super) fn coercion(&self, schema: &Schema, attribute: AttributeId) -> &Coercion {
        let of_entity = self.coercions[attribute.entity().index()].get_or_init(|| {
            let attributes = schema.entity(attribute.entity()).attributes().iter();
            Box::new(
                attributes
                    .map(|attribute| lower::attribute_coercion(schema, attribute.ty()))
                    .collect(),
            )
        });
        &of_entity[attribute.index()]
    }

    /// `owner` and `result` follow from the id, so the first caller's hold for all.
    #[inline]
    pub(super) fn formula(
        &self,
        schema: &Schema,
        id: FormulaId,
        owner: Option<EntityId>,
        result: Option<&Type>,
    ) -> &Result<Formula, String> {
        self.formulas[id.index()].get_or_init(|| {
            with_parser_stack(|| {
                let parsed = schema.formula(id).map_err(fault);
                Box::new(
                    parsed.map(|parsed| {
                        lower::formula(schema, parsed, owner, result, self.optimizes)
                    }),
                )
            })
        })
    }

    #[inline(always)]
    pub(super) fn routine(&self, schema: &Schema, id: AlgorithmId) -> &Result<Routine, String> {
        let cell = match id {
            AlgorithmId::Function(id) => &self.functions[id.index()],
            AlgorithmId::Procedure(id) => &self.procedures[id.index()],
            AlgorithmId::Rule(id) => &self.rules[id.index()],
            _ => unreachable!("EXPRESS has no other algorithms"),
        };
        cell.get_or_init(|| {
            with_parser_stack(|| {
                let parsed = schema.algorithm(id).map_err(fault);
                Box::new(parsed.map(|parsed| lower::routine(schema, id, parsed, self.optimizes)))
            })
        })
    }
}
