//! Mistakes that other solvers are known for. The right results are worked out by hand.

use std::f64::consts::PI;

use wirebasket::{
    Axis, Conductivity, ElementId, NodeId, Options, Partitioner, Problem, Region, Scheme, Side,
    Stop, Subdomains, TetMesh, VoxelGrid,
};

use crate::support::media::{in_cube, jittered_cube, positions};
use crate::support::{
    SCHEMES, assert_all_close, assert_close, inflow, methods, set_up, solve, solve_with, tight,
    unit_drop,
};

fn cube(cells: usize) -> wirebasket::ProblemBuilder<'static> {
    Problem::on(VoxelGrid::unit_cube(cells))
}

#[test]
fn a_residual_that_rounding_forbids_is_reported_as_it_is() {
    let problem = cube(16)
        .coefficient(|point| if in_cube(point, 0.25, 0.75) { 1e12 } else { 1.0 })
        .source(1.0)
        .dirichlet(Side::All, 0.0);
    let mut solver = set_up(problem, Options::default().stop(Stop::Residual).tolerance(1e-12));
    let solution = solver.solve().unwrap();
    assert!(solution.converged() && solution.limited_by_rounding());
    assert!(solution.residual() > 1e-9);

    solver.set_max_iterations(1);
    let cut_short = solver.solve().unwrap();
    assert!(!cut_short.converged() && !cut_short.limited_by_rounding());
    assert_eq!(cut_short.iterations(), 1);
}

#[test]
fn tiny_and_huge_coefficients_take_the_same_iterations() {
    for scheme in SCHEMES {
        let iterations = [1.0, 1e-18, 1e18].map(|s| {
            let layers = cube(20).coefficient(move |[x, _, _]| if x < 0.5 { s } else { 100.0 * s });
            let solution = solve(unit_drop(layers).scheme(scheme));
            assert_close(inflow(&solution, Side::XMin), 200.0 * s / 101.0, 1e-9);
            solution.iterations()
        });
        assert_eq!(iterations, [iterations[0]; 3]);
    }
}

#[test]
fn a_zero_right_hand_side_takes_no_iteration() {
    let solution = solve(cube(12).dirichlet(Side::All, 0.0));
    assert!(solution.u().iter().all(|&u| u == 0.0));
    assert_eq!(solution.iterations(), 0);
    assert_eq!([solution.residual(), solution.energy(), inflow(&solution, Side::All)], [0.0; 3]);
}

#[test]
fn without_a_fixed_side_the_mean_is_zero() {
    let (grid, mesh) = (VoxelGrid::unit_cube(16), jittered_cube(16));
    let on_voxels = SCHEMES.map(|scheme| (cube(16).scheme(scheme), positions(grid, scheme)));
    for (problem, points) in
        on_voxels.into_iter().chain([(Problem::on(&mesh), mesh.points().into())])
    {
        let solution = solve(problem.source_fn(|[x, _, _]| PI * PI * (PI * x).cos()));
        let expected: Vec<f64> = points.iter().map(|[x, _, _]| (PI * x).cos()).collect();
        assert_all_close(solution.u(), &expected, 2e-2);
    }
}

#[test]
fn subdomains_may_be_empty() {
    let mesh = VoxelGrid::unit_cube(2).tetrahedra().unwrap();
    let expected: Vec<f64> = mesh.points().iter().map(|[x, _, _]| 1.0 - x).collect();
    for (options, count) in
        methods().iter().flat_map(|one| [1, 7, 48, 64].map(|count| (one, count)))
    {
        for partitioner in [Partitioner::Bisection, Partitioner::Metis] {
            let options = options.clone().subdomains(Subdomains::Count(count)).tolerance(1e-11);
            for problem in [cube(2), Problem::on(&mesh)] {
                let options = options.clone().partitioner(partitioner);
                assert_all_close(solve_with(unit_drop(problem), options).u(), &expected, 1e-9);
            }
        }
    }
}

