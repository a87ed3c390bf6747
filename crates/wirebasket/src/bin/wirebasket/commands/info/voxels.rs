//! What an array or an image stack holds.

use serde::Serialize;
use wirebasket::{VoxelGrid, Window};
use wirebasket_io::{IoError, Volume, Voxels};

use crate::failure::Result;
use crate::medium::census::Census;
use crate::ranks::Ranks;
use crate::session::Session;
use crate::summary::Summary;
use crate::text::{count, counted, percent, product, significant};

/// Reading this many at a time shows a file of any size in little memory.
const VOXELS_AT_ONCE: usize = 1 << 24;
const MOST_LABELS_SHOWN: usize = 32;

#[derive(Serialize)]
pub struct VoxelInfo {
    shape: [usize; 3],
    spacing: [f64; 3],
    size: [f64; 3],
    voxels: usize,
    dtype: String,
    components: usize,
    #[serde(flatten)]
    content: Content,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Content {
    Labels(Vec<LabelInfo>),
    Values(ValueInfo),
}

#[derive(Serialize)]
struct LabelInfo {
    label: i64,
    voxels: usize,
    fraction: f64,
}

/// Over all components. The range is that of the finite values.
#[derive(Serialize)]
struct ValueInfo {
    min: f64,
    max: f64,
    zero: usize,
    not_finite: usize,
}

impl VoxelInfo {
    pub fn of(session: &Session, volume: &Volume, grid: VoxelGrid) -> Result<Self> {
        let (ranks, voxels) = (&session.ranks, grid.cells().len());
        let (mut census, mut values) = (Census::default(), ValueInfo::NONE);
        session.agree(in_portions(volume, ranks.slab(grid.shape()), |portion| match portion {
            Voxels::Labels(labels) => census.add(labels.counts()),
            Voxels::Values(portion) => portion.into_iter().for_each(|value| values.add(value)),
            _ => {}
        }))?;
        let content = if volume.holds_labels() {
            let info = |(label, count): (i64, u64)| LabelInfo {
                label,
                voxels: count as usize,
                fraction: count as f64 / voxels as f64,
            };
            Content::Labels(census.summed_over(&ranks.comm).0.into_iter().map(info).collect())
        } else {
            Content::Values(values.merged_over(ranks))
        };
        Ok(Self {
            shape: grid.shape(),
            spacing: grid.spacing(),
            size: grid.size(),
            voxels,
            dtype: volume.data_type().to_string(),
            components: volume.components(),
            content,
        })
    }

    pub fn describe(&self, summary: &mut Summary) {
        let short = |value| significant(value, 6);
        summary.row("Voxels", format!("{} = {}", product(self.shape), count(self.voxels)));
        summary.row("Size", product(self.size.map(short)));
        summary.row("Type", format!("{}, {} in each voxel", self.dtype, self.components));
        match &self.content {
            Content::Labels(labels) => {
                for LabelInfo { label, voxels, fraction } in labels.iter().take(MOST_LABELS_SHOWN) {
                    let share = format!("{}, {}", percent(*fraction), counted(*voxels, "voxel"));
                    summary.row(format!("Label {label}"), share);
                }
                if labels.len() > MOST_LABELS_SHOWN {
                    summary.row("Labels", count(labels.len()) + " in all, which --json lists");
                }
            }
            Content::Values(ValueInfo { min, max, zero, not_finite }) => {
                if min <= max {
                    summary.row("Values", format!("{} to {}", short(*min), short(*max)));
                }
                summary.row("Zero", count(*zero));
                summary.row("Not finite", count(*not_finite));
            }
        }
    }
}

fn in_portions(volume: &Volume, slab: Window, mut take: impl FnMut(Voxels)) -> Result<(), IoError> {
    let [nx, ny, _] = volume.shape();
    let layers = VOXELS_AT_ONCE.div_ceil(nx * ny);
    slab.range(2).step_by(layers).try_for_each(|z| {
        let portion = Window::new([0, 0, z], [nx, ny, z + layers]).intersection(&slab);
        volume.read(&portion).map(&mut take)
    })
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
