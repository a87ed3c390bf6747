//! How far a solve has come, and about how long it has left.

use std::sync::{Mutex, PoisonError};
use std::time::Instant;

use wirebasket_solver::Progress;

use crate::text::significant;

/// A rate from fewer iterations says little.
const LEAST_STEPS: usize = 2;

/// Times the iterations that a progress line hears of.
#[derive(Default)]
pub struct Pace(Mutex<Option<Lap>>);

/// Iterations in an unbroken row.
#[derive(Clone, Copy)]
struct Lap {
    started: Instant,
    first: usize,
    latest: usize,
}

impl Pace {
    /// As in "iteration 7, at 3.1e-4, about 40 s left". It must hear of each iteration.
    pub fn describe(&self, step: Progress) -> String {
        let text = format!("iteration {}, at {}", step.iteration(), significant(step.measure(), 2));
        match self.seconds_each(step.iteration(), Instant::now()) {
            Some(each) if step.iterations_left().is_finite() => {
                format!("{text}, about {} left", roughly(each * step.iterations_left()))
            }
            _ => text,
        }
    }

    fn seconds_each(&self, iteration: usize, now: Instant) -> Option<f64> {
        let mut kept = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        // Solves that run in step each report the same iteration.
        let goes_on = |lap: &Lap| matches!(iteration.checked_sub(lap.latest), Some(0 | 1));
        let lap = kept.filter(goes_on).unwrap_or(Lap { started: now, first: iteration, latest: 0 });
        *kept = Some(Lap { latest: iteration, ..lap });
        let steps = iteration - lap.first;
        (steps >= LEAST_STEPS).then(|| (now - lap.started).as_secs_f64() / steps as f64)
    }
}

fn roughly(seconds: f64) -> String {
    match seconds {
        ..90.0 => format!("{:.0} s", seconds.max(1.0)),
        ..5400.0 => format!("{:.0} min", seconds / 60.0),
        _ => format!("{} h", significant(seconds / 3600.0, 2)),
    }
}

#[test]
fn the_pace_is_that_of_the_latest_solve_alone() {
    let (pace, start) = (Pace::default(), Instant::now());
    let each =
        [(1, 0), (2, 3), (3, 8), (3, 8), (1, 50), (2, 51), (3, 52)].map(|(iteration, at)| {
            pace.seconds_each(iteration, start + std::time::Duration::from_secs(at))
        });
    assert_eq!(each, [None, None, Some(4.0), Some(4.0), None, None, Some(1.0)]);
    assert_eq!([0.2, 41.3, 200.0, 9000.0].map(roughly), ["1 s", "41 s", "3 min", "2.5 h"]);
}
