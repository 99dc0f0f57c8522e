//! `declaration`, `rule_decl` and `constant_decl`, and the recovery from an error in one.
//!
//! A declaration with an error is kept under its name, so that its users are not blamed too.

use nom::Parser;
use nom::sequence::{preceded, separated_pair};

use super::algorithm::algorithm_body;
use super::entity::{entity_body, subtype_constraint_body};
use super::expression::deferred_expression;
use super::fault::{Fault, Problem};
use super::input::{Input, Parsed, name, token};
use super::token::Kind;
use super::tree::{Algorithm, AlgorithmKind, Constant, Declaration, Definition};
use super::types::{parameter_type, type_body};

/// Collects the faults of one source.
#[derive(Default)]
pub(super) struct Reader {
    pub(super) faults: Vec<Fault>,
    /// Whether a fault may have hidden a declaration of the current schema.
    pub(super) has_lost_names: bool,
    /// Past the nesting limit, what is open cannot be matched, and the rest is not read.
    has_given_up: bool,
}

impl Reader {
    /// Notes an error, unless one is known at its place, and returns that place.
    pub(super) fn report<'a>(&mut self, error: nom::Err<Fault>, input: Input<'a>) -> Input<'a> {
        let fault = Fault::of(error, input);
        let is_repeated = self.faults.last().is_some_and(|last| {
            last.offset == fault.offset || input.resume(*last).kind() == Kind::UnclosedRemark
        });
        if !is_repeated && !self.has_given_up {
            self.faults.push(fault);
        }
        input.resume(fault)
    }

    /// Reads the declaration or the block of constants that starts here, if one does.
    pub(super) fn declaration<'a>(
        &mut self,
        input: Input<'a>,
        declarations: &mut Vec<Declaration>,
    ) -> Option<Input<'a>> {
        let algorithm = |kind| Definition::Algorithm(Algorithm::new(kind));
        let (mut definition, end) = match input.kind() {
            Kind::Entity => (Definition::Entity(Default::default()), Kind::EndEntity),
            Kind::Type => (Definition::Type(Default::default()), Kind::EndType),
            Kind::SubtypeConstraint => (
                Definition::Constraint(Default::default()),
                Kind::EndSubtypeConstraint,
            ),
            Kind::Function => (algorithm(AlgorithmKind::Function), Kind::EndFunction),
            Kind::Procedure => (algorithm(AlgorithmKind::Procedure), Kind::EndProcedure),
            Kind::Rule => (algorithm(AlgorithmKind::Rule), Kind::EndRule),
            Kind::Constant if input.peek().is_word() => {
                return Some(self.constant_decl(input, declarations));
            }
            _ => return None,
        };
        let (body, name) = name(input.advance()).ok()?;
        let parsed = match &mut definition {
            Definition::Entity(entity) => entity_body(body, entity),
            Definition::Type(defined) => type_body(body, defined),
            Definition::Constraint(constraint) => subtype_constraint_body(body, constraint),
            Definition::Algorithm(algorithm) => algorithm_body(body, algorithm, self),
            Definition::Constant(_) => Ok((body, ())),
        };
        let rest = match parsed.and_then(|(rest, ())| rest.expect(end)) {
            Ok(rest) => self.semicolon(rest),
            Err(error) => self.recover(error, body, &mut definition, end),
        };
        declarations.push(Declaration {
            name,
            span: rest.since(input),
            definition,
        });
        Some(rest)
    }

    /// Passes a semicolon, or notes that it is missing.
    pub(super) fn semicolon<'a>(&mut self, input: Input<'a>) -> Input<'a> {
        input
            .expect(Kind::Semicolon)
            .unwrap_or_else(|error| self.report(error, input))
    }

    /// Goes on after the END of a faulty declaration, or at the next one.
    fn recover<'a>(
        &mut self,
        error: nom::Err<Fault>,
        body: Input<'a>,
        definition: &mut Definition,
        end: Kind,
    ) -> Input<'a> {
        let is_too_deep = Fault::of(error.clone(), body).problem == Problem::NestedTooDeep;
        let place = self.report(error, body);
        match definition {
            Definition::Entity(entity) => entity.is_incomplete = true,
            Definition::Algorithm(algorithm) => {
                algorithm.is_incomplete = true;
                self.has_given_up |= is_too_deep;
            }
            _ => {}
        }
        self.has_lost_names |= self.has_given_up || place.kind() == Kind::UnclosedRemark;
        let is_inner_end = |kind| matches!(kind, Kind::EndLocal | Kind::EndConstant);
        let stop = place.skip_until(|at| {
            !self.has_given_up && (at.kind() == end || at.at_boundary() && !is_inner_end(at.kind()))
        });
        if stop.kind() == Kind::EndSchema || stop.starts_declaration() {
            return stop;
        }
        stop.advance().skip(Kind::Semicolon)
    }

    /// `constant_decl`
    fn constant_decl<'a>(
        &mut self,
        input: Input<'a>,
        declarations: &mut Vec<Declaration>,
    ) -> Input<'a> {
        let mut rest = input.advance();
        while !rest.at_boundary() {
            let start = rest;
            let value;
            (rest, value) = constant_body(start).unwrap_or_else(|error| {
                let stop = self
                    .report(error, start)
                    .skip_until(|at| at.kind() == Kind::Semicolon || at.at_boundary());
                (stop.skip(Kind::Semicolon), Constant(None))
            });
            if let Ok((_, name)) = name(start) {
                declarations.push(Declaration {
                    name,
                    span: rest.since(start),
                    definition: Definition::Constant(value),
                });
            }
        }
        match rest.expect(Kind::EndConstant) {
            Ok(rest) => self.semicolon(rest),
            Err(error) => self.report(error, rest),
        }
    }
}

/// `constant_body`
fn constant_body(input: Input<'_>) -> Parsed<'_, Constant> {
    let value = separated_pair(parameter_type, token(Kind::Assign), deferred_expression);
    preceded((name, token(Kind::Colon)), value)
        .map(|value| Constant(Some(value)))
        .parse(input)
}
