//! The plug-in, and the PETSc that it is built for.

use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use super::library::{Library, RUNTIME, write_header};
use super::mpi::Mpi;
use super::prefix::{Prefix, words};
use crate::install;
use crate::requirements::{C_TOOLS, PETSC, pkg_config};
use crate::shell::{Execute, command};
use crate::workspace::Workspace;

/// `cargo xtask petsc`. Returns the plug-in's path.
pub fn install_plug_in(workspace: &Workspace, prefix: &Path) -> Result<PathBuf> {
    let (prefix, petsc) = (Prefix::create(prefix)?, Petsc::find()?);
    // A PETSc that will not do is found out before the long build.
    let shim = Shim::compile(workspace, &petsc, "")?;
    let library = Library::build(workspace, petsc.mpi.as_ref())?;
    library.install(&prefix)?;
    shim.link(&library, &prefix)?;
    let path = prefix.plug_in();
    eprintln!("ok: give a PETSc program -dll_append {} -pc_type wirebasket", path.display());
    Ok(path)
}

pub(super) struct Petsc {
    pub compile_flags: Vec<String>,
    pub link_flags: Vec<String>,
    /// None for a PETSc that was built without.
    pub mpi: Option<Mpi>,
}

impl Petsc {
    /// That of `PETSC_DIR` and `PETSC_ARCH`, or else the one that pkg-config knows.
    pub fn find() -> Result<Self> {
        install::system_packages(&[C_TOOLS])?;
        let package = match env::var_os("PETSC_DIR").filter(|folder| !folder.is_empty()) {
            Some(folder) => package_in(Path::new(&folder))?.into(),
            None => install::system_packages(&[PETSC]).map(|()| OsString::from("PETSc"))?,
        };
        let ask = |option: &str| words(&pkg_config().arg(option).arg(&package).read()?);
        let variable = |name| ask(&format!("--variable={name}")).map(|words| words.join(" "));
        let (compile_flags, mut link_flags) = (ask("--cflags")?, ask("--libs")?);
        link_flags.push(format!("-Wl,-rpath,{}", variable("libdir")?));

        let mut preprocessor = command("cc -E -dM -include petscconf.h -x c -");
        let has_mpi = !preprocessor.args(&compile_flags).read()?.contains("PETSC_HAVE_MPIUNI ");
        // A bare name means the one beside PETSc, if there is one.
        let wrapper = PathBuf::from(variable("ccompiler")?);
        let beside = Path::new(&variable("prefix")?).join("bin").join(&wrapper);
        let wrapper = if beside.is_file() { beside } else { wrapper };
        let mpi = has_mpi.then(|| Mpi::unless_overridden(wrapper)).transpose()?;
        Ok(Self { compile_flags, link_flags, mpi })
    }

    pub fn compiler(&self) -> Command {
        let mut compiler = self.mpi.as_ref().map_or_else(|| command("cc"), Mpi::compiler);
        compiler.args(&self.compile_flags);
        compiler
    }
}

fn package_in(folder: &Path) -> Result<PathBuf> {
    let roots = [folder.join(env::var_os("PETSC_ARCH").unwrap_or_default()), folder.to_owned()];
    let mut files = roots.iter().map(|root| root.join("lib/pkgconfig/PETSc.pc"));
    files.find(|file| file.is_file()).with_context(|| {
        format!(
            "PETSC_DIR is {}, which has no lib/pkgconfig/PETSc.pc\n  \
             name an installed PETSc, or set PETSC_ARCH too",
            folder.display()
        )
    })
}

/// The plug-in's C, compiled.
pub(super) struct Shim<'a> {
    petsc: &'a Petsc,
    folder: tempfile::TempDir,
}

impl<'a> Shim<'a> {
    /// Only the tests deny `warnings`, as another PETSc's headers may cause some.
    pub fn compile(workspace: &Workspace, petsc: &'a Petsc, warnings: &str) -> Result<Self> {
        let folder = tempfile::tempdir()?;
        write_header(workspace, petsc.mpi.is_some(), folder.path())?;
        let source = workspace.root.join("petsc/plugin.c");
        // With -iquote, this header is found before an older one beside those of PETSc.
        let mut compiler = petsc.compiler();
        compiler.arg("-iquote").arg(folder.path()).args(warnings.split_whitespace());
        compiler.args(["-O2", "-fPIC", "-c", "-o"]).arg(folder.path().join("plugin.o"));
        compiler.arg(source).read()?;
        Ok(Self { petsc, folder })
    }

    /// The plug-in holds the library, and exports only what PETSc looks for.
    pub fn link(&self, library: &Library<'_>, prefix: &Prefix) -> Result<()> {
        let exports = self.folder.path().join("exports");
        std::fs::write(&exports, "{ global: PetscDLLibraryRegister_*; local: *; };")?;
        let mut link = library.shared_link(&prefix.plug_in());
        link.arg(self.folder.path().join("plugin.o"));
        link.arg(format!("-Wl,--version-script={}", exports.display()));
        link.args(&self.petsc.link_flags).args(RUNTIME.split(' ')).read().map(drop)
    }
}
