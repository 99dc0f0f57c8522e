//! `serde::Serialize` for models, instances and values, in the shape of [`json`](super::json).

use std::borrow::Cow;

use serde::ser::{Error as _, SerializeMap};
pub use serde::{Serialize, Serializer};

use super::owned::{scalar, spelled_out};
use super::text::slot_names;
use crate::ids::StoreId;
use crate::model::StoreSet;
use crate::part21::{Parameter, Record};
use crate::typed::v1::encode_select;
use crate::typed::{AnyRef, Collection, CollectionRef, Select};
use crate::{
    AggregateRef, Bits, BitsRef, Handle, Instance, InstanceId, Logical, Model, Number, TypedRef,
    Value, ValueRef,
};

/// Serializes a map with these entries. Binary formats need to know their number beforehand.
macro_rules! map {
    ($serializer:expr, $($key:literal: $value:expr),+) => {{
        let mut map = $serializer.serialize_map(Some([$($key),+].len()))?;
        $(map.serialize_entry($key, &$value)?;)+
        map.end()
    }};
}

/// Implements `Serialize` for each type, given `self` and the serializer.
macro_rules! serialize {
    ($($(#[$doc:meta])* $ty:ty: |$this:ident, $serializer:ident| $body:expr;)*) => {$(
        $(#[$doc])*
        impl Serialize for $ty {
            fn serialize<S: Serializer>(&self, $serializer: S) -> Result<S::Ok, S::Error> {
                let $this = self;
                $body
            }
        }
    )*};
}

struct InstancesOf<'m>(&'m Model);
struct HeaderEntry<'m>(&'m Record);
struct HeaderValues<'m>(&'m [Parameter]);
struct HeaderValue<'m>(&'m Parameter);

/// An instance, and the names of its values.
struct Named<'a>(Instance<'a>, &'a [Cow<'a, str>]);
struct Attributes<'a>(&'a Named<'a>);

/// An owned value, and the stores in which its references have names, if those are known.
struct Owned<'a>(&'a Value, Option<&'a StoreSet>);

