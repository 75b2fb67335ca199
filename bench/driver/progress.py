"""One line for each unit of work, with the time left."""

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from . import Stop


class Progress:
    def __init__(self, estimates: Sequence[float], later: float = 0) -> None:
        """`estimates` are seconds for each unit, and `later` for what follows them all."""
        self._estimates = estimates
        self._later = later
        self._done = 0
        self._spent = 0.0

    def _left(self) -> float:
        # The estimates are scaled by how they have held so far; the minute damps the first ones.
        pace = (self._spent + 60) / (sum(self._estimates[:self._done]) + 60)
        return pace * sum(self._estimates[self._done:]) + self._later

    @contextmanager
    def unit(self, name: str) -> Iterator[None]:
        print(f"[{self._done + 1}/{len(self._estimates)}, {self._left() / 60:.0f} min left] "
              f"{name}", end="", flush=True)
        try:
            start = time.monotonic()
            yield
            seconds = time.monotonic() - start
            print(f": {seconds:.1f} s", end="")
        except Stop as stop:
            raise Stop(f"{name}: {stop}") from stop
        finally:
            print(flush=True)
        self._done += 1
        self._spent += seconds
