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
from .results import Stop

MESSAGE = "application/vnd.paretolab.marking+json"  # from the marker, in the kernel
BACKSTOP = 20  # a cell may take this many times its limit by the clock on the wall
MAX_MEMORY = 4_000_000_000
MAX_TEXT = 10_000  # characters of printing kept for a cell
MAX_SHOWN = 5_000_000  # characters of figures and tables kept for a cell
_GRACE = 0.25  # the share of its limit that a cell gets to answer an interruption
_POLL = 0.2  # seconds between looks at a running cell
_PER_DISPLAY = 10_000  # characters charged for each, so that few fit however small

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


CRASHED = Stop("crashed", "crashed Python")
_OUT_OF_MEMORY = Stop(
    "was stopped", f"filled {MAX_MEMORY / 1e9:g} GB of memory and was stopped"
)


@dataclass
class Run:
    """What became of one piece of code."""

    outputs: list[dict[str, str]] = field(default_factory=list)  # by media type
    error: str = ""  # such as "NameError: ..."
    error_type: str = ""
    stopped: Stop | None = None
    messages: list[dict[str, Any]] = field(default_factory=list)  # from the examiner
    printed: int = 0  # characters, kept or not
    shown: int = 0  # likewise

    def take(self, kind: str, content: dict[str, Any]) -> None:
        """Take in one of Jupyter's messages."""
        if kind == "error":
            self.error_type = content["ename"]
            self.error = f"{content['ename']}: {content['evalue'][:500]}"
        elif kind == "stream":
            self._take_text(content["text"])
        elif kind in ("display_data", "execute_result"):
            self._take_display(content["data"])

    def _take_text(self, text: str) -> None:
        room = MAX_TEXT - self.printed
        if room < 0:
            return
        self.printed += len(text)
        if len(text) > room:
            text = f"{text[:room]}\n[cut short]"
        if self.outputs and "stream" in self.outputs[-1]:
            text = self.outputs.pop()["stream"] + text
        self.outputs.append({"stream": text})

    def _take_display(self, data: dict[str, Any]) -> None:
        if MESSAGE in data:
            self.messages.append(data[MESSAGE])
            return
        texts = {kind: text for kind, text in data.items() if isinstance(text, str)}
        self.shown += _PER_DISPLAY + sum(map(len, texts.values()))
        if self.shown <= MAX_SHOWN:
            self.outputs.append(texts)


@dataclass(frozen=True)
class _Lap:
    """A stretch of time with a limit of its own."""

    limit: float
    spent_before: float  # the kernel's charged seconds when it began
    began: float = field(default_factory=time.monotonic)

    def is_used_up(self, spent: float) -> bool:
        return spent - self.spent_before > self.limit

    def is_past_backstop(self) -> bool:
        """Even a tiny limit gets a minute by the clock on the wall."""
        return time.monotonic() - self.began > BACKSTOP * max(self.limit, 3)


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
        whole = _Lap(most, self.spent)
        lap = _Lap(limit, self.spent)
        while True:
            heard = len(run.messages)
            if self._has_ended(request, run):
                return run
            if len(run.messages) > heard:  # the examiner has begun another call
                lap = _Lap(limit, self.spent)
            run.stopped = self._reason_to_stop(lap, whole)
            if run.stopped:
                self._interrupt(request, run, max(limit * _GRACE, 1))
                return run

    def _reason_to_stop(self, lap: _Lap, whole: _Lap) -> Stop | None:
        if lap.is_past_backstop():
            when = "after a long wait, perhaps on a busy machine"
        elif lap.is_used_up(self.spent):
            when = (
                f"after {lap.limit:g} seconds, so it is an endless loop, or very slow"
            )
        elif whole.is_used_up(self.spent):
            when = "when the notebook's time ran out"
        else:
            return None
        return Stop("never ended", f"never ended: it was stopped {when}")

    def _interrupt(self, request: str, run: Run, seconds: float) -> None:
        """Kill the kernel only if it does not answer, since that loses every variable."""
        grace = _Lap(seconds, self.spent)
        self.manager.interrupt_kernel()
        while not self._has_ended(request, run):
            if grace.is_used_up(self.spent) or grace.is_past_backstop():
                self._kill()
                return

    def _has_ended(self, request: str, run: Run) -> bool:
        """Listen for a moment and charge for it. Code ends, crashes, or fills the memory."""
        finished = self._listen(request, run)
        usage = self.meter.read()
        if finished:  # the kernel now sleeps, but not at the student's wish
            self.spent += usage.working
            return True
        self.spent += max(usage.working, min(usage.asleep, _POLL))
        if not self.alive:
            run.stopped = run.stopped or CRASHED
            return True
        if usage.memory > MAX_MEMORY:
            run.stopped = _OUT_OF_MEMORY
            self._kill()
            return True
        return False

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

    def _kill(self) -> None:
        with suppress(psutil.Error):
            for process in [*self.process.children(recursive=True), self.process]:
                with suppress(psutil.Error):
                    process.kill()
        while self.alive:
            time.sleep(0.01)
