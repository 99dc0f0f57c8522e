//! Bounds, widths and precisions that are expressions (ISO 10303-11, 8.1 and 8.2). The resolver has
//! checked those that are plain numbers.

use super::{Checker, Destination, StaticType};
use crate::diagnostic::Code;
use crate::{AggregateKind, AggregateType, Bound, Span, Type};

impl Checker<'_> {
    pub(super) fn check_bounds(&mut self, ty: &Type) {
        for level in ty.levels() {
            match level {
                Type::Aggregate(aggregate) => self.check_range(aggregate),
                Type::Real {
                    precision: Some(width),
                }
                | Type::String {
                    width: Some(width), ..
                }
                | Type::Binary {
                    width: Some(width), ..
                } => self.check_width(width),
                _ => {}
            }
        }
    }

    /// Checks the type of a bound that is an expression, and returns its place.
    fn computed(&mut self, bound: &Bound) -> Option<Span> {
        let expression = match bound {
            Bound::Formula(id) => self.enter_formula(*id)?,
            Bound::Local(expression) => expression,
            _ => return None,
        };
        self.expect(expression, &StaticType::Integer, Destination::Bound);
        Some(expression.span)
    }

    fn check_width(&mut self, width: &Bound) {
        if let (Some(place), Some(value @ ..=0)) = (self.computed(width), self.known_bound(width)) {
            self.warn(
                Code::BadBounds,
                place,
                "a width or a precision must be positive",
                format!("this is {value}"),
                "use 1 or more, or leave it out",
            );
        }
    }

    fn check_range(&mut self, aggregate: &AggregateType) {
        let bounds = [aggregate.lower(), aggregate.upper()];
        let places = bounds.map(|bound| self.computed(bound));
        let (place, message, label, help) = match (bounds.map(|it| self.known_bound(it)), places) {
            ([Some(lower), Some(upper)], [_, Some(place)] | [Some(place), _]) if lower > upper => (
                place,
                "the lower bound is above the upper bound",
                format!("the bounds are [{lower}:{upper}]"),
                "write the lesser bound first, or correct the constant",
            ),
            ([Some(lower @ ..0), _], [Some(place), _])
                if aggregate.kind != AggregateKind::Array =>
            {
                (
                    place,
                    "only an ARRAY can have a negative bound",
                    format!("this is {lower}"),
                    "this bound is the least number of members: use 0 or more",
                )
            }
            _ => return,
        };
        self.warn(Code::BadBounds, place, message, label, help);
    }
}
