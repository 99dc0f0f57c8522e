//! The built-in functions and procedures (ISO 10303-11, clauses 15 and 16).

macro_rules! built_ins {
    ($(#[$doc:meta])* $kind:ident { $($variant:ident = $name:literal / $count:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $kind {
            $(#[doc = concat!("`", $name, "`")] $variant,)*
        }

        impl $kind {
            pub(crate) const ALL: &[Self] = &[$(Self::$variant),*];

            /// Its name, in upper case.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            /// How many arguments it takes.
            pub fn parameter_count(self) -> usize {
                match self {
                    $(Self::$variant => $count,)*
                }
            }

            pub(crate) fn named(name: &str) -> Option<Self> {
                Self::ALL.iter().copied().find(|built_in| built_in.name().eq_ignore_ascii_case(name))
            }
        }
    };
}

built_ins! {
    /// A built-in function.
    BuiltInFunction {
        Abs = "ABS" / 1,
        Acos = "ACOS" / 1,
        Asin = "ASIN" / 1,
        Atan = "ATAN" / 2,
        BLength = "BLENGTH" / 1,
        Cos = "COS" / 1,
        Exists = "EXISTS" / 1,
        Exp = "EXP" / 1,
        Format = "FORMAT" / 2,
        HiBound = "HIBOUND" / 1,
        HiIndex = "HIINDEX" / 1,
        Length = "LENGTH" / 1,
        LoBound = "LOBOUND" / 1,
        Log = "LOG" / 1,
        Log2 = "LOG2" / 1,
        Log10 = "LOG10" / 1,
        LoIndex = "LOINDEX" / 1,
        Nvl = "NVL" / 2,
        Odd = "ODD" / 1,
        RolesOf = "ROLESOF" / 1,
        Sin = "SIN" / 1,
        SizeOf = "SIZEOF" / 1,
        Sqrt = "SQRT" / 1,
        Tan = "TAN" / 1,
        TypeOf = "TYPEOF" / 1,
        UsedIn = "USEDIN" / 2,
        Value = "VALUE" / 1,
        ValueIn = "VALUE_IN" / 2,
        ValueUnique = "VALUE_UNIQUE" / 1,
    }
}

built_ins! {
    /// A built-in procedure.
    BuiltInProcedure {
        Insert = "INSERT" / 3,
        Remove = "REMOVE" / 2,
    }
}
