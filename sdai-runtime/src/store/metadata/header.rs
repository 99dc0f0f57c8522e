//! The header section (ISO 10303-21, clause 8).

use super::record::{Parameter, Record};
use crate::diagnostic::TextPosition;

/// The shape of a field of a required entry.
#[derive(Clone, Copy)]
pub(crate) enum Field {
    Text,
    Texts,
}

/// The entries that every header begins with.
pub(crate) const REQUIRED: [(&str, &[Field]); 3] = {
    use Field::{Text, Texts};
    [
        ("FILE_DESCRIPTION", &[Texts, Text]),
        ("FILE_NAME", &[Text, Text, Texts, Texts, Text, Text, Text]),
        ("FILE_SCHEMA", &[Texts]),
    ]
};
const DESCRIPTION: usize = 0;
const NAME: usize = 1;
const SCHEMA: usize = 2;
/// What a file says about itself: its entries as they were read, user-defined ones too.
///
/// A getter gives an empty answer for a field that is missing or of the wrong type. The writer
/// supplies the required entries and fields that are missing.
///
/// ```
/// use sdai_runtime::part21::Header;
///
/// let mut header = Header::default();
/// header.set_name("bracket.stp");
/// header.set_organizations(["Drawing office"]);
/// assert_eq!(header.name(), "bracket.stp");
/// assert_eq!(
///     header.entries()[0].to_string(),
///     "FILE_NAME('bracket.stp','',(''),('Drawing office'),'','','')"
/// );
/// ```
#[derive(Clone, Debug, Default)]
pub struct Header {
    entries: Vec<Record>,
    /// Where the entries stood in the file, for as long as they keep their positions.
    places: Vec<TextPosition>,
}

impl PartialEq for Header {
    fn eq(&self, other: &Self) -> bool {
        self.entries == other.entries
    }
}

macro_rules! text_fields {
    ($($get:ident $set:ident $entry:ident $index:literal $what:literal;)*) => {$(
        #[doc = concat!("The ", $what, ".")]
        pub fn $get(&self) -> &str {
            self.field($entry, $index).and_then(Parameter::as_str).unwrap_or_default()
        }

        #[doc = concat!("Sets the ", $what, ".")]
        pub fn $set(&mut self, text: impl Into<String>) {
            self.set_field($entry, $index, Parameter::String(text.into()));
        }
    )*};
}

macro_rules! list_fields {
    ($($get:ident $set:ident $entry:ident $index:literal $what:literal;)*) => {$(
        #[doc = concat!("The ", $what, ".")]
        pub fn $get(&self) -> Vec<&str> {
            let members = self.field($entry, $index).map(Parameter::members);
            members.unwrap_or_default().iter().filter_map(Parameter::as_str).collect()
        }

        #[doc = concat!("Sets the ", $what, ".")]
        pub fn $set(&mut self, texts: impl IntoIterator<Item = impl Into<String>>) {
            let members = texts.into_iter().map(|text| Parameter::String(text.into()));
            self.set_field($entry, $index, Parameter::List(members.collect()));
        }
    )*};
}

impl Header {
    text_fields! {
        implementation_level set_implementation_level DESCRIPTION 1 "edition and conformance class, such as `2;1`";
        name set_name NAME 0 "name of the file";
        time_stamp set_time_stamp NAME 1 "time at which the file was made, in ISO 8601";
        preprocessor_version set_preprocessor_version NAME 4 "software that wrote the file";
        originating_system set_originating_system NAME 5 "software that the data came from";
        authorization set_authorization NAME 6 "person who allowed the file to be sent";
    }

    list_fields! {
        description set_description DESCRIPTION 0 "lines that say what the file holds";
        authors set_authors NAME 2 "authors";
        organizations set_organizations NAME 3 "authors' organizations";
        schemas set_schemas SCHEMA 0 "names in FILE_SCHEMA, each with any `{ ... }` identifier";
    }

    /// Every entry, in the file's order.
    pub fn entries(&self) -> &[Record] {
        &self.entries
    }

    /// The entries, to add, change or remove any.
    pub fn entries_mut(&mut self) -> &mut Vec<Record> {
        self.places.clear();
        &mut self.entries
    }

    /// The first entry with this keyword, ignoring case.
    pub fn entry(&self, keyword: &str) -> Option<&Record> {
        self.position(keyword).map(|index| &self.entries[index])
    }

    pub(crate) fn position(&self, keyword: &str) -> Option<usize> {
        self.entries
            .iter()
            .position(|entry| entry.keyword.eq_ignore_ascii_case(keyword))
    }

    fn field(&self, entry: usize, index: usize) -> Option<&Parameter> {
        self.entry(REQUIRED[entry].0)?.parameters.get(index)
    }

    fn set_field(&mut self, entry: usize, index: usize, value: Parameter) {
        self.complete_entry(entry).parameters[index] = value;
    }

    /// A required entry, with empty fields for those that it lacks.
    fn complete_entry(&mut self, entry: usize) -> &mut Record {
        let (keyword, fields) = REQUIRED[entry];
        let position = self.position(keyword).unwrap_or_else(|| {
            self.entries.push(Record::new(keyword, []));
            self.entries.len() - 1
        });
        let record = &mut self.entries[position];
        for field in fields.iter().skip(record.parameters.len()) {
            record.parameters.push(match field {
                Field::Text if entry == DESCRIPTION => "2;1".into(),
                Field::Text => "".into(),
                Field::Texts => Parameter::List(vec!["".into()]),
            });
        }
        record
    }

    /// This header as it is written: the required entries come first, and are complete.
    pub(crate) fn completed(&self, schema: &str) -> Header {
        let mut header = self.clone();
        if header.schemas().iter().all(|name| name.is_empty()) && !schema.is_empty() {
            header.set_schemas([schema.to_ascii_uppercase()]);
        }
        for entry in 0..REQUIRED.len() {
            header.complete_entry(entry);
        }
        let rank = |entry: &Record| {
            REQUIRED
                .iter()
                .position(|(keyword, _)| entry.keyword == *keyword)
        };
        header
            .entries_mut()
            .sort_by_key(|entry| rank(entry).unwrap_or(REQUIRED.len()));
        header
    }

    pub(crate) fn push(&mut self, entry: Record, place: TextPosition) {
        self.entries.push(entry);
        self.places.push(place);
    }

    /// Where an entry stood, if it was read from a file.
    pub(crate) fn place(&self, index: usize) -> Option<TextPosition> {
        self.places.get(index).copied()
    }

    pub(crate) fn schema_place(&self) -> TextPosition {
        let position = self.position(REQUIRED[SCHEMA].0);
        position
            .and_then(|index| self.place(index))
            .unwrap_or(TextPosition::START)
    }

    /// Whether the file claims edition 3, whose strings may hold UTF-8.
    pub(crate) fn is_edition_3(&self) -> bool {
        self.implementation_level().starts_with("4;")
    }
}
