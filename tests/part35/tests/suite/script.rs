//! Turning a test case into a test for each of its purposes.

use sdai_runtime::Result;

use crate::operations::{Binding, Level, Sdai};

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

            $(
                #[test]
                fn $purpose() {
                    crate::script::run(script, stringify!($clause), stringify!($purpose));
                }
            )+
        }
    };
}

/// Runs a case up to `purpose`: late bound at each transaction level, and then typed.
pub(crate) fn run(script: fn(&Sdai, &str) -> Result<()>, clause: &str, purpose: &str) {
    let campaigns = [
        (Level::Transactions, Binding::Late),
        (Level::SaveAndUndo, Binding::Late),
        (Level::Immediate, Binding::Late),
        (Level::Transactions, Binding::Typed),
    ];
    for (level, binding) in campaigns {
        println!("transaction level {level:?}, {binding:?} binding");
        let sdai = Sdai::new(level, binding);
        if let Err(error) = script(&sdai, purpose) {
            panic!("an operation that should succeed failed: {error:?}");
        }
        if sdai.made_only_typed_calls() {
            // `cargo xtask conformance` counts these lines.
            println!("typed {clause}::{purpose}");
        }
    }
}
