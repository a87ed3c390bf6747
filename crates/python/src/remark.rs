//! Notes and warnings as plain values, which the package keeps with a sample and its results.

use pyo3::prelude::*;
use wirebasket_io::Note;
use wirebasket_study::{self as study, Session};

use crate::wording;

/// The package's `Remark`.
#[derive(Clone, FromPyObject, IntoPyObject)]
#[pyo3(from_item_all)]
pub struct Remark {
    text: String,
    is_warning: bool,
    /// A solve that is given any of these keywords has no use for it.
    void_with: Vec<String>,
}

impl Remark {
    /// A reader's notes. The session hears the warnings, unless a `given` keyword makes them void.
    pub fn announce(notes: &[Note], given: &[String], session: &Session) -> Vec<Self> {
        let remarks: Vec<_> = notes.iter().map(Self::of_note).collect();
        let holds = |remark: &&Self| !remark.void_with.iter().any(|word| given.contains(word));
        for remark in remarks.iter().filter(holds).filter(|remark| remark.is_warning) {
            session.warn(&*remark.text);
        }
        remarks
    }

    fn of_note(note: &Note) -> Self {
        let void_with: &[&str] = match note {
            _ if note.is_about_voxel_size() => &["spacing"],
            Note::UnusedAlpha(_) => &["alpha", "materials", "phase"],
            _ => &[],
        };
        Self {
            text: wording::flags_as_keywords(&note.to_string()),
            is_warning: note.is_warning(),
            void_with: void_with.iter().map(|&keyword| keyword.into()).collect(),
        }
    }

    /// `None` for a kind that this package does not know.
    pub fn of_study(remark: study::Remark) -> Option<Self> {
        let (message, is_warning) = match remark {
            study::Remark::Warning(message) => (message, true),
            study::Remark::Note(message) => (message, false),
            _ => return None,
        };
        Some(Self { text: message.to_string(), is_warning, void_with: Vec::new() })
    }

    pub fn for_study(&self) -> study::Remark {
        let kind = if self.is_warning { study::Remark::Warning } else { study::Remark::Note };
        kind(self.text.as_str().into())
    }
}
