//! `SdaiModel` (6.8).

use rustc_hash::FxHashSet;
use sdai_runtime::dictionary::Subject;
use sdai_runtime::express::EntityId;
use sdai_runtime::session::{AccessMode, EntityType, ModelId};
use sdai_runtime::{
    Diagnostic, ErrorCode, Finding, Instance, Model, Schema, Severity, ValidationOptions,
};

use super::sessions::mode;
use crate::arguments::Arguments;
use crate::failure::{Outcome, fail, malformed};
use crate::state::{Logged, Open, State};
use crate::wire::{Item, list};

pub(super) fn perform(
    state: &mut State,
    id: ModelId,
    name: &str,
    arguments: &mut Arguments,
) -> Outcome<Item> {
    let open = state.open(id.to_bits().0)?;
    let (session, info) = (&open.session, open.session.model_info(id)?);
    Ok(match name {
        "name" => info.name().into(),
        "schema" => state.schema_item(&info.schema().clone())?,
        "repository" => info.repository().into(),
        "changed_at" => info.changed_at().into(),
        "mode" => info.access().map_or(0, |mode| mode as i64).into(),
        "schema_instances" => info.schema_instances().into(),
        "defined_schema" => {
            let first = session.model(id)?.instances().next();
            (first.filter(|it| matches!(it.subject(), Some((_, Subject::Schema))))).into()
        }
        "extent" => {
            let types = arguments.optional(|it| it.each(|it| state.entity_type(it)))?;
            let is_exact = arguments.flag();
            extent(open, id, &Extent { types, is_exact }, arguments)?
        }
        "folders" => {
            let schema = session.model(id)?.schema().clone();
            let mut types: Vec<_> = schema.entities().map(|it| Subject::from(it.id())).collect();
            if arguments.flag() {
                let populated = populated(session.model(id)?);
                types.retain(|it| matches!(it, Subject::Entity(id) if populated.contains(id)));
            }
            state.definitions(types.into_iter().map(|it| (schema.clone(), it)))?
        }
        "diagnostics" => (session.model(id)?.diagnostics().iter().map(diagnostic)).collect(),
        "stands_in_for" => session.model(id)?.stands_in_for().into(),
        "reading_notes" => {
            let model = session.model(id)?;
            let stand_in = model.stands_in_for().map(|named| {
                format!(
                    "the file names {named}, and was read with {}",
                    model.schema().title()
                )
            });
            let notes = model.diagnostics().iter().map(|it| it.to_string());
            stand_in.into_iter().chain(notes).collect()
        }
        "validate" => {
            let options = ValidationOptions::new().as_written(arguments.flag());
            let report = session.model(id)?.validate_with(&options)?;
            let all = |findings: &[Finding]| -> Outcome<Item> {
                findings.iter().map(|it| finding(state, it)).collect()
            };
            let errata = report.errata().iter();
            let errata: Item = errata.map(|it| list![it.rule(), it.reason()]).collect();
            list![
                all(report.findings())?,
                all(report.not_evaluated())?,
                errata
            ]
        }
        "create" | "substitute" => {
            let ty = arguments.optional(|it| state.entity_type(it))?;
            create(state.open_mut(id.to_bits().0)?, id, ty, name, arguments)?
        }
        _ => change(state.open_mut(id.to_bits().0)?, id, name, arguments)?,
    })
}

/// The fields of `sdai4j.extensions.Diagnostic`.
fn diagnostic(found: &Diagnostic) -> Item {
    list![
        found.severity() == Severity::Error,
        found.code(),
        found.message(),
        found.file(),
        found.line() as i64,
        found.column() as i64,
        found.to_string()
    ]
}

fn create(
    open: &mut Open,
    model: ModelId,
    ty: Option<EntityType>,
    name: &str,
    arguments: &mut Arguments,
) -> Outcome<Item> {
    let id = match (name, ty) {
        ("create", None) => return fail(ErrorCode::EntityNotDefined, "no entity is given"),
        ("create", Some(ty)) => {
            let id = open.session.model_mut(model)?.create(&ty, [])?;
            open.note(Logged {
                id,
                model,
                leaves: ty.leaves().into(),
                is_new: true,
            });
            id
        }
        (_, ty) => {
            let old = open.session.instance(arguments.instance()?)?;
            let (ty, old) = (ty.unwrap_or_else(|| old.entity_type()), old.id());
            open.edit().model_mut(model)?.substitute(old, &ty)?
        }
    };
    Ok(open.session.instance(id)?.into())
}

