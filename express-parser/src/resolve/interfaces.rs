//! USE FROM and REFERENCE FROM (ISO 10303-11, 11.1 to 11.3).
//!
//! Names flow along the interfaces until nothing changes, so chains and cycles need no order.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::scopes::{Binding, Report, ScopeId, Scopes};
use crate::diagnostic::Code;
use crate::limits::MAX_COPIED_NAMES;
use crate::name_map::NameMap;
use crate::{Diagnostic, Interfacing, Item, Span, Text};

/// A whole schema, or one name of it, that `importer` asks for.
#[derive(Clone, Copy)]
struct Request {
    importer: ScopeId,
    interfacing: Interfacing,
    /// The name of the schema, or the name that the item gets.
    place: Span,
}

#[derive(Default)]
struct Requests {
    whole: Vec<Request>,
    named: NameMap<Vec<Request>>,
}

pub(super) fn bind_interfaced_names(scopes: &mut Scopes, report: &mut Report) {
    let (requests, exporters) = collect_requests(scopes, report);
    spread_incompleteness(scopes, &requests);
    Flow {
        scopes,
        report,
        changed: VecDeque::new(),
        clashing: FxHashSet::default(),
    }
    .run(&requests);
    for (importer, exporters) in exporters.iter().enumerate() {
        check_named_items(scopes, ScopeId(importer), exporters, report);
    }
}

impl Scopes {
    /// The one schema with a name.
    pub(crate) fn schema_named(&self, name: &str, place: Text) -> Result<usize, Diagnostic> {
        match self
            .schemas_by_name
            .get(name)
            .map_or(&[][..], Vec::as_slice)
        {
            [only] => Ok(*only),
            [] => {
                let help = self.suggester.suggest(name, self.schemas_by_name.names());
                let help =
                    help.unwrap_or_else(|| "add the file that declares it to the set".to_owned());
                Err(Diagnostic::error(
                    Code::UndefinedSchema,
                    place,
                    format!("cannot find a schema named `{name}`"),
                )
                .with_help(help))
            }
            [_, second, ..] => {
                let message = format!("there is more than one schema named `{name}`");
                let second = self.schemas[*second].summary.name.clone();
                Err(Diagnostic::error(Code::AmbiguousName, place, message)
                    .with_related(second, "declared again here"))
            }
        }
    }
}

/// What is asked of each schema, and for each schema what its interfaces name.
fn collect_requests(
    scopes: &mut Scopes,
    report: &mut Report,
) -> (Vec<Requests>, Vec<Vec<Option<ScopeId>>>) {
    let mut requests: Vec<_> = scopes.schemas.iter().map(|_| Requests::default()).collect();
    let mut all_exporters = Vec::new();
    for importer in 0..scopes.schemas.len() {
        let (mut exporters, mut is_incomplete) = (Vec::new(), false);
        for interface in &scopes.schemas[importer].interfaces {
            let name = scopes.text(interface.schema);
            let exporter = scopes
                .schema_named(&name, name.clone())
                .map_err(|error| report.diagnostics.push(error))
                .ok();
            exporters.push(exporter.map(ScopeId));
            let interfacing = if interface.is_use {
                Interfacing::Used
            } else {
                Interfacing::Referenced
            };
            let request = |place| Request {
                importer: ScopeId(importer),
                interfacing,
                place,
            };
            match (exporter, &interface.items) {
                (None, items) => is_incomplete |= items.is_none(),
                (Some(exporter), None) => requests[exporter].whole.push(request(interface.schema)),
                (Some(exporter), Some(items)) => {
                    for &(name, alias) in items {
                        let request = request(alias.unwrap_or(name));
                        if let Some((_, earlier)) = requests[exporter]
                            .named
                            .insert(scopes.text(name), vec![request])
                        {
                            earlier.push(request);
                        }
                    }
                }
            }
        }
        scopes.all[importer].is_incomplete |= is_incomplete;
        scopes.schemas[importer].dependencies = exporters
            .iter()
            .flatten()
            .map(|exporter| exporter.0)
            .collect();
        scopes.is_incomplete |= scopes.all[importer].is_incomplete || exporters.contains(&None);
        for exporter in exporters
            .iter()
            .flatten()
            .filter(|exporter| exporter.0 != importer)
        {
            scopes.schemas[exporter.0].summary.is_interfaced = true;
        }
        all_exporters.push(exporters);
    }
    (requests, all_exporters)
}

/// A schema that takes all of one with missing names misses them too.
fn spread_incompleteness(scopes: &mut Scopes, requests: &[Requests]) {
    let mut pending: Vec<_> = (0..requests.len())
        .filter(|&schema| scopes.all[schema].is_incomplete)
        .collect();
    while let Some(schema) = pending.pop() {
        for request in &requests[schema].whole {
            if !std::mem::replace(&mut scopes[request.importer].is_incomplete, true) {
                pending.push(request.importer.0);
            }
        }
    }
}

fn can_be_used(item: Item) -> bool {
    matches!(item, Item::Entity(_) | Item::Type(_))
}

struct Flow<'a> {
    scopes: &'a mut Scopes,
    report: &'a mut Report,
    /// The schema and the position of each binding that is new, or newly USEd.
    changed: VecDeque<(usize, usize)>,
    /// The requests that have been blamed for a clash. Once is enough.
    clashing: FxHashSet<Span>,
}

