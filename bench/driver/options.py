"""The command line."""

import argparse
import math
import os
import re
import tempfile
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from . import BENCH

T = TypeVar("T")

DIMS = [2, 3, 4, 5, 6]
SELECTIVITIES = [1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 1e-1]
# The experiments behind the manual's figures.
PUBLISHED = ["query", "indexes", "refinement", "extracted", "partial", "micro", "cold", "storage",
             "rereads", "parallel", "form", "points", "regret", "empty", "planning"]
# Not one to tune the planner on.
PUBLISHED_SEED = 101
# The experiments that have parts.
PARTS_OF = {
    "form": ["rows", "first", "counts", "facets", "growth", "sizes", "inserts"],
    "points": ["nearest", "window", "radius", "nearest_metres", "radius_metres", "lateral", "join",
               "squares", "abs", "weighted", "sizes"]}
PARTS = list(dict.fromkeys(part for parts in PARTS_OF.values() for part in parts))


@dataclass(frozen=True)
class Options:
    out: Path = BENCH.parent / "build/bench"
    # None for a directory that is deleted at the end.
    state: Path | None = None
    quick: bool = False
    rows: int = 10_000_000
    boxes: int = 100
    effort: float = 1
    cap: float = 4
    dims: Sequence[int] = tuple(DIMS)
    selectivities: Sequence[float] = ()
    experiments: Collection[str] = ()
    methods: Collection[str] = ()
    tables: Collection[str] = ()
    parts: Collection[str] = tuple(PARTS)
    seed: int = 1
    beside: Path | None = None
    rebuild: Collection[str] = ()
    again: bool = False
    build_only: bool = False
    psql: bool = False
    publish: bool = False

    def dims_of(self, *dims: int) -> list[int]:
        return [d for d in dims if d in self.dims]

    def extra(self, *values: T) -> list[T]:
        """What an experiment has beyond the manual's figures, so nothing under --publish."""
        return [] if self.publish else list(values)

    def table_dims(self) -> list[int]:
        return self.dims_of(2, 3, *self.extra(4, 5), 6)

    def some(self, values: Sequence[T]) -> Sequence[T]:
        """The values of an experiment's axis, or one from the middle in a quick run."""
        return values[len(values) // 2:][:1] if self.quick else values

    def selectivities_of(self, values: Sequence[float]) -> Sequence[float]:
        if self.selectivities:
            return [value for value in values if value in self.selectivities]
        return self.some(values)


def _number(kind: Callable[[str], float], low: float, high: float) -> Callable[[str], float]:
    def parse(text: str) -> float:
        try:
            value = kind(text)
        except ValueError:
            value = math.nan
        if not low <= value <= high:
            what = "a whole number" if kind is int else "a number"
            raise argparse.ArgumentTypeError(f"{text!r} is not {what} from {low} to {high}")
        return value
    return parse


def _choices(kind: Callable[[str], T], known: Collection[T]) -> Callable[[str], list[T]]:
    def parse(text: str) -> list[T]:
        try:
            values = [kind(word) for word in text.split(",")]
            if all(value in known for value in values):
                return values
        except ValueError:
            pass
        raise argparse.ArgumentTypeError(
            f"{text!r} is not a comma-separated list of: {', '.join(map(str, known))}")
    return parse


def _directory(text: str) -> Path:
    if os.path.exists(text) and not os.path.isdir(text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a directory")
    return Path(text)


def _parser(experiments: Sequence[str], methods: Sequence[str],
            indexes: Sequence[str], tables: Sequence[str]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="bench/run", description="Times zrefine and its peers on a throwaway server.",
        epilog=f"Experiments: {', '.join(experiments)}. Methods: {', '.join(methods)}. "
               f"Tables: {', '.join(tables)}.",
        usage="%(prog)s [OPTION]...", allow_abbrev=False)
    add = parser.add_argument
    add("--quick", action="store_true", help="small tables and few boxes: checks, not times")
    add("--out", type=_directory, metavar="DIR", help="for the results (build/bench)")
    add("--state", type=_directory, metavar="DIR", help="for the cluster (/var/tmp/zrefine-bench)")
    add("--experiments", type=_choices(str, experiments), metavar="LIST", help="only these")
    add("--methods", type=_choices(str, methods), metavar="LIST", help="only these")
    add("--without", type=_choices(str, dict.fromkeys([*experiments, *methods])), default=[],
        metavar="LIST", help="leave out these experiments or methods")
    add("--dims", type=_choices(int, DIMS), metavar="LIST", help="only these, of 2 to 6")
    add("--selectivities", type=_choices(float, [1e-7, *SELECTIVITIES, 0.25, 0.3, 0.5, 0.6, 1]),
        default=[], metavar="LIST", help="only these, such as 1e-4,1e-2")
    add("--tables", type=_choices(str, tables), default=[], metavar="LIST",
        help="only these, in form, points and regret")
    add("--parts", type=_choices(str, PARTS), default=PARTS, metavar="LIST",
        help="only these, " + "; ".join(f"in {name}: {', '.join(parts)}"
                                        for name, parts in PARTS_OF.items()))
    add("--seed", type=_number(int, 0, 1_000_000_000), metavar="N",
        help="for the queries of form, points and regret (1)")
    add("--rows", type=_number(int, 1000, 2_000_000_000), metavar="N", help="a table (10000000)")
    add("--boxes", type=_number(int, 1, 1000), metavar="N", help="the most in a cell (100)")
    add("--effort", type=_number(float, 0.01, 1000), metavar="X",
        help="multiplies each cell's time budget (1)")
    add("--cap", type=_number(float, 0.001, 3600), default=Options.cap, metavar="SECONDS",
        help="give up on a method that needs longer for one box (%(default)s)")
    add("--beside", type=_directory, metavar="DIR",
        help="of the peers, time only those near each cell's fastest in the results in DIR")
    add("--again", action="store_true", help="measure finished cells again")
    add("--rebuild", type=_choices(str, indexes), default=[], metavar="LIST",
        help="build these indexes again")
    add("--build-only", action="store_true", help="stop when tables and indexes are built")
    add("--psql", action="store_true", help="build them, and open a prompt instead of timing")
    add("--publish", action="store_true",
        help="measure what the manual shows, and write its tables, CSV files and charts")
    return parser


def parse(arguments: Sequence[str], experiments: dict[str, str], methods: Sequence[str],
          indexes: Sequence[str], tables: Sequence[str]) -> Options:
    """`experiments` maps each name to the method that the experiment is about, if any."""
    parser = _parser(list(experiments), methods, indexes, tables)
    given = parser.parse_args(arguments)

    chosen = set(given.methods or methods) - set(given.without)
    # The real data sets are large and need the network, and micro is slow to compile.
    usual = [name for name, about in experiments.items()
             if (not about or about in chosen) and not (given.quick and name in ("real", "micro"))]
    if given.publish:
        usual = PUBLISHED
        for name in "quick beside methods without dims selectivities tables parts seed".split():
            if getattr(given, name) != parser.get_default(name):
                parser.error(f"--publish cannot be combined with --{name}")
        if not set(given.experiments or []) <= set(PUBLISHED):
            parser.error(f"--publish has only these experiments: {', '.join(PUBLISHED)}")

    out = (given.out or Options.out.with_name("publish" if given.publish else "bench")).resolve()
    if given.beside and given.beside.resolve() == out:
        parser.error("--beside needs another directory than --out")
    seed = PUBLISHED_SEED if given.publish else Options.seed if given.seed is None else given.seed
    state = given.state or (None if given.quick else Path("/var/tmp/zrefine-bench"))
    place = state.resolve() if state else Path(tempfile.gettempdir())
    # The server's socket lies there, and such a path has at most 107 bytes.
    if len(bytes(place)) > 70:
        parser.error("the path of the cluster is too long: choose a shorter --state")
    # make and pg_ctl pass it to a shell, and PostgreSQL splits lists of paths at commas and colons.
    if odd := re.search(r"[^\w ./+@-]", str(place)):
        parser.error(f"the path of the cluster, {place}, cannot hold {odd[0]!r}: "
                     "choose another --state")
    return Options(
        out=out, state=state and state.resolve(), quick=given.quick,
        rows=given.rows or (10_000 if given.quick else Options.rows),
        boxes=given.boxes or (4 if given.quick else Options.boxes),
        effort=given.effort or (0.02 if given.quick else 1),
        cap=given.cap, dims=given.dims or ([2, 3, 6] if given.quick else DIMS),
        selectivities=given.selectivities, tables=given.tables, seed=seed,
        experiments=set(given.experiments or usual) - set(given.without), methods=chosen,
        beside=given.beside, rebuild=given.rebuild, again=given.again,
        build_only=given.build_only, psql=given.psql, parts=given.parts, publish=given.publish)
