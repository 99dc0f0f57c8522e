//! From a plan to Rust source.
//!
//! What users read is spelled out: structs, enums, constants and getters. The trait impls behind
//! them come from the macros of `sdai_runtime::__generated::v1`, so the runtime may change its
//! traits without breaking code that was generated earlier.

mod defined_type;
mod docs;
mod entity;
mod select;
mod serialize;
mod types;

use std::num::NonZero;
use std::{panic, thread};

use express_parser::NamedType;
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::quote;

use crate::common::Common;
use crate::naming::VIEW_SUFFIX;
use crate::output::MARK;
use crate::plan::Plan;

/// A schema decides the names and sizes of these items, and a program uses few of them.
const ALLOWED_LINTS: &str = "    dead_code,
    missing_docs,
    non_camel_case_types,
    unreachable_pub,
    clippy::enum_variant_names,
    clippy::large_enum_variant,
    clippy::len_without_is_empty,
    clippy::module_inception,
    clippy::new_ret_no_self,
    clippy::new_without_default,
    clippy::should_implement_trait,
    clippy::too_many_arguments,
    clippy::type_complexity,
    clippy::upper_case_acronyms,
    clippy::wrong_self_convention
";

/// Added to the number of a declaration, it tells the runtime's macros that the module is common.
const COMMON: usize = 1_000_000_000;

/// How a module holds one EXPRESS text.
pub(crate) enum Embedded<'a> {
    /// The path from the module to a file.
    File(String),
    Text(&'a str),
}

#[derive(Clone, Copy)]
pub(crate) enum Threads {
    All,
    /// A procedural macro can make tokens on its own thread only.
    Current,
}

/// The text of a module. Its items are in a private module, because `include!` takes no inner
/// attributes and so that the items cannot clash with the imports of the including module.
pub(crate) fn module(plan: &Plan, sources: &[(&str, Embedded)], threads: Threads) -> String {
    let origin = match plan.common {
        Some(common) => format!("schemas {}", common.members.join(", ")),
        None => format!("schema {}", plan.schema.name()),
    };
    let mut text = format!(
        "// {MARK} from the EXPRESS {origin}. Do not edit.\n\n\
         #[allow(unused_imports, unreachable_pub)]\npub use self::items::*;\n\n\
         #[rustfmt::skip]\n#[allow(\n{ALLOWED_LINTS})]\nmod items {{\n"
    );
    text += &format(binding(plan, sources));
    text += &match threads {
        Threads::All => in_parallel(&plan.declarations, |share| declarations(plan, share)),
        Threads::Current => declarations(plan, &plan.declarations),
    };
    text + "\n}\n"
}

/// Build scripts are not optimised, so formatting a large schema is worth the threads.
pub(crate) fn in_parallel<T: Sync>(all: &[T], emit: impl Fn(&[T]) -> String + Sync) -> String {
    /// Enough for an unoptimised `syn` to parse the most deeply nested aggregate type.
    const STACK_SIZE: usize = 16 << 20;
    let threads = thread::available_parallelism().map_or(1, NonZero::get);
    thread::scope(|scope| {
        let shares = all.chunks(all.len().div_ceil(threads).max(64));
        let emit = &emit;
        let start = |share| {
            let builder = thread::Builder::new().stack_size(STACK_SIZE);
            (builder.spawn_scoped(scope, move || emit(share))).expect("a thread can be started")
        };
        let workers: Vec<_> = shares.map(start).collect();
        let finished = workers.into_iter().map(|worker| worker.join());
        finished
            .map(|text| text.unwrap_or_else(|cause| panic::resume_unwind(cause)))
            .collect()
    })
}

fn declarations(plan: &Plan, declarations: &[NamedType]) -> String {
    let items = declarations.iter().map(|&declaration| match declaration {
        NamedType::Entity(id) => entity::items(plan, plan.schema.entity(id)),
        NamedType::Defined(id) => defined_type::items(plan, plan.schema.defined_type(id)),
    });
    items.map(format).collect()
}

/// Formats items, each after a blank line.
pub(crate) fn format(items: TokenStream) -> String {
    let mut file: syn::File = syn::parse2(items).expect("the generator emits well-formed items");
    let mut text = String::new();
    for item in std::mem::take(&mut file.items) {
        file.items = vec![item];
        text.push('\n');
        text += &prettyplease::unparse(&file);
    }
    text
}

fn binding(plan: &Plan, sources: &[(&str, Embedded)]) -> TokenStream {
    let name = plan.schema.name();
    let sources = sources.iter().map(|(name, embedded)| match embedded {
        Embedded::File(path) => quote!((#name, include_str!(#path))),
        Embedded::Text(text) => quote!((#name, #text)),
    });
    let digest = Literal::u64_unsuffixed(plan.schema.digest());
    if let Some(Common { members, .. }) = plan.common {
        return quote! {
            use ::sdai_runtime::__generated::v1 as rt;
            const SOURCE_DIGEST: u64 = #digest;
            static BINDING: rt::Binding =
                rt::Binding::common(#name, SOURCE_DIGEST, &[#(#sources),*], &[#(#members),*]);
        };
    }
    let doc = format!(" The schema `{name}`. Its embedded text is parsed on the first call.");
    quote! {
        use ::sdai_runtime::__generated::v1 as rt;
        const SOURCE_DIGEST: u64 = #digest;
        static BINDING: rt::Binding = rt::Binding::new(#name, SOURCE_DIGEST, &[#(#sources),*]);
        #[doc = #doc]
        pub fn schema() -> &'static rt::Schema {
            BINDING.schema()
        }
    }
}

pub(crate) fn ident(name: &str) -> Ident {
    Ident::new(name, Span::call_site())
}

fn number(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}

impl Plan<'_> {
    pub(crate) fn ident(&self, declaration: NamedType) -> Ident {
        ident(self.name(declaration))
    }

    /// The number by which a macro is told which declaration it is for.
    fn declaration_number(&self, index: usize) -> Literal {
        number(index + self.common.map_or(0, |_| COMMON))
    }

    fn view_ident(&self, declaration: NamedType) -> Ident {
        ident(&format!("{}{VIEW_SUFFIX}", self.name(declaration)))
    }
}
