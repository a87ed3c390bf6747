import gzip
import pickle
from pathlib import Path

import numpy as np
import pytest
import wirebasket as wb


@pytest.fixture
def result(rock):
    return wb.conductivity(rock, phase=0)


def test_it_prints_a_short_summary(result):
    assert "tortuosity" in str(result).lower() and len(repr(result).splitlines()) < 20


def test_a_notebook_gets_the_report_in_a_frame(result):
    assert "<svg" in result.report
    assert result._repr_html_().startswith("<iframe") and "&lt;svg" in result._repr_html_()


def test_it_saves_the_commands_files(python, tmp_path, rock, result):
    np.save(tmp_path / "rock.npy", rock)
    words = "conductivity rock.npy --phase 0 --axis z --out command.vti --out command.npy"
    python("-m", "wirebasket", *words.split())
    for extension in ("vti", "npy"):
        result.save(tmp_path / f"u.{extension}")
        ours, theirs = (tmp_path / f"{stem}.{extension}" for stem in ("u", "command"))
        assert ours.read_bytes() == theirs.read_bytes()
    assert np.array_equal(np.load(tmp_path / "u.npy"), result.u, equal_nan=True)
    result.save(tmp_path / "report.html")
    assert "<svg" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_a_bad_path_is_refused(tmp_path, rock, result):
    with pytest.raises(ValueError, match=".vti"):
        result.save(tmp_path / "u.png")
    with pytest.raises(OSError):
        result.save(tmp_path / "missing/u.vti")
    np.save(tmp_path / "rock.npy", rock)
    with pytest.raises(ValueError, match="replace the input"):
        wb.conductivity(tmp_path / "rock.npy", phase=0).save(tmp_path / "rock.npy")


def test_it_can_be_pickled(result):
    copy = pickle.loads(pickle.dumps(result))
    assert copy.tortuosity == result.tortuosity and repr(copy) == repr(result)
    assert np.array_equal(copy.flux, result.flux, equal_nan=True)


def test_what_version_0_1_0_pickled_loads_whole():
    """It solved two layers with α = 1 and 3, in 4 × 2 × 2 voxels."""
    stored = Path(__file__).with_name("results-0.1.0.pickle.gz").read_bytes()
    old = pickle.loads(gzip.decompress(stored))
    layers = old["image"].voxels
    new = {
        "conductivity": wb.conductivity(layers),
        "tensor": wb.conductivity_tensor(layers),
        "solution": wb.solve(layers, dirichlet={"zmin": 4, "zmax": 0}),
        "matrix": wb.MatrixSolver(np.diag([2.0, 4.0])).attempt([1, 1]),
    }
    for kind, result in new.items():
        assert [
            name for name in dir(result) if name[0] != "_" and not hasattr(old[kind], name)
        ] == []
    for kind in ("conductivity", "solution"):
        assert old[kind].u == pytest.approx(new[kind].u) and old[kind].notes == ()
        assert "Iterations" in repr(old[kind]) and "svg" in old[kind]._repr_html_()
    assert old["tensor"].tensor == pytest.approx(np.diag([1.5, 2, 2]), abs=1e-9)
    assert wb.conductivity(old["image"]).conductivity == pytest.approx(1.5)


def test_not_converging_raises_with_the_result_so_far(rock):
    with pytest.raises(wb.NotConverged, match="max_iterations=") as caught:
        wb.conductivity(np.tile(rock, (2, 2, 2)), phase=0, max_iterations=2)
    for error in (caught.value, pickle.loads(pickle.dumps(caught.value))):
        assert (error.result.iterations, error.result.converged) == (2, False)
        assert error.result.u.shape == (20, 24, 28)
