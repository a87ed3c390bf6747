//! The solver's options. The defaults suit every problem.

use std::fmt;
use std::sync::Arc;

use wirebasket_linalg::Cg;
use wirebasket_schwarz::{Energy, Gdsw, Geneo, SchwarzOptions, Vertex, WireBasket};

use crate::error::require;
use crate::{
    CoarseSpace, Combination, Error, FactorCache, InstructionSet, Modes, MultigridParameters,
    Partition, Precision, Progress, Stop, check_memory,
};

/// Which levels do the work.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Aggregation multigrid, with the Schwarz method on its coarsest level. A problem of a few
    /// thousand nodes goes straight to the Schwarz method.
    #[default]
    Auto,
    /// Overlapping Schwarz on the problem itself.
    Schwarz,
}

/// A coarse space.
#[derive(Clone, Default)]
#[non_exhaustive]
pub enum Coarse {
    /// Eigenfunctions of least energy on each component of the interface, for any elements.
    #[default]
    Energy,
    /// The paper's wire basket space.
    WireBasket,
    /// The paper's vertex space.
    Vertex,
    /// No coarse space, so iterations grow with the number of subdomains and with the contrast.
    None,
    /// The caller's own.
    Custom(Arc<dyn CoarseSpace>),
    /// GDSW: the constant on each face, edge and vertex. It has no modes to choose.
    Gdsw,
    /// GenEO: eigenfunctions of each whole subdomain. Its threshold is 0.1 unless the modes give one.
    Geneo,
}

impl fmt::Debug for Coarse {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Energy => "Energy",
            Self::WireBasket => "WireBasket",
            Self::Vertex => "Vertex",
            Self::None => "None",
            Self::Custom(_) => "Custom",
            Self::Gdsw => "Gdsw",
            Self::Geneo => "Geneo",
        })
    }
}

/// How many subdomains there are, or which.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum Subdomains {
    /// A few hundred unknowns to each, in a shape that follows the anisotropy.
    #[default]
    Automatic,
    /// So many.
    Count(usize),
    /// Equal boxes, so many along x, y and z.
    Boxes([usize; 3]),
    /// The caller's subdomain for each voxel, tetrahedron or element.
    Given(Arc<Partition>),
}

/// What finds the subdomains.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Partitioner {
    /// Cuts along the coordinate axes. Elements without coordinates go to METIS instead.
    #[default]
    Bisection,
    /// METIS, which takes longer than the solve and rarely saves an iteration.
    Metis,
}

/// What the solver is doing.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event {
    /// A phase of the set-up begins.
    Phase(&'static str),
    /// An iteration has ended.
    Iteration(Progress),
}

#[derive(Clone)]
struct Listener(Arc<dyn Fn(Event) + Send + Sync>);

impl fmt::Debug for Listener {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Listener")
    }
}

#[derive(Clone)]
struct Canceller(Arc<dyn Fn() -> bool + Send + Sync>);

impl fmt::Debug for Canceller {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Canceller")
    }
}

/// How to solve. Start from [`Options::default`].
///
/// Setting the coarse space, its weight, modes or spectra, the combination, the subdomains, the
/// partitioner or the levels implies [`Method::Schwarz`], which those belong to.
#[derive(Clone, Debug)]
pub struct Options {
    method: Method,
    schwarz_implied_by: Option<&'static str>,
    coarse: Coarse,
    combination: Combination,
    modes: Modes,
    edge_modes: Option<Modes>,
    whole_spectrum: bool,
    pub(crate) subdomains: Subdomains,
    pub(crate) partitioner: Partitioner,
    levels: Option<usize>,
    coarse_weight: Option<f64>,
    upper_threshold: Option<f64>,
    precision: Option<Precision>,
    factor_cache: Option<FactorCache>,
    pub(crate) multigrid: MultigridParameters,
    is_multigrid_given: bool,
    pub(crate) instruction_set: InstructionSet,
    pub(crate) stop: Stop,
    pub(crate) tolerance: f64,
    pub(crate) max_iterations: usize,
    listener: Option<Listener>,
    canceller: Option<Canceller>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::default(),
            schwarz_implied_by: None,
            coarse: Coarse::default(),
            combination: Combination::default(),
            modes: Modes::default(),
            edge_modes: None,
            whole_spectrum: false,
            subdomains: Subdomains::default(),
            partitioner: Partitioner::default(),
            levels: None,
            coarse_weight: None,
            upper_threshold: None,
            precision: None,
            factor_cache: None,
            multigrid: MultigridParameters::default(),
            is_multigrid_given: false,
            instruction_set: InstructionSet::default(),
            stop: Stop::default(),
            tolerance: 1e-6,
            max_iterations: 1000,
            listener: None,
            canceller: None,
        }
    }
}

