//! 6.2.9 to 6.2.16: repositories and schema instances.

use crate::prelude::*;

case! {
    c6_2_9_open_repository(closed_repository) => |sdai, repository| {
        assert!(!sdai.active_servers().contains(&repository));
    }
    p1_succeeds { sdai.open_repository(repository)?; }
    p2_is_then_active { assert!(sdai.active_servers().contains(&repository)); }
    p3_only_once { fails_on(sdai.open_repository(repository), RP_OPN, repository); }
}

case! {
    c6_2_10_create_sdai_model(closed_repository) => |sdai, repository| {}
    p1_needs_a_read_write_transaction {
        if sdai.has_transactions() {
            sdai.start_transaction(READ_ONLY)?;
            fails_on(sdai.create_model(repository, "new"), TR_NRW, TRANSACTION);
        }
    }
    p2_such_a_transaction_starts {
        if sdai.has_transactions() {
            sdai.end_transaction_and_abort()?;
            sdai.start_transaction(READ_WRITE)?;
        }
    }
    p3_needs_an_open_repository {
        fails_on(sdai.create_model(repository, "new"), RP_NOPN, repository);
    }
    p4_needs_a_name {
        sdai.open_repository(repository)?;
        fails(sdai.create_model(repository, ""), VA_NSET);
    }
    p6_succeeds { let model = sdai.create_model(repository, "new")?; }
    p7_has_no_access_mode { fails_on(sdai.end_read_only(model), MX_NDEF, model); }
    p8_is_in_the_repository { assert_eq!(sdai.models(repository)?, [model]); }
    p9_needs_a_new_name { fails_on(sdai.create_model(repository, "new"), MO_DUP, model); }
}

case! {
    c6_2_11_create_schema_instance(open_repository) => |sdai, repository| {}
    p1_needs_a_name { fails(sdai.create_schema_instance(repository, ""), VA_NSET); }
    p3_succeeds { let created = sdai.create_schema_instance(repository, "new")?; }
    p4_is_in_the_repository { assert_eq!(sdai.schema_instances(repository)?, [created]); }
    p5_needs_a_new_name {
        fails_on(sdai.create_schema_instance(repository, "new"), SI_DUP, created);
    }
}

case! {
    c6_2_12_close_repository(open_repository) => |sdai, repository| {
        let model = sdai.create_model(repository, "new")?;
    }
    p1_needs_changes_to_be_resolved {
        if sdai.has_transactions() {
            fails_on(sdai.close_repository(repository), TR_RW, TRANSACTION);
        }
    }
    p2_succeeds {
        sdai.start_read_write(model)?;
        sdai.settle(&[model])?;
        sdai.close_repository(repository)?;
    }
    p3_is_then_inactive { assert!(!sdai.active_servers().contains(&repository)); }
    p4_so_are_its_models { assert!(!sdai.active_models().contains(&model)); }
    p5_they_cannot_be_reached { fails_on(sdai.create("alpha", model), RP_NOPN, repository); }
    p6_only_once { fails_on(sdai.close_repository(repository), RP_NOPN, repository); }
}

case! {
    c6_2_13_add_sdai_model(schema_instance) => |sdai, (repository, instance)| {
        let model = sdai.create_model(repository, "new")?;
    }
    p2_succeeds { sdai.add_model(instance, model)?; }
    p3_the_schema_instance_has_it { assert_eq!(sdai.associated_models(instance)?, [model]); }
    p4_it_has_the_schema_instance { assert_eq!(sdai.associated_with(model)?, [instance]); }
}

case! {
    c6_2_14_remove_sdai_model(schema_instance) => |sdai, (repository, instance)| {
        let model = sdai.create_model(repository, "new")?;
        sdai.add_model(instance, model)?;
    }
    p2_succeeds { sdai.remove_model(instance, model)?; }
    p3_the_schema_instance_lacks_it { assert_eq!(sdai.associated_models(instance)?, []); }
    p4_it_lacks_the_schema_instance { assert_eq!(sdai.associated_with(model)?, []); }
}

case! {
    c6_2_15_rename_schema_instance(schema_instance) => |sdai, (repository, instance)| {
        let other = sdai.create_schema_instance(repository, "taken")?;
    }
    p1_needs_a_name { fails(sdai.rename_schema_instance(instance, ""), VA_NSET); }
    p2_needs_a_new_name { fails_on(sdai.rename_schema_instance(instance, "taken"), SI_DUP, other); }
    p3_succeeds {
        sdai.rename_schema_instance(instance, "free")?;
        assert_eq!(sdai.schema_instance_name(instance)?, "free");
    }
    p4_stays_in_the_repository { assert!(sdai.schema_instances(repository)?.contains(&instance)); }
}

case! {
    c6_2_16_delete_schema_instance(schema_instance) => |sdai, (repository, instance)| {
        let models = [sdai.create_model(repository, "one")?, sdai.create_model(repository, "two")?];
        for model in models {
            sdai.add_model(instance, model)?;
        }
    }
    p1_succeeds { sdai.delete_schema_instance(instance)?; }
    p2_leaves_the_repository { assert_eq!(sdai.schema_instances(repository)?, []); }
    p3_leaves_its_models {
        for model in models {
            assert_eq!(sdai.associated_with(model)?, []);
        }
    }
}
