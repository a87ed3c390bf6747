//! Which connected parts of a periodic graph wind round the period.

use std::array::from_fn;

use crate::Lists;

/// A number of periods along each axis.
type Periods = [i64; 3];

/// An edge of a graph that repeats along three axes.
#[derive(Clone, Copy, Debug)]
pub struct PeriodStep {
    ends: [usize; 2],
    shift: Periods,
}

impl PeriodStep {
    /// From the first end to the copy of the second that lies `shift` periods further.
    pub fn new(ends: [usize; 2], shift: [i64; 3]) -> Self {
        Self { ends, shift }
    }
}

/// Where the paths lead that join a vertex of a periodic graph to a copy of itself.
///
/// A connected part with such a path goes on for ever. One without may cross the period's side,
/// but it ends.
#[derive(Clone, Debug)]
pub struct ClosedPaths {
    axes: Vec<u8>,
    span: Vec<Periods>,
}

impl ClosedPaths {
    /// Follows `steps` both ways, among `count` vertices.
    pub fn find(count: usize, steps: impl Iterator<Item = PeriodStep> + Clone) -> Self {
        let both_ways = steps.flat_map(|PeriodStep { ends: [a, b], shift }| {
            [(a, (b, shift)), (b, (a, shift.map(|periods| -periods)))]
        });
        let neighbours = Lists::grouped(count, both_ways);
        // Each vertex is laid in the period where it is first reached. A step that reaches it in
        // another closes a path.
        let mut laid: Vec<Option<Periods>> = vec![None; count];
        let (mut axes, mut span) = (vec![0; count], Vec::new());
        for first in 0..count {
            if laid[first].is_some() {
                continue;
            }
            laid[first] = Some([0; 3]);
            let (mut part, mut next, mut of_part) = (vec![(first, [0; 3])], 0, 0);
            while let Some(&(vertex, period)) = part.get(next) {
                for &(other, shift) in &neighbours[vertex] {
                    let reached: Periods = from_fn(|axis| period[axis] + shift[axis]);
                    if let Some(earlier) = laid[other] {
                        let path: Periods = from_fn(|axis| reached[axis] - earlier[axis]);
                        (0..3).for_each(|axis| of_part |= u8::from(path[axis] != 0) << axis);
                        span.extend(is_independent(&span, path).then_some(path));
                    } else {
                        laid[other] = Some(reached);
                        part.push((other, reached));
                    }
                }
                next += 1;
            }
            part.into_iter().for_each(|(vertex, _)| axes[vertex] = of_part);
        }
        Self { axes, span }
    }

    /// A bit for each axis that the vertex's connected part winds along, with x lowest.
    pub fn axes_of(&self, vertex: usize) -> u8 {
        self.axes[vertex]
    }

    /// Independent displacements, in periods, that span those of all the paths.
    pub fn span(&self) -> &[[i64; 3]] {
        &self.span
    }
}

fn is_independent(span: &[Periods], path: Periods) -> bool {
    let cross = |a: Periods, b: Periods| -> Periods {
        from_fn(|axis| {
            a[(axis + 1) % 3] * b[(axis + 2) % 3] - a[(axis + 2) % 3] * b[(axis + 1) % 3]
        })
    };
    match *span {
        [] => path != [0; 3],
        [line] => cross(line, path) != [0; 3],
        [a, b] => {
            cross(a, b).iter().zip(path).map(|(normal, path)| normal * path).sum::<i64>() != 0
        }
        _ => false,
    }
}

#[test]
fn a_diagonal_path_winds_along_two_axes_but_spans_one_direction() {
    let diagonal = [([0, 1], [1, 0, 0]), ([1, 0], [0, 1, 0]), ([2, 2], [-2, -2, 0])];
    let there_and_back = [([3, 4], [0, 0, 1]), ([4, 3], [0, 0, -1])];
    let steps = diagonal.into_iter().chain(there_and_back);
    let paths = ClosedPaths::find(5, steps.map(|(ends, shift)| PeriodStep::new(ends, shift)));
    assert_eq!(from_fn(|vertex| paths.axes_of(vertex)), [0b11, 0b11, 0b11, 0, 0]);
    assert_eq!(paths.span().len(), 1);
}
