//! Contact resistance between the labels of voxels.

use std::num::NonZeroU16;

/// Which contact lies between each two labels. Across one, u jumps by its resistance times the flux
/// per area.
#[derive(Clone, Debug)]
pub struct LabelContacts {
    resistances: Vec<f64>,
    /// For each label, by each other label.
    between: Vec<[Entry; 256]>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Entry {
    /// One more than the contact's number.
    contact: Option<NonZeroU16>,
    is_forward: bool,
}

/// A contact, as seen by a step from one voxel to the next.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ContactCrossing {
    /// The contact's number.
    pub contact: usize,
    /// Whether the step leads from its first side to its second.
    pub is_forward: bool,
    /// Its resistance, which may be infinite.
    pub resistance: f64,
}

impl Default for LabelContacts {
    fn default() -> Self {
        Self { resistances: Vec::new(), between: vec![[Entry::default(); 256]; 256] }
    }
}

impl LabelContacts {
    /// The most contacts that it holds.
    pub const LIMIT: usize = u16::MAX as usize;

    /// Adds a contact between any of the `first` labels and any of the `second`, in place of earlier
    /// ones between those.
    ///
    /// # Panics
    ///
    /// Beyond [`Self::LIMIT`].
    pub fn add(&mut self, [first, second]: [&[u8]; 2], resistance: f64) {
        self.resistances.push(resistance);
        let contact = NonZeroU16::new(self.resistances.len().try_into().expect("within the limit"));
        for (&a, &b) in first.iter().flat_map(|a| second.iter().map(move |b| (a, b))) {
            self.between[usize::from(a)][usize::from(b)] = Entry { contact, is_forward: true };
            self.between[usize::from(b)][usize::from(a)] = Entry { contact, is_forward: false };
        }
    }

    /// That of each contact.
    pub fn resistances(&self) -> &[f64] {
        &self.resistances
    }

    /// The contact on the way from one label to another.
    #[inline]
    pub fn crossing(&self, from: u8, to: u8) -> Option<ContactCrossing> {
        let Entry { contact, is_forward } = self.between[usize::from(from)][usize::from(to)];
        let contact = usize::from(contact?.get()) - 1;
        Some(ContactCrossing { contact, is_forward, resistance: self.resistances[contact] })
    }
}
