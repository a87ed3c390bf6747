//! Large factors, by faer.

use std::mem::MaybeUninit;
use std::sync::Arc;

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::perm::PermRef;
use faer::sparse::linalg::cholesky::{
    LltRef, SymbolicCholesky, SymbolicCholeskyRaw, SymmetricOrdering, factorize_symbolic_cholesky,
};
use faer::sparse::{SparseColMat, Triplet};
use faer::{Conj, MatMut, Par, Side};

use super::columns::{Columns, transpose_times};
use super::error::CholeskyError;
use super::ordering;
use crate::{SmallNetwork, large_vector};

pub(super) struct SupernodalStructure(SymbolicCholesky<usize>);

fn lower_triangle(
    matrix: &SmallNetwork,
    shift: f64,
) -> Result<SparseColMat<usize, f64>, CholeskyError> {
    let sums = matrix.diagonal().into_iter().zip(matrix.magnitudes()).enumerate();
    let diagonal =
        sums.map(|(row, (sum, magnitude))| Triplet::new(row, row, sum + shift * magnitude));
    let links = matrix.links().iter().map(|link| {
        let [a, b] = link.ends();
        Triplet::new(a.max(b), a.min(b), -link.weight())
    });
    let entries: Vec<_> = diagonal.chain(links).collect();
    SparseColMat::try_new_from_triplets(matrix.size(), matrix.size(), &entries)
        .map_err(|_| CholeskyError::TooLarge)
}

impl SupernodalStructure {
    pub(super) fn new(matrix: &SmallNetwork, order: &[u32]) -> Result<Self, CholeskyError> {
        let widen =
            |indices: &[u32]| indices.iter().map(|&index| index as usize).collect::<Vec<_>>();
        let (forward, inverse) = (widen(order), widen(&ordering::inverse(order)));
        let order =
            SymmetricOrdering::Custom(PermRef::new_checked(&forward, &inverse, matrix.size()));
        factorize_symbolic_cholesky(
            lower_triangle(matrix, 0.0)?.symbolic(),
            Side::Lower,
            order,
            Default::default(),
        )
        .map(Self)
        .map_err(|_| CholeskyError::TooLarge)
    }

    pub(super) fn positions(&self) -> Vec<u32> {
        let order = self.0.perm().expect("the analysis was given an order");
        order.arrays().1.iter().map(|&position| position as u32).collect()
    }

    pub(super) fn entries(&self) -> usize {
        self.0.len_val()
    }

    pub(super) fn operations(&self) -> f64 {
        let square = |column: usize| (column as f64).powi(2);
        match self.0.raw() {
            SymbolicCholeskyRaw::Simplicial(factor) => {
                factor.col_ptr().windows(2).map(|ends| square(ends[1] - ends[0])).sum()
            }
            SymbolicCholeskyRaw::Supernodal(factor) => (0..factor.n_supernodes())
                .flat_map(|node| {
                    let width = factor.supernode_end()[node] - factor.supernode_begin()[node];
                    let below = factor.supernode(node).pattern().len();
                    (below + 1..=below + width).map(square)
                })
                .sum(),
        }
    }
}

pub(super) struct SupernodalFactor {
    structure: Arc<SupernodalStructure>,
    values: Vec<f64>,
}

impl SupernodalFactor {
    pub(super) fn new(
        structure: Arc<SupernodalStructure>,
        matrix: &SmallNetwork,
        shift: f64,
    ) -> Result<Self, CholeskyError> {
        Vec::<f64>::new()
            .try_reserve_exact(structure.entries())
            .map_err(|_| CholeskyError::TooLarge)?;
        let mut values = large_vector(structure.entries());
        let needed = structure.0.factorize_numeric_llt_scratch::<f64>(Par::Seq, Default::default());
        let mut memory = MemBuffer::try_new(needed).map_err(|_| CholeskyError::TooLarge)?;
        let (lower, stack) = (lower_triangle(matrix, shift)?, MemStack::new(&mut memory));
        structure
            .0
            .factorize_numeric_llt(
                &mut values,
                lower.as_ref(),
                Side::Lower,
                Default::default(),
                Par::Seq,
                stack,
                Default::default(),
            )
            .map_err(|_| CholeskyError::NotPositive)?;
        Ok(Self { structure, values })
    }

    pub(super) fn bytes(&self) -> &[u8] {
        bytemuck::cast_slice(&self.values)
    }

    pub(super) fn solve(&self, values: &mut [f64], scratch: &mut Vec<MaybeUninit<u8>>) {
        let size = values.len();
        self.solve_columns(MatMut::from_column_major_slice_mut(values, size, 1), scratch);
    }

    pub(super) fn inverse_form(&self, columns: &Columns) -> Vec<f64> {
        let columns = columns.as_mat();
        let mut solved = columns.to_owned();
        self.solve_columns(solved.as_mut(), &mut Vec::new());
        transpose_times(columns, solved.as_ref())
    }

    fn solve_columns(&self, columns: MatMut<'_, f64>, scratch: &mut Vec<MaybeUninit<u8>>) {
        let needed = self.structure.0.solve_in_place_scratch::<f64>(columns.ncols(), Par::Seq);
        scratch.resize(scratch.len().max(needed.unaligned_bytes_required()), MaybeUninit::uninit());
        let stack = MemStack::new(scratch);
        LltRef::new(&self.structure.0, &self.values).solve_in_place_with_conj(
            Conj::No,
            columns,
            Par::Seq,
            stack,
        );
    }
}
