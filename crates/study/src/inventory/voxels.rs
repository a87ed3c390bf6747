//! What an array or an image stack holds.

use std::collections::BTreeMap;

use serde::Serialize;
use wirebasket_io::Volume;
use wirebasket_solver::{Axis, VoxelGrid, Window};

use crate::error::Result;
use crate::fields::layers_of;
use crate::footprint;
use crate::labels::{Block, Census, Label, Notation};
use crate::pores::{Clusters, Surroundings, Sweep, Touch};
use crate::ranks::Ranks;
use crate::remedy::{Remedy, Wording};
use crate::session::Session;
use crate::summary::Summary;
use crate::text::{count, counted, list, memory, percent, product, significant};
use crate::voxels::Store;

/// Reading this many at a time shows a file of any size in little memory.
const VOXELS_AT_ONCE: usize = 1 << 24;
const MOST_LABELS_SHOWN: usize = 32;
/// Among very many labels, one with less of the voxels is taken for a grey value, which has no path.
const LEAST_SHARE_AMONG_MANY: f64 = 0.02;

/// What an image holds. Triples are along x, y and z.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct VoxelInfo {
    pub shape: [usize; 3],
    pub spacing: [f64; 3],
    pub stated_spacing: Option<[f64; 3]>,
    pub unit: Option<String>,
    pub size: [f64; 3],
    pub voxels: usize,
    pub dtype: String,
    pub components: usize,
    #[serde(flatten)]
    pub content: VoxelContent,
}

/// Integers are labels, and floating-point numbers are values.
#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum VoxelContent {
    Labels(Vec<LabelInfo>),
    Values(ValueInfo),
}

/// A label, with its `fraction` of the voxels. A conductivity with this label as its phase takes
/// about `memory_bytes`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct LabelInfo {
    pub label: i64,
    pub voxels: usize,
    pub fraction: f64,
    pub memory_bytes: usize,
}

/// Over all components. The range is that of the finite values.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct ValueInfo {
    pub min: f64,
    pub max: f64,
    pub zero: usize,
    pub not_finite: usize,
}

impl VoxelInfo {
    pub(crate) fn of(session: &Session, store: &Store, grid: VoxelGrid) -> Result<Self> {
        let (ranks, voxels) = (&session.ranks, grid.cells().len());
        let (mut census, mut values) = (Census::new(store.notation(), []), ValueInfo::NONE);
        session.agree(in_portions(store, ranks.slab(grid.shape()), |portion| match portion {
            Block::Floats(portion) => portion.into_iter().for_each(|value| values.add(value)),
            labels => census.add(&labels),
        }))?;
        let content = if store.notation() == Notation::Integer {
            let census = census.summed_over(&ranks.comm);
            let needs = memory_by_phase(session, store, &census)?;
            let info = |(label, count): (Label, u64)| LabelInfo {
                label: label.0,
                memory_bytes: needs.get(&label).copied().unwrap_or(footprint::of_labels(store)),
                voxels: count as usize,
                fraction: count as f64 / voxels as f64,
            };
            VoxelContent::Labels(census.entries().map(info).collect())
        } else {
            VoxelContent::Values(values.merged_over(ranks))
        };
        Ok(Self {
            shape: grid.shape(),
            spacing: grid.spacing(),
            stated_spacing: store.file().and_then(Volume::stated_spacing),
            unit: store.file().and_then(Volume::unit).map(str::to_owned),
            size: grid.size(),
            voxels,
            dtype: store.data_type().to_string(),
            components: store.components(),
            content,
        })
    }

