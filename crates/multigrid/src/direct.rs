//! The simplest coarsest solver.

use wirebasket_linalg::{Cholesky, Scratch, SmallNetwork, Symbolic};

use crate::{CoarsestLevel, CoarsestSolver, Hierarchy, LevelSize, MultigridError, Redistribution};

/// A sparse Cholesky factor of the coarsest level, on the first rank. Where coarsening has
/// [stalled](CoarsestLevel::has_stalled), that level and its factor can be of any size.
pub struct Direct {
    /// Absent on a rank with no unknowns.
    factor: Option<Cholesky>,
    redistribution: Redistribution,
    size: LevelSize,
}

impl Direct {
    /// Gathers the level and factors it.
    pub fn new(level: &CoarsestLevel<'_>) -> Result<Self, MultigridError> {
        let share = level.gathered();
        let matrix = SmallNetwork::from(share.network());
        let factorise = || -> Result<Cholesky, MultigridError> {
            Ok(Cholesky::single(
                &Symbolic::new(&matrix)?,
                &matrix,
                level.parameters.instruction_set,
            )?)
        };
        let factor = level.comm().agree((matrix.size() > 0).then(factorise).transpose())?;
        Ok(Self { factor, redistribution: share.redistribution(|_| true), size: level.size() })
    }
}

impl CoarsestSolver for Direct {
    fn redistribution(&self) -> &Redistribution {
        &self.redistribution
    }

    fn solve(&self, loads: &mut [&mut [f64]], solutions: &mut [&mut [f64]]) {
        let Some(factor) = &self.factor else { return };
        let mut scratch = Scratch::default();
        for (load, solution) in loads.iter().zip(solutions) {
            solution.copy_from_slice(load);
            factor.solve(solution, &mut scratch);
        }
    }

    fn hierarchy(&self) -> Hierarchy {
        let mut hierarchy = Hierarchy::default();
        hierarchy.push(self.size, 1, "Cholesky");
        hierarchy
    }
}
