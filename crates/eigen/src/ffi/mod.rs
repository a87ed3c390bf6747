//! Safe wrappers of the Fortran libraries.
#![allow(unsafe_code)]

pub(crate) mod arpack;
pub(crate) mod lapack;

use std::ffi::c_int;
use std::sync::{LazyLock, Once};

unsafe extern "C" {
    fn openblas_set_num_threads(count: c_int);
}

/// Callers already run one pencil per thread, and OpenBLAS's own threads would reorder its sums.
fn use_one_blas_thread() {
    static ONCE: Once = Once::new();
    // SAFETY: any positive count is valid, and this crate's other calls wait for this one.
    ONCE.call_once(|| unsafe { openblas_set_num_threads(1) });
}

/// OpenBLAS maps 128 MB for each thread that calls it, and tries for ever if that fails. So the
/// libraries are left alone in a process whose address space is limited.
pub(crate) fn is_usable() -> bool {
    static IS_USABLE: LazyLock<bool> = LazyLock::new(|| {
        !limits_mappings(&std::fs::read_to_string("/proc/self/limits").unwrap_or_default())
    });
    *IS_USABLE
}

fn limits_mappings(limits: &str) -> bool {
    let labels = ["Max address space", "Max data size"];
    let mut values =
        limits.lines().filter_map(|line| labels.iter().find_map(|label| line.strip_prefix(label)));
    values.any(|soft_and_hard| !soft_and_hard.trim_start().starts_with("unlimited"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_soft_limit_on_mappings_rules_the_libraries_out() {
        let free = "Max stack size  8388608  unlimited\nMax address space  unlimited  unlimited";
        assert!(!limits_mappings(free) && !limits_mappings(""));
        assert!(limits_mappings("Max address space  409600000  unlimited  bytes"));
        assert!(limits_mappings("Max data size  409600000  409600000  bytes"));
    }
}
