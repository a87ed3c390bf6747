"""How the package behaves towards the interpreter that it runs in."""

import os
import signal
import sysconfig
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import wirebasket as wb

ON_UNIX = pytest.mark.skipif(os.name != "posix", reason="needs fork and signals")


@pytest.fixture
def field():
    return np.random.default_rng(2).lognormal(sigma=2, size=(30, 32, 34))


def test_threads_change_no_bit(field):
    one, three = (wb.conductivity(field, threads=count) for count in (1, 3))
    assert (one.figures["threads"], three.figures["threads"]) == (1, 3)
    assert np.array_equal(one.u, three.u)


def test_several_threads_may_solve_at_once(field):
    def along(axis):
        return wb.conductivity(field, axis=axis).conductivity

    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(along, range(3))) == list(map(along, range(3)))


def test_progress_is_shown_only_on_request(capfd, rock):
    wb.conductivity(rock, phase=0)
    assert capfd.readouterr() == ("", "")
    wb.conductivity(rock, phase=0, progress=True)
    assert "reading" in capfd.readouterr().err
    lines = []
    wb.conductivity(rock, phase=0, progress=lines.append)
    assert any("iteration 1," in line for line in lines)


@ON_UNIX
def test_other_threads_run_during_a_solve_and_ctrl_c_ends_it(field):
    """The timer needs the GIL to interrupt this solve, which would go on for minutes."""
    timer = threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT))
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            timer.start()
            wb.conductivity(np.tile(field, (2, 2, 2)) ** 4, coarse="none", max_iterations=10**6)
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, before)
    assert falls_idle()
    assert wb.conductivity(field).converged


def falls_idle():
    for _ in range(300):
        used = time.process_time()
        time.sleep(0.2)
        if time.process_time() - used < 0.002:
            return True
    return False


@ON_UNIX
def test_a_forked_child_solves_and_uses_what_its_parent_made(python):
    program = """
import multiprocessing, numpy as np, scipy.sparse, wirebasket as wb
field = np.random.default_rng(0).random((30, 30, 30))
result = wb.conductivity(field)
solver = wb.MatrixSolver(scipy.sparse.diags([-1.0, 2.5, -1.0], [-1, 0, 1], shape=(30_000, 30_000)))
def work(_):
    return wb.conductivity(field).energy, result.flux.sum(), solver.solve(np.ones(30_000)).sum()
with multiprocessing.get_context("fork").Pool(2) as pool:
    assert pool.map_async(work, range(2)).get(timeout=300) == [work(0)] * 2
"""
    python("-c", program)


# Most of this set-up is METIS's order for a direct solve.
IN_METIS = """
import os, signal, time, numpy as np, scipy.sparse, wirebasket as wb
from concurrent.futures import ThreadPoolExecutor
line = scipy.sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(300, 300))
A = scipy.sparse.kronsum(line, line)
set_up = ThreadPoolExecutor(1).submit(wb.MatrixSolver, A, subdomains=1)
"""


@ON_UNIX
def test_a_handler_hears_every_sigterm_during_and_after_metis(python):
    program = """
heard = []
signal.signal(signal.SIGTERM, lambda *_: heard.append(1))
def terminate():
    heard.clear()
    os.kill(os.getpid(), signal.SIGTERM)
    while not heard:
        time.sleep(0.001)
while not set_up.done():
    terminate()
    time.sleep(0.005)
terminate(), terminate()
assert set_up.result().attempt(np.ones(300**2)).converged
"""
    python("-c", IN_METIS + program)


@ON_UNIX
def test_a_child_that_is_forked_during_metis_can_use_metis(python):
    program = """
def work():
    signal.alarm(120)
    chain = scipy.sparse.diags([-1.0, 3.0, -1.0], [-1, 0, 1], shape=(13_000, 13_000))
    return wb.MatrixSolver(chain, subdomains=1).attempt(np.ones(13_000)).converged
while not set_up.done():
    child = os.fork()
    if child == 0:
        os._exit(0 if work() else 1)
    assert os.waitpid(child, 0)[1] == 0
assert set_up.result().shape == (300**2, 300**2)
"""
    python("-c", IN_METIS + program)


@pytest.mark.skipif(not sysconfig.get_config_var("Py_GIL_DISABLED"), reason="always has the GIL")
def test_a_free_threaded_interpreter_turns_its_gil_on(python):
    python("-c", "import sys, wirebasket._wirebasket; assert sys._is_gil_enabled()")


def test_an_image_that_cannot_fit_is_a_memory_error():
    with pytest.raises(MemoryError):
        wb.conductivity(np.broadcast_to(np.uint8(0), (10**6,) * 3), phase=0)


def test_the_command_has_its_exit_status_and_starts_without_numpy(python):
    assert wb.__version__ in python("-m", "wirebasket", "--version")
    python("-m", "wirebasket", "solve", "missing.npy", status=2)
    python("-c", "import sys, wirebasket.__main__; assert 'numpy' not in sys.modules")
