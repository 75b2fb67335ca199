"""Columns of any ordered type as numbers, and the sample from which bounds are drawn."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime, timezone
from random import Random

from ..database import Database


@dataclass(frozen=True)
class Type:
    name: str
    literal: Callable[[float], str]
    # The literal of a difference between two values.
    width: Callable[[float], str]
    # SQL for a value's place on the number line.
    number: str = "{}"
    # Whether people ask for single values.
    discrete: bool = False


def _instant(seconds: float) -> str:
    return f"timestamptz '{datetime.fromtimestamp(seconds, timezone.utc):%Y-%m-%d %H:%M:%S}+00'"


INT = Type("int", lambda x: str(round(x)), lambda x: str(max(1, round(x))), discrete=True)
FLOAT = Type("float8", "{:.5f}".format, "{:.5f}".format)
NUMERIC = Type("numeric", "{:.2f}".format, "{:.2f}".format)
TIMESTAMP = Type("timestamptz", _instant, "interval '{:.0f} s'".format, "extract(epoch FROM {})")


@dataclass(frozen=True)
class Column:
    # A name, or an expression.
    sql: str
    type: Type


Point = Sequence[float]
Window = tuple[float, float]


class Sample:
    """Bounds lie around real rows, so that queries follow the data, as people's do."""

    def __init__(self, db: Database, relation: str, columns: Sequence[Column]) -> None:
        numbers = ", ".join(f"({c.type.number.format(c.sql)})::float8" for c in columns)
        rows = db.run(f"SELECT {numbers} FROM {relation} ORDER BY id")
        self.size = len(rows)
        self._points = [row for row in rows if None not in row]
        self._sorted = [sorted(v for v in column if v is not None) for column in zip(*rows)]

    def point(self, random: Random) -> Point:
        return random.choice(self._points)

    def quantile(self, column: int, share: float) -> float:
        values = self._sorted[column]
        place = min(max(share, 0), 1) * (len(values) - 1)
        below = min(int(place), len(values) - 2)
        return float(values[below] + (place - below) * (values[below + 1] - values[below]))

    def window(self, column: int, point: Point, share: float) -> Window:
        """Bounds around the point that hold about `share` of the column's values."""
        values, value = self._sorted[column], point[column]
        middle = (bisect_left(values, value) + bisect_right(values, value) - 1) / 2
        start = min(max(middle / (len(values) - 1) - share / 2, 0), 1 - share)
        return self.quantile(column, start), self.quantile(column, start + share)
