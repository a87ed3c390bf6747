//! Contact resistance, and the energy in each cell, against closed forms and finite differences.

use std::f64::consts::PI;

use wirebasket::{
    Axis, Conductivity, ConductivityTensor, ElementId, NodeId, Options, Point, Problem,
    ProblemBuilder, Region, Scheme, Side, Surface, TetMesh, VoxelGrid,
};

use crate::support::media::{FULL_TENSOR, jittered_cube};
use crate::support::ways::{Way, alone_and_on_ranks, methods};
use crate::support::{assert_all_close, assert_close, inflow, solve, solve_with, tight, unit_drop};

/// Tags each tetrahedron by its centroid, with 0, 1 or 2.
fn with_regions(mesh: TetMesh, tag_at: impl Fn(Point) -> i64) -> TetMesh {
    let region = |tag| {
        let all = ElementId::range(mesh.tetrahedra().len());
        Region::new(
            tag,
            None,
            all.filter(|&it| tag_at(mesh.tetrahedron(it).centroid()) == tag).collect(),
        )
    };
    let regions = (0..3).map(region).collect();
    mesh.with_regions(regions).unwrap()
}

/// Makes surface 9 of the inner faces whose nodes are all `on` it.
fn with_surface(mesh: TetMesh, on: impl Fn(Point) -> bool + Sync) -> TetMesh {
    let faces = mesh.inner_faces(|node: NodeId| on(mesh.points()[node.index()]));
    let triangles = faces.into_iter().map(|(nodes, _)| nodes).collect();
    mesh.with_surfaces(vec![Surface::new(9, None, triangles)]).unwrap()
}

/// Region 0 for x < 1/2, and beyond that 1 for y < 1/2 and 2 for the rest. Surface 9 is x = 1/2.
fn three_regions(cells: usize) -> TetMesh {
    let cube = VoxelGrid::unit_cube(cells).tetrahedra().unwrap();
    let cube = with_regions(cube, |[x, y, _]| if x < 0.5 { 0 } else { 1 + i64::from(y > 0.5) });
    with_surface(cube, |[x, _, _]| (x - 0.5).abs() < 1e-9)
}

/// A grid under the cell scheme, with a label and an α for each voxel.
fn labelled<'a>(
    grid: VoxelGrid,
    alpha: &[f64],
    label: impl Fn([usize; 3]) -> u8,
) -> ProblemBuilder<'a> {
    let labels: Vec<u8> = grid.cells().places().map(label).collect();
    let alpha: Vec<f64> = labels.iter().map(|&label| alpha[usize::from(label)]).collect();
    Problem::on(grid).scheme(Scheme::Cell).cell_coefficients(alpha).cell_labels(labels)
}

/// 0, 1 or 2, without a pattern that a few cells would show.
fn speckle([x, y, z]: [usize; 3]) -> u8 {
    ((x * x + 5 * y + 3 * z * z + x * y * z) % 7 % 3) as u8
}

fn conductivity(problem: ProblemBuilder<'_>) -> f64 {
    Conductivity::measure(&problem.build().unwrap(), Axis::X, tight()).unwrap().value()
}

fn layers([x, _, _]: Point) -> f64 {
    if x < 0.5 { 2.0 } else { 5.0 }
}

/// For those `layers` with a resistance between them, which the first contact has.
fn check_laminate(Way { problem, options, cells }: Way<'_>, resistance: f64) {
    let near = [-0.1, 0.1].map(|step| [0.5 + step / cells as f64, 0.3, 0.6]);
    let solution = solve_with(unit_drop(problem).probe(near[0]).probe(near[1]), options);
    let (flow, contact) = (1.0 / (0.35 + resistance), solution.contacts()[0]);
    assert_close(solution.energy(), flow, 1e-6);
    assert_close(inflow(&solution, Side::XMin), flow, 1e-5);
    assert_close(contact.flow(), flow, 1e-5);
    assert_close(contact.jump(), resistance * flow, 1e-5);
    assert_close(contact.energy(), resistance * flow * flow, 2e-5);
    assert_close(contact.area(), 1.0, 1e-12);
    let expected = [1.0 - flow * near[0][0] / 2.0, flow * (1.0 - near[1][0]) / 5.0];
    assert_all_close(solution.probes(), &expected, 1e-5);
}

