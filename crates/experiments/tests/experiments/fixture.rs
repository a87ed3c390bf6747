//! Results that the tests share, computed once.

use std::sync::LazyLock;

use indicatif::ProgressBar;
use wirebasket_experiments::{Plan, Results};

/// All eigenvalues, the solves at H/h = 8, and one point of each sweep.
pub static RESULTS: LazyLock<Results> = LazyLock::new(|| {
    let plan = Plan { finest: 8, contrasts: vec![1e2], tilings: vec![1] };
    Results::compute(&plan, &ProgressBar::hidden()).unwrap()
});
