//! A crate may add its own items to the types that it generates with the default options. If the
//! generator or the runtime's macros added one of them too, this file would not compile.

mod selects {
    sdai_runtime::include_schema!("selects");
}

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};

use sdai_runtime::Model;

use self::selects::{Doubt, Lorry, LorryRef, Traffic, TrafficRef};
use super::Outcome;

impl Lorry {
    fn new() -> Self {
        Self {}
    }
}

impl PartialEq for LorryRef<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.handle() == other.handle()
    }
}

impl PartialOrd for Doubt {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        (*other as u8).partial_cmp(&(*self as u8))
    }
}

macro_rules! own_traits {
    ($($name:ty),*) => {$(
        impl fmt::Display for $name {
            fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                formatter.write_str("mine")
            }
        }

        impl Eq for $name {}

        impl Hash for $name {
            fn hash<H: Hasher>(&self, _: &mut H) {}
        }
    )*};
}

own_traits!(Lorry, LorryRef<'_>, Traffic, TrafficRef<'_>);

#[test]
fn a_crates_own_items_are_the_ones_that_run() -> Outcome {
    let mut model = Model::new(selects::schema());
    let (first, second) = (model.insert(Lorry::new())?, model.insert(Lorry::new())?);
    assert!(model.get(first)? != model.get(second)?);
    assert_eq!(
        format!("{} {}", model.get(first)?, Traffic::from(first)),
        "mine mine"
    );
    assert!(Doubt::Illegible < Doubt::Lost);
    Ok(())
}
