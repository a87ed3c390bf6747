//! Bad input, in the command's own words.

use std::fmt::{self, Display};

use wirebasket::{Error, SchwarzError};
use wirebasket_comm::RemoteError;
use wirebasket_io::IoError;

use crate::text::shell_word;

pub type Result<T, E = Failure> = std::result::Result<T, E>;

/// The place and the cause, and on a second line the remedy.
#[derive(Debug)]
pub struct Failure(String);

impl Failure {
    pub fn new(cause: impl Display, remedy: impl Display) -> Self {
        Self(format!("{cause}\n  {remedy}"))
    }

    /// Puts the input's name in front, unless a reader has done so.
    pub fn about(self, name: &str) -> Self {
        let is_named = self.0.strip_prefix(name).is_some_and(|rest| {
            rest.starts_with([':', '/']) || name.ends_with(std::path::is_separator)
        });
        if is_named { self } else { Self(format!("{name}: {}", self.0)) }
    }
}

/// Names the input in the error of a result.
pub trait About<T> {
    fn about(self, name: &str) -> Result<T>;
}

impl<T, E: Into<Failure>> About<T> for Result<T, E> {
    fn about(self, name: &str) -> Result<T> {
        self.map_err(|error| error.into().about(name))
    }
}

pub fn refuse_if(is_wrong: bool, cause: impl Display, remedy: impl Display) -> Result<()> {
    if is_wrong { Err(Failure::new(cause, remedy)) } else { Ok(()) }
}

pub fn add_material(key: &str) -> String {
    format!("add --material {}=VALUE, or --material default=VALUE", shell_word(key))
}

/// The options that mend `error`, where the library's own remedy needs translating.
fn remedy(error: &Error) -> Option<String> {
    let remedy = match error {
        Error::MissingMaterial { key, .. } => return Some(add_material(key)),
        Error::OutsideAllRegions { .. } => "add --material default=VALUE",
        Error::Unbalanced { .. } => {
            "add --dirichlet SIDE=U on that piece, or make --source and --flux sum to zero there"
        }
        Error::OutOfMemory { .. } => "use a smaller problem, or more machines with mpirun",
        Error::Preconditioner(SchwarzError::NeedsTetrahedra) => {
            "use --scheme p1, or --coarse energy"
        }
        _ => return None,
    };
    Some(remedy.to_owned())
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let text = error.to_string();
        match remedy(&error) {
            Some(remedy) => Self::new(text.lines().next().unwrap_or_default(), remedy),
            None => Self(text),
        }
    }
}

impl From<IoError> for Failure {
    fn from(error: IoError) -> Self {
        Self(error.to_string())
    }
}

impl From<RemoteError> for Failure {
    fn from(error: RemoteError) -> Self {
        Self(error.to_string())
    }
}

impl Display for Failure {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for Failure {}
