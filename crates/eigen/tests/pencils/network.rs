//! Pencils of weighted graphs, with checks that do not use the crate's own arithmetic.

use wirebasket_eigen::{Eigenpairs, Method, Pencil};

/// `A` is the graph's Laplacian, and `B` is `diag(masses) + a_in_b · A`.
#[derive(Clone, Debug)]
pub struct Network {
    pub links: Vec<(usize, usize, f64)>,
    pub masses: Vec<f64>,
    pub a_in_b: f64,
}

impl Network {
    /// A five-point grid with unit masses. `weight` is given the ends of a link.
    pub fn grid(width: usize, height: usize, mut weight: impl FnMut(usize, usize) -> f64) -> Self {
        let size = width * height;
        let across = (1..size).filter(|node| node % width > 0).map(|node| (node - 1, node));
        let down = (width..size).map(|node| (node - width, node));
        let links = across.chain(down).map(|(from, to)| (from, to, weight(from, to))).collect();
        Self { links, masses: vec![1.0; size], a_in_b: 0.0 }
    }

    pub fn path(size: usize) -> Self {
        Self::grid(size, 1, |_, _| 1.0)
    }

    /// Unconnected copies.
    pub fn repeated(&self, copies: usize) -> Self {
        let links = (0..copies).map(|copy| copy * self.masses.len()).flat_map(|first| {
            self.links.iter().map(move |&(from, to, weight)| (first + from, first + to, weight))
        });
        Self { links: links.collect(), masses: self.masses.repeat(copies), a_in_b: self.a_in_b }
    }

    /// Gives each node the mass of its heaviest link.
    pub fn with_matching_masses(mut self) -> Self {
        for &(from, to, weight) in &self.links {
            self.masses[from] = self.masses[from].max(weight);
            self.masses[to] = self.masses[to].max(weight);
        }
        self
    }

    pub fn pencil(&self, method: Method) -> Pencil {
        self.scaled_pencil(1.0, 1.0).with_method(method)
    }

    pub fn scaled_pencil(&self, a_scale: f64, b_scale: f64) -> Pencil {
        let mut pencil = Pencil::new(self.masses.len());
        for &(from, to, weight) in &self.links {
            for (row, column, value) in
                [(from, from, weight), (to, to, weight), (from, to, -weight)]
            {
                pencil.add_to_a(row, column, a_scale * value);
                pencil.add_to_b(row, column, b_scale * self.a_in_b * value);
            }
        }
        for (node, mass) in self.masses.iter().enumerate() {
            pencil.add_to_b(node, node, b_scale * mass);
        }
        pencil
    }

    /// `uᵀ A v`, summed over differences so that nothing cancels.
    pub fn a(&self, u: &[f64], v: &[f64]) -> f64 {
        let links = self.links.iter();
        links.map(|&(from, to, weight)| weight * (u[from] - u[to]) * (v[from] - v[to])).sum()
    }

    pub fn b(&self, u: &[f64], v: &[f64]) -> f64 {
        let masses = self.masses.iter().enumerate();
        masses.map(|(node, mass)| mass * u[node] * v[node]).sum::<f64>()
            + self.a_in_b * self.a(u, v)
    }

    /// Checks that the vectors make `B` the identity, and `A` the diagonal of the values.
    #[track_caller]
    pub fn assert_diagonalised_by(&self, pairs: &Eigenpairs) {
        assert!(pairs.values().is_sorted());
        for (row, &value) in pairs.values().iter().enumerate() {
            for column in 0..=row {
                let (u, v) = (pairs.vector(row), pairs.vector(column));
                let identity = f64::from(row == column);
                let errors = [self.a(u, v) - identity * value, self.b(u, v) - identity];
                assert!(errors.iter().all(|e| e.abs() < 1e-11), "({row}, {column}): {errors:?}");
            }
        }
    }
}
