//! From cargo's archive to the header, the two libraries and the file for pkg-config.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, anyhow};
use tempfile::TempDir;

use super::mpi::Mpi;
use super::prefix::Prefix;
use crate::requirements::C_TOOLS;
use crate::shell::{Execute, command};
use crate::workspace::Workspace;
use crate::{install, notices};

const PACKAGE: &str = "wirebasket-c";
const ARCHIVE: &str = "libwirebasket_c.a";
/// What Rust's standard library needs.
pub(super) const RUNTIME: &str = "-lm -lpthread -ldl";

/// `cargo xtask c`.
pub fn install_library(workspace: &Workspace, prefix: &Path, with_mpi: bool) -> Result<()> {
    let (prefix, mpi) = (Prefix::create(prefix)?, with_mpi.then(Mpi::find).transpose()?);
    Library::build(workspace, mpi.as_ref())?.install(&prefix)?;
    eprintln!("ok: the C library is in {}", prefix.root().display());
    Ok(())
}

/// One object file, whose only global symbols are the header's. So the METIS and the Rust in it
/// cannot meet those of a host.
pub(super) struct Library<'a> {
    workspace: &'a Workspace,
    mpi: Option<&'a Mpi>,
    folder: TempDir,
}

impl<'a> Library<'a> {
    pub fn build(workspace: &'a Workspace, mpi: Option<&'a Mpi>) -> Result<Self> {
        install::system_packages(&[C_TOOLS])?;
        let mut build = workspace.cargo(&format!("build --release --locked -p {PACKAGE}"));
        let target = match mpi {
            Some(mpi) => mpi.configure(workspace, build.args(["--features", "mpi"]))?,
            None => workspace.target.clone(),
        };
        build.run()?;
        Self::built_in(workspace, mpi, &target.join("release"))
    }

    /// From the build that cargo has left in `profile`.
    pub fn built_in(
        workspace: &'a Workspace,
        mpi: Option<&'a Mpi>,
        profile: &Path,
    ) -> Result<Self> {
        let library = Self { workspace, mpi, folder: tempfile::tempdir()? };
        let functions = functions(&write_header(workspace, mpi.is_some(), library.folder.path())?)?;
        command("ld -r --gc-sections --force-group-allocation --strip-debug -o")
            .arg(library.object())
            .args(functions.iter().map(|name| format!("--undefined={name}")))
            .arg(profile.join(ARCHIVE))
            .read()?;
        command("objcopy --remove-section=.llvm*")
            .args(functions.iter().map(|name| format!("--keep-global-symbol={name}")))
            .arg(library.object())
            .read()?;
        // The symbols that only discarded code wanted.
        command("objcopy --strip-unneeded").arg(library.object()).read()?;
        Ok(library)
    }

    pub fn object(&self) -> PathBuf {
        self.folder.path().join("wirebasket.o")
    }

    /// A compiler that links the object, and whatever is added, into the shared library `path`.
    pub fn shared_link(&self, path: &Path) -> Command {
        let mut link = self.mpi.map_or_else(|| command("cc"), Mpi::compiler);
        // Unloading would leave the destructors of threads' variables without their code.
        link.args(["-shared", "-Wl,--no-undefined,--as-needed,-z,nodelete,-z,noexecstack", "-o"]);
        link.arg(path).arg(self.object());
        link
    }

    pub fn install(&self, prefix: &Prefix) -> Result<()> {
        let root = &self.workspace.root;
        write_header(self.workspace, self.mpi.is_some(), &prefix.path("include"))?;
        fs::copy(
            root.join("crates/c/fortran/wirebasket.f90"),
            prefix.path("include/wirebasket.f90"),
        )?;
        for file in ["LICENSE-APACHE", "LICENSE-MIT", notices::FILE] {
            fs::copy(root.join(file), prefix.path("share/doc/wirebasket").join(file))?;
        }
        self.shared_link(&prefix.path("lib/libwirebasket.so"))
            .arg("-Wl,-soname,libwirebasket.so")
            .args(RUNTIME.split(' '))
            .read()?;
        let archive = self.folder.path().join("libwirebasket.a");
        command("ar crs").arg(&archive).arg(self.object()).read()?;
        fs::copy(archive, prefix.path("lib/libwirebasket.a"))?;
        Ok(fs::write(prefix.path("lib/pkgconfig/wirebasket.pc"), self.for_pkg_config(prefix)?)?)
    }

    fn for_pkg_config(&self, prefix: &Prefix) -> Result<String> {
        let package = self.workspace.packages.iter().find(|package| package.name == PACKAGE);
        let version = &package.context("the workspace has no C library")?.version;
        let mpi = self.mpi.map(Mpi::link_flags).transpose()?.unwrap_or_default().join(" ");
        let root = prefix.root().display().to_string().replace(' ', "\\ ");
        Ok(format!(
            "prefix={root}\n\
             includedir=${{prefix}}/include\n\
             libdir=${{prefix}}/lib\n\n\
             Name: Wirebasket\n\
             Description: A solver for sparse matrices from diffusion problems\n\
             Version: {version}\n\
             Cflags: -I${{includedir}}\n\
             Libs: -L${{libdir}} -Wl,-rpath,${{libdir}} -lwirebasket\n\
             Libs.private: {mpi} {RUNTIME}\n"
        ))
    }
}

pub(super) fn write_header(workspace: &Workspace, has_mpi: bool, folder: &Path) -> Result<PathBuf> {
    let source = workspace.root.join("crates/c");
    let config = cbindgen::Config::from_file(source.join("cbindgen.toml"));
    let mut config = config.map_err(|error| anyhow!(error))?;
    config.after_includes = has_mpi.then(|| "\n#define WIREBASKET_HAVE_MPI 1".to_owned());
    let builder = cbindgen::Builder::new().with_config(config).with_src(source.join("src/lib.rs"));
    let mut header = Vec::new();
    builder.generate()?.write(&mut header);
    let path = folder.join("wirebasket.h");
    fs::write(&path, header).with_context(|| format!("cannot write {}", path.display()))?;
    Ok(path)
}

/// Those that the header declares, by the preprocessor, which drops its comments and macros.
fn functions(header: &Path) -> Result<Vec<String>> {
    let declarations = command("cc -E -P").arg(header).read()?;
    let words = declarations.split(|letter: char| !letter.is_alphanumeric() && letter != '_');
    Ok(words.filter(|word| word.starts_with("wirebasket_")).map(str::to_owned).collect())
}