serialize! {
    /// As [`tools::json`](crate::tools::json) prints it.
    ///
    /// ```
    /// # use sdai_runtime::{Model, Schema};
    /// let schema = Schema::parse("SCHEMA s; ENTITY part; code : STRING; END_ENTITY; END_SCHEMA;")?;
    /// let mut model = Model::new(&schema);
    /// model.create("part", [("code", "M6".into())])?;
    /// assert_eq!(
    ///     serde_json::to_value(&model)?["instances"][0],
    ///     serde_json::json!({"id": 1, "type": "part", "attributes": {"code": "M6"}}),
    /// );
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    Model: |model, out| {
        model.store_set.readable(model.focus).map_err(S::Error::custom)?;
        let header: Vec<_> = model.header().entries().iter().map(HeaderEntry).collect();
        map!(out, "schema": model.schema().name(), "header": header, "instances": InstancesOf(model))
    };

    InstancesOf<'_>: |this, out| {
        use serde::ser::SerializeSeq;
        let mut names = vec![None; this.0.store().layouts().len()];
        let mut all = out.serialize_seq(Some(this.0.len()))?;
        for instance in this.0.instances() {
            let names = &mut names[instance.store.layout_number(instance.index)];
            let names = names.get_or_insert_with(|| slot_names(instance));
            all.serialize_element(&Named(instance, names))?;
        }
        all.end()
    };

    HeaderEntry<'_>: |this, out| {
        map!(out, "keyword": this.0.keyword, "values": HeaderValues(&this.0.parameters))
    };

    HeaderValues<'_>: |this, out| out.collect_seq(this.0.iter().map(HeaderValue));

    HeaderValue<'_>: |this, out| match this.0 {
        Parameter::Unset => out.serialize_none(),
        Parameter::String(text) => out.serialize_str(text),
        Parameter::List(members) => HeaderValues(members).serialize(out),
        other => ValueRef::Verbatim(&other.to_string()).serialize(out),
    };

    /// `{"id":40,"type":"customer","attributes":{..}}`. References are not followed.
    Instance<'_>: |instance, out| Named(*instance, &slot_names(*instance)).serialize(out);

    /// As its [`Instance`].
    AnyRef<'_>: |any, out| any.instance().serialize(out);

    Named<'_>: |this, out| {
        map!(out, "id": this.0.name(), "type": this.0.type_name(), "attributes": Attributes(this))
    };

    Attributes<'_>: |this, out| {
        let Named(instance, names) = this.0;
        let value = |(slot, name)| (name, instance.slot(slot).value_or_dangling());
        out.collect_map(names.iter().enumerate().map(value))
    };

    /// As in the table of [`tools::json`](crate::tools::json).
    ValueRef<'_>: |value, out| match *value {
        ValueRef::Unset => out.serialize_none(),
        ValueRef::Derived => map!(out, "derived": true),
        ValueRef::Integer(integer) => out.serialize_i64(integer),
        ValueRef::Real(real) => out.serialize_f64(real),
        ValueRef::Logical(logical) => logical.serialize(out),
        ValueRef::String(text) => out.serialize_str(text),
        ValueRef::Binary(bits) => bits.serialize(out),
        ValueRef::Enumeration(item) => map!(out, "enum": item),
        ValueRef::Instance(made) if made.store.number == StoreId::SCRATCH => {
            Owned(&spelled_out(*value), Some(made.store_set)).serialize(out)
        }
        ValueRef::Instance(instance) => map!(out, "ref": instance.name()),
        ValueRef::Dangling(name) => map!(out, "ref": name, "dangling": true),
        ValueRef::Verbatim(token) => map!(out, "verbatim": token),
        ValueRef::Typed(typed) => typed.serialize(out),
        ValueRef::Aggregate(members) => members.serialize(out),
    };

    /// As a [`ValueRef`], except that a reference is serialized as its [`InstanceId`].
    Value: |value, out| Owned(value, None).serialize(out);

    Owned<'_>: |this, out| match *this {
        Owned(Value::Aggregate(members), stores) => {
            out.collect_seq(members.iter().map(|member| Owned(member, stores)))
        }
        Owned(Value::Typed(name, content), stores) => {
            map!(out, "type": name, "value": Owned(content, stores))
        }
        Owned(Value::Instance(id), None) => id.serialize(out),
        Owned(Value::Enumeration(item), _) => map!(out, "enum": item.to_ascii_uppercase()),
        Owned(value, stores) => scalar(stores, value).serialize(out),
    };

    /// `{"type":"label","value":..}`.
    TypedRef<'_>: |typed, out| map!(out, "type": typed.type_name(), "value": typed.value());

    /// A sequence.
    AggregateRef<'_>: |members, out| out.collect_seq(members.iter());

    /// `true`, `false` or `{"logical":"unknown"}`.
    Logical: |logical, out| match logical.to_bool() {
        Some(value) => out.serialize_bool(value),
        None => map!(out, "logical": "unknown"),
    };

    /// An integer or a float.
    Number: |number, out| match *number {
        Number::Integer(integer) => out.serialize_i64(integer),
        Number::Real(real) => out.serialize_f64(real),
    };

    /// `{"binary":"0110"}`.
    BitsRef<'_>: |bits, out| map!(out, "binary": bits.to_string());

    /// `{"binary":"0110"}`.
    Bits: |bits, out| bits.view().serialize(out);

    /// `{"store":0,"index":7}`. An id does not know its instance's name. The two numbers only tell
    /// apart the instances of one loaded model or session. To get `{"ref":12}`, serialize a
    /// [`ValueRef`].
    InstanceId: |id, out| map!(out, "store": id.store.to_bits(), "index": id.index);
}

/// As its [`InstanceId`], which is no instance name.
impl<E> Serialize for Handle<E> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        self.id().serialize(out)
    }
}

/// As its [`AggregateRef`].
impl<C: Collection> Serialize for CollectionRef<'_, C> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        self.aggregate().serialize(out)
    }
}

/// A view that may hold references. The owned form of a view has only their ids.
pub trait InModel<'m> {
    /// An instance through which the names of those ids can be found.
    fn any_instance(&self) -> Option<Instance<'m>>;
}

impl<'m, C: Collection> InModel<'m> for CollectionRef<'m, C> {
    fn any_instance(&self) -> Option<Instance<'m>> {
        Some(self.aggregate().field.owner)
    }
}

/// Serializes the view of a select as the value that it stands for.
pub fn select<'m, T: Select<Ref<'m>: InModel<'m>>, S: Serializer>(
    view: T::Ref<'m>,
    out: S,
) -> Result<S::Ok, S::Error> {
    if let Some((_, any)) = T::instance_in(&view) {
        return ValueRef::Instance(any.instance()).serialize(out);
    }
    let value = encode_select(&T::own(view).map_err(S::Error::custom)?);
    Owned(&value, view.any_instance().map(|it| it.store_set)).serialize(out)
}