impl Options {
    /// The paper's experiments: additive Schwarz on 2×2×2 boxes, until the residual has fallen by
    /// 1e-6.
    pub fn paper(coarse: Coarse) -> Self {
        Self::default()
            .coarse(coarse)
            .combination(Combination::Additive)
            .subdomains(Subdomains::Boxes([2; 3]))
            .stop(Stop::Residual)
    }

    /// Sets the method, unless another option implies one.
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Sets the coarse space.
    pub fn coarse(self, coarse: Coarse) -> Self {
        Self { coarse, ..self }.implying_schwarz("coarse")
    }

    /// Sets how corrections are combined.
    pub fn combination(self, combination: Combination) -> Self {
        Self { combination, ..self }.implying_schwarz("combination")
    }

    /// Sets which modes are kept on faces, and on edges unless those have their own rule. For GenEO,
    /// which are kept in each subdomain.
    pub fn modes(self, modes: Modes) -> Self {
        Self { modes, ..self }.implying_schwarz("modes")
    }

    /// Sets which modes are kept on edges.
    pub fn edge_modes(self, modes: Modes) -> Self {
        Self { edge_modes: Some(modes), ..self }.implying_schwarz("edge_modes")
    }

    /// Makes the energy space record a spectrum on every component, not only where it adds modes.
    /// This costs time and changes no result. The paper's spaces always do so.
    pub fn whole_spectrum(self, whole_spectrum: bool) -> Self {
        let options = Self { whole_spectrum, ..self };
        if whole_spectrum { options.implying_schwarz("whole_spectrum") } else { options }
    }

    /// Sets the subdomains.
    pub fn subdomains(self, subdomains: Subdomains) -> Self {
        Self { subdomains, ..self }.implying_schwarz("subdomains")
    }

    /// Sets what finds them.
    pub fn partitioner(self, partitioner: Partitioner) -> Self {
        Self { partitioner, ..self }.implying_schwarz("partitioner")
    }

    /// Sets the most levels: 2 is one coarse level, solved directly. That is the default for the
    /// paper's spaces, GDSW and GenEO. The others add levels as the size asks.
    pub fn levels(self, levels: usize) -> Self {
        Self { levels: Some(levels), ..self }.implying_schwarz("levels")
    }

    /// Sets the positive number that multiplies the coarse correction. The default is 1 for the
    /// additive combination, and from 1 to 1.3 for the multiplicative one.
    pub fn coarse_weight(self, weight: f64) -> Self {
        Self { coarse_weight: Some(weight), ..self }.implying_schwarz("coarse_weight")
    }

    /// Sets the energy space's threshold on the levels above the finest. The default is 0.15 on boxes
    /// and 0.35 on other subdomains.
    pub fn upper_threshold(self, threshold: f64) -> Self {
        Self { upper_threshold: Some(threshold), ..self }.implying_schwarz("upper_threshold")
    }

    /// Sets how the Schwarz method keeps factors. The default is `Double` for the paper's
    /// spaces, GDSW, GenEO and the additive combination, and otherwise `Mixed`.
    pub fn precision(self, precision: Precision) -> Self {
        Self { precision: Some(precision), ..self }
    }

    /// Shares the subdomains' factors with other set-ups that have a clone of `cache`, such as those
    /// of other coarse spaces on the same problem.
    pub fn factor_cache(self, cache: FactorCache) -> Self {
        Self { factor_cache: Some(cache), ..self }
    }

    /// Sets the parameters of the default method's multigrid, but for its instruction set.
    pub fn multigrid(self, multigrid: MultigridParameters) -> Self {
        Self { multigrid, is_multigrid_given: true, ..self }
    }

    /// For a problem with parts that nearly float, unless the caller has chosen the multigrid's
    /// parameters. A weight above one puts such a part's level beyond the rest of the spectrum, where
    /// CG neglects it until all else has converged. Better aggregates make up for the weight.
    pub(crate) fn for_floating_parts(self) -> Self {
        let careful = self.multigrid.weight(1.0).threshold(0.2).w_cycle_work(1.6);
        if self.is_multigrid_given { self } else { self.multigrid(careful) }
    }

    /// Sets the kernels' instructions. The default is the widest that this CPU has.
    pub fn instruction_set(self, instruction_set: InstructionSet) -> Self {
        Self { instruction_set, ..self }
    }

    /// Sets what has to fall below the tolerance. The default is the error.
    pub fn stop(self, stop: Stop) -> Self {
        Self { stop, ..self }
    }

    /// Sets the tolerance. The default is 1e-6.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Sets when to give up. The default is 1000.
    pub fn max_iterations(self, max_iterations: usize) -> Self {
        Self { max_iterations, ..self }
    }

    /// Calls `listener` as the work goes on.
    pub fn on_event(self, listener: impl Fn(Event) + Send + Sync + 'static) -> Self {
        Self { listener: Some(Listener(Arc::new(listener))), ..self }
    }

