//! Exact solves in subdomains: their matrices, their colours and their batches.

mod batch;
mod block;
mod colours;
mod couplings;
mod factoriser;
mod rows;
mod schedule;

pub(crate) use batch::{Batch, Turn};
pub(crate) use block::Block;
pub(crate) use colours::{Precedence, colour_subdomains, subdomain_graph};
pub(crate) use couplings::Known;
pub(crate) use factoriser::Factoriser;
pub(crate) use schedule::{Direction, Stage, stages};
