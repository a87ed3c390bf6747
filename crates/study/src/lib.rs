#![doc = include_str!("../README.md")]

mod choice;
mod comparison;
mod conductivity;
mod contents;
mod crop;
mod diagnosis;
mod error;
mod fields;
mod figures;
mod footprint;
mod geometry;
mod inventory;
mod labels;
mod loading;
mod materials;
mod matrix;
mod medium;
mod message;
mod no_path;
mod outcome;
mod output;
mod pace;
mod planned_solve;
mod pores;
mod ranks;
mod remedy;
mod report;
mod sample;
mod session;
mod settings;
mod shares;
mod study;
mod summary;
mod tensor;
#[doc(hidden)]
pub mod text;
mod voxels;

pub use choice::Choice;
pub use comparison::{Comparison, SpaceFigures, SpaceRow};
pub use conductivity::{Measurement, Schemes};
pub use crop::Crop;
pub use error::{Error, ErrorKind};
pub use figures::{
    Bounds, ContactFigures, Figures, Phase, Pores, Probe, Share, SideFigures, SolverFigures,
    TensorFigures, Traffic, Transport,
};
pub use inventory::{
    Details, Inventory, LabelInfo, MeshInfo, RegionInfo, SideInfo, ValueInfo, VoxelContent,
    VoxelInfo,
};
pub use loading::{Loading, Term};
pub use matrix::{MatrixFigures, MatrixOutcome, MatrixStudy, RightHandSide};
pub use message::{Message, Remark};
pub use outcome::Outcome;
#[doc(hidden)]
pub use pace::Pace;
pub use remedy::{Remedy, Wording};
pub use sample::Sample;
pub use session::{Event, Session};
pub use settings::Settings;
pub use study::Study;
pub use summary::Summary;
pub use tensor::TensorOutcome;
pub use voxels::VoxelData;
pub use wirebasket_io::{DataType, FileMaterials, Labels, ReadOptions, discard_pending_files};
pub use wirebasket_report::Report;
pub use wirebasket_solver::Axis;
