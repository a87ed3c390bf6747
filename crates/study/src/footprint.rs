//! About how much memory a conductivity takes on an image of labels.

use wirebasket_solver::solve_bytes;

use crate::pores::Reach;
use crate::voxels::Store;

/// The program itself, and the layers that are being swept.
const OVERHEAD: usize = 12_000_000;

/// To read the labels and follow their pores, which is all that an image with no path needs.
pub fn of_labels(store: &Store) -> usize {
    let voxels: usize = store.shape().iter().product();
    OVERHEAD + voxels * store.bytes_per_voxel_read()
}

/// To solve along each of some axes in turn, where there is a path.
pub fn of_conductivity(store: &Store, axes: impl IntoIterator<Item = Reach>) -> usize {
    let voxels = store.shape().iter().product();
    let with_a_path = axes.into_iter().filter(|reach| reach.through > 0.0);
    let solves = with_a_path.map(|it| solve_bytes(voxels, it.volume as usize, it.octets as usize));
    solves.fold(of_labels(store), usize::max)
}
