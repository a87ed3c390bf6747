//! Recursive coordinate bisection.

use rayon::prelude::*;

use crate::{Bounds, Point, SubdomainId};

/// Single precision halves the memory that each split moves.
struct Item {
    offset: [f32; 3],
    index: u32,
}

/// Splits points into `parts` of equal size, halving the longest extent each time. Parts with
/// close numbers are close in space.
pub fn bisect(points: &[Point], parts: usize) -> Vec<SubdomainId> {
    let bounds = Bounds::around(points.iter().copied());
    let length = bounds.size().into_iter().fold(f64::MIN_POSITIVE, f64::max);
    let offset = |point: &Point| {
        std::array::from_fn(|axis| ((point[axis] - bounds.min()[axis]) / length) as f32)
    };
    let mut items: Vec<Item> = points
        .par_iter()
        .enumerate()
        .map(|(index, point)| Item { offset: offset(point), index: index as u32 })
        .collect();
    let mut labels = vec![SubdomainId::default(); points.len()];
    split(&mut items, &mut labels, 0, parts.max(1));
    let mut by_point = labels.clone();
    items.iter().zip(labels).for_each(|(item, label)| by_point[item.index as usize] = label);
    by_point
}

fn split(items: &mut [Item], labels: &mut [SubdomainId], first: usize, parts: usize) {
    if parts == 1 || items.is_empty() {
        return labels.fill(SubdomainId::new(first));
    }
    let size = Bounds::around(items.iter().map(|item| item.offset.map(f64::from))).size();
    let axis =
        (0..3).fold(0, |longest, axis| if size[axis] > size[longest] { axis } else { longest });
    let left_parts = parts / 2;
    let middle = (items.len() as u128 * left_parts as u128 / parts as u128) as usize;
    // Offsets are not negative, so their bits sort as they do.
    items.select_nth_unstable_by_key(middle, |item| {
        u64::from(item.offset[axis].to_bits()) << 32 | u64::from(item.index)
    });
    let ((left, right), (left_labels, right_labels)) =
        (items.split_at_mut(middle), labels.split_at_mut(middle));
    rayon::join(
        || split(left, left_labels, first, left_parts),
        || split(right, right_labels, first + left_parts, parts - left_parts),
    );
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn points_on_a_line_are_split_into_equal_runs() {
        let points: Vec<Point> = (0..9).rev().map(|y| [0.0, f64::from(y), 0.0]).collect();
        let parts: Vec<usize> = bisect(&points, 3).into_iter().map(SubdomainId::index).collect();
        assert_eq!(parts, [2, 2, 2, 1, 1, 1, 0, 0, 0]);
    }
}
