//! Prints schemas, entities, types, constants and subtype constraints.

use super::layout::{Breaks, Indent};
use super::parentheses::Position;
use super::tokens::Printer;
use crate::syntax::token::Kind;
use crate::syntax::tree::{
    Attribute, AttributeName, Constant, Constraint, Declaration, DefinedType, Definition,
    DomainRule, Entity, Role, Schema, Type, TypeKind, Underlying, UniqueRule,
};

/// The keywords in a supertype expression.
const SUPERTYPE_OPERATORS: &[Kind] = &[Kind::OneOf, Kind::And, Kind::AndOr];

impl Printer<'_> {
    pub(super) fn schema(&mut self, schema: &Schema) {
        self.blank_line();
        self.name(schema.name);
        self.through_semicolon();
        let (mut interfaces, mut declarations) = (&schema.interfaces[..], &schema.declarations[..]);
        let mut follows_interface = false;
        while !matches!(self.next.kind, Kind::EndSchema | Kind::EndOfText) {
            let is_interface = matches!(self.next.kind, Kind::Use | Kind::Reference);
            match is_interface && follows_interface {
                true => self.line(),
                false => self.blank_line(),
            }
            follows_interface = is_interface;
            if is_interface && let Some(interface) = interfaces.split_off_first() {
                self.name(interface.schema);
                self.list(&[Kind::As]);
                self.token();
            } else {
                self.next_declaration(&mut declarations);
            }
        }
        self.blank_line();
        self.end_keyword();
    }

    /// The declaration or the CONSTANT block that starts here, taken from the start of `rest`.
    pub(super) fn next_declaration(&mut self, rest: &mut &[Declaration]) {
        if self.accept(Kind::Constant) {
            self.block(|printer| {
                while printer.next.kind != Kind::EndConstant
                    && let Some(constant) = rest.split_off_first()
                {
                    printer.line();
                    printer.fill(Indent::Nested, |printer| printer.declaration(constant));
                }
            });
            return self.end_keyword();
        }
        match rest.split_off_first() {
            Some(declaration) => self.declaration(declaration),
            None => self.token(),
        }
    }

    fn declaration(&mut self, declaration: &Declaration) {
        self.name(declaration.name);
        match &declaration.definition {
            Definition::Entity(entity) => self.entity(entity),
            Definition::Type(defined) => self.defined_type(defined),
            Definition::Constraint(constraint) => self.constraint(constraint),
            Definition::Algorithm(algorithm) => self.algorithm(algorithm),
            Definition::Constant(Constant(value)) => {
                if let Some((ty, value)) = value {
                    self.ty(ty);
                    self.expression_at(*value, Position::Free);
                }
            }
        }
        self.until(declaration.span.end);
    }

    /// An END keyword and its semicolon.
    pub(super) fn end_keyword(&mut self) {
        self.token();
        self.token();
    }

    fn through_semicolon(&mut self) {
        while !self.accept(Kind::Semicolon) && self.next.kind != Kind::EndOfText {
            self.token();
        }
    }

    fn entity(&mut self, entity: &Entity) {
        self.block(|printer| {
            printer.subsuper();
            printer.attributes(&entity.attributes, |role| {
                matches!(role, Role::Explicit { .. })
            });
        });
        if self.accept(Kind::Derive) {
            self.block(|printer| {
                printer.attributes(&entity.attributes, |role| matches!(role, Role::Derived(_)));
            });
        }
        if self.accept(Kind::Inverse) {
            self.block(|printer| {
                printer.attributes(&entity.attributes, |role| matches!(role, Role::Inverse(_)));
            });
        }
        if self.accept(Kind::Unique) {
            self.block(|printer| {
                entity
                    .unique_rules
                    .iter()
                    .for_each(|rule| printer.unique_rule(rule))
            });
        }
        self.where_clause(&entity.where_rules);
    }

    /// `subsuper ';'`, with each half on a line of its own.
    fn subsuper(&mut self) {
        while matches!(
            self.next.kind,
            Kind::Abstract | Kind::Supertype | Kind::Subtype
        ) {
            self.line();
            if !self.accept(Kind::Subtype) {
                self.accept(Kind::Abstract);
                self.accept(Kind::Supertype);
            }
            self.accept(Kind::Of);
            self.list(SUPERTYPE_OPERATORS);
        }
        self.token();
    }

    fn attributes(&mut self, all: &[Attribute], is_wanted: fn(Role) -> bool) {
        for together in all.chunk_by(|left, right| left.span == right.span) {
            if is_wanted(together[0].role) {
                self.line();
                self.fill(Indent::Nested, |printer| printer.attribute(together));
            }
        }
    }

    /// The attributes that are declared together.
    fn attribute(&mut self, together: &[Attribute]) {
        for attribute in together {
            self.attribute_name(attribute.declared);
            attribute
                .renamed
                .into_iter()
                .for_each(|name| self.name(name));
            self.comma();
        }
        let first = &together[0];
        self.ty(&first.ty);
        match first.role {
            Role::Explicit { .. } => {}
            Role::Derived(value) => {
                self.token();
                self.may_break();
                self.expression_at(value, Position::Free);
            }
            Role::Inverse(inverted) => self.attribute_name(inverted),
        }
        self.until(first.span.end);
    }

    fn attribute_name(&mut self, name: AttributeName) {
        name.entity.into_iter().for_each(|entity| self.name(entity));
        self.name(name.attribute);
    }

    fn unique_rule(&mut self, rule: &UniqueRule) {
        self.line();
        self.fill(Indent::Nested, |printer| {
            rule.label.into_iter().for_each(|label| printer.name(label));
            for &attribute in &rule.attributes {
                printer.attribute_name(attribute);
                printer.comma();
            }
            printer.token();
        });
    }

    pub(super) fn where_clause(&mut self, rules: &[DomainRule]) {
        if !self.accept(Kind::Where) {
            return;
        }
        self.block(|printer| {
            for rule in rules {
                printer.line();
                printer.fill(Indent::Nested, |printer| {
                    rule.label.into_iter().for_each(|label| printer.name(label));
                    printer.expression_at(rule.expression, Position::Free);
                    printer.token();
                });
            }
        });
    }

    fn defined_type(&mut self, defined: &DefinedType) {
        self.block(|printer| {
            match &defined.underlying {
                Some(Underlying::Type(ty)) => printer.ty(ty),
                Some(Underlying::Enumeration(listed) | Underlying::Select(listed)) => {
                    listed
                        .based_on
                        .into_iter()
                        .for_each(|base| printer.name(base));
                    while !matches!(
                        printer.next.kind,
                        Kind::OpenParen | Kind::Semicolon | Kind::EndOfText
                    ) {
                        printer.token();
                    }
                    printer.list(&[]);
                }
                None => {}
            }
            printer.token();
        });
        self.where_clause(&defined.where_rules);
    }

    fn constraint(&mut self, constraint: &Constraint) {
        constraint
            .entity
            .into_iter()
            .for_each(|entity| self.name(entity));
        self.token();
        self.block(|printer| {
            if constraint.is_abstract {
                printer.line();
                printer.through_semicolon();
            }
            if constraint.total_over.is_some() {
                printer.line();
                printer.token();
                printer.list(&[]);
                printer.token();
            }
            if constraint.expression.is_some() {
                printer.line();
                printer.open(Indent::Hanging, Breaks::All);
                printer.listed(SUPERTYPE_OPERATORS);
                printer.close();
                printer.token();
            }
        });
    }

    /// Names and these keywords in parentheses, if those come next. They stand on one line, or else
    /// each item has its own. The parser's limit on nesting bounds the recursion.
    pub(super) fn list(&mut self, keywords: &[Kind]) {
        if self.accept(Kind::OpenParen) {
            self.open(Indent::Nested, Breaks::All);
            self.may_break();
            self.listed(keywords);
            self.close();
            self.token();
        }
    }

    fn listed(&mut self, keywords: &[Kind]) {
        loop {
            match self.next.kind {
                Kind::CloseParen | Kind::Semicolon | Kind::EndOfText => return,
                Kind::OpenParen => self.list(keywords),
                Kind::Comma => self.comma(),
                kind if !keywords.contains(&kind) => self.verbatim(),
                Kind::OneOf => {
                    self.token();
                    self.glue();
                }
                Kind::As => self.token(),
                _ => {
                    self.may_break();
                    self.token();
                }
            }
        }
    }

    /// Prints the tokens up to a type, and then the type.
    pub(super) fn ty(&mut self, ty: &Type) {
        self.until(ty.span.start);
        match &ty.kind {
            TypeKind::Named => self.verbatim(),
            TypeKind::Real(Some(width))
            | TypeKind::String(Some(width), _)
            | TypeKind::Binary(Some(width), _) => {
                self.token();
                self.glued_token();
                self.expression_at(width.span, Position::Simple);
            }
            TypeKind::Generic(Some(label)) | TypeKind::GenericEntity(Some(label)) => {
                self.name(*label)
            }
            TypeKind::Aggregate(aggregate) => {
                aggregate
                    .label
                    .into_iter()
                    .for_each(|label| self.name(label));
                if let Some((lower, upper)) = aggregate.bounds {
                    self.expression_at(lower.span, Position::Simple);
                    self.glued_token();
                    self.expression_at(upper.span, Position::Simple);
                }
                self.ty(&aggregate.element);
            }
            _ => {}
        }
        self.until(ty.span.end);
    }
}
