import json
import tracemalloc

import numpy as np
import pytest
import wirebasket as wb
from pytest import approx

MATERIALS = {0: 1.0, 1: 0.01, 2: 50.0}


def test_a_conductivity_has_the_commands_digits(python, tmp_path, rock):
    np.save(tmp_path / "rock.npy", rock)
    words = "conductivity rock.npy --phase 0 --axis z --spacing 1,2,3 --json"
    expected = json.loads(python("-m", "wirebasket", *words.split()))["axes"]["z"]
    result = wb.conductivity(rock, phase=0, axis=0, spacing=(3, 2, 1))
    for key in ("conductivity", "tortuosity", "porosity", "connected_porosity", "iterations"):
        assert getattr(result, key) == expected[key]


@pytest.mark.parametrize(
    "layout",
    [
        np.asfortranarray,
        np.ndarray.tolist,
        lambda image: image.astype(np.uint8),
        lambda image: image.astype(">u2"),
        lambda image: image.astype(np.uint64),
        lambda image: image.astype(np.float16),
        lambda image: image.astype(">f4"),
        lambda image: image.astype(np.longdouble),
        lambda image: image != 0,
        lambda image: image * -70_000,
        lambda image: np.repeat(image, 2, axis=1)[:, ::2],
        lambda image: image[::-1].copy()[::-1],
        lambda image: np.frombuffer(b"." + image.tobytes(), int, offset=1).reshape(image.shape),
    ],
)
def test_any_type_order_and_stride_gives_the_same_digits(rock, layout):
    expected = wb.conductivity(rock, phase=0).conductivity
    assert wb.conductivity(layout(rock), phase=0).conductivity == expected


def test_a_number_is_an_axis_of_the_array_and_x_is_the_last(rock):
    def along(axis, image=rock):
        return wb.conductivity(image, materials=MATERIALS, axis=axis).conductivity

    assert [along(axis) for axis in (0, 1, 2, -1)] == [along(axis) for axis in "zyxx"]
    assert along(0) == approx(along(2, rock.T)) and along(0) != approx(along(2))


def test_floats_are_alpha_unless_they_are_named(rock):
    alpha = np.array(list(MATERIALS.values()))[rock]
    by_label = wb.conductivity(rock, materials=MATERIALS)
    assert wb.conductivity(alpha).conductivity == by_label.conductivity
    tenths = np.where(rock == 0, 0.1, 0.7).astype(np.float32)
    for phase in (0.1, np.float32(0.1), "..0.1"):
        assert wb.conductivity(tenths, phase=phase).porosity == approx(np.mean(rock == 0))


@pytest.mark.parametrize("phase", [[0, 1], np.arange(2), range(2), "..1", "0..1"])
def test_a_phase_may_be_several_labels(rock, phase):
    assert wb.conductivity(rock, phase=phase).porosity == approx(np.mean(rock < 2))


def test_what_is_outside_does_not_count():
    core = np.full((6, 4, 4), 9)
    core[:, 1:3, 1:3] = [[0, 1], [1, 1]]
    result = wb.conductivity(core, phase=0, outside=9)
    assert (result.porosity, result.conductivity) == approx((0.25, 0.25))


def test_components_must_state_their_order():
    alpha = np.broadcast_to([1.0, 2.0, 3.0], (3, 4, 5, 3))
    with pytest.raises(ValueError, match="components="):
        wb.conductivity(alpha)
    assert wb.conductivity(alpha, components="zyx").conductivity == approx(1)
    assert wb.conductivity(alpha, components="xyz").conductivity == approx(3)


def test_fields_follow_the_arrays_axes():
    result = wb.conductivity(np.full((4, 5, 6), 2.0), axis=1, spacing=(1, 0.1, 1))
    assert result.u.shape == (4, 5, 6)
    assert result.u[2, :, 3] == approx([0.9, 0.7, 0.5, 0.3, 0.1], abs=1e-5)
    assert result.flux == approx(np.broadcast_to([0, 4, 0], (4, 5, 6, 3)), abs=1e-4)


def test_two_axes_are_one_slice(rock):
    flat, thin = (wb.conductivity(it, materials=MATERIALS, axis=-2) for it in (rock[0], rock[:1]))
    assert flat.conductivity == thin.conductivity
    assert np.array_equal(flat.u, thin.u[0]) and np.array_equal(flat.flux, thin.flux[0, ..., 1:])


def test_both_schemes_enclose_the_conductivity(rock):
    lower, upper = (wb.conductivity(rock, phase=0, scheme=it).conductivity for it in ("cell", "p1"))
    assert wb.conductivity(rock, phase=0, scheme="both").bounds == (lower, upper)


def test_without_a_path_there_is_no_tortuosity(rock):
    rock[5] = 1
    with pytest.warns(wb.SolverWarning) as caught:
        result = wb.conductivity(rock, phase=0)
    assert (result.conductivity, result.tortuosity, result.connected_porosity) == (0, None, 0)
    assert caught[0].filename == __file__


