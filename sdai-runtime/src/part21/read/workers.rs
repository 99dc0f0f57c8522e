//! Parsing chunks ahead on other threads, on the guess that each begins with an instance.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::{self, JoinHandle};

use super::cells::Cells;
use crate::part21::input::Chunk;
use crate::part21::notes::Notes;
use crate::part21::syntax::{Cursor, Mark, Settings};
use crate::store::batch::Batch;

/// How many chunks wait for each thread, so that none runs dry.
const CHUNKS_PER_THREAD: usize = 3;

/// The plain instances at the start of a chunk. They count only if the guess was right.
pub(super) struct Guess {
    pub(super) batch: Batch,
    pub(super) notes: Notes,
    /// Where they end.
    pub(super) end: Mark,
    pub(super) worker: usize,
}

struct Worker {
    jobs: Sender<(Arc<Chunk>, Batch)>,
    guesses: Receiver<Guess>,
    /// A batch's layout numbers are those of one builder, so it goes back to the same thread.
    spare: Vec<Batch>,
    thread: JoinHandle<()>,
}

/// A queue of chunks. With no threads it holds one at a time, and guesses nothing.
#[derive(Default)]
pub(super) struct Workers {
    workers: Vec<Worker>,
    /// Each chunk, and the worker that has it.
    queue: VecDeque<(Arc<Chunk>, Option<usize>)>,
    turn: usize,
}

impl Workers {
    /// Starts another thread, if the system gives one.
    pub(super) fn spawn(&mut self, mut cells: Cells, settings: Settings, blank: Notes) {
        let (jobs, inbox) = channel::<(Arc<Chunk>, Batch)>();
        let (outbox, guesses) = channel();
        let worker = self.workers.len();
        let work = move || {
            for (chunk, spare) in inbox {
                let mut notes = blank.fresh();
                let mut cursor = Cursor::new(&chunk.bytes, chunk.place, chunk.is_last, settings);
                // Whatever stops it is met again by the thread that takes the guess.
                cursor.instances(&mut cells, &mut notes);
                let end = cursor.mark();
                drop(chunk);
                let batch = cells.exchange(spare);
                if outbox
                    .send(Guess {
                        batch,
                        notes,
                        end,
                        worker,
                    })
                    .is_err()
                {
                    return;
                }
            }
        };
        if let Ok(thread) = thread::Builder::new().spawn(work) {
            self.workers.push(Worker {
                jobs,
                guesses,
                spare: Vec::new(),
                thread,
            });
        }
    }

    pub(super) fn has_room(&self) -> bool {
        self.queue.len() < (self.workers.len() * CHUNKS_PER_THREAD).max(1)
    }

    pub(super) fn push(&mut self, chunk: Chunk) {
        let chunk = Arc::new(chunk);
        let mut number = None;
        if chunk.seems_aligned && !self.workers.is_empty() {
            self.turn = (self.turn + 1) % self.workers.len();
            let worker = &mut self.workers[self.turn];
            let sent = worker
                .jobs
                .send((chunk.clone(), worker.spare.pop().unwrap_or_default()));
            number = sent.is_ok().then_some(self.turn);
        }
        self.queue.push_back((chunk, number));
    }

    /// The oldest chunk, once any guess about it is made.
    pub(super) fn pop(&mut self) -> Option<(Arc<Chunk>, Option<Guess>)> {
        let (chunk, number) = self.queue.pop_front()?;
        Some((
            chunk,
            number.and_then(|number| self.workers[number].guesses.recv().ok()),
        ))
    }

    pub(super) fn recycle(&mut self, worker: usize, batch: Batch) {
        self.workers[worker].spare.push(batch);
    }
}

impl Drop for Workers {
    fn drop(&mut self) {
        for Worker {
            jobs,
            guesses,
            thread,
            ..
        } in self.workers.drain(..)
        {
            drop((jobs, guesses));
            // A thread that failed gave no guess, and its chunks were parsed without it.
            let _ = thread.join();
        }
    }
}
