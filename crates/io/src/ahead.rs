//! Running tasks ahead of their reader, in order and in bounded memory.

use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::{iter, panic};

use featherwork_kernels::threads;

use crate::Result;

pub(crate) type Stream<T> = Box<dyn Iterator<Item = Result<T>> + Send>;

/// Inputs smaller than this are decoded sooner than threads would help.
const THREADED_BYTES: u64 = 1 << 20;

/// Each worker holds decoded batches, so their number is capped to bound memory.
const MAX_WORKERS: usize = 6;

/// How far a task may run ahead of the reader.
const ITEMS_AHEAD: usize = 6;

/// The items of each task in turn, up to the first error. `bytes` is the size of the input.
///
/// These are plain threads and not rayon's, because they block while the reader is behind.
pub(crate) fn in_order<T: Send + 'static>(
    tasks: impl Iterator<Item = Stream<T>> + Send + 'static,
    bytes: u64,
) -> Stream<T> {
    let threads = if bytes < THREADED_BYTES { 1 } else { threads::available() };
    let mut items: Stream<T> = match threads {
        1 => Box::new(tasks.flatten()),
        _ => on_threads(Box::new(tasks), threads.min(MAX_WORKERS)),
    };
    let mut failed = false;
    Box::new(iter::from_fn(move || {
        let item = if failed { None } else { items.next() };
        failed = !matches!(item, Some(Ok(_)));
        item
    }))
}

/// The tasks not yet begun, and the queue on which the reader learns of each that begins.
struct Backlog<T> {
    tasks: Box<dyn Iterator<Item = Stream<T>> + Send>,
    begun: SyncSender<Receiver<Result<T>>>,
}

fn on_threads<T: Send + 'static>(
    tasks: Box<dyn Iterator<Item = Stream<T>> + Send>,
    workers: usize,
) -> Stream<T> {
    let (begun, queue) = sync_channel(workers);
    let backlog = Arc::new(Mutex::new(Backlog { tasks: Box::new(tasks.fuse()), begun }));
    let spawn = |_| {
        let backlog = backlog.clone();
        let worker = move || while work_on_one(&backlog).is_some() {};
        thread::Builder::new().name("featherwork-read".into()).spawn(worker).ok()
    };
    let mut handles: Vec<JoinHandle<()>> = (0..workers).filter_map(spawn).collect();
    if handles.is_empty() {
        return Box::new(iter::from_fn(move || backlog.lock().ok()?.tasks.next()).flatten());
    }
    // A worker that panicked must not look like the end of the data.
    let joined = iter::from_fn(move || {
        for handle in handles.drain(..) {
            handle.join().unwrap_or_else(|cause| panic::resume_unwind(cause));
        }
        None
    });
    Box::new(queue.into_iter().flatten().chain(joined))
}

/// Gives nothing once the tasks have run out or the reader has gone.
fn work_on_one<T>(backlog: &Mutex<Backlog<T>>) -> Option<()> {
    let (sender, receiver) = sync_channel(ITEMS_AHEAD);
    let mut task = {
        let mut backlog = backlog.lock().ok()?;
        let task = backlog.tasks.next()?;
        backlog.begun.send(receiver).ok()?;
        task
    };
    threads::sequentially(|| task.try_for_each(|item| sender.send(item).ok()))
}
