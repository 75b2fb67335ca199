"""Seeded formulas over plain columns, and the same orders as cube spells them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from random import Random

from ..boxes import listed
from ..indexes import cube_of
from ..lists.filters import Record
from ..regret.forms import Query
from .tables import Vectors


@dataclass(frozen=True)
class Wish:
    """For each column, the value that is looked for and the weight in a score."""

    table: Vectors
    values: Sequence[int]
    weights: Sequence[int]


@dataclass(frozen=True)
class Formula:
    # The term of one column, given its name, value and weight.
    term: Callable[[str, int, int], str]
    # The operator of cube that sorts alike, if any.
    operator: str = ""

    def query(self, wish: Wish, on_cube: bool = False) -> Query:
        table = wish.table
        score = " + ".join(map(self.term, table.columns, wish.values, wish.weights))
        order = f"{cube_of(table)} {self.operator} '({listed(wish.values)})'" if on_cube else "1"
        return Query(f"SELECT {score} AS score, id FROM {table.name} ORDER BY {order} LIMIT 10",
                     fixed=1)


FORMULAS = {
    "squares": Formula(lambda column, value, _: f"({column} - {value}) ^ 2", "<->"),
    "abs": Formula(lambda column, value, _: f"abs({column} - {value})", "<#>"),
    "weighted": Formula(lambda column, _, weight: f"{weight} * {column}"),
}


def wishes(table: Vectors, sample: Sequence[Record], seed: int, count: int) -> list[Wish]:
    """Each lies near a random row. A shorter list is the start of a longer one."""
    random = Random(f"{seed} {table.name}")
    return [Wish(table,
                 [abs(round(row[column] + random.gauss(0, 0.02 * table.top)))
                  for column in table.columns],
                 [random.choice([-1, 1]) * random.randint(1, 9) for _ in table.columns])
            for row in (random.choice(sample) for _ in range(count))]
