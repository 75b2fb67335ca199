"""Lists of queries, timed in turns under each of a method's plans."""

import hashlib
import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from .. import Stop, plans, store
from ..database import Database, TimedOut, literal
from ..methods import Method
from ..options import Options
from ..regret.forms import Query
from ..tables import Table

PASSES = 5
# A query sits out further passes once its runs add up to this.
BUDGET_MS = 100
# A plan is given up once it has twice taken this many times as long as another of its method.
BEHIND = 1.5
# Reading a whole table is not tried where another plan takes less than this.
SEQUENTIAL_MS = 5
SEQUENTIAL = "sequential"


@dataclass
class Timing:
    """One query under one plan."""

    query: Query
    plan: str
    times: list[float] = field(default_factory=list)
    # A digest, or nothing if no run has finished within the cap.
    answer: str = ""
    # How the plan reads the table.
    scan: str = ""
    # How many rows the query returned, or counted.
    rows: int = 0

    def is_due(self, rival_ms: float, effort: float) -> bool:
        if sum(self.times) >= BUDGET_MS * effort:
            return False
        if self.scan == SEQUENTIAL and rival_ms < SEQUENTIAL_MS:
            return False
        return len(self.times) < 2 or min(self.times) < BEHIND * rival_ms

    def run(self, db: Database, cap_ms: int, rival_ms: float) -> None:
        """Requires that statement_timeout is `cap_ms`."""
        sql = self.query.sql
        if not self.answer and BEHIND * rival_ms + 2 < cap_ms:
            cap_ms = math.ceil(BEHIND * rival_ms + 2)
            # For this query alone: so short a timeout could also stop the SET that ends it.
            sql = f"SET LOCAL statement_timeout = {cap_ms}; {sql}"
        try:
            ms, rows = db.timed(sql, fetch=True)
        except TimedOut:
            self.times.append(cap_ms)
            return
        self.times.append(ms)
        self.rows = rows[0][0] if self.query.sql.startswith("SELECT count(*)") else len(rows)
        lines = [repr(row[:self.query.fixed]) for row in rows]
        ordered = lines if "ORDER BY" in self.query.sql else sorted(lines)
        self.answer = hashlib.sha256(repr(ordered).encode()).hexdigest()[:16]


def fastest(tried: Sequence[Timing]) -> Timing:
    """Of one query's plans. Stops the run unless they gave the same answer."""
    finished = [timing for timing in tried if timing.answer] or tried[:1]
    for other in finished:
        if other.answer != finished[0].answer:
            raise Stop(f"the answers differ between {finished[0].plan} and {other.plan} in: "
                       f"{other.query.sql}")
    return min(finished, key=lambda timing: min(timing.times))


def _planned(db: Database, table: Table, query: Query) -> Timing:
    plan = db.value(f"EXPLAIN (FORMAT JSON) {query.sql}")[0]["Plan"]
    node = next((n for n in plans.nodes(plan) if n.get("Relation Name") == table.name), plan)
    scan = {"Seq Scan": SEQUENTIAL, "Bitmap Heap Scan": "bitmap", "Index Scan": "index",
            "Index Only Scan": "index-only", "Custom Scan": "ZScan"}.get(node["Node Type"], "none")
    if "Order By" in node:
        scan = f"ordered {scan}"
    return Timing(query, plans.outline(plan), scan=scan)


class Side:
    """A list of queries on one method's indexes."""

    def __init__(self, table: Table, method: Method, queries: Sequence[Query]) -> None:
        self.table, self.method, self._queries = table, method, queries
        # For each query its different plans, by the name of the settings that first gave each.
        self._tried: list[dict[str, Timing]] = [{} for _ in queries]

    @property
    def timings(self) -> list[Timing]:
        return [fastest(list(tried.values())) for tried in self._tried]

    def _due(self, plan: plans.Plan, effort: float) -> list[tuple[Timing, float]]:
        """What is to run under these settings, each with the best time of the other plans."""
        due = []
        for tried in self._tried:
            rival_ms = min((min(timing.times) for name, timing in tried.items()
                            if timing.answer and name != plan.name), default=math.inf)
            if plan.name in tried and tried[plan.name].is_due(rival_ms, effort):
                due.append((tried[plan.name], rival_ms))
        return due

    def take_turn(self, db: Database, first: bool, options: Options) -> None:
        cap_ms = math.ceil(options.cap * 1000)
        db.run(store.show_only(self.table, self.method.index))
        for plan in self.method.plans:
            db.run("".join(f"SET {name} = {literal(value)};"
                           for name, value in plan.settings.items()) + "SELECT")
            for query, tried in zip(self._queries, self._tried) if first else []:
                timing = _planned(db, self.table, query)
                if all(timing.plan != other.plan for other in tried.values()):
                    tried[plan.name] = timing
            due = self._due(plan, options.effort)
            # Planning refills the caches that hiding indexes has emptied.
            for timing, _ in [] if first else due:
                db.run(f"EXPLAIN {timing.query.sql}")
            db.run(f"SET statement_timeout = {cap_ms}")
            for timing, rival_ms in due:
                timing.run(db, cap_ms, rival_ms)
            db.run("RESET ALL")


def take_turns(db: Database, sides: Sequence[Side], options: Options) -> None:
    """A side runs its whole list in a turn, so that no query finds its rows in the CPU's cache."""
    for turn in range(max(1, round(PASSES * options.effort))):
        for side in sides[::-1 if turn % 2 else 1]:
            side.take_turn(db, turn == 0, options)
