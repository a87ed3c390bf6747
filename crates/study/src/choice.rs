//! The words for the solver's choices, which all front ends and the JSON share.

use std::mem::discriminant;

use wirebasket_solver::{Coarse, Combination, Method, Partitioner, Precision, Stop};

/// A setting that a user chooses by name.
pub trait Choice: Clone + 'static {
    /// Each name with its value.
    const NAMED: &[(&str, Self)];

    /// Its name, or "custom" for a value of the caller's own.
    fn name(&self) -> &'static str {
        let named = Self::NAMED.iter().find(|(_, value)| discriminant(value) == discriminant(self));
        named.map_or("custom", |(name, _)| name)
    }
}

impl Choice for Stop {
    const NAMED: &[(&str, Self)] = &[("error", Self::Error), ("residual", Self::Residual)];
}

impl Choice for Method {
    const NAMED: &[(&str, Self)] = &[("auto", Self::Auto), ("schwarz", Self::Schwarz)];
}

impl Choice for Coarse {
    const NAMED: &[(&str, Self)] = &[
        ("energy", Self::Energy),
        ("wire-basket", Self::WireBasket),
        ("vertex", Self::Vertex),
        ("gdsw", Self::Gdsw),
        ("geneo", Self::Geneo),
        ("none", Self::None),
    ];
}

impl Choice for Combination {
    const NAMED: &[(&str, Self)] =
        &[("multiplicative", Self::Multiplicative), ("additive", Self::Additive)];
}

impl Choice for Partitioner {
    const NAMED: &[(&str, Self)] = &[("bisection", Self::Bisection), ("metis", Self::Metis)];
}

impl Choice for Precision {
    const NAMED: &[(&str, Self)] = &[("mixed", Self::Mixed), ("double", Self::Double)];
}
