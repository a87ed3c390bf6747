"""The package and the command take the solver's options from one place."""

import json
import re
import subprocess
import sys
import typing

import numpy as np
import pytest
import wirebasket as wb
from wirebasket._options import Options


def command(*words):
    line = [sys.executable, "-m", "wirebasket", *map(str, words)]
    return subprocess.run(line, capture_output=True, text=True, timeout=600)


@pytest.mark.parametrize("keyword", ["stop", "method", "coarse", "precision"])
def test_the_annotations_the_package_and_the_command_know_the_same_names(rock, keyword):
    annotated = list(typing.get_args(typing.get_type_hints(Options)[keyword]))
    with pytest.raises(ValueError, match="unknown") as caught:
        wb.conductivity(rock, phase=0, **{keyword: "?"})
    assert re.findall(r'"([a-z-]+)"', str(caught.value)) == annotated
    assert f"[possible values: {', '.join(annotated)}]" in command("demo", f"--{keyword}=?").stderr


@pytest.mark.parametrize(
    ("keyword", "value"), [("coarse", "gdsw"), ("threshold", 0.1), ("subdomains", 4), ("levels", 2)]
)
def test_both_name_the_option_that_overrules_auto(tmp_path, keyword, value):
    alpha = np.random.default_rng(0).uniform(1, 2, size=(20, 20, 20))
    np.save(tmp_path / "alpha.npy", alpha)
    line = ["conductivity", tmp_path / "alpha.npy", "--axis=z", f"--{keyword}={value}", "--json"]

    refused = command(*line, "--method=auto")
    assert refused.returncode == 2 and f"--{keyword} chooses the Schwarz method" in refused.stderr
    with pytest.warns(wb.SolverWarning, match=f"{keyword}= chooses the Schwarz method"):
        result = wb.conductivity(alpha, method="auto", **{keyword: value})
    figures = json.loads(command(*line).stdout)["axes"]["z"]
    assert figures["method"] == "schwarz" and result.conductivity == figures["conductivity"]


def test_a_matrix_warns_of_an_overruled_method_at_its_set_up_only():
    with pytest.warns(wb.SolverWarning, match="levels= chooses"):
        solver = wb.MatrixSolver(np.diag([2.0, 4.0]), method="auto", levels=2)
    assert solver.solve([1, 1]).tolist() == [0.5, 0.25]
