"""The forms of query, and how many of each a table gets."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from random import Random

from ..database import Database
from . import draw, subjects
from .draw import Draw, Join, Side, both, parameters
from .subject import Subject

# The share of a table that a query sends to its client, at most.
FETCHED = 0.02


@dataclass(frozen=True)
class Query:
    sql: str
    # With arguments, it runs as a prepared statement.
    arguments: tuple[str, ...] = ()
    # How many leading columns are the same under any plan, if a LIMIT leaves a choice of rows.
    fixed: int | None = None
    settings: Mapping[str, str] = field(default_factory=dict)


Form = Callable[[Draw], Query]
# A form that takes any condition.
Select = Callable[[Draw, str], Query]


def _select(output: str, rest: str = "") -> Select:
    return lambda d, where: Query(f"SELECT {output} FROM {d.table.name} WHERE {where}{rest}")


_rows, _count, _totals = _select("*"), _select("count(*)"), _select("count(*), sum(n), max(ref)")


def _any(d: Draw, where: str) -> Query:
    limit = d.random.choice([1, 10, 100, 1000])
    return Query(f"SELECT * FROM {d.table.name} WHERE {where} LIMIT {limit}", fixed=0)


def _first(d: Draw, where: str, limits: tuple[int, ...] = (1, 10, 20, 50, 200)) -> Query:
    order = d.order()
    return Query(f"SELECT {order} AS sorted, id, n FROM {d.table.name} WHERE {where} ORDER BY "
                 f"{order}{d.random.choice(['', ' DESC'])} LIMIT {d.random.choice(limits)}",
                 fixed=1)


def _extreme(d: Draw, where: str) -> Query:
    return _select(f"{d.random.choice(['min', 'max'])}({d.order()})")(d, where)


def _exists(d: Draw, where: str) -> Query:
    return Query(f"SELECT EXISTS (SELECT FROM {d.table.name} WHERE {where})")


def _key_join(d: Draw, where: str) -> Query:
    name, region = d.table.name, f" AND region = {d.random.randrange(50)}"
    return Query(f"SELECT region, count(*), sum(n) FROM {name} JOIN {name}_refs ON ref_id = ref "
                 f"WHERE {where}{d.random.choice(['', region])} GROUP BY region")


def constants(select: Select, most: float = 1) -> Form:
    return lambda d: select(d, both(*d.box(most)))


def prepared(select: Select, most: float = 1) -> Form:
    def form(d: Draw) -> Query:
        where, arguments = parameters(d.box(most))
        return replace(select(d, where), arguments=arguments)
    return form


def _in_list(d: Draw) -> Query:
    sides = d.box()
    listed = next((side for side in sides if side.column.type.discrete), sides[0])
    single = replace(listed, template=draw.EQUAL)
    items = [d.place([single])[0].literals[0] for _ in range(d.random.choice([2, 5, 20]))]
    return _totals(d, both(f"{listed.column.sql} IN ({', '.join(items)})",
                           *(side for side in sides if side is not listed)))


def _either(d: Draw) -> Query:
    first = d.box(0.1)
    others = [d.place(first) if d.random.random() < 0.5 else d.box(0.1)
              for _ in range(d.random.choice([1, 1, 3]))]
    return _totals(d, " OR ".join(f"({both(*sides)})" for sides in [first, *others]))


def _where(join: Join) -> str:
    return "" if join.where == "true" else f" WHERE {join.where}"


def _join(bounds: Callable[[Draw, list[Side]], Join], d: Draw) -> Query:
    join = d.join(bounds)
    return Query(f"SELECT {d.random.choice(['count(*)', 'count(*), sum(n)'])} "
                 f"FROM {join.outer} JOIN {d.table.name} ON {join.on}{_where(join)}")


def _lateral(select: Select, most: float, d: Draw) -> Query:
    join = d.join(d.random.choice([draw.columns, draw.offsets]), most)
    inner = select(d, join.on)
    return replace(inner, sql=f"SELECT s.*, probe FROM {join.outer}, LATERAL ({inner.sql}) s"
                              f"{_where(join)}")


def _semi_join(d: Draw) -> Query:
    join = d.join(d.random.choice([draw.columns, draw.offsets]), 3)
    return Query(f"SELECT probe FROM {join.outer} WHERE {join.where} AND "
                 f"{d.random.choice(['', '', 'NOT '])}EXISTS "
                 f"(SELECT FROM {d.table.name} WHERE {join.on})")


FORMS: dict[str, tuple[int, Form]] = {
    "rows": (5, constants(_rows, FETCHED)),
    "count": (4, constants(_count)),
    "aggregates": (3, constants(_totals)),
    "GROUP BY": (1, constants(_select("n, count(*)", " GROUP BY n"))),
    "IN": (3, _in_list),
    "OR": (2, _either),
    "LIMIT": (2, constants(_any)),
    "ORDER BY LIMIT": (4, constants(_first)),
    "min, max": (2, constants(_extreme)),
    "EXISTS": (1, constants(_exists)),
    "prepared rows": (3, prepared(_rows, FETCHED)),
    "prepared aggregates": (2, prepared(_totals)),
    "prepared LIMIT": (1, prepared(_any)),
    "prepared ORDER BY LIMIT": (3, prepared(_first)),
    "key join": (3, constants(_key_join)),
    "join on columns": (2, partial(_join, draw.columns)),
    "join on a width": (2, partial(_join, draw.offsets)),
    "join on VALUES": (1, partial(_join, draw.values)),
    "join on a series": (1, partial(_join, draw.series)),
    "LATERAL aggregates": (1, partial(_lateral, _totals, 0.3)),
    "LATERAL ORDER BY LIMIT": (2, partial(_lateral, partial(_first, limits=(1, 5)), 3)),
    "semi-join": (2, _semi_join),
}


def _known(table: Subject, rows: int) -> list[Query]:
    """Queries that a z index has been seen to make slower, or to leave slow."""
    within = "a BETWEEN lo AND hi AND b BETWEEN lo AND hi"
    close = ("SELECT t FROM r_correlated WHERE a BETWEEN 100 AND 130 AND b BETWEEN 100 AND 130 "
             "AND c BETWEEN 100 AND 130 ORDER BY t DESC LIMIT 10")
    stab = f"FROM r_intervals WHERE {rows * 5 + 50} BETWEEN lo AND hi"
    quarter = "(doc->>'a')::int < 500 AND (doc->>'b')::int < 500"
    return {
        subjects.ORDERED: [
            Query("SELECT * FROM r_ordered WHERE t BETWEEN $1 AND $2 AND a BETWEEN $3 AND $4 "
                  "AND b BETWEEN $5 AND $6 ORDER BY t LIMIT 50",
                  ("1", str(rows), "0", "300", "0", "300")),
            Query("SELECT * FROM r_ordered_outer, LATERAL (SELECT * FROM r_ordered "
                  f"WHERE t >= t0 AND {within} ORDER BY t LIMIT 1) s"),
            Query("SELECT count(*) FROM r_ordered_outer JOIN r_ordered "
                  f"ON t BETWEEN t0 AND t0 + 100 AND {within}")],
        subjects.CORRELATED: [
            Query(close), Query(close, settings={"max_parallel_workers_per_gather": "0"})],
        subjects.UNEQUAL: [Query("SELECT sum(n) FROM r_unequal WHERE k = 3 AND y = 500")],
        subjects.NULLS: [Query("SELECT sum(n) FROM r_nulls WHERE x BETWEEN 100 AND 110")],
        subjects.EXPRESSIONS: [
            Query("SELECT count(*), max(title) FROM r_expressions JOIN r_expressions_refs "
                  f"ON ref_id = ref WHERE {quarter}")],
        subjects.INTERVALS: [
            Query(f"SELECT * {stab} LIMIT 1", fixed=0), Query(f"SELECT EXISTS (SELECT {stab})")],
    }.get(table, [])


def queries(db: Database, table: Subject, rows: int, seed: int,
            quick: bool) -> Iterator[tuple[str, Query]]:
    """A table's queries, each with the name of its form. A quick run deals the forms out."""
    sample = table.sample(db)
    for place, (name, (count, form)) in enumerate(FORMS.items()):
        # Each form has its own dice, so that a new one leaves the others' queries as they were.
        dice = Draw(db, table, sample, Random(f"{seed} {table.name} {name}"))
        if quick:
            count = int((place + subjects.SUBJECTS.index(table)) % 4 == 0)
        made: list[Query] = []
        while len(made) < count:
            if (query := form(dice)) not in made:
                made.append(query)
                yield name, query
    for query in _known(table, table.size(rows)):
        yield "known cases", query
