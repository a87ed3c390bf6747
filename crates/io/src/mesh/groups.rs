//! The regions or surfaces of a mesh, while it is read.

use std::collections::BTreeMap;

use wirebasket_mesh::Group;

use crate::Note;

/// The groups of one dimension, by tag.
#[derive(Default)]
pub(super) struct Groups<T> {
    pub members: BTreeMap<i64, Vec<T>>,
    pub names: BTreeMap<i64, String>,
    pub ignores_case: bool,
}

impl<T> Groups<T> {
    #[inline]
    pub fn add(&mut self, tag: i64, members: impl IntoIterator<Item = T>) {
        self.members.entry(tag).or_default().extend(members);
    }

    /// The tag of the group with this name. A new name gets the tag after the highest so far.
    pub fn tag_of(&mut self, name: &str) -> i64 {
        if let Some((&tag, _)) = self.names.iter().find(|(_, known)| *known == name) {
            return tag;
        }
        let highest = self.names.keys().next_back().max(self.members.keys().next_back());
        let tag = highest.map_or(1, |tag| tag.saturating_add(1));
        self.names.insert(tag, name.to_owned());
        tag
    }

    /// A warning for each name that is the tag of another group.
    pub fn hidden_tags(&self, kind: &'static str) -> impl Iterator<Item = Note> {
        self.names.iter().filter_map(move |(&named, name)| {
            let hidden = name.parse().ok().filter(|&hidden| hidden != named)?;
            let both_exist = [named, hidden].iter().all(|tag| self.members.contains_key(tag));
            both_exist.then_some(Note::NameHidesTag { kind, named, hidden })
        })
    }

    pub fn finish(mut self) -> Vec<Group<T>> {
        self.members.retain(|_, members| !members.is_empty());
        let group = |(tag, members)| Group::new(tag, self.names.remove(&tag), members);
        let groups = self.members.into_iter().map(group);
        groups.map(|group| if self.ignores_case { group.in_any_case() } else { group }).collect()
    }
}
