//! The code that `peer-espr` wrote, as a crate whose build can be timed.

include!(env!("ESPR_OUTPUT"));
