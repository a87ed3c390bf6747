//! One invocation: its ranks, its clock, and all that it says. Only the first rank speaks.

use std::cell::RefCell;
use std::fmt::Display;
use std::io::{self, Write};
use std::time::Instant;

use serde::Serialize;

use crate::failure::{Failure, Result};
use crate::progress::ProgressLine;
use crate::ranks::Ranks;

/// Something for the user to know, beside the figures.
#[derive(Clone, PartialEq)]
pub enum Remark {
    /// It may mean that the result is not the one wanted.
    Warning(String),
    /// A choice that was made, or a file that was written.
    Note(String),
}

pub struct Session {
    pub ranks: Ranks,
    pub progress: ProgressLine,
    pub started: Instant,
    remarks: RefCell<Vec<Remark>>,
}

impl Session {
    pub fn new(ranks: Ranks, started: Instant) -> Self {
        let progress = ProgressLine::start(ranks.is_first());
        Self { ranks, progress, started, remarks: RefCell::default() }
    }

    /// Fails on all ranks if `outcome` is an error on any.
    pub fn agree<T>(&self, outcome: Result<T, impl Into<Failure>>) -> Result<T> {
        self.ranks.comm.agree(outcome.map_err(Into::into))
    }

    /// Warns at once, since a warning may explain an error that follows.
    pub fn warn(&self, warning: impl Display) {
        self.say("warning", &warning);
        self.remarks.borrow_mut().push(Remark::Warning(warning.to_string()));
    }

    /// Keeps a note for the end of the summary.
    pub fn note(&self, note: impl Display) {
        self.remarks.borrow_mut().push(Remark::Note(note.to_string()));
    }

    pub fn remarks(&self) -> Vec<Remark> {
        self.remarks.borrow().clone()
    }

    pub fn fail(&self, failure: &Failure) {
        self.progress.finish();
        self.say("error", failure);
    }

    /// Ends with text for a person.
    pub fn print_summary(&self, summary: &str) -> Result<()> {
        let notes: String = self.notes().iter().map(|note| format!("note: {note}\n")).collect();
        self.print(&format!("{summary}{notes}"))
    }

    /// Ends with one object for a program. Notes then go to standard error.
    pub fn print_json(&self, object: &impl Serialize) -> Result<()> {
        self.notes().iter().for_each(|note| self.say("note", note));
        self.print(&(serde_json::to_string_pretty(object).expect("all keys are strings") + "\n"))
    }

    fn notes(&self) -> Vec<String> {
        let text = |remark| if let Remark::Note(note) = remark { Some(note) } else { None };
        self.remarks().into_iter().filter_map(text).collect()
    }

    fn say(&self, kind: &str, text: impl Display) {
        if self.ranks.is_first() {
            let line = format!("{kind}: {text}\n");
            self.progress.suspend(|| _ = io::stderr().write_all(line.as_bytes()));
        }
    }

    fn print(&self, text: &str) -> Result<()> {
        self.progress.finish();
        if !self.ranks.is_first() {
            return Ok(());
        }
        match io::stdout().write_all(text.as_bytes()) {
            // A reader such as `head` may leave once it has seen enough.
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(Failure::new(
                format!("standard output cannot be written: {error}"),
                "send it to a place that has room",
            )),
            _ => Ok(()),
        }
    }
}
