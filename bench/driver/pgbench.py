"""Runs pgbench, and reads its per-transaction log."""

import os
import re
import subprocess
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path

from . import BENCH, Stop
from .server import PRELOAD, Server


def _log(server: Server, arguments: Sequence[str], options: str) -> list[list[int]]:
    with tempfile.TemporaryDirectory() as directory:
        done = subprocess.run(
            [str(server.bin / "pgbench"), "--no-vacuum", "--log", f"--log-prefix={directory}/log",
             *arguments, server.conninfo],
            env={**os.environ, "PGOPTIONS": f"{PRELOAD} {options}"},
            capture_output=True, text=True)
        if done.returncode != 0:
            error = re.search(r"ERROR: +(.*)", done.stderr)
            raise Stop(error[1] if error else f"pgbench failed: {done.stderr.strip()}")
        return [[int(word) for word in line.split()]
                for log in Path(directory).iterdir() for line in log.read_text().splitlines()]


def time_statements(server: Server, statements: Sequence[str]) -> list[float]:
    """Runs them in order on one new connection, and gives the milliseconds of each."""
    server.db.run("TRUNCATE bench.schedule; INSERT INTO bench.schedule "
                  "SELECT n, s FROM unnest(%s) WITH ORDINALITY steps (s, n)", list(statements))
    log = _log(server, ["-f", str(BENCH / "scripts/schedule.sql"), "-D", "step=0",
                        "-t", str(2 * len(statements) + 1)], "")
    return [microseconds / 1000 for _, _, microseconds, *_ in log[2::2]]


def throughput(server: Server, statements: Sequence[str], settings: Mapping[str, str],
               clients: int, seconds: int) -> list[float]:
    """Queries a second in each tenth of the run, but for the first half, which warms up."""
    with tempfile.TemporaryDirectory() as directory:
        arguments = ["-c", str(clients), "-j", str(min(clients, os.cpu_count() or 1)),
                     "-T", str(seconds)]
        for number, statement in enumerate(statements):
            path = Path(directory, f"{number}.sql")
            path.write_text(statement)
            arguments += ["-f", str(path)]
        log = _log(server, arguments, " ".join(f"-c {n}={v}" for n, v in settings.items()))
    ends = [line[4] + line[5] / 1e6 for line in log]
    last, tenth = max(ends), seconds / 10
    return [sum(i * tenth <= last - end < (i + 1) * tenth for end in ends) / tenth
            for i in range(5)]
