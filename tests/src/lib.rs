//! The modules that the tests use, and the pages of the manual as doctests.

macro_rules! schemas {
    ($($module:ident = $name:literal,)*) => {$(
        #[doc = concat!("The schema `", $name, "`.")]
        pub mod $module {
            sdai_runtime::include_schema!($name);
        }
    )*};
}

schemas! {
    catalogue = "catalogue",
    full = "full",
    hostile = "hostile",
    house = "house",
    house1 = "house1",
    house2 = "house2",
    inheritance = "inheritance",
    mass_measure = "mass_measure_schema",
    options = "options",
    orders = "orders",
    protocol = "protocol",
    selects = "selects",
    stock = "stock",
    xlist = "xlist_schema",
}

#[cfg(doctest)]
mod readmes {
    #[doc = include_str!("../../codegen/README.md")]
    struct Codegen;

    #[doc = include_str!("../../sdai-derive/README.md")]
    struct Derive;

    #[doc = include_str!("../../express-parser/README.md")]
    struct Parser;

    #[doc = include_str!("../../sdai-runtime/README.md")]
    struct Runtime;

    #[doc = include_str!("../../schemas/README.md")]
    struct Schemas;
}

#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../../docs/concepts.md")]
    struct Concepts;

    #[doc = include_str!("../../docs/derive.md")]
    struct Derive;

    #[doc = include_str!("../../docs/graph-edits.md")]
    struct GraphEdits;

    #[doc = include_str!("../../docs/mapping.md")]
    struct Mapping;

    #[doc = include_str!("../../docs/reading-and-writing.md")]
    struct ReadingAndWriting;

    #[doc = include_str!("../../docs/dictionary.md")]
    struct Dictionary;

    #[doc = include_str!("../../docs/part-27.md")]
    struct Part27;

    #[doc = include_str!("../../docs/repositories.md")]
    struct Repositories;

    #[doc = include_str!("../../docs/rules.md")]
    struct Rules;

    #[doc = include_str!("../../docs/serde.md")]
    struct Serde;

    #[doc = include_str!("../../docs/sessions.md")]
    struct Sessions;

    #[doc = include_str!("../../docs/validation.md")]
    struct Validation;
}
