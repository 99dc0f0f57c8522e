//! Calls of functions and procedures, and entity constructors (ISO 10303-11, 9.2.6, 12.8 and 13.8).

use super::operators::Operand;
use super::walk::root;
use super::{Checker, Destination, StaticType};
use crate::body::{Expression, ExpressionKind, Variable, VariableKind};
use crate::diagnostic::Code;
use crate::name_map::NameMap;
use crate::schema::entity::find_attribute;
use crate::{AlgorithmId, EntityId, Type};

impl Checker<'_> {
    /// Returns the type of the result.
    pub(super) fn call(&mut self, id: AlgorithmId, arguments: &[Expression]) -> StaticType {
        let (callee, name) = (
            &self.set.algorithm(id).body,
            &self.declarations.header(id.into()).name,
        );
        let mut parameters = callee.variables.iter().take(callee.parameter_count);
        let mut labels = NameMap::default();
        for argument in arguments {
            let Some(parameter) = parameters.next() else {
                self.type_of(argument);
                continue;
            };
            let wanted = self.type_of_variable(parameter);
            let found = self.expect(
                argument,
                &wanted,
                Destination::Parameter(&parameter.name, name),
            );
            self.bind_label(parameter, Operand::new(argument, &found), &mut labels);
            self.check_passing(parameter, argument);
        }
        let labelled = |label: &str| labels.get(label).cloned().unwrap_or(StaticType::Any);
        (callee.result.as_ref()).map_or(StaticType::Any, |ty| self.declared_with(ty, &labelled))
    }

    /// Notes what an argument gives the type label of its parameter (9.5.3.4).
    fn bind_label(
        &mut self,
        parameter: &Variable,
        argument: Operand<'_>,
        labels: &mut NameMap<StaticType>,
    ) {
        let Some(ty) = &parameter.ty else { return };
        let Type::Generic { label: Some(label) } = ty.innermost() else {
            return;
        };
        let found = (ty.levels().skip(1)).try_fold(argument.ty.clone(), |ty, _| self.members(&ty));
        let found = found.unwrap_or(StaticType::Any);
        let Some((_, earlier)) = labels.insert(label.clone(), found.clone()) else {
            return;
        };
        if !self.are_alike(earlier, &found) {
            let (ours, theirs) = (self.show(earlier), self.show(&found));
            self.warn(
                Code::TypeMismatch,
                argument.value.span,
                format!("the type label `{label}` stands for both {ours} and {theirs}"),
                self.this_is(argument.ty),
                "pass values of one type for the parameters that share the label",
            );
        }
        *earlier = StaticType::either([earlier.clone(), found]);
    }

    fn check_passing(&mut self, parameter: &Variable, argument: &Expression) {
        if let Some(Type::Generic { label: None }) = parameter.ty {
            self.check_unambiguous(argument);
        }
        let is_variable = matches!(
            root(argument).kind,
            ExpressionKind::Variable(_) | ExpressionKind::OuterVariable(..)
        );
        if parameter.kind == VariableKind::VarParameter && !is_variable {
            self.warn(
                Code::BadStatement,
                argument.span,
                format!(
                    "`{}` is a VAR parameter, and needs a variable",
                    parameter.name
                ),
                "this cannot be changed",
                "assign the value to a LOCAL variable, and pass that",
            );
        }
    }

    pub(super) fn construct(&mut self, id: EntityId, arguments: &[Expression]) -> StaticType {
        let entities = &self.declarations.entities;
        let entity = &entities[id.index()];
        let has_inherited = arguments.len() != entity.stored_count();
        let stored = (self.declarations.all_attributes(id))
            .filter(|it| it.position().is_some() && (has_inherited || it.id().entity() == id));
        for (attribute, argument) in stored.zip(arguments) {
            let narrowest = find_attribute(entities, id, attribute.name())
                .filter(|namesake| namesake.original() == attribute.id());
            let wanted = self.declared(narrowest.unwrap_or(attribute).ty());
            self.expect(
                argument,
                &wanted,
                Destination::Parameter(attribute.name(), entity.name()),
            );
        }
        StaticType::Entity(id)
    }
}
