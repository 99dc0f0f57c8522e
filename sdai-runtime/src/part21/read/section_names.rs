//! The names that the ANCHOR, REFERENCE and DATA sections define and use (ISO 10303-21, clauses 9
//! to 11).

use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostic::TextPosition;
use crate::part21::notes::{Kind, Notes};
use crate::part21::{ExternalReference, Parameter, Sections};
use crate::store::Store;

/// Where each entry of the [`Sections`] stood in the file.
#[derive(Default)]
pub(super) struct SectionPlaces {
    pub(super) anchors: Vec<TextPosition>,
    pub(super) references: Vec<TextPosition>,
    pub(super) data: Vec<TextPosition>,
}

/// Reports the names that are defined twice, and the anchors for names that are not defined.
pub(super) fn check(store: &mut Store, places: &SectionPlaces, notes: &mut Notes) {
    let sections = &store.metadata.sections;
    report_repeats(sections, places, notes);
    for (reference, &place) in sections.references.iter().zip(&places.references) {
        if let Some(index) = store.by_name.get(reference.name) {
            notes.add(Kind::DefinedTwice, place, || {
                let (name, line) = (spelling(reference), store.place(index).line);
                format!(
                    "{name} is defined here, and the instance on line {line} has the same number"
                )
            });
        }
    }
    let references = sections.references.iter();
    let external: FxHashSet<_> = references.map(|it| (it.is_value, it.name)).collect();
    for (anchor, &place) in sections.anchors.iter().zip(&places.anchors) {
        let mut items: Vec<_> = anchor.tags.iter().map(|(_, item)| item).collect();
        items.push(&anchor.item);
        while let Some(item) = items.pop() {
            let (is_value, name) = match item {
                Parameter::Reference(name) if store.by_name.get(*name).is_none() => (false, *name),
                Parameter::Verbatim(token)
                    if let Some(Ok(name)) = token.strip_prefix('@').map(str::parse) =>
                {
                    (true, name)
                }
                Parameter::List(members) => {
                    items.extend(members.iter().rev());
                    continue;
                }
                _ => continue,
            };
            if !external.contains(&(is_value, name)) {
                // Otherwise the anchor would point to a new instance that happened to get this
                // name.
                store.by_name.reserve(name);
                notes.add(Kind::Dangling, place, || {
                    format!("the anchor <{}>: {item} does not exist", anchor.name)
                });
            }
        }
    }
}

fn report_repeats(sections: &Sections, places: &SectionPlaces, notes: &mut Notes) {
    let mut report = |place, first: TextPosition, subject: String| {
        notes.add(Kind::DefinedTwice, place, || {
            format!("{subject} is already defined on line {}", first.line)
        });
    };
    let anchors = sections.anchors.iter().zip(&places.anchors);
    for (anchor, place, first) in repeats(anchors, |anchor| &anchor.name) {
        report(place, first, format!("the anchor <{}>", anchor.name));
    }
    let references = sections.references.iter().zip(&places.references);
    for (reference, place, first) in repeats(references, |reference| reference.name) {
        report(
            place,
            first,
            format!("the number of {}", spelling(reference)),
        );
    }
    let data = sections.data.iter().zip(&places.data);
    let names = data.filter_map(|(section, place)| Some((section.name()?, place)));
    for (name, place, first) in repeats(names, |name| name) {
        report(place, first, format!("the data section {name:?}"));
    }
}

/// Each entry that repeats the key of an earlier entry, with the positions of both.
fn repeats<'p, T: Copy, K: Hash + Eq>(
    entries: impl Iterator<Item = (T, &'p TextPosition)>,
    key: impl Fn(T) -> K,
) -> impl Iterator<Item = (T, TextPosition, TextPosition)> {
    let mut firsts = FxHashMap::default();
    entries
        .enumerate()
        .filter_map(move |(number, (entry, &place))| {
            let (first_number, first) = *firsts.entry(key(entry)).or_insert((number, place));
            (first_number != number).then_some((entry, place, first))
        })
}

fn spelling(reference: &ExternalReference) -> String {
    let sigil = if reference.is_value { '@' } else { '#' };
    format!("{sigil}{}", reference.name)
}
