//! Both discretisations from their definitions, solved densely for a unit drop along x.

use wirebasket::{CellField, ElementId, TetMesh, VoxelGrid};

use super::dense::{self, Matrix, dot};

/// A matrix on all nodes, and the values of those that are fixed.
pub struct Reference {
    matrix: Matrix,
    fixed: Vec<Option<f64>>,
}

impl Reference {
    /// `alpha` has a value for every `tetrahedra_per_value` tetrahedra in turn.
    pub fn p1(mesh: &TetMesh, alpha: &CellField, tetrahedra_per_value: usize) -> Self {
        let size = mesh.points().len();
        let mut matrix = vec![vec![0.0; size]; size];
        let mut fixed = vec![None; size];
        let sides = [(0.0, 1.0), (mesh.bounds().max()[0], 0.0)];
        for (element, nodes) in mesh.tetrahedra().iter().enumerate() {
            let shape = mesh.tetrahedron(ElementId::new(element));
            let alpha = alpha.get(ElementId::new(element / tetrahedra_per_value));
            for (a, gradient) in nodes.iter().zip(shape.gradients()) {
                for (b, other) in nodes.iter().zip(shape.gradients()) {
                    matrix[a.index()][b.index()] +=
                        shape.volume() * dot(&alpha.apply(gradient), &other);
                }
            }
            // A side holds a tetrahedron by a whole face, not by an edge or a corner.
            for (x, value) in sides {
                let on_side = nodes.iter().filter(|node| mesh.points()[node.index()][0] == x);
                if on_side.clone().count() == 3 && alpha.components()[0] > 0.0 {
                    on_side.for_each(|node| fixed[node.index()] = Some(value));
                }
            }
        }
        Self { matrix, fixed }
    }

    /// Half cells in series. The two fixed sides are two more nodes, after the cells.
    pub fn cell_centred(grid: VoxelGrid, alpha: &CellField) -> Self {
        let (cells, spacing) = (grid.cells(), grid.spacing());
        let mut matrix = vec![vec![0.0; cells.len() + 2]; cells.len() + 2];
        let mut join = |a: usize, b: usize, resistance: f64| {
            for (row, column, sign) in [(a, a, 1.0), (b, b, 1.0), (a, b, -1.0), (b, a, -1.0)] {
                matrix[row][column] += sign / resistance;
            }
        };
        let half = |cell: usize, axis: usize| {
            let volume = spacing.iter().product::<f64>();
            spacing[axis].powi(2) / (2.0 * volume * alpha.along(ElementId::new(cell), axis))
        };
        for (cell, place) in cells.places().enumerate() {
            for axis in 0..3 {
                let next = std::array::from_fn(|along| place[along] + usize::from(along == axis));
                if cells.contains(next) {
                    let next = cells.index_of(next);
                    join(cell, next, half(cell, axis) + half(next, axis));
                }
            }
            for (side, x) in [0, grid.shape()[0] - 1].into_iter().enumerate() {
                if place[0] == x {
                    join(cell, cells.len() + side, half(cell, 0));
                }
            }
        }
        Self { matrix, fixed: [vec![None; cells.len()], vec![Some(1.0), Some(0.0)]].concat() }
    }

    /// u at each node, which is NaN where no fixed value reaches, and its energy.
    pub fn solve(&self) -> (Vec<f64>, f64) {
        let free = self.reached_free_nodes();
        let mut u: Vec<f64> = self.fixed.iter().map(|value| value.unwrap_or(0.0)).collect();
        let b: Vec<f64> = free.iter().map(|&row| -dot(&self.matrix[row], &u)).collect();
        let free_part = |&row: &usize| free.iter().map(|&other| self.matrix[row][other]).collect();
        u = self.fixed.iter().map(|value| value.unwrap_or(f64::NAN)).collect();
        for (&node, value) in
            free.iter().zip(dense::solve(&free.iter().map(free_part).collect(), &b))
        {
            u[node] = value;
        }
        let pairs = (0..u.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
        let terms = pairs.map(|(a, b)| -self.matrix[a][b] * (u[a] - u[b]).powi(2));
        let energy = terms.filter(|term| !term.is_nan()).sum();
        (u, energy)
    }

    fn reached_free_nodes(&self) -> Vec<usize> {
        let mut reached: Vec<bool> = self.fixed.iter().map(Option::is_some).collect();
        let mut front: Vec<usize> = (0..reached.len()).filter(|&node| reached[node]).collect();
        while let Some(node) = front.pop() {
            for (other, &entry) in self.matrix[node].iter().enumerate() {
                if entry != 0.0 && !std::mem::replace(&mut reached[other], true) {
                    front.push(other);
                }
            }
        }
        (0..reached.len()).filter(|&node| reached[node] && self.fixed[node].is_none()).collect()
    }
}
