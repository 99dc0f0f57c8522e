//! `FromInstance` and `ToInstance`.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Data, DataEnum, DeriveInput, Error, Fields, Ident, LitStr, Result, Type};

use crate::options::{Mark, Site, ensure_distinct};
use crate::shape;

enum Shape<'a> {
    Struct(LitStr, Vec<Field<'a>>),
    Enum(Vec<(&'a Ident, &'a Type)>),
}

struct Field<'a> {
    ident: &'a Ident,
    ty: &'a Type,
    mark: Mark,
    attribute: LitStr,
}

impl<'a> Shape<'a> {
    fn of(input: &'a DeriveInput) -> Result<Self> {
        match &input.data {
            Data::Struct(data) if !matches!(data.fields, Fields::Unnamed(_)) => {
                let entity = Site::STRUCT.parse(&input.attrs)?.name(&input.ident);
                Ok(Self::Struct(entity, fields(&data.fields)?))
            }
            Data::Enum(data) if !data.variants.is_empty() => {
                Site::bare("an enum").parse(&input.attrs)?;
                variants(data).map(Self::Enum)
            }
            _ => Err(Error::new(
                input.ident.span(),
                "an instance is a struct with named fields, or an enum of such structs",
            )),
        }
    }
}

fn fields(fields: &Fields) -> Result<Vec<Field<'_>>> {
    let named = fields
        .iter()
        .filter_map(|field| Some((field.ident.as_ref()?, field)));
    let fields = shape::all(named.map(|(ident, field)| {
        let mark = Site::FIELD.parse(&field.attrs)?;
        Ok(Field {
            ident,
            ty: &field.ty,
            attribute: mark.name(ident),
            mark,
        })
    }))?;
    let mut ids = fields.iter().filter(|field| matches!(field.mark, Mark::Id));
    if let Some(second) = ids.nth(1) {
        return Err(Error::new(
            second.ident.span(),
            "only one field can be the id",
        ));
    }
    let mapped = fields
        .iter()
        .filter(|field| matches!(field.mark, Mark::None | Mark::Name(_) | Mark::IfDeclared(_)));
    ensure_distinct(mapped.map(|field| &field.attribute))?;
    Ok(fields)
}

fn variants(data: &DataEnum) -> Result<Vec<(&Ident, &Type)>> {
    let problem = "this variant must hold one struct; \
                   for an ENUMERATION or a SELECT, derive `FromValue` and `ToValue`";
    shape::all(data.variants.iter().map(|variant| {
        Site::bare("a variant that holds an instance").parse(&variant.attrs)?;
        let ty = shape::wrapped(&variant.ident, &variant.fields, problem)?;
        Ok((&variant.ident, ty))
    }))
}

pub(crate) fn reading(input: &DeriveInput) -> Result<TokenStream> {
    let (mapping, model, source) = (
        shape::mapping(),
        shape::model_lifetime(input),
        shape::source(),
    );
    let (entities, body) = match Shape::of(input)? {
        Shape::Struct(entity, fields) => {
            let fields = fields.iter().map(read_field);
            let body = quote!(::core::result::Result::Ok(Self { #(#fields,)* }));
            (quote!(::std::vec![#entity]), body)
        }
        Shape::Enum(variants) => {
            let types = variants.iter().map(|(_, ty)| ty);
            let entities =
                quote!([#(<#types as #mapping::FromInstance<#model>>::entities()),*].concat());
            (entities, read_variants(&variants))
        }
    };
    let methods = quote! {
        fn entities() -> ::std::vec::Vec<&'static str> { #entities }

        fn from_instance(#source: #mapping::InstanceSource<#model, '_>) -> ::sdai_runtime::Result<Self> {
            #body
        }
    };
    let mut tokens = shape::reading_impl(input, quote!(FromInstance), methods);
    tokens.extend(shape::from_value_impl(input, quote!(#source.follow())));
    Ok(tokens)
}

fn read_field(field: &Field<'_>) -> TokenStream {
    let (source, ident, ty, attribute) = (shape::source(), field.ident, field.ty, &field.attribute);
    let value = match field.mark {
        Mark::Id => quote! {
            <#ty as ::core::convert::From<::sdai_runtime::InstanceId>>::from(#source.instance().id())
        },
        Mark::Skip => quote!(<#ty as ::core::default::Default>::default()),
        Mark::Flatten => quote!(#source.read_as::<#ty>()?),
        // The span makes a field that is no `Option`, or no `Vec`, the place of the error.
        Mark::IfDeclared(_) => quote_spanned!(ty.span()=> #source.get_if_declared(#attribute)?),
        Mark::UsedIn(_) => quote_spanned!(ty.span()=> #source.used_in(#attribute)?),
        _ => quote!(#source.get::<#ty>(#attribute)?),
    };
    quote!(#ident: #value)
}

/// The instance is known to fit a variant, so the last variant needs no test.
fn read_variants(variants: &[(&Ident, &Type)]) -> TokenStream {
    let source = shape::source();
    let branches = variants.iter().enumerate().map(|(position, (ident, ty))| {
        let read = quote!({ #source.read_as::<#ty>().map(Self::#ident) });
        if position + 1 == variants.len() {
            return read;
        }
        quote!(if #source.is::<#ty>()? #read else)
    });
    branches.collect()
}

pub(crate) fn writing(input: &DeriveInput) -> Result<TokenStream> {
    let mapping = shape::mapping();
    let body = match Shape::of(input)? {
        Shape::Struct(entity, fields) => {
            let calls = fields.iter().map(write_field);
            quote!(#mapping::InstanceDraft::new(#entity) #(#calls)*)
        }
        Shape::Enum(variants) => {
            let arms = variants.iter().map(|(ident, ty)| {
                quote!(Self::#ident(inner) => <#ty as #mapping::ToInstance>::to_instance(inner))
            });
            quote!(match self { #(#arms,)* })
        }
    };
    let method = quote!(fn to_instance(&self) -> #mapping::InstanceDraft<'_> { #body });
    let mut tokens = shape::writing_impl(input, quote!(ToInstance), method);
    tokens.extend(shape::to_value_impl(
        input,
        quote!(#mapping::ValueDraft::nested(self)),
    ));
    Ok(tokens)
}

fn write_field(field: &Field<'_>) -> TokenStream {
    let (ident, ty, attribute, this) = (field.ident, field.ty, &field.attribute, quote!(self));
    match field.mark {
        Mark::Id => quote_spanned!(ty.span()=> .id(#this.#ident)),
        Mark::Skip | Mark::UsedIn(_) => TokenStream::new(),
        Mark::IfDeclared(_) => {
            quote_spanned!(ty.span()=> .set_if_declared(#attribute, &#this.#ident))
        }
        Mark::Flatten => quote!(.flatten::<#ty>(&self.#ident)),
        _ => quote!(.set::<#ty>(#attribute, &self.#ident)),
    }
}
