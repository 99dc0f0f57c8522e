//! Speculative parsing: other threads parse chunks ahead, assuming that each begins with an
//! instance.

use std::collections::VecDeque;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};

use super::cells::Cells;
use crate::part21::input::Chunk;
use crate::part21::notes::Notes;
use crate::part21::syntax::{Cursor, Mark, Settings};
use crate::store::batch::Batch;

/// How many chunks wait for each thread, so that no thread is idle.
const CHUNKS_PER_THREAD: usize = 4;

/// The plain instances at the start of a chunk. They are used only if the chunk really began with
/// an instance.
pub(super) struct SpeculativeParse {
    pub(super) batch: Batch,
    pub(super) notes: Notes,
    /// Where the instances end.
    pub(super) end: Mark,
    /// A batch's layout numbers belong to one builder, so the batch goes back to that builder.
    pub(super) home: Sender<Batch>,
}

/// A chunk, and the channel for its speculative parse.
type Job = (Arc<Chunk>, Sender<SpeculativeParse>);

/// What one thread needs to parse speculatively.
pub(super) struct Speculator {
    cells: Cells,
    settings: Settings,
    blank: Notes,
    home: Sender<Batch>,
    spare: Receiver<Batch>,
}

impl Speculator {
    pub(super) fn new(cells: Cells, settings: Settings, blank: Notes) -> Self {
        let (home, spare) = channel();
        Self {
            cells,
            settings,
            blank,
            home,
            spare,
        }
    }

    fn answer(&mut self, (chunk, answer): Job) {
        let mut notes = self.blank.fresh();
        let mut cursor = Cursor::new(&chunk.bytes, chunk.place, chunk.is_last, self.settings);
        // The thread that takes the result meets whatever stopped this parse, and handles it.
        cursor.instances(&mut self.cells, &mut notes);
        let end = cursor.mark();
        drop(chunk);
        let batch = self
            .cells
            .exchange(self.spare.try_recv().unwrap_or_default());
        let home = self.home.clone();
        // Nobody waits for the result if the read has failed.
        let _ = answer.send(SpeculativeParse {
            batch,
            notes,
            end,
            home,
        });
    }
}

/// The threads that parse speculatively. The reading thread joins in whenever it would have to
/// wait, so there are never more threads than were asked for, and none sleeps between chunks.
struct WorkerPool {
    jobs: Sender<Job>,
    open: Arc<Mutex<Receiver<Job>>>,
    own: Speculator,
    helpers: Vec<JoinHandle<()>>,
}

impl WorkerPool {
    fn wait_for(&mut self, answer: &Receiver<SpeculativeParse>) -> Option<SpeculativeParse> {
        loop {
            if let Ok(speculation) = answer.try_recv() {
                return Some(speculation);
            }
            // A worker that holds the lock is taking the next job, or waiting for one.
            let job = self
                .open
                .try_lock()
                .ok()
                .and_then(|open| open.try_recv().ok());
            match job {
                Some(job) => self.own.answer(job),
                None => return answer.recv().ok(),
            }
        }
    }
}

/// A queue of chunks. With one thread it holds one chunk at a time, and parses nothing
/// speculatively.
#[derive(Default)]
pub(super) struct Workers {
    pool: Option<WorkerPool>,
    queue: VecDeque<(Arc<Chunk>, Option<Receiver<SpeculativeParse>>)>,
}

impl Workers {
    /// Uses `threads` threads in all, or as many as the system gives.
    pub(super) fn new(threads: usize, speculator: impl Fn() -> Speculator) -> Self {
        let (jobs, open) = channel();
        let open = Arc::new(Mutex::new(open));
        let spawn = |_| {
            let (open, mut speculator) = (open.clone(), speculator());
            let next = move || open.lock().ok()?.recv().ok();
            let work = move || std::iter::from_fn(next).for_each(|job| speculator.answer(job));
            thread::Builder::new().spawn(work).ok()
        };
        let helpers: Vec<_> = (1..threads).filter_map(spawn).collect();
        Self {
            pool: (!helpers.is_empty()).then(|| WorkerPool {
                jobs,
                open,
                own: speculator(),
                helpers,
            }),
            queue: VecDeque::new(),
        }
    }

    pub(super) fn has_room(&self) -> bool {
        let room = |pool: &WorkerPool| (pool.helpers.len() + 1) * CHUNKS_PER_THREAD;
        self.queue.len() < self.pool.as_ref().map_or(1, room)
    }

    pub(super) fn push(&mut self, chunk: Chunk) {
        let chunk = Arc::new(chunk);
        let pool = self.pool.as_ref().filter(|_| chunk.seems_aligned);
        let answer = pool.and_then(|pool| {
            let (sender, answer) = channel();
            pool.jobs.send((chunk.clone(), sender)).ok()?;
            Some(answer)
        });
        self.queue.push_back((chunk, answer));
    }

    /// The oldest chunk, after waiting for its speculative parse, if it has one.
    pub(super) fn pop(&mut self) -> Option<(Arc<Chunk>, Option<SpeculativeParse>)> {
        let (chunk, answer) = self.queue.pop_front()?;
        let waiting = self.pool.as_mut().zip(answer);
        Some((
            chunk,
            waiting.and_then(|(pool, answer)| pool.wait_for(&answer)),
        ))
    }
}

impl Drop for Workers {
    fn drop(&mut self) {
        if let Some(WorkerPool { jobs, helpers, .. }) = self.pool.take() {
            drop(jobs);
            for helper in helpers {
                // A thread that failed gave no result, and its chunk was parsed the ordinary way.
                let _ = helper.join();
            }
        }
    }
}
