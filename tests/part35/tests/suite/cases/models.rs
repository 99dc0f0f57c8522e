//! 6.2.17 to 6.2.29: access to models, their changes, and entity definitions.

use crate::prelude::*;

case! {
    c6_2_17_start_read_only_access(model_without_access) => |sdai, model| {}
    p1_is_inactive_before { assert!(!sdai.active_models().contains(&model)); }
    p2_succeeds { sdai.start_read_only(model)?; }
    p3_sets_the_mode { assert_eq!(sdai.mode(model)?, Some(READ_ONLY)); }
    p4_is_then_active { assert!(sdai.active_models().contains(&model)); }
    p5_not_when_read_only { fails_on(sdai.start_read_only(model), MX_RO, model); }
    p6_not_when_read_write {
        sdai.promote(model)?;
        fails_on(sdai.start_read_only(model), MX_RW, model);
    }
}

case! {
    c6_2_18_promote_sdai_model_to_read_write(model_without_access) => |sdai, model| {}
    p1_needs_access { fails_on(sdai.promote(model), MX_NDEF, model); }
    p2_succeeds {
        sdai.start_read_only(model)?;
        sdai.promote(model)?;
    }
    p3_not_when_read_write { fails_on(sdai.promote(model), MX_RW, model); }
    p4_not_for_the_dictionary { fails(sdai.promote(sdai.dictionary_model()?), FN_NAVL); }
}

case! {
    c6_2_19_end_read_only_access(model_without_access) => |sdai, model| {
        sdai.start_read_only(model)?;
    }
    p1_succeeds { sdai.end_read_only(model)?; }
    p2_is_then_inactive { assert!(!sdai.active_models().contains(&model)); }
    p3_needs_access { fails_on(sdai.end_read_only(model), MX_NDEF, model); }
    p4_not_when_read_write {
        sdai.start_read_write(model)?;
        fails_on(sdai.end_read_only(model), MX_RW, model);
    }
    p5_not_for_the_dictionary { fails(sdai.end_read_only(sdai.dictionary_model()?), FN_NAVL); }
}

case! {
    c6_2_20_start_read_write_access(model_without_access) => |sdai, model| {}
    p1_succeeds { sdai.start_read_write(model)?; }
    p2_is_then_active { assert!(sdai.active_models().contains(&model)); }
    p3_sets_the_mode { assert_eq!(sdai.mode(model)?, Some(READ_WRITE)); }
    p4_not_when_read_write { fails_on(sdai.start_read_write(model), MX_RW, model); }
    p5_not_when_read_only {
        sdai.end_read_write(model)?;
        sdai.start_read_only(model)?;
        fails_on(sdai.start_read_write(model), MX_RO, model);
    }
    p6_not_for_the_dictionary { fails(sdai.start_read_write(sdai.dictionary_model()?), FN_NAVL); }
}

/// Checks that a pending change keeps access from ending, where there are transactions, and then
/// settles it.
#[track_caller]
fn change_holds_access(sdai: &Sdai, model: ModelId) -> Result<()> {
    if sdai.has_transactions() {
        fails_on(sdai.end_read_write(model), TR_RW, TRANSACTION);
    }
    sdai.settle(&[model])
}

case! {
    c6_2_21_end_read_write_access(read_write_model) => |sdai, model| {}
    p1_not_after_a_creation {
        let (omega, iota) = (sdai.create("omega", model)?, sdai.create("iota", model)?);
        change_holds_access(sdai, model)?;
    }
    p2_not_after_a_modification {
        sdai.put(omega, "omega.o0", iota)?;
        change_holds_access(sdai, model)?;
    }
    p3_not_after_a_deletion {
        sdai.delete(omega)?;
        change_holds_access(sdai, model)?;
    }
    p4_succeeds { sdai.end_read_write(model)?; }
    p5_is_then_inactive { assert!(!sdai.active_models().contains(&model)); }
    p6_needs_access { fails_on(sdai.end_read_write(model), MX_NDEF, model); }
    p7_not_when_read_only {
        sdai.start_read_only(model)?;
        fails_on(sdai.end_read_write(model), MX_RO, model);
    }
}

case! {
    c6_2_22_delete_sdai_model(two_read_write_models) => |sdai, (kept, model)| {
        let (repository, instance) = (sdai.repository_of(model)?, sdai.associated_with(model)?[0]);
        let omega = sdai.create("omega", kept)?;
        sdai.put(omega, "omega.o0", sdai.create("iota", model)?)?;
    }
    p1_succeeds { sdai.delete_model(model)?; }
    p2_leaves_the_repository { assert_eq!(sdai.models(repository)?, []); }
    p3_is_then_inactive { assert!(!sdai.active_models().contains(&model)); }
    p4_leaves_its_schema_instance { assert_eq!(sdai.associated_models(instance)?, [kept]); }
    p5_references_into_it_are_unset { fails(sdai.get(omega, "omega.o0"), VA_NSET); }
    p6_not_for_the_dictionary { fails(sdai.delete_model(sdai.dictionary_model()?), VT_NVLD); }
}

case! {
    c6_2_23_rename_sdai_model(read_write_model) => |sdai, model| {
        let other = neighbour(sdai, model, "taken")?;
        sdai.start_read_write(other)?;
        let (omega, iota) = (sdai.create("omega", model)?, sdai.create("iota", other)?);
        sdai.put(omega, "omega.o0", iota)?;
    }
    p1_needs_a_name { fails(sdai.rename_model(model, ""), VA_NSET); }
    p2_needs_a_new_name { fails_on(sdai.rename_model(model, "taken"), MO_DUP, model); }
    p3_succeeds {
        sdai.rename_model(model, "free")?;
        assert_eq!(sdai.model_name(model)?, "free");
    }
    p4_keeps_references { assert_eq!(sdai.get(omega, "omega.o0")?, iota.into()); }
    p5_not_for_the_dictionary {
        fails(sdai.rename_model(sdai.dictionary_model()?, "other"), VT_NVLD);
    }
}

case! {
    c6_2_26_undo_changes(at_level(Level::SaveAndUndo, model_without_access)) => |sdai, model| {}
    p1_needs_read_write_access { fails_on(sdai.undo_changes(model), MX_NRW, model); }
    p2_succeeds {
        sdai.start_read_write(model)?;
        let omega = sdai.create("omega", model)?;
        sdai.put(omega, "omega.o1", 3.4)?;
        sdai.save_changes(model)?;
        sdai.put(omega, "omega.o1", 15.5)?;
        sdai.undo_changes(model)?;
    }
    p3_restores_the_contents { assert_eq!(sdai.get(omega, "omega.o1")?, 3.4.into()); }
    p4_access_goes_on { sdai.create("sigma", model)?; }
}

case! {
    c6_2_27_save_changes(at_level(Level::SaveAndUndo, model_without_access)) => |sdai, model| {}
    p1_needs_read_write_access { fails_on(sdai.save_changes(model), MX_NRW, model); }
    p2_succeeds {
        sdai.start_read_write(model)?;
        let omega = sdai.create("omega", model)?;
        sdai.put(omega, "omega.o1", 3.4)?;
        let date = sdai.change_date(model)?;
        sdai.save_changes(model)?;
    }
    p3_sets_the_change_date { assert!(sdai.change_date(model)? > date); }
    p4_the_changes_persist {
        sdai.undo_changes(model)?;
        assert_eq!(sdai.get(omega, "omega.o1")?, 3.4.into());
    }
    p5_access_goes_on { sdai.create("sigma", model)?; }
}
