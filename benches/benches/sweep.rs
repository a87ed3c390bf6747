//! One sweep of local solves on each instruction set, beside the time to read its factors once.

use std::hint::black_box;

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;
use wirebasket::{Coarse, InstructionSet, Options, Problem, Side, Solver, VoxelGrid};

/// Enough for the factors to be far larger than any cache.
const CELLS: usize = 128;

fn random_medium() -> Problem<'static> {
    let (grid, mut random) = (VoxelGrid::unit_cube(CELLS), ChaCha8Rng::seed_from_u64(0));
    let alpha = (0..grid.cells().len()).map(|_| random.random_range(1.0..1e3));
    Problem::on(grid)
        .cell_coefficients(alpha.collect::<Vec<f64>>())
        .dirichlet(Side::All, 0.0)
        .build()
        .unwrap()
}

fn read(factor: &[u8]) -> u64 {
    factor.as_chunks().0.iter().fold(0, |sum, word| sum ^ u64::from_ne_bytes(*word))
}

fn sweep(criterion: &mut Criterion) {
    let (problem, mut group) = (random_medium(), criterion.benchmark_group("sweep"));
    for set in InstructionSet::available() {
        let options = Options::default().coarse(Coarse::None).instruction_set(set);
        let solver = Solver::with_options(&problem, options).unwrap();
        let (load, mut x) = (vec![1.0; solver.unknowns()], vec![0.0; solver.unknowns()]);
        let factors: Vec<&[u8]> = solver.preconditioner().sweep_factors().collect();
        group.throughput(Throughput::Bytes(factors.iter().map(|factor| factor.len() as u64).sum()));
        group.bench_function(BenchmarkId::new("solve", set.name()), |timer| {
            timer.iter(|| solver.preconditioner().sweep(black_box(&load), &mut x))
        });
        group.bench_function(BenchmarkId::new("read", set.name()), |timer| {
            timer.iter(|| factors.par_iter().map(|factor| read(factor)).reduce(|| 0, |a, b| a ^ b))
        });
    }
}

criterion_group! {
    name = kernels;
    config = Criterion::default().sample_size(10);
    targets = sweep
}
criterion_main!(kernels);
