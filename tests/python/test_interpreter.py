"""A call leaves the interpreter free, and alive."""

import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import multizero
from multizero import _core

ENDLESS = {"seconds": 10**6, "roots": 10**9, "terms": 10**9, "proof_seconds": 10**6}


def kss(n):
    """A root at (1, …, 1) whose multiplicity about doubles with each variable."""
    names = [f"x{i}" for i in range(n)]
    return [f"{x}^2 + {' + '.join(names)} - 2*{x} - {n - 1}" for x in names]


def interrupt(job):
    """The job must be one that takes minutes."""
    # A process that was started in the background ignores Ctrl-C.
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    # The timer is Python code, so it could not run if the job held the lock.
    timer = threading.Timer(0.3, signal.raise_signal, [signal.SIGINT])
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            job()
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, handler)
    assert multizero.solve("x^2 - 2").complete


def test_ctrl_c_ends_reading():
    interrupt(lambda: multizero.solve("(x + y + z + 1)^300", limits=ENDLESS))


def test_ctrl_c_ends_a_search():
    interrupt(lambda: multizero.solve("sin(x^2)", box=(1, 1e4), limits=ENDLESS))
    interrupt(lambda: multizero.sweep("sin(x^2) - k", parameters={"k": (0, 1)}, box=(1, 1e4), limits=ENDLESS))


def test_ctrl_c_ends_the_work_at_a_point():
    interrupt(lambda: multizero.certify(kss(14), [1] * 14, limits=ENDLESS))
    interrupt(multizero.structure(kss(13), [1] * 13, limits=ENDLESS).primal_basis)


def test_calls_run_on_many_threads():
    with ThreadPoolExecutor(4) as pool:
        roots = pool.map(lambda k: multizero.certify(f"(x - {k})^{k}", [k]), range(1, 20))
    assert [root.multiplicity for root in roots] == list(range(1, 20))


def test_a_panic_is_an_exception():
    with pytest.raises(multizero.InternalError, match="on purpose"):
        _core.panic("on purpose")
    assert multizero.solve("x^2 - 2").complete
