//! Work on several threads, with results in order.

use std::ops::Range;
use std::sync::mpsc::sync_channel;
use std::thread;

/// With more threads, the one thread that takes the results in order is the bottleneck.
const MOST_BY_DEFAULT: usize = 8;
/// How many instances are one piece of work.
const BLOCK: usize = 8192;

/// How many threads to use, if the caller asked for `wanted` (0 for the default).
pub(super) fn count(wanted: usize) -> usize {
    match wanted {
        _ if !cfg!(feature = "parallel") => 1,
        0 => thread::available_parallelism().map_or(1, |cores| cores.get().min(MOST_BY_DEFAULT)),
        _ => wanted,
    }
}

/// Runs `work` on blocks of instance indices, and gives the results to `take` in order. Only a few
/// results are held at a time.
pub(super) fn in_blocks<T: Send, E>(
    indices: Range<u32>,
    wanted: usize,
    work: impl Fn(Range<u32>) -> T + Sync,
    mut take: impl FnMut(T) -> Result<(), E>,
) -> Result<(), E> {
    let end = indices.end;
    let blocks = indices
        .step_by(BLOCK)
        .map(move |start| start..end.min(start + BLOCK as u32));
    let threads = match blocks.len() {
        0 | 1 => 1,
        length => count(wanted).min(length),
    };
    if threads == 1 {
        return blocks.map(work).try_for_each(take);
    }
    thread::scope(|scope| {
        let spawn = |number: usize| {
            let (results, receiver) = sync_channel(2);
            let mut share = blocks.clone().skip(number).step_by(threads).map(&work);
            // If no thread can be started, the channel closes, and the work is done below.
            let _ = thread::Builder::new().spawn_scoped(scope, move || {
                share.try_for_each(|result| results.send(result))
            });
            receiver
        };
        let receivers: Vec<_> = (0..threads).map(spawn).collect();
        let mut turns = blocks.clone().zip(receivers.iter().cycle());
        turns
            .try_for_each(|(block, receiver)| take(receiver.recv().unwrap_or_else(|_| work(block))))
    })
}
