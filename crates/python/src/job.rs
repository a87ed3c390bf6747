//! Work on other threads, while the caller's stays free for signals, warnings and progress.

use std::any::Any;
use std::num::NonZeroUsize;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::Duration;

use pyo3::prelude::*;
use wirebasket_study::{Event, Pace, Session};

use crate::failure::Failure;
use crate::pool::Pool;
use crate::wording;

/// How long Ctrl-C may go unnoticed.
const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

/// The package's `Watcher`.
#[derive(FromPyObject)]
pub struct Watcher<'py> {
    threads: Option<NonZeroUsize>,
    shows_progress: bool,
    /// Takes a kind of news and its text.
    hear: Bound<'py, PyAny>,
}

enum Letter<T> {
    News { kind: &'static str, text: String },
    Done(Result<T, Failure>),
}

impl Watcher<'_> {
    /// Runs `work` without the interpreter's lock. If a signal or the watcher raises, this returns
    /// at once, and `work` is left to end at its next iteration.
    pub fn run<T: Send + 'static>(
        &self,
        work: impl FnOnce(Session) -> Result<T, Failure> + Send + 'static,
    ) -> PyResult<T> {
        let py = self.hear.py();
        let (pool, (post, letters)) = (Pool::take(py, self.threads)?, channel());
        let is_abandoned = Arc::new(AtomicBool::new(false));
        let session = self.session(post.clone(), Arc::clone(&is_abandoned));
        pool.spawn(move || {
            let outcome = catch_unwind(AssertUnwindSafe(|| work(session)));
            _ = post.send(Letter::Done(outcome.unwrap_or_else(|panic| Err(of_panic(&*panic)))));
        });
        let outcome = self.wait(letters).inspect_err(|_| is_abandoned.store(true, Relaxed))?;
        pool.keep_for_later(py);
        Ok(outcome?)
    }

    fn session<T: Send + 'static>(
        &self,
        post: Sender<Letter<T>>,
        is_abandoned: Arc<AtomicBool>,
    ) -> Session {
        let (shows_progress, pace) = (self.shows_progress, Pace::default());
        let session = Session::default().wording(wording::as_keywords);
        session.cancel_when(move || is_abandoned.load(Relaxed)).on_event(move |event| {
            let (kind, text) = match event {
                Event::Warning(warning) => ("warning", warning.to_string()),
                _ if !shows_progress => return,
                Event::Part(part) => ("part", part.to_owned()),
                Event::Phase(name) => ("step", name.to_owned()),
                Event::Iteration(step) => ("step", pace.describe(step)),
                _ => return,
            };
            _ = post.send(Letter::News { kind, text });
        })
    }

    fn wait<T: Send>(&self, mut letters: Receiver<Letter<T>>) -> PyResult<Result<T, Failure>> {
        let py = self.hear.py();
        loop {
            let letters = &mut letters;
            match py.detach(move || letters.recv_timeout(SIGNAL_INTERVAL)) {
                Ok(Letter::Done(outcome)) => return Ok(outcome),
                Ok(Letter::News { kind, text }) => drop(self.hear.call1((kind, text))?),
                Err(RecvTimeoutError::Timeout) => {}
                Err(ended) => return Ok(Err(Failure::Panic(ended.to_string()))),
            }
            py.check_signals()?;
        }
    }
}

fn of_panic(panic: &(dyn Any + Send)) -> Failure {
    let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
    Failure::Panic(text.unwrap_or("a thread panicked").to_owned())
}