impl Flow<'_> {
    fn run(mut self, requests: &[Requests]) {
        for (schema, asked) in requests.iter().enumerate() {
            if !asked.whole.is_empty() || !asked.named.entries().is_empty() {
                self.changed.extend(
                    (0..self.scopes.all[schema].names.entries().len())
                        .map(|position| (schema, position)),
                );
            }
        }
        let mut copied = 0;
        while let Some((schema, position)) = self.changed.pop_front() {
            let (name, binding) = self.scopes.all[schema].names.entries()[position].clone();
            let Some(item) = binding.item.filter(|item| !matches!(item, Item::Rule(_))) else {
                continue;
            };
            let named = requests[schema]
                .named
                .get(&name)
                .into_iter()
                .flatten()
                .map(|request| (request, None));
            let whole = if binding.interfacing <= Interfacing::Used {
                &requests[schema].whole[..]
            } else {
                &[]
            };
            for (&request, name) in named.chain(whole.iter().map(|request| (request, Some(&name))))
            {
                copied += 1;
                if copied > MAX_COPIED_NAMES {
                    return self.give_up(request);
                }
                self.bind(request, name, item);
            }
        }
    }

    /// `name` is given for a request of a whole schema.
    fn bind(&mut self, request: Request, name: Option<&Text>, item: Item) {
        let is_whole = name.is_some();
        let interfacing = match request.interfacing {
            Interfacing::Used if !can_be_used(item) && is_whole => return,
            Interfacing::Used if !can_be_used(item) => Interfacing::Referenced,
            interfacing => interfacing,
        };
        let (place, name) = (
            request.place,
            name.cloned()
                .unwrap_or_else(|| self.scopes.text(request.place)),
        );
        let names = &mut self.scopes[request.importer].names;
        let position = names.position(&name).unwrap_or(names.entries().len());
        match names.insert(
            name,
            Binding {
                item: Some(item),
                interfacing,
            },
        ) {
            None => {}
            Some((_, known)) if known.item == Some(item) && interfacing < known.interfacing => {
                known.interfacing = interfacing
            }
            Some((_, known)) if known.item == Some(item) || !self.clashing.insert(place) => return,
            Some((first, known)) => {
                let (first, is_hidden) = (
                    first.clone(),
                    is_whole && known.interfacing == Interfacing::Local,
                );
                return self.report.diagnostics.push(clash(
                    self.scopes.text(place),
                    first,
                    is_hidden,
                ));
            }
        }
        self.changed.push_back((request.importer.0, position));
    }

    /// Any schema with an interface may now lack names, so each is refused.
    fn give_up(self, request: Request) {
        let message = format!(
            "the interfaces of this set copy more than the limit of {MAX_COPIED_NAMES} names"
        );
        let error =
            |place| Diagnostic::error(Code::Limit, self.scopes.text(place), message.clone());
        self.report.diagnostics.push(error(request.place));
        let others = self
            .scopes
            .schemas
            .iter()
            .filter_map(|schema| schema.interfaces.first());
        self.report
            .consequences
            .extend(others.map(|interface| error(interface.schema)));
        self.scopes
            .all
            .iter_mut()
            .for_each(|scope| scope.is_incomplete = true);
    }
}

fn clash(place: Text, first: Text, is_hidden: bool) -> Diagnostic {
    if is_hidden {
        let message = format!("`{first}` of `{place}` is hidden by a declaration of this schema");
        return Diagnostic::warning(Code::DuplicateName, place, message)
            .with_related(first, "this one is used");
    }
    let message = format!("this interface brings a second `{first}` into the schema");
    Diagnostic::error(Code::DuplicateName, place, message)
        .with_related(first, "the first one")
        .with_help("list the items to interface, and rename one with AS".to_owned())
}

fn check_named_items(
    scopes: &mut Scopes,
    importer: ScopeId,
    exporters: &[Option<ScopeId>],
    report: &mut Report,
) {
    let mut failed = Vec::new();
    for (interface, exporter) in scopes.schemas[importer.0].interfaces.iter().zip(exporters) {
        for &(name, alias) in interface.items.iter().flatten() {
            let (schema, is_use) = (scopes.str(interface.schema), interface.is_use);
            if !exporter.is_some_and(|exporter| {
                check_named_item(
                    scopes,
                    (exporter, schema),
                    scopes.text(name),
                    is_use,
                    report,
                )
            }) {
                failed.push(scopes.text(alias.unwrap_or(name)));
            }
        }
    }
    for name in failed {
        scopes[importer].names.insert(
            name,
            Binding {
                item: None,
                interfacing: Interfacing::Referenced,
            },
        );
    }
}

/// Whether the name could be interfaced.
fn check_named_item(
    scopes: &Scopes,
    (exporter, schema): (ScopeId, &str),
    name: Text,
    is_use: bool,
    report: &mut Report,
) -> bool {
    let Some(&Binding {
        item: Some(item),
        interfacing,
    }) = scopes[exporter].names.get(&name)
    else {
        let help = scopes
            .suggester
            .suggest(&name, scopes.names(exporter, |_| true));
        let (message, is_consequence) = (
            format!("`{schema}` has no `{name}`"),
            scopes.may_have_lost(exporter, &name),
        );
        report.add_unless(
            is_consequence,
            Diagnostic::error(Code::UndefinedName, name, message).with_help(help),
        );
        return false;
    };
    let message = match item {
        Item::Rule(_) => {
            let message = format!(
                "`{name}` is a rule, which comes with its entities and cannot be interfaced"
            );
            report
                .diagnostics
                .push(Diagnostic::error(Code::BadInterface, name, message));
            return false;
        }
        _ if is_use && !can_be_used(item) => format!(
            "`{name}` is {}, which only REFERENCE FROM can interface",
            item.kind()
        ),
        _ if interfacing == Interfacing::Referenced => {
            format!("`{schema}` only REFERENCEs `{name}`, and so does not pass it on")
        }
        _ => return true,
    };
    report
        .diagnostics
        .push(Diagnostic::warning(Code::BadInterface, name, message));
    true
}
