//! The command's solver options, from their names and values as text.

use std::collections::BTreeMap;
use std::fmt;
use std::num::NonZeroUsize;

use wirebasket_solver::{self as solver, InstructionSet, Modes, Subdomains};
use wirebasket_study::{Choice, Session, Settings};

use crate::failure::Failure;

/// The error is what the value should have been.
type Parsed<T> = Result<T, String>;
type Setter = fn(&mut Options, &str) -> Parsed<()>;

/// These need no new set-up.
const OF_A_CALL: [(&str, Setter); 4] = [
    ("tol", |it, text| fraction(text).map(|value| it.settings.tolerance = value)),
    ("stop", |it, text| choice(text).map(|value| it.settings.stop = value)),
    ("max-iterations", |it, text| whole(text).map(|value| it.settings.max_iterations = value)),
    ("threads", |it, text| threads(text).map(|value| it.threads = value)),
];

const OF_THE_SET_UP: [(&str, Setter); 11] = [
    ("method", |it, text| choice(text).map(|value| it.settings.method = Some(value))),
    ("coarse", |it, text| choice(text).map(|value| it.settings.coarse = Some(value))),
    ("combine", |it, text| choice(text).map(|value| it.settings.combination = Some(value))),
    ("threshold", |it, text| threshold(text).map(|value| it.settings.modes = Some(value))),
    ("edge-threshold", |it, text| threshold(text).map(|rule| it.settings.edge_modes = Some(rule))),
    ("modes", |it, text| whole(text).map(|count| it.settings.modes = Some(Modes::Lowest(count)))),
    ("subdomains", |it, text| {
        positive(text).map(|count| it.settings.subdomains = Some(Subdomains::Count(count.get())))
    }),
    ("partitioner", |it, text| choice(text).map(|value| it.settings.partitioner = Some(value))),
    ("levels", |it, text| positive(text).map(|count| it.settings.levels = Some(count.get()))),
    ("precision", |it, text| choice(text).map(|value| it.settings.precision = Some(value))),
    ("instruction-set", |it, text| {
        instruction_set(text).map(|set| it.settings.instruction_set = set)
    }),
];

pub struct Options {
    settings: Settings,
    pub threads: NonZeroUsize,
    given: BTreeMap<&'static str, String>,
}

impl Default for Options {
    /// The host decides how the cores are used, so there is one thread unless it asks for more.
    fn default() -> Self {
        Self { settings: Settings::default(), threads: NonZeroUsize::MIN, given: BTreeMap::new() }
    }
}

impl Options {
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), Failure> {
        let (spelled, known) = (name.replace('_', "-"), OF_A_CALL.iter().chain(&OF_THE_SET_UP));
        let Some((name, set)) = known.clone().find(|(name, _)| *name == spelled) else {
            let remedy = format!("use {}", either(known.map(|(name, _)| *name)));
            return Err(Failure::bad_argument(format!("the option {name:?} is unknown"), remedy));
        };
        set(self, value.trim()).map_err(|wanted| {
            let cause = format!("the option {name} cannot be {value:?}");
            Failure::bad_argument(cause, format!("give {wanted}"))
        })?;
        self.given.insert(name, value.trim().to_owned());
        Ok(())
    }

    /// Refuses options that contradict each other, as the command does.
    pub fn check(&self) -> Result<(), Failure> {
        if self.given.contains_key("threshold") && self.given.contains_key("modes") {
            let cause = "the options threshold and modes both choose the modes";
            return Err(Failure::bad_argument(cause, "set only one of them"));
        }
        let Some(setting) = self.settings.auto_overruled_by() else { return Ok(()) };
        let option = match setting {
            "combination" => "combine",
            "modes" if self.given.contains_key("threshold") => "threshold",
            "edge_modes" => "edge-threshold",
            same => same,
        };
        Err(Failure::bad_argument(
            format!(
                "the option {option} chooses the Schwarz method, which contradicts method auto"
            ),
            "set method to schwarz, or leave it out",
        ))
    }

    pub fn for_the_solver(&self) -> solver::Options {
        self.settings.options(&Session::default())
    }

    /// Equal for options that give the same set-up.
    pub fn of_the_set_up(&self) -> Vec<Option<String>> {
        OF_THE_SET_UP.iter().map(|(name, _)| self.given.get(name).cloned()).collect()
    }
}

/// A line for each that was given.
impl fmt::Display for Options {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.given.iter().try_for_each(|(name, value)| writeln!(out, "{name}: {value}"))
    }
}

fn either<'a>(names: impl Iterator<Item = &'a str>) -> String {
    format!("one of {}", Vec::from_iter(names).join(", "))
}

fn choice<T: Choice>(text: &str) -> Parsed<T> {
    let found = T::NAMED.iter().find(|(name, _)| *name == text).map(|(_, value)| value.clone());
    found.ok_or_else(|| either(T::NAMED.iter().map(|(name, _)| *name)))
}

fn instruction_set(text: &str) -> Parsed<InstructionSet> {
    let available = InstructionSet::available();
    let found = available.iter().copied().find(|set| set.name() == text);
    found.ok_or_else(|| either(available.iter().map(|set| set.name())))
}

fn whole(text: &str) -> Parsed<usize> {
    text.parse().map_err(|_| "a whole number".into())
}

fn positive(text: &str) -> Parsed<NonZeroUsize> {
    text.parse().map_err(|_| "a whole number above 0".into())
}

fn threads(text: &str) -> Parsed<NonZeroUsize> {
    let count = positive(text).ok().filter(|count| count.get() <= Settings::MOST_THREADS);
    count.ok_or_else(|| format!("a whole number from 1 to {}", Settings::MOST_THREADS))
}

fn fraction(text: &str) -> Parsed<f64> {
    let number = text.parse().ok().filter(|&number| number > 0.0 && number < 1.0);
    number.ok_or_else(|| "a number between 0 and 1".into())
}

fn threshold(text: &str) -> Parsed<Modes> {
    let number = text.parse().ok().filter(|number| (0.0..f64::INFINITY).contains(number));
    let modes = number.map(Modes::Below).or((text == "auto").then_some(Modes::Automatic));
    modes.ok_or_else(|| "auto, or a number that is not negative".into())
}
