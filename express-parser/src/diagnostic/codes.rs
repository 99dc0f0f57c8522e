//! The catalogue of diagnostic codes. A code never changes its spelling or its meaning.

macro_rules! codes {
    ($($variant:ident = $spelling:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Code {
            $($variant,)*
        }

        impl Code {
            pub(crate) fn as_str(self) -> &'static str {
                match self {
                    $(Self::$variant => $spelling,)*
                }
            }
        }

        /// Every code that a [`Diagnostic`](crate::Diagnostic) can have.
        pub const DIAGNOSTIC_CODES: &[&str] = &[$($spelling),*];
    };
}

codes! {
    Syntax = "syntax",
    Limit = "limit",
    ReservedWord = "reserved-word",
    UndefinedSchema = "undefined-schema",
    UndefinedName = "undefined-name",
    UndefinedAttribute = "undefined-attribute",
    WrongKind = "wrong-kind",
    DuplicateName = "duplicate-name",
    AmbiguousName = "ambiguous-name",
    BadInterface = "bad-interface",
    SubtypeCycle = "subtype-cycle",
    TypeCycle = "type-cycle",
    ConstantCycle = "constant-cycle",
    NotASubtype = "not-a-subtype",
    BadRedeclaration = "bad-redeclaration",
    BadInverse = "bad-inverse",
    BadExtension = "bad-extension",
    BadBounds = "bad-bounds",
    BadRuleFile = "bad-rule-file",
    BadGeneric = "bad-generic",
    ArgumentCount = "argument-count",
    BadStatement = "bad-statement",
    TypeMismatch = "type-mismatch",
    BadOperand = "bad-operand",
    BadQualifier = "bad-qualifier",
    NotLogical = "not-logical",
    Incomparable = "incomparable",
    BadValue = "bad-value",
    ConstantCondition = "constant-condition",
    BadTypeName = "bad-type-name",
    BadRole = "bad-role",
    NeverMatches = "never-matches",
    MissingReturn = "missing-return",
    Unreachable = "unreachable",
    EndlessLoop = "endless-loop",
    UnsetVariable = "unset-variable",
    DeriveCycle = "derive-cycle",
}
