//! Finds nodes or elements by their numbers, and by the names of their sets.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::deck::{Block, Line};
use super::instances::Scope;
use crate::error::Result;
use crate::note::listed;
use crate::{Note, text};

/// The nodes, or the elements. Each scope has its own numbers and names.
pub(super) struct Labels<'a> {
    noun: &'static str,
    scopes: &'a [Scope<'a>],
    indices: Vec<BTreeMap<i64, usize>>,
    /// In the order of their first mention.
    pub sets: Vec<Set<'a>>,
    set_places: FxHashMap<(usize, String), usize>,
    /// The sets that list numbers which are not defined.
    incomplete: Vec<String>,
}

pub(super) struct Set<'a> {
    pub scope: usize,
    pub name: &'a str,
    /// In ascending order, and each once.
    pub members: Vec<usize>,
    /// Whether Abaqus/CAE made it for its own use.
    pub is_internal: bool,
}

impl<'a> Labels<'a> {
    pub fn new(noun: &'static str, scopes: &'a [Scope<'a>]) -> Self {
        let indices = vec![BTreeMap::new(); scopes.len()];
        Self {
            noun,
            scopes,
            indices,
            sets: Vec::new(),
            set_places: FxHashMap::default(),
            incomplete: Vec::new(),
        }
    }

    pub fn define(
        &mut self,
        scope: usize,
        number: i64,
        index: usize,
        line: Line<'_>,
    ) -> Result<()> {
        match self.indices[scope].insert(number, index) {
            None => Ok(()),
            Some(_) => Err(line.malformed(format!("{} {number} is defined twice", self.noun))),
        }
    }

    pub fn index_of(&self, scope: usize, number: i64, line: Line<'_>) -> Result<usize> {
        let undefined = || line.malformed(format!("{} {number} is not defined", self.noun));
        self.indices[scope].get(&number).copied().ok_or_else(undefined)
    }

    fn scope_named(&self, name: &str) -> Option<usize> {
        self.scopes.iter().position(|scope| scope.name.eq_ignore_ascii_case(name))
    }

    /// What a field stands for: a number or a set, perhaps after an instance's name and a dot.
    pub fn resolve(&self, scope: usize, field: &str, line: Line<'_>) -> Result<Vec<usize>> {
        if let Some(number) = text::parse_integer(field.as_bytes()) {
            return Ok(vec![self.index_of(scope, number, line)?]);
        }
        if let Some(&place) = self.set_places.get(&(scope, field.to_lowercase())) {
            return Ok(self.sets[place].members.clone());
        }
        match field.split_once('.').and_then(|(name, rest)| Some((self.scope_named(name)?, rest))) {
            Some((scope, rest)) if !rest.contains('.') => self.resolve(scope, rest, line),
            _ => Err(line.malformed(format!("the {} set {field:?} is not defined", self.noun))),
        }
    }

    pub fn add_to_set(
        &mut self,
        scope: usize,
        name: &'a str,
        members: impl IntoIterator<Item = usize>,
    ) -> &mut Set<'a> {
        let place = *self.set_places.entry((scope, name.to_lowercase())).or_insert(self.sets.len());
        if place == self.sets.len() {
            self.sets.push(Set { scope, name, members: Vec::new(), is_internal: false });
        }
        let set = &mut self.sets[place];
        set.members.extend(members);
        set.members.sort();
        set.members.dedup();
        set
    }

    /// The scope whose numbers and sets a set's data lines mean.
    pub fn owner_of(&self, scope: usize, block: Block<'_>) -> Result<usize> {
        let Some(name) = block.get("instance") else { return Ok(scope) };
        self.scope_named(name)
            .ok_or_else(|| block.line().unexpected("the name of an instance", name))
    }

    pub fn note_on_incomplete_sets(&self) -> Option<Note> {
        let (noun, sets) = (self.noun, listed(&self.incomplete));
        let text = format!("{noun}s that are not defined are ignored in the sets {sets}");
        (!self.incomplete.is_empty()).then_some(Note::Ignored(text))
    }

    /// Reads an `*NSET` or `*ELSET`, whose parameter of the same name names the set. It gets
    /// `members` besides those that it lists.
    pub fn read_set(
        &mut self,
        scope: usize,
        block: Block<'a>,
        mut members: Vec<usize>,
    ) -> Result<()> {
        let (name, owner) = (block.required(block.name())?, self.owner_of(scope, block)?);
        // meshio writes Gmsh's own records as sets, though their numbers are no elements.
        if name.starts_with("gmsh:") {
            return Ok(());
        }
        let (is_generated, mut is_whole) = (block.get("generate").is_some(), true);
        for line in block.data() {
            let fields = line.fields().filter(|field| !field.is_empty());
            if !is_generated {
                for field in fields {
                    match text::parse_integer(field.as_bytes()) {
                        Some(number) if !self.indices[owner].contains_key(&number) => {
                            is_whole = false
                        }
                        _ => members.extend(self.resolve(owner, field, line)?),
                    }
                }
                continue;
            }
            let numbers = fields.map(|field| line.integer(field)).collect::<Result<Vec<_>>>()?;
            let (first, last, step) = match numbers[..] {
                [first, last] if first <= last => (first, last, 1),
                [first, last, step] if first <= last && step > 0 => (first, last, step as u64),
                _ => return Err(line.malformed("expected a first number, a last one and a step")),
            };
            let within = self.indices[owner].range(first..=last);
            let on_step = within.filter(|(number, _)| number.abs_diff(first).is_multiple_of(step));
            members.extend(on_step.map(|(_, &index)| index));
        }
        self.incomplete.extend((!is_whole).then(|| format!("{name:?}")));
        self.incomplete.dedup();
        let set = self.add_to_set(scope, name, members);
        set.is_internal = block.get("internal").is_some();
        Ok(())
    }
}
