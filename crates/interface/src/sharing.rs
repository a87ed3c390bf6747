//! The subdomains that share each unknown.

use rayon::prelude::*;
use wirebasket_graph::{Lists, SubdomainId, UnknownId};

const CHUNK: usize = 1 << 15;

/// The transpose of the subdomains' closures, in chunks so that threads build it together.
#[derive(Clone, Debug)]
pub(crate) struct Sharing(Vec<Lists<SubdomainId>>);

impl Sharing {
    pub(crate) fn new(unknown_count: usize, closures: &[Vec<UnknownId>]) -> Self {
        let mut touching = vec![Vec::new(); unknown_count.div_ceil(CHUNK)];
        for (subdomain, mut closure) in
            SubdomainId::range(closures.len()).zip(closures.iter().map(Vec::as_slice))
        {
            while let Some(first) = closure.first() {
                let (chunk, run) = (first.index() / CHUNK, closure);
                closure = &run[run.partition_point(|unknown| unknown.index() / CHUNK == chunk)..];
                touching[chunk].push((subdomain, &run[..run.len() - closure.len()]));
            }
        }
        let transpose = |(chunk, runs): (usize, &Vec<(SubdomainId, &[UnknownId])>)| {
            let pairs = runs.iter().flat_map(|&(subdomain, run)| {
                run.iter().map(move |unknown| (unknown.index() % CHUNK, subdomain))
            });
            Lists::grouped(CHUNK.min(unknown_count - chunk * CHUNK), pairs)
        };
        Self(touching.par_iter().enumerate().map(transpose).collect())
    }

    #[inline]
    pub(crate) fn of(&self, unknown: UnknownId) -> &[SubdomainId] {
        &self.0[unknown.index() / CHUNK][unknown.index() % CHUNK]
    }
}
