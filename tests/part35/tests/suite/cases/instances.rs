//! 6.2.25, 6.2.46 and 6.2.50 to 6.2.55: creating, finding, copying and deleting instances.

use sdai_runtime::Schema;
use sdai_runtime::session::EntityType;

use crate::prelude::*;

case! {
    c6_2_25_create_entity_instance(read_write_model) => |sdai, model| {
        let repository = sdai.repository_of(model)?;
    }
    p1_needs_an_entity { fails(sdai.create("", model), ED_NDEF); }
    p2_needs_one_of_the_schema {
        let other = Schema::parse("SCHEMA other; ENTITY eks; END_ENTITY; END_SCHEMA;")?;
        let eks = EntityType::new(&other, "eks")?;
        fails_on(sdai.create(&eks, model), ED_NVLD, eks.leaves()[0]);
    }
    p3_succeeds { let omega = sdai.create("omega", model)?; }
    p4_is_in_the_model { assert_eq!(sdai.instances(model)?, [omega]); }
    p5_populates_its_extent { assert_eq!(sdai.populated_folders(model)?, ["omega"]); }
    p6_has_no_values {
        for number in 0..10 {
            assert!(!sdai.test(omega, &format!("omega.o{number}"))?);
        }
    }
    p7_has_a_label_of_its_own {
        let label = sdai.persistent_label(omega)?;
        sdai.delete(omega)?;
        assert_ne!(sdai.persistent_label(sdai.create("omega", model)?)?, label);
        fails(sdai.session_identifier(&label, repository), EI_NEXS);
    }
}

case! {
    c6_2_46_find_entity_instance_sdai_model(two_read_write_models) => |sdai, (first, second)| {}
    p1_is_where_it_was_created {
        for model in [first, second] {
            let found = sdai.model_of(sdai.create("omega", model)?)?;
            let epsilon = sdai.create("epsilon", found)?;
            assert!(sdai.instances(model)?.contains(&epsilon));
        }
    }
}

case! {
    c6_2_50_persistent_label_and_session_identifier(read_write_model) => |sdai, model| {
        let repository = sdai.repository_of(model)?;
        let (epsilon, omega) = (sdai.create("epsilon", model)?, sdai.create("omega", model)?);
    }
    p1_there_is_a_label { let label = sdai.persistent_label(omega)?; }
    p2_it_finds_the_instance { assert_eq!(sdai.session_identifier(&label, repository)?, omega); }
    p3_needs_a_label { fails(sdai.session_identifier("", repository), VA_NSET); }
    p4_needs_the_instance {
        sdai.delete(omega)?;
        fails(sdai.session_identifier(&label, repository), EI_NEXS);
    }
    p5_needs_an_open_repository {
        let label = sdai.persistent_label(epsilon)?;
        sdai.settle(&[model])?;
        sdai.close_repository(repository)?;
        fails_on(sdai.session_identifier(&label, repository), RP_NOPN, repository);
    }
}

/// An `omega` with users, which itself uses an `iota`.
struct Uses {
    omega: InstanceId,
    iota: InstanceId,
    /// Refers to it through `e1`.
    single: InstanceId,
    /// Refers to it twice through `e2`, and through `e5`.
    repeated: InstanceId,
    /// The `e2` of that.
    persistent: Aggregate,
    domain: Vec<SchemaInstanceId>,
    found: Aggregate,
}

fn uses(sdai: &Sdai) -> Result<Uses> {
    let model = read_write_model(sdai)?;
    let (omega, iota) = (sdai.create("omega", model)?, sdai.create("iota", model)?);
    let (single, repeated) = (
        sdai.create("epsilon", model)?,
        sdai.create("epsilon", model)?,
    );
    sdai.put(omega, "omega.o0", iota)?;
    sdai.put(single, "epsilon.e1", omega)?;
    let persistent = sdai.create_aggregate(repeated, "epsilon.e2", &[])?;
    append(sdai, persistent, &[omega.into(), omega.into()])?;
    sdai.put(repeated, "epsilon.e5", omega)?;
    let (domain, found) = (sdai.associated_with(model)?, sdai.create_list()?);
    Ok(Uses {
        omega,
        iota,
        single,
        repeated,
        persistent,
        domain,
        found,
    })
}

case! {
    c6_2_51_find_entity_instance_users(uses)
    => |sdai, Uses { omega, iota, single, repeated, persistent, domain, found }| {}
    p1_needs_a_list { fails(sdai.find_users(omega, &[], gone_list(sdai)?), AI_NEXS); }
    p2_a_non_persistent_one {
        fails_on(sdai.find_users(omega, &[], persistent), AI_NVLD, persistent);
    }
    p4_succeeds { sdai.find_users(omega, &[], found)?; }
    p5_an_empty_domain_has_none { assert_eq!(sdai.member_count(found)?, 0); }
    p6_finds_each_reference {
        sdai.find_users(omega, &domain, found)?;
        assert_same_members(sdai.members(found), [single, repeated, repeated, repeated]);
    }
    p7_takes_a_list_with_members { sdai.find_users(iota, &domain, found)?; }
    p8_appends_to_it {
        assert!(sdai.is_member(found, omega)?);
        assert_same_members(sdai.members(found), [single, repeated, repeated, repeated, omega]);
    }
}

