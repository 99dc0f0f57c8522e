//! Unrelated schemas, kept apart.

use std::collections::{HashMap, HashSet};

use express_parser::SchemaSet;

/// Splits a set into those whose sources interface one another, so that a module embeds, and a
/// program parses, no text that is unrelated to it.
pub(crate) fn independent_sets(whole: &SchemaSet) -> Vec<SchemaSet> {
    let sources = whole.sources();
    let homes: HashMap<String, usize> = whole
        .summaries()
        .map(|schema| (schema.name().to_ascii_lowercase(), schema.source()))
        .collect();
    let mut groups: Vec<usize> = (0..sources.len()).collect();
    for schema in whole.summaries() {
        for name in schema.interfaces() {
            let Some(&home) = homes.get(&name.to_ascii_lowercase()) else {
                continue;
            };
            let (kept, merged) = (groups[schema.source()], groups[home]);
            if kept != merged {
                groups
                    .iter_mut()
                    .filter(|group| **group == merged)
                    .for_each(|group| *group = kept);
            }
        }
    }
    if groups.iter().all(|&group| group == groups[0]) {
        return vec![whole.clone()];
    }
    let mut seen = HashSet::new();
    let members = |group: usize| {
        let sources = sources.iter().zip(&groups);
        sources
            .filter(move |(_, other)| **other == group)
            .map(|(source, _)| source.clone())
    };
    let distinct = groups.iter().filter(|&&group| seen.insert(group));
    distinct
        .map(|&group| SchemaSet::parse(members(group)))
        .collect()
}
