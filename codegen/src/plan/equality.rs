//! Which generated types can be `Eq` and `Hash`.

use std::collections::HashSet;

use express_parser::{Type, Underlying};

use super::Plan;

impl Plan<'_> {
    /// Whether no value of these types can hold a real, which need not equal itself.
    pub(crate) fn are_exact<'t>(&self, types: impl IntoIterator<Item = &'t Type>) -> bool {
        let mut open: Vec<Type> = types.into_iter().map(|ty| ty.innermost().clone()).collect();
        let mut seen = HashSet::new();
        while let Some(ty) = open.pop() {
            match ty {
                Type::Real { .. } | Type::Number | Type::Generic { .. } => return false,
                Type::Defined(id) if seen.insert(id) => {
                    if let Underlying::Type(ty) = self.schema.defined_type(id).underlying() {
                        open.push(ty.innermost().clone());
                    }
                    let leaves = self.schema.select_leaves(id).types();
                    open.extend(leaves.iter().copied().map(Type::Defined));
                }
                _ => {}
            }
        }
        true
    }
}
