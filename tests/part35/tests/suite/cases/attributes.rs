//! 6.2.31 to 6.2.45: getting, putting, testing and unsetting attributes.

use crate::prelude::*;

/// An attribute of a new `omega`, a value that fits it, and one that does not.
type Sample = (InstanceId, &'static str, Value, Value);

fn omega(
    attribute: &'static str,
    fitting: impl Into<Value>,
    misfit: impl Into<Value>,
) -> impl FnOnce(&Sdai) -> Result<Sample> {
    move |sdai| {
        let omega = sdai.create("omega", read_write_model(sdai)?)?;
        Ok((omega, attribute, fitting.into(), misfit.into()))
    }
}

fn reference(sdai: &Sdai) -> Result<Sample> {
    let model = read_write_model(sdai)?;
    let (fitting, misfit) = (sdai.create("iota", model)?, sdai.create("epsilon", model)?);
    let omega = sdai.create("omega", model)?;
    Ok((omega, "omega.o0", fitting.into(), misfit.into()))
}

fn bits() -> Bits {
    [true, true, true, false, true, true].into_iter().collect()
}

case! {
    c6_2_31_attribute_number(omega("omega.o1", 3.4, "text")),
    c6_2_32_attribute_real(omega("omega.o2", 5.6, "text")),
    c6_2_33_attribute_integer(omega("omega.o3", 7, "text")),
    c6_2_34_attribute_logical(omega("omega.o4", Logical::Unknown, "text")),
    c6_2_35_attribute_boolean(omega("omega.o5", false, "text")),
    c6_2_36_attribute_string(omega("omega.o6", "text", 7.7)),
    c6_2_37_attribute_binary(omega("omega.o7", bits(), 7.7)),
    c6_2_38_attribute_enumeration(omega("omega.o8", Value::enumeration("STIGMA"), 7.7)),
    c6_2_39_attribute_simple_defined_type(omega("omega.o9", 89, "text")),
    c6_2_41_attribute_entity(reference)
    => |sdai, (omega, attribute, value, misfit)| {}
    p1_starts_unset { assert!(!sdai.test(omega, attribute)?); }
    p2_get_needs_a_value { fails(sdai.get(omega, attribute), VA_NSET); }
    p3_put_needs_a_value { fails(sdai.put(omega, attribute, Value::Unset), VA_NSET); }
    p4_put_checks_the_type { fails(sdai.put(omega, attribute, misfit), VT_NVLD); }
    p5_put_succeeds { sdai.put(omega, attribute, &value)?; }
    p6_is_then_set { assert!(sdai.test(omega, attribute)?); }
    p7_get_returns_the_value { assert_eq!(sdai.get(omega, attribute)?, value); }
    p8_unset_succeeds { sdai.unset(omega, attribute)?; }
    p9_is_then_unset { assert!(!sdai.test(omega, attribute)?); }
}

case! {
    c6_2_40_attribute_select_aggregate_type(read_write_model) => |sdai, model| {
        let epsilon = sdai.create("epsilon", model)?;
    }
    p1_starts_unset { assert!(!sdai.test(epsilon, "epsilon.e5")?); }
    p2_get_needs_a_value { fails(sdai.get(epsilon, "epsilon.e5"), VA_NSET); }
    p3_create_succeeds { let set = sdai.create_aggregate(epsilon, "epsilon.e5", &["upsilon"])?; }
    p4_is_then_set { assert!(sdai.test(epsilon, "epsilon.e5")?); }
    p5_takes_members_of_several_types {
        sdai.add_unordered(set, xi(10))?;
        sdai.create_unordered(set, &["chi"])?;
        assert_same_members(sdai.members(set), [xi(10), chi([])]);
    }
    p6_get_returns_the_aggregate { assert_eq!(sdai.get_aggregate(epsilon, "epsilon.e5")?, set); }
    p7_unset_succeeds { sdai.unset(epsilon, "epsilon.e5")?; }
    p8_is_then_unset { assert!(!sdai.test(epsilon, "epsilon.e5")?); }
}

case! {
    c6_2_42_attribute_aggregate(read_write_model) => |sdai, model| {
        let epsilon = sdai.create("epsilon", model)?;
    }
    p1_starts_unset { assert!(!sdai.test(epsilon, "epsilon.e2")?); }
    p2_get_needs_a_value { fails(sdai.get(epsilon, "epsilon.e2"), VA_NSET); }
    p3_create_succeeds { let created = sdai.create_aggregate(epsilon, "epsilon.e2", &[])?; }
    p4_is_then_set { assert!(sdai.test(epsilon, "epsilon.e2")?); }
    p5_get_returns_the_aggregate {
        let returned = sdai.get_aggregate(epsilon, "epsilon.e2")?;
        sdai.add_by_index(created, 1, xi(100))?;
        assert!(sdai.is_member(returned, xi(100))?);
    }
    p6_put_takes_no_aggregate { fails(sdai.put(epsilon, "epsilon.e2", [xi(100)]), VT_NVLD); }
    p7_unset_succeeds { sdai.unset(epsilon, "epsilon.e2")?; }
    p8_is_then_unset { assert!(!sdai.test(epsilon, "epsilon.e2")?); }
}

case! {
    c6_2_43_attribute_correctness(read_write_model) => |sdai, model| {
        let (omega, epsilon) = (sdai.create("omega", model)?, sdai.create("epsilon", model)?);
        let e1 = attribute("epsilon.e1");
    }
    p1_put_needs_an_attribute { fails(sdai.put(omega, "", "text"), AT_NDEF); }
    p2_put_needs_its_own { fails_on(sdai.put(omega, "epsilon.e1", "text"), AT_NVLD, e1); }
    p3_test_needs_an_attribute { fails(sdai.test(omega, ""), AT_NDEF); }
    p4_test_needs_its_own { fails_on(sdai.test(omega, "epsilon.e1"), AT_NVLD, e1); }
    p5_get_needs_an_attribute { fails(sdai.get(omega, ""), AT_NDEF); }
    p6_get_needs_its_own { fails_on(sdai.get(omega, "epsilon.e1"), AT_NVLD, e1); }
    p7_unset_needs_an_attribute { fails(sdai.unset(omega, ""), AT_NDEF); }
    p8_unset_needs_its_own { fails_on(sdai.unset(omega, "epsilon.e1"), AT_NVLD, e1); }
    p9_create_needs_an_attribute { fails(sdai.create_aggregate(epsilon, "", &[]), AT_NDEF); }
    p10_create_needs_its_own {
        fails_on(sdai.create_aggregate(epsilon, "omega.o2", &[]), AT_NVLD, attribute("omega.o2"));
    }
    p11_create_needs_an_aggregate_type {
        fails_on(sdai.create_aggregate(omega, "omega.o1", &[]), AT_NVLD, attribute("omega.o1"));
    }
}

/// An `omega` that refers to an `iota`, and the latter's model, which is in another repository.
fn reference_between_repositories(sdai: &Sdai) -> Result<(InstanceId, InstanceId, ModelId)> {
    let (near, far) = two_read_write_models(sdai)?;
    let (omega, iota) = (sdai.create("omega", near)?, sdai.create("iota", far)?);
    sdai.put(omega, "omega.o0", iota)?;
    sdai.settle(&[near, far])?;
    Ok((omega, iota, far))
}

case! {
    c6_2_44_attribute_entity_instance_in_another_model(reference_between_repositories)
    => |sdai, (omega, iota, far)| {
        sdai.end_read_write(far)?;
        assert_eq!(sdai.mode(far)?, None);
    }
    p1_get_follows_the_reference { assert_eq!(sdai.get(omega, "omega.o0")?, iota.into()); }
    p2_that_starts_read_only_access { assert_eq!(sdai.mode(far)?, Some(READ_ONLY)); }
}

case! {
    c6_2_45_attribute_entity_instance_in_closed_repository(reference_between_repositories)
    => |sdai, (omega, _, far)| {
        let repository = sdai.repository_of(far)?;
        sdai.close_repository(repository)?;
    }
    p1_get_needs_it_open { fails_on(sdai.get(omega, "omega.o0"), RP_NOPN, repository); }
}
