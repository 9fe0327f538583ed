"""A Jupyter kernel whose time is counted so that the machine's load does not matter."""

import os
import queue
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import psutil
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import KernelManager

from .meter import Meter

MESSAGE = "application/vnd.paretolab.marking+json"  # from the marker, in the kernel
BACKSTOP = 20  # a cell may take this many times its limit by the clock on the wall
MAX_MEMORY = 4_000_000_000
MAX_TEXT = 10_000  # characters of printing kept for a cell
MAX_SHOWN = 5_000_000  # characters of figures and tables kept for a cell
_GRACE = 0.25  # the share of its limit that a cell gets to answer an interruption
_POLL = 0.2

_ENVIRONMENT = {
    # Idle threads spin, and the more so on a busy machine.
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
    "PYTHONHASHSEED": "0",
    "TQDM_DISABLE": "1",
    "MPLBACKEND": "module://matplotlib_inline.backend_inline",
    # One student's "%pip install" must not change what the next is marked with.
    "PIP_DRY_RUN": "1",
    "PIP_NO_INDEX": "1",
}


@dataclass
class Run:
    """What became of one piece of code."""

    outputs: list[dict[str, str]] = field(default_factory=list)  # by media type
    error: str = ""  # such as "NameError: ..."
    stopped: str = ""  # why it was cut short, in words
    messages: list[dict[str, Any]] = field(default_factory=list)
    printed: int = 0
    shown: int = 0

    def take(self, kind: str, content: dict[str, Any]) -> None:
        if kind == "error":
            self.error = f"{content['ename']}: {content['evalue'][:500]}"
        elif kind == "stream" and self.printed <= MAX_TEXT:
            text = content["text"][: MAX_TEXT - self.printed]
            self.printed += len(content["text"])
            text += "\n[cut short]" if self.printed > MAX_TEXT else ""
            if self.outputs and "stream" in self.outputs[-1]:
                text = self.outputs.pop()["stream"] + text
            self.outputs.append({"stream": text})
        elif kind in ("display_data", "execute_result"):
            if MESSAGE in content["data"]:
                self.messages.append(content["data"][MESSAGE])
                return
            data = {k: v for k, v in content["data"].items() if isinstance(v, str)}
            self.shown += 10_000 + sum(map(len, data.values()))
            if self.shown <= MAX_SHOWN:
                self.outputs.append(data)


class Kernel:
    """Runs code in an empty folder, with the Python that runs the grader."""

    def __init__(self) -> None:
        self.folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        root = Path(self.folder.name)
        (root / "work").mkdir()
        self.spent = 0.0  # seconds charged so far
        self.manager = KernelManager(
            kernel_spec_manager=KernelSpecManager(kernel_dirs=[]),
            connection_file=str(root / "kernel.json"),
        )
        # Kernels that start together can pick the same port, but not the same file.
        if os.name == "posix" and len(str(root)) < 90:
            self.manager.transport, self.manager.ip = "ipc", str(root / "k")
        folders = [str(Path(sys.executable).parent), os.environ.get("PATH", "")]
        own = {"IPYTHONDIR": str(root / "ipython"), "PATH": os.pathsep.join(folders)}
        self.manager.start_kernel(
            cwd=root / "work",
            env=os.environ | _ENVIRONMENT | own,
            extra_arguments=["--HistoryManager.enabled=False"],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        self.client = self.manager.client()
        self.client.start_channels(stdin=False, hb=False)
        try:
            self.client.wait_for_ready(timeout=600)
            self.process = psutil.Process(self.manager.provisioner.pid)  # type: ignore[union-attr]
            self.meter = Meter(self.process)
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        self.client.stop_channels()
        self.manager.shutdown_kernel(now=True)
        self.folder.cleanup()

    @property
    def alive(self) -> bool:
        return self.manager.is_alive()

    def run(self, code: str, limit: float, most: float = float("inf")) -> Run:
        """Run code for `limit` seconds from its last message, and `most` in all.

        The seconds are those of the processor, and those spent asleep. Time spent
        waiting for a turn on a busy machine is free, up to the backstop.
        """
        run = Run()
        request = self.client.execute(code, allow_stdin=False, stop_on_error=False)
        self.meter.read()
        began = lap = self.spent
        lap_by_clock = time.monotonic()
        while True:
            heard = len(run.messages)
            finished = self._listen(request, run)
            now, usage = time.monotonic(), self.meter.read()
            asleep = 0 if finished else min(usage.asleep, _POLL)
            self.spent += max(usage.working, asleep)
            if finished:
                return run
            if len(run.messages) > heard and not run.stopped:
                lap, lap_by_clock = self.spent, now
            if not self.alive:
                run.stopped = run.stopped or "crashed Python"
                return run
            if usage.memory > MAX_MEMORY:
                run.stopped = (
                    f"filled {MAX_MEMORY / 1e9:g} GB of memory and was stopped"
                )
                return self._kill(run)
            allowed = max(limit * _GRACE, 1) if run.stopped else limit
            by_clock = now - lap_by_clock > BACKSTOP * max(allowed, 3)
            is_over = self.spent - lap > allowed or by_clock
            if run.stopped and is_over:
                return self._kill(run)
            if not run.stopped and (is_over or self.spent - began > most):
                run.stopped = _never_ended(self.spent - lap, limit, by_clock)
                lap, lap_by_clock = self.spent, now
                self.manager.interrupt_kernel()

    def _listen(self, request: str, run: Run) -> bool:
        """Take in what the kernel says for a moment; true once it has finished."""
        until = time.monotonic() + _POLL
        with suppress(queue.Empty):
            while (left := until - time.monotonic()) > 0:
                message = self.client.get_iopub_msg(timeout=left)
                if message["parent_header"].get("msg_id") == request:
                    if message["content"].get("execution_state") == "idle":
                        return True
                    run.take(message["msg_type"], message["content"])
        return False

    def _kill(self, run: Run) -> Run:
        with suppress(psutil.Error):
            for process in [*self.process.children(recursive=True), self.process]:
                with suppress(psutil.Error):
                    process.kill()
        while self.alive:
            time.sleep(0.01)
        return run


def _never_ended(seconds: float, limit: float, by_clock: bool) -> str:
    if by_clock:
        return (
            "never ended: it was stopped after a long wait, perhaps on a busy machine"
        )
    if seconds <= limit:
        return "never ended: it was stopped when the notebook's time ran out"
    return (
        f"never ended: it was stopped after {limit:g} seconds, "
        "so it is an endless loop, or very slow"
    )
