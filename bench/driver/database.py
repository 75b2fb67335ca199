"""A connection, with types."""
# mypy: disable-error-code="import, no-untyped-call"

import select
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import IO, Any

from . import Stop


class TimedOut(Stop):
    """A statement ran into statement_timeout."""


@cache
def _psycopg() -> Any:
    """Imported late, so that --help works before it is installed."""
    import psycopg2
    psycopg2.extensions.set_wait_callback(_wait)
    return psycopg2


def _wait(connection: Any) -> None:
    """Waits for the server in Python, where a signal can interrupt a long build."""
    while (state := connection.poll()) != _psycopg().extensions.POLL_OK:
        reading = state == _psycopg().extensions.POLL_READ
        select.select([connection] if reading else [], [] if reading else [connection], [])


class Database:
    def __init__(self, conninfo: str, options: str = "") -> None:
        try:
            self._connection = _psycopg().connect(conninfo, options=options)
        except _psycopg().Error as error:
            raise Stop(f"cannot connect: {str(error).strip()}") from error
        self._connection.autocommit = True

    def close(self) -> None:
        self._connection.close()

    def timed(self, sql: str, *arguments: object,
              fetch: bool = False) -> tuple[float, list[tuple[Any, ...]]]:
        """The milliseconds until the last row has arrived and, with `fetch`, the rows."""
        with self._connection.cursor() as cursor:
            start = time.perf_counter()
            try:
                cursor.execute(sql, arguments or None)
            except _psycopg().extensions.QueryCanceledError as error:
                raise TimedOut(str(error)) from error
            except _psycopg().Error as error:
                raise Stop(f"{str(error).strip()}\nin: {sql[:500]}") from error
            ms = (time.perf_counter() - start) * 1000
            return ms, list(cursor.fetchall()) if fetch and cursor.description else []

    def run(self, sql: str, *arguments: object) -> list[tuple[Any, ...]]:
        return self.timed(sql, *arguments, fetch=True)[1]

    def value(self, sql: str, *arguments: object) -> Any:
        return self.run(sql, *arguments)[0][0]

    def column(self, sql: str, *arguments: object) -> list[Any]:
        return [row[0] for row in self.run(sql, *arguments)]

    def cpu_seconds(self) -> float:
        """What the backend has used so far. Unlike the clock, it stops while others run."""
        schedstat = self.value("SELECT pg_read_file('/proc/self/schedstat')")
        return int(schedstat.split()[0]) / 1e9

    def copy(self, sql: str, source: IO[str]) -> None:
        # psycopg2 refuses COPY while it has a callback.
        _psycopg().extensions.set_wait_callback(None)
        try:
            with self._connection.cursor() as cursor:
                cursor.copy_expert(sql, source)
        finally:
            _psycopg().extensions.set_wait_callback(_wait)

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """An error ends the run, and the server then rolls back."""
        self.run("BEGIN")
        yield
        self.run("COMMIT")


def literal(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"
