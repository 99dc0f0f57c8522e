//! The names of the long form, in which all declarations share one scope.

use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::{Draft, Piece};
use crate::{Item, Schema, Span};

pub(super) struct Names {
    /// The name of the long form.
    pub(super) schema: String,
    of_items: FxHashMap<Item, String>,
    /// In lower case, as the next two are.
    taken: FxHashSet<String>,
    /// The enumeration items that would not be found, or not alone, without their type.
    unclear_items: FxHashSet<String>,
    /// The schemas in which a computed name has been looked into.
    computed_in: FxHashSet<String>,
    pub(super) warnings: Vec<(Span, String)>,
}

/// The wanted name, or that with a number after it, which is then taken. `taken` is in lower case.
pub(super) fn unused(taken: &mut FxHashSet<String>, wanted: String) -> String {
    let (mut name, mut number) = (wanted.clone(), 1);
    while !taken.insert(name.to_ascii_lowercase()) {
        number += 1;
        name = format!("{wanted}_{number}");
    }
    name
}

/// The declarations whose names a draft would give to something of its own.
fn hidden(schema: &Schema, drafts: &[Draft]) -> FxHashSet<Item> {
    let mut hidden = FxHashSet::default();
    for draft in drafts {
        let key = |item: Item| schema.name_of(item).to_ascii_lowercase();
        let nested: FxHashSet<_> = draft.nested.iter().map(|&item| key(item)).collect();
        let is_respelled =
            |span, item| !schema.text(span).eq_ignore_ascii_case(schema.name_of(item));
        for (span, pieces) in &draft.edits {
            if let [Piece::Name(item)] = pieces[..]
                && is_respelled(*span, item)
                && nested.contains(&key(item))
            {
                hidden.insert(item);
            }
        }
        for &(span, item) in &draft.values {
            if is_respelled(span, item) && draft.value_names.contains(&key(item)) {
                hidden.insert(item);
            }
        }
    }
    hidden
}

impl Names {
    /// A declaration keeps the name that it has in the schema. Where two have one name, the one that
    /// the schema means by it keeps it, and the other gets the name of its own schema in front.
    pub(super) fn choose(schema: &Schema, name: &str, drafts: &[Draft]) -> Self {
        let mut names = Self {
            schema: name.to_owned(),
            of_items: FxHashMap::default(),
            taken: FxHashSet::default(),
            unclear_items: FxHashSet::default(),
            computed_in: FxHashSet::default(),
            warnings: Vec::new(),
        };
        let hidden = hidden(schema, drafts);
        let mut items: Vec<_> = drafts.iter().map(|draft| draft.item).collect();
        items.sort_by_key(|&item| schema.find(schema.name_of(item)) != Some(item));
        items.retain(|&item| {
            let name = schema.name_of(item);
            let is_free = !hidden.contains(&item) && names.taken.insert(name.to_ascii_lowercase());
            names
                .of_items
                .extend(is_free.then(|| (item, name.to_owned())));
            !is_free
        });
        for item in items {
            names.prefix(schema, item);
        }
        names.check_second_names(schema);
        names.find_unclear_items(schema, drafts);
        names
    }

    fn prefix(&mut self, schema: &Schema, item: Item) {
        let origin = &schema.0.declarations.header(item).origin;
        let name = self.add(format!("{}_dot_{}", origin.schema, origin.name));
        // Files and reports name these.
        if matches!(item, Item::Entity(_) | Item::Type(_) | Item::Rule(_)) {
            let message = format!(
                "`{}` of `{}` is named `{name}`, as its name has another meaning too",
                origin.name, origin.schema
            );
            self.warnings.push((origin.name.span, message));
        }
        self.of_items.insert(item, name);
    }

    /// A schema can interface one declaration twice, with different names.
    fn check_second_names(&mut self, schema: &Schema) {
        for (name, binding) in schema.0.set.scopes.all[schema.0.index].names.entries() {
            if let Some(item @ (Item::Entity(_) | Item::Type(_))) = binding.item
                && !name.eq_ignore_ascii_case(schema.name_of(item))
                && let Some(kept) = self.get(item)
            {
                let message =
                    format!("`{name}` is a second name of `{kept}`, and a file must use that one");
                self.warnings.push((name.span, message));
            }
        }
    }

    fn find_unclear_items(&mut self, schema: &Schema, drafts: &[Draft]) {
        let mut seen = FxHashSet::default();
        for draft in drafts {
            let clashing = match draft.item {
                Item::Type(id) if schema.defined_type(id).based_on().is_none() => {
                    let items = schema.defined_type(id).items().iter();
                    let items = items.map(|item| item.to_ascii_lowercase());
                    items.filter(|item| !seen.insert(item.clone())).collect()
                }
                Item::Type(_) => Vec::new(),
                item => Vec::from_iter(self.get(item).map(str::to_ascii_lowercase)),
            };
            self.unclear_items.extend(clashing);
        }
    }

    /// None if it is pruned, or nested in another declaration.
    pub(super) fn get(&self, item: Item) -> Option<&str> {
        self.of_items.get(&item).map(String::as_str)
    }

    /// Names a declaration that the short form does not have.
    pub(super) fn add(&mut self, wanted: String) -> String {
        unused(&mut self.taken, wanted)
    }

    pub(super) fn is_taken(&self, name: &str) -> bool {
        self.taken.contains(&name.to_ascii_lowercase())
    }

    pub(super) fn needs_its_type(&self, item: &str) -> bool {
        self.unclear_items.contains(&item.to_ascii_lowercase())
    }

    /// A string that is only the start of a name, as in `'PARTS.' + kind`, cannot follow a renaming.
    pub(super) fn check_computed_name(&mut self, schema: &Schema, qualifier: &str, place: Span) {
        if !self.computed_in.insert(qualifier.to_ascii_lowercase()) {
            return;
        }
        let scopes = &schema.0.set.scopes;
        let namesakes = scopes.schemas_by_name.get(qualifier).into_iter().flatten();
        let mut bindings = namesakes.flat_map(|&index| scopes.all[index].names.entries());
        let renamed = bindings.find_map(|(old, binding)| {
            let item = binding
                .item
                .filter(|item| matches!(item, Item::Entity(_) | Item::Type(_)))?;
            Some((
                old,
                self.get(item)
                    .filter(|new| !new.eq_ignore_ascii_case(old))?,
            ))
        });
        if let Some((old, new)) = renamed {
            let message = format!(
                "a type's name is computed from '{qualifier}', and will not match if it is one that changes, as `{old}` does to `{new}`"
            );
            self.warnings.push((place, message));
        }
    }
}
