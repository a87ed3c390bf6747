//! Which materials and cells a conductivity depends on. The energy in each tells, exactly.

use wirebasket_solver::{ElementId, Solution, Window};

use crate::error::Result;
use crate::fields::Fields;
use crate::figures::{ContactFigures, Share};
use crate::medium::Groups;
use crate::session::Session;

/// Of each group, and then of each contact. Without `fields` nothing flows, and they are NaN.
pub fn of_energy(
    session: &Session,
    groups: &Groups,
    contacts: &[ContactFigures],
    fields: Option<&Fields<'_>>,
) -> Result<Vec<Share>> {
    let (names, groups_in) = groups.resolve();
    let mut energies = vec![0.0; names.len()];
    if let Some(&Fields { solution, contributes, .. }) = fields {
        let own = if contributes { solution.cells() } else { Window::default() };
        session.agree(Fields::portions(own).try_for_each(|cells| -> Result<()> {
            for (group, energy) in groups_in(&cells)?.into_iter().zip(solution.energy_in(&cells)) {
                energies[group as usize] += energy;
            }
            Ok(())
        }))?;
        session.ranks.comm.sum_each(&mut energies);
        energies.extend(solution.contacts().iter().map(|contact| contact.energy()));
    }
    energies.resize(names.len() + contacts.len(), 0.0);
    let total: f64 = energies.iter().sum();
    let names = names.into_iter().chain(contacts.iter().map(|contact| contact.name.clone()));
    Ok(names.zip(energies).map(|(name, energy)| Share { name, share: energy / total }).collect())
}

/// dk / dα in some cells, for the `conductivity` k. If any α is a tensor, by a factor on all of it.
pub fn sensitivity(solution: &Solution, conductivity: f64, cells: &Window) -> Vec<f64> {
    let (mut values, alpha) = (solution.energy_in(cells), solution.alpha_in(cells));
    let scale = if conductivity > 0.0 { conductivity / solution.energy() } else { 0.0 };
    let is_scalar = !solution.has_tensors();
    for (cell, value) in ElementId::range(values.len()).zip(&mut values) {
        if alpha.conducts(cell) {
            *value *= scale / if is_scalar { alpha.along(cell, 0) } else { 1.0 };
        }
    }
    values
}
