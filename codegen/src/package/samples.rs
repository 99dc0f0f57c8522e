//! The unit tests of a generated crate: for each entity, a struct of sample values that is
//! inserted, written and read back.

use express_parser::{
    AggregateKind, AggregateType, Entity, EntityId, NamedType, Type, TypeId, Underlying,
};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use crate::emit::{self, ident};
use crate::plan::{Plan, Variants};

/// What the tests of every schema share.
pub(super) const SUPPORT: &str = r#"#![allow(dead_code, non_snake_case, unused_imports)]

use sdai_runtime::part21::{ReadOptions, WriteOptions};
use sdai_runtime::typed::Entity;
use sdai_runtime::{Error, Handle, Model, View};

/// An instance to refer to, with every attribute unset.
fn blank<E: Entity>(model: &mut Model, entity: &str) -> Result<Handle<E>, Error> {
    let id = model.create(entity, [])?;
    model.downcast(id)
}

/// Inserts a struct, writes the model and reads it. The struct that is read must be written alike.
fn round_trip<E: Entity>(make: fn(&mut Model) -> Result<E, Error>) -> Result<(), Error> {
    let mut first = Model::new(E::schema());
    let values = make(&mut first)?;
    let original = first.insert(values.clone())?;
    assert_eq!(first.get(original)?.to_struct()?, values);

    let mut file = Vec::new();
    WriteOptions::new().write_to(&first, &mut file)?;
    let mut second = ReadOptions::new().open_reader(&file[..], "sample")?.read(E::schema())?;
    let original = first.instance(original)?;
    let read = second.downcast::<E>(second.by_name(original.name())?)?;
    let values = second.get(read)?.to_struct()?;
    let copy = second.insert(values)?;
    assert_eq!(stored(second.instance(copy)?), stored(original));
    Ok(())
}

fn stored(instance: sdai_runtime::Instance<'_>) -> Vec<String> {
    instance.values().map(|(_, value)| value.to_string()).collect()
}
"#;

/// A longer ARRAY gets no sample.
const MAX_ARRAY_LENGTH: i64 = 64;

pub(super) fn module(plan: &Plan, name: &str) -> String {
    let tests = emit::in_parallel(&plan.declarations, |share| {
        let tests = share.iter().filter_map(|declaration| match *declaration {
            NamedType::Entity(id) => test(plan, plan.schema.entity(id)),
            NamedType::Defined(_) => None,
        });
        tests.map(emit::format).collect()
    });
    format!(
        "\nmod {name} {{\nuse super::{{blank, round_trip}};\nuse crate::{name}::*;\n{tests}}}\n"
    )
}

/// None for an entity that can have no instance of its own.
fn test(plan: &Plan, entity: &Entity) -> Option<TokenStream> {
    if entity.is_abstract() {
        return None;
    }
    let mut sampler = Sampler {
        plan,
        open: Vec::new(),
    };
    let fields = plan.members(entity.id()).fields(plan.schema, entity);
    let fields = fields.iter().map(|member| {
        let (name, attribute) = (
            ident(&member.name),
            plan.schema.attribute(member.declaration),
        );
        let value = optional_if(attribute.is_optional(), sampler.value(attribute.ty()))?;
        Some(quote!(#name: #value))
    });
    let fields = fields.collect::<Option<Vec<_>>>()?;
    let name = plan.ident(NamedType::Entity(entity.id()));
    let test = format_ident!("round_trip_{name}");
    Some(quote! {
        #[test]
        fn #test() -> Result<(), ::sdai_runtime::Error> {
            round_trip(|_model| Ok(#name { #(#fields),* }))
        }
    })
}

fn optional_if(is_optional: bool, value: Option<TokenStream>) -> Option<TokenStream> {
    match (is_optional, value) {
        (false, value) => value,
        (true, Some(value)) => Some(quote!(Some(#value))),
        (true, None) => Some(quote!(None)),
    }
}

/// Makes an expression of a type, if the type has values.
struct Sampler<'a> {
    plan: &'a Plan<'a>,
    /// The selects being sampled, or found to have no values.
    open: Vec<TypeId>,
}

impl Sampler<'_> {
    fn value(&mut self, ty: &Type) -> Option<TokenStream> {
        Some(match ty {
            Type::Integer => quote!(7),
            Type::Real { .. } => quote!(0.1),
            Type::Number => quote!(7_i64.into()),
            Type::Boolean => quote!(true),
            Type::Logical => quote!(::sdai_runtime::Logical::Unknown),
            Type::String { .. } => quote!("é".into()),
            Type::Binary { .. } => quote!([true, false, true].into_iter().collect()),
            Type::Entity(id) => self.reference(*id)?,
            Type::Defined(id) => self.defined(*id)?,
            Type::Aggregate(aggregate) => self.aggregate(aggregate)?,
            _ => return None,
        })
    }

    fn reference(&self, entity: EntityId) -> Option<TokenStream> {
        let schema = self.plan.schema;
        let mut candidates = [schema.entity(entity)].into_iter().chain(schema.entities());
        let concrete = candidates
            .find(|other| !other.is_abstract() && other.is_kind_of(entity))?
            .name();
        Some(quote!(blank(_model, #concrete)?))
    }

    fn aggregate(&mut self, aggregate: &AggregateType) -> Option<TokenStream> {
        let length = match aggregate.kind() {
            AggregateKind::Array => aggregate
                .upper()
                .constant()?
                .checked_sub(aggregate.lower().constant()?)?,
            _ => 0,
        };
        let length = (0..MAX_ARRAY_LENGTH)
            .contains(&length)
            .then(|| length as usize + 1)?;
        let member = optional_if(
            aggregate.has_optional_members(),
            self.value(aggregate.element()),
        )?;
        let length = proc_macro2::Literal::usize_unsuffixed(length);
        Some(quote!(vec![#member; #length]))
    }

    fn defined(&mut self, id: TypeId) -> Option<TokenStream> {
        let base = self.plan.schema.base_type(id);
        let name = self.plan.ident(NamedType::Defined(base.id()));
        let variant = match base.underlying() {
            Underlying::Type(ty) => return self.value(ty),
            Underlying::Select(_) => self.variant(base.id())?,
            _ => {
                let item = ident(self.plan.items(base.id()).last()?);
                quote!(#item)
            }
        };
        Some(quote!(#name::#variant))
    }

    fn variant(&mut self, select: TypeId) -> Option<TokenStream> {
        if self.open.contains(&select) {
            return None;
        }
        self.open.push(select);
        let Variants { entities, types } = Variants::of(self.plan.schema, select);
        // The deepest entity is the one that a value is read back as.
        let mut entities = entities;
        entities.sort_by_key(|&id| std::cmp::Reverse(self.plan.schema.entity(id).ancestry().len()));
        let mut leaves = types
            .into_iter()
            .map(NamedType::Defined)
            .chain(entities.into_iter().map(NamedType::Entity));
        let found = leaves.find_map(|leaf| {
            let value = match leaf {
                NamedType::Entity(id) => self.reference(id)?,
                NamedType::Defined(id) => self.defined(id)?,
            };
            let name = self.plan.ident(leaf);
            Some(quote!(#name(#value)))
        })?;
        self.open.retain(|&other| other != select);
        Some(found)
    }
}
