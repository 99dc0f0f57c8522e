//! Unrelated schemas, kept apart.

use std::collections::{HashMap, HashSet};

use crate::SchemaSet;

impl SchemaSet {
    /// Splits it into the sets whose sources interface one another.
    ///
    /// Generated code and repositories keep a schema's sources, and its ids count in them. Taking it
    /// from its own part leaves out the text that only happened to be in the same folder.
    pub fn independent_sets(&self) -> Vec<SchemaSet> {
        let sources = self.sources();
        let homes: HashMap<String, usize> = self
            .summaries()
            .map(|schema| (schema.name().to_ascii_lowercase(), schema.source()))
            .collect();
        let mut groups: Vec<usize> = (0..sources.len()).collect();
        for schema in self.summaries() {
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
            return vec![self.clone()];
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
}
