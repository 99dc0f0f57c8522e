//! What all the derives share: the frame of an `impl`, and variants that wrap one value.

use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::{DeriveInput, Error, Fields, Ident, Lifetime, Result, Type, parse_quote};

use crate::options::Site;

/// The module of the runtime that has the traits.
pub(crate) fn mapping() -> TokenStream {
    quote!(::sdai_runtime::mapping)
}

/// The name of the parameter that is read from. No name of the user's can clash with it.
pub(crate) fn source() -> Ident {
    Ident::new("source", Span::mixed_site())
}

/// The lifetime of the model: the type's first, or one that is added to the `impl`.
pub(crate) fn model_lifetime(input: &DeriveInput) -> Lifetime {
    let first = input.generics.lifetimes().next();
    first.map_or_else(|| parse_quote!('model), |first| first.lifetime.clone())
}

/// Implements a trait that reads. Type parameters must be readable values.
pub(crate) fn reading_impl(
    input: &DeriveInput,
    name: TokenStream,
    body: TokenStream,
) -> TokenStream {
    let (mapping, model) = (mapping(), model_lifetime(input));
    let mut generics = input.generics.clone();
    if generics.lifetimes().next().is_none() {
        generics.params.insert(0, parse_quote!(#model));
    }
    let bound = quote!(#mapping::FromValue<#model>);
    implement(
        input,
        generics,
        &bound,
        quote!(#mapping::#name<#model>),
        body,
    )
}

/// Implements a trait that writes. Type parameters must be writable values.
pub(crate) fn writing_impl(
    input: &DeriveInput,
    name: TokenStream,
    body: TokenStream,
) -> TokenStream {
    let mapping = mapping();
    let bound = quote!(#mapping::ToValue);
    implement(
        input,
        input.generics.clone(),
        &bound,
        quote!(#mapping::#name),
        body,
    )
}

fn implement(
    input: &DeriveInput,
    mut generics: syn::Generics,
    bound: &TokenStream,
    implemented: TokenStream,
    body: TokenStream,
) -> TokenStream {
    for parameter in generics.type_params_mut() {
        parameter.bounds.push(parse_quote!(#bound));
    }
    let (parameters, _, conditions) = generics.split_for_impl();
    let (ident, (_, arguments, _)) = (&input.ident, input.generics.split_for_impl());
    quote! {
        #[automatically_derived]
        impl #parameters #implemented for #ident #arguments #conditions { #body }
    }
}

pub(crate) fn from_value_impl(input: &DeriveInput, body: TokenStream) -> TokenStream {
    let (mapping, model, source) = (mapping(), model_lifetime(input), source());
    let method = quote! {
        fn from_value(#source: #mapping::ValueSource<#model, '_>) -> ::sdai_runtime::Result<Self> {
            #body
        }
    };
    reading_impl(input, quote!(FromValue), method)
}

pub(crate) fn to_value_impl(input: &DeriveInput, body: TokenStream) -> TokenStream {
    let mapping = mapping();
    let method = quote!(fn to_draft(&self) -> #mapping::ValueDraft<'_> { #body });
    writing_impl(input, quote!(ToValue), method)
}

/// The type in `Name(Type)`. `problem` is the error for any other fields.
pub(crate) fn wrapped<'a>(name: &Ident, fields: &'a Fields, problem: &str) -> Result<&'a Type> {
    match fields {
        Fields::Unnamed(fields) if fields.unnamed.len() == 1 => {
            Site::bare("a field without a name").parse(&fields.unnamed[0].attrs)?;
            Ok(&fields.unnamed[0].ty)
        }
        _ => Err(Error::new(name.span(), problem)),
    }
}

/// Every item, or every error, so that one build shows all the mistakes.
pub(crate) fn all<T>(results: impl Iterator<Item = Result<T>>) -> Result<Vec<T>> {
    let (mut items, mut errors) = (Vec::new(), None::<Error>);
    for result in results {
        match (result, &mut errors) {
            (Ok(item), _) => items.push(item),
            (Err(error), Some(earlier)) => earlier.combine(error),
            (Err(error), None) => errors = Some(error),
        }
    }
    errors.map_or(Ok(items), Err)
}
