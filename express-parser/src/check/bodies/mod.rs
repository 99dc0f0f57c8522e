//! Static checks of expressions and statements: their types, the values that are known without
//! data, the strings that name types and roles, and the flow of control.
//!
//! All of it gives warnings. A warning about types means that no value can fit: a select, a
//! supertype or GENERIC is accepted wherever one of its values would be. Where the checker cannot
//! tell, or has just warned, the type is [`StaticType::Any`], which fits everything.

mod assignment;
mod bounds;
mod built_ins;
mod calls;
mod comparisons;
mod compatibility;
mod derivations;
mod entity_index;
mod expressions;
mod flow;
mod foregone;
mod known;
mod on_demand;
mod operators;
mod qualifiers;
mod roles;
mod statements;
mod static_type;
mod type_names;
mod unset;
mod walk;
mod wording;

use std::cell::Cell;

use rustc_hash::FxHashSet;

use self::assignment::Destination;
pub(crate) use self::entity_index::EntityIndex;
use self::static_type::StaticType;
use super::TypeRelations;
use crate::body::{Expression, Variable};
use crate::diagnostic::Code;
use crate::resolve::Resolved;
use crate::schema::Declarations;
use crate::{
    AlgorithmId, Diagnostic, Entity, FormulaId, Item, Source, Span, Underlying, WhereRule,
};

pub(super) fn check(set: &Resolved, relations: &TypeRelations<'_>, found: &mut Vec<Diagnostic>) {
    let is_broken = broken_schemas(set);
    let enclosing: FxHashSet<_> = (set.scopes.all.iter())
        .filter_map(|scope| Some(set.scopes[scope.nesting?.1].nesting?.0))
        .collect();
    for item in set.declarations.items() {
        let header = set.declarations.header(item);
        if (set.scopes.schema_around(header.span)).is_none_or(|schema| is_broken[schema]) {
            continue;
        }
        let mut checker = Checker::new(set, relations, header.name.source());
        checker.declaration(item, &enclosing);
        found.append(&mut checker.found);
    }
}

/// The schemas that have or interface a declaration with an error. Their types are not known well
/// enough to blame an expression.
fn broken_schemas(set: &Resolved) -> Vec<bool> {
    let schemas = &set.scopes.schemas;
    let mut users = vec![Vec::new(); schemas.len()];
    for (user, schema) in schemas.iter().enumerate() {
        (schema.dependencies.iter()).for_each(|&used| users[used].push(user));
    }
    let faults = set
        .report
        .diagnostics
        .iter()
        .chain(&set.report.consequences);
    let mut pending: Vec<_> = faults
        .filter(|fault| fault.is_error())
        .filter_map(|error| set.scopes.schema_around(error.span()))
        .collect();
    let mut is_broken = vec![false; schemas.len()];
    while let Some(schema) = pending.pop() {
        if !std::mem::replace(&mut is_broken[schema], true) {
            pending.extend(&users[schema]);
        }
    }
    is_broken
}

/// The state of checking one declaration, or one expression of a user.
struct Checker<'a> {
    set: &'a Resolved,
    declarations: &'a Declarations,
    relations: &'a TypeRelations<'a>,
    index: &'a EntityIndex,
    /// The text that is being checked.
    source: &'a Source,
    /// Whether that is a user's expression, for which the resolver gives no warnings.
    is_for_user: bool,
    /// Whether only the warnings that leave a rule without a meaning are wanted.
    seeks_flaws: bool,
    /// The type of SELF.
    subject: StaticType,
    /// The type of each variable of the current frame.
    variables: Vec<StaticType>,
    /// For each variable of an algorithm, whether one place alone gives it a value.
    is_set_once: Vec<bool>,
    /// Whether the current algorithm declares others, which can change its variables.
    has_inner_algorithms: bool,
    /// The result type of the current function.
    result: StaticType,
    /// The CASE statements that have a label for every value of their selector.
    complete_cases: FxHashSet<Span>,
    /// The steps left for the current question about types.
    steps: Cell<usize>,
    found: Vec<Diagnostic>,
    /// The positions in `found` of the warnings that leave a rule without a meaning.
    flaws: Vec<usize>,
}

