//! Writes a report and a figure of made-up numbers, to look at after a change of style.
//!
//! `cargo run -p wirebasket-report --example gallery -- FOLDER`

use std::path::PathBuf;
use std::{env, fs, io};

use wirebasket_report::{
    Axis, Extent, Figure, HeatMap, ModeSite, Plot, Raster, Report, Scale, Series,
};

fn main() -> io::Result<()> {
    let folder = env::args_os().nth(1).map_or_else(env::temp_dir, PathBuf::from);
    fs::write(folder.join("gallery.html"), report().to_html())?;
    fs::write(folder.join("gallery.svg"), figure().to_svg())?;
    println!("wrote gallery.html and gallery.svg in {}", folder.display());
    Ok(())
}

fn domain() -> [Extent; 3] {
    [("x", 1200.0), ("y", 2200.0), ("z", 170.0)].map(|(name, end)| Extent::new(name, 0.0..=end))
}

fn waves(x: f64, y: f64) -> f64 {
    (9.0 * x + 3.0 * (7.0 * y).sin()).sin() * (11.0 * y).cos()
}

/// Three slices of `field`, which is given on the unit square.
fn slices(field: fn(f64, f64) -> f64) -> [HeatMap; 3] {
    let raster = Raster::from_fn([120, 120], |[i, j]| field(i as f64 / 119.0, j as f64 / 119.0));
    [("z = 85", [0, 1]), ("y = 1100", [0, 2]), ("x = 600", [1, 2])].map(|(title, plane)| {
        let [across, up] = plane.map(|axis| domain()[axis].clone());
        HeatMap::new(title, raster.clone(), across, up)
    })
}

fn report() -> Report {
    let alpha = slices(|x, y| if waves(x, y) < -0.8 { 0.0 } else { 1e4_f64.powf(waves(x, y)) });
    let u = slices(|x, y| if waves(x, y) < -0.8 { f64::NAN } else { 1.0 - y + 0.1 * waves(x, y) });
    let eigenvalues = (-20_000..80_000).map(|i| (f64::from(i.max(0)) / 7e4).powi(3));
    let sites = (0..4000).map(|i| {
        let [x, y, z] = [i % 10, i / 10 % 40, i / 400].map(|step| f64::from(step) + 0.5);
        ModeSite::new(
            [120.0 * x, 55.0 * y, 17.0 * z],
            (3.0 * waves(x / 10.0, (y + z) / 50.0)) as usize,
        )
    });
    let report = Report::new("reservoir.npy")
        .warning("Rounding limits the residual to 3e-9.")
        .summary("Unknowns", "1,148,874")
        .summary("Subdomains", "2,464")
        .summary("Coarse dimension", "31,020")
        .summary("Iterations", 16)
        .summary("Energy", 9378.12)
        .summary("Peak memory", "412 MB")
        .note("2.1% of the cells reach no fixed side and were left out.")
        .convergence("residual", (0..=16).map(|step| 0.3_f64.powi(step)))
        .tolerance(1e-8)
        .spectrum(eigenvalues, Some(0.04))
        .modes(domain(), sites)
        .phase("reading", 0.021)
        .phase("eigenproblems", 0.24)
        .phase("local factors", 0.31)
        .phase("iterations", 0.72);
    let report = alpha.into_iter().fold(report, Report::coefficient_slice);
    u.into_iter().fold(report, Report::solution_slice)
}

fn figure() -> Figure {
    let sweep =
        |kappa: fn(f64) -> f64| (0..=10).map(|e| 10_f64.powi(e)).map(move |c| [c, kappa(c)]);
    let contrast = Plot::new("Against contrast", Axis::log("contrast"), Axis::log("κ"))
        .series(Series::line("no enrichment", sweep(|c| 12.0 + c / 9.0)).with_markers())
        .series(Series::line("vertex", sweep(|c| 250.0 - 238.0 / c.powf(0.3))).with_markers())
        .series(Series::line("wire basket", sweep(|c| 16.0 - 5.0 / c.sqrt())).with_markers())
        .series(Series::line("1 + 1/λ", sweep(|c| 4.0 - 2.0 / c)).dashed().colour(2));
    let subdomains = Axis::log("subdomains").ticks([8.0, 64.0, 216.0, 512.0]);
    let scaling =
        Plot::new("Against size", subdomains, Axis::linear("iterations").including([0.0])).series(
            Series::line("vertex", [[8.0, 24.0], [64.0, 31.0], [512.0, 33.0]]).with_markers(),
        );
    let spectrum = Plot::new("Spectra", Axis::linear("rank"), Axis::log("λ").zero_below(1e-12))
        .series(Series::spectrum("face", [-2e-17, 5.8e-8, 3e-7, 7.2e-3, 7.2e-3, 0.05, 0.2]))
        .series(Series::spectrum("edge", [1e-6, 0.02, 0.1, 0.3]))
        .threshold("threshold", 0.0378);
    let [inclusions, ..] = slices(|x, y| if waves(x, y) > 0.6 { 1e6 } else { 1.0 });
    let [_, constant, _] = slices(|_, _| 2.5e-7);
    Figure::new("Gallery")
        .panels([contrast, scaling, spectrum])
        .panels([inclusions.scale(Scale::Log), constant])
        .panel(Plot::new("Empty", Axis::linear("x"), Axis::log("y")))
}
