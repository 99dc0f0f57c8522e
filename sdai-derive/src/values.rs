//! `FromValue` and `ToValue`.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Data, DataEnum, DeriveInput, Error, Fields, Ident, LitStr, Result, Type};

use crate::options::{Mark, Site, ensure_distinct};
use crate::shape;

enum Shape<'a> {
    Newtype(&'a Type),
    Enum(Choice<'a>),
}

/// An ENUMERATION, whose variants hold nothing, or a SELECT.
struct Choice<'a> {
    variants: Vec<Variant<'a>>,
    other: Option<Variant<'a>>,
}

struct Variant<'a> {
    ident: &'a Ident,
    name: LitStr,
    content: Option<&'a Type>,
}

impl<'a> Shape<'a> {
    fn of(input: &'a DeriveInput) -> Result<Self> {
        let problem = "a value is an enum with variants, or a newtype; \
                       for an entity, derive `FromInstance` and `ToInstance`";
        let shape = match &input.data {
            Data::Struct(data) => {
                Self::Newtype(shape::wrapped(&input.ident, &data.fields, problem)?)
            }
            Data::Enum(data) if !data.variants.is_empty() => Self::Enum(Choice::of(data)?),
            _ => return Err(Error::new(input.ident.span(), problem)),
        };
        Site::bare("a type that stands for a value").parse(&input.attrs)?;
        Ok(shape)
    }
}

impl<'a> Choice<'a> {
    fn of(data: &'a DataEnum) -> Result<Self> {
        let mut choice = Self {
            variants: Vec::new(),
            other: None,
        };
        shape::all(data.variants.iter().map(|variant| choice.add(variant)))?;
        ensure_distinct(choice.variants.iter().map(|variant| &variant.name))?;
        Ok(choice)
    }

    fn add(&mut self, variant: &'a syn::Variant) -> Result<()> {
        let (ident, mark) = (&variant.ident, Site::VARIANT.parse(&variant.attrs)?);
        let is_other = matches!(mark, Mark::Other);
        let content = match &variant.fields {
            Fields::Unit if !is_other => None,
            fields => Some(shape::wrapped(
                ident,
                fields,
                "this variant must hold one value",
            )?),
        };
        let name = mark.name(ident);
        let variant = Variant {
            ident,
            name,
            content,
        };
        let refuse = |problem| Err(Error::new(ident.span(), problem));
        match (is_other, self.variants.first()) {
            (true, _) if self.other.is_some() => return refuse("only one variant can be `other`"),
            (true, _) => self.other = Some(variant),
            (false, Some(first)) if first.content.is_some() != content.is_some() => {
                return refuse(
                    "either no variant holds a value (an ENUMERATION), or all do (a SELECT)",
                );
            }
            (false, _) => self.variants.push(variant),
        }
        Ok(())
    }

    fn read(&self) -> TokenStream {
        let source = shape::source();
        let names: Vec<_> = self.variants.iter().map(|variant| &variant.name).collect();
        let position = match self.variants.first().and_then(|first| first.content) {
            Some(_) => quote!(#source.member_among(&[#(#names),*])?),
            None => quote!(#source.item_among(&[#(#names),*])),
        };
        let (positions, arms) = (
            0..self.variants.len(),
            self.variants.iter().map(Variant::read),
        );
        let names: Vec<_> = names.iter().map(|name| name.value()).collect();
        let expected = format!("one of {}", names.join(", "));
        let mismatch = || quote!(::core::result::Result::Err(#source.mismatch(#expected)));
        let otherwise = self.other.as_ref().map_or_else(mismatch, Variant::read);
        quote! {
            match #position {
                #(::core::option::Option::Some(#positions) => #arms,)*
                _ => #otherwise,
            }
        }
    }

    fn write(&self) -> TokenStream {
        let mapping = shape::mapping();
        let named = self
            .variants
            .iter()
            .map(|variant| (variant, Some(&variant.name)));
        let arms = named
            .chain(self.other.iter().map(|other| (other, None)))
            .map(|(variant, name)| {
                let ident = variant.ident;
                let Some(ty) = variant.content else {
                    return quote!(Self::#ident => #mapping::ValueDraft::item(#name));
                };
                let content = quote!(<#ty as #mapping::ToValue>::to_draft(inner));
                match name {
                    Some(name) => {
                        quote!(Self::#ident(inner) => #mapping::ValueDraft::member(#name, #content))
                    }
                    None => quote!(Self::#ident(inner) => #content),
                }
            });
        quote!(match self { #(#arms,)* })
    }
}

impl Variant<'_> {
    fn read(&self) -> TokenStream {
        let ident = self.ident;
        match self.content {
            Some(ty) => read_into(ty, &quote!(Self::#ident)),
            None => quote!(::core::result::Result::Ok(Self::#ident)),
        }
    }
}

fn read_into(ty: &Type, constructor: &TokenStream) -> TokenStream {
    let (mapping, source) = (shape::mapping(), shape::source());
    quote!(<#ty as #mapping::FromValue<'_>>::from_value(#source).map(#constructor))
}

pub(crate) fn reading(input: &DeriveInput) -> Result<TokenStream> {
    let body = match Shape::of(input)? {
        Shape::Newtype(ty) => read_into(ty, &quote!(Self)),
        Shape::Enum(choice) => choice.read(),
    };
    Ok(shape::from_value_impl(input, body))
}

pub(crate) fn writing(input: &DeriveInput) -> Result<TokenStream> {
    let mapping = shape::mapping();
    let body = match Shape::of(input)? {
        Shape::Newtype(ty) => quote!(<#ty as #mapping::ToValue>::to_draft(&self.0)),
        Shape::Enum(choice) => choice.write(),
    };
    Ok(shape::to_value_impl(input, body))
}
