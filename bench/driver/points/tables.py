"""The tables. A state directory keeps them by name, so rename one whose definition changes."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from .. import realdata
from ..database import Database
from ..lists.filters import Sampled
from ..options import Options
from ..regret.subjects import NORMAL
from ..tables import SEED

FEWEST_ROWS = 4000
PROBES = 2000
TOWNS = 2000
# The chance that a point lies anywhere, and not in a town.
SCATTERED = 0.05


def _hashed(number: str, salt: int) -> str:
    """From 0 to 1, and the same for the same number."""
    return f"((hashint4extended({number}, {salt}) & 1048575) / 1048576::float8)"


@dataclass(frozen=True)
class Placed(Sampled):
    """The first column, `geom`, holds points in degrees. The other two are filtered on."""

    # The least and the greatest radius of a query, in degrees.
    reach: tuple[float, float]

    @property
    def extension(self) -> str:
        return "postgis"

    @property
    def spatial_dims(self) -> int:
        return 2

    @property
    def geometry(self) -> str:
        return "geom"

    @property
    def sampled(self) -> Mapping[str, str]:
        return {"lon": "ST_X(geom)", "lat": "ST_Y(geom)", **{c: c for c in self.columns[1:]}}

    def fill(self, db: Database, rows: int, state: Path) -> None:
        raise NotImplementedError

    def create(self, db: Database, rows: int, state: Path) -> None:
        """Also makes the outer side of joins: places near random rows, and an area around each."""
        self.fill(db, rows, state)
        probes, least = f"{self.name}_probes", self.reach[0]
        db.run(f"""
            SELECT setseed(0.{SEED});
            CREATE TABLE {probes} AS
              SELECT probe, place, ST_Buffer(place, {least} * 5 ^ random(), 4) AS area
              FROM (SELECT probe, ST_Translate(geom, {least} * (random() - 0.5),
                                                     {least} * (random() - 0.5)) AS place
                    FROM (SELECT probe, ceil(random() * {self.whole(rows)})::int AS id
                          FROM generate_series(1, {PROBES}) probe) dice
                    JOIN {self.name} USING (id) ORDER BY probe) places;
            ALTER TABLE {probes} ADD PRIMARY KEY (probe); ANALYZE {probes}""")


class Points(Placed):
    """In time order, and mostly in towns of very different sizes, each with its own prices."""

    def whole(self, rows: int) -> int:
        return max(rows // 5, min(rows, FEWEST_ROWS))

    def fill(self, db: Database, rows: int, state: Path) -> None:
        whole = self.whole(rows)
        spread = f"0.03 * 10 ^ {_hashed('town', 3)} * {NORMAL}"
        db.run(f"""
            SELECT setseed(0.{SEED});
            CREATE TABLE {self.name} AS
              SELECT id,
                CASE WHEN random() < {SCATTERED}
                  THEN ST_Point(350 * random() - 175, 130 * random() - 60, 4326)
                  ELSE ST_Point(340 * {_hashed('town', 1)} - 170 + {spread},
                                120 * {_hashed('town', 2)} - 55 + {spread}, 4326)
                END::geometry(Point, 4326) AS geom,
                timestamptz '2022-01-01 00:00+00'
                  + round(id::float8 / {whole} * 3 * 365 * 86400) * interval '1 s' AS at,
                ceil(exp(8 + {_hashed('town', 4)} + 0.7 * {NORMAL}))::int AS price
              FROM (SELECT id, floor({TOWNS} * random() ^ 2)::int AS town
                    FROM generate_series(1, {whole}) id) dice""")


class Cities(Placed):
    def whole(self, rows: int) -> int:
        return realdata.CITIES_3D.rows

    def fill(self, db: Database, rows: int, state: Path) -> None:
        db.run(f"CREATE TABLE {self.name} (id int, geom geometry(Point, 4326), population int, "
               "country text)")
        with (realdata.fetch(state) / "cities_countries.csv").open() as source:
            db.copy(f"COPY {self.name} FROM STDIN (FORMAT csv)", source)


@dataclass(frozen=True)
class Vectors(Sampled):
    """Numbers from 0 to `top`. Four rows in five lie around one of 100 centres."""

    type: str
    top: int

    def whole(self, rows: int) -> int:
        return max(rows // 10, min(rows, FEWEST_ROWS))

    def create(self, db: Database, rows: int, state: Path) -> None:
        columns = ", ".join(
            f"({self.top} * CASE WHEN centre >= 100 THEN random() ELSE least(1, abs("
            f"{_hashed('centre', salt)} + 0.06 * {NORMAL})) END)::{self.type} AS {column}"
            for salt, column in enumerate(self.columns))
        db.run(f"SELECT setseed(0.{SEED}); CREATE TABLE {self.name} AS SELECT id, {columns} "
               "FROM (SELECT id, floor(125 * random())::int AS centre "
               f"FROM generate_series(1, {self.whole(rows)}) id) dice")


POINTS = Points("p_points", ("geom", "at", "price"), ("at", "price"), (0.02, 1))
CITIES = Cities("p_cities", ("geom", "population", "country"), ("population",), (0.1, 5))
COLOURS = Vectors("p_colours", ("r", "g", "b"), (), "int", 255)
FEATURES = Vectors("p_features", ("a", "b", "c", "d", "e", "f"), (), "float8", 100)
TABLES: list[Placed | Vectors] = [POINTS, CITIES, COLOURS, FEATURES]


def chosen(options: Options) -> list[Placed | Vectors]:
    """A quick run needs no network."""
    return [table for table in TABLES if table.name in options.tables
            or not options.tables and not (options.quick and table is CITIES)]
