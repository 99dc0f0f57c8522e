//! `serde::Serialize` for views. Users may have implemented it themselves, so it needs an option.

use express_parser::{EntityId, NamedType, Type, TypeId, Underlying};
use proc_macro2::TokenStream;
use quote::quote;

use crate::plan::{Plan, Variants};

pub(super) fn entity(plan: &Plan, entity: EntityId) -> Option<TokenStream> {
    plan.options.serializes_views.then(|| {
        let view = plan.view_ident(NamedType::Entity(entity));
        quote!(rt::serialize!(#view);)
    })
}

pub(super) fn select(plan: &Plan, select: TypeId, variants: &Variants) -> Option<TokenStream> {
    let may_refer = |&&leaf: &&TypeId| {
        matches!(
            plan.schema.base_type(leaf).underlying(),
            Underlying::Select(_) | Underlying::Type(Type::Aggregate(_) | Type::Entity(_))
        )
    };
    plan.options.serializes_views.then(|| {
        let this = NamedType::Defined(select);
        let (name, view) = (plan.ident(this), plan.view_ident(this));
        let leaves = variants.types.iter().filter(may_refer);
        let leaves = leaves.map(|&leaf| plan.ident(NamedType::Defined(leaf)));
        quote!(rt::serialize!(#view, #name, [#(#leaves),*]);)
    })
}
