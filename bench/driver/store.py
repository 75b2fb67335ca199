"""Builds tables and indexes once, and remembers them in the cluster.

A build and its row in bench.builds commit together, so an interrupted one leaves nothing.
"""

from pathlib import Path

from . import Stop
from .database import Database, literal
from .indexes import Index
from .tables import Table

HEAP = "heap"


def built(db: Database) -> set[tuple[str, str]]:
    return {(table, part) for table, part in db.run("SELECT tab, part FROM bench.builds")}


def relations(db: Database, table: Table, index: Index) -> list[str]:
    return list(db.value("SELECT relations FROM bench.builds WHERE (tab, part) = (%s, %s)",
                         table.name, index.name))


def cost(db: Database, table: Table, index: Index) -> tuple[float, int]:
    """The CPU seconds that the build took, and the bytes that it made."""
    seconds, size = db.run("SELECT seconds, bytes FROM bench.builds WHERE (tab, part) = (%s, %s)",
                           table.name, index.name)[0]
    return seconds, size


def leaves(db: Database, relation: str) -> list[str]:
    return db.column("SELECT bench.leaves(%s)::text", relation)


def _record(db: Database, table: Table, part: str, names: list[str], seconds: float) -> None:
    db.run("INSERT INTO bench.builds SELECT %s, %s, array_agg(name), %s, "
           "sum((SELECT sum(pg_relation_size(leaf)) FROM bench.leaves(name) leaf)) "
           "FROM unnest(%s) name", table.name, part, seconds, names)


def build_table(db: Database, table: Table, rows: int, state: Path) -> None:
    if table.extension:
        db.run(f"CREATE EXTENSION IF NOT EXISTS {table.extension}")
    with db.transaction():
        start = db.cpu_seconds()
        table.create(db, rows, state)
        db.run(f"ALTER TABLE {table.name} ADD PRIMARY KEY ({table.primary_key})")
        _record(db, table, HEAP, [table.name], db.cpu_seconds() - start)
    settle(db, table)


def build_index(db: Database, table: Table, index: Index) -> None:
    if index.extension:
        db.run(f"CREATE EXTENSION IF NOT EXISTS {index.extension}")
    listing = "SELECT indexrelid::regclass::text FROM pg_index WHERE indrelid = %s::regclass"
    # Neither a cold heap nor an earlier build's dirty pages should count against this one.
    db.run(f"SELECT count(*) FROM {table.name}; CHECKPOINT")
    with db.transaction():
        before = set(db.column(listing, table.name))
        start = db.cpu_seconds()
        for statement in index.statements(table, table.name):
            db.run(statement)
        seconds = db.cpu_seconds() - start
        names = []
        for number, made in enumerate(sorted(set(db.column(listing, table.name)) - before), 1):
            names.append(f"{table.name}_{index.name}_{number}")
            db.run(f"ALTER INDEX {made} RENAME TO {names[-1]}")
        _record(db, table, index.name, names, seconds)
        # An index on an expression has statistics of its own.
        db.run(f"ANALYZE {table.name}")


def drop_index(db: Database, table: Table, index: Index) -> None:
    with db.transaction():
        db.run(f"DROP INDEX {', '.join(relations(db, table, index))}")
        db.run("DELETE FROM bench.builds WHERE (tab, part) = (%s, %s)", table.name, index.name)


def settle(db: Database, table: Table) -> None:
    """Makes every page all-visible, without which index-only scans would read the heap."""
    settled = ("SELECT bool_and(relallvisible >= relpages) AND sum(relpages) > 0 FROM pg_class "
               "WHERE oid IN (SELECT bench.leaves(%s))")
    if not db.value(settled, table.name):
        db.run(f"VACUUM (FREEZE, ANALYZE) {table.name}")
    if not db.value(settled, table.name):
        raise Stop(f"VACUUM left pages of {table.name} that are not all-visible")


def show_only(table: Table, *shown: Index | None) -> str:
    """The SQL that hides the table's other indexes from the planner."""
    parts = ",".join(index.name for index in shown if index)
    return f"CALL bench.show_only('{table.name}', {literal(parts)})"


def show_all(db: Database) -> None:
    db.run("CALL bench.show_all()")
