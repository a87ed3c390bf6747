//! Programs in C, Fortran and Python, built and run against an installed prefix as a user's are.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use tempfile::TempDir;

use super::library::Library;
use super::petsc::{Petsc, Shim};
use super::prefix::Prefix;
use super::{WARNINGS, install_library, install_plug_in};
use crate::install;
use crate::requirements::{self, C_TESTS, DOLFINX, MPIRUN, PETSC4PY, SYSTEM_LIBRARIES, TIMEOUT};
use crate::shell::{self, Execute, command};
use crate::workspace::Workspace;

const PAGE: &str = "docs/c-and-petsc.md";
const C_EXAMPLE: &str = "crates/c/examples/rod.c";
const DOLFINX_EXAMPLE: &str = "petsc/examples/inclusions.py";
/// A fault on ranks is often a wait without end.
const MOST_SECONDS: u32 = 600;

/// Tests what a debug build of the workspace with `wirebasket-c/mpi` has left, so that no Rust is
/// compiled.
pub fn test_debug_build(workspace: &Workspace) -> Result<()> {
    let (outside, petsc) = (Outside::new(workspace)?, Petsc::find()?);
    let library =
        Library::built_in(workspace, petsc.mpi.as_ref(), &workspace.target.join("debug"))?;
    library.install(&outside.prefix)?;
    Shim::compile(workspace, &petsc, WARNINGS)?.link(&library, &outside.prefix)?;
    outside.check_page()?;
    outside.check_library()?;
    outside.check_plug_in(&petsc)
}

/// The same and DOLFINx, for what the two commands install.
pub fn check_installs(workspace: &Workspace) -> Result<()> {
    let outside = Outside::new(workspace)?;
    install::system_packages(&[DOLFINX])?;
    install_plug_in(workspace, outside.prefix.root())?;
    outside.check_library()?;
    outside.check_plug_in(&Petsc::find()?)?;
    outside.check_dolfinx()?;

    let without_mpi = Outside::new(workspace)?;
    install_library(workspace, without_mpi.prefix.root(), false)?;
    without_mpi.check_links(&["mpi"])?;
    without_mpi.check_library()
}

/// A folder outside the checkout, with a prefix in it.
struct Outside<'a> {
    workspace: &'a Workspace,
    prefix: Prefix,
    folder: TempDir,
}

impl<'a> Outside<'a> {
    fn new(workspace: &'a Workspace) -> Result<Self> {
        install::system_packages(&[C_TESTS, MPIRUN, PETSC4PY, TIMEOUT])?;
        let folder = tempfile::tempdir()?;
        Ok(Self { workspace, prefix: Prefix::create(&folder.path().join("prefix"))?, folder })
    }

    /// A copy of a file of the checkout.
    fn copy(&self, source: &str) -> Result<PathBuf> {
        let copy = self.folder.path().join(Path::new(source).file_name().context("no file")?);
        fs::copy(self.workspace.root.join(source), &copy)?;
        Ok(copy)
    }

    fn compile(&self, mut compiler: Command, source: &str, flags: &[String]) -> Result<Command> {
        let source = self.copy(source)?;
        let program = source.with_extension("out");
        compiler.args(WARNINGS.split(' ')).arg(source).args(flags).arg("-lm");
        compiler.arg("-o").arg(&program).current_dir(&self.folder).read()?;
        Ok(Command::new(program))
    }

    /// All that it prints.
    fn run(&self, program: &Command) -> Result<String> {
        let mut limited = shell::with_time_limit(MOST_SECONDS, program);
        limited.env("PETSC_OPTIONS", format!("-dll_append {}", self.prefix.plug_in().display()));
        limited.env("OPENBLAS_NUM_THREADS", "1").env("XDG_CACHE_HOME", self.folder.path());
        let output = limited.current_dir(&self.folder).capture()?;
        let complaint = String::from_utf8_lossy(&output.stderr).into_owned();
        Ok(limited.stdout_of(output)? + &complaint)
    }

    fn check_page(&self) -> Result<()> {
        let read = |file| fs::read_to_string(self.workspace.root.join(file));
        for example in [C_EXAMPLE, DOLFINX_EXAMPLE] {
            ensure!(
                read(PAGE)?.contains(&read(example)?),
                "{PAGE} does not show {example} as it is"
            );
        }
        Ok(())
    }

    fn check_links(&self, unwanted: &[&str]) -> Result<()> {
        let libraries = command("ldd").arg(self.prefix.path("lib/libwirebasket.so")).read()?;
        let mut names = libraries.lines().filter_map(|line| line.split_whitespace().next());
        let is_heavy = names.any(|name| unwanted.iter().any(|part| name.contains(part)));
        ensure!(!is_heavy, "the C library links\n{libraries}");
        Ok(())
    }

