//! Proof that the package works for someone who has neither this checkout nor a system library.

use std::ffi::OsStr;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::distribution::Distributions;
use super::pytest::{TEST_PACKAGES, pytest, test_environment};
use crate::requirements::{PACKAGING, PEERS, SYSTEM_LIBRARIES};
use crate::shell::{Execute, command};
use crate::virtual_environment::VirtualEnvironment;
use crate::workspace::Workspace;
use crate::{install, notices, smoke};

/// Too large for every test run.
const RECIPE_PACKAGES: [&str; 2] = ["openpnm", "porespy"];
/// A straight pore, whose tortuosity is 1.
const WRITE_IMAGE: &str = "\
import numpy, tifffile
image = numpy.full((24, 20, 16), 85, 'u1')
image[:, :5, :7] = 0
tifffile.imwrite('electrode.tiff', image)";
const PRINT_FILES: &str = "import importlib.metadata as it; print(it.files('wirebasket'))";
const PRINT_EXTENSION: &str = "import wirebasket._wirebasket as it; print(it.__file__, end='')";

pub fn check_installs(workspace: &Workspace) -> Result<()> {
    install::system_packages(&[PACKAGING, PEERS])?;
    let (distributions, folder) = (Distributions::of(workspace)?, tempfile::tempdir()?);
    let outside = Outside { workspace, distributions: &distributions, folder: folder.path() };
    let tests = test_environment(workspace)?;
    tests.python().args(["-c", WRITE_IMAGE]).current_dir(&folder).read()?;

    // The clone comes first, since its new dates make cargo compile all of it in any case.
    eprintln!("installing from git, which sees only what is committed");
    let changes = command("git status --porcelain").current_dir(&workspace.root).read()?;
    let url = format!("git+file://{}", workspace.root.display());
    outside.check("cloned", url, changes.is_empty())?;
    let wheel = distributions.wheel()?;
    outside.check("wheel", &wheel, true)?;
    outside.check("source", distributions.source()?, true)?;
    outside.test_with_the_recipes_packages(&wheel)
}

struct Outside<'a> {
    workspace: &'a Workspace,
    distributions: &'a Distributions<'a>,
    /// It holds the README's image, and the environments.
    folder: &'a Path,
}

impl Outside<'_> {
    fn check(&self, name: &str, source: impl AsRef<OsStr>, equals_checkout: bool) -> Result<()> {
        let environment = VirtualEnvironment::create(&self.folder.join(name), &[])?;
        let mut pip = environment.pip_install();
        self.distributions.sharing_builds(&mut pip).arg(source).current_dir(self.folder);
        if !equals_checkout {
            pip.env("CARGO_TARGET_DIR", self.distributions.folder("cargo-of-commit"));
        }
        // A wheel that pip remembers would prove nothing.
        pip.arg("--no-cache-dir").run()?;

        let run = |lines| environment.python().args(["-c", lines]).current_dir(self.folder).read();
        let readme = fs::read_to_string(self.workspace.root.join("README.md"))?;
        let printed = python_blocks(&readme).map(run).collect::<Result<Vec<_>>>()?;
        let printed = printed.last().context("the README has no Python")?;
        let is_one = printed.trim().parse().is_ok_and(|value: f64| (value - 1.0).abs() < 1e-6);
        ensure!(is_one, "the README's last lines print {printed} for a straight pore");
        check_links(Path::new(&run(PRINT_EXTENSION)?))?;
        let has_notices = run(PRINT_FILES)?.contains(notices::FILE);
        ensure!(has_notices, "{name} is installed without {}", notices::FILE);
        eprintln!("ok: {name} runs the README's lines, and links neither ARPACK nor OpenBLAS");
        smoke::check(&environment.program("wirebasket"))
    }

    /// With the newest packages, and then with the system's, which are older and include petsc4py.
    fn test_with_the_recipes_packages(&self, wheel: &Path) -> Result<()> {
        let packages = [&TEST_PACKAGES[..], &RECIPE_PACKAGES].concat();
        let newest = VirtualEnvironment::with(self.workspace, "recipes", &packages)?;
        let system = self.folder.join("system");
        let system = VirtualEnvironment::create(&system, &["--system-site-packages"])?;
        system.pip_install().args(TEST_PACKAGES).run()?;
        for environment in [newest, system] {
            environment.install_wheel(wheel)?;
            pytest(self.workspace, &environment)?.run()?;
        }
        Ok(())
    }
}

fn python_blocks(markdown: &str) -> impl Iterator<Item = &str> {
    markdown.split("```python\n").skip(1).filter_map(|rest| rest.split("```").next())
}

fn check_links(extension: &Path) -> Result<()> {
    let lister = if cfg!(target_os = "macos") { "otool -L" } else { "ldd" };
    let libraries = command(lister).arg(extension).read()?;
    let is_heavy = SYSTEM_LIBRARIES.iter().any(|library| libraries.contains(library));
    ensure!(!is_heavy, "{} links\n{libraries}", extension.display());
    Ok(())
}
