//! α, u and the size of the flux, sampled on a plane through the middle of the domain.

use wirebasket_report::{HeatMap, Raster, Report};
use wirebasket_solver::{Axis, Tensor};

use crate::fields::Fields;
use crate::geometry::{Frame, Plane, Reading};
use crate::ranks::Ranks;
use crate::text::significant;

/// A flux that strays no further from its mean, relatively, is drawn as one value.
const UNIFORM_FLUX: f64 = 1e-4;

/// The axes across and up the picture, and the one normal to it.
const PLANES: [[usize; 3]; 3] = [[0, 1, 2], [0, 2, 1], [1, 2, 0]];

pub struct Slice {
    plane: Plane,
    pixels: Vec<Pixel>,
}

/// All is 0 where no cell conducts.
#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Pixel {
    /// A tensor's largest eigenvalue.
    alpha: f64,
    u: f64,
    flux: f64,
}

impl Slice {
    pub fn through_the_middle(ranks: &Ranks, fields: &Fields<'_>) -> Vec<Self> {
        let planes = PLANES.map(|axes| fields.geometry.middle_plane(axes));
        let mut pictures =
            planes.each_ref().map(|plane| vec![Pixel::default(); plane.shape[0] * plane.shape[1]]);
        if fields.contributes {
            fields.geometry.sample(&planes, fields, &mut |reading| {
                let Reading { plane, pixel, alpha, u, flux: [x, y, z] } = reading;
                if alpha != Tensor::default() {
                    let (alpha, flux) = (alpha.largest_eigenvalue(), x.hypot(y).hypot(z));
                    pictures[plane][pixel] = Pixel { alpha, u, flux };
                }
            });
        }
        // No pixel is sampled by two ranks.
        pictures
            .iter_mut()
            .for_each(|pixels| ranks.comm.sum_each(bytemuck::cast_slice_mut(pixels)));
        let mut slices: Vec<_> = planes
            .into_iter()
            .zip(pictures)
            .map(|(plane, pixels)| Self { plane, pixels })
            .collect();
        even_out_a_uniform_flux(&mut slices);
        slices
    }

    pub(super) fn draw(&self, page: Report, frame: &Frame) -> Report {
        page.coefficient_slice(self.map(frame, |pixel| pixel.alpha))
            .solution_slice(self.map(frame, |pixel| pixel.u))
            .flux_slice(self.map(frame, |pixel| pixel.flux))
    }

    fn map(&self, frame: &Frame, field: fn(Pixel) -> f64) -> HeatMap {
        let Plane { axes: [across, up, normal], depth, shape } = self.plane;
        let raster = Raster::from_fn(shape, |place| {
            let pixel = self.pixels[self.plane.pixel(place)];
            if pixel.alpha > 0.0 { field(pixel) } else { f64::NAN }
        });
        let level = significant(frame.coordinate(normal, depth), 4);
        let title = format!("{} = {level}", Axis::ALL[normal]);
        HeatMap::new(title, raster, frame.extent(across), frame.extent(up))
    }
}

/// Stretched over all colours, the iteration's error would look like a pattern.
fn even_out_a_uniform_flux(slices: &mut [Slice]) {
    let pixels = slices.iter_mut().flat_map(|slice| &mut slice.pixels);
    let inside: Vec<_> = pixels.filter(|pixel| pixel.alpha > 0.0).collect();
    let mean = inside.iter().map(|pixel| pixel.flux).sum::<f64>() / inside.len() as f64;
    if inside.iter().all(|pixel| (pixel.flux - mean).abs() <= UNIFORM_FLUX * mean) {
        inside.into_iter().for_each(|pixel| pixel.flux = mean);
    }
}
