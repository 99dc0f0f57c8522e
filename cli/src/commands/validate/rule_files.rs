//! The files that `--rules` names.

use std::cell::RefCell;
use std::path::PathBuf;

use express_parser::Source;
use sdai_runtime::{Schema, UserRules};

use crate::outcome::{Failure, Result};

#[derive(clap::Args)]
pub(super) struct RuleFiles {
    /// Also check your own rules: an EXPRESS schema that imports the file's schema, or a folder of
    /// such schemas. Can be repeated
    #[arg(long = "rules", id = "rule_files", value_name = "FILE.exp")]
    paths: Vec<PathBuf>,
    /// Read once, as a path may name a pipe.
    #[arg(skip)]
    sources: RefCell<Vec<Source>>,
    /// For each schema so far.
    #[arg(skip)]
    compiled: RefCell<Vec<UserRules>>,
}

impl RuleFiles {
    /// None if no file is named.
    pub(super) fn for_schema(&self, schema: &Schema) -> Result<Option<UserRules>> {
        if self.paths.is_empty() {
            return Ok(None);
        }
        let (mut sources, mut compiled) = (self.sources.borrow_mut(), self.compiled.borrow_mut());
        if let Some(known) = compiled.iter().find(|rules| rules.are_for(schema)) {
            return Ok(Some(known.clone()));
        }
        if sources.is_empty() {
            *sources = Source::read_all(&self.paths)
                .map_err(|cause| Failure::Other(format!("cannot read the rules: {cause}")))?;
        }
        let rules = UserRules::new(schema, sources.iter().cloned());
        compiled.push(rules.map_err(sdai_runtime::Error::from)?);
        Ok(compiled.last().cloned())
    }
}
