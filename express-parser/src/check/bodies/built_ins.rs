//! The built-in functions and procedures (ISO 10303-11, clauses 15 and 16).

use std::rc::Rc;

use super::operators::Operand;
use super::{Checker, Destination, StaticType};
use crate::AggregateKind;
use crate::body::{BuiltInFunction, BuiltInProcedure, Expression};
use crate::diagnostic::Code;

impl Checker<'_> {
    pub(super) fn built_in(
        &mut self,
        function: BuiltInFunction,
        arguments: &[Expression],
    ) -> StaticType {
        let types: Vec<_> = arguments.iter().map(|it| self.type_of(it)).collect();
        let operands = arguments.iter().zip(&types);
        let operands: Vec<_> = operands
            .map(|(value, ty)| Operand::new(value, ty))
            .collect();
        match operands[..] {
            [only] => self.of_one(function, only),
            [first, second] => self.of_two(function, first, second),
            _ => StaticType::Any,
        }
    }

    fn of_one(&mut self, function: BuiltInFunction, argument: Operand<'_>) -> StaticType {
        use BuiltInFunction::*;
        let name = function.name();
        let (wanted, result) = match function {
            Abs => (StaticType::Number, self.numeric(&[argument])),
            Acos | Asin | Cos | Exp | Log | Log2 | Log10 | Sin | Sqrt | Tan => {
                self.check_domain(function, argument.value);
                (StaticType::Number, StaticType::Real)
            }
            BLength => (StaticType::BINARY, StaticType::Integer),
            Length if self.must_be(argument.ty, StaticType::is_aggregate) => {
                self.report_count(name, "a string", argument, SizeOf.name());
                return StaticType::Integer;
            }
            Length => (StaticType::STRING, StaticType::Integer),
            Odd => (StaticType::Integer, StaticType::Logical),
            Value => (StaticType::STRING, StaticType::Number),
            SizeOf | HiIndex if self.must_be(argument.ty, StaticType::is_string) => {
                self.report_count(name, "an aggregate", argument, Length.name());
                return StaticType::Integer;
            }
            HiBound | HiIndex | LoBound | LoIndex | SizeOf => {
                self.members_for(argument.value, argument.ty, name);
                return StaticType::Integer;
            }
            ValueUnique => {
                self.members_for(argument.value, argument.ty, name);
                return StaticType::Logical;
            }
            TypeOf => {
                self.check_unambiguous(argument.value);
                let names = StaticType::TypeName(Rc::new(argument.ty.clone()));
                return StaticType::aggregate(AggregateKind::Set, names);
            }
            RolesOf => {
                let subject = self.referred_to(name, argument);
                let names = StaticType::RoleName(Rc::new(subject));
                return StaticType::aggregate(AggregateKind::Set, names);
            }
            Exists => return StaticType::Boolean,
            Atan | Format | Nvl | UsedIn | ValueIn => return StaticType::Any,
        };
        self.check_fit(argument, &wanted, Destination::BuiltIn(name));
        result
    }

    fn of_two(
        &mut self,
        function: BuiltInFunction,
        first: Operand<'_>,
        second: Operand<'_>,
    ) -> StaticType {
        use BuiltInFunction::*;
        let (name, destination) = (function.name(), Destination::BuiltIn(function.name()));
        match function {
            Atan => {
                self.check_fit(first, &StaticType::Number, destination);
                self.check_fit(second, &StaticType::Number, destination);
                StaticType::Real
            }
            Format => {
                self.check_fit(first, &StaticType::Number, destination);
                self.check_fit(second, &StaticType::STRING, destination);
                StaticType::STRING
            }
            Nvl => {
                if !self.are_alike(first.ty, second.ty) {
                    self.check_fit(second, first.ty, destination);
                }
                StaticType::either([first.ty.clone(), second.ty.clone()])
            }
            UsedIn => StaticType::aggregate(AggregateKind::Bag, self.users(first, second)),
            ValueIn => {
                if self.members_for(first.value, first.ty, name) != StaticType::Any {
                    self.membership(second.value.span, second, first);
                }
                StaticType::Logical
            }
            _ => StaticType::Any,
        }
    }

    /// The type of the members of what `user` needs to be an aggregate.
    pub(super) fn members_for(
        &mut self,
        value: &Expression,
        ty: &StaticType,
        user: &str,
    ) -> StaticType {
        self.members(ty).unwrap_or_else(|| {
            let text = self.quote(value);
            let help = match self.must_be(ty, StaticType::is_logical) {
                true => "move the closing parenthesis, so that only the aggregate is inside".into(),
                false => format!("use `{text}` itself, or make an aggregate of it: `[{text}]`"),
            };
            let message = format!("{user} needs an aggregate, but is given {}", self.show(ty));
            self.warn(
                Code::TypeMismatch,
                value.span,
                message,
                self.this_is(ty),
                help,
            );
            self.mark_as_flaw();
            StaticType::Any
        })
    }

    /// LENGTH in the place of SIZEOF, or the reverse.
    fn report_count(&mut self, name: &str, needed: &str, argument: Operand<'_>, meant: &str) {
        self.warn(
            Code::TypeMismatch,
            argument.value.span,
            format!(
                "{name} needs {needed}, but is given {}",
                self.show(argument.ty)
            ),
            self.this_is(argument.ty),
            format!("write `{meant}({})`", self.quote(argument.value)),
        );
        self.mark_as_flaw();
    }

    fn check_domain(&mut self, function: BuiltInFunction, argument: &Expression) {
        use BuiltInFunction::*;
        let Some(value) = self.known_number(argument) else {
            return;
        };
        let domain = match function {
            Acos | Asin if value.abs() > 1.0 => "from -1 to 1",
            Log | Log2 | Log10 if value <= 0.0 => "above 0",
            Sqrt if value < 0.0 => "of 0 or more",
            _ => return,
        };
        self.warn(
            Code::BadValue,
            argument.span,
            format!("{} is not defined for {value}", function.name()),
            "this makes the result `?`",
            format!("pass a number {domain}"),
        );
    }

    pub(super) fn built_in_procedure(
        &mut self,
        procedure: BuiltInProcedure,
        arguments: &[Expression],
    ) {
        let [list, inserted @ .., position] = arguments else {
            return;
        };
        let (name, ty) = (procedure.name(), self.type_of(list));
        let is_list = |ty: &StaticType| matches!(ty, StaticType::Aggregate(it) if matches!(it.kind, AggregateKind::List | AggregateKind::Aggregate));
        if !self.can_be(&ty, is_list) {
            self.warn(
                Code::TypeMismatch,
                list.span,
                format!("{name} needs a LIST, but is given {}", self.show(&ty)),
                self.this_is(&ty),
                "declare it as a LIST, or change a SET or a BAG with `+` and `-`",
            );
        }
        let member = self.members(&ty).unwrap_or(StaticType::Any);
        for value in inserted {
            self.expect(value, &member, Destination::BuiltIn(name));
        }
        self.expect(position, &StaticType::Integer, Destination::BuiltIn(name));
        let least = i64::from(procedure == BuiltInProcedure::Remove);
        if let Some(value) = self.known_integer(position).filter(|&value| value < least) {
            self.warn(
                Code::BadValue,
                position.span,
                format!("a LIST has no position {value} for {name}"),
                format!("this is below {least}"),
                format!("the head of the list is at {least}"),
            );
        }
    }
}
