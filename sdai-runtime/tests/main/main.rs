//! The runtime, through its public API.

mod catalog;
mod dictionary;
mod evaluation;
mod graph;
mod model;
mod part21;
#[cfg(feature = "sqlite")]
mod repositories;
mod session;
mod session_data;
mod tools;

/// A file for the schema `S`. `sections` stand between the header and the data.
fn exchange_file(sections: &str, data: &str) -> String {
    let level = if sections.is_empty() { "2;1" } else { "4;2" };
    format!(
        "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'{level}');FILE_NAME('','',(''),(''),'','','');\
         FILE_SCHEMA(('S'));ENDSEC;{sections}DATA;{data}ENDSEC;END-ISO-10303-21;"
    )
}
