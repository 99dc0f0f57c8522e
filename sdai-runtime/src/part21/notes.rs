//! The kinds of finding that reading reports, and a tally that stays small however much is found.

use std::sync::Arc;

use crate::diagnostic::TextPosition;
use crate::{Diagnostic, Severity};

/// What a finding means for the data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    /// Worth knowing, though the file conforms.
    Remark,
    /// Not conforming, but with one sensible meaning.
    Tolerated,
    /// Well formed and kept, but not what the schema says.
    Misfit,
    /// Could not be kept.
    Loss,
}

macro_rules! kinds {
    ($($class:ident $kind:ident $code:literal $summary:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Kind { $($kind),* }

        impl Kind {
            const ALL: &[Kind] = &[$(Kind::$kind),*];
            const COUNT: usize = Self::ALL.len();

            pub(crate) fn class(self) -> Class {
                match self { $(Kind::$kind => Class::$class),* }
            }

            pub(crate) fn code(self) -> &'static str {
                match self { $(Kind::$kind => $code),* }
            }

            /// The message when there is nothing more particular to say.
            pub(crate) fn summary(self) -> &'static str {
                match self { $(Kind::$kind => $summary),* }
            }
        }
    };
}

kinds! {
    Remark NoSchema "no-schema" "no schema is at hand, so the values are not checked";
    Remark SchemaSubstituted "schema-substituted" "the file is read with another schema than it names";
    Remark CarriedOver "carried-over-entity" "instances are of entities from a draft or from another protocol";
    Remark ForeignSection "foreign-section" "a data section of another schema is kept untyped";
    Remark Signature "signature" "a signature does not fit what is written";
    Remark OtherModel "other-model" "instances of other models are referred to, and not written";
    Remark ArchiveEntries "archive-entries" "the archive holds other files, which are not read";
    Remark C1Control "c1-control" "a string holds C1 control characters, which usually come from bytes of another code page; name it with --encoding, such as windows-1252 or shift_jis";
    Remark NotInEncoding "not-in-encoding" "the `\\X\\` or `\\S\\` bytes of a string are not valid in the named encoding, and are read as ISO 8859-1";
    Tolerated ByteOrderMark "byte-order-mark" "the file begins with a byte order mark";
    Tolerated Utf16 "utf-16" "the file is in UTF-16, not ASCII";
    Tolerated SurroundingText "surrounding-text" "text outside the exchange structure is ignored";
    Tolerated Structure "structure" "a section keyword is missing or out of place";
    Tolerated Header "header" "the header has missing, surplus or unknown parts";
    Tolerated Punctuation "punctuation" "a separator that is surplus, missing or not ASCII is passed over";
    Tolerated LowerCase "lower-case" "a keyword, enumeration item or binary in lower case is read as upper case";
    Tolerated SloppyNumber "sloppy-number" "a real is not spelled as digits, a point and an optional exponent with `E`";
    Tolerated ZeroName "zero-name" "instance names begin at #1; #0 is kept";
    Tolerated PartOrder "part-order" "the parts of a complex instance are not in alphabetical order";
    Tolerated StrayBackslash "stray-backslash" "a backslash in a string begins no valid directive, and is read as itself";
    Tolerated SloppyEscape "sloppy-escape" "a directive in a string is in lower case, empty, split or not closed";
    Tolerated Apostrophe "apostrophe" "an apostrophe in a string is not escaped as it should be";
    Tolerated Unquoted "unquoted-string" "a string has no apostrophes around it";
    Tolerated RepeatedInstance "repeated-instance" "an instance is repeated with the same values, and is read once";
    Tolerated ControlCharacter "control-character" "a string holds a control character that is not escaped";
    Tolerated RawUnicode "raw-unicode" "a string holds characters beyond ASCII that are not escaped";
    Tolerated RawBytes "raw-bytes" "a string holds bytes that are neither ASCII nor UTF-8, read as Windows-1252; name the file's encoding if it is another";
    Tolerated IntegerForReal "integer-for-real" "an integer stands where a real belongs, and is read as one";
    Misfit NumberRange "number-range" "a number is too large for 64 bits, and is kept as text";
    Misfit UnknownEntity "unknown-entity" "an instance is of an entity that the schema lacks";
    Misfit AbstractEntity "abstract-entity" "an instance is of an abstract entity alone";
    Misfit AttributeCount "attribute-count" "an instance has too few or too many values";
    Misfit Parts "complex-parts" "a complex instance lacks or repeats a part";
    Misfit WrongType "wrong-type" "a value is not of its attribute's type";
    Misfit Dangling "dangling-reference" "a reference names no instance of the file";
    Misfit DefinedTwice "defined-twice" "an external reference, an anchor or a data section has a name that is already taken";
    Loss BadValue "bad-value" "a token that is not a value is read as `$`";
    Loss Syntax "syntax" "the syntax is broken";
    Loss RepeatedName "repeated-name" "an instance has the name of an earlier one";
    Loss CutShort "cut-short" "the file ends too soon";
    Loss Undecodable "undecodable" "bytes that are not valid in the file's encoding are read as U+FFFD";
    Loss SecondStructure "second-structure" "instances or another exchange structure follow the end, and are not read";
}

