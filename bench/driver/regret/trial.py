"""One query with ZScan on, off and forced."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from .. import Stop, plans
from ..database import Database, TimedOut, literal
from .forms import Query

# A query is stopped after this long, unless that would leave open whether it lost.
CAP_MS = 400
# The server considers a generic plan from a statement's sixth run on.
WARM_UPS = 6

ON = {**plans.DEFAULT.settings, "zrefine.enable_scan": "on"}
OFF = {**ON, "zrefine.enable_scan": "off"}
# These come with the table's ordinary indexes hidden, so the other tables of a join keep theirs.
# The penalty on a disabled scan would set off JIT.
FORCED = {**ON, "enable_seqscan": "off", "jit": "off", "max_parallel_workers_per_gather": "0"}
FORCINGS = [FORCED,
            {**FORCED, "enable_hashjoin": "off", "enable_mergejoin": "off",
             "enable_material": "off"},
            # An index scan can use a column that comes before the key.
            {**FORCED, "enable_indexscan": "off", "enable_bitmapscan": "off"}]


def slower(on: float, off: float) -> bool:
    return on > 2 * off and on > off + 0.2


def passed_over(on: float, forced: float, has_zscan: bool) -> bool:
    return not has_zscan and on > 2 * forced


class Mode:
    """A query under some settings, and its best time so far."""

    def __init__(self, db: Database, query: Query, settings: Mapping[str, str],
                 setup: str = "") -> None:
        self._db, self._query = db, query
        self.settings = {**settings, **query.settings}
        self._setup = "".join(f"SET LOCAL {name} = {literal(value)};"
                              for name, value in self.settings.items()) + setup
        self._sql = f"EXECUTE q({', '.join(query.arguments)})" if query.arguments else query.sql
        self.ms = math.inf
        self._cap_ms = 0.0
        # None until a run has finished within the cap.
        self.answer: Counter[str] | None = None
        with self._entered():
            self.explained = self._explain("")
        self.plan = plans.outline(self.explained)
        self.has_zscan = "ZScan" in self.plan

    @property
    def capped(self) -> bool:
        return self.answer is None

    def _explain(self, options: str) -> Mapping[str, Any]:
        plan: Mapping[str, Any] = self._db.value(
            f"EXPLAIN ({options}FORMAT JSON) {self._sql}")[0]["Plan"]
        return plan

    @contextmanager
    def _entered(self) -> Iterator[None]:
        self._db.run(f"DEALLOCATE ALL; BEGIN; {self._setup}")
        if self._query.arguments:
            # To the plan cache an EXPLAIN is a run like any other, and it takes no time.
            self._db.run(f"PREPARE q AS {self._query.sql};" + f"EXPLAIN {self._sql};" * WARM_UPS)
        yield
        self._db.run("ROLLBACK")

    def run(self, cap_ms: float = 0) -> None:
        """One turn. The first to finish also takes the plan's counts and the answer."""
        self._cap_ms = cap_ms or self._cap_ms
        with self._entered():
            self._db.run(f"SET LOCAL statement_timeout = {math.ceil(self._cap_ms)}")
            try:
                if self.answer is None:
                    self.explained = self._explain("ANALYZE, BUFFERS, TIMING OFF, ")
                    self._db.run("SET LOCAL statement_timeout = 0")
                    self.ms, rows = self._db.timed(self._sql, fetch=True)
                    self.answer = Counter(repr(row[:self._query.fixed]) for row in rows)
                    spent = self.ms
                else:
                    spent = 0
                # The first run pays for the caches that hiding indexes has emptied.
                for _ in range(5):
                    if spent < 10:
                        ms, _rows = self._db.timed(self._sql)
                        self.ms, spent = min(self.ms, ms), spent + ms
            except TimedOut:
                self.ms = min(self.ms, self._cap_ms)


@dataclass(frozen=True)
class Trial:
    on: Mode
    off: Mode
    # None if no setting gives a plan with a ZScan.
    forced: Mode | None

    @property
    def modes(self) -> list[Mode]:
        return [self.off, self.on, *([self.forced] if self.forced else [])]

    @property
    def looks_bad(self) -> bool:
        return slower(self.on.ms, self.off.ms) or bool(
            self.forced and passed_over(self.on.ms, self.forced.ms, self.on.has_zscan))


def _forced(db: Database, query: Query, hide: str, cap_ms: float) -> list[Mode]:
    """Each different plan with a ZScan that some forcing gives, after one turn."""
    found: dict[tuple[str, str], Mode] = {}
    for cache in ["force_custom_plan", "force_generic_plan"] if query.arguments else ["auto"]:
        for settings in FORCINGS:
            mode = Mode(db, query, {**settings, "plan_cache_mode": cache}, hide)
            if mode.has_zscan and found.setdefault((cache, mode.plan), mode) is mode:
                mode.run(cap_ms)
                cap_ms = min(cap_ms, 2 * mode.ms + 20)
    return list(found.values())


def check(query: Query, modes: Sequence[Mode]) -> None:
    finished = [mode for mode in modes if not mode.capped]
    for mode in finished[1:]:
        if mode.answer != finished[0].answer:
            raise Stop(f"the answers differ between {finished[0].plan} and {mode.plan} in: "
                       f"{query.sql} {', '.join(query.arguments)}")


def try_query(db: Database, query: Query, hide: str, effort: float) -> Trial:
    """`hide` is the SQL that takes the table's ordinary indexes from the planner."""
    off, on = Mode(db, query, OFF), Mode(db, query, ON)
    off.run(CAP_MS)
    on.run(CAP_MS if off.capped else max(CAP_MS, 3 * off.ms))
    forced = _forced(db, query, hide, min(CAP_MS, 3 * on.ms + 100))
    trial = Trial(on, off, min(forced, key=lambda mode: mode.ms) if forced else None)
    for turn in range(round(2 * effort)):
        for mode in trial.modes:
            if not mode.capped and mode.ms * (turn + 1) < 30 * effort:
                mode.run()
    # Noise only ever adds time, so a loss counts once more turns have failed to undo it.
    for _ in range(math.ceil(3 * effort)):
        for mode in reversed(trial.modes) if trial.looks_bad else []:
            if not mode.capped or mode is on:
                mode.run()
    check(query, [off, on, *forced])
    return trial
