//! Several schemas in several sources, as one whole.

use std::fmt;
use std::sync::Arc;

use crate::check::Depth;
use crate::diagnostic::Code;
use crate::resolve::Resolved;
use crate::syntax::Threads;
use crate::{Diagnostic, Error, Item, Schema, Source, Span, Text, check, view};

/// The schemas of some sources, which may interface each other. Cloning is cheap.
#[derive(Clone)]
pub struct SchemaSet(pub(crate) Arc<Resolved>);

impl SchemaSet {
    /// Parses and resolves the declarations. Expressions and statements wait for their first use.
    ///
    /// The order of the sources decides the ids of the declarations.
    pub fn parse(sources: impl IntoIterator<Item = Source>) -> Self {
        Self::parse_on(sources.into_iter().collect(), Threads::One)
    }

    /// As [`SchemaSet::parse`], with the same result. A second thread helps with a long source.
    #[doc(hidden)]
    pub fn parse_in_parallel(sources: Vec<Source>) -> Self {
        Self::parse_on(sources, Threads::Two)
    }

    fn parse_on(sources: Vec<Source>, threads: Threads) -> Self {
        Self(Arc::new(Resolved::new(sources, threads)))
    }

    /// The sources, in order.
    pub fn sources(&self) -> &[Source] {
        self.0.sources()
    }

    /// Every error and warning, in text order. This resolves all expressions and statements too,
    /// and checks their types, their known values and their flow.
    ///
    /// ```
    /// use express_parser::{SchemaSet, Source};
    ///
    /// let text = "SCHEMA s; ENTITY disc; radius : REAL; WHERE raduis > 0; END_ENTITY; END_SCHEMA;";
    /// let found = SchemaSet::parse([Source::new("s.exp", text)]).check();
    /// assert_eq!((found[0].code(), found[0].column()), ("undefined-name", 45));
    /// assert_eq!(found[0].help(), Some("did you mean `radius`?"));
    /// ```
    pub fn check(&self) -> Vec<Diagnostic> {
        check::everything(&self.0, Depth::Meaning)
    }

    /// As [`SchemaSet::check`], for so many of the first sources. Of the others it gives only the
    /// errors that keep a schema of the first from loading, and so from being checked in full.
    #[doc(hidden)]
    pub fn check_first(&self, sources: usize) -> Vec<Diagnostic> {
        let (scopes, report) = (&self.0.scopes, &self.0.report);
        let is_first = |place: Span| (place.source as usize) < sources;
        let is_needed = |other: usize| {
            let mut schemas = scopes.schemas.iter().enumerate();
            schemas.any(|(index, it)| is_first(it.span) && scopes.reached_from(index)[other])
        };
        let obstacles: Vec<_> = (report.diagnostics.iter())
            .filter(|fault| fault.is_error() && !is_first(fault.span()))
            .map(Diagnostic::span)
            .filter(|&place| scopes.schema_around(place).is_some_and(is_needed))
            .collect();
        let mut diagnostics = self.check();
        diagnostics.retain(|it| is_first(it.span()) || obstacles.contains(&it.span()));
        diagnostics
    }

    /// As [`SchemaSet::check`], without the warnings about types, values and flow in expressions and
    /// statements. Published schemas have those, and whoever compiles one cannot mend them.
    #[doc(hidden)]
    pub fn check_names(&self) -> Vec<Diagnostic> {
        check::everything(&self.0, Depth::Names)
    }

    /// As [`SchemaSet::check_names`], for the schemas with these names and those that they interface.
    #[doc(hidden)]
    pub fn check_used_by(&self, names: &[String]) -> Vec<Diagnostic> {
        let scopes = &self.0.scopes;
        let named = names.iter().map(|name| scopes.schemas_by_name.get(name));
        // A syntax error anywhere may be why a name is missing.
        let Some(named) = named.collect::<Option<Vec<_>>>() else {
            return self.check_names();
        };
        let reached = named.into_iter().flatten();
        let reached: Vec<_> = reached.map(|&index| scopes.reached_from(index)).collect();
        let mut diagnostics = self.check_names();
        diagnostics.retain(|diagnostic| {
            self.0
                .scopes
                .schema_around(diagnostic.span())
                .is_some_and(|schema| reached.iter().any(|is_reached| is_reached[schema]))
        });
        diagnostics
    }

    /// Each schema in text order, even one with errors.
    pub fn summaries(&self) -> impl DoubleEndedIterator<Item = &Summary> + ExactSizeIterator {
        self.0.scopes.schemas.iter().map(|schema| &schema.summary)
    }

