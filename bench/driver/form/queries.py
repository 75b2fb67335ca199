"""What people type into the form, and the four queries that a page makes of it."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import combinations
from random import Random
from typing import Any, TypeVar

from ..boxes import listed
from ..database import literal
from ..regret.forms import Query
from .tables import Searched

SEARCHES = 120
# The least and the greatest share of a column's values that a range holds, but for ties.
NARROWEST, WIDEST = 0.001, 0.3
# The chances that a range has one bound only, and that a filter lists several values.
ONE_BOUND = SEVERAL_VALUES = 0.25

T = TypeVar("T")
Record = Mapping[str, Any]


@dataclass(frozen=True)
class Search:
    table: Searched
    # The condition on each filtered column.
    filters: Mapping[str, str]
    order: str
    descending: bool
    facet: str

    @property
    def source(self) -> str:
        return f"FROM {self.table.name} WHERE {' AND '.join(self.filters.values())}"

    @property
    def kind(self) -> str:
        if len(self.filters) == 1:
            return f"`{next(iter(self.filters))}` alone"
        ranges = sum(column in self.table.ranged for column in self.filters)
        return ("several ranges" if ranges == len(self.filters)
                else "ranges and values" if ranges else "several values")


def _constant(value: object) -> str:
    return literal(str(value)) if isinstance(value, (str, datetime)) else str(value).lower()


def _range(random: Random, column: str, values: Sequence[Any], row: Record) -> str:
    """Around the row's value, or at one end. `values` are the column's, sorted."""
    width = max(1, round(len(values) * NARROWEST * (WIDEST / NARROWEST) ** random.random()))
    if random.random() < ONE_BOUND:
        return random.choice([f"{column} <= {_constant(values[width - 1])}",
                              f"{column} >= {_constant(values[-width])}"])
    rank = random.randrange(bisect_left(values, row[column]), bisect_right(values, row[column]))
    start = min(max(0, rank - random.randrange(width)), len(values) - width)
    return f"{column} BETWEEN {_constant(values[start])} AND {_constant(values[start + width - 1])}"


def _values(random: Random, column: str, values: Sequence[Any], row: Record) -> str:
    """The row's value, and sometimes those of one to three other rows."""
    several = random.random() < SEVERAL_VALUES and not isinstance(row[column], bool)
    others = random.choices(values, k=random.randint(1, 3)) if several else []
    items = [_constant(value) for value in dict.fromkeys([row[column], *others])]
    return f"{column} IN ({listed(items)})" if len(items) > 1 else f"{column} = {items[0]}"


def _deck(random: Random, cards: Sequence[T]) -> Iterator[T]:
    """Random, but none comes again before all have, so that no seed favours a column."""
    while True:
        yield from random.sample(cards, len(cards))


def searches(table: Searched, sample: Sequence[Record], seed: int, count: int) -> list[Search]:
    """They have one, two and three filters in turn. A shorter list is the start of a longer one."""
    random = Random(f"{seed} {table.name}")
    values = {column: sorted(row[column] for row in sample) for column in table.columns}
    filtered = [_deck(random, list(combinations(table.columns, size))) for size in (1, 2, 3)]
    orders = _deck(random, [(column, down) for column in table.ranged for down in (False, True)])
    made = []
    for number in range(count):
        row = random.choice(sample)
        filters = {}
        for column in next(filtered[number % 3]):
            condition = _range if column in table.ranged else _values
            filters[column] = condition(random, column, values[column], row)
        unfiltered = [column for column in table.labelled if column not in filters]
        facet = random.choice(unfiltered or table.labelled)
        made.append(Search(table, filters, *next(orders), facet))
    return made


QUERIES: dict[str, Callable[[Search], Query]] = {
    # No index on the filters holds id, so each row is fetched, and none is sent.
    "rows": lambda s: Query(f"SELECT count(*), sum(id) {s.source}"),
    "first": lambda s: Query(f"SELECT {s.order} AS sorted, * {s.source} "
                             f"ORDER BY {s.order}{' DESC' * s.descending} LIMIT 20", fixed=1),
    "counts": lambda s: Query(f"SELECT count(*) {s.source}"),
    "facets": lambda s: Query(f"SELECT {s.facet}, count(*) {s.source} GROUP BY 1"),
}
