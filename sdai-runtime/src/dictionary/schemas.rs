//! The four schemas of ISO 10303-22.

use std::sync::{LazyLock, Mutex, PoisonError};

use express_parser::{SchemaSet, Source};

use crate::Schema;

/// A copy of the file in `sdai-schemas`. That crate's typed modules work only while the two files
/// are identical.
const TEXT: &str = include_str!("sdai.exp");

/// The four schemas, for the runtime's own use. Unlike the public functions, this does not keep
/// them alive after [`release_schemas`].
#[derive(Clone)]
pub(crate) struct OwnSchemas {
    pub(crate) dictionary: Schema,
    pub(crate) session: Schema,
    pub(crate) population: Schema,
    pub(crate) parameter_data: Schema,
}

static PARSED: Mutex<Option<OwnSchemas>> = Mutex::new(None);

pub(crate) fn own_schemas() -> OwnSchemas {
    let parse = || {
        let set = SchemaSet::parse([Source::new("sdai.exp", TEXT)]);
        let schema = |name| set.schema(name).expect("the built-in text is valid").into();
        OwnSchemas {
            dictionary: schema("sdai_dictionary_schema"),
            session: schema("sdai_session_schema"),
            population: schema("sdai_population_schema"),
            parameter_data: schema("sdai_parameter_data_schema"),
        }
    };
    let mut parsed = PARSED.lock().unwrap_or_else(PoisonError::into_inner);
    parsed.get_or_insert_with(parse).clone()
}

/// Frees the four schemas once nothing uses them, so that a leak checker finds nothing after the
/// last session. They are parsed again if they are needed.
#[doc(hidden)]
pub fn release_schemas() {
    *PARSED.lock().unwrap_or_else(PoisonError::into_inner) = None;
    crate::schema::keywords::release_carried_over();
}

macro_rules! schemas {
    ($($(#[$doc:meta])* $function:ident = $field:ident,)*) => {$(
        $(#[$doc])*
        pub fn $function() -> &'static Schema {
            static SCHEMA: LazyLock<Schema> = LazyLock::new(|| own_schemas().$field);
            &SCHEMA
        }
    )*};
}

schemas! {
    /// The schema of every [`Dictionary`](super::Dictionary) (ISO 10303-22, clause 6).
    dictionary_schema = dictionary,
    /// The schema of the session data (clause 7). It USEs the population and dictionary schemas.
    session_schema = session,
    /// The schema of models, schema instances, extents and scopes (clause 8).
    population_schema = population,
    /// The schema that names the kinds of value that operations take (clause 9).
    parameter_data_schema = parameter_data,
}
