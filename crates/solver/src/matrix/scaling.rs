//! Undoes a scaling of a matrix's rows, or of its rows and columns alike.

use super::links::FreeRows;
use super::rows::Rows;
use super::survey::Survey;
use crate::network::Halo;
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

/// The factors of the rows and ghosts that make the free ones symmetric, if any do. Each row takes its
/// factor from one neighbour, so the caller must check the result.
pub(super) fn row_factors(rows: &Rows<'_>, survey: &Survey) -> Option<Vec<f64>> {
    let (mut factors, mut reached) = (vec![0.0; rows.halo.len()], Vec::new());
    // The row from which each was reached.
    let mut roots: Vec<usize> = (0..rows.len()).collect();
    for first in 0..rows.len() {
        if factors[first] != 0.0 {
            continue;
        }
        factors[first] = 1.0;
        reached.extend(survey.is_free(first).then_some(first));
        let mut next = 0;
        while let Some(&row) = reached.get(next) {
            for (column, value) in rows.off_diagonal(row) {
                if column < rows.len() && factors[column] == 0.0 && survey.is_free(column) {
                    let factor = factors[row] * (value / rows.get(column, row));
                    if is_plausible(factor) {
                        (factors[column], roots[column]) = (factor, first);
                        reached.push(column);
                    }
                }
            }
            next += 1;
        }
        reached.clear();
    }
    match_across_ranks(rows, survey, &roots, &mut factors);
    rows.comm().any(factors.iter().any(|&factor| factor != 1.0)).then_some(factors)
}

fn is_plausible(factor: f64) -> bool {
    factor > 1.0 / WIDEST_SPAN && factor < WIDEST_SPAN
}

/// The rows of one root have their factors up to a multiplier. Each set takes that from a neighbour on
/// another rank whose factors go back to an earlier row, until all go back to the first.
fn match_across_ranks(rows: &Rows<'_>, survey: &Survey, roots: &[usize], factors: &mut [f64]) {
    let mut origins: Vec<u64> = (0..rows.len()).map(|row| rows.names.of(row) as u64).collect();
    let mut multipliers = vec![1.0; rows.len()];
    loop {
        let their_origins = rows.halo.fetch(|row| origins[roots[row]]);
        let theirs = rows.halo.fetch(|row| (multipliers[roots[row]] * factors[row]).to_bits());
        let mut has_changed = false;
        for ((ghost, origin), factor) in (rows.len()..).zip(their_origins).zip(theirs) {
            factors[ghost] = f64::from_bits(factor);
            for (row, value) in rows.off_diagonal(ghost).filter(|_| survey.is_free(ghost)) {
                if survey.is_free(row) && origin < origins[roots[row]] {
                    let factor = factors[ghost] * (value / rows.get(row, ghost));
                    if is_plausible(factor) {
                        (origins[roots[row]], has_changed) = (origin, true);
                        multipliers[roots[row]] = factor / factors[row];
                    }
                }
            }
        }
        if !rows.comm().any(has_changed) {
            break;
        }
    }
    factors.iter_mut().zip(roots).for_each(|(factor, &root)| *factor *= multipliers[root]);
}

/// If the network's smooth errors are not nearly constant, the positive vector v that they follow.
/// With V for its diagonal matrix, those of V A V are.
///
/// It is found by Gauss–Seidel sweeps on A v = 0.
pub(super) fn smooth_vector(free_rows: &FreeRows, halo: &Halo) -> Option<Vec<f64>> {
    let (FreeRows { network, diagonal, .. }, comm) = (free_rows, halo.comm());
    let shares = network.ground().iter().zip(diagonal).map(|(ground, diagonal)| ground / diagonal);
    let negative_rows = comm.total(shares.filter(|&share| share < -NOTABLE).count());
    let size = comm.total(halo.own());
    if negative_rows as f64 <= NEGATIVE_ROWS * size as f64 {
        return None;
    }
    let (ones, rows) = (vec![1.0; diagonal.len()], UnknownId::range(halo.own()));
    let misfit_of = |v: &[f64]| Misfit::of(free_rows, halo, v);
    let before = misfit_of(&ones);
    // This is v itself if the coefficient is uniform.
    let mut v: Vec<f64> = diagonal.iter().map(|diagonal| diagonal.sqrt().recip()).collect();
    let mut misfit = misfit_of(&v);
    if before.gross < misfit.gross {
        (v, misfit) = (ones, before);
    }
    // If many rows are held at these, the smooth errors change sign, and no scaling helps.
    let floors: Vec<f64> = v.iter().map(|v| v / WIDEST_SPAN).collect();
    let (mut held, most_held) = (0, size / 100);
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
            halo.refresh(&mut v);
        }
        held = comm.total(held);
        let last = std::mem::replace(&mut misfit, misfit_of(&v));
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
pub(super) fn rescale(FreeRows { network, diagonal, .. }: &mut FreeRows, halo: &Halo, v: &[f64]) {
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
    let mut ground: Vec<f64> = UnknownId::range(halo.own()).map(ground).collect();
    ground.resize(halo.len(), 0.0);
    *network = Network::from_rows(ground, |row, links| {
        network.for_each_link(UnknownId::new(row), |other, weight| {
            links.push((other, weight * (v[row] * v[other.index()])));
        });
    });
    diagonal.iter_mut().zip(v).for_each(|(diagonal, v)| *diagonal *= v * v);
}

/// The row sums of V A V as shares of its diagonal, added up without signs.
#[derive(Clone, Copy)]
struct Misfit {
    gross: f64,
    negative: f64,
}

impl Misfit {
    fn of(FreeRows { network, diagonal, .. }: &FreeRows, halo: &Halo, v: &[f64]) -> Self {
        let [gross, negative] = halo.product().sums(|rows| {
            rows.fold([0.0; 2], |[gross, negative], row| {
                let share = 1.0 - pull(network, v, UnknownId::new(row)) / (diagonal[row] * v[row]);
                [gross + share.abs(), negative - share.min(0.0)]
            })
        });
        Self { gross, negative }
    }
}

/// Σ w v over a row's links.
#[inline]
fn pull(network: &Network, v: &[f64], row: UnknownId) -> f64 {
    let mut sum = 0.0;
    network.for_each_link(row, |other, weight| sum += weight * v[other.index()]);
    sum
}
