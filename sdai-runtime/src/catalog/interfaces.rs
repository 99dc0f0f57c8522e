//! Gathering the files that a modular schema needs.

use std::cell::OnceCell;
use std::cmp::Reverse;
use std::io;
use std::path::{Path, PathBuf};

use express_parser::{Source, schema_names, token_ranges};
use rustc_hash::FxHashSet;

use super::choice::Candidates;
use super::files::{MAX_DEPTH, list};

/// A file, with the names that it declares and interfaces, in lower case.
pub(super) struct Module {
    pub(super) path: PathBuf,
    pub(super) source: Source,
    pub(super) declares: Vec<String>,
    pub(super) interfaces: Vec<String>,
}

impl Module {
    pub(super) fn read(path: &Path) -> io::Result<Self> {
        let source = Source::read_all([path])?.remove(0);
        let text = source.text();
        let (mut interfaces, mut before) = (Vec::new(), ["", ""]);
        for token in token_ranges(text).map(|range| &text[range]) {
            let [verb, from] = before;
            if from.eq_ignore_ascii_case("FROM")
                && (verb.eq_ignore_ascii_case("USE") || verb.eq_ignore_ascii_case("REFERENCE"))
            {
                interfaces.push(token.to_ascii_lowercase());
            }
            before = [from, token];
        }
        let heads = schema_names(text.as_bytes()).into_iter();
        Ok(Self {
            path: path.to_owned(),
            declares: heads.map(|head| head.name.to_ascii_lowercase()).collect(),
            interfaces,
            source,
        })
    }
}

/// Files whose interfaces are being completed.
pub(super) struct Modules {
    all: Vec<Module>,
    declared: FxHashSet<String>,
}

impl Modules {
    pub(super) fn new(roots: impl IntoIterator<Item = Module>) -> Self {
        let mut modules = Self {
            all: Vec::new(),
            declared: FxHashSet::default(),
        };
        roots.into_iter().for_each(|root| modules.add(root));
        modules
    }

    fn add(&mut self, module: Module) {
        self.declared.extend(module.declares.iter().cloned());
        self.all.push(module);
    }

    /// Adds those of `others` that interfaces connect with these files, in either direction.
    ///
    /// The generator takes the same group from a folder, and generated code reads only a model
    /// whose schema has the same sources. A second schema of one name stays out.
    pub(super) fn join(&mut self, mut others: Vec<Module>) {
        loop {
            others.retain(|other| {
                !other
                    .declares
                    .iter()
                    .any(|name| self.declared.contains(name))
            });
            let own = self.all.iter().flat_map(|module| &module.interfaces);
            let needed: FxHashSet<_> = own.collect();
            let is_needed =
                |other: &Module| other.declares.iter().any(|name| needed.contains(name));
            let is_user = |other: &Module| {
                other
                    .interfaces
                    .iter()
                    .any(|name| self.declared.contains(name))
            };
            let next = others.iter().position(is_needed);
            match next.or_else(|| others.iter().position(is_user)) {
                Some(at) => self.add(others.remove(at)),
                None => return,
            }
        }
    }

    /// Adds the files that declare the missing schemas. Each is looked for beside the file that
    /// interfaces it, and then in `places` and below the folder of the first file.
    pub(super) fn complete(&mut self, places: &[PathBuf]) -> io::Result<()> {
        let Some(home) = self.all.first().map(|first| folder_of(&first.path)) else {
            return Ok(());
        };
        let beside_first = Candidates::new(list(std::slice::from_ref(&home), 0));
        let at_hand = OnceCell::new();
        let everywhere = || {
            Candidates::new(list(
                &[places, std::slice::from_ref(&home)].concat(),
                MAX_DEPTH,
            ))
        };
        let (given, mut next) = (self.all.len(), 0);
        while let Some(user) = self.all.get(next) {
            let folder = folder_of(&user.path);
            for name in user.interfaces.clone() {
                if self.declared.contains(&name) {
                    continue;
                }
                let mut found = Vec::new();
                if folder == home {
                    found = beside_first.named(&name);
                }
                if found.is_empty() {
                    found = at_hand.get_or_init(everywhere).named(&name);
                }
                // Of two libraries at hand, a module takes its own, and of two editions the newer.
                let nearest = (found.iter()).min_by_key(|found| {
                    Reverse((shared_folders(&folder, &found.file.path), &found.edition))
                });
                if let Some(found) = nearest {
                    self.add(Module::read(&found.file.path)?);
                }
            }
            next += 1;
        }
        if self.all.len() == given {
            return Ok(());
        }
        if self
            .all
            .iter()
            .all(|module| folder_of(&module.path) == home)
        {
            let beside = beside_first.files.iter();
            self.join(
                beside
                    .filter_map(|file| Module::read(&file.path).ok())
                    .collect(),
            );
        }
        self.sort();
        Ok(())
    }

    /// Puts the files in the order of their paths, which decides the ids of the declarations.
    pub(super) fn sort(&mut self) {
        self.all.sort_by_cached_key(|module| absolute(&module.path));
    }

    pub(super) fn into_vec(self) -> Vec<Module> {
        self.all
    }
}

fn absolute(path: &Path) -> PathBuf {
    std::path::absolute(path).unwrap_or_else(|_| path.to_owned())
}

fn folder_of(file: &Path) -> PathBuf {
    let folder = file
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty());
    folder.unwrap_or(Path::new(".")).to_owned()
}

fn shared_folders(left: &Path, right: &Path) -> usize {
    let (left, right) = (absolute(left), absolute(right));
    let pairs = left.components().zip(right.components());
    pairs.take_while(|(left, right)| left == right).count()
}
