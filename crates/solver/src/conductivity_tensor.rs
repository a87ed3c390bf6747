//! The effective conductivity of a medium that repeats a grid along all three axes.

use std::array::from_fn;

use crate::{Axis, Error, Loads, Options, Point, Problem, Solution, Solver, Tensor};

/// The effective tensor K, from the cell problem: the mean flux is −K times the mean gradient.
///
/// It takes one set-up and three solves, in which u drops by one over a period along x, y and z. With
/// a scalar or diagonal α, [`Scheme::P1`](crate::Scheme::P1) bounds the exact tensor from above and
/// [`Scheme::Cell`](crate::Scheme::Cell) from below.
///
/// ```
/// use wirebasket_solver::{ConductivityTensor, Options, Problem, VoxelGrid};
///
/// let layers = Problem::on(VoxelGrid::unit_cube(8)).coefficient(|[x, _, _]| if x < 0.5 { 1.0 } else { 3.0 }).build()?;
/// let [across, along, _] = ConductivityTensor::measure(&layers, Options::default())?.rows();
/// assert!((across[0] - 1.5).abs() < 1e-9 && (along[1] - 2.0).abs() < 1e-9);
/// # Ok::<(), wirebasket_solver::Error>(())
/// ```
pub struct ConductivityTensor<'a> {
    rows: [[f64; 3]; 3],
    wraps: [bool; 3],
    /// The number of independent directions that conduct.
    rank: usize,
    solver: Solver<'a>,
    solutions: [Solution; 3],
}

/// A direction in which the mean flux is parallel to the mean gradient.
#[derive(Clone, Copy, Debug)]
pub struct PrincipalAxis {
    value: f64,
    direction: Point,
}

impl PrincipalAxis {
    /// The conductivity along it.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// A unit vector, whose largest component is positive.
    pub fn direction(&self) -> Point {
        self.direction
    }
}

impl<'a> ConductivityTensor<'a> {
    /// Solves on the problem's grid with its α and scheme. Its own loads, conditions, reaction and
    /// periodic axes play no part.
    pub fn measure(problem: &Problem<'a>, options: Options) -> Result<Self, Error> {
        let size = problem.domain.periodic_grid()?.size();
        let drops = Axis::ALL.map(|axis| Loads { drop_along: Some(axis), ..Loads::new() });
        let solver =
            Solver::with_options(&problem.with_conditions([true; 3], drops[0].clone())?, options)?;
        let solutions: [Solution; 3] =
            solver.solve_alike(&drops)?.try_into().expect("each load has a solution");
        let system = solutions[0].system();
        let cell = system.cell_problem.as_ref().expect("a drop makes a cell problem");
        // Like an energy, a(uᵢ, uⱼ) errs by the product of the two solutions' errors.
        let mut rows = [[0.0; 3]; 3];
        for [i, j] in [[0, 0], [1, 1], [2, 2], [0, 1], [1, 2], [0, 2]] {
            let pair = [i, j].map(|axis| solutions[axis].cell_iterate());
            let product = if i == j {
                solutions[i].energy()
            } else {
                cell.product(&system.comm, &system.ownership, pair)
            };
            // Adding zero turns −0 into 0.
            rows[i][j] = product * size[i] * size[j] / size.iter().product::<f64>() + 0.0;
            rows[j][i] = rows[i][j];
        }
        let (wraps, rank) =
            (Axis::ALL.map(|axis| cell.winding.any_wraps_along(axis)), cell.winding.dimension());
        Ok(Self { rows, wraps, rank, solver, solutions })
    }

    /// The tensor's rows, in the order x, y, z. It is symmetric.
    pub fn rows(&self) -> [[f64; 3]; 3] {
        self.rows
    }

    /// The tensor's eigenvalues and eigenvectors, the largest first. A value is exactly zero if no
    /// path leads on in its direction.
    pub fn principal_axes(&self) -> [PrincipalAxis; 3] {
        let [[xx, xy, xz], [_, yy, yz], [.., zz]] = self.rows;
        let pairs = Tensor::from([xx, yy, zz, xy, yz, xz]).eigenpairs();
        from_fn(|place| {
            let (value, direction) = pairs[place];
            PrincipalAxis { value: if place < self.rank { value.max(0.0) } else { 0.0 }, direction }
        })
    }

    /// Whether some path leads on from period to period along an axis. If none does, that axis's row
    /// and column are exactly zero.
    pub fn wraps_along(&self, axis: Axis) -> bool {
        self.wraps[axis.index()]
    }

    /// The solver that was set up.
    pub fn solver(&self) -> &Solver<'a> {
        &self.solver
    }

    /// The solutions for a drop along x, y and z. In each, u has mean zero in a piece that wraps
    /// along that axis, and is NaN in the others.
    pub fn solutions(&self) -> &[Solution; 3] {
        &self.solutions
    }

    /// The solver and the solutions, so that one can be kept without the other's memory.
    pub fn into_parts(self) -> (Solver<'a>, [Solution; 3]) {
        (self.solver, self.solutions)
    }
}
