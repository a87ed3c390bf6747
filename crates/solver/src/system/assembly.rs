//! From a discretisation's network to the system: conditions go in, and idle pieces out.

use std::sync::Arc;

use rayon::prelude::*;

use super::boundary::Boundary;
use super::cell_problem::CellProblem;
use super::nodal_loads::NodalLoads;
use super::reaction::Reaction;
use super::sample::Sample;
use super::seam::Seam;
use super::{System, density};
use crate::discretisation::{Discretisation, RemoteNodes};
use crate::geometry::Density;
use crate::network::{Linked, NullSpace, Pieces};
use crate::{Error, Problem, UnknownId};

/// What is to be solved.
struct Selection {
    /// Whether each row is free, and in a piece that has a ground or a load.
    is_kept: Vec<bool>,
    /// Whether each piece is solved although it has no ground.
    floating: Vec<bool>,
}

impl System {
    pub(crate) fn new(
        problem: &Problem<'_>,
        discretisation: &dyn Discretisation,
    ) -> Result<Self, Error> {
        let (mut system, free) = Self::on_all_nodes(problem, discretisation)?;
        let Selection { is_kept, floating } = system.choose_unknowns(problem, &free)?;
        system.narrow(is_kept, discretisation);
        system.add_ground();
        system.anchor(floating);
        Ok(system)
    }

    /// With a row for each node that touches a conductor. Also tells which rows are not fixed.
    fn on_all_nodes(
        problem: &Problem<'_>,
        discretisation: &dyn Discretisation,
    ) -> Result<(Self, Vec<bool>), Error> {
        let (comm, geometry) = (problem.comm.clone(), discretisation.geometry());
        let (mut numbering, network) = comm.agree(discretisation.assemble())?;
        let (network, seam) = if problem.periodic.contains(&true) {
            let seam = Seam::cut(&*geometry, &mut numbering, network);
            (seam.closed(), problem.loads.drop_along.map(|_| seam))
        } else {
            (network, None)
        };
        let ownership = discretisation.ownership(&numbering, &network);
        let boundary = Boundary::new(problem, &*geometry, &numbering, &network, &ownership);
        let mut free = numbering.occupied();
        boundary.fixed_rows(&numbering).for_each(|row| free[row.index()] = false);
        let key = |row: UnknownId| geometry.key(numbering.node_of(row));
        let pieces = Pieces::find(&comm, &network, &free, &ownership, key);
        let reaction = comm.agree(density::reaction(problem, &*geometry))?.map(|c| {
            let mut reaction = Reaction::new(c, &*geometry, &numbering, &boundary);
            reaction.find_pieces(&comm, &pieces, &ownership);
            reaction
        });
        let system = Self {
            cell_problem: seam.map(|seam| CellProblem::new(&comm, seam, &pieces, &ownership, key)),
            probes: Sample::all(&problem.probe_stencils, &*geometry, &boundary),
            remote_nodes: if comm.size() > 1 {
                discretisation.remote_nodes()
            } else {
                RemoteNodes::None
            },
            comm,
            geometry,
            numbering,
            network,
            ownership,
            boundary,
            reaction,
            pieces: Arc::new(pieces),
            null_space: None,
            left_out: Vec::new(),
        };
        Ok((system, free))
    }

    /// It also notes the nodes of the pieces that are left out.
    fn choose_unknowns(
        &mut self,
        problem: &Problem<'_>,
        free: &[bool],
    ) -> Result<Selection, Error> {
        let Self { comm, numbering, ownership, boundary, pieces, cell_problem, .. } = self;
        let mut grounded = pieces.holding(comm, boundary.ties.iter().map(|tie| tie.unknown));
        let reacting = self.reaction.iter().flat_map(|reaction| &reaction.in_piece);
        grounded.iter_mut().zip(reacting).for_each(|(grounded, reacts)| *grounded |= reacts);
        let rows = || (0..free.len()).into_par_iter().map(UnknownId::new);
        let is_loose = |&row: &UnknownId| {
            free[row.index()] && !grounded[pieces.of(row)] && ownership.owns(row)
        };
        let mut driven: Vec<UnknownId> = rows().filter(is_loose).collect();
        if comm.any(!driven.is_empty()) {
            let loads = comm.agree(NodalLoads::new(problem, &*self.geometry, boundary))?;
            driven.retain(|&row| {
                cell_problem.as_ref().is_some_and(|cell| cell.winding.wraps(pieces.of(row)))
                    || loads.at(numbering.node_of(row)) != 0.0
            });
        } else {
            comm.agree(NodalLoads::check(problem, &*self.geometry, boundary))?;
        }
        let floating = pieces.holding(comm, driven.into_iter());
        let is_solved = |piece: usize| grounded[piece] || floating[piece];
        // Of the rows beyond its neighbours a rank knows too little to drop any.
        let is_known = |row: UnknownId| {
            ownership.is_complete(row) || ownership.border().binary_search(&row).is_ok()
        };
        let is_left_out =
            |row: UnknownId| free[row.index()] && !is_solved(pieces.of(row)) && is_known(row);
        self.left_out = rows()
            .filter(|&row| is_left_out(row) && ownership.owns(row))
            .map(|row| numbering.node_of(row))
            .collect();
        let is_kept: Vec<bool> = rows().map(|row| free[row.index()] && !is_left_out(row)).collect();
        Ok(Selection { is_kept, floating })
    }

    fn narrow(&mut self, is_kept: Vec<bool>, discretisation: &dyn Discretisation) {
        let kept = self.numbering.narrow(is_kept);
        if !kept.drops_any {
            return;
        }
        self.network.restrict(&kept);
        self.reaction
            .iter_mut()
            .for_each(|reaction| reaction.weights = kept.select(&reaction.weights));
        self.cell_problem.iter_mut().for_each(|cell| cell.seam.narrow(&kept));
        for tie in &mut self.boundary.ties {
            tie.unknown = kept.rows.unknowns()[tie.unknown.index()];
        }
        Arc::make_mut(&mut self.pieces).narrow(&kept.rows);
        self.ownership = discretisation.ownership(&self.numbering, &self.network);
    }

    fn add_ground(&mut self) {
        self.network.add_grounds(self.boundary.ties.iter().map(|tie| (tie.unknown, tie.weight)));
        if let Some(Reaction { weights, .. }) = &self.reaction {
            self.network.add_grounds(UnknownId::range(weights.len()).zip(weights.iter().copied()));
        }
    }

    fn anchor(&mut self, floating: Vec<bool>) {
        let Self { comm, geometry, numbering, network, ownership, pieces, .. } = self;
        let key = |unknown| geometry.key(numbering.node_of(unknown));
        let null_space = NullSpace::anchor(comm, network, ownership, pieces, floating, key);
        self.null_space = null_space.map(|null_space| {
            null_space.with_volumes(numbering.values(geometry.integrate(Density::Uniform(1.0))))
        });
    }
}
