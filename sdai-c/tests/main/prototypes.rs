//! The functions that a header declares.

use std::collections::BTreeSet;
use std::fs;

use crate::workbench::package;

pub(crate) struct Prototype {
    pub(crate) text: String,
    pub(crate) name: String,
    /// The type of each, with any `*` and without spaces.
    pub(crate) parameters: Vec<String>,
}

impl Prototype {
    fn parse(statement: &str) -> Option<Self> {
        let (head, parameters) = statement.trim().strip_suffix(')')?.split_once('(')?;
        let name = head.trim_end().rsplit([' ', '*']).next()?;
        let without_name = |parameter: &str| {
            let ty = parameter.trim_end_matches(|letter: char| letter.is_ascii_alphanumeric());
            ty.replace(' ', "")
        };
        let parameters = parameters.split(',').map(without_name);
        name.starts_with("sdai").then(|| Self {
            text: statement.to_owned(),
            name: name.to_owned(),
            parameters: parameters.filter(|ty| !ty.is_empty()).collect(),
        })
    }
}

pub(crate) fn prototypes_in(header: &str) -> Vec<Prototype> {
    let pieces = header.split("/*").enumerate();
    let code = pieces.map(|(at, piece)| match piece.split_once("*/") {
        Some((_, code)) if at > 0 => code,
        _ => piece,
    });
    let code: String = code.collect();
    let lines = code.lines().filter(|line| !line.starts_with(['#', '`']));
    let code = lines.collect::<Vec<_>>().join(" ");
    code.split([';', '{'])
        .filter_map(Prototype::parse)
        .collect()
}

pub(crate) fn declared_in(header: &str) -> Vec<Prototype> {
    prototypes_in(&fs::read_to_string(package().join("include").join(header)).unwrap())
}

/// Those of both headers.
pub(crate) fn declared() -> Vec<Prototype> {
    ["sdai.h", "sdaix.h"]
        .into_iter()
        .flat_map(declared_in)
        .collect()
}

pub(crate) fn names(prototypes: &[Prototype]) -> BTreeSet<&str> {
    prototypes.iter().map(|found| found.name.as_str()).collect()
}
