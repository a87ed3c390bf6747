//! SVG plots and an offline HTML report, from plain numbers.
//!
//! A [`Plot`] shows [`Series`] of points, a [`HeatMap`] shows a [`Raster`], a [`Figure`] sets
//! several of them in a grid, and a [`Report`] is the page that describes one solve. Drawing never
//! fails: empty, constant and non-finite data give a sensible picture, and every string stays text.
//!
//! ```
//! use wirebasket_report::{Axis, Figure, Plot, Series};
//!
//! let kappa = Plot::new("Condition number", Axis::log("contrast"), Axis::log("κ"))
//!     .series(Series::line("vertex", [[1.0, 12.0], [1e4, 24.0], [1e8, 25.5]]).with_markers())
//!     .series(Series::line("1 + 1/λ", [[1.0, 8.0], [1e8, 14.0]]).dashed().colour(0));
//! let spectrum = Plot::new("A face", Axis::linear("rank"), Axis::log("λ").zero_below(1e-12))
//!     .series(Series::spectrum("", [-3e-17, 5.8e-8, 7.2e-3, 0.11]))
//!     .threshold("threshold", 0.04);
//! let svg = Figure::new("Enrichment").panels([kappa, spectrum]).to_svg();
//! assert!(svg.starts_with("<svg"));
//! ```

mod axis;
mod chart;
mod error;
mod extent;
mod figure;
mod heat_map;
mod interval;
mod number;
mod page;
mod plot;
mod raster;
mod series;
mod text;

pub use axis::{Axis, Scale};
pub use error::ReportError;
pub use extent::Extent;
pub use figure::{Figure, Panel};
pub use heat_map::HeatMap;
pub use page::{ModeSite, Report};
pub use plot::Plot;
pub use raster::Raster;
pub use series::Series;