#[derive(Clone, Debug)]
struct Note {
    kind: Kind,
    place: TextPosition,
    message: String,
}

/// Counts every finding, and keeps the first few of each kind.
#[derive(Clone, Debug)]
pub(crate) struct Notes {
    cap: u64,
    counts: [u64; Kind::COUNT],
    /// Up to the cap plus one of each kind. The extra note gives the position for the summary of
    /// the rest.
    kept: Vec<Note>,
}

impl Notes {
    pub(crate) fn new(cap: usize) -> Self {
        Self {
            cap: cap as u64,
            counts: [0; Kind::COUNT],
            kept: Vec::new(),
        }
    }

    /// An empty tally with the same cap.
    pub(crate) fn fresh(&self) -> Self {
        Self::new(self.cap as usize)
    }

    #[cold]
    pub(crate) fn add(
        &mut self,
        kind: Kind,
        place: TextPosition,
        message: impl FnOnce() -> String,
    ) {
        let count = &mut self.counts[kind as usize];
        if *count <= self.cap {
            let message = message();
            self.kept.push(Note {
                kind,
                place,
                message,
            });
        }
        *count += 1;
    }

    /// Adds a finding with its kind's own message.
    pub(crate) fn add_plain(&mut self, kind: Kind, place: TextPosition) {
        self.add(kind, place, || kind.summary().to_owned());
    }

    /// Adds the findings from a later part of the file.
    pub(crate) fn append(&mut self, later: Notes) {
        let totals = std::array::from_fn(|kind| self.counts[kind] + later.counts[kind]);
        for note in later.kept {
            self.add(note.kind, note.place, || note.message);
        }
        self.counts = totals;
    }

    pub(crate) fn has_kind(&self, kind: Kind) -> bool {
        self.counts[kind as usize] > 0
    }

    pub(crate) fn has(&self, class: Class) -> bool {
        self.kept.iter().any(|note| note.kind.class() == class)
    }

    /// The findings in file order, with one summary for those of a kind beyond the cap.
    pub(crate) fn report(&self, file: &Arc<str>) -> Vec<Diagnostic> {
        let mut notes = self.kept.clone();
        let mut seen = [0; Kind::COUNT];
        for note in &mut notes {
            let kind = note.kind as usize;
            let (total, more) = (
                self.counts[kind],
                self.counts[kind].saturating_sub(self.cap),
            );
            if seen[kind] == self.cap && more > 1 {
                note.message = format!(
                    "{more} more from here on, {total} in all: {}",
                    note.kind.summary()
                );
            }
            seen[kind] += 1;
        }
        notes.sort_by_key(|note| (note.place, note.kind as usize));
        notes
            .into_iter()
            .map(|note| note.into_diagnostic(file))
            .collect()
    }
}

impl Note {
    fn into_diagnostic(self, file: &Arc<str>) -> Diagnostic {
        let crate::store::FilePosition { line, column } = self.place.into();
        Diagnostic {
            severity: match self.kind.class() {
                Class::Remark | Class::Tolerated => Severity::Warning,
                Class::Misfit | Class::Loss => Severity::Error,
            },
            code: self.kind.code(),
            message: self.message,
            file: file.clone(),
            line,
            column,
        }
    }
}

impl Diagnostic {
    /// Whether the diagnostic reports something in the file that could not be kept.
    pub fn is_loss(&self) -> bool {
        self.class() == Some(Class::Loss)
    }

    pub(super) fn class(&self) -> Option<Class> {
        let kind = Kind::ALL.iter().find(|kind| kind.code() == self.code);
        kind.map(|kind| kind.class())
    }
}

impl From<TextPosition> for crate::store::FilePosition {
    #[inline]
    fn from(place: TextPosition) -> Self {
        Self {
            line: place.line.try_into().unwrap_or(u32::MAX),
            column: place.column.try_into().unwrap_or(u32::MAX),
        }
    }
}

impl From<crate::store::FilePosition> for TextPosition {
    fn from(place: crate::store::FilePosition) -> Self {
        Self {
            line: place.line.into(),
            column: place.column.into(),
        }
    }
}
