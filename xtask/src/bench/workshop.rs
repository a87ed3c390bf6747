//! The programs and input files that benchmarks use, made when first needed.

use std::cell::RefCell;
use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::requirements::{self, GMSH, MPI_LIBRARY, SOLVER};
use crate::shell::Execute;
use crate::virtual_environment::VirtualEnvironment;
use crate::workspace::{self, Workspace};
use crate::{field, install};

const MESH_SIZE: &str = "0.0125";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Program {
    Wirebasket,
    WirebasketWithMpi,
    ManySources,
}

pub struct Workshop<'a> {
    workspace: &'a Workspace,
    folder: PathBuf,
    data: Option<PathBuf>,
    built: RefCell<HashSet<Program>>,
}

impl<'a> Workshop<'a> {
    pub fn open(workspace: &'a Workspace) -> Result<Self> {
        let data = workspace::data_folder()?;
        install::system_packages(&[SOLVER])?;
        let folder = workspace.target.join("bench");
        fs::create_dir_all(folder.join("bin"))?;
        Ok(Self { workspace, folder, data, built: RefCell::default() })
    }

    /// A place for results and caches.
    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.folder.join(name)
    }

    /// A file of the public data sets, if the user has them.
    pub fn data(&self, name: &str) -> Option<PathBuf> {
        self.data.as_ref().map(|folder| folder.join(name))
    }

    /// A release build, copied aside so that the next build does not replace it.
    pub fn program(&self, program: Program) -> Result<PathBuf> {
        let (name, copy, features) = match program {
            Program::Wirebasket => ("wirebasket", "wirebasket", ""),
            Program::WirebasketWithMpi => {
                ("wirebasket", "wirebasket-mpi", "--features wirebasket/mpi")
            }
            Program::ManySources => ("many-sources", "many-sources", ""),
        };
        let copy = self.path("bin").join(copy);
        if !self.built.borrow().contains(&program) {
            if program == Program::WirebasketWithMpi {
                install::system_packages(&[MPI_LIBRARY])?;
            }
            // With the whole workspace selected, all programs share one build of the dependencies.
            self.workspace
                .cargo(&format!("build --release --workspace {features} --bin {name}"))
                .run()?;
            fs::copy(self.workspace.program("release", name), &copy)?;
            self.built.borrow_mut().insert(program);
        }
        Ok(copy)
    }

    /// Takes a program that has been built elsewhere.
    pub fn substitute_command(&self, program: &Path) -> Result<()> {
        fs::copy(program, self.path("bin/wirebasket"))?;
        self.built.borrow_mut().insert(Program::Wirebasket);
        Ok(())
    }

    pub fn random_field(&self, cells @ [nx, ny, nz]: [usize; 3]) -> Result<PathBuf> {
        self.cached(&format!("random-{nx}x{ny}x{nz}.npy"), |path| {
            field::write(path, cells, field::random_inclusions())
        })
    }

    pub fn composite_mesh(&self) -> Result<PathBuf> {
        self.cached(&format!("composite-{MESH_SIZE}.msh"), |path| {
            install::system_packages(&[GMSH])?;
            eprintln!("meshing the composite, which takes a few minutes the first time");
            requirements::script("composite_mesh.py").arg(MESH_SIZE).arg(path).run()
        })
    }

    /// The folder of the meshes from `thin_parts.py`.
    pub fn thin_parts(&self) -> Result<PathBuf> {
        self.cached("thin-parts", |folder| {
            install::system_packages(&[GMSH])?;
            fs::create_dir(folder)?;
            requirements::script("thin_parts.py").arg(folder).run()
        })
    }

    /// A file from `hard_cases.py`, whose stem names the case.
    pub fn hard_case(&self, file: &str) -> Result<PathBuf> {
        self.cached(file, |path| {
            let packages = ["numpy", "scipy", "meshio"];
            let mut script = VirtualEnvironment::with(self.workspace, "bench", &packages)?.python();
            script.arg(requirements::script_path("hard_cases.py")).args(path.file_stem()).arg(path);
            if file.starts_with("plate") {
                script.arg("--composite").arg(self.composite_mesh()?);
            }
            script.run()
        })
    }

    /// A file from `scans.py`.
    pub fn scan(&self, file: &str) -> Result<PathBuf> {
        self.cached(file, |path| {
            let environment =
                VirtualEnvironment::with(self.workspace, "bench-scans", &["numpy", "tifffile"])?;
            let mut script = environment.python();
            script.arg(requirements::script_path("scans.py")).arg(path);
            script.args(self.data.iter().flat_map(|folder| [Path::new("--data"), folder])).run()
        })
    }

    /// Has `make` write the file or folder unless it is there. An interrupted one does not count.
    pub fn cached(&self, name: &str, make: impl FnOnce(&Path) -> Result<()>) -> Result<PathBuf> {
        let path = self.path(name);
        if !path.exists() {
            let unfinished = tempfile::tempdir_in(&self.folder)?;
            make(&unfinished.path().join(name))?;
            fs::rename(unfinished.path().join(name), &path)?;
        }
        Ok(path)
    }
}