#[test]
fn subdomains_may_be_disconnected() {
    let in_channel = |x: f64| matches!((16.0 * x) as usize, 3 | 4 | 11 | 12);
    let channels = cube(16).coefficient(|[_, y, z]| f64::from(in_channel(y) && in_channel(z)));
    for options in methods() {
        let options = options.subdomains(Subdomains::Count(3));
        let solution = solve_with(unit_drop(channels.clone()), options);
        assert_close(inflow(&solution, Side::XMin), 0.0625, 1e-9);
    }
}

#[test]
fn a_tetrahedron_in_two_regions_counts_once() {
    let all = Region::new(1, None, ElementId::range(48).collect());
    let first = Region::new(2, None, vec![ElementId::new(0)]);
    let mesh = jittered_cube(2).with_regions(vec![all, first]).unwrap();
    let problem = |second| unit_drop(Problem::on(&mesh)).material(1, 3.0).material(2, second);
    assert_close(solve(problem(3.0)).energy(), 3.0, 1e-12);
    let message = problem(4.0).build().unwrap_err().to_string();
    assert!(message.contains("both region 1 and region 2"), "{message}");
}

#[test]
fn the_order_of_nodes_and_an_unused_node_change_nothing() {
    let mesh = jittered_cube(8);
    let last = mesh.points().len() - 1;
    let points = mesh.points().iter().rev().copied().chain([[9.0; 3]]).collect();
    let reverse = |nodes: &[NodeId; 4]| nodes.map(|node| NodeId::new(last - node.index()));
    let reversed = TetMesh::new(points, mesh.tetrahedra().iter().map(reverse).collect()).unwrap();
    let [u, found] = [&mesh, &reversed]
        .map(|mesh| solve_with(unit_drop(Problem::on(mesh)).source(5.0), tight()).u().to_vec());
    let expected: Vec<f64> = u.into_iter().rev().chain([f64::NAN]).collect();
    assert_all_close(&found, &expected, 1e-9);
}

#[test]
fn nothing_flows_between_volumes_that_share_no_nodes() {
    let left = jittered_cube(4);
    let shifted = left.points().iter().map(|&[x, y, z]| [x + 1.0, y, z]);
    let copy = |nodes: &[NodeId; 4]| nodes.map(|node| NodeId::new(node.index() + 125));
    let tetrahedra = left.tetrahedra().iter().copied().chain(left.tetrahedra().iter().map(copy));
    let points = left.points().iter().copied().chain(shifted).collect();
    let mesh = TetMesh::new(points, tetrahedra.collect()).unwrap();
    let solution = solve(unit_drop(Problem::on(&mesh)));
    assert_eq!([inflow(&solution, Side::XMin), solution.energy()], [0.0; 2]);
    assert_eq!(solution.u(), [[1.0; 125], [0.0; 125]].concat());
}

#[test]
fn a_blind_pore_conducts_exactly_nothing() {
    for scheme in SCHEMES {
        let pore = |[x, y, z]: [f64; 3]| f64::from(x < 0.7 && in_cube([y, z, z], 0.3, 0.6));
        let problem = cube(10).coefficient(pore).scheme(scheme).build().unwrap();
        for axis in Axis::ALL {
            let measured = Conductivity::measure(&problem, axis, Options::default()).unwrap();
            assert_eq!((measured.value(), measured.formation_factor()), (0.0, None));
        }
    }
}

#[test]
fn open_space_has_tortuosity_one() {
    for (shape, scheme) in
        [([40; 3], Scheme::Cell), ([3, 5, 7], Scheme::Cell), ([3, 5, 7], Scheme::P1)]
    {
        let grid = VoxelGrid::new(shape, [1.0, 2.0, 0.5]).unwrap();
        let problem = Problem::on(grid).scheme(scheme).build().unwrap();
        for axis in Axis::ALL {
            let measured = Conductivity::measure(&problem, axis, Options::default()).unwrap();
            assert_close(measured.tortuosity(1.0).unwrap(), 1.0, 1e-9);
        }
    }
}
