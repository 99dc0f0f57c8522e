//! The tokens of EXPRESS (ISO 10303-11, 7.2 to 7.5).

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    pub(crate) kind: Kind,
    pub(crate) start: u32,
    pub(crate) end: u32,
}

macro_rules! kinds {
    (
        others { $($other:ident = $description:literal,)* }
        symbols { $($symbol:ident = $sign:literal,)* }
        keywords { $($keyword:ident = $word:literal,)* }
    ) => {
        /// The built-in functions, procedures and constants are plain names here.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Kind {
            $($other,)* $($symbol,)* $($keyword,)*
        }

        impl Kind {
            /// How a message names it.
            pub(crate) fn describe(self) -> String {
                match self {
                    $(Self::$other => $description.to_owned(),)*
                    $(Self::$symbol => concat!("`", $sign, "`").to_owned(),)*
                    $(Self::$keyword => format!("`{}`", $word.escape_ascii()),)*
                }
            }

            /// Whether it is a name or a keyword.
            pub(crate) fn is_word(self) -> bool {
                matches!(self, Self::Name $(| Self::$keyword)*)
            }

            fn of_upper_case(word: &[u8]) -> Self {
                match word {
                    $($word => Self::$keyword,)*
                    _ => Self::Name,
                }
            }
        }
    };
}

kinds! {
    others {
        Name = "a name",
        IntegerLiteral = "an integer",
        RealLiteral = "a real",
        BinaryLiteral = "a binary",
        StringLiteral = "a string",
        EncodedLiteral = "an encoded string",
        UnclosedString = "a string that is never closed",
        UnclosedRemark = "a remark that is never closed",
        Stray = "a stray character",
        EndOfText = "the end of the text",
    }
    symbols {
        Semicolon = ";", Colon = ":", Comma = ",", Dot = ".", Backslash = "\\", Question = "?",
        OpenParen = "(", CloseParen = ")", OpenBracket = "[", CloseBracket = "]",
        OpenBrace = "{", CloseBrace = "}",
        Plus = "+", Minus = "-", Star = "*", Slash = "/", Power = "**", Bar = "|", Combine = "||",
        Equal = "=", NotEqual = "<>", Less = "<", LessOrEqual = "<=", Greater = ">", GreaterOrEqual = ">=",
        Assign = ":=", InstanceEqual = ":=:", InstanceNotEqual = ":<>:", Among = "<*",
    }
    keywords {
        Abstract = b"ABSTRACT", Aggregate = b"AGGREGATE", Alias = b"ALIAS", And = b"AND", AndOr = b"ANDOR",
        Array = b"ARRAY", As = b"AS", Bag = b"BAG", BasedOn = b"BASED_ON", Begin = b"BEGIN",
        Binary = b"BINARY", Boolean = b"BOOLEAN", By = b"BY", Case = b"CASE", Constant = b"CONSTANT",
        Derive = b"DERIVE", Div = b"DIV", Else = b"ELSE", End = b"END", EndAlias = b"END_ALIAS",
        EndCase = b"END_CASE", EndConstant = b"END_CONSTANT", EndEntity = b"END_ENTITY",
        EndFunction = b"END_FUNCTION", EndIf = b"END_IF", EndLocal = b"END_LOCAL",
        EndProcedure = b"END_PROCEDURE", EndRepeat = b"END_REPEAT", EndRule = b"END_RULE",
        EndSchema = b"END_SCHEMA", EndSubtypeConstraint = b"END_SUBTYPE_CONSTRAINT", EndType = b"END_TYPE",
        Entity = b"ENTITY", Enumeration = b"ENUMERATION", Escape = b"ESCAPE", Extensible = b"EXTENSIBLE",
        False = b"FALSE", Fixed = b"FIXED", For = b"FOR", From = b"FROM", Function = b"FUNCTION",
        Generic = b"GENERIC", GenericEntity = b"GENERIC_ENTITY", If = b"IF", In = b"IN",
        Integer = b"INTEGER", Inverse = b"INVERSE", Like = b"LIKE", List = b"LIST", Local = b"LOCAL",
        Logical = b"LOGICAL", Mod = b"MOD", Not = b"NOT", Number = b"NUMBER", Of = b"OF", OneOf = b"ONEOF",
        Optional = b"OPTIONAL", Or = b"OR", Otherwise = b"OTHERWISE", Procedure = b"PROCEDURE",
        Query = b"QUERY", Real = b"REAL", Reference = b"REFERENCE", Renamed = b"RENAMED", Repeat = b"REPEAT",
        Return = b"RETURN", Rule = b"RULE", Schema = b"SCHEMA", Select = b"SELECT", SelfValue = b"SELF",
        Set = b"SET", Skip = b"SKIP", String = b"STRING", Subtype = b"SUBTYPE",
        SubtypeConstraint = b"SUBTYPE_CONSTRAINT", Supertype = b"SUPERTYPE", Then = b"THEN", To = b"TO",
        TotalOver = b"TOTAL_OVER", True = b"TRUE", Type = b"TYPE", Unique = b"UNIQUE", Unknown = b"UNKNOWN",
        Until = b"UNTIL", Use = b"USE", Var = b"VAR", Where = b"WHERE", While = b"WHILE", With = b"WITH",
        Xor = b"XOR",
    }
}

impl Kind {
    /// The keyword that a word spells in any case, or else `Name`.
    pub(crate) fn of_word(word: &[u8]) -> Self {
        let mut buffer = [0; "END_SUBTYPE_CONSTRAINT".len()];
        let Some(upper) = buffer.get_mut(..word.len()) else {
            return Kind::Name;
        };
        for (upper, byte) in upper.iter_mut().zip(word) {
            *upper = byte.to_ascii_uppercase();
        }
        Self::of_upper_case(upper)
    }

    /// Whether it is a name in the edition of 1994, which reserves fewer words.
    pub(crate) fn is_plain_name(self) -> bool {
        use Kind::*;
        matches!(
            self,
            Name | BasedOn
                | EndSubtypeConstraint
                | Extensible
                | GenericEntity
                | Renamed
                | SubtypeConstraint
                | TotalOver
                | With
        )
    }

    /// Whether it closes a declaration or the text. These words are never taken for names.
    pub(crate) fn ends_declaration(self) -> bool {
        use Kind::*;
        matches!(
            self,
            EndConstant
                | EndEntity
                | EndFunction
                | EndLocal
                | EndProcedure
                | EndRule
                | EndSchema
                | EndType
                | EndOfText
        )
    }

    /// Whether it opens a string or a remark that has no end.
    pub(crate) fn is_unclosed(self) -> bool {
        matches!(self, Kind::UnclosedRemark | Kind::UnclosedString)
    }

    /// Whether it closes or divides a list of statements.
    pub(crate) fn ends_block(self) -> bool {
        use Kind::*;
        self.ends_declaration()
            || matches!(
                self,
                Else | End | EndAlias | EndCase | EndIf | EndRepeat | Otherwise | Where
            )
    }

    /// Whether it can be read as a name where an expression or a statement starts.
    pub(crate) fn can_be_operand(self) -> bool {
        use Kind::*;
        let is_operator = matches!(self, And | Div | In | Like | Mod | Not | Or | Xor);
        let divides = matches!(self, By | For | Of | Then | To | Until | While);
        let is_statement = matches!(
            self,
            Alias | Begin | Case | Escape | If | Repeat | Return | Skip
        );
        self.is_word() && !(is_operator || divides || is_statement || self.ends_block())
    }
}
