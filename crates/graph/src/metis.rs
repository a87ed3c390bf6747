//! METIS, behind one lock: it shares its random state between threads.

use std::ptr::null_mut;
use std::sync::{Mutex, PoisonError};

use metis::Idx;

use crate::{Lists, SubdomainId};

static LOCK: Mutex<()> = Mutex::new(());

/// METIS could not take or finish a graph.
#[derive(Clone, Debug, thiserror::Error)]
#[error("METIS failed: {0}")]
pub struct MetisError(String);

fn failure(cause: impl ToString) -> MetisError {
    MetisError(cause.to_string())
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
        if graph.items().iter().any(|&vertex| vertex as usize >= graph.len()) {
            return Err(failure("a neighbour is not a vertex of the graph"));
        }
        let ends = (0..graph.len()).map(|vertex| graph.span(vertex).end as Idx);
        Ok(Self {
            starts: std::iter::once(0).chain(ends).collect(),
            neighbours: graph.items().iter().map(|&vertex| vertex as Idx).collect(),
        })
    }
}

/// Splits the vertices into `parts` of similar size with few edges between them. A part may be
/// empty or disconnected.
pub fn partition(graph: &Lists<u32>, parts: usize) -> Result<Vec<SubdomainId>, MetisError> {
    let count = graph.len();
    // METIS prints complaints to standard output when its parts would be nearly empty.
    if parts <= 1 || count < 4 * parts || graph.items().is_empty() {
        return Ok((0..count).map(|vertex| SubdomainId::new(vertex * parts / count)).collect());
    }
    let adjacency = Adjacency::new(graph)?;
    let mut labels = vec![0; count];
    let _guard = LOCK.lock().unwrap_or_else(PoisonError::into_inner);
    metis::Graph::new(1, parts as Idx, &adjacency.starts, &adjacency.neighbours)
        .map_err(failure)?
        .part_kway(&mut labels)
        .map_err(failure)?;
    Ok(labels.into_iter().map(|label| SubdomainId::new(label as usize)).collect())
}

/// The vertices in an order of elimination that causes little fill.
#[allow(unsafe_code)]
pub fn nested_dissection(graph: &Lists<u32>) -> Result<Vec<u32>, MetisError> {
    if graph.items().is_empty() {
        return Ok((0..graph.len() as u32).collect());
    }
    let mut adjacency = Adjacency::new(graph)?;
    let mut count = graph.len() as Idx;
    let (mut order, mut inverse) = (vec![0; graph.len()], vec![0; graph.len()]);
    let _guard = LOCK.lock().unwrap_or_else(PoisonError::into_inner);
    // SAFETY: `Adjacency::new` checked the indices, both outputs have one place per vertex, and
    // null asks for no weights and the default options.
    let status = unsafe {
        metis_sys::METIS_NodeND(
            &mut count,
            adjacency.starts.as_mut_ptr(),
            adjacency.neighbours.as_mut_ptr(),
            null_mut(),
            null_mut(),
            order.as_mut_ptr(),
            inverse.as_mut_ptr(),
        )
    };
    if status != metis_sys::rstatus_et_METIS_OK {
        return Err(failure(format!("nested dissection ended with status {status}")));
    }
    Ok(order.into_iter().map(|vertex| vertex as u32).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn path(length: u32) -> Lists<u32> {
        (0..length)
            .map(|v| {
                [v.wrapping_sub(1), v + 1].into_iter().filter(|&n| n < length).collect::<Vec<_>>()
            })
            .collect()
    }

    #[test]
    fn a_path_is_cut_once() {
        let parts = partition(&path(100), 2).unwrap();
        assert_eq!(parts.windows(2).filter(|pair| pair[0] != pair[1]).count(), 1);
    }

    #[test]
    fn the_middle_of_a_path_is_eliminated_last() {
        let order = nested_dissection(&path(1001)).unwrap();
        assert!((350..650).contains(&order[1000]), "{}", order[1000]);
    }
}
