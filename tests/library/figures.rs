//! What "converged" promises of every figure, with default options.

use std::array::from_fn;

use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use wirebasket::{
    Axis, Conductivity, ConductivityTensor, ElementId, Figure, Loads, Options, Point, Problem,
    ProblemBuilder, Scheme, Side, Solution, VoxelGrid,
};
use wirebasket_comm::on_threads;

use crate::support::extended::{Circuit, Condition, Exact, Flow, Material, Sides};
use crate::support::limits::Limits;
use crate::support::media::{in_cube, jittered_cube, seeded, speckled_cube};
use crate::support::random_case::{Kind, case_count};
use crate::support::{
    assert_all_close, assert_close, inflow, set_up, solve, solve_with, unit_drop,
};

const SIDES: [Side; 6] = [Side::XMin, Side::XMax, Side::YMin, Side::YMax, Side::ZMin, Side::ZMax];

fn posed<'a>(
    problem: ProblemBuilder<'a>,
    materials: &[Material],
    sides: &Sides,
) -> ProblemBuilder<'a> {
    let by_cell = |part: fn(&Material) -> f64| materials.iter().map(part).collect::<Vec<_>>();
    let mut problem =
        problem.cell_coefficients(by_cell(|it| it.alpha)).cell_sources(by_cell(|it| it.source));
    if materials.iter().any(|material| material.reaction > 0.0) {
        problem = problem.cell_reactions(by_cell(|it| it.reaction));
    }
    SIDES.into_iter().zip(sides).fold(problem, |problem, (side, condition)| match *condition {
        Some(Condition::Dirichlet(value)) => problem.dirichlet(side, value),
        Some(Condition::Robin { transfer, ambient }) => problem.robin(side, transfer, ambient),
        Some(Condition::Flux(inflow)) => problem.flux(side, inflow),
        None => problem,
    })
}

/// Every figure is right, or is named as doubtful. `whole` is false for a rank's part of u.
#[track_caller]
fn assert_promise(solution: &Solution, exact: &Exact, whole: bool) {
    assert!(solution.converged());
    assert_close(solution.energy(), exact.energy, 1e-6);
    let check = |figure: Figure, found: f64, Flow { net, gross }: Flow| {
        let is_right = (found - net).abs() <= 1e-5 * net.abs().max(gross);
        assert!(
            is_right || solution.doubtful().contains(&figure),
            "{figure}: {found:e}, not {net:e}"
        );
    };
    for (side, flow) in SIDES.into_iter().zip(exact.sides) {
        if let Some(found) = solution.flux_through(side.clone()) {
            check(Figure::Inflow(side), found, flow);
        }
    }
    check(Figure::Absorbed, solution.absorbed(), exact.absorbed);
    if whole && !solution.doubtful().contains(&Figure::U) {
        let fixed = solution.fluxes().iter().flat_map(|side| [side.min(), side.max()]);
        let values = || exact.u.iter().copied().chain(fixed.clone());
        let (low, high) = (values().fold(f64::MAX, f64::min), values().fold(f64::MIN, f64::max));
        let errors = solution.u().iter().zip(&exact.u).map(|(found, exact)| (found - exact).abs());
        let (error, rounding) = (errors.fold(0.0, f64::max), 1e-14 * high.max(-low));
        assert!(error <= 1e-5 * (high - low) + rounding, "u is off by {error:e} in {low}..{high}");
    }
}

fn decades(random: &mut ChaCha8Rng, range: std::ops::Range<f64>) -> f64 {
    10_f64.powf(random.random_range(range))
}

/// Speckles, blocks, layers or noise over up to twelve decades, at these places in the unit cube.
fn random_materials(random: &mut ChaCha8Rng, centres: &[Point], offset: f64) -> Vec<Material> {
    let contrast = if random.random_bool(0.5) { 1e12 } else { decades(random, 0.0..12.0) };
    let (form, share, axis) =
        (random.random_range(0..4), random.random_range(0.02..0.7), random.random_range(0..3));
    let blocks: Vec<f64> = (0..64).map(|_| f64::from(random.random_range(0..3)) / 2.0).collect();
    let reaction = if random.random_bool(0.3) { decades(random, -8.0..1.0) } else { 0.0 };
    let source = if random.random_bool(0.4) { decades(random, -8.0..3.0) } else { 0.0 };
    let material = |centre: &Point| {
        let [x, y, z] = centre.map(|along| (4.0 * along) as usize);
        let power = match form {
            0 => f64::from(random.random_bool(share)),
            1 => blocks[x + 4 * y + 16 * z],
            2 => blocks[[x, y, z][axis]],
            _ => random.random_range(0.0..1.0),
        };
        let own = if x == 0 { source * (centre[1] - share) } else { 0.0 };
        Material { alpha: contrast.powf(power), reaction, source: own + reaction * offset }
    };
    centres.iter().map(material).collect()
}

