//! Turning a test case into a test for each of its purposes.

use sdai_runtime::Result;

use crate::operations::{Binding, Level, Sdai};
use crate::sites::Site;

/// Runs a case up to the purpose with this name.
type Script = fn(&Sdai, &str) -> Result<()>;

/// A test case: for each clause a module name and what it is given, then a preparation, and then
/// the purposes.
///
/// As in the standard, a purpose goes on from where the one before it stopped, and sees its
/// variables. So the test of a purpose runs the case from the start up to that purpose.
macro_rules! case {
    ($($clause:ident($given:expr)),+ => $($script:tt)+) => {
        case!(@each [$($clause($given))+] { $($script)+ });
    };
    (@each [$($clause:ident($given:expr))+] $script:tt) => {
        $(case!(@one $clause($given) $script);)+
    };
    (@one $clause:ident($given:expr) {
        |$sdai:ident, $argument:pat_param| { $($preparation:tt)* }
        $($purpose:ident { $($step:tt)+ })+
    }) => {
        mod $clause {
            use super::*;

            fn script($sdai: &Sdai, last: &str) -> Result<()> {
                let $argument = $given($sdai)?;
                $($preparation)*
                $(
                    $sdai.forget_calls();
                    $($step)+
                    if last == stringify!($purpose) {
                        return Ok(());
                    }
                )+
                unreachable!("the case has no purpose {last}")
            }

            const PURPOSES: &[&str] = &[$(stringify!($purpose)),+];

            $(
                #[test]
                fn $purpose() {
                    let purpose = stringify!($purpose);
                    let is_last = PURPOSES.last() == Some(&purpose);
                    crate::script::run(script, stringify!($clause), purpose, is_last);
                }
            )+
        }
    };
}

const CAMPAIGNS: [(Level, Binding); 4] = [
    (Level::Transactions, Binding::Late),
    (Level::SaveAndUndo, Binding::Late),
    (Level::Immediate, Binding::Late),
    (Level::Transactions, Binding::Typed),
];

/// Runs a case up to `purpose`, on each kind of repository: late bound at each transaction level,
/// and then typed.
pub(crate) fn run(script: Script, clause: &str, purpose: &str, is_last: bool) {
    // A database is slow to set up, and the last purpose passes through all the others anyway.
    let stored = if is_last { &CAMPAIGNS } else { &CAMPAIGNS[..1] };
    run_at(|| Some(Site::Memory), &CAMPAIGNS, script, clause, purpose);
    run_at(|| Some(Site::sqlite()), stored, script, clause, purpose);
    run_at(Site::postgres, stored, script, clause, purpose);
}

fn run_at(
    site: fn() -> Option<Site>,
    campaigns: &[(Level, Binding)],
    script: Script,
    clause: &str,
    purpose: &str,
) {
    for &(level, binding) in campaigns {
        let Some(site) = site() else { return };
        // `cargo xtask conformance` counts the lines that name a purpose.
        println!(
            "in {}: {clause}::{purpose}, level {level:?}, {binding:?} binding",
            site.name()
        );
        let sdai = Sdai::new(level, binding, site);
        let outcome = script(&sdai, purpose);
        if sdai.made_only_typed_calls() {
            println!("typed {clause}::{purpose}");
        }
        if let Err(error) = outcome.and_then(|()| sdai.finish()) {
            panic!("an operation that should succeed failed: {error:?}");
        }
    }
}
