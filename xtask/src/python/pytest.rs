//! The package's tests.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::Result;

use crate::shell::Execute;
use crate::virtual_environment::VirtualEnvironment;
use crate::workspace::{self, DATA_VARIABLE, Workspace};

/// What the tests import. A recipe is skipped if its package is missing.
pub(super) const TEST_PACKAGES: [&str; 9] =
    ["pytest", "numpy", "scipy", "meshio", "h5py", "netCDF4", "tifffile", "scikit-fem", "fipy"];

/// Tests the extension that a debug build of the workspace has left, so that nothing is compiled.
pub fn test_debug_build(workspace: &Workspace) -> Result<()> {
    let folder = tempfile::tempdir_in(&workspace.target)?;
    assemble_package(workspace, &folder.path().join("wirebasket"))?;
    pytest(workspace, &test_environment(workspace)?)?.env("PYTHONPATH", folder.path()).run()
}

pub fn test_environment(workspace: &Workspace) -> Result<VirtualEnvironment> {
    VirtualEnvironment::with(workspace, "test", &TEST_PACKAGES)
}

/// pytest, on whichever `wirebasket` the environment imports.
pub(super) fn pytest(workspace: &Workspace, environment: &VirtualEnvironment) -> Result<Command> {
    let mut pytest = environment.module("pytest --quiet -rfEs");
    pytest.current_dir(&workspace.root);
    pytest.envs(workspace::data_folder()?.map(|folder| (DATA_VARIABLE, folder)));
    Ok(pytest)
}

fn assemble_package(workspace: &Workspace, package: &Path) -> Result<()> {
    fs::create_dir(package)?;
    for entry in fs::read_dir(workspace.root.join("python/wirebasket"))? {
        let entry = entry?;
        if entry.path().extension().is_some_and(|extension| extension == "py") {
            fs::copy(entry.path(), package.join(entry.file_name()))?;
        }
    }
    let extension = workspace.target.join(format!("debug/{DLL_PREFIX}_wirebasket{DLL_SUFFIX}"));
    fs::copy(extension, package.join("_wirebasket.abi3.so"))?;
    Ok(())
}
