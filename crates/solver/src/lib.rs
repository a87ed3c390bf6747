#![doc = include_str!("../README.md")]

mod conductivity;
mod conductivity_tensor;
mod contacts;
mod discretisation;
mod element_preconditioner;
mod error;
mod geometry;
mod layout;
mod matrix;
mod memory;
mod network;
mod options;
mod paper;
mod prepared;
mod problem;
mod setup;
mod solution;
mod solver;
mod stopwatch;
mod system;

pub use conductivity::Conductivity;
pub use conductivity_tensor::{ConductivityTensor, PrincipalAxis};
pub use contacts::ContactFlow;
pub use element_preconditioner::ElementPreconditioner;
pub use error::Error;
pub use matrix::*;
pub use memory::{check_memory, solve_bytes};
pub use network::Fallback;
pub use options::{Coarse, Event, Method, Options, Partitioner, Subdomains};
pub use paper::PaperCase;
pub use problem::builder::ProblemBuilder;
pub use problem::{Domain, Loads, Problem};
pub use setup::PlacedSpectrum;
pub use solution::{Figure, SideFlux, Solution};
pub use solver::Solver;
pub use stopwatch::Phase;
#[cfg(feature = "mpi")]
pub use wirebasket_comm::mpi;
pub use wirebasket_comm::{Comm, Traffic};
pub use wirebasket_eigen::{EigenError, Eigenpairs, Pencil, Wanted};
pub use wirebasket_fem::{CellField, ElementList, Scheme, Tensor, Tetrahedra};
pub use wirebasket_interface::{Component, Edge, Entity, Face, Interface, Patch, Topology};
pub use wirebasket_linalg::{
    InstructionSet, Link, Network, Operator, Precision, Preconditioner, Progress, SmallNetwork,
    Stop,
};
pub use wirebasket_mesh::{
    Axis, ElementId, NodeId, Partition, Point, Region, Side, SubdomainId, Surface, TetMesh,
    UnknownId, VoxelGrid, Window,
};
pub use wirebasket_multigrid::{Hierarchy, LevelSize, Parameters as MultigridParameters};
pub use wirebasket_schwarz::{
    CoarseSpace, Combination, Eigenproblem, FactorCache, FunctionId, Modes, Overlapping, Schwarz,
    SchwarzError, Setting, Spectrum, Traces, snapshot,
};
