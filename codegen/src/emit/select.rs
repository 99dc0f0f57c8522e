//! A select: an owned enum, a borrowed one, and conversions into the owned one.

use std::cmp::Reverse;
use std::collections::HashMap;

use express_parser::{DefinedType, NamedType, Select, TypeId, Underlying};
use proc_macro2::TokenStream;
use quote::quote;

use super::docs::{Docs, link};
use super::number;
use super::types::Form;
use crate::plan::{Plan, Variants};

pub(super) fn items(
    plan: &Plan,
    defined: &DefinedType,
    select: &Select,
    docs: Docs,
) -> TokenStream {
    let this = NamedType::Defined(defined.id());
    let (name, view) = (plan.ident(this), plan.view_ident(this));
    let variants = Variants::of(plan.schema, defined.id());
    let (mut derived, mut provided) = (Vec::new(), vec!["Debug", "PartialEq"]);
    // The runtime's macro makes a select of entities `Copy`, which costs less than a derive.
    match variants.types.as_slice() {
        [] => provided.extend(["Clone", "Copy"]),
        _ => derived.push("Clone"),
    }
    let mut full = TokenStream::new();
    if plan.options.full_types {
        full.extend(quote!(rt::display_select!(#name, #view);));
        if plan.are_exact([&express_parser::Type::Defined(defined.id())]) {
            provided.extend(["Eq", "Hash"]);
            full.extend(quote!(rt::hash!(select #name);));
        }
        if variants.types.is_empty() {
            provided.extend(["PartialOrd", "Ord"]);
            full.extend(quote!(rt::order_select!(#name);));
        }
    }
    let decorations = plan
        .options
        .decorations(defined.name(), &derived, &provided);
    let (owned, borrowed) = (
        body(plan, &variants, Form::Owned),
        body(plan, &variants, Form::View),
    );
    let view_doc = format!(" A view of a value of {} in a model.", link(plan, this));
    let traits = traits(plan, defined.id(), &variants);
    let serialize = super::serialize::select(plan, defined.id(), &variants);
    let conversions = from_values(plan, defined.id(), &variants);
    let widenings = select
        .members()
        .iter()
        .filter_map(|&member| from_select(plan, defined.id(), &variants, member));
    quote! {
        #docs
        #decorations
        pub enum #name { #owned }
        #[doc = #view_doc]
        pub enum #view<'m> { #borrowed }
        #traits
        #serialize
        #full
        #conversions
        #(#widenings)*
    }
}

fn body(plan: &Plan, variants: &Variants, form: Form) -> TokenStream {
    let entities = variants.entities.iter().map(|&id| {
        (
            NamedType::Entity(id),
            plan.rust_type(&express_parser::Type::Entity(id), form),
        )
    });
    let types = variants
        .types
        .iter()
        .map(|&id| (NamedType::Defined(id), plan.defined_type(id, form)));
    let all: Vec<_> = entities.chain(types).collect();
    let borrows =
        || !variants.entities.is_empty() || all.iter().any(|(_, ty)| ty.to_string().contains("'m"));
    // An extra variant uses the lifetime. It has no values, so a match may leave it out.
    let filler =
        (form == Form::View && !borrows()).then(|| quote!(#[doc(hidden)] __Never(rt::Never<'m>),));
    let (names, types): (Vec<_>, Vec<_>) = all
        .into_iter()
        .map(|(leaf, ty)| (plan.ident(leaf), ty))
        .unzip();
    quote!(#(#names(#types),)* #filler)
}

fn traits(plan: &Plan, select: TypeId, variants: &Variants) -> TokenStream {
    let this = NamedType::Defined(select);
    let (name, view, id) = (
        plan.ident(this),
        plan.view_ident(this),
        plan.declaration_number(select.index()),
    );
    // An instance goes to the first variant that it is a kind of, so subtypes come first.
    let mut entities = variants.entities.clone();
    entities.sort_by_key(|&entity| Reverse(plan.schema.entity(entity).ancestry().len()));
    let entities = entities.into_iter().map(|entity| {
        let (name, id) = (
            plan.ident(NamedType::Entity(entity)),
            number(entity.index()),
        );
        quote!(#name = #id)
    });
    let types = variants.types.iter().map(|&leaf| {
        let (name, id) = (plan.ident(NamedType::Defined(leaf)), number(leaf.index()));
        let domain = plan.defined_type(leaf, Form::Domain);
        quote!(#name(#domain) = #id)
    });
    quote!(rt::select!(#name = #id, #view, [#(#entities),*], [#(#types),*]);)
}

/// `From` for each Rust type that only one variant holds.
fn from_values(plan: &Plan, select: TypeId, variants: &Variants) -> TokenStream {
    let name = plan.ident(NamedType::Defined(select));
    let held = |leaf| plan.defined_type(leaf, Form::Expanded).to_string();
    let mut counts = HashMap::new();
    for &leaf in &variants.types {
        *counts.entry(held(leaf)).or_insert(0) += 1;
    }
    let is_value = |leaf| {
        !matches!(
            plan.schema.base_type(leaf).underlying(),
            Underlying::Select(_) | Underlying::Type(express_parser::Type::Entity(_))
        )
    };
    let unambiguous = variants
        .types
        .iter()
        .filter(|&&leaf| is_value(leaf) && counts[&held(leaf)] == 1);
    let conversions = unambiguous.map(|&leaf| {
        let variant = plan.ident(NamedType::Defined(leaf));
        let from_str =
            (held(leaf) == "String").then(|| quote!(rt::select_from!(&str => #name::#variant);));
        quote!(rt::select_from!(#variant => #name::#variant); #from_str)
    });
    conversions.collect()
}

/// `From` for a member that is itself a select, if all its variants are here too.
fn from_select(
    plan: &Plan,
    select: TypeId,
    variants: &Variants,
    member: NamedType,
) -> Option<TokenStream> {
    let NamedType::Defined(nested) = member else {
        return None;
    };
    if nested == select
        || !matches!(
            plan.schema.defined_type(nested).underlying(),
            Underlying::Select(_)
        )
    {
        return None;
    }
    let types = Variants::of(plan.schema, nested).types;
    if !types.iter().all(|leaf| variants.types.contains(leaf)) {
        return None;
    }
    let types = types
        .into_iter()
        .map(|leaf| plan.ident(NamedType::Defined(leaf)));
    let (from, to) = (plan.ident(member), plan.ident(NamedType::Defined(select)));
    Some(quote!(rt::select_widen!(#from => #to, [#(#types),*]);))
}