def test_a_source_may_be_a_number_a_dict_or_an_array(rock):
    def energy(source):
        return wb.solve(rock, materials=MATERIALS, source=source, dirichlet={"all": 0}).energy

    assert energy(2) == approx(energy(np.full(rock.shape, 2))) and energy(2) > 0
    assert energy({1: 3.0}) == approx(energy(3 * (rock == 1)))


@pytest.mark.parametrize(
    ("keywords", "error", "words"),
    [
        ({}, ValueError, "phase="),
        ({"materials": {0: 1}}, ValueError, "materials="),
        ({"materials": [1, 2]}, TypeError, "dict"),
        ({"materials": {"default": -1}}, ValueError, "-1"),
        ({"phase": 7}, ValueError, "7"),
        ({"phase": []}, ValueError, "empty"),
        ({"phase": 0, "axis": 3}, ValueError, "axis=3"),
        ({"phase": 0, "axis": "w"}, ValueError, "axis="),
        ({"phase": 0, "spacing": (1, 2)}, ValueError, "3 numbers"),
        ({"phase": 0, "spacing": 0}, ValueError, "spacing|size"),
        ({"phase": 0, "scheme": "p2"}, ValueError, "scheme="),
        ({"phase": 0, "tol": "small"}, TypeError, "tol="),
        ({"phase": 0, "tol": -1}, ValueError, "tol"),
        ({"phase": 0, "threads": 0}, ValueError, "threads="),
        ({"phase": 0, "rtol": 1e-3}, TypeError, "rtol"),
    ],
)
def test_a_bad_request_is_refused_in_pythons_words(rock, keywords, error, words):
    with pytest.raises(error, match=words) as caught:
        wb.conductivity(rock, **keywords)
    assert "--" not in str(caught.value)


@pytest.mark.parametrize(
    "image",
    [
        None,
        np.ones(5),
        np.ones((0, 3, 3)),
        np.ones((3, 3, 3), complex),
        np.full((3, 3, 3), np.nan),
        np.full((3, 3, 3), -1.0),
        np.ones((3, 3, 3, 2)),
        np.ma.masked_less(np.arange(27.0).reshape(3, 3, 3), 1),
    ],
)
def test_a_bad_image_is_refused(image):
    with pytest.raises((ValueError, TypeError)):
        wb.conductivity(image)


def test_a_file_gives_its_array(tmp_path, rock):
    rock.astype(">u2").tofile(tmp_path / "rock.raw")
    image = wb.read(tmp_path / "rock.raw", shape=rock.shape, dtype=">u2")
    assert np.array_equal(image, rock)
    np.save(tmp_path / "rock.npy", rock)
    for sample in (image, tmp_path / "rock.npy"):
        assert wb.conductivity(sample, phase=0).energy == wb.conductivity(rock, phase=0).energy


def test_an_unreadable_file_is_an_os_error(tmp_path):
    with pytest.raises(FileNotFoundError, match="rock.npy"):
        wb.read(tmp_path / "rock.npy")
    (tmp_path / "rock.npy").write_bytes(b"\x93NUMPY")
    with pytest.raises(OSError, match="rock.npy"):
        wb.read(tmp_path / "rock.npy")


def test_berea_has_the_reference_conductivity(data):
    result = wb.conductivity(data / "images/berea_64.npy", phase=0, axis="x")
    assert result.conductivity == approx(0.0273476031, rel=1e-7)


@pytest.mark.parametrize("dtype", ["i1", ">u2", "i2", "u4", "i8", "u8"])
@pytest.mark.parametrize("order", ["C", "F"])
def test_a_memory_map_of_any_integers_is_taken_without_a_wider_copy(dtype, order, tmp_path):
    solid = np.ones((64, 48, 40), dtype=bool)
    solid[:, 3, 5] = False
    ends = np.iinfo(dtype)
    pore, other = max(ends.min, -(2**40)), min(ends.max, 2**40)
    np.save(tmp_path / "a.npy", np.array(np.where(solid, other, pore), dtype, order=order))
    image = np.load(tmp_path / "a.npy", mmap_mode="r")
    tracemalloc.start()
    result = wb.conductivity(image, phase=pore)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert result.conductivity == pytest.approx(1 / (48 * 40))
    assert peak < image.nbytes / 2
    assert wb.conductivity(tmp_path / "a.npy", phase=pore).conductivity == result.conductivity


def test_an_image_with_no_path_needs_no_solver_until_its_fields_are_asked_for(tmp_path):
    with pytest.warns(wb.SolverWarning, match="no path"):
        result = wb.conductivity(np.array([[[0, 1, 0]]]), phase=0, axis="x")
    assert (result.conductivity, result.unknowns) == (0, 0)
    np.testing.assert_array_equal(result.u, [[[1, np.nan, 0]]])
    assert not result.flux.any()
    result.save(tmp_path / "u.npy")
    np.testing.assert_array_equal(np.load(tmp_path / "u.npy"), result.u)
