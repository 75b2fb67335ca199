"""Seeded boxes, as the variables of the scripts in bench/scripts."""

import random
import re
from collections.abc import Mapping, Sequence
from functools import cache

from . import BENCH
from .tables import HIGH, LOW, SEED

Box = dict[str, str]


def listed(values: Sequence[object]) -> str:
    return ", ".join(map(str, values))


def predicates(columns: Sequence[str], lo: Sequence[object], hi: Sequence[object]) -> str:
    return " AND ".join(f"{c} BETWEEN {a} AND {b}" for c, a, b in zip(columns, lo, hi))


def corners(box: Box) -> str:
    """The first two arguments of zrefine."""
    return f"ARRAY[{box['lo']}], ARRAY[{box['hi']}]"


def side_for(dims: int, selectivity: float) -> int:
    """Sides are whole numbers, so small boxes only come near the selectivity."""
    return max(1, round((HIGH - LOW + 1) * float(selectivity ** (1 / dims))))


def cubes(dims: int, side: int, count: int) -> list[Box]:
    """Asking for more boxes gives the same ones first."""
    generator = random.Random(f"{SEED} {dims} {side}")
    columns = [f"x{d + 1}" for d in range(dims)]
    boxes = []
    for _ in range(count):
        lo = [generator.randint(LOW, HIGH + 1 - side) for _ in columns]
        hi = [start + side - 1 for start in lo]
        boxes.append({
            "dims": str(dims), "lo": listed(lo), "hi": listed(hi),
            "box": predicates(columns, lo, hi),
            "lo_drop_first": listed(["NULL", *lo[1:]]), "hi_drop_first": listed(["NULL", *hi[1:]]),
            "box_drop_first": predicates(columns[1:], lo[1:], hi[1:]),
            "lo_drop_last": listed([*lo[:-1], "NULL"]), "hi_drop_last": listed([*hi[:-1], "NULL"]),
            "box_drop_last": predicates(columns[:-1], lo[:-1], hi[:-1]),
        })
    return boxes


@cache
def script(name: str) -> str:
    """The script's statement, on one line."""
    lines = (BENCH / "scripts" / f"{name}.sql").read_text().splitlines()
    return " ".join(line for line in lines if not line.startswith("--")).rstrip(";")


def substitute(text: str, variables: Mapping[str, str]) -> str:
    """Replaces :name as pgbench does, leaving unknown names and casts alone."""
    return re.sub(r"(?<!:):([a-z_]+)", lambda match: variables.get(match[1], match[0]), text)
