//! Bad input gives an error that names the cause.

use std::sync::Arc;

use wirebasket::{
    Axis, CellField, Coarse, CoarseSpace, Component, Conductivity, ElementId, ElementList,
    ElementPreconditioner, Error, Loads, Modes, NodeId, Options, PaperCase, Partition, Partitioner,
    Problem, ProblemBuilder, Region, Scheme, SchwarzError, Setting, Side, Solver, SubdomainId,
    Subdomains, Surface, TetMesh, Traces, VoxelGrid,
};

use crate::support::media::{FULL_TENSOR, jittered_cube};
use crate::support::{assert_close, set_up, unit_drop};

fn cube() -> ProblemBuilder<'static> {
    unit_drop(Problem::on(VoxelGrid::unit_cube(4)))
}

#[track_caller]
fn assert_says<T>(result: Result<T, Error>, expected: &str) {
    let message = result.err().expect("it is refused").to_string();
    assert!(message.contains(expected), "{message}");
}

#[track_caller]
fn assert_refused_with(problem: ProblemBuilder<'_>, options: Options, expected: &str) {
    let solve = |problem| Solver::with_options(&problem, options)?.solve();
    assert_says(problem.build().and_then(solve), expected);
}

#[track_caller]
fn assert_refused(problem: ProblemBuilder<'_>, expected: &str) {
    assert_refused_with(problem, Options::default(), expected);
}

#[test]
fn a_bad_coefficient_is_named_with_its_place() {
    let with = |bad: [f64; 6]| {
        let mut alpha = vec![FULL_TENSOR; 64];
        alpha[1 + 4 * 2 + 16 * 3] = bad;
        cube().cell_coefficients(alpha)
    };
    assert_refused(with([f64::NAN; 6]), "x = 1, y = 2, z = 3 is not a finite number");
    assert_refused(with([1.0, 1.0, 1.0, f64::INFINITY, 0.0, 0.0]), "is not a finite number");
    assert_refused(with([1.0, -1.0, 1.0, 0.0, 0.0, 0.0]), "is negative");
    assert_refused(with([1.0, 1.0, 1.0, 2.0, 0.0, 0.0]), "is not positive definite");
    assert_refused(with([1.0, 0.0, 1.0, 0.0, 0.0, 0.0]), "is not positive definite");
    assert_refused(cube().default_material(1e-200), "outside the range");
    assert_refused(Problem::on(&jittered_cube(2)).coefficient(|_| -1.0), "in tetrahedron 0 near");
}

#[test]
fn lists_of_the_wrong_length_are_refused() {
    assert_refused(cube().cell_coefficients(vec![1.0; 63]), "α has 63 values, but there are 64");
    assert_refused(cube().cell_sources(vec![1.0; 125]), "the source has 125 values");
    let too_few = |_: &_| Ok::<_, Error>(CellField::from(vec![1.0; 2]));
    assert_refused(cube().read_coefficients(too_few), "α has 2 values");
    let partition = Subdomains::Given(Arc::new(Partition::new(vec![SubdomainId::new(0); 5])));
    assert_refused_with(cube(), Options::default().subdomains(partition), "partition has 5 values");
}

#[test]
fn a_readers_error_is_passed_on() {
    assert_refused(cube().read_coefficients(|_| Err("the disk is gone")), "the disk is gone");
}

#[test]
fn bad_loads_are_refused() {
    assert_refused(cube().source(f64::NAN), "the source is not a finite number");
    assert_refused(cube().dirichlet(Side::YMin, f64::INFINITY), "side ymin is not a finite");
    assert_refused(cube().flux(Side::ZMax, f64::NAN), "side zmax is not a finite");
    assert_refused(cube().source(1e300), "too large or too small");
    assert_refused(Problem::on(VoxelGrid::unit_cube(4)).source(1.0), "net inflow is 1.0000e0");
    let solver = set_up(cube(), Options::default());
    assert_says(solver.solve_for(&Loads::new().flux(Side::XMin, 1.0)), "no flux condition on xmin");
}

#[test]
fn bad_grids_are_refused() {
    assert_refused(Problem::on(VoxelGrid::unit_cube(0)), "at least one cell");
    assert_refused(Problem::on(VoxelGrid::unit_cube(usize::MAX)), "too many");
    assert_says(Problem::on(VoxelGrid::unit_cube(10_000)).build(), "MPI");
    for size in [1e-300, 1e300] {
        let grid = VoxelGrid::new([4; 3], [size, 1.0, 1.0]).map_err(Error::from);
        let solve = |grid| Solver::new(&unit_drop(Problem::on(grid)).build()?)?.solve();
        assert_says(grid.and_then(solve), "a voxel's size");
    }
    assert_says(VoxelGrid::new([2; 3], [1.0, 0.0, 1.0]).map_err(Error::from), "must be positive");
}

