//! Which threads the library runs on, and keeping the interpreter free meanwhile.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};
use std::{panic, thread};

use arrow_array::RecordBatch;
use featherwork::kernels::threads;
use featherwork::{Batches, Error, ErrorKind, Result};
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyCFunction};
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::error::{OrRaise, carry};

const SIGNAL_CHECKS: Duration = Duration::from_millis(50);

/// Whether this process was forked from the one that imported the module.
static FORKED: AtomicBool = AtomicBool::new(false);

/// Has Python report each fork. Asking for the process's id would cost every call a system call.
pub(crate) fn watch_for_forks(py: Python<'_>) -> PyResult<()> {
    let Some(register) = py.import("os")?.getattr_opt("register_at_fork")? else { return Ok(()) };
    let note = PyCFunction::new_closure(py, None, None, |_, _| {
        FORKED.store(true, Ordering::Relaxed);
    })?;
    register.call((), Some(&[("after_in_child", note)].into_py_dict(py)?)).map(drop)
}

/// A forked child has rayon's pool but none of its threads, and would wait on them for ever.
pub(crate) fn fork_safely<T>(work: impl FnOnce() -> T) -> T {
    match FORKED.load(Ordering::Relaxed) {
        true => threads::sequentially(work),
        false => work(),
    }
}

/// Runs `work` while other Python threads go on.
pub(crate) fn released<T: Send>(
    py: Python<'_>,
    work: impl FnOnce() -> Result<T> + Send,
) -> PyResult<T> {
    py.detach(|| fork_safely(work)).or_raise()
}

/// The threads that a Spark task may use. The default is the calling thread alone.
#[derive(Clone, Default)]
pub(crate) struct Cores(Option<Arc<ThreadPool>>);

impl Cores {
    pub(crate) fn new(count: usize) -> PyResult<Self> {
        let pool = (count > 1).then(|| ThreadPoolBuilder::new().num_threads(count).build());
        let pool = pool.transpose().map_err(|error| Error::caused_by(ErrorKind::Io, error));
        Ok(Self(pool.or_raise()?.map(Arc::new)))
    }

    /// As [`released`], on these threads.
    pub(crate) fn run<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce() -> Result<T> + Send,
    ) -> PyResult<T> {
        let limited = || match &self.0 {
            Some(pool) => pool.install(work),
            None => threads::sequentially(work),
        };
        py.detach(limited).or_raise()
    }
}

/// Runs `work`, and sets the flag that it gets on Ctrl-C. `tick` is called now and then meanwhile.
///
/// Python handles signals only on its main thread, so `work` runs on another. The batches that it
/// asks for are still read on this one, as a generator over a database's cursor needs.
pub(crate) fn supervise<T: Send>(
    mut batches: Batches,
    tick: impl Fn(Python<'_>) -> PyResult<()>,
    work: impl FnOnce(Batches, &AtomicBool) -> Result<T> + Send,
) -> Result<T> {
    let stop = &AtomicBool::new(false);
    thread::scope(|scope| {
        let ((ask, asked), (answer, answers)) = (channel(), channel());
        let worker = thread::Builder::new().spawn_scoped(scope, move || {
            let _running = ask.clone();
            let next = move || ask.send(()).ok().and_then(|()| answers.recv().ok()?);
            fork_safely(|| work(Box::new(std::iter::from_fn(next)), stop))
        })?;
        let (mut signals, mut checks) = (Ok(()), SignalChecks::new());
        while signals.is_ok() {
            match asked.recv_timeout(SIGNAL_CHECKS) {
                Ok(()) => drop(answer.send(batches.next())),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => break,
            }
            signals = checks.run(&tick);
        }
        stop.store(true, Ordering::Relaxed);
        drop(answer);
        let result = worker.join().unwrap_or_else(|cause| panic::resume_unwind(cause));
        signals.and(result)
    })
}

/// All of `batches`, unless Ctrl-C comes first.
pub(crate) fn collect(batches: Batches) -> Result<Vec<RecordBatch>> {
    let mut checks = SignalChecks::new();
    batches.map(|batch| checks.run(|_| Ok(())).and(batch)).collect()
}

/// Looks for signals now and then, since each look must wait for the interpreter.
struct SignalChecks {
    last: Instant,
}

impl SignalChecks {
    fn new() -> Self {
        Self { last: Instant::now() }
    }

    fn run(&mut self, tick: impl Fn(Python<'_>) -> PyResult<()>) -> Result<()> {
        if self.last.elapsed() < SIGNAL_CHECKS {
            return Ok(());
        }
        self.last = Instant::now();
        Python::attach(|py| py.check_signals().and_then(|()| tick(py))).map_err(carry)
    }
}