#[test]
fn a_laminate_has_its_contact_in_series_by_every_method_and_on_ranks() {
    for (cells, options) in methods(Scheme::Cell) {
        let problem = labelled(VoxelGrid::unit_cube(cells), &[2.0, 5.0], |[x, _, _]| {
            u8::from(2 * x >= cells)
        });
        let way = Way { problem: problem.label_contact(&[0], &[1], 0.4), options, cells };
        alone_and_on_ranks(way, "voxels", &|way| check_laminate(way, 0.4));
    }
    for (cells, options) in methods(Scheme::P1) {
        let mesh = three_regions(cells);
        let problem = Problem::on(&mesh).coefficient(layers).surface_contact(9, 0.4);
        alone_and_on_ranks(Way { problem, options, cells }, "mesh", &|way| {
            check_laminate(way, 0.4)
        });
    }
}

#[test]
fn the_flow_through_a_meshs_contact_keeps_its_digits_at_any_resistance() {
    let mesh = three_regions(6);
    for resistance in [0.0, 1e-40, 1e-13, 1e-6, 1e6, 1e12] {
        let problem = Problem::on(&mesh).coefficient(layers).surface_contact(9, resistance);
        check_laminate(Way { problem, options: Options::default(), cells: 6 }, resistance);
    }
}

#[test]
fn no_resistance_is_no_contact_and_an_infinite_one_insulates() {
    let mesh = three_regions(4);
    let on_mesh = unit_drop(Problem::on(&mesh).coefficient(layers));
    let on_grid =
        unit_drop(labelled(VoxelGrid::unit_cube(4), &[2.0, 5.0], |[x, _, _]| u8::from(x > 1)));
    let with = |resistance| {
        [
            on_mesh.clone().surface_contact(9, resistance),
            on_grid.clone().label_contact(&[0], &[1], resistance),
        ]
    };
    for (closed, plain) in with(0.0).into_iter().zip([on_mesh.clone(), on_grid.clone()]) {
        assert_eq!(solve(closed).u(), solve(plain).u());
    }
    for open in with(f64::INFINITY).map(solve) {
        assert_eq!([open.energy(), open.contacts()[0].flow()], [0.0; 2]);
        assert_close(open.contacts()[0].jump(), 1.0, 1e-12);
    }
}

#[test]
fn all_that_is_put_into_a_region_leaves_through_its_contact() {
    let mesh = three_regions(4);
    for resistance in [0.0, 1e-12, 0.3] {
        let problem = Problem::on(&mesh)
            .region_source(0, 4.0)
            .flux(Side::XMin, 1.0)
            .dirichlet(Side::XMax, 0.0);
        let problem = problem.point_source([0.1, 0.4, 0.4], 0.5).region_reaction(1, 3.0);
        let solution = solve(problem.surface_contact(9, resistance));
        assert_close(solution.contacts()[0].flow(), 3.5, 1e-5);
    }
}

#[test]
fn three_regions_that_meet_along_a_line_have_a_node_each_unless_one_joins_the_others() {
    let mesh = three_regions(4);
    let materials = Problem::on(&mesh).material(0, 2.0).material(1, 5.0);
    // Both ways beyond region 0 have the resistance 0.6, so u is linear in each region.
    let apart = materials.clone().material(2, 1.0).contact(0, 1, 0.5).contact(2, 0, 0.1);
    let solution = solve_with(unit_drop(apart.contact(1, 2, f64::INFINITY)), tight());
    let (flux, found) = (1.0 / 0.85, solution.contacts());
    assert_close(solution.energy(), flux, 1e-9);
    assert_all_close(
        &[found[0].flow(), found[1].flow(), found[2].flow()],
        &[flux / 2.0, -flux / 2.0, 0.0],
        1e-8,
    );
    assert_close(found[2].jump(), -0.2 * flux, 1e-8);
    assert_eq!(solution.u().len(), 125 + 25 + 15);

    let joined = solve(unit_drop(materials.material(2, 5.0).contact(1, 2, 7.0)));
    assert_close(joined.energy(), 1.0 / 0.35, 1e-6);
    assert_eq!(joined.u().len(), 125 + 10);
}

#[test]
fn regions_that_touch_only_by_an_edge_are_parted_by_their_contact_too() {
    let cube = VoxelGrid::unit_cube(2).tetrahedra().unwrap();
    let mesh = with_regions(cube, |[x, y, _]| i64::from(x > 0.5) + i64::from(y > 0.5));
    let problem = Problem::on(&mesh).material(1, 0.0).default_material(1.0);
    assert!(conductivity(problem.clone()) > 0.1);
    assert_eq!(conductivity(problem.contact(0, 2, f64::INFINITY)), 0.0);
}

