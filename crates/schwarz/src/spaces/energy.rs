//! The default coarse space.

use wirebasket_eigen::{EigenError, Eigenpairs, Wanted};
use wirebasket_interface::Component;
use wirebasket_linalg::SmallNetwork;

use super::nodal::{Nodal, nodal_basis};
use super::pencil::{eigenpairs, pencil};
use crate::{CoarseSpace, Eigenproblem, Modes, SchwarzError, Setting, Spectrum, Traces};

/// On each component ξ, the lowest eigenfunctions of a_ξ v = λ A_ξξ v, and at least the constant.
///
/// It carries the paper's idea over to anisotropy, pores and any elements. See
/// [`Setting::least_energy`] for a_ξ.
#[derive(Clone, Copy, Debug, Default)]
pub struct Energy {
    faces: Modes,
    edges: Modes,
    whole_spectrum: bool,
}

impl Energy {
    /// The threshold of [`Modes::Automatic`].
    pub const THRESHOLD: f64 = 0.03;

    /// Keeps `faces` on the components that two subdomains share, and `edges` on the others.
    pub fn new(faces: Modes, edges: Modes) -> Self {
        Self { faces, edges, whole_spectrum: false }
    }

    /// Records a [`Spectrum`] on every component. Otherwise, where an inertia count shows that the
    /// constant is enough, nothing is solved or recorded. The space is the same either way.
    pub fn with_whole_spectrum(self, whole_spectrum: bool) -> Self {
        Self { whole_spectrum, ..self }
    }
}

impl CoarseSpace for Energy {
    fn traces(
        &self,
        setting: &Setting<'_>,
        component: Component<'_>,
    ) -> Result<Traces, SchwarzError> {
        match self.traces_for(setting, component, || setting.block(component)) {
            Err(SchwarzError::Eigen(EigenError::NotPositiveDefinite)) => {
                self.traces_for(setting, component, || grounded(setting.block(component)))
            }
            found => found,
        }
    }
}

impl Energy {
    /// `block` gives A_ξξ.
    fn traces_for(
        &self,
        setting: &Setting<'_>,
        component: Component<'_>,
        block: impl FnOnce() -> SmallNetwork,
    ) -> Result<Traces, SchwarzError> {
        let modes = match if component.subdomains().len() == 2 { self.faces } else { self.edges } {
            Modes::Automatic => Modes::Below(Self::THRESHOLD),
            modes => modes.checked()?,
        };
        let (unknowns, mut traces) = (component.unknowns(), Traces::on(component));
        if unknowns.len() > 1 {
            let block = block();
            let pencil = pencil(&setting.least_energy(component), &block);
            let wanted = match modes {
                Modes::Below(threshold) if pencil.count_below(threshold)? > 1 => {
                    Some(Wanted::Below(threshold))
                }
                Modes::Lowest(count) if count > 1 => Some(Wanted::Lowest(count)),
                _ => self.whole_spectrum.then_some(Wanted::Lowest(1)),
            };
            if let Some(wanted) = wanted {
                let pairs = eigenpairs(setting, &pencil, wanted)?;
                traces.record(Spectrum::of_pairs(
                    Eigenproblem::Component,
                    component,
                    &pairs,
                    1,
                    modes,
                ));
                if pairs.len() > 1 {
                    for Nodal { pivot, values } in partition_of_unity(&pairs, &block.diagonal()) {
                        traces
                            .function(setting.function_at(unknowns[pivot]))
                            .copy_from_slice(&values);
                    }
                    return Ok(traces);
                }
            }
        }
        traces.function(setting.function_at(unknowns[0])).fill(1.0);
        Ok(traces)
    }
}

/// The block with a ground that rounding does not hide. A conductor that lies wholly in a component,
/// and hangs on a weak side, has none.
fn grounded(mut block: SmallNetwork) -> SmallNetwork {
    const SHARE: f64 = 1e-13;
    block
        .diagonal()
        .into_iter()
        .enumerate()
        .for_each(|(row, sum)| block.add_ground(row, SHARE * sum));
    block
}

/// A basis of the same span whose functions sum to one. The coarse matrix is then a network like
/// the fine one, in which constants cancel exactly, and the next level can treat it alike.
fn partition_of_unity(pairs: &Eigenpairs, diagonal: &[f64]) -> Vec<Nodal> {
    let mut basis = nodal_basis(pairs, diagonal);
    // The span holds the constant only as exactly as the eigenvectors are known.
    for place in 0..diagonal.len() {
        let missing = 1.0 - basis.iter().map(|function| function.values[place]).sum::<f64>();
        if let Some(largest) =
            basis.iter_mut().max_by(|a, b| a.values[place].total_cmp(&b.values[place]))
        {
            largest.values[place] += missing;
        }
    }
    basis
}
