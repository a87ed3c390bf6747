//! What the tasks need from the system, and how to tell that it is there.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use crate::shell::{Execute, command};

#[derive(Clone, Copy)]
pub struct Requirement {
    pub name: &'static str,
    pub debian_package: &'static str,
    /// Tries the thing itself, so that it does not matter how it was installed.
    pub is_met: fn() -> bool,
}

/// To build the solver.
pub const SOLVER: &[Requirement] = &[
    PKG_CONFIG,
    Requirement {
        name: "ARPACK-NG with its C headers (found through PKG_CONFIG_PATH)",
        debian_package: "libarpack2-dev",
        is_met: || pkg_config().args(["--exists", "arpack"]).works(),
    },
    Requirement {
        name: "OpenBLAS (found through PKG_CONFIG_PATH)",
        debian_package: "libopenblas-dev",
        is_met: || pkg_config().args(["--exists", "openblas"]).works(),
    },
    LIBCLANG[0],
];

const PKG_CONFIG: Requirement = Requirement {
    name: "pkg-config",
    debian_package: "pkg-config",
    is_met: || pkg_config().arg("--version").works(),
};

/// To bind ARPACK or MPI.
pub const LIBCLANG: &[Requirement] = &[Requirement {
    name: "libclang, for bindgen (found through LIBCLANG_PATH)",
    debian_package: "libclang-dev",
    is_met: has_libclang,
}];

/// Parts of the names of [`SOLVER`]'s libraries, and of the crates that link them.
pub const SYSTEM_LIBRARIES: [&str; 3] = ["arpack", "blas", "lapack"];

/// To start ranks.
pub const MPIRUN: &[Requirement] = &[Requirement {
    name: "Open MPI's mpirun",
    debian_package: "openmpi-bin",
    is_met: || command("mpirun --version").works(),
}];

/// To build the `mpi` feature.
pub const MPI_LIBRARY: &[Requirement] = &[Requirement {
    name: "Open MPI's headers and library",
    debian_package: "libopenmpi-dev",
    is_met: has_mpi_headers,
}];

/// To make the C library of cargo's archive.
pub const C_TOOLS: &[Requirement] = &[
    PKG_CONFIG,
    Requirement {
        name: "GNU ld, ar, objcopy and readelf",
        debian_package: "binutils",
        is_met: || command("objcopy --version").works(),
    },
];

/// To test the C library.
pub const C_TESTS: &[Requirement] = &[
    Requirement {
        name: "a C++ compiler",
        debian_package: "g++",
        is_met: || command("c++ --version").works(),
    },
    Requirement {
        name: "gfortran",
        debian_package: "gfortran",
        is_met: || command("gfortran --version").works(),
    },
    Requirement {
        name: "valgrind",
        debian_package: "valgrind",
        is_met: || command("valgrind --version").works(),
    },
];

/// To build the plug-in.
pub const PETSC: &[Requirement] = &[Requirement {
    name: "PETSc with its headers (found through PETSC_DIR or PKG_CONFIG_PATH)",
    debian_package: "libpetsc-real-dev",
    is_met: || {
        env::var_os("PETSC_DIR").is_some_and(|folder| !folder.is_empty())
            || pkg_config().args(["--exists", "PETSc"]).works()
    },
}];

/// To test the plug-in. Debian's is on Python's path only beside PETSc's headers.
pub const PETSC4PY: &[Requirement] = &[
    PETSC[0],
    Requirement {
        name: "petsc4py (for the Python that WIREBASKET_PYTHON names)",
        debian_package: "python3-petsc4py",
        is_met: || python().args(["-c", "import petsc4py, numpy"]).works(),
    },
];

/// To run the plug-in's example.
pub const DOLFINX: &[Requirement] = &[Requirement {
    name: "DOLFINx (for the Python that WIREBASKET_PYTHON names)",
    debian_package: "python3-dolfinx",
    is_met: || python().args(["-c", "import dolfinx"]).works(),
}];

