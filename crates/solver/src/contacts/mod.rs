//! Contacts, across which u jumps by a resistance times the flux per area.
//!
//! On a grid a contact's resistance is in series with two half voxels. A mesh is *split* along it:
//! each side gets its own copy of a node, and the copies are linked.

mod faces;
mod joint_flows;
mod split;

use wirebasket_fem::LabelContacts;

pub(crate) use split::{Joint, SplitMesh};

use crate::Error;
use crate::error::require;

#[derive(Clone)]
pub(crate) struct Contact {
    pub(crate) place: Place,
    pub(crate) resistance: f64,
}

/// Where a contact lies.
#[derive(Clone)]
pub(crate) enum Place {
    Labels([Vec<u8>; 2]),
    Regions([String; 2]),
    Surface(String),
}

/// What passes through a contact, from its first side to its second.
#[derive(Clone, Copy, Debug)]
pub struct ContactFlow(pub(crate) ContactSums);

/// Integrals over a contact.
#[derive(Clone, Copy, Debug, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct ContactSums {
    area: f64,
    /// The part of the area where u is known on both sides.
    solved_area: f64,
    flow: f64,
    gross_flow: f64,
    jump: f64,
    energy: f64,
}

impl ContactFlow {
    /// The net flow.
    pub fn flow(&self) -> f64 {
        self.0.flow
    }

    /// The flow both ways, without signs. Round an inclusion the net flow is zero, and this is not.
    pub fn gross_flow(&self) -> f64 {
        self.0.gross_flow
    }

    /// u on the first side less u on the second, as a mean over the area. It is NaN if no part of
    /// the contact has a solved piece on both sides.
    pub fn jump(&self) -> f64 {
        self.0.jump / self.0.solved_area
    }

    /// The area that has a conducting cell on both sides.
    pub fn area(&self) -> f64 {
        self.0.area
    }

    /// Its part of the solution's energy: the integral of the jump times the flux.
    pub fn energy(&self) -> f64 {
        self.0.energy
    }
}

impl ContactSums {
    /// Adds a part of the contact. `drop` is that of u between two points on its sides, which is the
    /// jump if nothing flows. It is NaN if u is not known.
    pub(crate) fn add(&mut self, area: f64, resistance: f64, flow: f64, drop: f64) {
        self.area += area;
        if drop.is_nan() {
            return;
        }
        let jump = if resistance.is_finite() { resistance * flow / area } else { drop };
        self.solved_area += area;
        self.flow += flow;
        self.gross_flow += flow.abs();
        self.jump += area * jump;
        self.energy += flow * jump;
    }

    /// Adds a flow where u has no jump, unless it is not known.
    fn add_at_rim(&mut self, flow: f64) {
        if !flow.is_nan() {
            self.flow += flow;
            self.gross_flow += flow.abs();
        }
    }

    pub(crate) fn add_all(sums: &mut [Self], more: &[Self]) {
        let (sums, more): (&mut [f64], &[f64]) =
            (bytemuck::cast_slice_mut(sums), bytemuck::cast_slice(more));
        sums.iter_mut().zip(more).for_each(|(sum, term)| *sum += term);
    }
}

impl Contact {
    pub(crate) fn check(&self) -> Result<(), Error> {
        let Self { place, resistance } = self;
        require(
            [0.0, f64::INFINITY].contains(resistance) || (1e-100..=1e100).contains(resistance),
            || {
                format!(
                    "the resistance of the contact {place} is {resistance:?}\n  use a positive value from 1e-100 to 1e100, 0 for none, or infinity to insulate"
                )
            },
        )
    }

    fn has_one_side(&self) -> Error {
        Error::Invalid(format!(
            "the two sides of the contact {} overlap\n  name two different materials",
            self.place
        ))
    }
}

impl std::fmt::Display for Place {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Labels([first, second]) => {
                write!(out, "between the labels {first:?} and {second:?}")
            }
            Self::Regions([first, second]) => {
                write!(out, "between the regions {first} and {second}")
            }
            Self::Surface(name) => write!(out, "on the surface {name}"),
        }
    }
}

/// The contacts of a grid, if it has any.
pub(crate) fn between_labels(contacts: &[Contact]) -> Result<Option<LabelContacts>, Error> {
    require(contacts.len() <= LabelContacts::LIMIT, || {
        format!(
            "there can be at most {} contacts\n  join those with one resistance",
            LabelContacts::LIMIT
        )
    })?;
    let mut table = None::<LabelContacts>;
    for contact in contacts {
        let Place::Labels([first, second]) = &contact.place else {
            return Err(Error::Invalid(format!(
                "the contact {} needs a mesh\n  on a grid, put it between labels",
                contact.place
            )));
        };
        if first.iter().any(|label| second.contains(label)) {
            return Err(contact.has_one_side());
        }
        table.get_or_insert_default().add([first, second], contact.resistance);
    }
    Ok(table)
}