    fn check_symbols(&self) -> Result<()> {
        let archive = self.prefix.path("lib/libwirebasket.a");
        let list =
            |kind| command("nm --extern-only --format=just-symbols").arg(kind).arg(&archive).read();
        let (defined, used) = (list("--defined-only")?, list("--undefined-only")?);
        let stray = defined.lines().find(|name| !name.starts_with("wirebasket_"));
        ensure!(stray.is_none(), "the C library exports {stray:?}, which may clash with a host's");
        let meddling =
            used.lines().find(|name| ["sigaction", "raise", "rand", "srand"].contains(name));
        ensure!(meddling.is_none(), "the C library calls {meddling:?}, whose state is the host's");
        Ok(())
    }

    fn check_library(&self) -> Result<()> {
        self.check_links(&SYSTEM_LIBRARIES)?;
        self.check_symbols()?;
        let (flags, header) =
            (self.prefix.flags("--cflags --libs")?, self.prefix.path("include/wirebasket.h"));
        command(&format!("c++ {WARNINGS} -pedantic -fsyntax-only -x c++")).arg(&header).read()?;

        let example = self.compile(command("cc -std=c99 -pedantic"), C_EXAMPLE, &flags)?;
        let mut valgrind = command("valgrind --quiet --error-exitcode=9 --leak-check=full");
        self.run(valgrind.arg(example.get_program()))?;

        let mut fortran =
            command("gfortran -std=f2018 -fcheck=all -ffpe-trap=invalid,zero,overflow");
        fortran.arg(self.prefix.path("include/wirebasket.f90"));
        let printed = self.run(&self.compile(fortran, "crates/c/examples/rod.f90", &flags)?)?;
        ensure!(printed.contains("entry (1, 2)"), "the Fortran example prints\n{printed}");

        self.copy("crates/c/tests/support.h")?;
        let mut statically = self.prefix.flags("--cflags --libs --static")?;
        for flag in statically.iter_mut().filter(|flag| *flag == "-lwirebasket") {
            *flag = "-l:libwirebasket.a".into();
        }
        let mut tests = vec![self.compile(command("cc"), "crates/c/tests/alone.c", &statically)?];
        if fs::read_to_string(header)?.contains("#define WIREBASKET_HAVE_MPI") {
            let program = self.compile(command("mpicc"), "crates/c/tests/ranks.c", &flags)?;
            tests.push(shell::mpirun(3, &program));
        }
        for test in tests {
            let printed = self.run(&test)?;
            ensure!(printed.is_empty(), "`{}` should print nothing, but\n{printed}", test.line());
        }
        eprintln!("ok: the C library passes its tests, and runs the C and Fortran examples");
        Ok(())
    }

    fn check_plug_in(&self, petsc: &Petsc) -> Result<()> {
        let mut program =
            self.compile(petsc.compiler(), "petsc/tests/unchanged.c", &petsc.link_flags)?;
        program.args("-ksp_type cg -pc_type wirebasket -ksp_view -info :pc".split(' '));
        program.args("-pc_wirebasket_threads 2 -fp_trap -malloc_dump".split(' '));
        let mut from_python = requirements::python();
        from_python.arg(self.copy("petsc/tests/test_plugin.py")?);
        for ranks in [1, 3] {
            let printed = self.run(&shell::mpirun(ranks, &program))?;
            let wanted =
                ["threads: 2", "0         8000", "operator complexity", "wirebasket: updated"];
            ensure!(
                wanted.iter().all(|words| printed.contains(words)) && !printed.contains(" bytes "),
                "on {ranks} ranks, PETSc should show {wanted:?} and no leak, but prints\n{printed}"
            );
            self.run(&shell::mpirun(ranks, &from_python))?;
        }
        eprintln!("ok: the PETSc plug-in passes its tests, from C and petsc4py, on 1 and 3 ranks");
        Ok(())
    }

    fn check_dolfinx(&self) -> Result<()> {
        let mut script = requirements::python();
        script.arg(self.copy(DOLFINX_EXAMPLE)?);
        let mut printed = String::new();
        for ranks in [1, 3] {
            printed += &self.run(&shell::mpirun(ranks, &script))?;
        }
        let energy = |line: &str| line.split_once("energy ")?.1.parse().ok();
        let energies: Vec<f64> = printed.lines().filter_map(energy).collect();
        let is_alike = |energy: &f64| (energy / energies[0] - 1.0).abs() < 1e-8;
        ensure!(energies.len() == 4 && energies.iter().all(is_alike), "DOLFINx prints\n{printed}");
        eprintln!("{printed}ok: DOLFINx gets BoomerAMG's energy, on 1 and 3 ranks");
        Ok(())
    }
}
