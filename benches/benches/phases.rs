//! The solver's phases, on the paper's `faces-and-edge`.

use std::hint::black_box;

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use wirebasket::{
    CellField, Coarse, Method, Options, PaperCase, Preconditioner, Problem, Scheme, Solver,
    VoxelGrid,
};
use wirebasket_fem::{Tetrahedra, Voxels, assemble};
use wirebasket_mesh::Numbering;

fn problem(cells: usize) -> Problem<'static> {
    PaperCase::FacesAndEdge.problem(cells, PaperCase::CONTRAST).build().unwrap()
}

/// The default solver, the Schwarz method's default, and the paper's two at H/h = 16.
fn methods() -> [(&'static str, Problem<'static>, Options); 4] {
    [
        ("multigrid, 64³", problem(64), Options::default()),
        ("energy, 64³", problem(64), Options::default().method(Method::Schwarz)),
        ("wire basket, 32³", problem(32), Options::paper(Coarse::WireBasket)),
        ("vertex, 32³", problem(32), Options::paper(Coarse::Vertex)),
    ]
}

fn assembly(criterion: &mut Criterion) {
    let (grid, alpha) = (VoxelGrid::unit_cube(48), CellField::uniform(1.0));
    let mut group = criterion.benchmark_group("assembly");
    group.throughput(Throughput::Elements(grid.cells().len() as u64));

    let mesh = grid.tetrahedra().unwrap();
    group.bench_function("tetrahedra", |timer| {
        timer.iter(|| assemble(&Tetrahedra::new(&mesh, &alpha)))
    });

    let voxels = Voxels::new(grid, Scheme::P1, grid.cells(), &alpha);
    let points = Numbering::new(&voxels.active_points());
    group.bench_function("lattice", |timer| timer.iter(|| voxels.lattice(&points)));
}

fn set_up(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("set-up");
    for (name, problem, options) in methods() {
        group.bench_function(name, |timer| {
            timer.iter(|| Solver::with_options(&problem, options.clone()).unwrap())
        });
    }
}

fn application(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("one application");
    for (name, problem, options) in methods() {
        let solver = Solver::with_options(&problem, options).unwrap();
        let (residual, mut correction) =
            (vec![1.0; solver.unknowns()], vec![0.0; solver.unknowns()]);
        group.bench_function(BenchmarkId::from_parameter(name), |timer| {
            timer.iter(|| solver.preconditioner().apply(black_box(&residual), &mut correction))
        });
    }
}

criterion_group! {
    name = phases;
    config = Criterion::default().sample_size(10);
    targets = assembly, set_up, application
}
criterion_main!(phases);