fn random_sides(random: &mut ChaCha8Rng, offset: f64) -> Sides {
    let (held, spread) = (random.random_range(0..6), decades(random, -1.0..2.0));
    from_fn(|side| {
        let value = offset + spread * [0.0, 0.0, 1.0, 0.2, -0.7][random.random_range(0..5)];
        match random.random_range(0..if side == held { 3 } else { 7 }) {
            0 | 1 => Some(Condition::Dirichlet(value)),
            2 => Some(Condition::Robin { transfer: decades(random, -6.0..6.0), ambient: value }),
            3 => Some(Condition::Flux(decades(random, -4.0..2.0))),
            _ => None,
        }
    })
}

/// Returns whether a figure was doubtful.
fn check_random_problem(kind: Kind, seed: u64, shape: [usize; 3], options: &Options) -> bool {
    println!("{kind:?}, seed {seed}");
    let random = &mut seeded(seed);
    let offset = [0.0, 0.0, 310.15, -2e7][random.random_range(0..4)];
    let grid = VoxelGrid::new(shape, from_fn(|_| random.random_range(0.5..2.0))).unwrap();
    let mesh = if let Kind::Mesh = kind {
        jittered_cube(shape[0].min(6))
    } else {
        grid.tetrahedra().unwrap()
    };
    let centres: Vec<Point> = match kind {
        Kind::Mesh => ElementId::range(mesh.tetrahedra().len())
            .map(|it| mesh.tetrahedron(it).centroid())
            .collect(),
        Kind::Voxels(_) => grid
            .cells()
            .places()
            .map(|cell| from_fn(|axis| (cell[axis] as f64 + 0.5) / shape[axis] as f64))
            .collect(),
    };
    let (materials, sides) =
        (random_materials(random, &centres, offset), random_sides(random, offset));
    let (problem, circuit) = match kind {
        Kind::Mesh => (Problem::on(&mesh), Circuit::p1(&mesh, &materials, 1, &sides)),
        Kind::Voxels(Scheme::P1) => (Problem::on(grid), Circuit::p1(&mesh, &materials, 6, &sides)),
        Kind::Voxels(scheme) => {
            (Problem::on(grid).scheme(scheme), Circuit::cell_centred(grid, &materials, &sides))
        }
    };
    let (problem, exact) = (posed(problem, &materials, &sides), circuit.solve());
    // With one value everywhere and no load, every figure is rounding.
    let is_driven = exact.u.iter().any(|u| (u - exact.u[0]).abs() > 1e-13 * u.abs());
    let solution = solve_with(problem.clone(), options.clone());
    if is_driven {
        assert_promise(&solution, &exact, true);
    }
    if is_driven && seed.is_multiple_of(8) {
        on_threads(3, |comm| {
            assert_promise(
                &solve_with(problem.clone().communicator(comm), options.clone()),
                &exact,
                false,
            )
        });
    }
    is_driven && !solution.doubtful().is_empty()
}

#[test]
fn small_random_problems_keep_the_promise_and_few_have_a_doubtful_figure() {
    let (options, count) = (Limits::SeveralLevels.options(), case_count(80));
    for kind in Kind::ALL {
        let doubtful =
            (0..count).filter(|&seed| check_random_problem(kind, seed, [7, 8, 9], &options));
        let doubtful: Vec<u64> = doubtful.collect();
        assert!(doubtful.len() as u64 <= count / 10, "{kind:?}: {doubtful:?}");
    }
}

#[test]
fn random_problems_keep_the_promise_at_a_size_for_the_multigrid() {
    for kind in [Scheme::P1, Scheme::Cell].map(Kind::Voxels) {
        for seed in 0..case_count(80) / 5 {
            check_random_problem(kind, 1000 + seed, [8, 9, 80], &Options::default());
        }
    }
}

