"""Give up on a computation that takes too long."""

import inspect
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from types import FrameType
from typing import Any

from sympy.polys.polyerrors import BasePolynomialError

_IN_BROWSER = sys.platform == "emscripten"
# Processor time, so that a verdict does not depend on what else the machine is doing.
clock = time.monotonic if _IN_BROWSER else time.process_time
# What sympy may raise at a formula that makes no sense to it, such as a derivative of E[x].
SYMPY_ERRORS = (
    ArithmeticError,
    BasePolynomialError,
    KeyError,
    NotImplementedError,
    TypeError,
    ValueError,
)


class _OutOfTime(BaseException):
    """Not an Exception, so that no handler inside sympy swallows it."""


def allowance(seconds: float) -> float:
    """The limit to use here: a browser, being slower, gets three times as long."""
    if not seconds > 0:
        raise ValueError(f"seconds must be positive, not {seconds!r}.")
    return 3 * seconds if _IN_BROWSER else seconds


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """Abandon the block after so many seconds.

    A trace function works on Windows and in a browser, where signals, threads or
    subprocesses are missing. It halves sympy's speed, so it starts as late as it can.
    """
    deadline, previous, calls = clock() + seconds, sys.gettrace(), 0

    def watch(frame: FrameType, event: str, arg: Any) -> None:
        nonlocal calls
        calls += 1
        if calls % 101 == 0 and clock() > deadline:  # reading the clock is slow
            # Python discards an exception raised while it cleans up an object.
            in_sympy = frame.f_globals.get("__name__", "").startswith(
                ("sympy", "mpmath")
            )
            if in_sympy and not frame.f_code.co_flags & inspect.CO_GENERATOR:
                raise _OutOfTime

    try:
        with suppress(_OutOfTime), _no_later_than(seconds, lambda: sys.settrace(watch)):
            yield
    finally:
        sys.settrace(previous)


@contextmanager
def _no_later_than(seconds: float, start: Callable[[], None]) -> Iterator[None]:
    """Call `start` after so much processor time if a timer can be had, or else now."""
    in_main = threading.current_thread() is threading.main_thread()
    timers = hasattr(signal, "setitimer") and in_main and not _IN_BROWSER
    if not (timers and 0.02 < seconds < 1e6):  # a timer is coarse, and has a limit
        start()
        yield
        return
    handler = signal.signal(signal.SIGVTALRM, lambda *_: start())
    outer, began = signal.setitimer(signal.ITIMER_VIRTUAL, seconds), clock()
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, handler or signal.SIG_DFL)
        if outer[0]:
            left = max(outer[0] - (clock() - began), 1e-3)
            signal.setitimer(signal.ITIMER_VIRTUAL, left, outer[1])
