//! The list of the operations of ISO 10303-22.

use std::fmt;

macro_rules! operations {
    ($($variant:ident = $clause:literal $name:literal,)*) => {
        /// An operation of ISO 10303-22, clause 10. An [`Error`](crate::Error) names the one that
        /// failed.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Operation {
            $(#[doc = concat!($name, " (", $clause, ").")] $variant,)*
        }

        impl Operation {
            /// Every operation, in the order of the standard.
            pub const ALL: &'static [Operation] = &[$(Self::$variant),*];

            /// The number of the operation's clause, such as `10.4.8`.
            pub fn clause(self) -> &'static str {
                match self {
                    $(Self::$variant => $clause,)*
                }
            }

            /// The operation's name in the standard, such as `Commit`.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

operations! {
    OpenSession = "10.3.1" "Open session",
    RecordError = "10.4.1" "Record error",
    StartEventRecording = "10.4.2" "Start event recording",
    StopEventRecording = "10.4.3" "Stop event recording",
    CloseSession = "10.4.4" "Close session",
    OpenRepository = "10.4.5" "Open repository",
    StartTransactionReadWriteAccess = "10.4.6" "Start transaction read-write access",
    StartTransactionReadOnlyAccess = "10.4.7" "Start transaction read-only access",
    Commit = "10.4.8" "Commit",
    Abort = "10.4.9" "Abort",
    EndTransactionAccessAndCommit = "10.4.10" "End transaction access and commit",
    EndTransactionAccessAndAbort = "10.4.11" "End transaction access and abort",
    CreateNonPersistentList = "10.4.12" "Create non-persistent list",
    DeleteNonPersistentList = "10.4.13" "Delete non-persistent list",
    Query = "10.4.14" "SDAI query",
    CreateModel = "10.5.1" "Create SDAI-model",
    CreateSchemaInstance = "10.5.2" "Create schema instance",
    CloseRepository = "10.5.3" "Close repository",
    DeleteSchemaInstance = "10.6.1" "Delete schema instance",
    RenameSchemaInstance = "10.6.2" "Rename schema instance",
    AddModel = "10.6.3" "Add SDAI-model",
    RemoveModel = "10.6.4" "Remove SDAI-model",
    ValidateGlobalRule = "10.6.5" "Validate global rule",
    ValidateUniquenessRule = "10.6.6" "Validate uniqueness rule",
    ValidateInstanceReferenceDomain = "10.6.7" "Validate instance reference domain",
    ValidateSchemaInstance = "10.6.8" "Validate schema instance",
    IsValidationCurrent = "10.6.9" "Is validation current",
    DeleteModel = "10.7.1" "Delete SDAI-model",
    RenameModel = "10.7.2" "Rename SDAI-model",
    StartReadOnlyAccess = "10.7.3" "Start read-only access",
    PromoteModelToReadWrite = "10.7.4" "Promote SDAI-model to read-write",
    EndReadOnlyAccess = "10.7.5" "End read-only access",
    StartReadWriteAccess = "10.7.6" "Start read-write access",
    EndReadWriteAccess = "10.7.7" "End read-write access",
    GetEntityDefinition = "10.7.8" "Get entity definition",
    CreateEntityInstance = "10.7.9" "Create entity instance",
    UndoChanges = "10.7.10" "Undo changes",
    SaveChanges = "10.7.11" "Save changes",
    AddToScope = "10.8.1" "Add to scope",
    IsScopeOwner = "10.8.2" "Is scope owner",
    GetScope = "10.8.3" "Get scope",
    RemoveFromScope = "10.8.4" "Remove from scope",
    AddToExportList = "10.8.5" "Add to export list",
    RemoveFromExportList = "10.8.6" "Remove from export list",
    ScopedDelete = "10.8.7" "Scoped delete",
    ScopedCopy = "10.8.8" "Scoped copy",
    ValidateScopeReferenceRestrictions = "10.8.9" "Validate scope reference restrictions",
    GetComplexEntityDefinition = "10.9.1" "Get complex entity definition",
    IsSubtypeOf = "10.9.2" "Is subtype of",
    IsSdaiSubtypeOf = "10.9.3" "Is SDAI subtype of",
    IsDomainEquivalentWith = "10.9.4" "Is domain equivalent with",
    GetAttribute = "10.10.1" "Get attribute",
    TestAttribute = "10.10.2" "Test attribute",
    FindEntityInstanceModel = "10.10.3" "Find entity instance SDAI-model",
    GetInstanceType = "10.10.4" "Get instance type",
    IsInstanceOf = "10.10.5" "Is instance of",
    IsKindOf = "10.10.6" "Is kind of",
    IsSdaiKindOf = "10.10.7" "Is SDAI kind of",
    FindEntityInstanceUsers = "10.10.8" "Find entity instance users",
    FindEntityInstanceUsedIn = "10.10.9" "Find entity instance used in",
    GetAttributeValueBound = "10.10.10" "Get attribute value bound",
    FindInstanceRoles = "10.10.11" "Find instance roles",
    FindInstanceDataTypes = "10.10.12" "Find instance data types",
    CopyApplicationInstance = "10.11.1" "Copy application instance",
    DeleteApplicationInstance = "10.11.2" "Delete application instance",
    PutAttribute = "10.11.3" "Put attribute",
    UnsetAttributeValue = "10.11.4" "Unset attribute value",
    CreateAggregateInstance = "10.11.5" "Create aggregate instance",
    GetPersistentLabel = "10.11.6" "Get persistent label",
    GetSessionIdentifier = "10.11.7" "Get session identifier",
    GetDescription = "10.11.8" "Get description",
    ValidateWhereRule = "10.11.9" "Validate where rule",
    ValidateRequiredExplicitAttributesAssigned = "10.11.10" "Validate required explicit attributes assigned",
    ValidateInverseAttributes = "10.11.11" "Validate inverse attributes",
    ValidateExplicitAttributesReferences = "10.11.12" "Validate explicit attributes references",
    ValidateAggregatesSize = "10.11.13" "Validate aggregates size",
    ValidateAggregatesUniqueness = "10.11.14" "Validate aggregates uniqueness",
    ValidateArrayNotOptional = "10.11.15" "Validate array not optional",
    ValidateStringWidth = "10.11.16" "Validate string width",
    ValidateBinaryWidth = "10.11.17" "Validate binary width",
    ValidateRealPrecision = "10.11.18" "Validate real precision",
    GetMemberCount = "10.12.1" "Get member count",
    IsMember = "10.12.2" "Is member",
    CreateIterator = "10.12.3" "Create iterator",
    DeleteIterator = "10.12.4" "Delete iterator",
    Beginning = "10.12.5" "Beginning",
    Next = "10.12.6" "Next",
    GetCurrentMember = "10.12.7" "Get current member",
    GetValueBoundByIterator = "10.12.8" "Get value bound by iterator",
    GetLowerBound = "10.12.9" "Get lower bound",
    GetUpperBound = "10.12.10" "Get upper bound",
    CreateAggregateInstanceAsCurrentMember = "10.13.1" "Create aggregate instance as current member",
    PutCurrentMember = "10.13.2" "Put current member",
    RemoveCurrentMember = "10.13.3" "Remove current member",
    AddUnordered = "10.14.1" "Add unordered",
    CreateAggregateInstanceUnordered = "10.14.2" "Create aggregate instance unordered",
    RemoveUnordered = "10.14.3" "Remove unordered",
    GetByIndex = "10.15.1" "Get by index",
    End = "10.15.2" "End",
    Previous = "10.15.3" "Previous",
    GetValueBoundByIndex = "10.15.4" "Get value bound by index",
    PutByIndex = "10.16.1" "Put by index",
    CreateAggregateInstanceByIndex = "10.16.2" "Create aggregate instance by index",
    TestByIndex = "10.17.1" "Test by index",
    TestCurrentMember = "10.17.2" "Test current member",
    GetLowerIndex = "10.17.3" "Get lower index",
    GetUpperIndex = "10.17.4" "Get upper index",
    UnsetValueByIndex = "10.18.1" "Unset value by index",
    UnsetValueCurrentMember = "10.18.2" "Unset value current member",
    ReindexArray = "10.18.3" "Reindex array",
    ResetArrayIndex = "10.18.4" "Reset array index",
    AddBeforeCurrentMember = "10.19.1" "Add before current member",
    AddAfterCurrentMember = "10.19.2" "Add after current member",
    AddByIndex = "10.19.3" "Add by index",
    CreateAggregateInstanceBeforeCurrentMember = "10.19.4" "Create aggregate instance before current member",
    CreateAggregateInstanceAfterCurrentMember = "10.19.5" "Create aggregate instance after current member",
    AddAggregateInstanceByIndex = "10.19.6" "Add aggregate instance by index",
    RemoveByIndex = "10.19.7" "Remove by index",
}

impl fmt::Display for Operation {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

/// What a user has called.
#[derive(Clone, Copy)]
pub(crate) enum Function {
    Operation(Operation),
    /// A method that is no operation of the standard.
    Method(&'static str),
}

impl From<Operation> for Function {
    fn from(operation: Operation) -> Self {
        Self::Operation(operation)
    }
}

impl From<&'static str> for Function {
    fn from(method: &'static str) -> Self {
        Self::Method(method)
    }
}
