"""Lists of queries, timed in turns on default settings."""

import hashlib
import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from .. import Stop, plans, store
from ..database import Database, TimedOut, literal
from ..methods import Method
from ..model import Row
from ..options import Options
from ..regret.forms import Query
from ..tables import Table

PASSES = 5
# A query sits out further passes once its runs add up to this.
BUDGET_MS = 100


@dataclass
class Timing:
    query: Query
    plan: str
    times: list[float] = field(default_factory=list)
    # A digest, or nothing if no run has finished within the cap.
    answer: str = ""

    def run(self, db: Database, cap_ms: int) -> None:
        try:
            ms, rows = db.timed(self.query.sql, fetch=True)
        except TimedOut:
            self.times.append(cap_ms)
            return
        self.times.append(ms)
        lines = [repr(row[:self.query.fixed]) for row in rows]
        ordered = lines if "ORDER BY" in self.query.sql else sorted(lines)
        self.answer = hashlib.sha256(repr(ordered).encode()).hexdigest()[:16]


def _plan(db: Database, query: Query) -> str:
    return plans.outline(db.value(f"EXPLAIN (FORMAT JSON) {query.sql}")[0]["Plan"])


@dataclass
class Side:
    """A list of queries on one method's indexes."""

    table: Table
    method: Method
    queries: Sequence[Query]
    timings: list[Timing] = field(default_factory=list)


def take_turns(db: Database, sides: Sequence[Side], options: Options) -> None:
    """A side runs its whole list in a turn, so that no query finds its rows in the CPU's cache."""
    cap_ms = math.ceil(options.cap * 1000)
    for name, value in plans.DEFAULT.settings.items():
        db.run(f"SET {name} = {literal(value)}")
    for turn in range(max(1, round(PASSES * options.effort))):
        for side in sides[::-1 if turn % 2 else 1]:
            db.run(store.show_only(side.table, side.method.index))
            # Planning also refills the caches that hiding indexes has emptied.
            planned = [Timing(query, _plan(db, query)) for query in side.queries]
            side.timings = side.timings or planned
            db.run(f"SET statement_timeout = {cap_ms}")
            for timing in side.timings:
                if sum(timing.times) < BUDGET_MS * options.effort:
                    timing.run(db, cap_ms)
            db.run("RESET statement_timeout")


def check(rows: Sequence[Row]) -> None:
    """Stops the run unless all methods had the same queries, and gave the same answers."""
    if len({tuple(row.question for row in rows if row.label == label)
            for label in {row.label for row in rows}}) > 1:
        raise Stop("the results that --beside names are for other queries: measure them again")
    first: dict[str, Row] = {}
    for row in rows:
        if row.details.get("answer"):
            other = first.setdefault(row.question, row)
            if other.details["answer"] != row.details["answer"]:
                raise Stop(f"the answers differ between {other.label} and {row.label} in: "
                           f"{row.question}")
