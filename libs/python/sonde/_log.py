"""Remarks, failures and progress, as a user of Python expects them."""

import logging
import re
import sys
import time

logger = logging.getLogger("sonde")


def remark(text: str) -> None:
    # A result holds its seed, so that remark calls for no attention.
    logger.log(logging.INFO if text.startswith("drew the seed") else logging.WARNING, "%s", text)


class Progress:
    """Logs each failure of a run, and keeps a line on standard error up to date once the run has taken a while."""

    _QUIET_SECONDS = 2.0

    def __init__(self, finished: int, budget: int, is_shown: bool) -> None:
        self._earlier = finished
        self._count = 0
        self._failed = 0
        self._budget = budget
        self._is_shown = is_shown and sys.stderr is not None
        # A terminal or a notebook can rewrite a line. A log file gets a new one now and then.
        self._rewrites = self._is_shown and (sys.stderr.isatty() or "ipykernel" in sys.modules)
        self._start = time.monotonic()
        self._next = self._start + self._QUIET_SECONDS
        self._open_width = 0

    def __call__(self, trial: int, failure: str | None, evaluations: int) -> None:
        self._count += evaluations
        if failure is not None:
            self._failed += 1
            self.end_line()
            # The first failure is given in full, and any other by its gist.
            logger.warning("trial %d failed: %s", trial, failure if self._failed == 1 else _gist(failure))
        now = time.monotonic()
        if self._is_shown and (now >= self._next or (self._open_width and self._left() == 0)):
            self._next = now + (0.2 if self._rewrites else 30)
            self._show(now - self._start)

    def end_line(self) -> None:
        if self._open_width:
            self._write("\n")
        self._open_width = 0

    def _left(self) -> int:
        return max(self._budget - self._earlier - self._count, 0)

    def _show(self, seconds: float) -> None:
        line = f"sonde: {self._earlier + self._count}/{self._budget} evaluations"
        if self._failed:
            line += f", {self._failed} failed"
        if self._left() and self._count:
            line += f", about {_duration(seconds / self._count * self._left())} left"
        self._write("\r" + line.ljust(self._open_width) if self._rewrites else line + "\n")
        self._open_width = len(line) if self._rewrites else 0

    def _write(self, text: str) -> None:
        try:
            print(text, end="", file=sys.stderr, flush=True)
        except (OSError, ValueError):  # Nobody reading the progress is no reason to stop.
            self._is_shown = False


def _gist(failure: str) -> str:
    """The last line that names an exception, or else the last line."""
    lines = failure.split("\n")
    return next((line for line in reversed(lines) if re.match(r"[\w.]*(Error|Exception|Exit)\b", line)), lines[-1])


def _duration(seconds: float) -> str:
    if seconds < 120:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 7200 else f"{seconds / 3600:.1f} h"
