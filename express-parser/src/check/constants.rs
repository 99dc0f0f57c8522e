//! A constant is not defined in terms of itself.

use crate::diagnostic::Code;
use crate::graph::{Components, through};
use crate::resolve::Resolved;
use crate::{Constant, Diagnostic, Item};

pub(super) fn check(set: &Resolved, found: &mut Vec<Diagnostic>) {
    let constants = &set.declarations.constants;
    let index = |item: &Item| {
        if let Item::Constant(id) = item {
            Some(id.index())
        } else {
            None
        }
    };
    let used = |constant: &Constant| {
        set.formula(constant.value)
            .uses
            .iter()
            .filter_map(index)
            .collect()
    };
    let edges: Vec<_> = constants.iter().map(used).collect();
    for cycle in Components::of(&edges).cycles(&edges) {
        let name = constants[cycle[0]].header.name.clone();
        let message = format!(
            "the value of `{name}` depends on itself{}",
            through(cycle, |index| constants[index].name())
        );
        found.push(Diagnostic::error(Code::ConstantCycle, name, message));
    }
}
