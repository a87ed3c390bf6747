//! Your own element matrices, preconditioned in your own conjugate gradient loop.

use std::array::from_fn;

use wirebasket::{
    ElementList, ElementPreconditioner, Error, NodeId, Operator, Options, Preconditioner, VoxelGrid,
};

/// The stiffness matrix of a trilinear cube of size one. Bits 0, 1 and 2 of a corner are its x, y
/// and z.
fn hexahedron(alpha: f64) -> [f64; 64] {
    const BY_AXES_APART: [f64; 4] = [4.0, 0.0, -1.0, -1.0];
    from_fn(|entry| alpha / 12.0 * BY_AXES_APART[((entry / 8) ^ (entry % 8)).count_ones() as usize])
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn conjugate_gradients(a: &dyn Operator, m: &dyn Preconditioner, b: &[f64]) -> Vec<f64> {
    let [mut x, mut z, mut p, mut ap] = from_fn(|_| vec![0.0; b.len()]);
    let (mut r, mut last_rz) = (b.to_vec(), 1.0);
    for iteration in 1..=100 {
        m.apply(&r, &mut z);
        let rz = dot(&r, &z);
        p.iter_mut().zip(&z).for_each(|(p, z)| *p = z + rz / last_rz * *p);
        a.apply(&p, &mut ap);
        let step = rz / dot(&p, &ap);
        x.iter_mut().zip(&p).for_each(|(x, p)| *x += step * p);
        r.iter_mut().zip(&ap).for_each(|(r, ap)| *r -= step * ap);
        last_rz = rz;

        let residual = (dot(&r, &r) / dot(b, b)).sqrt();
        println!("{iteration:3}  {residual:.1e}");
        if residual < 1e-8 {
            break;
        }
    }
    x
}

fn main() -> Result<(), Error> {
    let grid = VoxelGrid::unit_cube(24);
    let node_at = |place| NodeId::new(grid.nodes().index_of(place));
    let mut elements = ElementList::new(grid.nodes().len());
    for cell in grid.cells().places() {
        let nodes: [NodeId; 8] = from_fn(|corner| node_at(VoxelGrid::corner_of(cell, corner)));
        let in_rod = cell[1] % 4 == 1 && cell[2] % 4 == 1;
        elements.push(&nodes, &hexahedron(if in_rod { 1e6 } else { 1.0 }))?;
    }
    let floor: Vec<NodeId> = grid.nodes().layer(0).places().map(node_at).collect();

    let preconditioner = ElementPreconditioner::new(&elements, &floor, &Options::default())?;
    let load = vec![1.0; preconditioner.nodes().len()];
    let u = conjugate_gradients(preconditioner.operator(), &preconditioner, &load);
    println!("the largest u is {:.4}", u.into_iter().fold(0.0, f64::max));
    Ok(())
}
