//! Speculative parsing: a second thread reads the later declarations of a long text, assuming that
//! one begins after an `END_ENTITY;` near the middle.

use std::thread::{self, JoinHandle};

use super::declaration::Reader;
use super::input::Input;
use super::tree::Declaration;
use crate::Source;

/// A shorter text is parsed in about the time that it takes to start a thread.
const LEAST_BYTES: usize = 128 << 10;

/// Enough for the deepest nesting that the parser accepts, even without optimisation.
const STACK_BYTES: usize = 8 << 20;

/// How many threads may parse one text.
#[derive(Clone, Copy)]
pub(crate) enum Threads {
    One,
    Two,
}

pub(super) struct SpeculativeParse {
    /// The offset of its first token.
    start: u32,
    thread: Option<JoinHandle<Outcome>>,
}

/// The declarations, and the end of their last token. None if they have a fault.
type Outcome = Option<(Vec<Declaration>, u32)>;

impl SpeculativeParse {
    /// None if the text is short or has no such place, or if no thread can be started.
    pub(super) fn start(source: &Source, index: u32) -> Option<Self> {
        const END: &[u8] = b"END_ENTITY;";
        let text = Some(source.text().as_bytes()).filter(|text| text.len() >= LEAST_BYTES)?;
        let middle = text.len() / 2;
        let offset = (middle + memchr::memmem::find(&text[middle..], END)? + END.len()) as u32;
        let start = Input::new(source.text(), index, offset).span().start;
        let source = source.clone();
        let parse = move || {
            let first = Input::new(source.text(), index, offset);
            let (mut reader, mut declarations, mut rest) = (Reader::default(), Vec::new(), first);
            while let Some(after) = reader.declaration(rest, &mut declarations) {
                if !reader.faults.is_empty() {
                    return None;
                }
                rest = after;
            }
            (!declarations.is_empty()).then_some((declarations, rest.since(first).end))
        };
        let thread = thread::Builder::new().stack_size(STACK_BYTES).spawn(parse);
        Some(Self {
            start,
            thread: Some(thread.ok()?),
        })
    }

    /// If it started at `input`, adds its declarations and returns the place after them.
    pub(super) fn take<'a>(
        &mut self,
        input: Input<'a>,
        declarations: &mut Vec<Declaration>,
    ) -> Option<Input<'a>> {
        let thread = self.thread.take_if(|_| input.span().start == self.start)?;
        let (mut more, end) = thread.join().ok()??;
        declarations.append(&mut more);
        Some(input.after_token(end))
    }
}

impl Drop for SpeculativeParse {
    fn drop(&mut self) {
        // No thread outlives the call that parses.
        self.thread.take().map(JoinHandle::join);
    }
}
