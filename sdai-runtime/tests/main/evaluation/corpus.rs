//! Published schemas and real files.
//!
//! The IFC files have independent verdicts. The STEP files have none, so step-findings.tsv records
//! what is found, and step-triage.tsv the model-labelled fault behind each rule that fails.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use sdai_runtime::part21::ReadOptions;
use sdai_runtime::{Catalog, FindingKind, Model, Schema, ValidationOptions};
use sdai_test_support::{assert_snapshot, corpus};

/// Reads files with the schemas that they name, each loaded once.
struct Library {
    catalog: Catalog,
    loaded: BTreeMap<String, Schema>,
}

impl Library {
    fn new(corpus: &Path) -> Self {
        Self {
            catalog: Catalog::new(["schemas", "editions"].map(|name| corpus.join(name))),
            loaded: BTreeMap::new(),
        }
    }

    fn read(&mut self, path: &Path) -> Model {
        let reader = ReadOptions::new().open(path).unwrap();
        let schema = self
            .loaded
            .entry(reader.header().schemas().join(","))
            .or_insert_with(|| self.catalog.schema_for(reader.header()).unwrap());
        reader.read(schema).unwrap()
    }
}

fn files(folder: PathBuf) -> BTreeSet<PathBuf> {
    fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect()
}

fn rows(table: &str) -> impl Iterator<Item = Vec<&str>> {
    table.lines().skip(1).map(|row| row.split('\t').collect())
}

#[test]
fn ifc_files_violate_the_rules_of_their_verdicts() {
    let Some(corpus) = corpus() else { return };
    let table = fs::read_to_string(corpus.join("verdicts.tsv")).unwrap();
    let mut expected = BTreeMap::<_, BTreeSet<_>>::new();
    for row in rows(&table) {
        let violation = (!row[1].is_empty()).then(|| format!("{} {}", row[1], row[2]));
        expected.entry(row[0]).or_default().extend(violation);
    }
    let mut library = Library::new(&corpus);
    for (file, expected) in expected {
        let report = library.read(&corpus.join(file)).validate();
        let found = report
            .findings()
            .iter()
            .filter_map(|finding| match finding.kind() {
                FindingKind::Where => Some(format!(
                    "{} {}",
                    finding.rule()?,
                    finding.instance_names()[0]
                )),
                FindingKind::Global => Some(format!("{} ", finding.rule()?.split('.').next()?)),
                _ => None,
            });
        assert_eq!(found.collect::<BTreeSet<_>>(), expected, "{file}");
        assert_eq!(report.not_evaluated(), [], "{file}");
        assert!(!(file.contains("/fail-") && report.is_valid()), "{file}");
    }
}

#[test]
fn step_files_have_their_model_labelled_findings() {
    let Some(corpus) = corpus() else { return };
    let mut library = Library::new(&corpus);
    let mut table = String::from("file\tkind\tconstraint\tfindings\n");
    let mut failed_rules = BTreeSet::new();
    for path in files(corpus.join("step")) {
        let (report, file) = (
            library.read(&path).validate(),
            path.file_name().unwrap().display(),
        );
        assert_eq!(report.not_evaluated(), [], "{file}");
        let mut counts = BTreeMap::<_, usize>::new();
        for finding in report.findings() {
            let place: Vec<_> = finding
                .entity()
                .into_iter()
                .chain(finding.attribute())
                .collect();
            let constraint = finding
                .rule()
                .map_or(place.join("."), str::to_owned)
                .to_lowercase();
            failed_rules.extend(finding.rule().map(str::to_lowercase));
            *counts.entry((finding.kind(), constraint)).or_default() += 1;
        }
        for ((kind, constraint), count) in counts {
            writeln!(table, "{file}\t{kind}\t{constraint}\t{count}").unwrap();
        }
    }
    assert_snapshot("tests/main/evaluation/step-findings.tsv", table);
    let explained = rows(include_str!("step-triage.tsv")).map(|row| row[0].to_owned());
    assert_eq!(failed_rules, explained.collect());
}

/// Without the optimiser, the rules of the larger STEP files take minutes in a debug build.
#[test]
fn optimisations_change_no_finding() {
    let Some(corpus) = corpus() else { return };
    let largest = if cfg!(debug_assertions) {
        50_000
    } else {
        u64::MAX
    };
    let mut library = Library::new(&corpus);
    let paths = ["step", "ifc/4x3", "verdicts"]
        .into_iter()
        .flat_map(|folder| files(corpus.join(folder)));
    for path in paths.filter(|path| path.metadata().unwrap().len() <= largest) {
        let model = library.read(&path);
        let literal = model
            .validate_with(&ValidationOptions::new().optimize(false))
            .unwrap();
        assert_eq!(literal.not_evaluated(), [], "{}", path.display());
        assert_eq!(
            literal.findings(),
            model.validate().findings(),
            "{}",
            path.display()
        );
    }
}
