//! Undoes a scaling of a matrix's rows, or of its rows and columns alike.

use super::rows::Rows;
use super::survey::Survey;
use crate::{Network, UnknownId};

/// Row factors that span more than this come from convection, and not from volumes.
const WIDEST_SPAN: f64 = 1e30;
/// A scaled diffusion matrix has a negative sum in about half of its rows, and a plain one in none
/// but those beside a fixed side.
const NEGATIVE_ROWS: f64 = 0.05;
/// A row's sum, as a share of its diagonal, that is beyond rounding even in single precision.
const NOTABLE: f64 = 1e-5;
/// A scaling is kept if it leaves at most this share of the row sums, and of their negative ones.
const GAIN: f64 = 0.25;
/// Sweeps come in rounds. A few rounds leave a vector that is smooth enough. More follow while each
/// gains this much, since a kernel that is within reach must be found exactly.
const SWEEPS: usize = 8;
const ROUNDS: std::ops::Range<usize> = 3..20;
const BRISK: f64 = 0.125;

/// The factors of the rows that make the free ones symmetric, if any do. Each row takes its factor
/// from one neighbour, so the caller must check the result.
pub(super) fn row_factors(rows: &Rows<'_>, survey: &Survey) -> Option<Vec<f64>> {
    let (mut factors, mut reached) = (vec![0.0; rows.len()], Vec::new());
    for first in 0..rows.len() {
        if factors[first] != 0.0 {
            continue;
        }
        factors[first] = 1.0;
        reached.extend(survey.is_free(first).then_some(first));
        let mut next = 0;
        while let Some(&row) = reached.get(next) {
            for (column, value) in rows.off_diagonal(row) {
                if factors[column] == 0.0 && survey.is_free(column) {
                    let factor = factors[row] * (value / rows.get(column, row));
                    if factor > 1.0 / WIDEST_SPAN && factor < WIDEST_SPAN {
                        factors[column] = factor;
                        reached.push(column);
                    }
                }
            }
            next += 1;
        }
        reached.clear();
    }
    factors.iter().any(|&factor| factor != 1.0).then_some(factors)
}

/// If the network's smooth errors are not nearly constant, the positive vector v that they follow.
/// With V for its diagonal matrix, those of V A V are.
///
/// It is found by Gauss–Seidel sweeps on A v = 0.
pub(super) fn smooth_vector(network: &Network, diagonal: &[f64]) -> Option<Vec<f64>> {
    let shares = network.ground().iter().zip(diagonal).map(|(ground, diagonal)| ground / diagonal);
    let negative_rows = shares.filter(|&share| share < -NOTABLE).count();
    if negative_rows as f64 <= NEGATIVE_ROWS * diagonal.len() as f64 {
        return None;
    }
    let (ones, rows) = (vec![1.0; diagonal.len()], UnknownId::range(diagonal.len()));
    let before = Misfit::of(network, diagonal, &ones);
    // This is v itself if the coefficient is uniform.
    let mut v: Vec<f64> = diagonal.iter().map(|diagonal| diagonal.sqrt().recip()).collect();
    let mut misfit = Misfit::of(network, diagonal, &v);
    if before.gross < misfit.gross {
        (v, misfit) = (ones, before);
    }
    // If many rows are held at these, the smooth errors change sign, and no scaling helps.
    let floors: Vec<f64> = v.iter().map(|v| v / WIDEST_SPAN).collect();
    let (mut held, most_held) = (0, diagonal.len() / 100);
    for round in 1..=ROUNDS.end {
        for _ in 0..SWEEPS {
            held = 0;
            for row in rows.clone().chain(rows.clone().rev()) {
                let value = pull(network, &v, row) / diagonal[row.index()];
                if value > floors[row.index()] {
                    v[row.index()] = value;
                } else {
                    held += 1;
                }
            }
        }
        let last = std::mem::replace(&mut misfit, Misfit::of(network, diagonal, &v));
        if held > most_held || (round >= ROUNDS.start && misfit.gross >= BRISK * last.gross) {
            break;
        }
    }
    (misfit.negative < GAIN * before.negative
        && misfit.gross < GAIN * before.gross
        && held <= most_held)
        .then_some(v)
}

/// Replaces A by V A V.
pub(super) fn rescale(network: &mut Network, diagonal: &mut [f64], v: &[f64]) {
    // In a conductor the terms cancel by the contrast, so the sum carries its own rounding along.
    let ground = |row: UnknownId| {
        let (mut sum, mut lost) = (0.0, 0.0);
        let mut add = |a: f64, b: f64| {
            let (term, before) = (a * b, sum);
            sum += term;
            let taken = sum - before;
            lost += a.mul_add(b, -term) + ((before - (sum - taken)) + (term - taken));
        };
        add(diagonal[row.index()], v[row.index()]);
        network.for_each_link(row, |other, weight| add(-weight, v[other.index()]));
        (sum + lost) * v[row.index()]
    };
    *network = Network::from_rows(UnknownId::range(v.len()).map(ground).collect(), |row, links| {
        network.for_each_link(UnknownId::new(row), |other, weight| {
            links.push((other, weight * (v[row] * v[other.index()])));
        });
    });
    diagonal.iter_mut().zip(v).for_each(|(diagonal, v)| *diagonal *= v * v);
}

/// The row sums of V A V as shares of its diagonal, added up without signs.
#[derive(Clone, Copy, Default)]
struct Misfit {
    gross: f64,
    negative: f64,
}

impl Misfit {
    fn of(network: &Network, diagonal: &[f64], v: &[f64]) -> Self {
        UnknownId::range(v.len()).fold(Self::default(), |Self { gross, negative }, row| {
            let share = 1.0 - pull(network, v, row) / (diagonal[row.index()] * v[row.index()]);
            Self { gross: gross + share.abs(), negative: negative - share.min(0.0) }
        })
    }
}

/// Σ w v over a row's links.
#[inline]
fn pull(network: &Network, v: &[f64], row: UnknownId) -> f64 {
    let mut sum = 0.0;
    network.for_each_link(row, |other, weight| sum += weight * v[other.index()]);
    sum
}
