//! The `wirebasket` command from outside, on files that the tests write.

mod bad_input;
mod compare;
mod conditions;
mod conductivity;
mod contacts;
mod file_traps;
mod image_files;
mod info;
mod iso_10211;
mod large_scans;
mod matrix;
mod mesh_files;
#[cfg(feature = "mpi")]
mod mpi;
mod outputs;
mod periodic;
mod process;
mod public_data;
mod remarks;
mod solve;
mod support;
mod traps;
