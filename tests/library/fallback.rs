//! Where aggregation is slow, the default goes over to the Schwarz method.

use wirebasket::{
    ConductivityTensor, Fallback, Loads, Method, Options, Problem, ProblemBuilder, Side, TetMesh,
    VoxelGrid,
};
use wirebasket_comm::on_threads;

use crate::support::media::{jittered_cube, noise};
use crate::support::{assert_close, inflow, same_bits, set_up, solve, solve_with};

/// Three layers of very flat elements, whose nodes do not lie above each other.
fn board() -> TetMesh {
    let regular = VoxelGrid::new([44, 44, 3], [1.0; 3]).unwrap().tetrahedra().unwrap();
    let shifts = noise(2 * regular.points().len(), 7);
    let moved = |(&[x, y, z], shift): (&[f64; 3], &[f64])| {
        let inside =
            |along: f64, shift: f64| if along % 44.0 == 0.0 { along } else { along + 0.2 * shift };
        [inside(x, shift[0]), inside(y, shift[1]), [0.0, 0.002, 0.2, 0.202][z as usize]]
    };
    let points = regular.points().iter().zip(shifts.chunks(2)).map(moved).collect();
    TetMesh::new(points, regular.tetrahedra().to_vec()).unwrap()
}

fn heated(mesh: &TetMesh) -> ProblemBuilder<'_> {
    let copper = |[_, _, z]: [f64; 3]| if (0.002..0.2).contains(&z) { 0.3 } else { 400.0 };
    Problem::on(mesh).coefficient(copper).source_fn(|[x, y, _]| f64::from(x + y < 20.0)).robin(
        Side::ZMin,
        0.1,
        25.0,
    )
}

#[test]
fn a_thin_board_goes_over_to_the_schwarz_method() {
    let mesh = board();
    let solver = set_up(heated(&mesh), Options::default());
    assert_eq!(solver.method(), Method::Auto);
    let solution = solver.solve().unwrap();
    assert_eq!((solution.fallback(), solver.method()), (Some(Fallback::Schwarz), Method::Schwarz));
    assert!(solution.converged() && solution.iterations() < 60, "{}", solution.iterations());
    assert_eq!(solution.history().len(), solution.iterations() + 1);
    let expected = solve_with(heated(&mesh), Options::default().method(Method::Schwarz));
    assert_close(solution.energy(), expected.energy(), 1e-6);
    assert_close(inflow(&solution, Side::ZMin), inflow(&expected, Side::ZMin), 1e-9);
}

#[test]
fn going_over_depends_on_neither_the_threads_nor_the_solves_before() {
    let mesh = board();
    let loads = [Loads::new().source(1.0), Loads::new().source(0.0), Loads::new()];
    let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
    let together =
        pool.install(|| set_up(heated(&mesh), Options::default()).solve_many(&loads).unwrap());
    assert_eq!(together[1].fallback(), None);
    assert!(same_bits(together[2].u(), solve(heated(&mesh)).u()));
}

#[test]
fn ranks_go_over_together() {
    let mesh = board();
    let alone = solve(heated(&mesh));
    for part in on_threads(3, |comm| solve(heated(&mesh).communicator(comm))) {
        assert_eq!((part.fallback(), part.iterations()), (alone.fallback(), alone.iterations()));
        assert_close(part.energy(), alone.energy(), 1e-9);
    }
}

#[test]
fn a_thin_grid_with_a_skew_tensor_goes_over_and_keeps_each_ranks_cells() {
    // Layers that conduct 1e5 times as well along a turning direction as across it.
    let skew = |[x, y, _]: [f64; 3]| {
        let (sin, cos) = (2.3 + 0.3 * (x / 9.0).sin() + 0.2 * (y / 7.0).cos()).sin_cos();
        [1.0 + 1e5 * cos * cos, 1.0 + 1e5 * sin * sin, 1e5, 1e5 * sin * cos, 0.0, 0.0]
    };
    let medium = Problem::on(VoxelGrid::new([120, 120, 1], [1.0; 3]).unwrap()).coefficient(skew);
    let problem = medium.clone().source(1.0).dirichlet(Side::XMin, 0.0);
    let alone = solve(problem.clone());
    assert_eq!(alone.fallback(), Some(Fallback::Schwarz));
    on_threads(3, |comm| {
        let solver = set_up(problem.clone().communicator(comm), Options::default());
        let (unloaded, part) =
            (solver.solve_for(&Loads::new().source(0.0)).unwrap(), solver.solve().unwrap());
        assert_eq!((part.fallback(), part.cells()), (alone.fallback(), unloaded.cells()));
        assert_close(part.energy(), alone.energy(), 1e-7);
    });
    let medium = medium.build().unwrap();
    let [default, schwarz] = [Method::Auto, Method::Schwarz].map(|method| {
        ConductivityTensor::measure(&medium, Options::default().method(method)).unwrap().rows()
    });
    assert_close(default[0][1], schwarz[0][1], 1e-6);
}

#[test]
fn a_thick_part_of_flat_elements_stays_with_the_multigrid() {
    let cube = jittered_cube(24);
    let points = cube.points().iter().map(|&[x, y, z]| [x, y, z / 50.0]).collect();
    let plate = TetMesh::new(points, cube.tetrahedra().to_vec()).unwrap();
    assert_eq!(solve(Problem::on(&plate).source(1.0).dirichlet(Side::XMin, 0.0)).fallback(), None);
}
