//! Work that each thread does in a table of its own, with an entry for every node or subdomain.

/// How many of `count` elements go into one table. More tables cost more to merge than they save.
pub(crate) fn share_of(count: usize) -> usize {
    const MOST_TABLES: usize = 8;
    const LEAST_SHARE: usize = 1 << 14;
    count.div_ceil(rayon::current_num_threads().min(MOST_TABLES)).max(LEAST_SHARE)
}
