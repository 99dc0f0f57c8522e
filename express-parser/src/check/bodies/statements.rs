//! The types in the variables and statements of an algorithm (ISO 10303-11, 9.5.4 and clause 13).

use rustc_hash::FxHashSet;

use super::operators::Operand;
use super::walk::{all_statements, blocks, changed_by};
use super::{Checker, Destination, StaticType};
use crate::body::{
    Algorithm, CaseAction, Expression, ExpressionKind, Increment, Literal, Repeat, Statement,
    StatementKind,
};
use crate::diagnostic::Code;
use crate::{AttributeKind, Span, Text};

/// A label of a CASE statement whose value is known.
#[derive(PartialEq, Eq, Hash)]
enum Label {
    /// In lower case.
    Item(String),
    Truth(Option<bool>),
    Integer(i64),
    String(Box<str>),
}

impl Checker<'_> {
    /// All but the clauses of a global rule, for which it leaves the frame set up.
    pub(super) fn algorithm(&mut self, algorithm: &Algorithm) {
        self.enter_frame(&algorithm.variables);
        let variables = algorithm.variables.iter().enumerate();
        let mut changes: Vec<_> = (variables.clone())
            .map(|(at, it)| usize::from(at < algorithm.parameter_count || it.initial.is_some()))
            .collect();
        for variable in all_statements(&algorithm.statements).flat_map(changed_by) {
            changes[variable.index()] += 1;
        }
        self.is_set_once = changes.into_iter().map(|count| count == 1).collect();
        for (slot, variable) in variables {
            variable.ty.iter().for_each(|ty| self.check_bounds(ty));
            if let Some(initial) = &variable.initial {
                let wanted = self.variables[slot].clone();
                let found = self.expect(initial, &wanted, Destination::Variable(&variable.name));
                self.keep_names(slot, found);
            }
        }
        if let Some(result) = &algorithm.result {
            self.check_bounds(result);
            self.result = self.declared(result);
        }
        self.block(&algorithm.statements);
    }

    /// A variable that only ever holds one result of TYPEOF or ROLESOF stands for that.
    fn keep_names(&mut self, slot: usize, value: StaticType) {
        if let StaticType::Aggregate(collection) = &value
            && let StaticType::TypeName(_) | StaticType::RoleName(_) = collection.member
            && self.is_set_once[slot]
            && !self.has_inner_algorithms
        {
            self.variables[slot] = value;
        }
    }

    fn block(&mut self, statements: &[Statement]) {
        for statement in statements {
            self.statement_head(statement);
            blocks(statement)
                .into_iter()
                .for_each(|inner| self.block(inner));
        }
    }

    /// A statement without those inside it.
    fn statement_head(&mut self, statement: &Statement) {
        match &statement.kind {
            StatementKind::Alias {
                variable, target, ..
            } => {
                self.variables[variable.index()] = self.type_of(target);
            }
            StatementKind::Assign { target, value } => self.assignment(target, value),
            StatementKind::Case {
                selector, actions, ..
            } => self.case(statement.span, selector, actions),
            StatementKind::If { condition, .. } => self.condition(condition, "the condition of IF"),
            StatementKind::Call(id, arguments) => _ = self.call((*id).into(), arguments),
            StatementKind::BuiltIn(procedure, arguments) => {
                self.built_in_procedure(*procedure, arguments)
            }
            StatementKind::Repeat(repeat) => self.repeat(repeat),
            StatementKind::Return(Some(value)) => {
                self.expect(value, &self.result.clone(), Destination::Result);
            }
            _ => {}
        }
    }

    fn assignment(&mut self, target: &Expression, value: &Expression) {
        let wanted = match &target.kind {
            ExpressionKind::Field(base, name) => {
                let owner = self.type_of(base);
                self.check_stored(&owner, name);
                self.attribute_type(Operand::new(base, &owner), name)
            }
            _ => self.type_of(target),
        };
        let found = self.expect(value, &wanted, Destination::Variable(self.quote(target)));
        if let ExpressionKind::Variable(id) = target.kind {
            self.keep_names(id.index(), found);
        }
    }

    fn check_stored(&mut self, owner: &StaticType, name: &Text) {
        let attributes = self.attributes_named(owner, name).unwrap_or_default();
        if let Some(first) = attributes.first()
            && attributes
                .iter()
                .all(|it| it.kind() != AttributeKind::Explicit)
        {
            let kind = match first.kind() {
                AttributeKind::Inverse => "an inverse",
                _ => "a derived",
            };
            self.warn(
                Code::BadStatement,
                name.span,
                format!("`{name}` is {kind} attribute, and cannot be given a value"),
                "its value is computed",
                "assign to the explicit attributes that it is computed from",
            );
        }
    }

    fn case(&mut self, place: Span, selector: &Expression, actions: &[CaseAction]) {
        let (ty, mut seen) = (self.type_of(selector), FxHashSet::default());
        for label in actions.iter().flat_map(|action| &action.labels) {
            let found = self.type_of(label);
            self.check_comparable(
                label.span,
                Operand::new(selector, &ty),
                Operand::new(label, &found),
            );
            if self.label(label).is_some_and(|known| !seen.insert(known)) {
                self.warn(
                    Code::Unreachable,
                    label.span,
                    "an earlier label of this CASE has the same value",
                    "this is never chosen",
                    "remove it, or correct it",
                );
            }
        }
        let has = |truth| seen.contains(&Label::Truth(truth));
        let is_complete = match self.sole(&ty) {
            StaticType::Boolean => has(Some(true)) && has(Some(false)),
            StaticType::Logical => has(Some(true)) && has(Some(false)) && has(None),
            StaticType::Defined(id) => (self.declarations.types[id.index()].items().iter())
                .all(|item| seen.contains(&Label::Item(item.to_ascii_lowercase()))),
            _ => false,
        };
        if is_complete {
            self.complete_cases.insert(place);
        }
    }

    fn label(&self, label: &Expression) -> Option<Label> {
        if let ExpressionKind::EnumerationItem { name, .. } = &label.kind {
            return Some(Label::Item(name.to_ascii_lowercase()));
        }
        match self.known(label)? {
            Literal::Logical(truth) => Some(Label::Truth(truth)),
            Literal::Integer(value) => Some(Label::Integer(value)),
            Literal::String(text) => Some(Label::String(text)),
            _ => None,
        }
    }

    fn repeat(&mut self, repeat: &Repeat) {
        if let Some(increment) = &repeat.increment {
            self.increment(increment);
        }
        if let Some(condition) = &repeat.while_condition {
            self.condition(condition, "the condition of WHILE");
        }
        if let Some(condition) = &repeat.until_condition {
            self.condition(condition, "the condition of UNTIL");
        }
    }

    fn increment(
        &mut self,
        Increment {
            variable,
            from,
            to,
            step,
        }: &Increment,
    ) {
        let mut counter = StaticType::Integer;
        for value in [from, to].into_iter().chain(step) {
            let found = self.expect(value, &StaticType::Number, Destination::Counter);
            if self.sole(&found) != StaticType::Integer {
                counter = StaticType::Number;
            }
        }
        self.variables[variable.index()] = counter;
        if let Some(step) = step
            .as_ref()
            .filter(|it| self.known_number(it) == Some(0.0))
        {
            self.warn(
                Code::BadValue,
                step.span,
                "a REPEAT cannot count in steps of zero",
                "this is 0",
                "count up with a positive step, or down with a negative one",
            );
        }
    }
}
