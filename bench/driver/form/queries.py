"""What people type into the form, and the four queries that a page makes of it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations
from random import Random

from ..lists.filters import Filters, Record, deck
from ..regret.forms import Query
from .tables import Searched

SEARCHES = 120
SHARES = 0.001, 0.3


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


def searches(table: Searched, sample: Sequence[Record], seed: int, count: int) -> list[Search]:
    """They have one, two and three filters in turn. A shorter list is the start of a longer one."""
    random = Random(f"{seed} {table.name}")
    conditions = Filters(random, table, sample, SHARES)
    filtered = [deck(random, list(combinations(table.columns, size))) for size in (1, 2, 3)]
    orders = deck(random, [(column, down) for column in table.ranged for down in (False, True)])
    made = []
    for number in range(count):
        row = random.choice(sample)
        filters = conditions.on(next(filtered[number % 3]), row)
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