    /// Asks `cancel` before each iteration. If it says so on any rank, the solve ends with
    /// [`Error::Cancelled`].
    pub fn cancel_when(self, cancel: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        Self { canceller: Some(Canceller(Arc::new(cancel))), ..self }
    }

    /// The setter's name, such as "coarse", of the first option that implied the Schwarz method.
    pub fn schwarz_implied_by(&self) -> Option<&'static str> {
        self.schwarz_implied_by
    }

    fn implying_schwarz(self, setter: &'static str) -> Self {
        Self { schwarz_implied_by: self.schwarz_implied_by.or(Some(setter)), ..self }
    }

    pub(crate) fn cancelling<'a>(&'a self, cg: Cg<'a>) -> Cg<'a> {
        match &self.canceller {
            Some(Canceller(cancel)) => cg.cancel_when(&**cancel),
            None => cg,
        }
    }

    pub(crate) fn allows_multigrid(&self) -> bool {
        self.method == Method::Auto && self.schwarz_implied_by.is_none()
    }

    pub(crate) fn announce(&self, event: Event) {
        self.listener.iter().for_each(|listener| listener.0(event));
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        require(self.tolerance > 0.0 && self.tolerance < 1.0, || {
            format!("the tolerance must lie between 0 and 1, not {:?}", self.tolerance)
        })?;
        require(self.levels != Some(0), || "there must be at least one level".into())?;
        for modes in [Some(self.modes), self.edge_modes] {
            if let Some(Modes::Below(threshold)) = modes {
                require((0.0..f64::INFINITY).contains(&threshold), || {
                    wirebasket_schwarz::SchwarzError::BadThreshold(threshold).to_string()
                })?;
            }
        }
        self.for_schwarz().check().map_err(|error| Error::Invalid(error.to_string()))?;
        const MOST_SUBDOMAINS: usize = 1 << 26;
        let count = match &self.subdomains {
            Subdomains::Automatic => 1,
            Subdomains::Count(count) => *count,
            Subdomains::Boxes(counts) => {
                counts.iter().fold(1_usize, |product, &count| product.saturating_mul(count))
            }
            Subdomains::Given(partition) => partition.subdomain_count(),
        };
        require((1..=MOST_SUBDOMAINS).contains(&count), || {
            format!(
                "the number of subdomains must lie between 1 and {MOST_SUBDOMAINS}, not {count}"
            )
        })?;
        let is_free_to_cut =
            matches!(self.subdomains, Subdomains::Automatic | Subdomains::Count(_));
        require(is_free_to_cut || self.partitioner != Partitioner::Metis, || {
            "METIS chooses the subdomains' shapes itself\n  give it a number of subdomains only"
                .into()
        })
    }

    pub(crate) fn coarse_space(&self) -> Option<Arc<dyn CoarseSpace>> {
        let (faces, edges) = (self.modes, self.edge_modes.unwrap_or(self.modes));
        Some(match &self.coarse {
            Coarse::Energy => {
                Arc::new(Energy::new(faces, edges).with_whole_spectrum(self.whole_spectrum))
            }
            Coarse::WireBasket => Arc::new(WireBasket::new(faces)),
            Coarse::Vertex => Arc::new(Vertex::new(faces, edges)),
            Coarse::Gdsw => Arc::new(Gdsw),
            Coarse::Geneo => Arc::new(Geneo::new(self.modes)),
            Coarse::Custom(space) => Arc::clone(space),
            Coarse::None => return None,
        })
    }

    pub(crate) fn needs_tetrahedra(&self) -> bool {
        self.coarse_space().is_some_and(|space| space.needs_tetrahedra())
    }

    pub(crate) fn for_schwarz(&self) -> SchwarzOptions<'_> {
        let is_reference = matches!(
            self.coarse,
            Coarse::WireBasket | Coarse::Vertex | Coarse::Gdsw | Coarse::Geneo
        );
        let exact = is_reference || self.combination == Combination::Additive;
        SchwarzOptions::default()
            .combination(self.combination)
            .levels(self.levels.or(is_reference.then_some(2)))
            .coarse_weight(self.coarse_weight)
            .upper_threshold(self.upper_threshold)
            .precision(self.precision.unwrap_or(if exact {
                Precision::Double
            } else {
                Precision::Mixed
            }))
            .multigrid(self.multigrid)
            .factor_cache(self.factor_cache.as_ref())
            .instruction_set(self.instruction_set)
            .memory_check(room_if_short_of)
    }
}

/// The memory that is left, if `bytes` more do not fit.
fn room_if_short_of(bytes: usize) -> Option<usize> {
    let Err(Error::OutOfMemory { needed, available }) = check_memory(bytes) else { return None };
    // Both count all ranks of the machine.
    Some(available / (needed / bytes))
}
