"""Warnings that point at the user's own line."""

import inspect
import warnings


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """Warn from the nearest caller outside the package, however deep the call.

    Python shows a warning once for each line that it names. If that line were ours, a
    second sample with the same fault would pass in silence.
    """
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("paretolab."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
