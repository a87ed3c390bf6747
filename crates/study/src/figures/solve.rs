//! The figures of one solve on a sample.

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};
use wirebasket_solver::{ContactFlow, Point, SideFlux, Solution};

use super::solver::SolverFigures;
use super::transport::{Pores, Transport};
use crate::loading::Loading;
use crate::materials::Contact;

/// The figures of one solve, under the names that docs/cli.md explains.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct Figures {
    #[serde(flatten)]
    pub transport: Option<Transport>,
    pub energy: f64,
    #[serde(flatten, serialize_with = "by_side")]
    pub sides: Vec<SideFigures>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub absorbed: Option<f64>,
    pub probes: Vec<Probe>,
    #[serde(skip_serializing_if = "Vec::is_empty", serialize_with = "by_contact")]
    pub contacts: Vec<ContactFigures>,
    /// Empty unless they were [asked for](crate::Study::shares).
    #[serde(skip_serializing_if = "Vec::is_empty", serialize_with = "by_share")]
    pub shares: Vec<Share>,
    #[serde(flatten)]
    pub solver: SolverFigures,
}

/// The total inflow through a side with a condition, and u on it. That is NaN if no face of the side
/// was solved on.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct SideFigures {
    /// As the user spelt it.
    #[serde(skip)]
    pub name: String,
    #[serde(skip)]
    pub inflow: f64,
    pub min: f64,
    pub max: f64,
    pub mean: f64,
    pub area: f64,
}

/// The net flow through a contact from its first side to its second, and the mean of u's jump.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct ContactFigures {
    /// As the user spelt it.
    #[serde(skip)]
    pub name: String,
    pub flow: f64,
    /// Both ways, without signs.
    pub gross_flow: f64,
    pub jump: f64,
    pub area: f64,
}

/// A label's, region's or contact's share of the energy, which is NaN if there is no path. For the
/// conductivity k it is d ln k / d ln α, or for a contact −d ln k / d ln R.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct Share {
    pub name: String,
    pub share: f64,
}

/// u at a point. It is NaN in a piece that was left out.
#[derive(Clone, Debug, Serialize)]
#[serde(transparent)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct Probe {
    #[serde(skip)]
    pub position: Point,
    pub u: f64,
}

impl Figures {
    /// The figures of the pore space, if a conductivity was measured through a phase.
    pub fn pores(&self) -> Option<&Pores> {
        self.transport.as_ref()?.pores.as_ref()
    }

    /// Whether the solve converged, and that of an upper bound too.
    pub fn all_converged(&self) -> bool {
        let bounds = self.transport.as_ref().and_then(|transport| transport.bounds.as_ref());
        self.solver.converged && bounds.is_none_or(|bounds| bounds.upper_converged)
    }

    pub(crate) fn new(
        loading: &Loading,
        contacts: &[Contact],
        solution: &Solution,
        solver: SolverFigures,
    ) -> Self {
        let contact = |(given, found): (&Contact, &ContactFlow)| ContactFigures {
            name: given.name.clone(),
            flow: found.flow(),
            gross_flow: found.gross_flow(),
            jump: found.jump(),
            area: found.area(),
        };
        let side = |flux: &SideFlux| SideFigures {
            name: loading.name_of(flux.side()),
            inflow: flux.inflow(),
            min: flux.min(),
            max: flux.max(),
            mean: flux.mean(),
            area: flux.area(),
        };
        let probes = loading.probes.iter().zip(solution.probes());
        Self {
            transport: None,
            energy: solution.energy(),
            sides: solution.fluxes().iter().map(side).collect(),
            absorbed: loading.reaction.as_ref().map(|_| solution.absorbed()),
            probes: probes.map(|(&position, &u)| Probe { position, u }).collect(),
            contacts: contacts.iter().zip(solution.contacts()).map(contact).collect(),
            shares: Vec::new(),
            solver,
        }
    }
}

/// Gives the keys `fluxes` and `sides`, each a map from the sides' names.
fn by_side<S: Serializer>(sides: &[SideFigures], serializer: S) -> Result<S::Ok, S::Error> {
    let mut keys = serializer.serialize_map(Some(2))?;
    keys.serialize_entry("fluxes", &InOrder(sides.iter().map(|side| (&side.name, side.inflow))))?;
    keys.serialize_entry("sides", &InOrder(sides.iter().map(|side| (&side.name, side))))?;
    keys.end()
}

fn by_contact<S: Serializer>(
    contacts: &[ContactFigures],
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.collect_map(contacts.iter().map(|contact| (&contact.name, contact)))
}

fn by_share<S: Serializer>(shares: &[Share], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(shares.iter().map(|part| (&part.name, part.share)))
}

/// A map whose entries keep their order.
struct InOrder<I>(I);

impl<K: Serialize, V: Serialize, I: Iterator<Item = (K, V)> + Clone> Serialize for InOrder<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.clone())
    }
}
