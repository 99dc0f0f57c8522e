//! The error indicators of ISO 10303-22, clause 11.

use std::fmt;

macro_rules! codes {
    ($($variant:ident = $number:literal, $indicator:literal, $meaning:literal;)*) => {
        /// What kind of thing went wrong: an error indicator of ISO 10303-22, clause 11.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum ErrorCode {$(
            #[doc = concat!("`", $indicator, "`. ", $meaning)]
            $variant = $number,
        )*}

        impl ErrorCode {
            /// Every code, in the order of their numbers.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The standard's name for it, such as `EI_NEXS`.
            pub fn indicator(self) -> &'static str {
                match self {
                    $(Self::$variant => $indicator,)*
                }
            }
        }
    };
}

codes! {
    SessionOpen = 10, "SS_OPN", "A session is open already.";
    SessionNotAvailable = 20, "SS_NAVL", "No session can be opened.";
    SessionNotOpen = 30, "SS_NOPN", "The session has been closed.";
    NoSuchRepository = 40, "RP_NEXS", "There is no such repository.";
    RepositoryNotAvailable = 50, "RP_NAVL", "The repository cannot be reached.";
    RepositoryOpen = 60, "RP_OPN", "The repository is open already.";
    RepositoryNotOpen = 70, "RP_NOPN", "The repository has not been opened.";
    DuplicateRepository = 75, "RP_DUP", "A repository has that name or place already (ISO/TS 10303-27).";
    TransactionEndedAbnormally = 80, "TR_EAB", "The transaction came to an abnormal end.";
    TransactionExists = 90, "TR_EXS", "A transaction is under way already.";
    TransactionNotAvailable = 100, "TR_NAVL", "The transaction cannot be used for now.";
    TransactionReadWrite = 110, "TR_RW", "The transaction may write.";
    TransactionNotReadWrite = 120, "TR_NRW", "The transaction may not write.";
    NoTransaction = 130, "TR_NEXS", "No transaction is under way.";
    ModelNotDomainEquivalent = 140, "MO_NDEQ", "The model's schema has no equivalence with the other.";
    NoSuchModel = 150, "MO_NEXS", "There is no such model.";
    InvalidModel = 160, "MO_NVLD", "The model cannot be used here.";
    DuplicateModel = 170, "MO_DUP", "A model has that name already.";
    AccessNotReadWrite = 180, "MX_NRW", "The model is not open for writing.";
    AccessNotDefined = 190, "MX_NDEF", "Access to the model has not been started.";
    AccessReadWrite = 200, "MX_RW", "The model is open for writing.";
    AccessReadOnly = 210, "MX_RO", "The model is open for reading only.";
    SchemaNotDefined = 220, "SD_NDEF", "The schema is missing or has errors.";
    EntityNotDefined = 230, "ED_NDEF", "The schema has no such entity.";
    EntityNotDomainEquivalent = 240, "ED_NDEQ", "The entity has no equivalent in the other schema.";
    InvalidEntity = 250, "ED_NVLD", "The entity cannot be used here.";
    RuleNotDefined = 260, "RU_NDEF", "The schema has no such rule.";
    ExpressionNotSupported = 270, "EX_NSUP", "An expression could not be evaluated.";
    InvalidAttribute = 280, "AT_NVLD", "The attribute cannot be used here.";
    AttributeNotDefined = 290, "AT_NDEF", "The instance has no such attribute.";
    DuplicateSchemaInstance = 300, "SI_DUP", "A schema instance has that name already.";
    NoSuchSchemaInstance = 310, "SI_NEXS", "There is no such schema instance.";
    NoSuchInstance = 320, "EI_NEXS", "There is no such entity instance.";
    InstanceNotAvailable = 330, "EI_NAVL", "The entity instance cannot be reached.";
    InvalidInstance = 340, "EI_NVLD", "The entity instance cannot be used here.";
    InstanceNotExported = 350, "EI_NEXP", "The entity instance is not on the export list.";
    NoSuchScope = 360, "SC_NEXS", "There is no such scope.";
    ScopeExists = 370, "SC_EXS", "There is a scope already.";
    NoSuchAggregate = 380, "AI_NEXS", "There is no such aggregate.";
    InvalidAggregate = 390, "AI_NVLD", "The aggregate cannot be used here.";
    EmptyAggregate = 400, "AI_NSET", "The aggregate has no members.";
    InvalidValue = 410, "VA_NVLD", "The value cannot be used here.";
    NoSuchValue = 420, "VA_NEXS", "The value is not there.";
    ValueNotSet = 430, "VA_NSET", "There is no value.";
    InvalidValueType = 440, "VT_NVLD", "The value has the wrong type.";
    NoSuchIterator = 450, "IR_NEXS", "There is no such iterator.";
    NoCurrentMember = 460, "IR_NSET", "The iterator is not at a member.";
    InvalidIndex = 470, "IX_NVLD", "The index is out of range.";
    RecordingNotSet = 480, "ER_NSET", "Events are not being recorded.";
    InvalidOperator = 490, "OP_NVLD", "The operator cannot be used here.";
    FunctionNotAvailable = 500, "FN_NAVL", "The operation is not offered.";
    RepositoryNotExportable = 530, "RP_NCTE", "The repository cannot be written as one exchange file (ISO/TS 10303-27).";
    System = 1000, "SY_ERR", "A file, a database or a limit got in the way.";
}

impl ErrorCode {
    /// The standard's number for it.
    pub fn number(self) -> u32 {
        self as u32
    }
}

impl fmt::Display for ErrorCode {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.indicator())
    }
}