#[test]
fn a_weak_side_beside_a_good_conductor_has_its_own_flux() {
    for (scheme, weak, expected) in [
        (Scheme::Cell, 1e-9, -4.6249925e-8),
        (Scheme::P1, 1e-9, -4.1284272e-8),
        (Scheme::Cell, 1e-4, -4.6249399e-3),
    ] {
        let problem = Problem::on(VoxelGrid::new([26; 3], [1.0; 3]).unwrap()).scheme(scheme);
        let problem = problem.coefficient(move |[_, y, _]| if y < 14.0 { 1.0 } else { weak });
        let solution = solve(unit_drop(problem).dirichlet(Side::YMax, 0.2));
        assert_close(inflow(&solution, Side::YMax), expected, 1e-5);
        assert_eq!(solution.doubtful(), []);
    }
}

#[test]
fn a_temperature_in_kelvin_costs_a_reaction_no_digit() {
    for (temperature, rise) in [(0.0, 0.1), (310.15, 0.1), (2e7, 100.0)] {
        let tissue = Problem::on(VoxelGrid::new([24; 3], [2e-3; 3]).unwrap()).default_material(0.5);
        let problem = tissue.reaction(2000.0).source(2000.0 * temperature);
        let solution = solve(problem.dirichlet(Side::XMin, temperature + rise));
        assert_close(inflow(&solution, Side::XMin), 7.2666942e-2 * rise, 1e-6);
    }
}

#[test]
fn u_is_right_beside_a_via_that_holds_all_the_energy() {
    let alpha = |[x, y, _]: Point| match [x as usize, y as usize] {
        [10, 10] => 1e12,
        [x, y] => 1.0 + 3.0 * ((x / 5 + y / 3) % 4) as f64,
    };
    let grid = VoxelGrid::new([60, 60, 2], [1.0; 3]).unwrap();
    let problem = Problem::on(grid).scheme(Scheme::Cell).coefficient(alpha).build().unwrap();
    let measured = Conductivity::measure(&problem, Axis::Z, Options::default()).unwrap();
    assert_all_close(measured.solution().u(), &[[0.75; 3600], [0.25; 3600]].concat(), 1e-5);
}

#[test]
fn conductors_across_a_seam_keep_the_tensors_digits() {
    let alpha = |[x, y, z]: Point| {
        let blocks = [x, y, z / 1000.0].map(|along| along as usize / 4);
        if blocks.iter().sum::<usize>() % 2 == 1 { 1e12 } else { 1.0 }
    };
    let grid = VoxelGrid::new([3, 68, 68], [1.0, 1.0, 1000.0]).unwrap();
    let problem = Problem::on(grid).scheme(Scheme::Cell).coefficient(alpha).build().unwrap();
    let tensor = ConductivityTensor::measure(&problem, Options::default()).unwrap();
    assert_close(tensor.rows()[1][1], 2.0000049, 1e-7);
}

#[test]
fn a_side_that_shares_its_value_with_a_weak_one_is_right_among_long_conductors() {
    let grid = VoxelGrid::new([9, 9, 70], [1.0, 1.0, 1000.0]).unwrap();
    let robin = |transfer, ambient| Some(Condition::Robin { transfer, ambient });
    let sides =
        [Some(Condition::Dirichlet(1.0)), robin(1e-14, 1.0), None, None, None, robin(1e-12, 0.0)];
    let random = &mut seeded(4);
    let material = |_| Material {
        alpha: if random.random_bool(0.15) { 1e12 } else { 1.0 },
        reaction: 0.0,
        source: 0.0,
    };
    let materials: Vec<Material> = (0..grid.cells().len()).map(material).collect();
    let solution = solve(posed(Problem::on(grid).scheme(Scheme::Cell), &materials, &sides));
    assert_promise(&solution, &Circuit::cell_centred(grid, &materials, &sides).solve(), true);
    assert!(!solution.doubtful().contains(&Figure::Inflow(Side::XMin)));
}

