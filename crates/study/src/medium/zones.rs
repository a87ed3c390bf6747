//! An image's labels, reduced to the few kinds that its contacts tell apart.

use std::collections::BTreeMap;

use wirebasket_solver::ProblemBuilder;

use crate::error::{Error, Result, refuse_if};
use crate::labels::{Census, Label, Legend, Selection};
use crate::materials::Contact;

/// A zone holds the labels that are on the same sides of all contacts. Zone 0 is on none.
#[derive(Clone)]
pub struct Zones {
    legend: Legend<u8>,
    contacts: Vec<ZoneContact>,
}

#[derive(Clone)]
struct ZoneContact {
    sides: [Vec<u8>; 2],
    resistance: f64,
}

impl Zones {
    /// None without contacts.
    pub fn new(census: &Census, contacts: &[Contact]) -> Result<Option<Self>> {
        let sides =
            contacts.iter().map(|contact| sides_of(census, contact)).collect::<Result<Vec<_>>>()?;
        let sides = sides.as_flattened();
        let mut starts: Vec<Label> =
            sides.iter().flat_map(|it| [Some(*it.start()), it.end().next()]).flatten().collect();
        starts.sort_unstable();
        starts.dedup();

        // Each zone, by the sides that it is on.
        let (mut zones, mut entries) = (BTreeMap::from([(Vec::new(), 0)]), Vec::new());
        for start in starts {
            let on: Vec<usize> =
                (0..sides.len()).filter(|&side| sides[side].contains(&start)).collect();
            let fresh = zones.len();
            let zone = u8::try_from(*zones.entry(on).or_insert(fresh)).map_err(|_| {
                Error::new(
                    "the contacts name more than 255 labels",
                    "join some into ranges, as in 1..9",
                )
            })?;
            entries.push((start..=Label(i64::MAX), zone));
        }
        let zones_on = |side: usize| {
            zones.iter().filter(|(on, _)| on.contains(&side)).map(|(_, &zone)| zone as u8).collect()
        };
        let between_zones = |(number, contact): (usize, &Contact)| ZoneContact {
            sides: [2 * number, 2 * number + 1].map(zones_on),
            resistance: contact.resistance,
        };
        let contacts: Vec<_> = contacts.iter().enumerate().map(between_zones).collect();
        Ok((!contacts.is_empty()).then(|| Self { legend: entries.into_iter().collect(), contacts }))
    }

    pub fn of(&self, label: Label) -> u8 {
        self.legend.get(label).unwrap_or(0)
    }

    pub fn add_contacts<'a>(&self, problem: ProblemBuilder<'a>) -> ProblemBuilder<'a> {
        self.contacts.iter().fold(
            problem,
            |problem, ZoneContact { sides: [first, second], resistance }| {
                problem.label_contact(first, second, *resistance)
            },
        )
    }
}

fn sides_of(census: &Census, contact: &Contact) -> Result<[Selection; 2]> {
    let (name, remedy) = (&contact.name, "name two different labels");
    let Some([first, second]) = &contact.sides else {
        return Err(Error::new(
            format!("the contact {name} is a surface, and voxels have none"),
            remedy,
        ));
    };
    let [first, second] = [census.find(first)?, census.find(second)?];
    let overlap = first.start().max(second.start()) <= first.end().min(second.end());
    refuse_if(overlap, format!("the two sides of the contact {name} overlap"), remedy)?;
    Ok([first, second])
}