fn change(open: &mut Open, id: ModelId, name: &str, arguments: &mut Arguments) -> Outcome<Item> {
    let session = open.edit();
    Ok(match name {
        "delete" => {
            session.delete_model(id)?;
            let is_pending = session.transaction_mode().is_some();
            open.deleted.extend(is_pending.then_some(id));
            Item::Null
        }
        "rename" => session.rename_model(id, &arguments.text()?)?.into(),
        "start" => session.start_access(id, mode(arguments))?.into(),
        "end" => session.end_access(id, mode(arguments))?.into(),
        "promote" => session.promote_access(id)?.into(),
        "reduce" => {
            session.end_access(id, AccessMode::ReadWrite)?;
            session.start_access(id, AccessMode::ReadOnly)?.into()
        }
        "save" => session.save_changes(id)?.into(),
        "undo" => session.undo_changes(id)?.into(),
        "copy" => {
            let copy = session.model_mut(id)?.copy(arguments.instance()?)?;
            session.instance(copy)?.into()
        }
        "copy_group" => {
            let originals = arguments.each(Arguments::instance)?;
            let copies = session.model_mut(id)?.copy_group(originals)?.into_iter();
            copies
                .map(|it| session.instance(it))
                .collect::<Result<_, _>>()?
        }
        _ => return malformed(),
    })
}

fn populated(model: &Model) -> FxHashSet<EntityId> {
    let entities = model.instances().flat_map(Instance::entities);
    entities.copied().collect()
}

fn finding(state: &State, finding: &Finding) -> Outcome<Item> {
    Ok(list![
        finding.kind().name(),
        finding.rule(),
        finding.attribute(),
        finding.message(),
        finding.line().unwrap_or(0),
        format!("{finding:#}"),
        state.instances(finding.instances().to_vec())?,
    ])
}

/// The instances of any of some types, or else all of a model.
struct Extent {
    types: Option<Vec<EntityType>>,
    is_exact: bool,
}

impl Extent {
    fn has(&self, schema: &Schema, leaves: &[EntityId]) -> bool {
        let is_of = |ty: &EntityType| match self.is_exact {
            true => ty.leaves() == leaves,
            false => (ty.leaves().iter())
                .all(|&id| leaves.iter().any(|&own| schema.entity(own).is_kind_of(id))),
        };
        (self.types.as_ref()).is_none_or(|types| types.iter().any(is_of))
    }
}

/// Brings Java's copy of an extent up to date. Java tells the revision and the length of the log
/// that it has seen. It gets the present ones, the instances to add, and those to remove; the last
/// is null if the copy starts anew.
fn extent(open: &Open, id: ModelId, extent: &Extent, arguments: &mut Arguments) -> Outcome<Item> {
    let model = open.session.model(id)?;
    let schema = model.schema();
    if let Some(other) = (extent.types.iter().flatten()).find(|it| !it.schema().shares_ids(schema))
    {
        let (entity, own) = (other.name(), schema.name());
        let message =
            format!("{entity} is of another schema, or another text, than the model's {own}");
        return fail(ErrorCode::InvalidEntity, message);
    }
    let (revision, seen) = (arguments.integer()?, arguments.integer()? as usize);
    let (added, removed): (Item, Option<Item>) = if revision == open.revision {
        let news = open.log.iter().skip(seen);
        let news = news.filter(|it| it.model == id && extent.has(schema, &it.leaves));
        let added = news.clone().filter(|it| it.is_new);
        let removed = news.filter(|it| !it.is_new);
        (
            added.filter_map(|it| model.instance(it.id).ok()).collect(),
            Some(removed.map(|it| Item::Instance(it.id, -1)).collect()),
        )
    } else {
        let candidates = match extent.types.as_deref() {
            Some([only]) => model.extent(only.leaves()[0])?,
            _ => model.instances(),
        };
        (
            candidates
                .filter(|it| extent.has(schema, it.leaves()))
                .collect(),
            None,
        )
    };
    Ok(list![open.revision, open.log.len(), added, removed])
}
