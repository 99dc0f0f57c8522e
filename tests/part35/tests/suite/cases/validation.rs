//! 6.2.56 to 6.2.61: validating one instance.

use crate::prelude::*;

/// A model, an `epsilon` of it, and an aggregate for one of that one's attributes.
fn epsilon_with(attribute: &str) -> impl FnOnce(&Sdai) -> Result<(ModelId, InstanceId, Aggregate)> {
    move |sdai| {
        let model = read_write_model(sdai)?;
        let epsilon = sdai.create("epsilon", model)?;
        Ok((
            model,
            epsilon,
            sdai.create_aggregate(epsilon, attribute, &[])?,
        ))
    }
}

/// The verdict is this, and exactly these attributes are put into a new list.
#[track_caller]
fn gives(
    sdai: &Sdai,
    validate: impl Fn(Aggregate) -> Result<Logical>,
    verdict: Logical,
    attributes: &[&str],
) -> Result<Aggregate> {
    let list = sdai.create_list()?;
    assert_eq!(validate(list)?, verdict);
    assert_same_members(sdai.members(list), sdai.definitions(attributes)?);
    Ok(list)
}

case! {
    c6_2_56_validate_required_explicit_attributes_assigned(epsilon_with("epsilon.e2"))
    => |sdai, (model, _, persistent)| {
        let beta = sdai.create("beta", model)?;
        sdai.put(beta, "alpha.a1", sdai.create("kappa", model)?)?;
        sdai.put(beta, "alpha.a2", sdai.create("zeta", model)?)?;
        let validate = |list| sdai.validate_required(beta, list);
    }
    p1_needs_a_list { fails(validate(gone_list(sdai)?), AI_NEXS); }
    p2_a_non_persistent_one { fails_on(validate(persistent), AI_NVLD, persistent); }
    p3_gives_false { let list = gives(sdai, validate, Logical::False, &["beta.xxx", "beta.yyy"])?; }
    p4_appends_to_the_list {
        validate(list)?;
        let twice = sdai.definitions(&["beta.xxx", "beta.yyy"])?.repeat(2);
        assert_same_members(sdai.members(list), twice);
    }
    p5_gives_true {
        sdai.put(beta, "beta.xxx", 100)?;
        sdai.put(beta, "beta.yyy", 99.9)?;
        gives(sdai, validate, Logical::True, &[])?;
    }
}

case! {
    c6_2_57_validate_inverse_attributes(epsilon_with("epsilon.e2"))
    => |sdai, (model, _, persistent)| {
        let theta = sdai.create("theta", model)?;
        sdai.put(sdai.create("alpha", model)?, "alpha.a2", theta)?;
        let validate = |list| sdai.validate_inverse(theta, list);
    }
    p1_needs_a_list { fails(validate(gone_list(sdai)?), AI_NEXS); }
    p2_a_non_persistent_one { fails_on(validate(persistent), AI_NVLD, persistent); }
    p3_gives_false { gives(sdai, validate, Logical::False, &["theta.z2"])?; }
    p4_gives_true {
        sdai.put(sdai.create("alpha", model)?, "alpha.a2", theta)?;
        gives(sdai, validate, Logical::True, &[])?;
    }
}

case! {
    c6_2_58_validate_explicit_attributes_references(epsilon_with("epsilon.e2"))
    => |sdai, (model, _, persistent)| {
        let beta = sdai.create("beta", model)?;
        sdai.put(beta, "alpha.a1", sdai.create("kappa", model)?)?;
        let validate = |list| sdai.validate_references(beta, list);
    }
    p1_needs_a_list { fails(validate(gone_list(sdai)?), AI_NEXS); }
    p2_a_non_persistent_one { fails_on(validate(persistent), AI_NVLD, persistent); }
    p3_gives_unknown { gives(sdai, validate, Logical::Unknown, &[])?; }
    p4_gives_true {
        sdai.put(beta, "alpha.a2", sdai.create("zeta", model)?)?;
        gives(sdai, validate, Logical::True, &[])?;
    }
}

case! {
    c6_2_59_validate_aggregates_size(epsilon_with("epsilon.e2")) => |sdai, (_, epsilon, list)| {
        let set = sdai.create_aggregate(epsilon, "epsilon.e6", &[])?;
        let validate = |list| sdai.validate_size(epsilon, list);
    }
    p1_needs_a_list { fails(validate(gone_list(sdai)?), AI_NEXS); }
    p2_a_non_persistent_one { fails_on(validate(list), AI_NVLD, list); }
    p3_gives_false { gives(sdai, validate, Logical::False, &["epsilon.e2", "epsilon.e6"])?; }
    p4_gives_true {
        sdai.add_by_index(list, 1, stigma())?;
        sdai.add_unordered(set, xi(10))?;
        gives(sdai, validate, Logical::True, &[])?;
    }
}

case! {
    c6_2_60_validate_aggregates_uniqueness(epsilon_with("epsilon.e6"))
    => |sdai, (_, epsilon, set)| {
        sdai.add_unordered(set, xi(10))?;
        sdai.add_unordered(set, xi(20))?;
        let validate = |list| sdai.validate_uniqueness(epsilon, list);
    }
    p1_needs_a_list { fails(validate(gone_list(sdai)?), AI_NEXS); }
    p2_a_non_persistent_one { fails_on(validate(set), AI_NVLD, set); }
    p3_gives_true { gives(sdai, validate, Logical::True, &[])?; }
    p4_gives_false {
        sdai.add_unordered(set, xi(10))?;
        gives(sdai, validate, Logical::False, &["epsilon.e6"])?;
    }
}

case! {
    c6_2_61_validate_array_not_optional(epsilon_with("epsilon.e4")) => |sdai, (_, epsilon, array)| {
        sdai.put_by_index(array, 1, stigma())?;
        sdai.put_by_index(array, 3, xi(30))?;
        let validate = |list| sdai.validate_array(epsilon, list);
    }
    p1_needs_a_list { fails(validate(gone_list(sdai)?), AI_NEXS); }
    p2_a_non_persistent_one { fails_on(validate(array), AI_NVLD, array); }
    p3_gives_false { gives(sdai, validate, Logical::False, &["epsilon.e4"])?; }
    p4_gives_true {
        sdai.put_by_index(array, 2, xi(20))?;
        gives(sdai, validate, Logical::True, &[])?;
    }
}
