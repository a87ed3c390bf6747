//! Exact solves in subdomains: their matrices, their colours and their batches.

mod batch;
mod block;
mod colours;
mod factoriser;

pub(crate) use batch::Batch;
pub(crate) use block::Block;
pub(crate) use colours::{colour_subdomains, subdomain_graph};
pub(crate) use factoriser::{Factoriser, Member};
