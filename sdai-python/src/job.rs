//! Long calls, which release the GIL and stop on Ctrl-C.
//!
//! The work runs on a thread of its own, which never touches Python. The calling thread waits for it,
//! checks for signals, and makes the calls that the work asks for: to the progress callback and to
//! file objects. So users' code always runs on the user's thread.

use std::io::{self, Cursor, Read, Write};
use std::panic::resume_unwind;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use sdai_runtime::Progress;

use crate::error::Result;

/// How often signals are checked, and progress is reported at most.
const TICK: Duration = Duration::from_millis(50);
/// How often a long step repeats the latest progress, so that the callback can stop the call.
const PULSE: Duration = Duration::from_millis(200);
/// How long stopped work gets to clean up, such as to remove a temporary file. After that it is left
/// to end by itself, and its result is dropped.
const GRACE: Duration = Duration::from_millis(500);
const STACK_SIZE: usize = 16 << 20;

enum Request {
    /// What is done, and the total.
    Progress((u64, Option<u64>)),
    Read,
    Write(Vec<u8>),
}

type Message = (Request, Sender<Vec<u8>>);

/// The Python functions that a job may call.
#[derive(Default)]
pub(crate) struct Callbacks<'py> {
    /// Takes what is done and the total.
    pub(crate) progress: Option<Bound<'py, PyAny>>,
    /// Returns the next bytes of the input, or takes the next bytes of the output.
    pub(crate) stream: Option<Bound<'py, PyAny>>,
}

impl<'py> Callbacks<'py> {
    pub(crate) fn progress(progress: Option<Bound<'py, PyAny>>) -> Self {
        Self {
            progress,
            stream: None,
        }
    }

    /// Does `work`. If a callback or a signal handler raises, the work is stopped.
    pub(crate) fn run<T: Send + 'static>(
        &self,
        py: Python<'py>,
        work: impl FnOnce(&Caller) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let (requests, mut inbox) = channel();
        let is_stopped = Arc::new(AtomicBool::new(false));
        let caller = Caller {
            requests,
            is_stopped: is_stopped.clone(),
            next_report: (self.progress.as_ref()).map(|_| Arc::new(Mutex::new(Instant::now()))),
        };
        let builder = thread::Builder::new().stack_size(STACK_SIZE);
        let worker = builder.spawn(move || work(&caller))?;
        if let Err(error) = self.serve(py, &mut inbox) {
            is_stopped.store(true, Ordering::Relaxed);
            py.detach(move || while inbox.recv_timeout(GRACE).is_ok() {});
            return Err(error.into());
        }
        worker.join().unwrap_or_else(|panic| resume_unwind(panic))
    }

    /// Answers requests until the work has ended.
    fn serve(&self, py: Python<'py>, inbox: &mut Receiver<Message>) -> PyResult<()> {
        let (mut latest, mut reported) = (None, Instant::now());
        loop {
            let inbox = &mut *inbox;
            match py.detach(move || inbox.recv_timeout(TICK)) {
                Ok((request, reply)) => {
                    if let Request::Progress(progress) = request {
                        (latest, reported) = (Some(progress), Instant::now());
                    }
                    // The work waits for the reply, so it is still there.
                    drop(reply.send(self.answer(py, request)?));
                }
                Err(RecvTimeoutError::Timeout) => {
                    let unfinished = latest.filter(|&(done, total)| Some(done) != total);
                    if let Some(progress) = unfinished.filter(|_| reported.elapsed() >= PULSE) {
                        self.answer(py, Request::Progress(progress))?;
                        reported = Instant::now();
                    }
                }
                Err(RecvTimeoutError::Disconnected) => return Ok(()),
            }
            py.check_signals()?;
        }
    }

    fn answer(&self, py: Python<'py>, request: Request) -> PyResult<Vec<u8>> {
        match (request, &self.progress, &self.stream) {
            (Request::Progress(progress), Some(report), _) => {
                report.call1(progress)?;
            }
            (Request::Write(bytes), _, Some(write)) => {
                write.call1((PyBytes::new(py, &bytes),))?;
            }
            (Request::Read, _, Some(read)) => {
                return Ok(read.call0()?.cast::<PyBytes>()?.as_bytes().to_vec());
            }
            _ => {}
        }
        Ok(Vec::new())
    }
}

/// Does work that has no callbacks.
pub(crate) fn run<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce(&Caller) -> Result<T> + Send + 'static,
) -> Result<T> {
    Callbacks::default().run(py, work)
}

/// The work's link to the calling thread.
#[derive(Clone)]
pub(crate) struct Caller {
    requests: Sender<Message>,
    is_stopped: Arc<AtomicBool>,
    /// None if there is no progress callback.
    next_report: Option<Arc<Mutex<Instant>>>,
}

impl Caller {
    /// Ends the work if it has been stopped. The runtime's progress callbacks return nothing, so this
    /// unwinds. That prints no message, and the work only reads, so it leaves nothing half changed.
    pub(crate) fn check(&self) {
        if self.is_stopped.load(Ordering::Relaxed) {
            stop();
        }
    }

    fn report(&self, done: u64, total: Option<u64>) {
        self.check();
        let Some(next) = &self.next_report else {
            return;
        };
        let mut next = next.lock().unwrap_or_else(PoisonError::into_inner);
        if Instant::now() >= *next || Some(done) == total {
            if self.ask(Request::Progress((done, total))).is_err() {
                stop();
            }
            *next = Instant::now() + TICK;
        }
    }

    /// Does work that cannot tell how far it is, and reports it as one step.
    pub(crate) fn step<T>(&self, work: impl FnOnce() -> T) -> T {
        self.report(0, Some(1));
        let result = work();
        self.report(1, Some(1));
        result
    }

    /// A progress callback for the runtime.
    pub(crate) fn listener(&self) -> impl Fn(Progress) + Send + Sync + 'static {
        let caller = self.clone();
        move |progress| caller.report(progress.done, progress.total)
    }

    /// The file object of the call.
    pub(crate) fn stream(&self) -> Stream<'_> {
        Stream(self, Cursor::default())
    }

    fn ask(&self, request: Request) -> io::Result<Vec<u8>> {
        let (reply, answer) = channel();
        let sent = self.requests.send((request, reply)).ok();
        (sent.and_then(|()| answer.recv().ok())).ok_or_else(|| io::Error::other("it was stopped"))
    }
}

fn stop() {
    if !thread::panicking() {
        resume_unwind(Box::new("the work was stopped"));
    }
}

/// With the bytes that have arrived, and are not read yet.
pub(crate) struct Stream<'a>(&'a Caller, Cursor<Vec<u8>>);

impl Read for Stream<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.1.position() == self.1.get_ref().len() as u64 {
            self.1 = Cursor::new(self.0.ask(Request::Read)?);
        }
        self.1.read(buffer)
    }
}

impl Write for Stream<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.ask(Request::Write(bytes.to_vec()))?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
