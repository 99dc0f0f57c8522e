//! From syntax trees to the declarations of a whole set of schemas.
//!
//! The passes run in the order of [`Resolved::new`]. Each leaves its part sound whatever it
//! reported: a name that is not found is dropped or becomes GENERIC, and cycles are cut. So later
//! passes always run, and find more faults in the same go.

mod attributes;
pub(crate) mod bodies;
pub(crate) mod constraints;
mod hierarchy;
mod index;
mod interfaces;
mod inverses;
pub(crate) mod scopes;
mod type_graph;
mod types;

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use self::bodies::{AlgorithmSlot, FormulaSlot, Outcome, Subject, Vocabulary};
use self::constraints::Constraint;
use self::scopes::{Lookup, Report, ScopeId, Scopes};
use crate::body::{Algorithm, Formula};
use crate::check::EntityIndex;
use crate::schema::Declarations;
use crate::syntax::{Threads, tree};
use crate::{AlgorithmId, Diagnostic, FormulaId, RuleClause, Source, Span, WhereRule};

/// A set of schemas with all that is the same from each of them.
pub(crate) struct Resolved {
    pub(crate) scopes: Scopes,
    pub(crate) declarations: Declarations,
    pub(crate) constraints: Vec<Constraint>,
    pub(crate) formulas: Vec<FormulaSlot>,
    pub(crate) algorithms: FxHashMap<AlgorithmId, AlgorithmSlot>,
    /// What parsing and resolving the declarations found.
    pub(crate) report: Report,
    vocabulary: OnceLock<Vocabulary>,
    entity_index: OnceLock<EntityIndex>,
}

/// The syntax of the declarations in the order of their ids, each with the scope that it is in.
#[derive(Default)]
struct Outline {
    entities: Vec<(ScopeId, tree::Entity)>,
    types: Vec<(ScopeId, tree::DefinedType)>,
    constants: Vec<(ScopeId, tree::Constant)>,
    /// With the spans of the name and of the whole.
    constraints: Vec<(ScopeId, Span, Span, tree::Constraint)>,
}

impl Resolved {
    pub(crate) fn new(sources: Vec<Source>, threads: Threads) -> Self {
        let mut report = Report::default();
        let parse = |(index, source)| {
            crate::syntax::schemas(source, index, threads, &mut report.diagnostics)
        };
        let schemas: Vec<_> = (0..).zip(&sources).flat_map(parse).collect();
        let mut set = Self {
            scopes: Scopes::new(sources),
            declarations: Declarations::default(),
            constraints: Vec::new(),
            formulas: Vec::new(),
            algorithms: FxHashMap::default(),
            report,
            vocabulary: OnceLock::new(),
            entity_index: OnceLock::new(),
        };
        let outline = index::number_declarations(&mut set, schemas);
        interfaces::bind_interfaced_names(&mut set.scopes, &mut set.report);
        types::resolve_defined_types(&mut set, &outline);
        type_graph::cut_cycles_and_long_chains(&mut set);
        let supertypes_first = hierarchy::resolve_supertypes(&mut set, &outline);
        attributes::resolve_attributes(&mut set, &outline, &supertypes_first);
        inverses::resolve_inverses(&mut set, &outline);
        constraints::resolve_constraints(&mut set, &outline);
        types::resolve_constants(&mut set, &outline);
        set.resolve_rule_heads();
        set
    }

    pub(crate) fn sources(&self) -> &[Source] {
        &self.scopes.sources
    }

    pub(crate) fn formula(&self, id: FormulaId) -> &Outcome<Formula> {
        let slot = &self.formulas[id.index()];
        slot.outcome
            .get_or_init(|| Box::new(bodies::formula(self, slot)))
    }

    pub(crate) fn algorithm(&self, id: AlgorithmId) -> &Outcome<Algorithm> {
        let slot = &self.algorithms[&id];
        slot.outcome
            .get_or_init(|| bodies::algorithm(self, id, slot))
    }

    pub(crate) fn entity_index(&self) -> &EntityIndex {
        self.entity_index
            .get_or_init(|| EntityIndex::of(self, &self.declarations))
    }

    pub(crate) fn vocabulary(&self) -> &Vocabulary {
        self.vocabulary
            .get_or_init(|| Vocabulary::of(&self.declarations))
    }

    fn lookup(&mut self, scope: ScopeId) -> Lookup<'_> {
        Lookup {
            scopes: &self.scopes,
            scope,
            report: &mut self.report,
        }
    }

    fn add(&mut self, diagnostic: Diagnostic) {
        self.report.diagnostics.push(diagnostic);
    }

    /// Notes an expression, to be parsed on first use.
    fn defer(&mut self, span: Span, scope: ScopeId, subject: Subject) -> FormulaId {
        self.formulas.push(FormulaSlot {
            span,
            scope,
            subject,
            outcome: OnceLock::new(),
        });
        FormulaId::from_index(self.formulas.len() - 1)
    }

    fn where_rules(
        &mut self,
        rules: &[tree::DomainRule],
        scope: ScopeId,
        subject: Subject,
    ) -> Vec<WhereRule> {
        let resolve = |rule: &tree::DomainRule| WhereRule {
            label: rule.label.map(|label| self.scopes.text(label)),
            text: self.scopes.text(rule.expression),
            formula: self.defer(rule.expression, scope, subject),
        };
        rules.iter().map(resolve).collect()
    }

    fn resolve_rule_heads(&mut self) {
        for rule in &mut self.declarations.rules {
            let AlgorithmSlot { scope, syntax, .. } = &self.algorithms[&rule.id.into()];
            let mut lookup = Lookup {
                scopes: &self.scopes,
                scope: *scope,
                report: &mut self.report,
            };
            rule.entities = syntax
                .populations
                .iter()
                .filter_map(|&name| lookup.entity(name))
                .collect();
            let clause = |rule: &tree::DomainRule| RuleClause {
                label: rule.label.map(|label| self.scopes.text(label)),
                text: self.scopes.text(rule.expression),
            };
            rule.clauses = syntax.where_rules.iter().map(clause).collect();
        }
    }
}
