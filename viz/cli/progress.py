"""Progress on standard error: one line that rewrites itself on a terminal, and a few plain lines in a log."""

import contextlib
import logging
import sys
import time
from collections.abc import Callable, Iterator
from typing import TextIO

from viz import progress
from viz.errors import notices

_QUIET_SECONDS, _REWRITE_SECONDS, _LOG_SECONDS = 1.0, 0.1, 5.0


class _Line:
    def __init__(self, stream: TextIO, clock: Callable[[], float]) -> None:
        self._stream, self._clock, self._is_terminal = stream, clock, stream.isatty()
        self._start = self._last = clock()
        self._what, self._length = "", 0

    def tell(self, what: str, done: int, total: int) -> None:
        now = self._clock()
        if done >= total:
            self.clear()
            return
        pause = _REWRITE_SECONDS if self._is_terminal else _LOG_SECONDS
        if now - self._start < _QUIET_SECONDS or (what == self._what and now - self._last < pause):
            return
        self._what, self._last = what, now
        text = f"{what}: {done} of {total}"
        if self._is_terminal:
            # Spaces and a carriage return, since an older Windows console knows no escape codes.
            self._write(f"\r{text.ljust(self._length)}")
            self._length = max(len(text), self._length)
        else:
            self._write(f"{text}\n")

    def clear(self) -> None:
        if self._length:
            self._write(f"\r{' ' * self._length}\r")
            self._length = 0

    def make_way(self, _: logging.LogRecord) -> bool:
        """A filter that passes every notice, and gives it a clean line."""
        self.clear()
        return True

    def _write(self, text: str) -> None:
        self._stream.write(text)
        self._stream.flush()


@contextlib.contextmanager
def showing_progress(stream: TextIO | None = None, clock: Callable[[], float] = time.monotonic) -> Iterator[None]:
    """Show what `viz.progress` tells within the block. Work that takes under a second shows nothing."""
    line = _Line(stream or sys.stderr, clock)
    notices.addFilter(line.make_way)
    try:
        with progress.listening(line.tell):
            yield
    finally:
        notices.removeFilter(line.make_way)
        line.clear()