/// To run the solvers that the benchmark compares with.
pub const PEERS: &[Requirement] = &[
    Requirement {
        name: "SciPy (for the Python that WIREBASKET_PYTHON names)",
        debian_package: "python3-scipy",
        is_met: || python().args(["-c", "import scipy.sparse"]).works(),
    },
    Requirement {
        name: "petsc4py with hypre and CHOLMOD (for the Python that WIREBASKET_PYTHON names)",
        debian_package: "python3-petsc4py",
        is_met: || script("peers.py").arg("--help").works(),
    },
];

/// To build the program that times PFMG.
pub const HYPRE: &[Requirement] = &[Requirement {
    name: "hypre, with its headers in /usr/include/hypre",
    debian_package: "libhypre-dev",
    is_met: || Path::new("/usr/include/hypre/HYPRE_struct_ls.h").exists(),
}];

/// To make the benchmark's mesh.
pub const GMSH: &[Requirement] = &[Requirement {
    name: "Gmsh (for the Python that WIREBASKET_PYTHON names)",
    debian_package: "python3-gmsh",
    is_met: || python().args(["-c", "import gmsh"]).works(),
}];

/// To install Python packages from PyPI.
pub const VENV: &[Requirement] = &[Requirement {
    name: "venv and ensurepip (for the Python that WIREBASKET_PYTHON names)",
    debian_package: "python3-venv",
    is_met: || python().args(["-c", "import venv, ensurepip"]).works(),
}];

/// To build for Linux on Arm, and to run the result.
pub const ARM_EMULATION: &[Requirement] = &[
    Requirement {
        name: "GCC for Linux on Arm",
        debian_package: "gcc-aarch64-linux-gnu",
        is_met: || command("aarch64-linux-gnu-gcc --version").works(),
    },
    Requirement {
        name: "the C library for Linux on Arm, with its headers",
        debian_package: "libc6-dev-arm64-cross",
        is_met: || command("aarch64-linux-gnu-gcc -E -include stdio.h -x c -").works(),
    },
    Requirement {
        name: "qemu-aarch64",
        debian_package: "qemu-user",
        is_met: || command("qemu-aarch64 --version").works(),
    },
];

/// To stop a hopeless run.
pub const TIMEOUT: &[Requirement] = &[Requirement {
    name: "GNU timeout",
    debian_package: "coreutils",
    is_met: || command("timeout --version").works(),
}];

/// To unpack and fetch the crates as a user's cargo would.
pub const PACKAGING: &[Requirement] = &[
    Requirement { name: "git", debian_package: "git", is_met: || command("git --version").works() },
    Requirement { name: "tar", debian_package: "tar", is_met: || command("tar --version").works() },
];

/// One of the Python scripts in `xtask/scripts`.
pub fn script(name: &str) -> Command {
    let mut python = python();
    python.arg(script_path(name));
    python
}

pub fn script_path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("scripts").join(name)
}

/// The system's own by default, since that is the one that sees Debian's packages.
pub fn python() -> Command {
    Command::new(env::var_os("WIREBASKET_PYTHON").unwrap_or_else(|| "/usr/bin/python3".into()))
}

pub fn pkg_config() -> Command {
    Command::new(env::var_os("PKG_CONFIG").unwrap_or_else(|| "pkg-config".into()))
}

/// Debian ships `mpicc` without the headers, so its presence proves nothing.
fn has_mpi_headers() -> bool {
    let mut mpicc = Command::new(env::var_os("MPICC").unwrap_or_else(|| "mpicc".into()));
    mpicc.args(["-E", "-include", "mpi.h", "-x", "c", "-"]).works()
}

/// Looks for the unversioned name, which comes with the compiler headers that bindgen needs too.
fn has_libclang() -> bool {
    let usual =
        ["/usr/lib", "/usr/lib64", "/usr/local/lib", "/Library/Developer/CommandLineTools/usr/lib"];
    let configured = command("llvm-config --libdir").read().ok().map(|line| line.trim().into());
    let versioned = fs::read_dir("/usr/lib").into_iter().flatten().flatten();
    let mut folders = (usual.map(PathBuf::from).into_iter())
        .chain(configured)
        .chain(versioned.map(|entry| entry.path().join("lib")));
    let library = format!("libclang{}", env::consts::DLL_SUFFIX);
    env::var_os("LIBCLANG_PATH").is_some() || folders.any(|folder| folder.join(&library).exists())
}
