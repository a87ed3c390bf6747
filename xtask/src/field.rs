//! Coefficient fields, written as `.npy` files.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};

/// Writes a field of `[nx, ny, nz]` cells, asking `alpha` for each in turn, x fastest.
pub fn write(path: &Path, cells: [usize; 3], alpha: impl FnMut() -> f32) -> Result<()> {
    fs::write(path, npy(cells, alpha)).with_context(|| format!("cannot write {}", path.display()))
}

/// α = 1e6 in a tenth of the cells and 1 in the rest; the same cells every time.
pub fn random_inclusions() -> impl FnMut() -> f32 {
    let mut random = fastrand::Rng::with_seed(1);
    move || if random.u32(..10) == 0 { 1e6 } else { 1.0 }
}

fn npy([nx, ny, nz]: [usize; 3], mut alpha: impl FnMut() -> f32) -> Vec<u8> {
    // With the ten bytes before it, this aligns the values as the format asks.
    const HEADER_LENGTH: u16 = 118;
    let header =
        format!("{{'descr': '<f4', 'fortran_order': False, 'shape': ({nz}, {ny}, {nx}), }}");
    let mut bytes = b"\x93NUMPY\x01\x00".to_vec();
    bytes.extend(HEADER_LENGTH.to_le_bytes());
    bytes.extend(format!("{header:0$}\n", usize::from(HEADER_LENGTH) - 1).bytes());
    bytes.extend((0..nx * ny * nz).flat_map(|_| alpha().to_le_bytes()));
    bytes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_field_lists_z_first_and_aligns_its_values() {
        let bytes = npy([4, 3, 2], || 1.5);
        let (header, values) = bytes.split_at(128);
        assert!(String::from_utf8_lossy(header).contains("(2, 3, 4)") && header.ends_with(b"\n"));
        assert_eq!(values, 1.5_f32.to_le_bytes().repeat(24));
    }

    #[test]
    fn a_tenth_of_the_random_cells_are_inclusions() {
        let cells = std::iter::repeat_with(random_inclusions()).take(100_000);
        assert!((9_700..10_300).contains(&cells.filter(|&alpha| alpha == 1e6).count()));
    }
}
