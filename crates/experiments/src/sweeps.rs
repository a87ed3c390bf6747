//! The runs of the two sweeps, all at H/h = 8. In both, the space changes fastest.

use wirebasket::PaperCase;

use crate::{Run, Space, Thresholds};

/// Every distribution and space at each contrast, without enrichment and with it.
pub(crate) fn in_contrast(contrasts: &[f64]) -> Vec<Run> {
    let mut runs = Vec::new();
    for &case in PaperCase::ALL {
        let at = |&contrast| Space::ALL.map(|space| Run { contrast, ..Run::new(case, space) });
        let enriched = contrasts.iter().flat_map(at);
        runs.extend(enriched.clone().map(|run| Run { thresholds: Thresholds::NONE, ..run }));
        runs.extend(enriched);
    }
    runs
}

/// Every enriched space on each tiling of the distribution that has all the inclusions.
pub(crate) fn in_subdomains(tilings: &[usize]) -> Vec<Run> {
    let run = |space| Run::new(PaperCase::FacesAndEdge, space);
    tilings.iter().flat_map(|&tiles| Space::ALL.map(|space| Run { tiles, ..run(space) })).collect()
}
