//! METIS, on the runtime in `runtime/`, which keeps all its state in the calling thread.
#![allow(unsafe_code)]

use std::ffi::c_int;
use std::mem::replace;

use metis_sys::idx_t as Idx;

use crate::{Lists, SubdomainId};

unsafe extern "C" {
    fn wirebasket_metis_order(
        count: Idx,
        starts: *mut Idx,
        neighbours: *mut Idx,
        order: *mut Idx,
        places: *mut Idx,
    ) -> c_int;

    fn wirebasket_metis_partition(
        count: Idx,
        starts: *mut Idx,
        neighbours: *mut Idx,
        parts: Idx,
        labels: *mut Idx,
    ) -> c_int;
}

/// METIS could not take or finish a graph.
#[derive(Clone, Debug, thiserror::Error)]
#[error("METIS failed: {0}")]
pub struct MetisError(String);

fn failure(cause: impl ToString) -> MetisError {
    MetisError(cause.to_string())
}

fn check_status(status: c_int) -> Result<(), MetisError> {
    match status {
        metis_sys::rstatus_et_METIS_OK => Ok(()),
        metis_sys::rstatus_et_METIS_ERROR_MEMORY => Err(failure("it ran out of memory")),
        _ => Err(failure(format!("it ended with status {status}"))),
    }
}

/// A graph in METIS's integers.
struct Adjacency {
    starts: Vec<Idx>,
    neighbours: Vec<Idx>,
}

impl Adjacency {
    fn new(graph: &Lists<u32>) -> Result<Self, MetisError> {
        if graph.items().len().max(graph.len()) > Idx::MAX as usize {
            return Err(failure("the graph is too large for 32-bit indices"));
        }
        check(graph)?;
        // METIS expects each edge once.
        let mut last_seen_from = vec![usize::MAX; graph.len()];
        let (mut starts, mut neighbours) = (vec![0], Vec::with_capacity(graph.items().len()));
        for (vertex, list) in graph.iter().enumerate() {
            let is_new =
                |&&other: &&u32| replace(&mut last_seen_from[other as usize], vertex) != vertex;
            neighbours.extend(list.iter().filter(is_new).map(|&other| other as Idx));
            starts.push(neighbours.len() as Idx);
        }
        Ok(Self { starts, neighbours })
    }
}

/// METIS checks nothing: on any of these faults it writes out of bounds, or never ends.
fn check(graph: &Lists<u32>) -> Result<(), MetisError> {
    let count = graph.len();
    let edges = (0..count).flat_map(|a| graph[a].iter().map(move |&b| (b as usize, a as u32)));
    match edges.clone().find(|&(to, from)| to >= count || to == from as usize) {
        Some((to, from)) if to >= count => Err(failure(format!(
            "vertex {from} lists {to} as a neighbour, but there are only {count} vertices\n  \
             number them from zero"
        ))),
        Some((_, from)) => Err(failure(format!(
            "vertex {from} lists itself as a neighbour\n  leave out a matrix's diagonal"
        ))),
        None => Ok(()),
    }?;
    let mut listed_by = vec![u32::MAX; count];
    for (vertex, listing) in (0..).zip(Lists::grouped(count, edges).iter()) {
        graph[vertex as usize].iter().for_each(|&other| listed_by[other as usize] = vertex);
        if let Some(other) = listing.iter().find(|&&other| listed_by[other as usize] != vertex) {
            return Err(failure(format!(
                "vertex {other} lists {vertex} as a neighbour, but {vertex} does not list {other}\n  \
                 give each edge from both of its ends"
            )));
        }
    }
    Ok(())
}

/// Splits the vertices into `parts` of similar size with few edges between them. A part may be
/// empty or disconnected.
///
/// # Errors
///
/// If the graph has a loop, a one-way edge, or a neighbour that is no vertex.
pub fn partition(graph: &Lists<u32>, parts: usize) -> Result<Vec<SubdomainId>, MetisError> {
    let (count, mut adjacency) = (graph.len(), Adjacency::new(graph)?);
    // METIS prints complaints to standard output when its parts would be nearly empty.
    if parts <= 1 || count < 4 * parts || graph.items().is_empty() {
        return Ok((0..count).map(|vertex| SubdomainId::new(vertex * parts / count)).collect());
    }
    let mut labels = vec![0; count];
    // SAFETY: `Adjacency::new` made a simple, symmetric graph, and each vertex has a label.
    check_status(unsafe {
        wirebasket_metis_partition(
            count as Idx,
            adjacency.starts.as_mut_ptr(),
            adjacency.neighbours.as_mut_ptr(),
            parts as Idx,
            labels.as_mut_ptr(),
        )
    })?;
    Ok(labels.into_iter().map(|label| SubdomainId::new(label as usize)).collect())
}

/// The vertices in an order of elimination that causes little fill.
///
/// # Errors
///
/// As for [`partition`].
pub fn nested_dissection(graph: &Lists<u32>) -> Result<Vec<u32>, MetisError> {
    if graph.items().is_empty() {
        return Ok((0..graph.len() as u32).collect());
    }
    let mut adjacency = Adjacency::new(graph)?;
    let (mut order, mut places) = (vec![0; graph.len()], vec![0; graph.len()]);
    // SAFETY: `Adjacency::new` made a simple, symmetric graph, and both outputs have a place for
    // each vertex.
    check_status(unsafe {
        wirebasket_metis_order(
            graph.len() as Idx,
            adjacency.starts.as_mut_ptr(),
            adjacency.neighbours.as_mut_ptr(),
            order.as_mut_ptr(),
            places.as_mut_ptr(),
        )
    })?;
    Ok(order.into_iter().map(|vertex| vertex as u32).collect())
}

