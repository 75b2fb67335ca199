"""Keeps runs on one machine, and whatever else takes the lock, from disturbing each other."""

import fcntl
import os
import tempfile
import time
from pathlib import Path

# A turn spans cells, because getting the lock back may take longer than a cell does.
TURN_SECONDS = 120


def default_path() -> Path:
    return Path(os.environ.get("ZREFINE_BENCH_LOCK")
                or Path(tempfile.gettempdir(), "zrefine-timing.lock"))


class TimingLock:
    def __init__(self, path: Path) -> None:
        # In a sticky directory, O_CREAT is refused on another user's file.
        self._descriptor = os.open(path, os.O_RDONLY | (0 if path.exists() else os.O_CREAT), 0o644)
        self._since: float | None = None

    def hold(self) -> None:
        """Returns with the lock held. Once a turn is over, those who wait go first."""
        if self._since is not None and time.monotonic() - self._since > TURN_SECONDS:
            self.release()
            # flock keeps no queue: without a pause, this run would take the lock straight back.
            time.sleep(0.05)
        if self._since is None:
            fcntl.flock(self._descriptor, fcntl.LOCK_EX)
            self._since = time.monotonic()

    def release(self) -> None:
        fcntl.flock(self._descriptor, fcntl.LOCK_UN)
        self._since = None

    def close(self) -> None:
        os.close(self._descriptor)
