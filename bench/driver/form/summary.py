"""From a row for each query and method to a row for each group of queries, and to pages."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from statistics import geometric_mean

from ..methods import Method
from ..model import Row, figure
from .queries import Search
from .tables import TABLES
from .timing import Timing

TITLES = {"rows": "All rows", "first": "First 20", "counts": "Counts", "facets": "Facets"}
SMALL, LARGE = "growth, a tenth", "growth, all rows"
ALL = "all"


def record(table: str, part: str, method: Method, search: Search, timing: Timing) -> Row:
    """Noise only ever adds time, so the best run counts."""
    ms, filters = min(timing.times), len(search.filters)
    groups = [ALL, f"{filters} filter{'s' * (filters > 1)}"]
    if part in TITLES:
        groups.append(search.kind)
    if part == "first":
        groups.append(f"sorted by `{search.order}`")
    return Row(table, part, method.name, method.label, method.peer, timing.query.sql, ms, ms, ms, 1,
               plan=timing.plan, capped=not timing.answer,
               details={"groups": ";".join(groups), "answer": timing.answer})


def _by(rows: Iterable[Row], key: Callable[[Row], str]) -> dict[str, list[Row]]:
    groups: dict[str, list[Row]] = {}
    for row in rows:
        groups.setdefault(key(row), []).append(row)
    return groups


def _parts(rows: Iterable[Row]) -> list[list[Row]]:
    """The rows of each table's parts that time queries."""
    return list(_by((row for row in rows if row.question),
                    lambda row: f"{row.panel} {row.x}").values())


def percentile(values: Iterable[float], share: float) -> float:
    """By nearest rank."""
    ordered = sorted(values)
    return ordered[math.ceil(share * len(ordered)) - 1]


def _group(name: str, rows: Sequence[Row]) -> list[Row]:
    """A row for each method. A loss is a query that the group's fastest peer answers sooner."""
    methods = list(_by(rows, lambda row: row.label).values())
    peers = [[row.value for row in own] for own in methods if own[0].peer]
    fastest = min(peers, key=geometric_mean) if peers else []
    condensed = []
    for own in methods:
        times = [row.value for row in own]
        details = {"p95": f"{percentile(times, 0.95):.6g}",
                   "losses": str(sum(ms > peer for ms, peer in zip(times, fastest))),
                   "zscans": str(sum("ZScan" in row.plan for row in own))}
        condensed.append(replace(
            own[0], question=name, value=geometric_mean(times), p10=percentile(times, 0.1),
            p90=percentile(times, 0.9), boxes=len(own), plan="",
            capped=any(row.capped for row in own), details=details))
    return condensed


def condense(rows: Sequence[Row]) -> list[Row]:
    """A row's question becomes the name of its group, and its value the geometric mean."""
    condensed = []
    for part in _parts(rows):
        places = {name: place for row in part
                  for place, name in enumerate(row.details["groups"].split(";"))}
        for name in sorted(places, key=lambda name: (places[name], name)):
            condensed += _group(name, [r for r in part if name in r.details["groups"].split(";")])
    return [*condensed, *(row for row in rows if not row.question)]


def overview(rows: Sequence[Row]) -> list[Row]:
    return [row for row in rows if row.question == ALL and row.x in TITLES]


def _p95(row: Row) -> float:
    return float(row.details["p95"])


def _entry(row: Row) -> str:
    text = "> " * row.capped + figure(row.value)
    text += f" ({figure(_p95(row))})" if row.question else ""
    return f"*{text}*" if row.earlier else text


def _ratio(rows: Sequence[Row], value: Callable[[Row], float] = lambda row: row.value) -> str:
    """The best peer's figure over the z index's. In italics if they are from different runs."""
    ours = next((row for row in rows if row.method == "zindex"), None)
    peer = min((row for row in rows if row.peer), key=value, default=None)
    if not ours or not peer:
        return ""
    mark = "*" if peer.earlier else "**"
    return f"{mark}{value(peer) / value(ours):.2f}{mark}"


def _table(head: Sequence[str], lines: Iterable[Sequence[str]]) -> str:
    return "\n".join([f"| {' | '.join(head)} |", "|---|" + "--:|" * (len(head) - 1),
                      *(f"| {' | '.join(line)} |" for line in lines)])


def _entries(rows: Sequence[Row], labels: Iterable[str]) -> list[str]:
    return [next((_entry(row) for row in rows if row.label == label), "") for label in labels]


def _times(title: str, rows: Sequence[Row]) -> str:
    labels = list(_by(rows, lambda row: row.label))
    lines = []
    for name, own in _by(rows, lambda row: row.question).items():
        ours = {key: value for row in own if row.method == "zindex"
                for key, value in row.details.items()}
        lines.append([name, str(own[0].boxes), *_entries(own, labels), _ratio(own),
                      _ratio(own, _p95), ours.get("losses", ""), ours.get("zscans", "")])
    return _table([title, "queries", *labels, "best peer / zindex", "at the 95th", "losses",
                   "ZScans"], lines)


def _growth(small: Sequence[Row], large: Sequence[Row]) -> str:
    lines = [[f"{before.label}, {before.question}", _entry(before), _entry(after),
              f"**{after.value / before.value:.2f}**"]
             for own in _by(small, lambda row: row.label).values() for before in own
             for after in large if (before.label, before.question) == (after.label, after.question)]
    return _table(["Growth of the first 20", "a tenth of the rows", "all rows", "growth"], lines)


def _upkeep(rows: Sequence[Row]) -> str:
    labels = list(_by(rows, lambda row: row.label))
    btrees = ("independent", "zindex")
    return _table(["Upkeep", *labels, "B-trees / zindex"],
                  ([x, *_entries(own, labels), _ratio([r for r in own if r.method in btrees])]
                   for x, own in _by(rows, lambda row: row.x).items()))


def page(rows: Sequence[Row]) -> str:
    """Requires condensed rows."""
    blocks = []
    for table in TABLES:
        own = [row for row in rows if row.panel == table.name]
        parts = _by(own, lambda row: row.x if row.question else "upkeep")
        blocks += [f"### {table.name.removeprefix('f_').title()}"] if own else []
        blocks += [_times(title, parts[part]) for part, title in TITLES.items() if part in parts]
        blocks += [_growth(parts[SMALL], parts[LARGE])] if SMALL in parts else []
        blocks += [_upkeep(parts["upkeep"])] if "upkeep" in parts else []
    return "\n\n".join(blocks)


def _lead(rows: Sequence[Row]) -> float:
    """For one query, the fastest peer's time over the z index's."""
    return (min((row.value for row in rows if row.peer), default=1)
            / next((row.value for row in rows if row.method == "zindex"), 1))


def listing(rows: Sequence[Row]) -> str:
    """Each query with each method's time and plan, the z index's worst first."""
    lines = []
    for part in _parts(rows):
        for own in sorted(_by(part, lambda row: row.question).values(), key=_lead):
            lines += [f"-- {own[0].panel} {own[0].x}: {_lead(own):.2f}", f"{own[0].question};",
                      *(f"--   {row.label}: {'> ' * row.capped}{figure(row.value)} ms, {row.plan}"
                        for row in own), ""]
    return "\n".join(lines)
