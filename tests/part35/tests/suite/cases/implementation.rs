//! 6.2.2 and 6.2.3: opening a session, and what it says of its implementation.

use crate::prelude::*;
use crate::sites::Site;

case! {
    c6_2_2_open_session(no_session) => |sdai, ()| {}
    p1_succeeds {
        sdai.open_session()?;
        assert!(sdai.session().is_open());
    }
}

/// The implementation of another session, which is at `level` and must report `class`.
fn implementation(level: Level, class: u8) -> Result<Implementation> {
    let implementation = session(&Sdai::new(level, Binding::Late, Site::Memory))?;
    assert_eq!(implementation.implementation_class, class);
    Ok(implementation)
}

case! {
    c6_2_3_implementation(session) => |sdai, current| {
        let one = implementation(Level::Immediate, 3)?;
        let two = implementation(Level::SaveAndUndo, 4)?;
        let three = implementation(Level::Transactions, 7)?;
    }
    p1_sdai_version {
        assert_eq!(current.sdai_version, "{ iso standard 10303 part(22) version(0) }");
    }
    p2_class_is_valid { assert!((1..=7).contains(&current.implementation_class)); }
    p3_class_1_transactions { assert_eq!(one.transaction_level, 1); }
    p4_class_1_expressions { assert!(one.expression_level >= 1); }
    p5_class_1_equivalence { assert!(one.domain_equivalence_level >= 1); }
    p6_class_2_transactions { assert_eq!(one.transaction_level, 1); }
    p7_class_2_expressions { assert!(one.expression_level >= 2); }
    p8_class_2_equivalence { assert!(one.domain_equivalence_level >= 1); }
    p9_class_3_transactions { assert_eq!(one.transaction_level, 1); }
    p10_class_3_expressions { assert!(one.expression_level >= 3); }
    p11_class_3_equivalence { assert!(one.domain_equivalence_level >= 2); }
    p12_class_4_transactions { assert_eq!(two.transaction_level, 2); }
    p13_class_4_expressions { assert!(two.expression_level >= 2); }
    p14_class_4_equivalence { assert!(two.domain_equivalence_level >= 1); }
    p15_class_5_transactions { assert_eq!(three.transaction_level, 3); }
    p16_class_5_expressions { assert!(three.expression_level >= 2); }
    p17_class_5_equivalence { assert!(three.domain_equivalence_level >= 1); }
    p18_class_6_transactions { assert_eq!(three.transaction_level, 3); }
    p19_class_6_expressions { assert!(three.expression_level >= 3); }
    p20_class_6_equivalence { assert!(three.domain_equivalence_level >= 2); }
    p21_class_7_transactions { assert_eq!(three.transaction_level, 3); }
    p22_class_7_expressions { assert!(three.expression_level >= 4); }
    p23_class_7_equivalence { assert!(three.domain_equivalence_level >= 2); }
}
