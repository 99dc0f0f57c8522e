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

            /// The standard's name for the code, such as `EI_NEXS`.
            pub fn indicator(self) -> &'static str {
                match self {
                    $(Self::$variant => $indicator,)*
                }
            }
        }
    };
}

codes! {
    SessionOpen = 10, "SS_OPN", "A session is already open.";
    SessionNotAvailable = 20, "SS_NAVL", "No session can be opened. For example, `SDAI_TRANSACTION_LEVEL` is not 1, 2 or 3.";
    SessionNotOpen = 30, "SS_NOPN", "The session is closed.";
    NoSuchRepository = 40, "RP_NEXS", "The repository does not exist.";
    RepositoryNotAvailable = 50, "RP_NAVL", "The repository cannot be reached or used. For example, the connection failed.";
    RepositoryOpen = 60, "RP_OPN", "The repository is already open.";
    RepositoryNotOpen = 70, "RP_NOPN", "The repository is not open.";
    DuplicateRepository = 75, "RP_DUP", "Another repository has that name or location. This code comes from Part 27.";
    TransactionEndedAbnormally = 80, "TR_EAB", "A commit was interrupted, and may have been stored.";
    TransactionExists = 90, "TR_EXS", "A transaction has already started.";
    TransactionNotAvailable = 100, "TR_NAVL", "Another writer's commit conflicts with your transaction.";
    TransactionReadWrite = 110, "TR_RW", "There are uncommitted changes. Commit or abort them first.";
    TransactionNotReadWrite = 120, "TR_NRW", "The operation needs a read-write transaction.";
    NoTransaction = 130, "TR_NEXS", "No transaction has started.";
    ModelNotDomainEquivalent = 140, "MO_NDEQ", "The model's schema has no domain equivalence with the other schema.";
    NoSuchModel = 150, "MO_NEXS", "The model does not exist.";
    InvalidModel = 160, "MO_NVLD", "The model cannot be used here. For example, it is not in the schema instance.";
    DuplicateModel = 170, "MO_DUP", "Another model in the repository has that name.";
    AccessNotReadWrite = 180, "MX_NRW", "The operation needs read-write access to the model.";
    AccessNotDefined = 190, "MX_NDEF", "Access to the model has not started.";
    AccessReadWrite = 200, "MX_RW", "Access to the model is read-write, and the operation expects read-only access or none.";
    AccessReadOnly = 210, "MX_RO", "Access to the model is read-only, and the operation expects read-write access or none.";
    SchemaNotDefined = 220, "SD_NDEF", "The schema is missing or has errors.";
    EntityNotDefined = 230, "ED_NDEF", "The schema has no such entity.";
    EntityNotDomainEquivalent = 240, "ED_NDEQ", "The entity has no equivalent in the other schema.";
    InvalidEntity = 250, "ED_NVLD", "The entity cannot be used here. For example, it is abstract.";
    RuleNotDefined = 260, "RU_NDEF", "The schema has no such rule.";
    ExpressionNotSupported = 270, "EX_NSUP", "An expression, such as a derived attribute, could not be evaluated.";
    InvalidAttribute = 280, "AT_NVLD", "The attribute cannot be used here. For example, you tried to set a derived attribute.";
    AttributeNotDefined = 290, "AT_NDEF", "The entity has no such attribute.";
    DuplicateSchemaInstance = 300, "SI_DUP", "Another schema instance in the repository has that name.";
    NoSuchSchemaInstance = 310, "SI_NEXS", "The schema instance does not exist.";
    NoSuchInstance = 320, "EI_NEXS", "The instance does not exist. For example, it was deleted.";
    InstanceNotAvailable = 330, "EI_NAVL", "The instance is not in the scope that you named.";
    InvalidInstance = 340, "EI_NVLD", "The instance cannot be used here. For example, it would make a cycle of scopes.";
    InstanceNotExported = 350, "EI_NEXP", "The instance is not on the scope's export list.";
    NoSuchScope = 360, "SC_NEXS", "The scope does not exist.";
    ScopeExists = 370, "SC_EXS", "The instance is already in a scope.";
    NoSuchAggregate = 380, "AI_NEXS", "The aggregate does not exist.";
    InvalidAggregate = 390, "AI_NVLD", "The aggregate is of the wrong kind. For example, you tried to add a member to an ARRAY.";
    EmptyAggregate = 400, "AI_NSET", "The aggregate is empty. This toolkit gives `IR_NSET` instead.";
    InvalidValue = 410, "VA_NVLD", "The value is not valid. For example, a real is not finite.";
    NoSuchValue = 420, "VA_NEXS", "The aggregate has no such member.";
    ValueNotSet = 430, "VA_NSET", "The value is unset.";
    InvalidValueType = 440, "VT_NVLD", "The value has the wrong type.";
    NoSuchIterator = 450, "IR_NEXS", "The iterator (cursor) does not exist.";
    NoCurrentMember = 460, "IR_NSET", "The iterator (cursor) is not at a member.";
    InvalidIndex = 470, "IX_NVLD", "The index is out of range.";
    RecordingNotSet = 480, "ER_NSET", "Error recording is turned off.";
    InvalidOperator = 490, "OP_NVLD", "A query has an operator that is not valid there.";
    FunctionNotAvailable = 500, "FN_NAVL", "The operation is not available. For example, it belongs to another transaction level.";
    RepositoryNotExportable = 530, "RP_NCTE", "The repository cannot be exported as one file, because it refers to another. This code comes from Part 27.";
    System = 1000, "SY_ERR", "An I/O error, a database error, corrupt data or an exceeded limit.";
}

impl ErrorCode {
    /// The standard's number for the code.
    pub fn number(self) -> u32 {
        self as u32
    }
}

impl fmt::Display for ErrorCode {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.indicator())
    }
}
