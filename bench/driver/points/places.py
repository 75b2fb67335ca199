"""Seeded places with filters, and the queries that are asked about each."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from random import Random

from ..lists.filters import Filters, Record, between
from ..regret.forms import Query
from .tables import PROBES, Placed

SHARES = 0.01, 0.3
METRES_A_DEGREE = 111_000
JOINED_PROBES = 5, 15, 50


@dataclass(frozen=True)
class Place:
    table: Placed
    lon: float
    lat: float
    radius: float
    # The condition on each filtered column.
    filters: Mapping[str, str]
    # The ids of a join's outer rows.
    probes: range
    # A prepared statement has a parameter here.
    parameter: str = ""

    @property
    def centre(self) -> str:
        return self.parameter or f"ST_Point({self.lon:.5f}, {self.lat:.5f}, 4326)"

    @property
    def outer(self) -> str:
        return f"probe BETWEEN {self.probes[0]} AND {self.probes[-1]}"

    def source(self, *conditions: str) -> str:
        where = " AND ".join([*conditions, *self.filters.values()])
        return self.table.name + (where and f" WHERE {where}")


def places(table: Placed, sample: Sequence[Record], seed: int, count: int) -> list[Place]:
    """They have no filter, one and two in turn. A shorter list is the start of a longer one."""
    random = Random(f"{seed} {table.name}")
    filters = Filters(random, table, sample, SHARES)
    _, first, second = table.columns
    filtered = [(), (first,), (first, second), (), (second,), (first, second)]
    made = []
    for number in range(count):
        row = random.choice(sample)
        lon, lat = (row[axis] + table.reach[0] * (random.random() - 0.5) for axis in ("lon", "lat"))
        size = JOINED_PROBES[number // 3 % len(JOINED_PROBES)]
        start = random.randint(1, PROBES - size)
        made.append(Place(table, lon, lat, between(random, *table.reach),
                          filters.on(filtered[number % 6], row), range(start, start + size)))
    return made


def _nearest(place: Place, distance: str) -> Query:
    return Query(f"SELECT {distance} AS distance, id FROM {place.source()} "
                 "ORDER BY distance LIMIT 10", fixed=1)


def _within(place: Place, condition: str) -> Query:
    # No index on the point holds id, so each row is fetched, and none is sent.
    return Query(f"SELECT count(*), sum(id) FROM {place.source(condition)}")


def _window(p: Place) -> Query:
    corners = ", ".join(f"{axis + side * p.radius:.5f}" for side in (-1, 1)
                        for axis in (p.lon, p.lat))
    return _within(p, f"geom && ST_MakeEnvelope({corners}, 4326)")


def _lateral(p: Place) -> Query:
    # A sum of floats would depend on the order of the rows.
    return Query(f"SELECT count(*), sum((distance * 1e9)::bigint) FROM {p.table.name}_probes, "
                 f"LATERAL (SELECT geom <-> place AS distance FROM {p.source()} "
                 f"ORDER BY distance LIMIT 1) nearest WHERE {p.outer}")


def _join(p: Place) -> Query:
    return Query(f"SELECT count(*), sum(id) FROM {p.table.name}_probes, "
                 f"{p.source(p.outer, 'ST_Contains(area, geom)')}")


QUERIES: dict[str, Callable[[Place], Query]] = {
    "nearest": lambda p: _nearest(p, f"geom <-> {p.centre}"),
    "window": _window,
    "radius": lambda p: _within(p, f"ST_DWithin(geom, {p.centre}, {p.radius:.5f})"),
    "nearest_metres": lambda p: _nearest(p, f"geom::geography <-> {p.centre}::geography"),
    "radius_metres": lambda p: _within(p, f"ST_DWithin(geom::geography, {p.centre}::geography, "
                                          f"{round(p.radius * METRES_A_DEGREE)})"),
    "lateral": _lateral,
    "join": _join,
}
JOINS = "lateral", "join"


def prepared(part: str, place: Place) -> Query:
    """Requires a query that names the centre."""
    return replace(QUERIES[part](replace(place, parameter="$1::geometry")),
                   arguments=(place.centre,))