    pub(super) fn describe(&self, summary: &mut Summary, wording: Wording) {
        let short = |value| significant(value, 6);
        summary.row("Voxels", format!("{} = {}", product(self.shape), count(self.voxels)));
        if let Some(stated) = self.stated_spacing {
            let unit = self.unit.as_ref().map_or(String::new(), |unit| format!(" {unit}"));
            let verdict = if stated == self.spacing { "" } else { ", not used" };
            summary.row("Stated voxel size", product(stated.map(short)) + &unit + verdict);
        }
        summary.row("Size", product(self.size.map(short)));
        summary.row("Type", format!("{}, {} in each voxel", self.dtype, self.components));
        match &self.content {
            VoxelContent::Labels(labels) => {
                let shown = labels.iter().take(MOST_LABELS_SHOWN);
                for LabelInfo { label, voxels, fraction, .. } in shown.clone() {
                    let share = format!("{}, {}", percent(*fraction), counted(*voxels, "voxel"));
                    summary.row(format!("Label {label}"), share);
                }
                if labels.len() > MOST_LABELS_SHOWN {
                    let rest = Remedy::ListLabels.in_the_words_of(wording);
                    summary.row("Labels", format!("{} in all, {rest}", count(labels.len())));
                }
                let need =
                    |it: &LabelInfo| format!("{} for {}", memory(it.memory_bytes as f64), it.label);
                summary.row("Memory", format!("as the phase, about {}", list(shown.map(need))));
            }
            VoxelContent::Values(ValueInfo { min, max, zero, not_finite }) => {
                if min <= max {
                    summary.row("Values", format!("{} to {}", short(*min), short(*max)));
                }
                summary.row("Zero", count(*zero));
                summary.row("Not finite", count(*not_finite));
            }
        }
    }
}

fn in_portions(store: &Store, slab: Window, mut take: impl FnMut(Block)) -> Result<()> {
    let [nx, ny, _] = store.shape();
    let mut portions = layers_of(slab, VOXELS_AT_ONCE.div_ceil(nx * ny));
    portions.try_for_each(|portion| store.read(&portion).map(&mut take))
}

/// What a conductivity takes with each label that may have a path. One sweep follows them all.
fn memory_by_phase(
    session: &Session,
    store: &Store,
    census: &Census,
) -> Result<BTreeMap<Label, usize>> {
    let (ranks, shape) = (&session.ranks, store.shape());
    let share = if census.has_many_labels() { LEAST_SHARE_AMONG_MANY } else { 0.0 };
    let least = share * census.voxels_where(|_| true) as f64;
    let phases = census.entries().filter(|&(_, count)| count as f64 >= least);
    let phases: BTreeMap<Label, u8> = phases.map(|(label, _)| label).zip(1..=u8::MAX).collect();
    if phases.is_empty() {
        return Ok(BTreeMap::new());
    }
    let mut sweep = Sweep::new(shape, ranks.slab(shape).range(2), Touch::Faces);
    session.agree(in_portions(store, ranks.slab(shape), |portion| {
        let classes = portion.classes(|label| phases.get(&label).copied().unwrap_or(0));
        sweep.add(&classes.codes, &classes.table);
    }))?;
    let by_class = Clusters::of_slabs(ranks, shape, sweep.finish(), Touch::Faces).by_class();
    let need = |(label, class): (Label, u8)| {
        let clusters = by_class.get(&class.into())?;
        let axes = Axis::ALL.map(|axis| clusters.reach(axis, Surroundings::Insulated));
        Some((label, footprint::of_conductivity(store, axes)))
    };
    Ok(phases.into_iter().filter_map(need).collect())
}

impl ValueInfo {
    const NONE: Self = Self { min: f64::INFINITY, max: f64::NEG_INFINITY, zero: 0, not_finite: 0 };

    fn add(&mut self, value: f64) {
        if value.is_finite() {
            (self.min, self.max) = (self.min.min(value), self.max.max(value));
            self.zero += usize::from(value == 0.0);
        } else {
            self.not_finite += 1;
        }
    }

    fn merged_over(self, ranks: &Ranks) -> Self {
        Self {
            min: -ranks.largest(-self.min),
            max: ranks.largest(self.max),
            zero: ranks.comm.total(self.zero),
            not_finite: ranks.comm.total(self.not_finite),
        }
    }
}
