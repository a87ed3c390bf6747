//! Links the system's OpenBLAS. The crate `openblas-src` would compile a TLS library to do that.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    #[cfg(feature = "arpack")]
    if pkg_config::probe_library("openblas").is_err() {
        // Homebrew keeps it off the search paths.
        let brew = std::process::Command::new("brew").args(["--prefix", "openblas"]).output();
        if let Some(found) = brew.ok().filter(|output| output.status.success()) {
            let prefix = String::from_utf8_lossy(&found.stdout);
            println!("cargo::rustc-link-search={}/lib", prefix.trim());
        }
        println!("cargo::rustc-link-lib=openblas");
    }
}
