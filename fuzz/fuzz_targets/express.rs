//! Any bytes as EXPRESS. From the root of the repository:
//!
//! ```text
//! mkdir -p fuzz/corpus/express
//! cargo fuzz run express --sanitizer none fuzz/corpus/express express-parser/tests/fixtures -- -max_total_time=1200
//! ```

#![no_main]

#[path = "../../express-parser/tests/front_end/exercise.rs"]
mod exercise;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    exercise::exercise(bytes);
});