#[cfg(test)]
mod tests {
    use std::ptr::null_mut;
    use std::thread;

    use super::*;

    fn path(length: u32) -> Lists<u32> {
        (0..length)
            .map(|v| {
                [v.wrapping_sub(1), v + 1].into_iter().filter(|&n| n < length).collect::<Vec<_>>()
            })
            .collect()
    }

    /// A cube of points with six neighbours each.
    fn cube(side: u32) -> Lists<u32> {
        let along = move |v: u32, stride: u32| {
            let place = v / stride % side;
            [(place > 0).then(|| v - stride), (place + 1 < side).then_some(v + stride)]
        };
        let neighbours = |v| [1, side, side * side].map(|stride| along(v, stride));
        (0..side.pow(3)).map(|v| neighbours(v).into_iter().flatten().flatten()).collect()
    }

    fn digest(numbers: impl IntoIterator<Item = u32>) -> u32 {
        numbers.into_iter().fold(0, |sum, number| sum.wrapping_mul(31).wrapping_add(number))
    }

    /// The digests are from METIS 5.2.1 with all of GKlib, on Linux.
    #[test]
    fn threads_that_work_at_once_get_the_results_of_a_plain_metis() {
        let graph = cube(16);
        let check = || {
            let parts = partition(&graph, 30).unwrap();
            assert_eq!(digest(parts.iter().map(|part| part.index() as u32)), 0x30c7a3e3);
            assert_eq!(digest(nested_dissection(&graph).unwrap()), 0xa0b43aec);
        };
        thread::scope(|scope| (0..4).for_each(|_| _ = scope.spawn(check)));
    }

    /// Such vertices are merged first, which is where METIS sorts.
    #[test]
    fn vertices_with_the_same_neighbours_are_eliminated_together() {
        let graph = cube(8);
        let neighbours = |twin: u32| {
            let others = graph[twin as usize / 2].iter().flat_map(|v| [2 * v, 2 * v + 1]);
            others.chain([twin ^ 1])
        };
        let order = nested_dissection(&(0..1024).map(neighbours).collect()).unwrap();
        assert!(order.chunks(2).all(|pair| pair[0] ^ 1 == pair[1]));
    }

    #[test]
    #[cfg(target_os = "linux")]
    fn the_signals_that_the_process_catches_never_change() {
        let caught = || {
            let status = std::fs::read_to_string("/proc/self/status").unwrap();
            let mask = status.lines().find_map(|line| line.strip_prefix("SigCgt:")).unwrap();
            // Above these are the C library's own.
            u64::from_str_radix(mask.trim(), 16).unwrap() % (1 << 31)
        };
        let (before, graph) = (caught(), cube(24));
        let metis = thread::spawn(move || (nested_dissection(&graph), partition(&graph, 50)));
        while !metis.is_finished() {
            assert_eq!(caught(), before);
        }
        assert!(matches!(metis.join().unwrap(), (Ok(_), Ok(_))));
    }

    /// Connected parts of a graph in two pieces are the one error that is easy to bring about.
    #[test]
    fn an_error_inside_metis_comes_back_as_a_status() {
        let pairs: Lists<u32> = [[1], [0], [3], [2]].into_iter().collect();
        let Adjacency { mut starts, mut neighbours } = Adjacency::new(&pairs).unwrap();
        let (mut options, mut labels) = ([-1; metis_sys::METIS_NOPTIONS as usize], [0; 4]);
        options[metis_sys::moptions_et_METIS_OPTION_CONTIG as usize] = 1;
        for _ in 0..20 {
            // SAFETY: as in `partition`, and null asks for no weights.
            let status = unsafe {
                metis_sys::METIS_PartGraphKway(
                    &mut 4,
                    &mut 1,
                    starts.as_mut_ptr(),
                    neighbours.as_mut_ptr(),
                    null_mut(),
                    null_mut(),
                    null_mut(),
                    &mut 2,
                    null_mut(),
                    null_mut(),
                    options.as_mut_ptr(),
                    &mut 0,
                    labels.as_mut_ptr(),
                )
            };
            assert_eq!(status, metis_sys::rstatus_et_METIS_ERROR);
        }
    }

    #[test]
    fn a_path_is_cut_once() {
        let parts = partition(&path(100), 2).unwrap();
        assert_eq!(parts.windows(2).filter(|pair| pair[0] != pair[1]).count(), 1);
    }

    #[test]
    fn loops_one_way_edges_and_strange_vertices_are_refused_at_any_size() {
        for length in [3, 500] {
            for (extra, cause) in [(0, "itself"), (2, "2 does not list 0"), (length, "only")] {
                let mut lists: Vec<Vec<u32>> = path(length).iter().map(<[u32]>::to_vec).collect();
                lists[0].push(extra);
                let graph = lists.into_iter().collect();
                for error in [nested_dissection(&graph).err(), partition(&graph, 2).err()] {
                    assert!(error.unwrap().to_string().contains(cause), "{cause}");
                }
            }
        }
    }

    #[test]
    fn repeated_edges_count_once() {
        let twice: Lists<u32> = path(500).iter().map(|list| list.repeat(2)).collect();
        assert_eq!(nested_dissection(&twice).unwrap(), nested_dissection(&path(500)).unwrap());
    }

    #[test]
    fn the_middle_of_a_path_is_eliminated_last() {
        let order = nested_dissection(&path(1001)).unwrap();
        assert!((350..650).contains(&order[1000]), "{}", order[1000]);
    }
}
