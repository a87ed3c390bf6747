//! Signs that an image is not what its user takes it for.

use std::collections::BTreeSet;

use wirebasket_solver::{Axis, Comm, Window};

use super::palette::Palette;
use crate::labels::{Census, Classes, Label, Notation};
use crate::materials::Material;
use crate::message::Message;
use crate::remedy::Remedy;
use crate::text::{self, counted, percent};

/// Segmentations have few labels. One more than this ends the search.
const FEW_LABELS: usize = 16;
/// One grey value holds far less of an image than this, and a pore space's label mostly more.
const LEAST_SHARE_OF_A_PHASE: f64 = 0.1;
/// A core's cross-section changes by less, although its rim is rough or it stands a little askew.
const NOTABLE_CHANGE_OF_SECTION: f64 = 0.1;

/// For values that are taken as α, but are numbered the way that segmenting tools number labels.
/// Zeros and ones alone give the same α either way.
pub fn labels_as_floats(comm: &Comm, values: &[f64]) -> Option<Message> {
    const NO_LABEL: u32 = u32::MAX;
    let mut seen = BTreeSet::new();
    for run in values.chunk_by(f64::eq) {
        let label = run[0] as u16;
        seen.insert(if f64::from(label) == run[0] { label.into() } else { NO_LABEL });
        if seen.len() > FEW_LABELS || seen.contains(&NO_LABEL) {
            break;
        }
    }
    let seen = BTreeSet::from_iter(comm.gather(&Vec::from_iter(seen)));
    let (&lowest, &highest) = seen.first().zip(seen.last())?;
    let are_few = (2..=FEW_LABELS).contains(&seen.len()) && (2..NO_LABEL).contains(&highest);
    let count_up = highest as usize == seen.len();
    (are_few && (lowest == 0 || highest == 255 || count_up)).then(|| {
        let values = text::list(seen.iter());
        let fact = format!("the values ({values}) are taken as α, but they look like labels");
        Message::new(fact, Remedy::NameFloatLabels)
    })
}

/// For a label that conducts among very many that do not.
pub fn one_label_among_many(
    census: &Census,
    materials: &[Material],
    palette: &Palette,
) -> Option<Message> {
    let conducting = census.voxels_where(|label| palette.conducts(label));
    let share = conducting as f64 / census.voxels_where(|_| true) as f64;
    let has_range = materials.iter().any(|material| material.name.contains(".."));
    (census.has_many_labels() && !has_range && share < LEAST_SHARE_OF_A_PHASE).then(|| {
        let (values, share) = (census.listed(), percent(share));
        let fact = format!("the image has {values}, and those named are only {share} of it");
        Message::new(fact, Remedy::UseRange)
    })
}

/// For NaN among labels, which no range holds.
pub fn missing_values(census: &Census, materials: &[Material]) -> Option<Message> {
    let missing = census.voxels_where(|label| label == Label::of_float(f64::NAN)) as usize;
    let is_named = materials.iter().any(|material| material.name.eq_ignore_ascii_case("nan"));
    (census.notation != Notation::Integer && missing > 0 && !is_named).then(|| {
        let fact = format!("NaN in {} is in no range of values", counted(missing, "voxel"));
        Message::new(fact, "if those are no part of the sample, name the label nan as outside")
    })
}

/// For a sample that is no prism along `axis`. In this rank's `slab`, what is inside has class 1.
pub fn uneven_cross_section(
    comm: &Comm,
    layers: usize,
    slab: Window,
    classes: &Classes<'_>,
    axis: Axis,
) -> Option<Message> {
    let mut sections = vec![0.0; layers];
    let (length, inside) = (slab.shape()[0], |&code: &u8| classes.table[usize::from(code)]);
    for (number, row) in classes.codes.chunks(length).enumerate() {
        if axis == Axis::X {
            sections.iter_mut().zip(row).for_each(|(sum, code)| *sum += f64::from(inside(code)));
        } else {
            let count: usize = row.iter().map(|code| usize::from(inside(code))).sum();
            sections[slab.place_of(number * length)[axis.index()]] += count as f64;
        }
    }
    comm.sum_each(&mut sections);
    let [least, most] = [f64::min, f64::max].map(|pick| sections.iter().copied().reduce(pick));
    let ratio = least? / most?;
    (ratio < 1.0 - NOTABLE_CHANGE_OF_SECTION).then(|| {
        let fact = format!(
            "along {axis}, the sample's smallest cross-section is {} of its largest, \
             and the conductivity is taken over their mean",
            percent(ratio)
        );
        Message::new(fact, "measure along the core's own axis, or crop the image")
    })
}
