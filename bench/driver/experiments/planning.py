"""What the loaded library adds to planning, and what a z index on many partitions does."""

from collections.abc import Iterator
from pathlib import Path
from statistics import fmean

from .. import indexes, plans, store
from ..database import Database
from ..methods import Method
from ..model import Cell, Experiment, Ratio, Row, labelled, summarize
from ..options import Options
from ..server import PRELOAD
from ..session import Session
from ..tables import SEED, Table

PLANNED = {
    "by key": "SELECT * FROM plain WHERE id = 7",
    "box": "SELECT id FROM plain WHERE x BETWEEN 2 AND 5 AND y BETWEEN 2 AND 5",
    "join": "SELECT a.id FROM plain a JOIN plain b ON b.id = a.x JOIN plain c ON c.id = b.y "
            "WHERE a.x BETWEEN 2 AND 5",
}


def _measure_library(session: Session, cell: Cell) -> list[Row]:
    session.db.run("CREATE TABLE IF NOT EXISTS plain AS "
                   "SELECT id, id % 100 AS x, id / 100 AS y FROM generate_series(1, 10000) id;"
                   "CREATE UNIQUE INDEX IF NOT EXISTS plain_id ON plain (id);"
                   "CREATE INDEX IF NOT EXISTS plain_x_y ON plain (x, y); ANALYZE plain")
    explain = f"EXPLAIN (SUMMARY, FORMAT JSON) {PLANNED[cell.x]}"
    means: list[list[float]] = [[], []]
    # Backends differ by more than the effect that is sought, so take many.
    for turn in range(max(2, round(40 * session.options.effort))):
        # The second of a pair runs faster, so each goes first in turn.
        order = [turn % 2, 1 - turn % 2]
        pair = [Database(session.server.conninfo, ("", PRELOAD)[side]) for side in order]
        turns = [[db.value(explain)[0]["Planning Time"] for db in pair] for _ in range(300)]
        for db, side, times in zip(pair, order, zip(*turns)):
            db.close()
            means[side].append(fmean(sorted(times)[:200]) * 1000)
    return [summarize(cell.panel, cell.x, m, own) for m, own in zip(cell.methods, means)]


class Partitioned(Table):
    """Split by id, so that no query here prunes a partition."""

    PARTITION_ROWS = 500

    def partitions(self, rows: int) -> int:
        return min(1000, max(10, rows // 1000))

    def size(self, rows: int) -> int:
        return self.partitions(rows) * self.PARTITION_ROWS

    def create(self, db: Database, rows: int, state: Path) -> None:
        name, each = self.name, self.PARTITION_ROWS
        db.run(f"CREATE TABLE {name} (id int, x int, y int, n int) PARTITION BY RANGE (id)")
        for number in range(self.partitions(rows)):
            db.run(f"CREATE TABLE {name}_{number} PARTITION OF {name} "
                   f"FOR VALUES FROM ({number * each}) TO ({(number + 1) * each})")
        db.run(f"SELECT setseed(0.{SEED});"
               f"INSERT INTO {name} SELECT id, random() * 999, random() * 999, id % 100 "
               f"FROM generate_series(0, {self.size(rows) - 1}) id; CREATE INDEX ON {name} (x);"
               f"CREATE TABLE {name}_other AS SELECT id, id % 50 AS kind, id AS lo, id + 9 AS hi "
               "FROM generate_series(0, 999) id;"
               f"ALTER TABLE {name}_other ADD PRIMARY KEY (id); ANALYZE {name}_other")


PARTS = Partitioned("parts", ("x", "y"))
JOINS = {
    "join, constant box":
        "SELECT sum(p.n) FROM parts p JOIN parts_other a ON a.id = p.x "
        "JOIN parts_other b ON b.id = p.y "
        "WHERE p.x BETWEEN 100 AND 200 AND p.y BETWEEN 300 AND 400 AND a.kind = 3 AND b.kind < 25",
    "join, box from a table":
        "SELECT sum(p.n) FROM parts_other a "
        "JOIN parts p ON p.x BETWEEN a.lo AND a.hi AND p.y BETWEEN a.lo AND a.hi "
        "JOIN parts_other b ON b.id = p.y WHERE a.kind = 3 AND b.kind < 25",
}
# Each with the SQL that brings it about, in a transaction that is rolled back.
STATES = {"no z index": "DROP INDEX {index}",
          "ZScan off": "SET LOCAL zrefine.enable_scan = off",
          "ZScan on": "SET LOCAL zrefine.enable_scan = on"}


def _measure_partitions(session: Session, cell: Cell) -> list[Row]:
    db = session.db
    [index] = store.relations(db, PARTS, indexes.ZINDEX)
    db.run("".join(f"SET {name} = '{value}';" for name, value in plans.DEFAULT.settings.items()))
    explain = f"EXPLAIN (SUMMARY, COSTS OFF, FORMAT JSON) {JOINS[cell.x]}"
    times: dict[str, list[float]] = {label: [] for label in STATES}
    for _ in range(max(1, round(3 * session.options.effort))):
        for label, setup in STATES.items():
            # JIT is no part of planning, yet EXPLAIN would wait for it.
            db.run(f"BEGIN; SET LOCAL jit = off; {setup.format(index=index)}")
            # The first fills the caches that dropping the index has emptied.
            times[label].append(min(db.value(explain)[0]["Planning Time"] for _ in range(3)) * 1000)
            db.run("ROLLBACK")
    return [summarize(cell.panel, cell.x, method, times[method.label]) for method in cell.methods]


def _cells(options: Options) -> Iterator[Cell]:
    methods = [Method("join", f"library {state}", peer=False) for state in ("absent", "loaded")]
    for query in options.some(list(PLANNED)):
        yield Cell("a table with no z index", query, None, methods, _measure_library)
    methods = [Method("zscan", label, index=indexes.ZINDEX, peer=False) for label in STATES]
    for query in JOINS:
        yield Cell(f"{PARTS.partitions(options.rows):,} partitions", query, PARTS, methods,
                   _measure_partitions, seconds=8)


EXPERIMENTS = [
    Experiment("planning", "Planning time", _cells, x_label="query", unit="µs", ratios=[
        Ratio("loaded / absent", labelled("library loaded"), labelled("library absent")),
        Ratio("on / no z index", labelled("ZScan on"), labelled("no z index")),
        Ratio("on / off", labelled("ZScan on"), labelled("ZScan off"))]),
]
