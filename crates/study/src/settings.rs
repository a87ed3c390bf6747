//! How a study solves.

use wirebasket_solver::{
    self as solver, Coarse, Combination, InstructionSet, Method, Modes, Options, Partitioner,
    Precision, Stop, Subdomains,
};

use crate::session::{Event, Session};

/// The solver's [`Options`] as plain values, each under the name of its setter there. A study
/// reads them to explain its results. `None` leaves a choice to the solver.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct Settings {
    pub stop: Stop,
    pub tolerance: f64,
    pub max_iterations: usize,
    pub method: Option<Method>,
    pub coarse: Option<Coarse>,
    pub combination: Option<Combination>,
    pub modes: Option<Modes>,
    pub edge_modes: Option<Modes>,
    pub subdomains: Option<Subdomains>,
    pub partitioner: Option<Partitioner>,
    pub levels: Option<usize>,
    pub precision: Option<Precision>,
    pub instruction_set: InstructionSet,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            stop: Stop::default(),
            tolerance: 1e-6,
            max_iterations: 1000,
            method: None,
            coarse: None,
            combination: None,
            modes: None,
            edge_modes: None,
            subdomains: None,
            partitioner: None,
            levels: None,
            precision: None,
            instruction_set: InstructionSet::default(),
        }
    }
}

impl Settings {
    /// The most threads that a front end starts.
    pub const MOST_THREADS: usize = 4096;

    /// The same as the solver takes them, with its progress passed on to `session`.
    pub fn options(&self, session: &Session) -> Options {
        let (canceller, session) = (session.canceller.clone(), session.clone());
        let options = self.clone().into_options().on_event(move |event| match event {
            solver::Event::Phase(name) => session.announce(Event::Phase(name)),
            solver::Event::Iteration(step) => session.announce(Event::Iteration(step)),
            _ => {}
        });
        match canceller {
            Some(cancel) => options.cancel_when(move || cancel()),
            None => options,
        }
    }

    fn into_options(self) -> Options {
        let mut options = Options::default()
            .stop(self.stop)
            .tolerance(self.tolerance)
            .max_iterations(self.max_iterations)
            .instruction_set(self.instruction_set);
        macro_rules! set_if_given {
            ($($name:ident),*) => {$(
                if let Some(value) = self.$name {
                    options = options.$name(value);
                }
            )*};
        }
        set_if_given!(method, coarse, combination, modes, edge_modes);
        set_if_given!(subdomains, partitioner, levels, precision);
        options
    }

    /// Whether any is set that belongs to the Schwarz method, and so implies it.
    pub fn imply_schwarz(&self) -> bool {
        self.clone().into_options().schwarz_implied_by().is_some()
    }

    /// The field that chooses the Schwarz method although [`Method::Auto`] is asked for.
    pub fn auto_overruled_by(&self) -> Option<&'static str> {
        let implied_by = self.clone().into_options().schwarz_implied_by();
        implied_by.filter(|_| self.method == Some(Method::Auto))
    }

    pub(crate) fn ask_for_schwarz(&self) -> bool {
        self.method == Some(Method::Schwarz) || self.imply_schwarz()
    }

    /// Whether they could be to blame for slow convergence.
    pub(crate) fn weaken_the_method(&self) -> bool {
        !matches!(self.coarse, None | Some(Coarse::Energy))
            || self.combination.unwrap_or_default() != Combination::default()
            || self.modes.or(self.edge_modes).is_some()
            || self.levels == Some(1)
    }
}

#[test]
fn the_defaults_are_the_solvers() {
    let [ours, solvers] = [Settings::default().into_options(), Options::default()];
    assert_eq!(format!("{ours:?}"), format!("{solvers:?}"));
}
