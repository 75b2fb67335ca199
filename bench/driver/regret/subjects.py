"""The tables. A state directory keeps them by name, so rename one whose definition changes."""

from .subject import Subject
from .values import FLOAT, INT, NUMERIC, TIMESTAMP, Column, Type


def _columns(**types: Type) -> tuple[Column, ...]:
    return tuple(Column(name, each) for name, each in types.items())


def _in_2024(share: str) -> str:
    return f"timestamptz '2024-01-01 00:00+00' + round(({share}) * 366 * 86400) * interval '1 s'"


NORMAL = "sqrt(-2 * ln(1 - random())) * cos(2 * pi() * random())"

UNIFORM = Subject(
    "r_uniform", ("a", "b", "c"), "(u * 100000)::int a, (v * 1000)::int b, w * 100 c",
    _columns(a=INT, b=INT, c=FLOAT), ("a", "b, c", "ref"))
SKEWED = Subject(
    "r_skewed", ("amount", "quantity", "placed"),
    f"exp(3 + 1.5 * {NORMAL})::numeric(12, 2) amount, floor(1 / (u + 0.001))::int quantity, "
    f"{_in_2024('v ^ 0.25')} placed",
    _columns(amount=NUMERIC, quantity=INT, placed=TIMESTAMP), ("placed", "amount", "ref, placed"))
CORRELATED = Subject(
    "r_correlated", ("a", "b", "c"),
    "id t, (u * 1000)::int a, (u * 1000 + v * 10)::int b, (u * 1000 + w * 10)::int c",
    _columns(a=INT, b=INT, c=INT, t=INT), ("t", "a"))
ORDERED = Subject(
    "r_ordered", ("t", "a", "b"), "id t, (u * 1000)::int a, (v * 1000)::int b",
    _columns(t=INT, a=INT, b=INT), ("t",),
    extra="CREATE TABLE r_ordered_outer AS SELECT i * ({rows} / 25) t0, 0 lo, 800 hi "
          "FROM generate_series(1, 20) i; ANALYZE r_ordered_outer")
# In time order, with a reading that follows the seasons.
EVENTS = Subject(
    "r_events", ("at", "sensor", "reading"),
    f"{_in_2024('id::float8 / {rows}')} AS at, floor(u * u * 2000)::int sensor, "
    f"12 - 10 * cos(2 * pi() * id / {{rows}}) + 3 * {NORMAL} reading",
    _columns(at=TIMESTAMP, sensor=INT, reading=FLOAT), ("at", "sensor, at"))
# Around 200 towns of very different sizes.
PLACES = Subject(
    "r_places", ("lon", "lat", "price", "stars", "listed"),
    f"170 * sin(floor(200 * u ^ 3) * 37) + 0.5 * {NORMAL} lon, "
    f"60 * sin(floor(200 * u ^ 3) * 91) + 0.5 * {NORMAL} lat, "
    f"(20 + 300 * v * exp(0.4 * {NORMAL}))::numeric(8, 2) price, (1 + v * 3 + w)::int stars, "
    f"{_in_2024('random()')} listed",
    _columns(lon=FLOAT, lat=FLOAT, price=NUMERIC, stars=INT, listed=TIMESTAMP),
    ("lon, lat", "price", "ref"))
INTERVALS = Subject(
    "r_intervals", ("lo", "hi"), "(u * {rows} * 10)::int lo, (u * {rows} * 10 + v * 30)::int hi",
    _columns(lo=INT, hi=INT), ("lo, hi",), period=True, scale=0.4)
UNEQUAL = Subject(
    "r_unequal", (), "(u * 1000000)::int x, (v * 1000)::int y, (w * 10)::int k",
    _columns(x=INT, y=INT, k=INT), ("x", "k, y"), key="zencode(ARRAY[x, y, k])")
NULLS = Subject(
    "r_nulls", (), "(u * 10000)::int x, CASE WHEN w < 0.5 THEN (v * 10000)::int END y",
    _columns(x=INT, y=INT), ("x", "y"), key="zencode(ARRAY[x, y])")
_A, _B = "(doc->>'a')::int", "(doc->>'b')::int"
EXPRESSIONS = Subject(
    "r_expressions", (),
    "id t, jsonb_build_object('a', (u * 1000)::int, 'b', (v * 1000)::int) doc",
    (Column(_A, INT), Column(_B, INT), Column("t", INT)), ("t", "ref"), scale=0.2,
    key=f"zorder(zscale({_A}, '{{0,1000}}'), zscale({_B}, '{{0,1000}}'))")
TENANTS = Subject(
    "r_tenants", (),
    f"floor(200 * w ^ 3)::int tenant, (u * 10000)::int x, (v * 10000)::int y, "
    f"{_in_2024('id::float8 / {rows}')} created",
    _columns(x=INT, y=INT, created=TIMESTAMP), ("tenant, created", "tenant, x"),
    key="tenant, zencode(ARRAY[x, y])", tenant=Column("tenant", INT))
PARTITIONED = Subject(
    "r_partitioned", ("at", "account", "amount"),
    f"{_in_2024('id::float8 / {rows}')} AS at, (u * 20000)::int account, "
    "(1000 * v ^ 4)::numeric(8, 2) amount",
    _columns(at=TIMESTAMP, account=INT, amount=NUMERIC), ("at", "account, at"),
    partitions=("at", tuple(f"'2024-{month:02}-01 00:00+00'" for month in range(2, 13))))

SUBJECTS = [UNIFORM, SKEWED, CORRELATED, ORDERED, EVENTS, PLACES, INTERVALS, UNEQUAL, NULLS,
            EXPRESSIONS, TENANTS, PARTITIONED]