#[test]
fn a_barrier_that_ends_halfway_across_a_channel_lengthens_it_as_the_conformal_map_says() {
    let [coarse, fine] = [12, 24].map(|cells| {
        let grid = VoxelGrid::new([4 * cells, cells, 1], [1.0 / cells as f64; 3]).unwrap();
        let mesh = with_surface(grid.tetrahedra().unwrap(), |[x, y, _]| {
            (x - 2.0).abs() < 1e-9 && y < 0.501
        });
        4.0 / conductivity(Problem::on(&mesh).surface_contact(9, f64::INFINITY)) - 4.0
    });
    // The error at the barrier's edge is of first order.
    assert_close(2.0 * fine - coarse, 2.0 / PI * 2_f64.ln(), 5e-3);
}

#[test]
fn the_flow_through_a_slight_contact_counts_its_rim_too() {
    let cube = VoxelGrid::unit_cube(4).tetrahedra().unwrap();
    let mesh = with_surface(cube, |[x, y, _]| (x - 0.5).abs() < 1e-9 && y < 0.501);
    for (resistance, flow) in [(0.0, 0.5), (1e-9, 0.5), (f64::INFINITY, 0.0)] {
        let problem = unit_drop(Problem::on(&mesh).surface_contact(9, resistance));
        assert_close(solve_with(problem, tight()).contacts()[0].flow(), flow, 1e-6);
    }
}

#[test]
fn a_sphere_with_the_right_contact_disturbs_nothing() {
    // An eighth of it, by symmetry. The cube of half the size round the origin is bent into it.
    let cube = with_regions(VoxelGrid::unit_cube(10).tetrahedra().unwrap(), |p| {
        i64::from(p.iter().all(|&x| x < 0.5))
    });
    let bent = |&point: &Point| {
        let (size, length) =
            (point.into_iter().fold(0.0, f64::max), point[0].hypot(point[1]).hypot(point[2]));
        let (roundness, shrunk) = ((2.0 - 2.0 * size).min(1.0), (size / length).min(1.0));
        point.map(|x| x * (1.0 + roundness * (shrunk - 1.0)))
    };
    let mesh = TetMesh::new(cube.points().iter().map(bent).collect(), cube.tetrahedra().into());
    let mesh = mesh.unwrap().with_regions(cube.regions().into()).unwrap();
    let problem = Problem::on(&mesh).material(0, 2.0).material(1, 50.0);
    assert!(conductivity(problem.clone()) > 2.3);
    assert_close(conductivity(problem.contact(0, 1, 0.5 * (1.0 / 2.0 - 1.0 / 50.0))), 2.0, 2e-3);
}

#[test]
fn a_periodic_laminate_has_a_contact_on_its_seam_too() {
    let problem = labelled(VoxelGrid::unit_cube(4), &[2.0, 5.0], |[x, _, _]| u8::from(x > 1));
    let problem = problem.label_contact(&[0], &[1], 0.4).build().unwrap();
    let tensor = ConductivityTensor::measure(&problem, tight()).unwrap();
    let (flux, contact) = (1.0 / 1.15, tensor.solutions()[0].contacts()[0]);
    assert_close(contact.gross_flow(), 2.0 * flux, 1e-8);
    assert_all_close(&[tensor.rows()[0][0], tensor.rows()[1][1]], &[flux, 3.5], 1e-9);
    assert_all_close(
        &[contact.area(), contact.flow(), contact.energy()],
        &[2.0, 0.0, 0.8 * flux * flux],
        1e-8,
    );
}

