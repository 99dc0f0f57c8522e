//! The purposes that Rust's types rule out, nearly all of which leave out an argument.
//!
//! Each is a call with an argument `it`, and two doctests: the call must compile when `it` has the
//! right type, so that nothing but the wrong type can be why the other does not.

macro_rules! doctest {
    ($kind:literal, $ty:ty, $call:expr) => {
        concat!(
            "```",
            $kind,
            "\n",
            "use sdai_runtime::{session::*, AggregateId, InstanceId, Result, Schema};\n",
            "fn call(\n",
            "    session: &mut Session, schema: &Schema, repository: RepositoryId,\n",
            "    model: ModelId, schema_instance: SchemaInstanceId, instance: InstanceId,\n",
            "    it: ",
            stringify!($ty),
            ",\n",
            ") -> Result<()> {\n",
            "    ",
            stringify!($call),
            ".map(drop)\n",
            "}\n",
            "```",
        )
    };
}

macro_rules! refused {
    ($($purpose:ident)+: $wrong:ty, not $right:ty => $call:expr) => {$(
        #[doc = doctest!("no_run", $right, $call)]
        #[doc = doctest!("compile_fail", $wrong, $call)]
        mod $purpose {}
    )+};
}

macro_rules! left_out {
    ($($($purpose:ident)+: $ty:ty => $call:expr;)*) => {$(
        refused!($($purpose)+: Option<$ty>, not $ty => $call);
    )*};
}

refused! {
    c6_2_5_p3: AggregateId, not InstanceId
        => session.model_mut(model)?.put_attribute(instance, "e2", it)
}

// A name or a label is a `&str`, which cannot be left out.
left_out! {
    c6_2_10_p4: &str => session.create_model(repository, it, schema);
    c6_2_11_p1: &str => session.create_schema_instance(repository, it, schema);
    c6_2_15_p1: &str => session.rename_schema_instance(schema_instance, it);
    c6_2_23_p1: &str => session.rename_model(model, it);
    c6_2_50_p3: &str => session.find_by_label(repository, it);
}

// A schema, a model or an entity definition cannot be left out.
left_out! {
    c6_2_10_p5: &Schema => session.create_model(repository, "new", it);
    c6_2_11_p2: &Schema => session.create_schema_instance(repository, "new", it);
    c6_2_13_p1: ModelId => session.add_model(schema_instance, it);
    c6_2_14_p1: ModelId => session.remove_model(schema_instance, it);
    c6_2_24_p1: &str => session.model_info(model)?.entity_type(it);
    c6_2_29_p1: &EntityType => session.is_subtype_of(it, it);
    c6_2_48_p1: &EntityType => session.is_instance_of(instance, it);
    c6_2_49_p1: &EntityType => session.is_kind_of(instance, it);
}

// An entity or an attribute cannot be left out.
left_out! {
    c6_2_25_p1: &str => session.model_mut(model)?.create(it, []);
    c6_2_43_p1: &str => session.model_mut(model)?.put_attribute(instance, it, 1);
    c6_2_43_p3: &str => session.instance(instance)?.is_set(it);
    c6_2_43_p5: &str => session.instance(instance)?.get_attribute(it);
    c6_2_43_p7: &str => session.model_mut(model)?.unset(instance, it);
    c6_2_43_p9: &str
        => session.model_mut(model)?.create_aggregate(instance, it, NewAggregate::new());
    c6_2_52_p6: &str => session.find_used_in(instance, it, &[]);
}

// The domain is a slice of schema instances, which cannot be left out.
left_out! {
    c6_2_51_p3: &[SchemaInstanceId] => session.find_users(instance, it);
    c6_2_52_p3: &[SchemaInstanceId] => session.find_used_in(instance, "epsilon.e2", it);
    c6_2_53_p3: &[SchemaInstanceId] => session.find_roles(instance, it);
}

// The list for a result cannot be left out.
left_out! {
    c6_2_51_p1 c6_2_52_p1 c6_2_53_p1 c6_2_56_p1 c6_2_57_p1
    c6_2_58_p1 c6_2_59_p1 c6_2_60_p1 c6_2_61_p1: AggregateId
        => session.append_to_list(it, [instance]);
}

// An iterator cannot be left out.
left_out! {
    c6_2_64_p3: &mut Cursor => Cursor::delete(it, session);
    c6_2_65_p1: &mut Cursor => Cursor::beginning(it, session);
    c6_2_65_p3: &mut Cursor => Cursor::end(it, session);
    c6_2_66_p1: &mut Cursor => Cursor::next(it, session);
    c6_2_67_p1: &mut Cursor => Cursor::previous(it, session);
    c6_2_75_p2 c6_2_86_p2: &mut Cursor => Cursor::add_before(it, session, 1);
    c6_2_76_p1 c6_2_87_p1: &mut Cursor => Cursor::add_after(it, session, 1);
    c6_2_77_p1 c6_2_88_p1 c6_2_95_p1 c6_2_102_p1 c6_2_109_p1 c6_2_116_p1 c6_2_125_p1: &mut Cursor
        => Cursor::get(it, session);
    c6_2_78_p1 c6_2_89_p1 c6_2_96_p1 c6_2_103_p1 c6_2_110_p1 c6_2_117_p1 c6_2_126_p1: &mut Cursor
        => Cursor::put(it, session, 1);
    c6_2_79_p1 c6_2_90_p1 c6_2_97_p1 c6_2_104_p1 c6_2_111_p1 c6_2_118_p1: &mut Cursor
        => Cursor::remove(it, session);
    c6_2_127_p1: &mut Cursor => Cursor::is_set(it, session);
    c6_2_128_p1: &mut Cursor => Cursor::unset(it, session);
    c6_2_136_p1: &mut Cursor => Cursor::create_before(it, session, NewAggregate::new());
    c6_2_137_p1: &mut Cursor => Cursor::create_after(it, session, NewAggregate::new());
    c6_2_138_p1 c6_2_141_p1 c6_2_145_p1: &mut Cursor
        => Cursor::create(it, session, NewAggregate::new());
}
