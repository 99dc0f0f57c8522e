//! The four schemas of ISO 10303-22.

use std::sync::LazyLock;

use express_parser::{SchemaSet, Source};

use crate::Schema;

/// A copy of the file in `sdai-schemas`. Its typed modules fit only while the two are the same.
const TEXT: &str = include_str!("sdai.exp");

static SET: LazyLock<SchemaSet> =
    LazyLock::new(|| SchemaSet::parse([Source::new("sdai.exp", TEXT)]));

macro_rules! schemas {
    ($($(#[$doc:meta])* $function:ident = $name:literal,)*) => {$(
        $(#[$doc])*
        pub fn $function() -> &'static Schema {
            static SCHEMA: LazyLock<Schema> =
                LazyLock::new(|| SET.schema($name).expect("the built-in text is valid").into());
            &SCHEMA
        }
    )*};
}

schemas! {
    /// The schema of every [`Dictionary`](super::Dictionary) (ISO 10303-22, clause 6).
    dictionary_schema = "sdai_dictionary_schema",
    /// The schema of the session data (clause 7). It USEs the population and dictionary schemas.
    session_schema = "sdai_session_schema",
    /// The schema of models, schema instances, extents and scopes (clause 8).
    population_schema = "sdai_population_schema",
    /// The schema that names the kinds of value that operations take (clause 9).
    parameter_data_schema = "sdai_parameter_data_schema",
}
