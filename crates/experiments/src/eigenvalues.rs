//! The spectra of Tables 2 and 4.

use std::fmt;

use anyhow::{Context, Result};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use wirebasket::{Modes, PaperCase, PlacedSpectrum, Point, Solver};

use crate::{PublishedEigenvalue, Space};

/// H/h = 32.
const CELLS_PER_AXIS: usize = 64;

/// An eigenproblem, and where it is posed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Site {
    /// The wire basket space's, on the face that the inclusions cross.
    Face,
    /// The vertex space's, on that face.
    FaceInterior,
    /// The vertex space's, on an edge along z.
    VerticalEdge,
    /// The wire basket space's, on a face across y.
    XzFace,
    /// The vertex space's, on that face.
    XzFaceInterior,
    /// The wire basket space's, on a face across x.
    YzFace,
    /// The vertex space's, on that face.
    YzFaceInterior,
}

/// A column of Table 2 or 4.
#[derive(Clone, Debug)]
pub struct SiteSpectrum {
    pub(crate) table: u8,
    pub(crate) case: PaperCase,
    pub(crate) site: Site,
    /// In ascending order.
    pub eigenvalues: Vec<Eigenvalue>,
}

/// An entry of Table 2 or 4, and what this solver makes of it.
#[derive(Clone, Debug)]
pub struct Eigenvalue {
    /// The paper's figure, and the reference's.
    pub published: PublishedEigenvalue,
    /// Ours.
    pub value: f64,
}

impl SiteSpectrum {
    /// Every column of both tables.
    pub fn compute_all() -> Result<Vec<Self>> {
        let published = PublishedEigenvalue::all()?;
        let mut spectra = Vec::new();
        for entries in published.chunk_by(|a, b| a.case == b.case) {
            let count = entries.iter().map(|entry| entry.index).max().unwrap_or(0);
            let by_space = Space::OF_THE_PAPER
                .par_iter()
                .map(|&space| lowest_everywhere(entries[0].case, space, count))
                .collect::<Result<Vec<_>>>()?;
            for column in entries.chunk_by(|a, b| a.site == b.site) {
                spectra.push(Self::pick(column, &by_space[column[0].site.space() as usize])?);
            }
        }
        Ok(spectra)
    }

    fn pick(column: &[PublishedEigenvalue], everywhere: &[PlacedSpectrum]) -> Result<Self> {
        let PublishedEigenvalue { table, case, site, .. } = column[0];
        let is_at_site = |spectrum: &&PlacedSpectrum| {
            spectrum.centre().iter().zip(site.centre(case)).all(|(a, b)| (a - b).abs() < 1e-9)
        };
        let found = everywhere.iter().find(is_at_site).map(|spectrum| spectrum.kept());
        let eigenvalue = |published: &PublishedEigenvalue| {
            let value = *found?.get(published.index - 1)?;
            Some(Eigenvalue { published: published.clone(), value })
        };
        let eigenvalues = column.iter().map(eigenvalue).collect::<Option<_>>();
        let eigenvalues = eigenvalues.with_context(|| format!("{case}, {site}: too few modes"))?;
        Ok(Self { table, case, site, eigenvalues })
    }

    /// The place in [`Self::eigenvalues`] of the first that is not below the threshold.
    pub(crate) fn first_left_out(&self) -> usize {
        self.eigenvalues.partition_point(|eigenvalue| eigenvalue.value < self.site.threshold())
    }

    /// The same for the paper, whose columns end there.
    pub(crate) fn first_left_out_in_paper(&self) -> Option<usize> {
        self.eigenvalues.iter().rposition(|eigenvalue| eigenvalue.published.paper.is_some())
    }
}

fn lowest_everywhere(case: PaperCase, space: Space, count: usize) -> Result<Vec<PlacedSpectrum>> {
    let problem = case.problem(CELLS_PER_AXIS, PaperCase::CONTRAST).build()?;
    Solver::spectra_of(&problem, &space.options().modes(Modes::Lowest(count)))
        .with_context(|| format!("cannot find the spectra of {case}, {space}"))
}

impl Site {
    fn space(self) -> Space {
        match self {
            Self::Face | Self::XzFace | Self::YzFace => Space::WireBasket,
            _ => Space::Vertex,
        }
    }

    /// Where the paper cuts its list. On the faces of Table 4's vertex space, that is higher than
    /// the threshold of the solves.
    pub(crate) fn threshold(self) -> f64 {
        match self {
            Self::FaceInterior => 0.0094,
            Self::Face | Self::XzFace | Self::YzFace => 0.0187,
            Self::VerticalEdge | Self::XzFaceInterior | Self::YzFaceInterior => 0.0378,
        }
    }

    fn centre(self, case: PaperCase) -> Point {
        match (self, case) {
            (Self::VerticalEdge, _) => [0.5, 0.5, 0.25],
            (Self::YzFace | Self::YzFaceInterior, _) => [0.5, 0.25, 0.25],
            (_, PaperCase::Face2) => [0.75, 0.5, 0.25],
            (_, PaperCase::Face3) => [0.25, 0.5, 0.75],
            (_, PaperCase::Face4) => [0.75, 0.5, 0.75],
            _ => [0.25, 0.5, 0.25],
        }
    }
}

impl fmt::Display for Site {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Face => "face",
            Self::FaceInterior => "face interior",
            Self::VerticalEdge => "vertical edge",
            Self::XzFace => "xz face",
            Self::XzFaceInterior => "xz face interior",
            Self::YzFace => "yz face",
            Self::YzFaceInterior => "yz face interior",
        })
    }
}
