//! What a level holds once it is built.

use std::sync::{Arc, Mutex};

use wirebasket_comm::Route;
use wirebasket_linalg::{Cholesky, Lease, Network, Operator, Scratch, large_vector};
use wirebasket_multigrid::{Hierarchy, LevelSize};

use crate::coarse::{Interiors, Prolongation};
use crate::local::LocalSolves;
use crate::{Combination, Ownership};

/// A network with its local solves, and with the levels above it.
pub(crate) struct Level {
    pub(crate) network: Arc<Network>,
    pub(super) size: LevelSize,
    pub(crate) ownership: Ownership,
    pub(crate) local: LocalSolves,
    pub(super) coarse: Option<Coarse>,
    /// Whether the sweep back starts from a fresh residual.
    pub(super) refines: bool,
    pub(super) workspaces: Mutex<Vec<Workspace>>,
}

/// A level's coarse correction.
pub(super) struct Coarse {
    pub(super) interiors: Interiors,
    pub(super) prolongation: Prolongation,
    pub(super) weight: f64,
    /// From the coarse unknowns' owners to the slots of the prolongation.
    pub(super) transfer: Route,
    pub(super) solver: CoarseSolver,
    /// The number of coarse unknowns that this rank holds.
    pub(super) size: usize,
}

/// Solves, or nearly solves, a coarse problem.
pub(super) enum CoarseSolver {
    /// On rank 0. The other ranks hold no unknown of it.
    Direct(Option<Cholesky>, LevelSize),
    Level(Box<Level>),
}

/// The vectors that one right-hand side needs during an application.
#[derive(Default)]
pub(super) struct Workspace {
    pub(super) residual: Vec<f64>,
    pub(super) update: Vec<f64>,
    /// A number for each function on each component.
    pub(super) slots: Vec<f64>,
    pub(super) coarse_load: Vec<f64>,
    pub(super) coarse_solution: Vec<f64>,
    pub(super) scratch: Scratch,
}

impl Level {
    pub(crate) fn apply(&self, combination: Combination, b: &[&[f64]], x: &mut [&mut [f64]]) {
        let size = self.network.size();
        assert!(
            b.iter().map(|b| b.len()).chain(x.iter().map(|x| x.len())).all(|length| length == size),
            "a vector needs one entry for each of the {size} unknowns"
        );
        match combination {
            Combination::Multiplicative => self.apply_multiplicative(b, x),
            Combination::Additive => self.apply_additive(b, x),
        }
    }

    /// This level and those above.
    pub(crate) fn hierarchy(&self) -> Hierarchy {
        let (mut hierarchy, mut level) = (Hierarchy::default(), self);
        loop {
            hierarchy.push(level.size, 1, "Schwarz");
            match level.coarse.as_ref().map(|coarse| &coarse.solver) {
                Some(CoarseSolver::Level(above)) => level = above,
                Some(&CoarseSolver::Direct(_, size)) => {
                    hierarchy.push(size, 1, "Cholesky");
                    return hierarchy;
                }
                None => return hierarchy,
            }
        }
    }

    /// At least `count` workspaces. An application that overlaps another makes its own.
    pub(super) fn workspaces(&self, count: usize) -> Lease<'_, Vec<Workspace>> {
        let mut workspaces = Lease::take(&self.workspaces);
        let (size, count) = (self.network.size(), count.max(workspaces.len()));
        workspaces.resize_with(count, || Workspace {
            residual: large_vector(size),
            update: large_vector(size),
            ..Workspace::default()
        });
        workspaces
    }
}