    /// The schema with this name, in any case.
    ///
    /// It fails on an error that leaves a declaration of this schema, or of one that it interfaces,
    /// unresolved. Only [`SchemaSet::check`] finds all errors.
    pub fn schema(&self, name: &str) -> Result<Schema, Error> {
        let scopes = &self.0.scopes;
        let first = scopes
            .schemas_by_name
            .get(name)
            .map(|namesakes| scopes.schemas[namesakes[0]].summary.name.clone());
        match scopes.schema_named(name, first.unwrap_or_else(nowhere)) {
            Ok(index) => self.schema_at(index),
            Err(missing) if missing.code() == Code::AmbiguousName.as_str() => Err(missing.into()),
            Err(missing) => Err(self.syntax_errors().unwrap_or(missing.into())),
        }
    }

    /// The last schema that no other interfaces, or else the last of all. It fails as
    /// [`SchemaSet::schema`] does.
    pub fn main_schema(&self) -> Result<Schema, Error> {
        let schemas = &self.0.scopes.schemas;
        let main = schemas
            .iter()
            .rposition(|schema| !schema.summary.is_interfaced)
            .or(schemas.len().checked_sub(1));
        let none =
            || Diagnostic::error(Code::UndefinedSchema, nowhere(), "there is no schema").into();
        self.schema_at(main.ok_or_else(|| self.syntax_errors().unwrap_or_else(none))?)
    }

    /// What may be the reason that a schema is missing.
    fn syntax_errors(&self) -> Option<Error> {
        let codes = [Code::Syntax, Code::Limit].map(Code::as_str);
        Error::among(
            self.0
                .report
                .diagnostics
                .iter()
                .filter(|diagnostic| codes.contains(&diagnostic.code())),
        )
    }

    pub(crate) fn schema_at(&self, index: usize) -> Result<Schema, Error> {
        let is_reached = self.0.scopes.reached_from(index);
        let report = &self.0.report;
        let concerns = |diagnostic: &&Diagnostic| {
            self.0
                .scopes
                .schema_around(diagnostic.span())
                .is_some_and(|schema| is_reached[schema])
        };
        let error = |diagnostics: &[Diagnostic]| Error::among(diagnostics.iter().filter(concerns));
        match error(&report.diagnostics).or_else(|| error(&report.consequences)) {
            Some(error) => Err(error),
            None => Ok(view::schema(&self.0, index, &is_reached)),
        }
    }
}

fn nowhere() -> Text {
    Source::new("", "").excerpt(Span {
        source: u32::MAX,
        start: 0,
        end: 0,
    })
}

impl fmt::Debug for SchemaSet {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_set()
            .entries(self.summaries().map(Summary::name))
            .finish()
    }
}

/// A schema's name, and the counts of its own declarations, nested ones too.
#[derive(Clone, Debug)]
pub struct Summary {
    pub(crate) name: Text,
    version: Option<String>,
    interfaces: Vec<Text>,
    pub(crate) is_interfaced: bool,
    counts: Counts,
}

#[derive(Clone, Debug, Default)]
struct Counts {
    entities: usize,
    types: usize,
    functions: usize,
    procedures: usize,
    rules: usize,
    constants: usize,
}

macro_rules! counts {
    ($($kind:ident: $variant:ident),*) => {
        impl Summary {
            $(
                #[doc = concat!("How many ", stringify!($kind), " it declares.")]
                pub fn $kind(&self) -> usize {
                    self.counts.$kind
                }
            )*

            pub(crate) fn count(&mut self, item: Item) {
                match item {
                    $(Item::$variant(_) => self.counts.$kind += 1,)*
                }
            }
        }
    };
}

counts!(entities: Entity, types: Type, functions: Function, procedures: Procedure, rules: Rule, constants: Constant);

impl Summary {
    pub(crate) fn new(name: Text, version: Option<String>, interfaces: Vec<Text>) -> Self {
        Self {
            name,
            version,
            interfaces,
            is_interfaced: false,
            counts: Counts::default(),
        }
    }

    /// Its name, as spelled.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The version identifier after its name, without the quotes.
    pub fn version(&self) -> Option<&str> {
        self.version.as_deref()
    }

    /// The name of the source that declares it.
    pub fn file(&self) -> &str {
        self.name.source.name()
    }

    /// The place in [`SchemaSet::sources`] of the source that declares it.
    pub fn source(&self) -> usize {
        self.name.span.source as usize
    }

    /// The schema names in its USE FROM and REFERENCE FROM clauses.
    pub fn interfaces(&self) -> impl Iterator<Item = &str> {
        self.interfaces.iter().map(Text::as_str)
    }

    /// Whether another schema of the set has an interface to it.
    pub fn is_interfaced(&self) -> bool {
        self.is_interfaced
    }
}
