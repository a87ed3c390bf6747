//! The part of an image that is studied.

use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use wirebasket_solver::{Axis, Window};

use crate::error::{Error, Result, refuse_if};

/// A box of voxels. It converts from three ranges along x, y and z, and parses from
/// `X0:X1,Y0:Y1,Z0:Z1`.
///
/// Ends are as in a Python slice. The upper one is not included, a negative one counts from the far
/// side, and one that is left out or lies beyond the image stands for the image's own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Crop([Span; 3]);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Span {
    start: Option<i128>,
    end: Option<i128>,
}

impl Crop {
    /// What it keeps of an image of this shape.
    pub(crate) fn window(&self, shape: [usize; 3]) -> Result<Window> {
        let kept = [0, 1, 2].map(|axis| self.0[axis].within(shape[axis]));
        for axis in Axis::ALL {
            let (span, count) = (self.0[axis.index()], shape[axis.index()]);
            refuse_if(
                kept[axis.index()].is_empty(),
                format!("the crop {span} along {axis} keeps no voxel"),
                format!("give the lower end first, within the image's 0:{count}"),
            )?;
        }
        Ok(Window::new(kept.clone().map(|range| range.start), kept.map(|range| range.end)))
    }
}

impl Span {
    fn within(self, count: usize) -> Range<usize> {
        let count = count as i128;
        let place = |end: i128| (if end < 0 { end + count } else { end }).clamp(0, count) as usize;
        place(self.start.unwrap_or(0))..place(self.end.unwrap_or(count))
    }

    fn parse(text: &str) -> Option<Self> {
        let end = |text: &str| (!text.trim().is_empty()).then(|| text.trim().parse()).transpose();
        let (low, high) = text.split_once(':')?;
        Some(Self { start: end(low).ok()?, end: end(high).ok()? })
    }
}

impl fmt::Display for Span {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [start, end] =
            [self.start, self.end].map(|end| end.map_or(String::new(), |end| end.to_string()));
        write!(formatter, "{start}:{end}")
    }
}

impl From<[Range<usize>; 3]> for Crop {
    fn from(ranges: [Range<usize>; 3]) -> Self {
        Self(ranges.map(|it| Span { start: Some(it.start as i128), end: Some(it.end as i128) }))
    }
}

impl FromStr for Crop {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let spans: Option<Vec<Span>> = text.split(',').map(Span::parse).collect();
        spans.and_then(|spans| spans.try_into().ok()).map(Self).ok_or_else(|| {
            Error::new(
                format!("{text:?} is no box of voxels"),
                "give two whole ends along each of x, y and z, or leave some out: 0:100,50:,:",
            )
        })
    }
}

#[test]
fn ends_are_those_of_a_python_slice() {
    let window = |text: &str| text.parse::<Crop>().and_then(|crop| crop.window([10, 20, 30])).ok();
    assert_eq!(window(":,:,:"), Some(Window::whole([10, 20, 30])));
    assert_eq!(window("2:-3, -5: ,-99:99"), Some(Window::new([2, 15, 0], [7, 20, 30])));
    let wrong = ["3:3,:,:", ":,20:,:", ":,:,5:2", ":,:", "1,:,:", "::2,:,:", "0.5:,:,:"];
    assert_eq!(wrong.map(window), [None; 7]);
}
