//! Which declarations the long form has.

use rustc_hash::FxHashMap;

use super::draft::{Draft, Drafter};
use super::outline::Outline;
use super::types::is_empty_select;
use crate::{Error, Interfacing, Item, Schema};

/// The drafts of what the schema declares, of what a file can use, and of all that those need, in
/// the order of the sources.
pub(super) fn drafts(schema: &Schema, outline: &Outline<'_>) -> Result<Vec<Draft>, Error> {
    let (mut undrafted, mut pending) = (FxHashMap::default(), Vec::new());
    for part in &outline.parts {
        for syntax in &part.syntax.declarations {
            if let Some(&item) = outline.items.get(&syntax.name) {
                undrafted.insert(item, (part.index, syntax));
                pending.extend(stays_if_unused(schema, item).then_some(item));
            }
        }
    }
    let mut drafts = Vec::new();
    while let Some(item) = pending.pop() {
        if let Some((home, syntax)) = undrafted.remove(&item) {
            let draft = Drafter::run(schema, outline, home, item, syntax)?;
            let tested = draft.strings.iter().filter_map(|string| string.item);
            pending.extend(
                draft
                    .needs()
                    .chain(tested.filter(|&item| can_have_values(schema, item))),
            );
            drafts.push(draft);
        }
    }
    drafts.sort_by_key(|draft| draft.span);
    Ok(drafts)
}

fn interfacing(schema: &Schema, item: Item) -> Interfacing {
    schema.0.declarations.header(item).interfacing
}

fn can_have_values(schema: &Schema, item: Item) -> bool {
    interfacing(schema, item) != Interfacing::Unseen
        && !item
            .defined_type()
            .is_some_and(|id| is_empty_select(schema, id))
}

fn stays_if_unused(schema: &Schema, item: Item) -> bool {
    let is_own = interfacing(schema, item) == Interfacing::Local;
    match item {
        Item::Entity(_) | Item::Rule(_) => can_have_values(schema, item),
        // The items of an extension live on in its base.
        Item::Type(id) => {
            let defined = schema.defined_type(id);
            let is_enumeration = matches!(defined.underlying(), crate::Underlying::Enumeration(_));
            can_have_values(schema, item)
                && !(is_enumeration && defined.items().is_empty())
                && (is_own || defined.based_on().is_none())
        }
        Item::Function(_) | Item::Procedure(_) | Item::Constant(_) => is_own,
    }
}