impl<'a> Checker<'a> {
    fn new(set: &'a Resolved, relations: &'a TypeRelations<'a>, source: &'a Source) -> Self {
        Self {
            set,
            declarations: &set.declarations,
            relations,
            index: set.entity_index(),
            source,
            is_for_user: false,
            seeks_flaws: false,
            subject: StaticType::Any,
            variables: Vec::new(),
            is_set_once: Vec::new(),
            has_inner_algorithms: false,
            result: StaticType::Any,
            complete_cases: FxHashSet::default(),
            steps: Cell::new(0),
            found: Vec::new(),
            flaws: Vec::new(),
        }
    }

    /// `enclosing` holds the algorithms that declare others.
    fn declaration(&mut self, item: Item, enclosing: &FxHashSet<AlgorithmId>) {
        let declarations = self.declarations;
        match item {
            Item::Entity(id) => self.entity(&declarations.entities[id.index()]),
            Item::Type(id) => {
                let defined = &declarations.types[id.index()];
                self.subject = StaticType::Defined(id);
                if let Underlying::Type(ty) = defined.underlying() {
                    self.check_bounds(ty);
                }
                self.where_rules(defined.where_rules());
            }
            Item::Constant(id) => {
                let constant = &declarations.constants[id.index()];
                self.check_bounds(constant.ty());
                if let Some(value) = self.enter_formula(constant.value()) {
                    let wanted = self.declared(constant.ty());
                    self.expect(value, &wanted, Destination::Declared(constant.name()));
                }
            }
            Item::Function(_) | Item::Procedure(_) | Item::Rule(_) => {
                let Some(id) = item.algorithm() else { return };
                let Ok(algorithm) = self.set.algorithm(id).result() else {
                    return;
                };
                self.has_inner_algorithms = enclosing.contains(&id);
                self.algorithm(algorithm);
                (algorithm.conditions.iter()).for_each(|clause| self.rule(clause));
                self.check_flow(id, algorithm);
                if !self.has_inner_algorithms {
                    self.check_unset_variables(algorithm);
                }
            }
        }
    }

    fn entity(&mut self, entity: &'a Entity) {
        self.subject = StaticType::Entity(entity.id());
        for attribute in entity.attributes() {
            self.check_bounds(attribute.ty());
            if let Some(value) = attribute.derivation().and_then(|id| self.enter_formula(id)) {
                let wanted = self.declared(attribute.ty());
                self.expect(value, &wanted, Destination::Declared(attribute.name()));
            }
        }
        self.check_derivations(entity);
        self.where_rules(entity.where_rules());
    }

    fn where_rules(&mut self, rules: &[WhereRule]) {
        for rule in rules {
            if let Some(condition) = self.enter_formula(rule.formula()) {
                self.rule(condition);
            }
        }
    }

    /// Sets up the frame of a formula, and returns its expression unless that has an error.
    fn enter_formula(&mut self, id: FormulaId) -> Option<&'a Expression> {
        let formula = self.set.formula(id).result().ok()?;
        self.enter_frame(&formula.variables);
        Some(&formula.expression)
    }

    fn enter_frame(&mut self, variables: &[Variable]) {
        let types = variables
            .iter()
            .map(|variable| self.type_of_variable(variable));
        self.variables = types.collect();
    }

    fn type_of_variable(&self, variable: &Variable) -> StaticType {
        (variable.ty.as_ref()).map_or(StaticType::Any, |ty| self.declared(ty))
    }

    /// The message says what is wrong, the label what stands at the place, and the help what to do.
    fn warn(
        &mut self,
        code: Code,
        place: Span,
        message: impl Into<String>,
        label: impl Into<String>,
        help: impl Into<String>,
    ) {
        let warning = Diagnostic::warning(code, self.source.excerpt(place), message);
        self.found
            .push(warning.with_label(label).with_help(help.into()));
        if matches!(code, Code::NotLogical | Code::Incomparable) {
            self.mark_as_flaw();
        }
    }

    /// Notes that the latest warning leaves a rule without a meaning. `SIZEOF(name)` does, as it
    /// is `?` for all data, which makes the rule UNKNOWN and lets it pass.
    fn mark_as_flaw(&mut self) {
        self.flaws.push(self.found.len() - 1);
    }
}
