//! The three Rust forms of an EXPRESS type: owned, borrowed, and the domain that ties them together.

use express_parser::{AggregateKind, AggregateType, Attribute, NamedType, Type, Underlying};
use proc_macro2::TokenStream;
use quote::quote;

use crate::plan::Plan;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Form {
    /// In structs: `Vec<f64>`.
    Owned,
    /// The owned form without aliases, so that equal types are equal text.
    Expanded,
    /// From getters: `ListRef<'m, f64>`.
    View,
    /// In constants: `List<f64>`.
    Domain,
}

impl Plan<'_> {
    pub(super) fn attribute_type(&self, attribute: &Attribute, form: Form) -> TokenStream {
        optional_if(
            self.is_optional(attribute),
            self.rust_type(attribute.ty(), form),
        )
    }

    pub(super) fn rust_type(&self, ty: &Type, form: Form) -> TokenStream {
        let is_view = form == Form::View;
        match ty {
            Type::Integer => quote!(i64),
            Type::Real { .. } => quote!(f64),
            Type::Number => quote!(rt::Number),
            Type::Boolean => quote!(bool),
            Type::Logical => quote!(rt::Logical),
            Type::String { .. } if is_view => quote!(&'m str),
            Type::String { .. } => quote!(String),
            Type::Binary { .. } if is_view => quote!(rt::BitsRef<'m>),
            Type::Binary { .. } => quote!(rt::Bits),
            Type::Entity(id) if is_view => self.view_type(NamedType::Entity(*id)),
            Type::Entity(id) => {
                let entity = self.ident(NamedType::Entity(*id));
                quote!(rt::Handle<#entity>)
            }
            Type::Defined(id) => self.defined_type(*id, form),
            Type::Aggregate(aggregate) => self.aggregate_type(aggregate, form),
            Type::GenericEntity { .. } if is_view => quote!(rt::AnyRef<'m>),
            Type::GenericEntity { .. } => quote!(rt::InstanceId),
            _ if is_view => quote!(rt::ValueRef<'m>),
            _ => quote!(rt::Value),
        }
    }

    pub(super) fn view_type(&self, declaration: NamedType) -> TokenStream {
        let view = self.view_ident(declaration);
        quote!(#view<'m>)
    }

    /// Uses the type's own name wherever that is correct, because the name tells a reader more.
    pub(super) fn defined_type(&self, id: express_parser::TypeId, form: Form) -> TokenStream {
        let base = self.schema.base_type(id);
        let named = NamedType::Defined(if form == Form::Expanded {
            base.id()
        } else {
            id
        });
        match (base.underlying(), form) {
            (Underlying::Select(_), Form::View) => self.view_type(named),
            (Underlying::Type(ty), Form::Expanded) => self.rust_type(ty, form),
            (Underlying::Type(ty @ Type::Aggregate(_)), Form::Domain) => self.rust_type(ty, form),
            (Underlying::Type(ty), Form::View) if !is_own_view(ty) => self.rust_type(ty, form),
            _ => {
                let name = self.ident(named);
                quote!(#name)
            }
        }
    }

    fn aggregate_type(&self, aggregate: &AggregateType, form: Form) -> TokenStream {
        let member = |form| {
            optional_if(
                aggregate.has_optional_members(),
                self.rust_type(aggregate.element(), form),
            )
        };
        let (domain, view) = match aggregate.kind() {
            AggregateKind::Array => (quote!(Array), quote!(ArrayRef)),
            AggregateKind::List => (quote!(List), quote!(ListRef)),
            AggregateKind::Set => (quote!(Set), quote!(SetRef)),
            _ => (quote!(Bag), quote!(BagRef)),
        };
        let member = member(if form == Form::View {
            Form::Domain
        } else {
            form
        });
        match form {
            Form::Owned | Form::Expanded => quote!(Vec<#member>),
            Form::Domain => quote!(rt::#domain<#member>),
            Form::View => quote!(rt::#view<'m, #member>),
        }
    }
}

fn is_own_view(ty: &Type) -> bool {
    matches!(
        ty,
        Type::Integer | Type::Real { .. } | Type::Number | Type::Boolean | Type::Logical
    )
}

fn optional_if(is_optional: bool, ty: TokenStream) -> TokenStream {
    if is_optional { quote!(Option<#ty>) } else { ty }
}
