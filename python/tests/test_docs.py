"""The examples in the docstrings, the README and the manual."""

import doctest
import glob
import importlib.machinery
import json
import re
import sys
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse.linalg
import tifffile
import wirebasket as wb

ROOT = Path(__file__).parents[2]
# Debian's petsc4py is on the path only if PETSc's development package is installed too.
DEBIANS_PETSC = glob.glob("/usr/lib/petscdir/petsc*/*-real/lib/python3/dist-packages")

# For each recipe, its package, and lines that set `ours` and what the package's own solver finds.
RECIPES = {
    "SciPy": ("scipy", "ours, theirs = np.c_[x, y], scipy.sparse.linalg.spsolve(A, b)[:, None]"),
    "scikit-fem": ("skfem", "ours, theirs = u, skfem.solve(*system)"),
    "OpenPNM": ("openpnm", "ours = diffusion.x.copy(); diffusion.run(); theirs = diffusion.x"),
    "PoreSpy": (
        "porespy",
        "ours = result.tortuosity\n"
        "theirs = ps.simulations.tortuosity_fd(image, axis=0, tol=1e-10).tortuosity",
    ),
    "FiPy": (
        "fipy",
        "ours = u.value.copy(); u.value = 0\n"
        "equation.solve(u, solver=fipy.solvers.scipy.LinearLUSolver()); theirs = u.value",
    ),
    "petsc4py": (
        "petsc4py",
        "assert ksp.reason > 0 and ksp.its < 30; ours = x.array.copy()\n"
        "ksp = PETSc.KSP().create(); ksp.setOperators(A); ksp.pc.setType('lu')\n"
        "ksp.solve(b, x); theirs = x.array",
    ),
}
COMPARISON = "import numpy as np; assert np.abs(ours - theirs).max() < 1e-6 * np.abs(theirs).max()"


def example(page, heading):
    """The Python blocks of a section, as one program."""
    text = (ROOT / page).read_text(encoding="utf-8")
    section = re.search(rf"^#+ {heading}\n(.*?)(?=^##|\Z)", text, re.MULTILINE | re.DOTALL)[1]
    blocks = re.findall(r"```python\n(.*?)```", section, re.DOTALL)
    assert blocks
    return "".join(blocks)


def test_the_docstrings_examples_hold(tmp_path):
    names = {"np": np, "scipy": scipy, "wb": wb, "folder": tmp_path}
    finder, runner = doctest.DocTestFinder(), doctest.DocTestRunner()
    public = [getattr(wb, name) for name in wb.__all__]
    for owner in [wb, *public]:
        assert owner.__doc__
        for test in finder.find(owner, module=False if owner is not wb else None, globs=names):
            runner.run(test)
    assert runner.tries > 30 and runner.failures == 0


def test_the_readme_goes_from_an_image_to_its_tortuosity(python, tmp_path, rock):
    tifffile.imwrite(tmp_path / "electrode.tiff", rock.astype(np.uint8))
    printed = python("-c", example("README.md", "Install and run"))
    assert float(printed) == wb.conductivity(rock, phase=0).tortuosity


def test_the_readmes_first_lines_need_no_file_and_print_what_they_say(python):
    lines = example("README.md", "From Python")
    assert python("-c", lines).strip() == lines.rsplit("# ", 1)[1].strip()


def test_the_packages_description_runs_and_has_no_link_that_an_index_would_break(python):
    page = re.search(r'^readme = "(.*)"', (ROOT / "pyproject.toml").read_text(), re.MULTILINE)[1]
    text = (ROOT / page).read_text(encoding="utf-8")
    assert not re.findall(r"(?:\]\(|^\[.*\]: +)(?!https://)", text, re.MULTILINE)
    assert python("-c", example(page, "Wirebasket")).split() == re.findall(r"\)  # (.*)", text)


def test_the_package_ships_the_notices_of_what_it_links():
    shipped = re.search(r"^license-files = (.*)", (ROOT / "pyproject.toml").read_text(), re.M)[1]
    text = "".join((ROOT / name).read_text(encoding="utf-8") for name in json.loads(shipped))
    for holder in ("Regents of the University of Minnesota", "Meta Platforms", "PyO3"):
        assert holder in text


def test_the_newcomers_commands_print_what_the_page_shows(python, tmp_path):
    python("-c", example("docs/tortuosity.md", "1. Look at the scan"))
    page = (ROOT / "docs/tortuosity.md").read_text(encoding="utf-8")
    commands = re.findall(r"```console\n\$ (.*?)\n(.*?)```", page, re.DOTALL)
    assert len(commands) == 3
    for command, shown in commands:
        assert set(shown.splitlines()) <= set(python("-m", *command.split()).splitlines())
    assert (tmp_path / "scan.html").exists() and (tmp_path / "scan.vti").exists()


@pytest.mark.parametrize(
    "heading", ["Images", "Sources and boundaries", "Meshes", "Contacts", "Matrices"]
)
def test_the_manuals_examples_run(monkeypatch, tmp_path, heading):
    monkeypatch.chdir(tmp_path)
    exec(example("docs/python.md", heading), {"np": np, "wb": wb})


def test_the_fit_meets_the_measurement_in_a_few_steps():
    names = {"np": np, "wb": wb}
    exec(example("docs/python.md", "Which material matters"), names)
    assert names["result"].conductivity == pytest.approx(names["measured"], rel=1e-6)
    assert names["step"] <= 5


@pytest.mark.parametrize("heading", RECIPES)
def test_a_recipe_agrees_with_its_packages_own_solver(python, heading):
    package, own_solver = RECIPES[heading]
    # Debian's build fits only a NumPy that Debian's SciPy fits too.
    folders = DEBIANS_PETSC if scipy.__file__.startswith("/usr/lib/") else []
    if not importlib.machinery.PathFinder.find_spec(package, sys.path + folders):
        pytest.skip(f"{package} is not installed")
    path = f"import sys; sys.path += {folders}"
    python("-c", "\n".join([path, example("docs/python.md", heading), own_solver, COMPARISON]))