#[test]
fn a_rough_guess_leaves_no_load_on_a_floating_conductor() {
    let alpha = |point| if in_cube(point, 0.25, 0.6) { 1e12 } else { 1.0 };
    let solver = set_up(
        unit_drop(Problem::on(VoxelGrid::unit_cube(20)).coefficient(alpha)),
        Options::default(),
    );
    let rough: Vec<f64> =
        crate::support::media::noise(21_usize.pow(3), 3).iter().map(|x| 1e3 * x).collect();
    let from_rough = solver.solve_for(&Loads::new().initial_guess(rough)).unwrap();
    assert!(from_rough.converged());
    assert_all_close(from_rough.u(), solver.solve().unwrap().u(), 1e-5);
}

#[test]
fn a_variation_that_is_lost_in_its_offset_is_named() {
    let sides =
        speckled_cube(8, 0.1, 10.0).dirichlet(Side::XMin, 1e12).dirichlet(Side::XMax, 1e12 + 1.0);
    assert_eq!(solve(sides).doubtful(), [Figure::U]);
}

#[test]
fn a_flux_that_has_died_away_is_right_or_named() {
    let grid = VoxelGrid::new([3, 3, 600], [1.0; 3]).unwrap();
    let sides =
        [None, None, None, None, Some(Condition::Dirichlet(1.0)), Some(Condition::Dirichlet(0.0))];
    for (reaction, is_in_reach) in [(1e-3, true), (1e-1, false)] {
        let materials = vec![Material { alpha: 1.0, reaction, source: 0.0 }; grid.cells().len()];
        let solution = solve(posed(Problem::on(grid).scheme(Scheme::Cell), &materials, &sides));
        assert_promise(&solution, &Circuit::cell_centred(grid, &materials, &sides).solve(), true);
        assert_eq!(solution.doubtful().is_empty(), is_in_reach);
    }
}

#[test]
fn a_flux_that_is_the_rounding_of_a_reactions_load_is_named() {
    let medium = Problem::on(VoxelGrid::new([4, 4, 60], [0.7; 3]).unwrap()).scheme(Scheme::Cell);
    let loaded = medium.reaction(0.3).source(6e6).robin(Side::ZMax, 1e-3, 2e7);
    assert_eq!(
        solve(loaded.dirichlet(Side::ZMin, 2e7 + 1.0)).doubtful(),
        [Figure::Inflow(Side::ZMax)]
    );
}

#[test]
fn tissue_in_equilibrium_takes_no_iteration() {
    let tissue = Problem::on(VoxelGrid::new([20; 3], [2e-3; 3]).unwrap()).scheme(Scheme::Cell);
    let solution = solve(tissue.reaction(2000.0).source(620_300.0).dirichlet(Side::All, 310.15));
    assert_eq!((solution.iterations(), solution.doubtful()), (0, &[][..]));
}

#[test]
fn many_electrodes_share_their_further_iterations() {
    let mut problem =
        Problem::on(VoxelGrid::new([36, 36, 8], [1.0; 3]).unwrap()).scheme(Scheme::Cell);
    for number in 0..36 {
        let is_electrode = move |[x, y, z]: Point| {
            [x, y, z].map(|at| at as usize) == [3 + number % 6 * 6, 3 + number / 6 * 6, 4]
        };
        let name = format!("electrode {number}");
        problem =
            problem.cavity(&name, is_electrode).dirichlet(name.as_str(), f64::from(number == 0));
    }
    let solution = solve(problem.clone());
    assert!(
        solution.iterations() < 40 && solution.doubtful().is_empty(),
        "{}",
        solution.iterations()
    );
    let exact = solve_with(problem.clone(), Options::default().tolerance(1e-12));
    for (found, expected) in solution.fluxes().iter().zip(exact.fluxes()) {
        assert_close(found.inflow(), expected.inflow(), 1e-5);
    }
    let cut_short =
        solve_with(problem, Options::default().max_iterations(solution.iterations() - 3));
    assert!(!cut_short.doubtful().is_empty());
}

#[test]
fn conductors_that_lie_in_the_interface_may_hang_on_a_weak_side() {
    let wires =
        |[_, y, z]: Point| if y as usize % 2 == 1 && z as usize % 2 == 1 { 1e12 } else { 0.0 };
    let problem = Problem::on(VoxelGrid::new([6, 12, 12], [1.0; 3]).unwrap()).scheme(Scheme::Cell);
    let problem =
        problem.coefficient(wires).robin(Side::XMin, 1e-6, 1.0).robin(Side::XMax, 1e-6, 0.0);
    assert_close(inflow(&solve(problem), Side::XMin), 36.0 * 0.5e-6, 1e-6);
}
