//! The WHERE rules of the selects that a value passes through.

use std::rc::Rc;
use std::sync::Arc;

use express_parser::{NamedType, TypeId};
use rustc_hash::FxHashMap;

use crate::Schema;
use crate::schema::layout::Layout;

/// For each way from a select down to a value, the nested selects on it that have rules. The value
/// must satisfy all those of one way. None is listed if some way has no rules.
pub(super) type Ways = Rc<[Vec<TypeId>]>;

#[derive(Clone, Copy)]
pub(super) enum Member<'m> {
    Instance(&'m Arc<Layout>),
    Typed(TypeId),
}

#[derive(Default)]
pub(super) struct SelectRules {
    /// By the select, and the address of the layout or the id of the type.
    ways: FxHashMap<(TypeId, Result<usize, TypeId>), Ways>,
    /// Keeps those addresses from being used again.
    layouts: Vec<Arc<Layout>>,
}

impl SelectRules {
    pub(super) fn ways(&mut self, schema: &Schema, select: TypeId, member: Member<'_>) -> Ways {
        let key = match member {
            Member::Instance(layout) => Ok(Arc::as_ptr(layout).addr()),
            Member::Typed(id) => Err(id),
        };
        self.ways
            .entry((select, key))
            .or_insert_with(|| {
                if let Member::Instance(layout) = member {
                    self.layouts.push(layout.clone());
                }
                ways(schema, select, member)
            })
            .clone()
    }
}

fn ways(schema: &Schema, select: TypeId, member: Member<'_>) -> Ways {
    let types: Vec<NamedType> = match member {
        Member::Instance(layout) => layout
            .entities
            .iter()
            .copied()
            .map(NamedType::Entity)
            .collect(),
        Member::Typed(id) => schema.definitions(id).map(NamedType::Defined).collect(),
    };
    let leaves = schema.select_leaves(select);
    let paths = types
        .into_iter()
        .filter(|&ty| leaves.contains(ty))
        .flat_map(|ty| leaves.paths(ty));
    let with_rules = |path: Vec<TypeId>| {
        let selects = path.into_iter().flat_map(|id| schema.definitions(id));
        selects
            .filter(|&id| !schema.defined_type(id).where_rules().is_empty())
            .collect::<Vec<_>>()
    };
    let ways: Vec<_> = paths.map(with_rules).collect();
    if ways.iter().any(Vec::is_empty) {
        Rc::new([])
    } else {
        ways.into()
    }
}
