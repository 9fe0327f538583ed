"""A kernel's limits on time, memory and output."""

import threading
from contextlib import closing

import psutil
import pytest
from grading import kernel as limits
from grading.kernel import CRASHED, MESSAGE, Kernel, Run


def test_waiting_for_the_processor_is_free_but_sleeping_is_not():
    with closing(Kernel()) as kernel:
        # Suspended, it gets no turn at all: the busiest machine there could be.
        kernel.process.suspend()
        threading.Timer(2, kernel.process.resume).start()
        run = kernel.run("print(sum(range(10**5)))", limit=0.5)
        assert (run.stopped, run.outputs) == (None, [{"stream": "4999950000\n"}])

        assert (
            "never ended"
            in kernel.run("import time; time.sleep(600)", 0.5).stopped.in_full
        )
        assert len(kernel.run("print('x' * 10**6)", 5).outputs[0]["stream"]) < 20_000
        deaf = "import signal; signal.signal(2, signal.SIG_IGN); time.sleep(600)"
        assert (
            "never ended" in kernel.run(deaf, 0.5).stopped.in_full and not kernel.alive
        )


def test_sleep_is_charged_where_psutil_never_reports_it(monkeypatch):
    """As on Windows and macOS. The clock on the wall would give another reason."""
    monkeypatch.setattr(psutil.Process, "status", lambda _: psutil.STATUS_RUNNING)
    waits = ("threading.Event().wait()", "while True: time.sleep(0.01)")
    with closing(Kernel()) as kernel:
        for wait in waits:
            run = kernel.run(f"import threading, time\n{wait}", 0.5)
            assert "stopped after 0.5 seconds" in run.stopped.in_full


def test_each_call_has_its_own_limit_and_the_notebook_has_one_too():
    calls = (
        "import time\n"
        "for _ in range({}):\n"
        f"    display({{{{{MESSAGE!r}: dict(calling='f()')}}}}, raw=True)\n"
        "    until = time.process_time() + 0.25\n"
        "    while time.process_time() < until: pass"
    )
    with closing(Kernel()) as kernel:
        run = kernel.run(calls.format(8), limit=1)
        assert (run.stopped, len(run.messages)) == (None, 8)
        run = kernel.run(calls.format(10**6), limit=2, most=0.5)
        assert "the notebook's time ran out" in run.stopped.in_full


def test_an_interrupted_kernel_keeps_its_variables_and_a_crash_is_named():
    with closing(Kernel()) as kernel:
        run = kernel.run("x = 6\nwhile True: pass", 0.3)
        assert "after 0.3 seconds" in run.stopped.in_full
        assert kernel.run("7 * x", 5).outputs == [{"text/plain": "42"}]
        run = kernel.run("import os; print(os.listdir()); 1 / 0", 5)
        assert run.outputs == [{"stream": "[]\n"}]
        assert run.error.startswith(f"{run.error_type}: division")
        assert kernel.run("input()", 5).error_type == "StdinNotImplementedError"
        assert kernel.run("os._exit(1)", 5).stopped == CRASHED


def test_a_cell_that_fills_the_memory_is_killed(monkeypatch):
    monkeypatch.setattr(limits, "MAX_MEMORY", 1_000_000)
    with closing(Kernel()) as kernel:
        run = kernel.run("import time; time.sleep(600)", 5)
        assert "memory" in run.stopped.in_full and not kernel.alive


def test_the_clock_on_the_wall_stops_a_kernel_that_gets_no_turn(monkeypatch):
    monkeypatch.setattr(limits, "BACKSTOP", 0.1)
    with closing(Kernel()) as kernel:
        kernel.process.suspend()
        assert "busy machine" in kernel.run("1", 1).stopped.in_full
        assert not kernel.alive


@pytest.mark.parametrize(("count", "ending"), [(10, ""), (13, "\n[cut short]")])
def test_printing_is_joined_up_and_cut_short_once(count, ending):
    run = Run()
    for _ in range(count):
        run.take("stream", {"text": "x" * 1000})
    assert run.outputs == [{"stream": "x" * 10_000 + ending}]


def test_only_so_many_figures_are_kept():
    run, figure = Run(), {"image/png": "x" * 2_000_000}
    for _ in range(3):
        run.take("display_data", {"data": figure | {"application/json": {}}})
    run.take("stream", {"text": "done"})
    assert run.outputs == [figure, figure, {"stream": "done"}]
