//! "Did you mean".

use std::sync::atomic::{AtomicUsize, Ordering};

/// Each search reads every name in scope, so a text with a great many faults gets only this many.
const MOST_SEARCHES: usize = 200;

/// Comparing names takes time quadratic in their length.
const LONGEST_NAME: usize = 100;

#[derive(Default)]
pub(crate) struct Suggester {
    searches: AtomicUsize,
}

impl Suggester {
    /// The help that names the candidate nearest to `name`, if one is near.
    pub(crate) fn suggest<'a>(
        &self,
        name: &str,
        candidates: impl IntoIterator<Item = &'a str>,
    ) -> Option<String> {
        let nearest = self.nearest(name, candidates)?;
        Some(format!("did you mean `{nearest}`?"))
    }

    /// The candidate nearest to `name`, if one is near.
    pub(crate) fn nearest<'a>(
        &self,
        name: &str,
        candidates: impl IntoIterator<Item = &'a str>,
    ) -> Option<&'a str> {
        if self.searches.fetch_add(1, Ordering::Relaxed) >= MOST_SEARCHES {
            return None;
        }
        closest_name(name, candidates)
    }
}

/// The candidate that `name` is most likely a misspelling of, whatever the case, if one is near.
///
/// ```
/// use express_parser::closest_name;
///
/// assert_eq!(closest_name("ifcwal", ["IfcSlab", "IfcWall"]), Some("IfcWall"));
/// assert_eq!(closest_name("door", ["IfcSlab", "IfcWall"]), None);
/// ```
pub fn closest_name<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let (wanted, tolerance) = (name.to_ascii_lowercase(), (name.len() / 3).min(3));
    candidates
        .into_iter()
        .filter(|candidate| {
            name.len() <= LONGEST_NAME && candidate.len().abs_diff(name.len()) <= tolerance
        })
        .map(|candidate| {
            (
                strsim::osa_distance(&wanted, &candidate.to_ascii_lowercase()),
                candidate,
            )
        })
        .filter(|(distance, _)| (1..=tolerance).contains(distance))
        .min_by_key(|(distance, _)| *distance)
        .map(|(_, nearest)| nearest)
}
