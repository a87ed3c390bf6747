//! Where the added modes sit, seen along each axis.

use std::collections::BTreeMap;

use crate::chart::canvas::Canvas;
use crate::chart::colour_scale::ColourScale;
use crate::chart::map_frame::MapFrame;
use crate::{Extent, Scale};

/// Sites are gathered in this many bins a side, which bounds the file's size.
const BINS: f64 = 24.0;

/// A place on the interface where modes were added to the coarse space.
#[derive(Clone, Copy, Debug)]
pub struct ModeSite {
    position: [f64; 3],
    count: usize,
}

impl ModeSite {
    /// `count` modes at `position`.
    pub fn new(position: [f64; 3], count: usize) -> Self {
        Self { position, count }
    }
}

/// The sites, and the box that they lie in.
#[derive(Clone, Debug)]
pub(super) struct Modes {
    domain: [Extent; 3],
    sites: Vec<ModeSite>,
}

/// The sites that a projection brings together.
#[derive(Default)]
struct Disc {
    count: f64,
    centre: [f64; 2],
}

impl Disc {
    fn add(&mut self, position: [f64; 2], count: f64) {
        self.count += count;
        let weight = count / self.count;
        self.centre = [0, 1].map(|i| (1.0 - weight) * self.centre[i] + weight * position[i]);
    }
}

impl Modes {
    pub fn new(domain: [Extent; 3], sites: impl IntoIterator<Item = ModeSite>) -> Self {
        let shows = |site: &ModeSite| site.count > 0 && site.position.iter().all(|x| x.is_finite());
        Self { domain, sites: sites.into_iter().filter(shows).collect() }
    }

    pub fn count(&self) -> usize {
        self.sites.iter().fold(0, |sum, site| sum.saturating_add(site.count))
    }

    pub fn projections(&self) -> [Canvas; 3] {
        [self.draw([0, 1], 2), self.draw([0, 2], 1), self.draw([1, 2], 0)]
    }

    fn draw(&self, plane: [usize; 2], line_of_sight: usize) -> Canvas {
        let discs = self.discs(plane);
        let counts = || discs.iter().map(|disc| disc.count);
        let mut colours =
            ColourScale::fitted(Scale::Linear, colorous::VIRIDIS, counts().chain([0.0]));
        let colours = colours.as_mut().expect("the scale holds zero at least");
        colours.ruler.ticks.retain(|tick| tick.value.fract() == 0.0);

        let map = MapFrame::new(&plane.map(|axis| self.domain[axis].clone()), Some(colours));
        let mut canvas = map.frame.canvas();
        map.frame.draw_grid(&mut canvas);
        map.draw_axes(&mut canvas, &format!("Seen along {}", self.domain[line_of_sight].name()));
        let largest = counts().fold(1.0, f64::max);
        for Disc { count, centre } in &discs {
            if let Some(pixel) = map.frame.pixel(*centre) {
                let radius = (6.0 * (count / largest).sqrt()).max(2.0);
                canvas.disc(pixel, radius, format!("#{:x}", colours.colour(*count)));
            }
        }
        canvas
    }

    /// The largest come last, so that they are drawn on top.
    fn discs(&self, plane: [usize; 2]) -> Vec<Disc> {
        let mut bins = BTreeMap::<_, Disc>::new();
        for ModeSite { position, count } in &self.sites {
            let fractions = plane.map(|axis| self.domain[axis].range().fraction(position[axis]));
            let disc = bins.entry(fractions.map(|at| (at * BINS).round() as u8)).or_default();
            disc.add(plane.map(|axis| position[axis]), *count as f64);
        }
        let mut discs: Vec<_> = bins.into_values().collect();
        discs.sort_by(|a, b| a.count.total_cmp(&b.count));
        discs
    }
}
