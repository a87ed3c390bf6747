//! The α that labels or regions stand for, as the user gave it.

use wirebasket_solver::{CellField, Tensor};

use crate::error::{Result, refuse_if};

/// The name that covers every label or region without a material of its own.
pub const DEFAULT: &str = "default";

#[derive(Clone)]
pub struct Material {
    /// A label, or a region's tag or name.
    pub name: String,
    pub alpha: Tensor,
}

#[derive(Clone)]
pub struct Contact {
    /// As the user spelt it.
    pub name: String,
    /// Two labels or regions. Without them, the name is a surface's.
    pub sides: Option<[String; 2]>,
    pub resistance: f64,
}

impl Contact {
    /// Whether the two are spelt alike, but for their direction.
    pub fn is_at(&self, other: &Self) -> bool {
        let turned = other.sides.clone().map(|[first, second]| [second, first]);
        self.name == other.name
            || self.sides.is_some() && [&other.sides, &turned].contains(&&self.sides)
    }

    pub fn check(&self) -> Result<()> {
        refuse_if(
            self.resistance.is_nan() || self.resistance < 0.0,
            format!("the resistance of the contact {} is {}", self.name, self.resistance),
            "it must not be negative: give one above 0, 0 for none, or inf to insulate",
        )?;
        let is_finite = self.resistance > 0.0 && self.resistance.is_finite();
        refuse_if(
            is_finite && !(1e-100..=1e100).contains(&self.resistance),
            format!("the resistance of the contact {} is {:e}", self.name, self.resistance),
            "give one from 1e-100 to 1e100, 0 for none, or inf to insulate",
        )
    }
}

#[derive(Clone, Default)]
pub struct Materials {
    pub named: Vec<Material>,
    /// Whether the file's own materials apply where none is named.
    pub are_stated: bool,
    pub phases: Vec<String>,
    /// What is no part of the sample.
    pub outside: Vec<String>,
    /// The labels whose faces are sides. They do not conduct.
    pub cavities: Vec<String>,
    /// For each of a mesh's tetrahedra.
    pub by_cell: Option<CellField>,
    pub contacts: Vec<Contact>,
}

impl Materials {
    /// The labels or regions where α is 0, whatever a material or a phase says.
    pub fn voids(&self) -> impl Iterator<Item = &str> + Clone {
        self.outside.iter().chain(&self.cavities).map(String::as_str)
    }

    /// The labels or regions on the sides of the contacts.
    pub fn contact_sides(&self) -> impl Iterator<Item = &str> + Clone {
        self.contacts.iter().flat_map(|contact| contact.sides.iter().flatten()).map(String::as_str)
    }

    /// Whether the user says anything of α.
    pub fn is_empty(&self) -> bool {
        !self.are_stated
            && self.named.is_empty()
            && self.phases.is_empty()
            && self.by_cell.is_none()
    }

    /// What the materials or the phases say, in order.
    pub fn listed(&self) -> Result<Vec<Material>> {
        let ways = [
            self.are_stated || !self.named.is_empty(),
            !self.phases.is_empty(),
            self.by_cell.is_some(),
        ];
        refuse_if(
            ways.into_iter().filter(|&is_used| is_used).count() > 1,
            "α is given in two ways",
            "give either materials, or phases, or α for each cell",
        )?;
        if self.phases.is_empty() {
            return Ok(self.named.clone());
        }
        let material = |name: &str, alpha: f64| Material { name: name.into(), alpha: alpha.into() };
        let conductors = self.phases.iter().map(|name| material(name, 1.0));
        Ok([material(DEFAULT, 0.0)].into_iter().chain(conductors).collect())
    }
}
