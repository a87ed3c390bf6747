//! Vertex colouring.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::Lists;

/// Colours the vertices so that neighbours differ, with few colours, numbered from zero.
///
/// This is Brélaz's rule: next comes the vertex whose neighbours have the most colours.
pub fn colour(graph: &Lists<u32>) -> Vec<u32> {
    const UNCOLOURED: u32 = u32::MAX;
    let mut colours = vec![UNCOLOURED; graph.len()];
    let mut taken: Vec<Vec<u32>> = vec![Vec::new(); graph.len()];
    let urgency = |vertex: usize, taken: usize| (taken, graph[vertex].len(), Reverse(vertex));
    let mut queue: BinaryHeap<_> = (0..graph.len()).map(|vertex| urgency(vertex, 0)).collect();
    while let Some((_, _, Reverse(vertex))) = queue.pop() {
        if colours[vertex] != UNCOLOURED {
            continue;
        }
        let first_free = taken[vertex].iter().zip(0..).take_while(|&(&a, b)| a == b).count() as u32;
        colours[vertex] = first_free;
        for neighbour in graph[vertex].iter().map(|&neighbour| neighbour as usize) {
            if colours[neighbour] == UNCOLOURED
                && let Err(place) = taken[neighbour].binary_search(&first_free)
            {
                taken[neighbour].insert(place, first_free);
                queue.push(urgency(neighbour, taken[neighbour].len()));
            }
        }
    }
    colours
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn even_cycles_take_two_colours_and_odd_ones_three() {
        for (length, needed) in [(10, 2), (11, 3)] {
            let cycle: Lists<u32> =
                (0..length).map(|v| [(v + 1) % length, (v + length - 1) % length]).collect();
            let colours = colour(&cycle);
            assert_eq!(colours.iter().max(), Some(&(needed - 1)));
            assert!((0..cycle.len()).all(|v| colours[v] != colours[cycle[v][0] as usize]));
        }
    }
}
