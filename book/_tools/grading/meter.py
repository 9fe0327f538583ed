"""How a process and its children spend their time: working, asleep, or in a queue.

A student is charged for the first two. Waiting for a turn on a busy machine is free.
"""

import time
from contextlib import suppress
from dataclasses import dataclass

import psutil

_IDLE_SHARE = 0.1  # of the time; a loop that sleeps and looks again works for less
_ASLEEP = {psutil.STATUS_SLEEPING, psutil.STATUS_ZOMBIE}


@dataclass(frozen=True)
class Usage:
    """Since the last reading."""

    working: float  # seconds of the processor
    asleep: float  # seconds
    memory: int  # bytes held now


class Meter:
    def __init__(self, process: psutil.Process) -> None:
        self.process = process
        self._worked = 0.0
        self._read_at = time.monotonic()
        self._sleep_is_reported = False

    def read(self) -> Usage:
        worked, memory, statuses = self._totals()
        now = time.monotonic()
        elapsed, working = now - self._read_at, max(worked - self._worked, 0)
        self._worked, self._read_at = worked, now
        self._sleep_is_reported |= psutil.STATUS_SLEEPING in statuses
        # On Windows and macOS, psutil calls a sleeping process "running" (its issue 2675
        # has the case of macOS). There, one that does next to no work must be asleep.
        resting = (
            _ASLEEP if self._sleep_is_reported else {*_ASLEEP, psutil.STATUS_RUNNING}
        )
        is_asleep = statuses <= resting and working < _IDLE_SHARE * elapsed
        return Usage(working, elapsed if is_asleep else 0, memory)

    def _totals(self) -> tuple[float, int, set[str]]:
        """Processor seconds, bytes and statuses. A process may end while it is read."""
        seconds, memory, statuses = 0.0, 0, set()
        with suppress(psutil.Error):
            for process in [self.process, *self.process.children(recursive=True)]:
                with suppress(psutil.Error), process.oneshot():
                    seconds += sum(process.cpu_times()[:4])  # with its ended children
                    memory += process.memory_info().rss
                    statuses.add(process.status())
        return seconds, memory, statuses
