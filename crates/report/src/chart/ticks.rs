//! Round numbers to mark along an axis.

use crate::interval::Interval;
use crate::number;

#[derive(Clone, Debug)]
pub(crate) struct Tick {
    pub value: f64,
    pub label: String,
}

impl Tick {
    pub fn at(value: f64) -> Self {
        Self { value, label: number::rounded(value, 6) }
    }
}

/// Multiples of 1, 2 or 5 times a power of ten, dividing `range` in at most `parts`.
pub(crate) fn linear(range: Interval, parts: usize) -> Vec<Tick> {
    if range.is_a_point() {
        return vec![Tick::at(range.low)];
    }
    let step = round_step(range.length() / parts as f64);
    // In a narrow range, neighbours differ only in late digits.
    multiples(range, step).map(|value| Tick { value, label: number::rounded(value, 14) }).collect()
}

/// Ticks for an axis that spans these powers of ten.
pub(crate) fn logarithmic(exponents: Interval, parts: usize) -> Vec<Tick> {
    let power = |exponent| 10_f64.powf(exponent);
    if exponents.length() < 1.0 {
        return linear(Interval { low: power(exponents.low), high: power(exponents.high) }, parts);
    }
    if exponents.length() < 2.1 {
        let decades = multiples(exponents.widened(1.0), 1.0);
        return decades
            .flat_map(|exponent| [1.0, 2.0, 5.0].map(|digit| digit * power(exponent)))
            .filter(|value| (exponents.low..=exponents.high).contains(&value.log10()))
            .map(Tick::at)
            .collect();
    }
    let step = round_step(exponents.length() / parts as f64).max(1.0);
    let tick =
        |exponent| Tick { value: power(exponent), label: number::power_of_ten(exponent as i32) };
    multiples(exponents, step).map(tick).collect()
}

fn round_step(at_least: f64) -> f64 {
    let decade = 10_f64.powf(at_least.log10().floor());
    let steps = [1.0, 2.0, 5.0].map(|digit| digit * decade);
    steps.into_iter().find(|&step| step >= at_least).unwrap_or(10.0 * decade)
}

fn multiples(range: Interval, step: f64) -> impl Iterator<Item = f64> {
    // An end that misses a multiple by rounding alone still gets its tick.
    let slack = 1e-6;
    let first = (range.low / step - slack).ceil() as i64;
    let last = (range.high / step + slack).floor() as i64;
    (first..=last).map(move |multiple| multiple as f64 * step)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(ticks: Vec<Tick>) -> Vec<String> {
        ticks.into_iter().map(|tick| tick.label).collect()
    }

    #[test]
    fn linear_ticks_are_round_and_reach_both_ends() {
        let ticks = linear(Interval { low: -0.2, high: 0.6 }, 5);
        assert_eq!(labels(ticks), ["−0.2", "0", "0.2", "0.4", "0.6"]);
    }

    #[test]
    fn a_single_precision_constant_is_labelled_as_it_was_typed() {
        let value = f64::from(0.1_f32);
        assert_eq!(labels(linear(Interval { low: value, high: value }, 5)), ["0.1"]);
    }

    #[test]
    fn many_decades_are_marked_by_powers_of_ten() {
        let ticks = logarithmic(Interval { low: -4.5, high: 4.5 }, 5);
        assert_eq!(labels(ticks), ["10⁻⁴", "10⁻²", "1", "10²", "10⁴"]);
    }

    #[test]
    fn few_decades_are_marked_in_between() {
        let ticks = logarithmic(Interval { low: 0.5, high: 1.8 }, 5);
        assert_eq!(labels(ticks), ["5", "10", "20", "50"]);
    }
}
