//! The library as a user meets it, checked against closed forms and dense computations.

mod bad_input;
mod conditions;
mod contacts;
mod contrast;
mod convergence;
mod degenerate;
mod fallback;
mod figures;
mod fluxes;
mod multigrid;
mod octets;
mod own_elements;
mod periodic;
mod points;
mod preconditioner;
mod random_problems;
mod ranks;
mod repeatability;
mod reuse;
mod rivals;
mod spectra;
mod support;
mod time_steps;
mod too_large;
mod traps;
