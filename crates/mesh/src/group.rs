//! Tagged and named sets of tetrahedra or triangles.

use std::fmt;

use crate::{ElementId, NodeId};

/// A set with a tag and perhaps a name. Groups may overlap.
#[derive(Clone, Debug, PartialEq)]
pub struct Group<T> {
    tag: i64,
    name: Option<String>,
    ignores_case: bool,
    members: Vec<T>,
}

/// A group of tetrahedra.
pub type Region = Group<ElementId>;
/// A group of triangles.
pub type Surface = Group<[NodeId; 3]>;

impl<T> Group<T> {
    /// The group of these members.
    pub fn new(tag: i64, name: Option<String>, members: Vec<T>) -> Self {
        Self { tag, name, ignores_case: false, members }
    }

    /// Has its name match in any case, as Abaqus's names do.
    #[must_use]
    pub fn in_any_case(self) -> Self {
        Self { ignores_case: true, ..self }
    }

    /// Its number.
    pub fn tag(&self) -> i64 {
        self.tag
    }

    /// Its name, if it has one.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// What it holds.
    pub fn members(&self) -> &[T] {
        &self.members
    }

    /// The groups that `key` means: those of that name, or else those of that tag.
    pub fn select<'a>(groups: &'a [Self], key: &str) -> Vec<&'a Self> {
        let named: Vec<_> = groups.iter().filter(|group| group.is_called(key)).collect();
        if !named.is_empty() {
            return named;
        }
        groups.iter().filter(|group| key.parse() == Ok(group.tag)).collect()
    }

    fn is_called(&self, key: &str) -> bool {
        let is_alike = |name: &str| self.ignores_case && name.to_lowercase() == key.to_lowercase();
        self.name().is_some_and(|name| name == key || is_alike(name))
    }
}

impl<T> fmt::Display for Group<T> {
    /// As in `2 ("foam")`.
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.name {
            Some(name) => write!(formatter, "{} ({name:?})", self.tag),
            None => write!(formatter, "{}", self.tag),
        }
    }
}