#[test]
fn unknown_names_come_with_the_known_ones() {
    let foam = Region::new(2, Some("foam".into()), ElementId::range(40).collect());
    let steel = Region::new(3, None, vec![ElementId::new(40)]);
    let mesh = jittered_cube(2).with_regions(vec![foam, steel]).unwrap();
    let on_mesh = || Problem::on(&mesh);
    assert_refused(on_mesh().material("fome", 1.0), "use one of: 2 (\"foam\"), 3");
    assert_refused(on_mesh().region_source("fome", 1.0), "\"fome\" is unknown");
    assert_refused(on_mesh().material(3, 1.0), "region 2 (\"foam\") has no coefficient");
    assert_refused(on_mesh().material(2, 1.0).material(3, 1.0), "7 tetrahedra are in no region");
    assert_refused(on_mesh().material(2, -1.0), "in region 2 is negative");
    assert_refused(on_mesh().dirichlet("top", 0.0), "\"top\" is unknown");
    assert_refused(cube().dirichlet("top", 0.0), "use one of: xmin");
    assert_refused(cube().material("foam", 1.0), "there are no regions");
    assert_says("face5".parse::<PaperCase>(), "use one of: face1");
}

#[test]
fn a_surface_must_consist_of_faces_of_tetrahedra() {
    let across = Surface::new(1, None, vec![[0, 2, 26].map(NodeId::new)]);
    let mesh = VoxelGrid::unit_cube(2).tetrahedra().unwrap().with_surfaces(vec![across]).unwrap();
    assert_refused(Problem::on(&mesh).dirichlet("1", 0.0), "no face of a tetrahedron");
}

#[test]
fn a_conductivity_needs_a_box() {
    let corners = vec![[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
    let mesh = TetMesh::new(corners, vec![[0, 1, 2, 3].map(NodeId::new)]).unwrap();
    let problem = Problem::on(&mesh).build().unwrap();
    assert_says(Conductivity::measure(&problem, Axis::X, Options::default()), "needs a box");
}

#[test]
fn the_cell_scheme_refuses_what_needs_tetrahedra() {
    let cells = || cube().scheme(Scheme::Cell);
    assert_refused(cells().default_material(FULL_TENSOR), "scalar or diagonal");
    assert_refused(Problem::on(&jittered_cube(2)).scheme(Scheme::Cell), "needs a voxel grid");
    assert_refused_with(cells(), Options::paper(Coarse::Vertex), "needs tetrahedra");
}

#[test]
fn bad_options_are_refused() {
    let options = Options::default;
    for (options, expected) in [
        (options().tolerance(0.0), "between 0 and 1"),
        (options().tolerance(f64::NAN), "between 0 and 1"),
        (options().levels(0), "at least one level"),
        (options().modes(Modes::Below(-1.0)), "threshold"),
        (options().edge_modes(Modes::Below(f64::NAN)), "threshold"),
        (options().subdomains(Subdomains::Count(0)), "number of subdomains"),
        (options().subdomains(Subdomains::Boxes([usize::MAX; 3])), "number of subdomains"),
        (Options::paper(Coarse::Energy).partitioner(Partitioner::Metis), "METIS chooses"),
    ] {
        assert_refused_with(cube(), options, expected);
    }
    let mut solver = set_up(cube(), options());
    solver.set_tolerance(-1.0);
    assert_says(solver.solve(), "between 0 and 1");
}

#[test]
fn extreme_options_still_solve() {
    for method in crate::support::methods() {
        let method = method.subdomains(Subdomains::Boxes([2; 3]));
        for options in [
            method.clone().modes(Modes::Lowest(usize::MAX)),
            method.clone().modes(Modes::Lowest(0)),
            method.clone().modes(Modes::Below(1e300)),
            method.clone().levels(usize::MAX).max_iterations(usize::MAX),
            method.clone().subdomains(Subdomains::Count(100_000)),
            method.clone().tolerance(1e-300),
        ] {
            assert_close(crate::support::solve_with(cube(), options).energy(), 1.0, 1e-9);
        }
    }
}

#[test]
fn a_refused_update_leaves_the_solver_as_it_was() {
    let mut solver = set_up(cube(), Options::default());
    let larger = Problem::on(VoxelGrid::unit_cube(5)).build().unwrap();
    assert_says(solver.update(&larger), "other cells");
    assert_says(solver.update(&cube().source(f64::NAN).build().unwrap()), "not a finite number");
    assert_close(solver.solve().unwrap().energy(), 1.0, 1e-9);
}

#[test]
fn own_elements_refuse_what_needs_geometry_or_is_singular() {
    let mut spring = ElementList::new(3);
    spring.push(&[0, 1].map(NodeId::new), &[1.0, -1.0, -1.0, 1.0]).unwrap();
    let fixing = |nodes: &[usize], options: Options| {
        let nodes: Vec<NodeId> = nodes.iter().copied().map(NodeId::new).collect();
        ElementPreconditioner::new(&spring, &nodes, &options)
    };
    assert_says(fixing(&[3], Options::default()), "only 3 nodes");
    assert_says(fixing(&[0], Options::default()), "node 2 is not joined");
    assert_says(fixing(&[0, 2], Options::paper(Coarse::Energy)), "boxes need coordinates");
    assert_says(fixing(&[0, 2], Options::default().coarse(Coarse::Vertex)), "needs tetrahedra");
}

#[test]
fn a_coarse_function_must_be_finite() {
    struct Broken;
    impl CoarseSpace for Broken {
        fn traces(&self, setting: &Setting<'_>, on: Component<'_>) -> Result<Traces, SchwarzError> {
            let mut traces = Traces::on(on);
            traces.function(setting.function_on(on, 0)).fill(f64::NAN);
            Ok(traces)
        }
    }
    assert_refused_with(cube(), Options::paper(Coarse::Custom(Arc::new(Broken))), "not finite");
}
