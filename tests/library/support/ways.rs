//! Every way to solve a problem on the unit cube.

use wirebasket::{
    Coarse, Method, Options, Problem, ProblemBuilder, Scheme, Subdomains, TetMesh, VoxelGrid,
};
use wirebasket_comm::on_threads;

use super::media::jittered_cube;

/// Enough cells along an edge for the multigrid, and few enough for the paper's spaces to be quick.
const MANY: usize = 20;
const FEW: usize = 8;

/// A discretisation, a method and a number of ranks.
pub struct Way<'a> {
    pub problem: ProblemBuilder<'a>,
    pub options: Options,
    /// Along an edge. It is a multiple of four.
    pub cells: usize,
}

/// The default's multigrid, and the Schwarz method with each adaptive coarse space that the
/// scheme allows.
pub fn methods(scheme: Scheme) -> Vec<(usize, Options)> {
    let schwarz = Options::default().method(Method::Schwarz);
    let spaces = [Coarse::Energy, Coarse::Geneo, Coarse::WireBasket, Coarse::Vertex];
    let spaces = spaces.into_iter().take(if scheme == Scheme::P1 { 4 } else { 2 });
    let with = |coarse| schwarz.clone().coarse(coarse).subdomains(Subdomains::Boxes([3, 2, 2]));
    spaces.map(|coarse| (FEW, with(coarse))).chain([(MANY, Options::default())]).collect()
}

pub fn alone_and_on_ranks(way: Way<'_>, name: &str, check: &(impl Fn(Way<'_>) + Sync)) {
    for ranks in [1, 3] {
        println!("{name}, {} cells, {ranks} ranks, {:?}", way.cells, way.options);
        on_threads(ranks, |comm| {
            let problem = way.problem.clone().communicator(comm);
            check(Way { problem, options: way.options.clone(), cells: way.cells });
        });
    }
}

/// Both schemes with every method, alone and on ranks.
pub fn in_every_way_on_voxels(check: impl Fn(Way<'_>) + Sync) {
    for scheme in super::SCHEMES {
        for (cells, options) in methods(scheme) {
            let problem = Problem::on(VoxelGrid::unit_cube(cells)).scheme(scheme);
            alone_and_on_ranks(Way { problem, options, cells }, &format!("{scheme:?}"), &check);
        }
    }
}

/// The same, and on an irregular mesh.
pub fn in_every_way(check: impl Fn(Way<'_>) + Sync) {
    in_every_way_on_voxels(&check);
    for (cells, options) in methods(Scheme::P1) {
        let mesh: TetMesh = jittered_cube(cells);
        alone_and_on_ranks(Way { problem: Problem::on(&mesh), options, cells }, "mesh", &check);
    }
}
