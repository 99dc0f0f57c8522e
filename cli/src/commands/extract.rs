//! `sdai extract`.

use std::path::PathBuf;

use sdai_runtime::tools::{self, ExtractOptions, Extraction};
use sdai_runtime::{Instance, Model};

use super::convert::{is_fit_to_copy, write_model};
use super::query::{filtered, say_warnings};
use super::show::with_keys;
use crate::input::{Input, instance_name};
use crate::outcome::{Failure, Outcome, Result};
use crate::output::{counted, say_note, say_warning};

/// How many entities the note on what was left behind names.
const ENTITIES_SHOWN: usize = 5;

/// Copy instances, and everything that they refer to, into a new file
///
/// The copies are renumbered from 1.
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  sdai extract house.ifc 41 52 --context --out walls.ifc\n  sdai extract house.ifc IfcBuildingStorey --where \"Name = 'Level 1'\" --context --out level.ifc\n  sdai extract gearbox.stp --key SHAFT-7 --context --out shaft.stp"
)]
pub(crate) struct Extract {
    /// A STEP or IFC file, plain or compressed, or - for standard input
    file: PathBuf,
    /// Instance numbers, such as 41 or '#41', or entities, such as IfcDoor
    #[arg(required_unless_present = "keys", value_name = "ID|ENTITY", value_parser = choice)]
    choices: Vec<Choice>,
    /// Copy the instance that has this value of a UNIQUE attribute, such as a GlobalId
    #[arg(long = "key", value_name = "VALUE")]
    keys: Vec<String>,
    /// Of each ENTITY, copy only the instances for which this EXPRESS expression is TRUE
    #[arg(long = "where", value_name = "EXPR", allow_hyphen_values = true)]
    conditions: Vec<String>,
    /// Also copy what is needed to use the copies on their own: units, parts, properties, styles
    #[arg(long)]
    context: bool,
    /// The file to write, or - for standard output. Its extension chooses the format
    #[arg(long)]
    out: PathBuf,
    /// Write the output even if part of the input cannot be read
    #[arg(long)]
    allow_loss: bool,
    #[command(flatten)]
    input: Input,
}

#[derive(Clone)]
enum Choice {
    Name(u64),
    Entity(String),
}

fn choice(argument: &str) -> std::result::Result<Choice, &'static str> {
    match argument.starts_with(char::is_alphabetic) {
        true => Ok(Choice::Entity(argument.into())),
        false => instance_name(argument).map(Choice::Name),
    }
}

impl Extract {
    pub(crate) fn run(self) -> Result {
        let has_entity = (self.choices.iter()).any(|it| matches!(it, Choice::Entity(_)));
        if !has_entity && !self.conditions.is_empty() {
            return Err(Failure::Other(
                "--where needs an entity, such as IfcDoor".into(),
            ));
        }
        let needs_schema = self.context || has_entity || !self.keys.is_empty();
        let model = self.input.recover(&self.file, needs_schema)?;
        if !is_fit_to_copy(&model, self.allow_loss) {
            return Ok(Outcome::Faults);
        }
        let options = ExtractOptions::new().context(self.context);
        let extraction = tools::extract_with(&model, self.chosen(&model)?, &options)?;
        write_model(extraction.model(), &self.out, self.input.write_options())?;
        if self.context && !extraction.has_context() {
            say_warning(format_args!(
                "no context is known for the schema {}, so only what the instances refer to was copied",
                model.schema().name()
            ));
        }
        self.say_left_behind(&extraction);
        Ok(Outcome::Clean)
    }

    fn chosen<'m>(&self, model: &'m Model) -> Result<Vec<Instance<'m>>> {
        let (mut chosen, mut lacking) = (with_keys(model, &self.keys)?, Vec::new());
        for choice in &self.choices {
            match choice {
                Choice::Name(name) => chosen.push(model.by_name(*name)?),
                Choice::Entity(entity) => {
                    let query = filtered(model, entity, &self.conditions)?;
                    say_warnings(&query);
                    let found = query.instances(model)?;
                    lacking.extend(found.is_empty().then_some(&**entity));
                    chosen.extend(found);
                }
            }
        }
        let which = if self.conditions.is_empty() {
            ""
        } else {
            " that meets the conditions"
        };
        let message = format!("there is no instance of {}{which}", lacking.join(" or "));
        if chosen.is_empty() {
            return Err(Failure::Other(format!("{message}, so nothing was written")));
        }
        if !lacking.is_empty() {
            say_note(message);
        }
        Ok(chosen)
    }

    fn say_left_behind(&self, extraction: &Extraction) {
        let count = extraction.left_behind().len();
        if count == 0 {
            return;
        }
        let mut entities =
            (extraction.left_behind_by_entity()).map(|(it, count)| format!("{count} {it}"));
        let mut shown: Vec<_> = entities.by_ref().take(ENTITIES_SHOWN).collect();
        shown.extend(entities.next().map(|_| "...".into()));
        let advice = match self.context {
            true => "",
            false => "; for IFC and STEP, --context copies what a viewer needs",
        };
        say_note(format_args!(
            "left behind {} to the chosen ones ({}){advice}",
            counted(count, "instance that refers", "instances that refer"),
            shown.join(", ")
        ));
    }
}
