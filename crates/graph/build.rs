//! Compiles the runtime that METIS gets in place of GKlib's own.

fn main() {
    println!("cargo::rerun-if-changed=runtime");
    // As METIS is, in every profile: its queues are here.
    cc::Build::new().file("runtime/runtime.c").opt_level(2).compile("wirebasket_metis_runtime");
}
