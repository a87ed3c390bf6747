//! What a study has of its front end: the ranks, a clock, a listener and the words for remedies.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use wirebasket_io::Note;
use wirebasket_solver::{Comm, Progress};

use crate::error::{Error, Result};
use crate::message::{Message, Remark};
use crate::ranks::Ranks;
use crate::remedy::Wording;

/// What a study is doing.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// One of several solves begins, such as "along x".
    Part(&'a str),
    /// A phase begins, such as "reading".
    Phase(&'static str),
    /// An iteration has ended.
    Iteration(Progress),
    /// It comes at once, since it may explain an error that follows.
    Warning(&'a Message),
}

/// The surroundings of a study. The default is one process that nobody watches.
///
/// Clones share their remarks.
#[derive(Clone)]
#[must_use]
pub struct Session {
    pub(crate) ranks: Ranks,
    pub(crate) started: Instant,
    pub(crate) wording: Wording,
    listener: Arc<dyn Fn(Event<'_>) + Send + Sync>,
    pub(crate) canceller: Option<Arc<dyn Fn() -> bool + Send + Sync>>,
    remarks: Arc<Mutex<Vec<Remark>>>,
}

impl Default for Session {
    fn default() -> Self {
        Self {
            ranks: Ranks::default(),
            started: Instant::now(),
            wording: |_| None,
            listener: Arc::new(|_| {}),
            canceller: None,
            remarks: Arc::default(),
        }
    }
}

impl Session {
    /// Spreads the work over these ranks. All must make the same calls with the same arguments,
    /// and an error on any of them reaches all.
    pub fn communicator(self, comm: Comm) -> Self {
        Self { ranks: Ranks { comm }, ..self }
    }

    /// Sets how errors and warnings spell their remedies.
    pub fn wording(self, wording: Wording) -> Self {
        Self { wording, ..self }
    }

    /// Calls `listener` as the work goes on.
    pub fn on_event(self, listener: impl Fn(Event<'_>) + Send + Sync + 'static) -> Self {
        Self { listener: Arc::new(listener), ..self }
    }

    /// Asks `cancel` before each iteration. If it says so on any rank, the study ends with
    /// [`ErrorKind::Cancelled`](crate::ErrorKind::Cancelled), and that solve writes no file.
    pub fn cancel_when(self, cancel: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        Self { canceller: Some(Arc::new(cancel)), ..self }
    }

    /// Adds a warning, which the listener hears and the report shows.
    pub fn warn(&self, warning: impl Into<Message>) {
        let warning = Message { wording: self.wording, ..warning.into() };
        self.announce(Event::Warning(&warning));
        self.lock_remarks().push(Remark::Warning(warning));
    }

    /// Starts with remarks that the user has had already, such as those on a file that was read
    /// earlier. The report shows them, and the listener does not hear them.
    pub fn with_remarks(self, remarks: impl IntoIterator<Item = Remark>) -> Self {
        self.lock_remarks().extend(remarks);
        self
    }

    /// The warnings and notes so far.
    pub fn remarks(&self) -> Vec<Remark> {
        self.lock_remarks().clone()
    }

    /// For what each of several solves would find.
    pub(crate) fn warn_once(&self, warning: Message) {
        let is_same =
            |remark: &Remark| matches!(remark, Remark::Warning(said) if said.fact == warning.fact);
        if !self.remarks().iter().any(is_same) {
            self.warn(warning);
        }
    }

    pub(crate) fn note(&self, note: impl Into<Message>) {
        self.lock_remarks().push(Remark::Note(Message { wording: self.wording, ..note.into() }));
    }

    /// Passes on what a reader has to say.
    pub(crate) fn pass_on<'a>(&self, notes: impl IntoIterator<Item = &'a Note>) {
        for note in notes {
            if note.is_warning() {
                self.warn(note.to_string())
            } else {
                self.note(note.to_string())
            }
        }
    }

    pub(crate) fn announce(&self, event: Event<'_>) {
        (self.listener)(event);
    }

    /// Puts an error in the front end's words.
    pub(crate) fn worded<T>(&self, outcome: Result<T, impl Into<Error>>) -> Result<T> {
        outcome.map_err(|error| error.into().worded_by(self.wording))
    }

    /// Fails on all ranks if `outcome` is an error on any.
    pub(crate) fn agree<T>(&self, outcome: Result<T, impl Into<Error>>) -> Result<T> {
        self.ranks.comm.agree(self.worded(outcome))
    }

    fn lock_remarks(&self) -> MutexGuard<'_, Vec<Remark>> {
        self.remarks.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
