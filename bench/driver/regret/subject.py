"""A table with the indexes that its user would have anyway, and the small tables beside it."""

from dataclasses import dataclass
from pathlib import Path
from random import Random

from ..database import Database
from ..tables import SEED, Table
from .values import Column, Sample

SAMPLE_ROWS = 4000
REFS = 5000
# The number of rows in each batch of probes.
BATCHES = [3, 10, 10, 30, 30, 100, 300] * 6


@dataclass(frozen=True)
class Subject(Table):
    """Beside `data`, a row has its `id`, a foreign key `ref`, a number `n` and some padding.

    `columns` names those of the z index.
    """

    # The select list. It may use the row's number `id`, `{rows}`, and `u`, `v` and `w`, which are
    # random from 0 to 1.
    data: str
    # What queries filter and sort on.
    asked: tuple[Column, ...]
    # The column list of each ordinary index.
    btrees: tuple[str, ...]
    # The z index's column list, where zindex does not make it.
    key: str = ""
    # A column that nearly every query fixes.
    tenant: Column | None = None
    # The first two columns are the ends of a period.
    period: bool = False
    # A column, and the values at which one partition ends and the next begins.
    partitions: tuple[str, tuple[str, ...]] | None = None
    # Its size, as a share of the others'.
    scale: float = 1
    # More SQL to run once it is filled.
    extra: str = ""

    @property
    def primary_key(self) -> str:
        return f"id, {self.partitions[0]}" if self.partitions else "id"

    @property
    def drawn(self) -> tuple[Column, ...]:
        """The columns of a sample's points."""
        return (*self.asked, self.tenant) if self.tenant else self.asked

    def size(self, rows: int) -> int:
        return max(round(rows / 10 * self.scale), min(rows, SAMPLE_ROWS))

    def z_index(self, name: str) -> str:
        return f"CREATE INDEX ON {name} ({self.key})" if self.key else super().z_index(name)

    def sample(self, db: Database) -> Sample:
        return Sample(db, f"{self.name}_sample", self.drawn)

    def create(self, db: Database, rows: int, state: Path) -> None:
        name, size = self.name, self.size(rows)
        select = (f"SELECT id, {self.data.format(rows=size)}, floor(random() * {REFS})::int AS ref,"
                  " floor(random() * 100)::int AS n, repeat('x', 30) AS pad "
                  "FROM (SELECT id, random() u, random() v, random() w "
                  f"FROM generate_series(1, {size}) id) dice")
        db.run(f"SELECT setseed(0.{SEED}); CREATE TABLE {name}_sample AS {select} WITH NO DATA")
        if self.partitions:
            column, cuts = self.partitions
            db.run(f"CREATE TABLE {name} (LIKE {name}_sample) PARTITION BY RANGE ({column})")
            for number, (start, end) in enumerate(zip(["MINVALUE", *cuts], [*cuts, "MAXVALUE"])):
                db.run(f"CREATE TABLE {name}_{number} PARTITION OF {name} "
                       f"FOR VALUES FROM ({start}) TO ({end})")
        else:
            db.run(f"CREATE TABLE {name} (LIKE {name}_sample)")
        db.run(f"INSERT INTO {name} {select};"
               f"INSERT INTO {name}_sample SELECT * FROM {name} "
               f"WHERE random() < {SAMPLE_ROWS / size};"
               f"CREATE TABLE {name}_refs (ref_id int PRIMARY KEY, region int, title text);"
               f"INSERT INTO {name}_refs SELECT i, i % 50, 'ref ' || i "
               f"FROM generate_series(0, {REFS - 1}) i;"
               f"CREATE INDEX ON {name}_refs (region); ANALYZE {name}_refs;"
               + "".join(f"CREATE INDEX ON {name} ({columns});" for columns in self.btrees)
               + self.extra.format(rows=size))
        self._create_probes(db)

    def _create_probes(self, db: Database) -> None:
        """The outer side of joins: a window lo0..hi0, lo1..hi1 and so on for each column.

        The probes of a batch lie in different places, and have windows of the same shares.
        """
        random, sample, rows = Random(self.name), self.sample(db), []
        for batch, size in enumerate(BATCHES):
            shares = [10 ** -random.uniform(0, random.choice([1, 3, 5])) for _ in self.asked]
            for probe in range(size):
                point = sample.point(random)
                bounds = [column.type.literal(bound) for i, column in enumerate(self.asked)
                          for bound in sample.window(i, point, shares[i])]
                rows.append(f"({batch}, {probe}, {', '.join(bounds)})")
        columns = "".join(f"lo{i} {column.type.name}, hi{i} {column.type.name}, "
                          for i, column in enumerate(self.asked))
        probes = f"{self.name}_probes"
        db.run(f"CREATE TABLE {probes} (batch int, probe int, {columns}PRIMARY KEY (batch, probe));"
               f"INSERT INTO {probes} VALUES {', '.join(rows)}; ANALYZE {probes}")
