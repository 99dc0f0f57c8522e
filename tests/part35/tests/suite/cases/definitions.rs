//! 6.2.24, 6.2.28, 6.2.29 and 6.2.47 to 6.2.49: entity definitions, and those of instances.

use sdai_part35::ests;
use sdai_runtime::session::EntityType;

use crate::prelude::*;

fn definition(entity: &str) -> Result<EntityType> {
    EntityType::new(ests::schema(), entity)
}

case! {
    c6_2_24_get_entity_definition(read_write_model) => |sdai, model| {}
    p2_needs_a_known_name { fails(sdai.entity_definition(model, "eks"), ED_NDEF); }
    p3_succeeds { assert_eq!(sdai.entity_definition(model, "OMEGA")?.name(), "omega"); }
}

case! {
    c6_2_28_get_complex_entity_definition(open_repository) => |sdai, _| {
        let session = sdai.session();
        let dictionary = session.dictionary(ests::schema())?;
    }
    p1_needs_entities { fails(dictionary.complex_entity([""; 0]), VA_NSET); }
    p2_needs_known_ones { fails(dictionary.complex_entity(["beta", "eks"]), ED_NDEF); }
    p3_succeeds { let complex = dictionary.complex_entity(["beta", "gamma"])?; }
    p4_has_them_as_supertypes {
        let supertypes = complex.get("supertypes")?.as_aggregate().unwrap();
        let expected = [dictionary.entity("beta")?, dictionary.entity("gamma")?];
        assert_same_members(supertypes.iter().map(Into::into).collect(), expected);
    }
    p5_is_complex_instantiable_and_independent {
        for flag in ["complex", "instantiable", "independent"] {
            assert_eq!(complex.get(flag)?.as_logical(), Some(Logical::True), "{flag}");
        }
    }
}

case! {
    c6_2_29_is_subtype_of(session) => |sdai, _| {
        let (session, gamma) = (sdai.session(), definition("gamma")?);
    }
    p2_is_true_of_a_supertype { assert!(session.is_subtype_of(&gamma, &definition("alpha")?)?); }
    p3_is_false_of_another { assert!(!session.is_subtype_of(&gamma, &definition("beta")?)?); }
}

case! {
    c6_2_47_get_instance_type(read_write_model) => |sdai, model| {
        let definition = sdai.entity_definition(model, "omega")?;
        let omega = sdai.create(&definition, model)?;
    }
    p1_is_what_it_was_created_as {
        assert_eq!(sdai.session().instance(omega)?.entity_type(), definition);
    }
}

case! {
    c6_2_48_is_instance_of(read_write_model) => |sdai, model| {
        let omega = sdai.create("omega", model)?;
        let session = sdai.session();
    }
    p2_is_true_of_its_entity { assert!(session.is_instance_of(omega, &definition("omega")?)?); }
    p3_is_false_of_another { assert!(!session.is_instance_of(omega, &definition("epsilon")?)?); }
}

case! {
    c6_2_49_is_kind_of(read_write_model) => |sdai, model| {
        let delta = sdai.create("delta", model)?;
    }
    p2_is_true_of_a_supertype { assert!(sdai.is_kind_of(delta, "alpha")?); }
    p3_is_false_of_another { assert!(!sdai.is_kind_of(delta, "lamda")?); }
}
