//! An entity: its struct, its attribute constants and its view.

use express_parser::{Attribute, AttributeKind, Entity, EntityId, NamedType, Type};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::docs::{Docs, link};
use super::types::Form;
use super::{ident, number};
use crate::plan::{Member, Plan, named_in};

pub(super) fn items(plan: &Plan, entity: &Entity) -> TokenStream {
    let fields = plan.members(entity.id()).fields(plan.schema, entity);
    let name = plan.ident(NamedType::Entity(entity.id()));
    let is_full = plan.options.full_types;
    let types = (fields.iter()).map(|member| plan.schema.attribute(member.declaration).ty());
    let is_hashed = is_full && plan.are_exact(types);
    let structure = structure(plan, entity, &fields, is_hashed);
    let constants = entity
        .attributes()
        .iter()
        .map(|attribute| constant(plan, attribute));
    let inherited = (plan.members(entity.id()).all().iter())
        .filter(|member| is_full && member.declaration.entity() != entity.id())
        .map(|member| inherited_constant(plan, member));
    let constants = constants.chain(inherited);
    let constructor = constructor(plan, &fields);
    let inherent = (!entity.attributes().is_empty() || constructor.is_some())
        .then(|| quote!(impl #name { #(#constants)* #constructor }));
    let view = view(plan, entity);
    let traits = traits(plan, entity, &fields);
    let serialize = super::serialize::entity(plan, entity.id());
    let view_name = plan.view_ident(NamedType::Entity(entity.id()));
    let full_view = is_full.then(|| quote!(rt::full_view!(#view_name);));
    let hash = is_hashed.then(|| quote!(rt::hash!(entity #name);));
    quote!(#structure #inherent #view #traits #serialize #full_view #hash)
}

fn structure(plan: &Plan, entity: &Entity, fields: &[&Member], is_hashed: bool) -> TokenStream {
    let this = NamedType::Entity(entity.id());
    let sentence = format!(
        "The values of the entity `{}`. Its view is [`{}`].",
        entity.name(),
        plan.view_ident(this)
    );
    let supertypes = entity.supertypes().iter().copied().map(NamedType::Entity);
    let subtypes = entity.subtypes().iter().copied().map(NamedType::Entity);
    // Listing the inherited selects one by one would add tens of thousands of links to AP242.
    let in_selects = (entity.ancestry().iter().copied())
        .filter(|&id| id != entity.id() && !plan.selects_of(id).is_empty());
    let docs = Docs::introducing(
        plan,
        entity.name(),
        entity.text(),
        &entity.remarks(),
        sentence,
    )
    .links("A subtype of", plan, supertypes)
    .links(
        "A supertype of",
        plan,
        subtypes.filter(|&it| plan.is_generated(it)),
    )
    .links(
        "It fits the selects",
        plan,
        plan.selects_of(entity.id()).iter().copied(),
    )
    .links(
        "With `Handle::select`, it fits the selects of",
        plan,
        in_selects.map(NamedType::Entity),
    );
    let mut provided = vec!["Debug", "PartialEq"];
    if is_hashed {
        provided.extend(["Eq", "Hash"]);
    }
    let decorations = plan
        .options
        .decorations(entity.name(), &["Clone"], &provided);
    let fields = fields.iter().map(|member| {
        let attribute = plan.schema.attribute(member.declaration);
        let declarer = attribute.id().entity();
        let docs = if declarer == entity.id() {
            Docs::default().remarks(&plan.schema.attribute_remarks(attribute.id()))
        } else {
            Docs::default().paragraph(format!("From {}.", link(plan, NamedType::Entity(declarer))))
        };
        let (name, ty) = (
            ident(&member.name),
            plan.attribute_type(attribute, Form::Owned),
        );
        quote!(#docs pub #name: #ty)
    });
    let name = plan.ident(this);
    quote!(#docs #decorations pub struct #name { #(#fields),* })
}

/// `new` takes the required attributes. By default, only an entity with optional ones has it.
fn constructor(plan: &Plan, fields: &[&Member]) -> Option<TokenStream> {
    let (mut parameters, mut values) = (Vec::new(), Vec::new());
    for member in fields {
        let (name, attribute) = (
            ident(&member.name),
            plan.schema.attribute(member.declaration),
        );
        if attribute.is_optional() {
            values.push(quote!(#name: None));
            continue;
        }
        if plan.options.full_types
            && let Some((ty, value)) = taking_subtypes(plan, attribute.ty(), &name)
        {
            parameters.push(quote!(#name: #ty));
            values.push(quote!(#name: #value));
            continue;
        }
        let ty = plan.rust_type(attribute.ty(), Form::Owned);
        if plan.rust_type(attribute.ty(), Form::Expanded).to_string() == "String" {
            parameters.push(quote!(#name: impl Into<#ty>));
            values.push(quote!(#name: #name.into()));
        } else {
            parameters.push(quote!(#name: #ty));
            values.push(quote!(#name));
        }
    }
    let has_optional = parameters.len() < values.len();
    let doc = match has_optional {
        true => " With every optional attribute unset.",
        false => " With these values.",
    };
    (has_optional || plan.options.full_types).then(|| {
        quote! {
            #[doc = #doc]
            #[inline]
            pub fn new(#(#parameters),*) -> Self {
                Self { #(#values),* }
            }
        }
    })
}

/// The type of a parameter that takes the handles of subtypes too, and its conversion. An aggregate
/// that may be empty has none, because the compiler could not infer the entity of `vec![]`.
fn taking_subtypes(plan: &Plan, ty: &Type, name: &Ident) -> Option<(TokenStream, TokenStream)> {
    let handle = |ty: &Type| {
        let Type::Entity(id) = ty else { return None };
        let entity = plan.ident(NamedType::Entity(*id));
        Some(quote!(rt::Handle<impl rt::KindOf<#entity>>))
    };
    let Type::Aggregate(aggregate) = ty else {
        return Some((handle(ty)?, quote!(#name.upcast())));
    };
    let is_filled = aggregate.lower().constant() > Some(0) && !aggregate.has_optional_members();
    let member = handle(aggregate.element()).filter(|_| is_filled)?;
    Some((quote!(Vec<#member>), quote!(rt::upcast_all(#name))))
}

/// The name of an attribute's constant, on the struct of the entity that declares it.
fn constant_name(plan: &Plan, attribute: &Attribute) -> Ident {
    let member = plan.members(attribute.id().entity()).get(attribute);
    ident(
        &member
            .expect("an entity has its own attributes")
            .name
            .to_ascii_uppercase(),
    )
}

fn constant(plan: &Plan, attribute: &Attribute) -> TokenStream {
    let (name, domain) = (
        constant_name(plan, attribute),
        plan.attribute_type(attribute, Form::Domain),
    );
    let index = number(attribute.id().index());
    let original = plan.schema.attribute(attribute.original());
    let (ty, value) = match (plan.kind(attribute), original.position()) {
        (AttributeKind::Explicit, Some(position)) => {
            let declarer = original.id().entity();
            let slot = number(first_slot(plan, attribute.id().entity(), declarer) + position);
            let (declarer, position) = (number(declarer.index()), number(position));
            let value = if original.id() == attribute.id() {
                quote!(explicit(#index, #position, #slot))
            } else {
                quote!(redeclared(#index, #declarer, #position, #slot))
            };
            (quote!(Attribute), value)
        }
        (AttributeKind::Inverse, _) => (quote!(Inverse), quote!(inverse(#index))),
        _ => (quote!(Derived), quote!(derived(#index))),
    };
    let doc = format!(" The attribute `{}`.", attribute.name());
    quote!(#[doc = #doc] pub const #name: rt::#ty<Self, #domain> = rt::#value;)
}

/// The constant of a supertype once more, under the name that the attribute has in a subtype.
fn inherited_constant(plan: &Plan, member: &Member) -> TokenStream {
    let attribute = plan.schema.attribute(member.declaration);
    let declarer = NamedType::Entity(attribute.id().entity());
    let doc = format!(" From {}.", link(plan, declarer));
    let kind = match plan.kind(attribute) {
        AttributeKind::Explicit => quote!(Attribute),
        AttributeKind::Derived => quote!(Derived),
        AttributeKind::Inverse => quote!(Inverse),
    };
    let (name, original) = (
        ident(&member.name.to_ascii_uppercase()),
        constant_name(plan, attribute),
    );
    let (declarer, domain) = (
        plan.ident(declarer),
        plan.attribute_type(attribute, Form::Domain),
    );
    quote!(#[doc = #doc] pub const #name: rt::#kind<#declarer, #domain> = #declarer::#original;)
}

/// How many values a simple instance of `entity` has before those that `declarer` declares.
fn first_slot(plan: &Plan, entity: EntityId, declarer: EntityId) -> usize {
    let ancestry = plan.schema.entity(entity).ancestry().iter();
    let earlier = ancestry.take_while(|&&id| id != declarer);
    earlier
        .map(|&id| plan.schema.entity(id).stored_count())
        .sum()
}

fn view(plan: &Plan, entity: &Entity) -> TokenStream {
    let this = NamedType::Entity(entity.id());
    let (name, members) = (plan.view_ident(this), plan.members(entity.id()));
    let inherited = members.parent.map(|parent| plan.members(parent));
    let is_inherited = |member: &Member| {
        let attribute = plan.schema.attribute(member.declaration);
        inherited.and_then(|inherited| inherited.get(attribute)) == Some(member)
    };
    let own = members.all().iter().filter(|member| !is_inherited(member));
    let getters: Vec<_> = own
        .map(|member| getter(plan, member, members.depth))
        .collect();
    let getters = (!getters.is_empty()).then(|| quote!(impl<'m> #name<'m> { #(#getters)* }));
    let parent = parent_view(plan, entity);
    let doc = format!(" A view of an instance of {} in a model.", link(plan, this));
    quote!(#[doc = #doc] pub struct #name<'m>(#parent<'m>); #getters)
}

fn parent_view(plan: &Plan, entity: &Entity) -> TokenStream {
    let Some(parent) = plan.members(entity.id()).parent else {
        return quote!(rt::AnyRef);
    };
    let view = plan.view_ident(NamedType::Entity(parent));
    quote!(#view)
}

fn getter(plan: &Plan, member: &Member, depth: usize) -> TokenStream {
    let attribute = plan.schema.attribute(member.declaration);
    let (lead, get) = match plan.kind(attribute) {
        AttributeKind::Explicit => ("", quote!(get)),
        AttributeKind::Derived => ("DERIVE ", quote!(get_derived)),
        AttributeKind::Inverse => ("INVERSE ", quote!(get_inverse)),
    };
    let (text, get) = match plan.common {
        Some(common) => (
            common
                .attribute(plan.schema, attribute)
                .declarations
                .clone(),
            quote!(common::#get),
        ),
        None => (format!("{lead}{}", attribute.text()), get),
    };
    let docs = Docs::default()
        .remarks(&plan.schema.attribute_remarks(attribute.id()))
        .declaration(&text)
        .links("See", plan, named_in(attribute.ty()));
    let (name, ty) = (
        ident(&member.name),
        plan.attribute_type(attribute, Form::View),
    );
    let declarer = plan.ident(NamedType::Entity(attribute.id().entity()));
    let constant = constant_name(plan, attribute);
    // Spelling out the path to the innermost view spares rustc a search through `Deref`.
    let fields = (0..=depth).map(|_| number(0));
    quote! {
        #docs
        #[inline(always)]
        pub fn #name(&self) -> rt::Result<#ty> {
            rt::#get(self #(.#fields)*, #declarer::#constant)
        }
    }
}

fn traits(plan: &Plan, entity: &Entity, fields: &[&Member]) -> TokenStream {
    let this = NamedType::Entity(entity.id());
    let (name, view, id) = (
        plan.ident(this),
        plan.view_ident(this),
        plan.declaration_number(entity.id().index()),
    );
    let parent = plan
        .members(entity.id())
        .parent
        .map(NamedType::Entity)
        .map(|parent| {
            let (name, view) = (plan.ident(parent), plan.view_ident(parent));
            quote!(#name(#view),)
        });
    let supertypes = entity
        .ancestry()
        .iter()
        .filter(|&&other| other != entity.id());
    let supertypes = supertypes.map(|&supertype| plan.ident(NamedType::Entity(supertype)));
    let fields = fields.iter().map(|member| ident(&member.name));
    quote!(rt::entity!(#name = #id, #view, #parent [#(#supertypes),*], [#(#fields),*]);)
}
