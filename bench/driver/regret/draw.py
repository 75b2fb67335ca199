"""Random conditions on one table, from which the forms make queries."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from random import Random

from .. import Stop
from ..database import Database
from .subject import BATCHES, Subject
from .values import Column, Sample, Window

BETWEEN = "{c} BETWEEN {lo} AND {hi}"
FROM, UP_TO, EQUAL = "{c} >= {lo}", "{c} <= {hi}", "{c} = {lo}"
ATTEMPTS = 200


@dataclass(frozen=True)
class Side:
    """One condition. Its bounds are those of the column with the number `source`."""

    column: Column
    template: str
    source: int
    share: float
    window: Window = (0, 0)

    def between(self, lo: str, hi: str) -> str:
        return self.template.format(c=self.column.sql, lo=lo, hi=hi)

    @property
    def literals(self) -> tuple[str, str]:
        return self.column.type.literal(self.window[0]), self.column.type.literal(self.window[1])

    def __str__(self) -> str:
        return self.between(*self.literals)

    @property
    def probed(self) -> str:
        """With the bounds of a probe."""
        return self.between(f"lo{self.source}", f"hi{self.source}")


def both(*conditions: object) -> str:
    return " AND ".join(map(str, conditions))


def parameters(sides: Sequence[Side]) -> tuple[str, tuple[str, ...]]:
    """The sides with $1, $2 and so on for their bounds, and the values of those."""
    values: list[str] = []
    conditions = []
    for side in sides:
        names = []
        for mark, value in zip(["{lo}", "{hi}"], side.literals):
            if mark in side.template:
                values.append(value)
            names.append(f"${len(values)}")
        conditions.append(side.between(*names))
    return both(*conditions), tuple(values)


@dataclass(frozen=True)
class Join:
    """Sides whose bounds come from an outer relation of `size` rows, and constant ones."""

    outer: str
    size: int
    on: str
    # Which of the outer relation's rows take part.
    where: str = "true"


class Draw:
    def __init__(self, db: Database, table: Subject, sample: Sample, random: Random) -> None:
        self._db, self._sample = db, sample
        self.table, self.random = table, random
        # The columns that lead an ordinary index, or follow the tenant in one.
        leading = [columns.removeprefix("tenant, ").split(",")[0] for columns in table.btrees]
        self.indexed = [i for i, column in enumerate(table.asked) if column.sql in leading]

    def _shape(self, indexed: float) -> list[Side]:
        """With the chance `indexed`, the first side is one that an ordinary index serves."""
        random, asked = self.random, self.table.asked
        selectivity = 10 ** -random.uniform(0.3, 5.5)
        if self.table.period and random.random() < 0.75:
            return [Side(asked[0], UP_TO, 0, selectivity), Side(asked[1], FROM, 0, selectivity)]
        numbers = random.sample(range(len(asked)), len(asked))
        if random.random() < indexed:
            numbers.sort(key=lambda number: number not in self.indexed)
            numbers[1:] = random.sample(numbers[1:], len(numbers) - 1)
        numbers = numbers[:random.choice([1, 2, 2, 2, 3, 3, 3, len(asked)])]
        weights = [random.random() ** 2 for _ in numbers]
        sides = []
        for number, weight in zip(numbers, weights):
            share = selectivity ** (weight / sum(weights))
            single = asked[number].type.discrete and share < 0.01
            template = random.choices([BETWEEN, FROM, UP_TO, EQUAL], [7, 1, 1, 2 * single])[0]
            sides.append(Side(asked[number], template, number, share))
        return sides

    def place(self, shape: Sequence[Side]) -> list[Side]:
        """The same sides around another row."""
        sample, point = self._sample, self._sample.point(self.random)
        overlap = len({side.source for side in shape}) < len(shape)

        def window(side: Side) -> Window:
            if side.template == EQUAL:
                return point[side.source], point[side.source]
            if side.template == BETWEEN or overlap:
                return sample.window(side.source, point, side.share)
            # One bound cuts off a tail.
            return (sample.quantile(side.source, 1 - side.share),
                    sample.quantile(side.source, side.share))
        return [replace(side, window=window(side)) for side in shape]

    def _sides(self, indexed: float = 0) -> list[Side]:
        shape, tenant = self._shape(indexed), self.table.tenant
        if tenant and self.random.random() < 0.9:
            shape.append(Side(tenant, EQUAL, len(self.table.asked), 0))
        return self.place(shape)

    def _share(self, condition: str, outer: str = "(SELECT) one") -> float:
        """The rows of the sample that pass, as a share of it."""
        return int(self._db.value(f"SELECT count(*) FROM {outer}, {self.table.name}_sample "
                                  f"WHERE {condition}")) / self._sample.size

    def box(self, most: float = 1) -> list[Side]:
        """Sides with constant bounds, which at most about `most` of the rows pass."""
        for _ in range(ATTEMPTS):
            sides = self._sides()
            if most == 1 or self._share(both(*sides)) <= most:
                return sides
        raise Stop(f"found no box that holds at most {most} of {self.table.name}")

    def join(self, make: Callable[["Draw", list[Side]], Join], most: float = 0.3) -> Join:
        """What `make` does with some sides, such that the join has at most `most` times the rows.

        Few people would write such a join without an index for it.
        """
        for _ in range(ATTEMPTS):
            join = make(self, self._sides(indexed=0.85))
            few = f"(SELECT * FROM {join.outer} WHERE {join.where} LIMIT 3) few"
            if self._share(join.on, few) / 3 * join.size <= most:
                return join
        raise Stop(f"found no join that gives at most {most} of {self.table.name}")

    def order(self) -> str:
        """A column to sort by, more often one that has an index."""
        number: int = self.random.choice([*self.indexed * 2, *range(len(self.table.asked))])
        return self.table.asked[number].sql


def _is_outer(draw: Draw, sides: Sequence[Side]) -> Mapping[Side, bool]:
    """The first side varies with the outer row, as most others do. The tenant does not."""
    return {side: side.source == sides[0].source
            or side.column != draw.table.tenant and draw.random.random() < 0.7 for side in sides}


def _probes(draw: Draw, conditions: Sequence[str]) -> Join:
    batch = draw.random.randrange(len(BATCHES))
    return Join(f"{draw.table.name}_probes", BATCHES[batch], both(*conditions), f"batch = {batch}")


def columns(draw: Draw, sides: list[Side]) -> Join:
    """Bounds from the columns of a table."""
    return _probes(draw, [side.probed if outer else str(side)
                          for side, outer in _is_outer(draw, sides).items()])


def _width(side: Side) -> str:
    return side.column.type.width(side.window[1] - side.window[0])


def offsets(draw: Draw, sides: list[Side]) -> Join:
    """Bounds from a table's column and a width."""
    return _probes(draw, [side.between(f"lo{side.source}", f"lo{side.source} + {_width(side)}")
                          if outer else str(side)
                          for side, outer in _is_outer(draw, sides).items()])


def values(draw: Draw, sides: list[Side]) -> Join:
    """Bounds from a list."""
    size = draw.random.choice([3, 5, 10])
    sources = {side.source: i for i, side in enumerate(sides)}
    boxes = [draw.place(sides) for _ in range(size)]
    rows = ", ".join(f"({', '.join(v for i in sources.values() for v in box[i].literals)})"
                     for box in boxes)
    names = ", ".join(f"lo{source}, hi{source}" for source in sources)
    return Join(f"(VALUES {rows}) list ({names})", size, both(*(side.probed for side in sides)))


def series(draw: Draw, sides: list[Side]) -> Join:
    """One window after another, as for a histogram."""
    size, first = draw.random.choice([7, 24, 100]), sides[0]
    start = f"{first.literals[0]} + step * {_width(first)}"
    return Join(f"generate_series(0, {size - 1}) step", size, both(*(
        side.between(start, f"{start} + {_width(first)}") if side.source == first.source else side
        for side in sides)))