#[test]
fn a_cells_or_a_contacts_energy_is_the_derivative_by_a_factor_on_its_conductance() {
    const STEP: f64 = 1e-4;
    let grid = VoxelGrid::new([5, 4, 3], [1.0, 2.0, 0.5]).unwrap();
    let mesh = with_regions(jittered_cube(4), |[x, y, z]| i64::from(x + y * z > 0.6));
    let rough = |cell: usize| 1.0 + (cell * cell % 11) as f64;
    for case in 0..3 {
        // With factors on the α of cell 7, and on the contact's conductance.
        let energies = |[on_cell, on_contact]: [f64; 2]| {
            let alpha = |count, like: [f64; 6]| -> Vec<[f64; 6]> {
                let factor = |cell| rough(cell) * if cell == 7 { on_cell } else { 1.0 };
                (0..count).map(|cell| like.map(|part| part * factor(cell))).collect()
            };
            let problem = match case {
                0 => Problem::on(grid).cell_coefficients(alpha(60, FULL_TENSOR)),
                1 => labelled(grid, &[1.0; 3], speckle)
                    .cell_coefficients(alpha(60, [1.0, 3.0, 2.0, 0.0, 0.0, 0.0]))
                    .label_contact(&[0], &[1, 2], 0.2 / on_contact),
                _ => Problem::on(&mesh).cell_coefficients(alpha(384, FULL_TENSOR)).contact(
                    0,
                    1,
                    0.02 / on_contact,
                ),
            };
            solve_with(unit_drop(problem), tight())
        };
        let solution = energies([1.0; 2]);
        let in_cells = solution.energy_in(&solution.cells());
        let in_contact: f64 = solution.contacts().iter().map(|it| it.energy()).sum();
        assert_close(in_cells.iter().sum::<f64>() + in_contact, solution.energy(), 1e-9);
        for ([a, b], expected) in [([STEP, 0.0], in_cells[7]), ([0.0, STEP], in_contact)] {
            let rise =
                energies([1.0 + a, 1.0 + b]).energy() - energies([1.0 - a, 1.0 - b]).energy();
            assert_close(rise / (2.0 * STEP), expected, 1e-6);
        }
    }
}

#[test]
fn iterations_stay_within_twice_those_without_a_contact() {
    let in_a_ball =
        |cell: [usize; 3]| cell.iter().map(|at| (at % 8).abs_diff(4).pow(2)).sum::<usize>() < 10;
    let grid = VoxelGrid::new([24; 3], [1.0; 3]).unwrap();
    let balls = labelled(grid, &[1.0, 100.0], |cell| in_a_ball(cell).into());
    let mesh =
        with_regions(grid.tetrahedra().unwrap(), |p| in_a_ball(p.map(|x| x as usize)).into());
    let meshed = Problem::on(&mesh).material(0, 1.0).material(1, 100.0);
    let grains = labelled(grid, &[1.0, 1.0, 1.0], |cell| speckle(cell.map(|at| at / 2)));
    let iterations = |problem| solve(unit_drop(problem)).iterations();
    let plain = [balls.clone(), grains.clone(), meshed.clone()].map(iterations);
    for resistance in [1e-12, 1e-4, 10.0, 1e12] {
        let with = [
            balls.clone().label_contact(&[0], &[1], resistance),
            grains.clone().label_contact(&[0, 2], &[1], resistance),
            meshed.clone().contact(0, 1, resistance),
        ];
        let found = with.map(iterations);
        assert!(
            found.iter().zip(plain).all(|(&found, plain)| found <= 2 * plain),
            "{resistance}: {found:?} {plain:?}"
        );
    }
}

#[test]
fn a_contact_that_cannot_be_is_refused_with_its_cause() {
    let (mesh, grid) = (three_regions(2), VoxelGrid::unit_cube(2));
    let (on_mesh, on_grid) = (Problem::on(&mesh), labelled(grid, &[1.0; 3], speckle));
    for (problem, cause) in [
        (on_mesh.clone().contact(0, 1, -1.0), "is -1.0"),
        (on_mesh.clone().contact(0, 1, f64::NAN), "is NaN"),
        (on_mesh.clone().contact(1, 1, 1.0), "overlap"),
        (on_mesh.clone().contact(0, 7, 1.0), "\"7\" is unknown"),
        (on_mesh.clone().surface_contact(9, 1.0).flux("9", 1.0), "lies on a contact"),
        (on_mesh.label_contact(&[0], &[1], 1.0), "needs a voxel grid"),
        (on_grid.clone().contact(0, 1, 1.0), "needs a mesh"),
        (on_grid.clone().label_contact(&[0], &[1], 1.0).scheme(Scheme::P1), "use the cell scheme"),
        (on_grid.label_contact(&[0], &[1], 1.0).cell_labels(vec![0]), "has 1 values"),
        (Problem::on(grid).label_contact(&[0], &[1], 1.0), "have none"),
    ] {
        let message = problem.build().unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}
