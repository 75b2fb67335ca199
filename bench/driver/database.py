"""A connection, with types."""
# mypy: disable-error-code="import, no-untyped-call"

import select
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any

import psycopg2
import psycopg2.extensions

from . import Stop


class TimedOut(Stop):
    """A statement ran into statement_timeout."""


def _wait(connection: Any) -> None:
    """Waits for the server in Python, where a signal can interrupt a long build."""
    while (state := connection.poll()) != psycopg2.extensions.POLL_OK:
        reading = state == psycopg2.extensions.POLL_READ
        select.select([connection] if reading else [], [] if reading else [connection], [])


psycopg2.extensions.set_wait_callback(_wait)


class Database:
    def __init__(self, conninfo: str, options: str = "") -> None:
        self._connection = psycopg2.connect(conninfo, options=options)
        self._connection.autocommit = True

    def close(self) -> None:
        self._connection.close()

    def run(self, sql: str, *arguments: object) -> list[tuple[Any, ...]]:
        with self._connection.cursor() as cursor:
            try:
                cursor.execute(sql, arguments or None)
            except psycopg2.extensions.QueryCanceledError as error:
                raise TimedOut(str(error)) from error
            except psycopg2.Error as error:
                raise Stop(f"{str(error).strip()}\nin: {sql[:500]}") from error
            return list(cursor.fetchall()) if cursor.description else []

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
        psycopg2.extensions.set_wait_callback(None)
        try:
            with self._connection.cursor() as cursor:
                cursor.copy_expert(sql, source)
        finally:
            psycopg2.extensions.set_wait_callback(_wait)

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """An error ends the run, and the server then rolls back."""
        self.run("BEGIN")
        yield
        self.run("COMMIT")


def literal(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"