case! {
    c6_2_52_find_entity_instance_usedin(uses)
    => |sdai, Uses { omega, iota, single, repeated, persistent, domain, found }| {
        sdai.add_by_index(sdai.create_aggregate(single, "epsilon.e2", &[])?, 1, omega)?;
    }
    p1_needs_a_list {
        fails(sdai.find_used_in(omega, "epsilon.e2", &[], gone_list(sdai)?), AI_NEXS);
    }
    p2_a_non_persistent_one {
        fails_on(sdai.find_used_in(omega, "epsilon.e2", &[], persistent), AI_NVLD, persistent);
    }
    p4_succeeds { sdai.find_used_in(omega, "epsilon.e2", &[], found)?; }
    p5_an_empty_domain_has_none { assert_eq!(sdai.member_count(found)?, 0); }
    p6_needs_a_role { fails(sdai.find_used_in(omega, "", &domain, found), AT_NDEF); }
    p7_finds_each_reference_in_the_role {
        sdai.find_used_in(omega, "epsilon.e2", &domain, found)?;
        assert_same_members(sdai.members(found), [single, repeated, repeated]);
    }
    p8_takes_a_list_with_members { sdai.find_used_in(iota, "omega.o0", &domain, found)?; }
    p9_appends_to_it {
        assert!(sdai.is_member(found, omega)?);
        assert_same_members(sdai.members(found), [single, repeated, repeated, omega]);
    }
}

case! {
    c6_2_53_find_instance_roles(uses)
    => |sdai, Uses { omega, iota, persistent, domain, found, .. }| {
        let roles = sdai.definitions(&["epsilon.e1", "epsilon.e2", "epsilon.e5", "omega.o0"])?;
    }
    p1_needs_a_list { fails(sdai.find_roles(omega, &[], gone_list(sdai)?), AI_NEXS); }
    p2_a_non_persistent_one {
        fails_on(sdai.find_roles(omega, &[], persistent), AI_NVLD, persistent);
    }
    p4_succeeds { sdai.find_roles(omega, &[], found)?; }
    p5_an_empty_domain_has_none { assert_eq!(sdai.member_count(found)?, 0); }
    p6_finds_each_role_once {
        sdai.find_roles(omega, &domain, found)?;
        assert_same_members(sdai.members(found), roles[..3].to_vec());
    }
    p7_takes_a_list_with_members { sdai.find_roles(iota, &domain, found)?; }
    p8_appends_to_it {
        assert!(sdai.is_member(found, roles[3])?);
        assert_same_members(sdai.members(found), roles);
    }
}

case! {
    c6_2_54_copy_application_instance(read_write_model) => |sdai, model| {
        let target = neighbour(sdai, model, "target")?;
        sdai.start_read_write(target)?;
        let (original, omega) = (sdai.create("epsilon", model)?, sdai.create("omega", target)?);
        sdai.put(original, "epsilon.e1", omega)?;
        let list = sdai.create_aggregate(original, "epsilon.e2", &[])?;
        let nested = sdai.add_aggregate_by_index(list, 1, &["chi"])?;
        sdai.add_by_index(list, 2, stigma())?;
        sdai.put(original, "epsilon.e3", xi(7))?;
        sdai.settle(&[model, target])?;
        sdai.end_read_write(target)?;
    }
    p1_needs_read_write_access { fails_on(sdai.copy(original, target), MX_NRW, target); }
    p2_succeeds {
        sdai.start_read_write(target)?;
        let copy = sdai.copy(original, target)?;
        assert_eq!(sdai.instances(target)?, [omega, copy]);
        let copied_list = sdai.get_aggregate(copy, "epsilon.e2")?;
        let copied_nested = sdai.aggregate_by_index(copied_list, 1)?;
    }
    p3_shares_references { assert_eq!(sdai.get(copy, "epsilon.e1")?, omega.into()); }
    p4_has_its_own_aggregates {
        sdai.add_by_index(list, 3, xi(100))?;
        assert!(sdai.is_member(list, xi(100))? && !sdai.is_member(copied_list, xi(100))?);
    }
    p5_nested_ones_too {
        sdai.add_by_index(nested, 1, 7.7)?;
        assert!(sdai.is_member(nested, 7.7)? && !sdai.is_member(copied_nested, 7.7)?);
    }
    p6_has_equal_members { assert_eq!(sdai.get_by_index(copied_list, 2)?, stigma()); }
    p7_has_equal_values { assert_eq!(sdai.get(copy, "epsilon.e3")?, xi(7)); }
}

case! {
    c6_2_55_delete_application_instance(read_write_model) => |sdai, model| {
        let other = neighbour(sdai, model, "other")?;
        sdai.start_read_write(other)?;
        let (epsilon, omega) = (sdai.create("epsilon", model)?, sdai.create("omega", other)?);
        sdai.put(epsilon, "epsilon.e1", omega)?;
        assert_eq!(sdai.populated_folders(other)?, ["omega"]);
    }
    p1_succeeds { sdai.delete(omega)?; }
    p2_references_to_it_are_unset { assert!(!sdai.test(epsilon, "epsilon.e1")?); }
    p3_leaves_the_model { assert_eq!(sdai.instances(other)?, []); }
    p4_its_extent_is_unpopulated { assert_eq!(sdai.populated_folders(other)?, [""; 0]); }
}
