"""The tables. A state directory keeps them by name, so rename one whose definition changes."""

from dataclasses import dataclass, replace
from pathlib import Path

from .. import realdata
from ..database import Database
from ..lists.filters import SAMPLE_ROWS, Sampled
from ..options import Options
from ..regret.subjects import NORMAL
from ..tables import SEED

# A table's small twin has every row whose id is a multiple of this.
TENTH = 10


@dataclass(frozen=True)
class Searched(Sampled):
    """A table behind a search form, which has a field for each of `columns`.

    It sorts by those that are `ranged`, and groups by the others.
    """

    step: int = 1

    @property
    def labelled(self) -> tuple[str, ...]:
        return tuple(column for column in self.columns if column not in self.ranged)

    @property
    def tenth(self) -> "Searched":
        return replace(self, name=f"{self.name}_tenth", step=TENTH)

    def size(self, rows: int) -> int:
        return self.whole(rows) // self.step


class Flights(Searched):
    def whole(self, rows: int) -> int:
        return realdata.FLIGHTS.rows

    def create(self, db: Database, rows: int, state: Path) -> None:
        db.run(f"CREATE TABLE {self.name} (id int, {realdata.FLIGHTS.definition}, "
               "origin text NOT NULL, destination text NOT NULL)")
        with (realdata.fetch(state) / "flights_airports.csv").open() as source:
            db.copy(f"COPY {self.name} FROM STDIN (FORMAT csv) WHERE id % {self.step} = 0", source)


class Products(Searched):
    """In time order. A few categories hold most rows, and each has its own prices and weights."""

    def whole(self, rows: int) -> int:
        return max(rows // 10, min(rows, SAMPLE_ROWS))

    def create(self, db: Database, rows: int, state: Path) -> None:
        name, whole = self.name, self.whole(rows)
        db.run(f"""
            CREATE TYPE {name}_condition AS ENUM ('new', 'refurbished', 'used', 'for parts');
            CREATE TYPE {name}_colour AS ENUM ('black', 'white', 'grey', 'blue', 'red', 'green',
              'brown', 'beige', 'pink', 'yellow', 'orange', 'purple');
            SELECT setseed(0.{SEED});
            CREATE TABLE {name} AS SELECT * FROM (
              SELECT id,
                timestamptz '2022-01-01 00:00+00'
                  + round(id::float8 / {whole} * 3 * 365 * 86400) * interval '1 s' AS added,
                (1 + exp(3.5 + sin(kind * 37) + {NORMAL}))::numeric(10, 2) AS price,
                (5 - 4 * random() ^ 2.5)::numeric(2, 1) AS rating,
                random() < 0.8 AS in_stock,
                (enum_range(NULL::{name}_condition))[1 + floor(4 * random() ^ 3)] AS condition,
                (enum_range(NULL::{name}_colour))[1 + floor(12 * random() ^ 2)] AS colour,
                'category-' || kind AS category,
                ceil(exp(6 + 1.5 * sin(kind * 91) + 0.7 * {NORMAL}))::int AS grams,
                md5(id::text) AS title
              FROM (SELECT id, floor(200 * random() ^ 2.5)::int AS kind
                    FROM generate_series(1, {whole}) id) dice
              -- The fence makes a tenth throw the dice of the rows that it leaves out.
              OFFSET 0) every WHERE id % {self.step} = 0""")


FLIGHTS = Flights("f_flights", ("departed", "delay", "distance", "origin", "destination"),
                  ("departed", "delay", "distance"))
PRODUCTS = Products(
    "f_products",
    ("added", "price", "rating", "in_stock", "condition", "colour", "category", "grams"),
    ("added", "price", "rating", "grams"))
TABLES: list[Searched] = [FLIGHTS, PRODUCTS]


def chosen(options: Options) -> list[Searched]:
    """A quick run needs no network."""
    return [table for table in TABLES if table.name in options.tables
            or not options.tables and not (options.quick and table is FLIGHTS)]
