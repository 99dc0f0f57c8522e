//! A TYPE: an alias, an enumeration or a select.

use express_parser::{DefinedType, NamedType, Type, Underlying};
use proc_macro2::TokenStream;
use quote::quote;

use super::docs::{Docs, link};
use super::types::Form;
use super::{ident, select};
use crate::plan::{Plan, named_in};

pub(super) fn items(plan: &Plan, defined: &DefinedType) -> TokenStream {
    let base = defined.based_on().map(NamedType::Defined);
    let docs = Docs::introducing(
        plan,
        defined.name(),
        defined.text(),
        &defined.remarks(),
        format!("The type `{}`.", defined.name()),
    )
    .links(
        "Based on",
        plan,
        base.filter(|&base| plan.is_generated(base)),
    );
    match defined.underlying() {
        Underlying::Enumeration(enumeration) => self::enumeration(plan, defined, enumeration, docs),
        Underlying::Select(select) => select::items(plan, defined, select, docs),
        Underlying::Type(ty) => alias(plan, defined, ty, docs),
        _ => TokenStream::new(),
    }
}

fn alias(plan: &Plan, defined: &DefinedType, ty: &Type, docs: Docs) -> TokenStream {
    let this = NamedType::Defined(defined.id());
    let (name, owned) = (plan.ident(this), plan.rust_type(ty, Form::Owned));
    let docs = docs.links("See", plan, named_in(ty));
    let is_select = matches!(
        plan.schema.base_type(defined.id()).underlying(),
        Underlying::Select(_)
    );
    let view = is_select.then(|| {
        let (name, view) = (plan.view_type(this), plan.rust_type(ty, Form::View));
        let doc = format!(" A view of a value of {} in a model.", link(plan, this));
        quote!(#[doc = #doc] pub type #name = #view;)
    });
    quote!(#docs pub type #name = #owned; #view)
}

fn enumeration(
    plan: &Plan,
    defined: &DefinedType,
    enumeration: &express_parser::Enumeration,
    docs: Docs,
) -> TokenStream {
    let (name, id) = (
        plan.ident(NamedType::Defined(defined.id())),
        plan.declaration_number(defined.id().index()),
    );
    let mut derived = vec!["Clone", "Copy", "PartialEq", "Eq", "Hash"];
    if plan.options.full_types {
        derived.extend(["PartialOrd", "Ord"]);
    }
    let decorations = plan
        .options
        .decorations(defined.name(), &derived, &["Debug"]);
    let variants: Vec<_> = plan
        .items(defined.id())
        .iter()
        .map(|item| ident(item))
        .collect();
    let items = enumeration.items().iter().map(|item| item.as_str());
    quote! {
        #docs
        #decorations
        pub enum #name { #(#variants),* }
        rt::enumeration!(#name = #id, [#(#variants = #items),*]);
    }
}
