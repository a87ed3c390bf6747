//! The eigensolvers, on a face of a box subdomain.

use criterion::{BenchmarkId, Criterion, criterion_group, criterion_main};
use wirebasket_eigen::{Method, Pencil, Wanted};

/// A square of nodes that three conducting stripes cross, against its own diagonal.
fn face(side: usize) -> Pencil {
    let mut pencil = Pencil::new(side * side);
    let conducts = |node: usize| (7 * (node / side) / side) % 2 == 1;
    for node in 0..side * side {
        for stride in [1, side].into_iter().filter(|stride| node / stride % side + 1 < side) {
            let weight = if conducts(node) && conducts(node + stride) { 1e6 } else { 1.0 };
            pencil.add_to_a(node, node + stride, -weight);
            for end in [node, node + stride] {
                pencil.add_to_a(end, end, weight);
                pencil.add_to_b(end, end, weight);
            }
        }
    }
    pencil
}

fn eigensolves(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("eigensolves");
    for side in [7, 15, 31] {
        let pencil = face(side);
        group.bench_function(BenchmarkId::new("inertia", pencil.size()), |timer| {
            timer.iter(|| pencil.count_below(0.02).unwrap())
        });
        for method in [Method::Automatic, Method::Dense, Method::ShiftInvert] {
            let pencil = pencil.clone().with_method(method);
            group.bench_function(BenchmarkId::new(format!("{method:?}"), pencil.size()), |timer| {
                timer.iter(|| pencil.solve(Wanted::Lowest(5)).unwrap())
            });
        }
    }
}

criterion_group! {
    name = pencils;
    config = Criterion::default().sample_size(10);
    targets = eigensolves
}
criterion_main!(pencils);
