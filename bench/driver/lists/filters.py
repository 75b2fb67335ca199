"""Tables that can be sampled, and random conditions on their columns that follow the data."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from random import Random
from typing import Any, TypeVar

from ..boxes import listed
from ..database import Database, literal
from ..tables import Table

SAMPLE_ROWS = 10_000
# The chances that a range has one bound only, and that a filter lists several values.
ONE_BOUND = SEVERAL_VALUES = 0.25

T = TypeVar("T")
Record = Mapping[str, Any]


@dataclass(frozen=True)
class Sampled(Table):
    """A table whose ids run from 1. A state directory keeps it by name."""

    # These are asked for a range. The others are asked for values.
    ranged: tuple[str, ...]

    @property
    def sampled(self) -> Mapping[str, str]:
        """The SQL of each field of a sample's records."""
        return {column: column for column in self.columns}

    def whole(self, rows: int) -> int:
        """The greatest id, in a run with --rows `rows`."""
        raise NotImplementedError

    def size(self, rows: int) -> int:
        return self.whole(rows)

    def sample(self, db: Database, rows: int) -> list[Record]:
        """Rows from all over the table, and the same in every run."""
        stride = max(1, self.whole(rows) // SAMPLE_ROWS)
        return [dict(zip(self.sampled, row)) for row in db.run(
            f"SELECT {', '.join(self.sampled.values())} FROM {self.name} WHERE id = ANY (ARRAY("
            f"SELECT generate_series({stride}, {self.whole(rows)}, {stride}))) ORDER BY id")]


def deck(random: Random, cards: Sequence[T]) -> Iterator[T]:
    """Random, but none comes again before all have, so that no seed favours one."""
    while True:
        yield from random.sample(cards, len(cards))


def between(random: Random, least: float, most: float) -> float:
    """Evenly on a log scale."""
    return float(least * (most / least) ** random.random())


def _constant(value: object) -> str:
    return literal(str(value)) if isinstance(value, (str, datetime)) else str(value).lower()


class Filters:
    def __init__(self, random: Random, table: Sampled, sample: Sequence[Record],
                 shares: tuple[float, float]) -> None:
        """`shares` are the least and the most of a column's values in a range, but for ties."""
        self._random, self._table, self._shares = random, table, shares
        self._values = {field: sorted(row[field] for row in sample) for field in table.sampled}

    def on(self, columns: Sequence[str], row: Record) -> dict[str, str]:
        """A condition for each column, which the row mostly passes."""
        return {column: (self._range if column in self._table.ranged else self._list)(column, row)
                for column in columns}

    def _range(self, column: str, row: Record) -> str:
        """Around the row's value, or at one end."""
        random, values = self._random, self._values[column]
        width = max(1, round(len(values) * between(random, *self._shares)))
        if random.random() < ONE_BOUND:
            return random.choice([f"{column} <= {_constant(values[width - 1])}",
                                  f"{column} >= {_constant(values[-width])}"])
        rank = random.randrange(bisect_left(values, row[column]), bisect_right(values, row[column]))
        start = min(max(0, rank - random.randrange(width)), len(values) - width)
        return (f"{column} BETWEEN {_constant(values[start])} "
                f"AND {_constant(values[start + width - 1])}")

    def _list(self, column: str, row: Record) -> str:
        """The row's value, and sometimes those of one to three other rows."""
        random = self._random
        several = random.random() < SEVERAL_VALUES and not isinstance(row[column], bool)
        others = random.choices(self._values[column], k=random.randint(1, 3)) if several else []
        items = [_constant(value) for value in dict.fromkeys([row[column], *others])]
        return f"{column} IN ({listed(items)})" if len(items) > 1 else f"{column} = {items[0]}"
