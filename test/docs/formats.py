"""Key format 2 as docs/formats.md defines it, compared with zkey on seeded specs and values.

It follows the page, not the C++: where they differ, one of the two is wrong. SEED chooses the run.
"""

import math
import os
import random
import re
import struct
import subprocess
import sys
from datetime import datetime, timedelta
from fractions import Fraction
from ipaddress import IPv4Address, IPv6Address

EPOCH = datetime(2000, 1, 1)
MICROSECOND = timedelta(microseconds=1)
DAY = 86400 * 10**6
GREATEST = sys.float_info.max
TOKEN = re.compile(r'"(?:[^"]|"")*"|#[0-9a-f]*|[\w.+\-/@:]+|[(),;*]', re.ASCII)

# The definition.


def read_clock(text):
    hours, minutes, seconds = (text.split(":") + ["0"])[:3]
    return ((int(hours) * 60 + int(minutes)) * 60 + Fraction(seconds)) * 10**6


def read_knot(text):
    if re.match(r"\d{4}-", text):
        date, _, clock = text.partition("T")
        midnight = (datetime.fromisoformat(date) - EPOCH) // MICROSECOND
        return float(midnight + read_clock(clock or "0:00"))
    if ":" in text:
        return float(-read_clock(text[1:]) if text[0] == "-" else read_clock(text))
    return float(text)


def read_label(text):
    if text[0] == "#":
        return bytes.fromhex(text[1:])
    return (text[1:-1].replace('""', '"') if text[0] == '"' else text).encode()


def read_spec(text):
    """For each column, its dimensions' knots, labels and frame; and the owner of each bit."""
    tokens = TOKEN.findall(text)[1:]
    columns, pattern = [], ""
    while tokens:
        word, inside = tokens.pop(0), []
        if tokens[:1] == ["("]:
            end = tokens.index(")")
            inside, tokens = tokens[1:end], tokens[end + 1:]
        if word == "bits":
            turns = (turn.partition("*") for turn in "".join(inside).split(","))
            pattern = "".join(letters * int(count or 1) for letters, _, count in turns)
        elif word == "labels":
            columns.append([([0.0], [read_label(label) for label in inside[::2]], [])])
        else:
            lists = "".join(inside).split(";") if inside else ["0"] * (1 + (word == "pair"))
            columns.append([([read_knot(knot) for knot in one.split(",")], [], lists[2:])
                            for one in lists[:2]])
    dims = sum(map(len, columns))
    owners = [ord(letter) - ord("a") for letter in pattern]
    return columns, owners or [bit % dims for bit in range(min(63, 32 * dims))]


def ratio(a, b, c, d):
    if math.isinf(d - c):
        a, b, c, d = a / 2, b / 2, c / 2, d / 2
    return (b - a) / (d - c)


def tail(spans, size):
    value, one = struct.unpack("2Q", struct.pack("2d", 1 + spans / 4, 1))
    o = (value - one) // 2**22
    return size * o // 2**31 if o < 2**30 else size - size * 2**29 // o


def number_cell(v, knots, cells):
    if v is None:
        return cells - 1
    if math.isnan(v):
        return cells - 2
    n = len(knots)
    margin = max(cells // 16, 1)
    start = margin if n > 1 else cells // 2 - 1
    end = max(cells - 2 - margin, 2)
    at = [start + (end - start) * i // max(n - 1, 1) for i in range(n)] + [cells - 1]

    def spans(a, b):
        return ratio(a, b, knots[0], knots[-1]) if n > 1 else b - a

    if v < knots[0]:
        return start - 1 - min(tail(spans(v, knots[0]), start), start - 1)
    i = max(i for i in range(n) if knots[i] <= v)
    room = at[i + 1] - at[i] - 1
    if v == knots[i] or room < 1:
        return at[i]
    if i == n - 1:
        return at[i] + 1 + min(tail(spans(knots[i], v), room), room - 1)
    return at[i] + 1 + min(math.floor(ratio(knots[i], v, knots[i], knots[i + 1]) * room), room - 1)


def range_cell(bounds, part, knots, cells):
    if bounds is None:
        return cells - 1
    if not bounds:
        return (cells - 1, 0)[part]
    if bounds[part] is None:
        return (number_cell(-math.inf, knots, cells), cells - 2)[part]
    return number_cell(bounds[part], knots, cells)


def point_cell(point, part, knots, frame, cells):
    """`point` is x, y and an SRID or None, or else empty. `frame` is what follows the knots."""
    if point:
        x, y, srid = point
        is_finite = math.isfinite(x) and math.isfinite(y)
        is_foreign = frame and srid is not None and srid != int(frame[0])
        is_outside = "lonlat" in frame and (abs(x) > 180 or abs(y) > 90)
        point = (x, y) if is_finite and not is_foreign and not is_outside else ()
    return range_cell(point, part, knots, cells)


def mix(w):
    w = (w ^ w >> 32) * 0x9E3779B97F4A7C15 % 2**64
    w = (w ^ w >> 29) * 0xB504F333F9DE6485 % 2**64
    return w ^ w >> 32


def hash_of(label):
    h = len(label)
    for start in range(0, len(label), 8):
        h = mix(h ^ int.from_bytes(label[start:start + 8], "little"))
    return h


def label_cell(value, listed, bits):
    """`value` is bytes, an enum's OID or None."""
    c = len(listed)
    if value is None:
        rank = c
    elif value in listed:
        rank = listed.index(value)
    elif isinstance(value, bytes):
        rank = c + 1 + hash_of(value.rstrip(b" ")) % (2**bits - 1 - c)
    else:
        rank = c + 1 + (mix(value) if value % 2 else value // 2) % (2**bits - 1 - c)
    return int(f"{rank:0{bits}b}"[::-1], 2)


def zkey(spec, row):
    """Each of `row` is a kind, and what the page says that the value becomes."""
    columns, owners = read_spec(spec)
    digits = []
    for dimensions, (kind, value) in zip(columns, row):
        for part, (knots, listed, frame) in enumerate(dimensions):
            bits = owners.count(len(digits))
            if kind == "number":
                cell = number_cell(value, knots, 2**bits)
            elif kind == "range":
                cell = range_cell(value, part, knots, 2**bits)
            elif kind == "point":
                cell = point_cell(value, part, knots, frame, 2**bits)
            else:
                cell = label_cell(value, listed, bits)
            digits.append(iter(f"{cell:0{bits}b}"))
    return int("".join(next(digits[owner]) for owner in owners), 2)


# Values. Each function gives one's text, and what it becomes.

rng = random.Random(int(os.environ.get("SEED", 1)))


def signed(bits):
    edge = 2**(bits - 1)
    if rng.random() < 0.1:
        return rng.choice([-edge, edge - 1, 0, 1])
    return rng.randrange(-edge, edge) >> rng.randrange(bits)


def integer(bits):
    value = signed(bits)
    return str(value), float(value)


def real(code):
    size = struct.calcsize(code)
    value = rng.choice([struct.unpack(code, rng.randbytes(size))[0], signed(20) / 8, signed(8) / 1,
                        rng.choice([math.nan, math.inf, -math.inf, -0.0])])
    return repr(value), value


def numeric():
    if rng.random() < 0.1:
        text = rng.choice(["NaN", "Infinity", "-Infinity", "0.00"])
        return text, float(text)
    exponent = rng.choice([signed(4), signed(6), signed(10)])
    text = f"{signed(rng.choice([20, 60, 120]))}e{exponent}"
    if Fraction(text) == 0:
        return text, 0.0
    return text, math.copysign(min(max(abs(float(text)), 2**-1074), GREATEST), float(text))


def boolean():
    return rng.choice([("false", 0.0), ("true", 1.0)])


def money():
    cents = signed(63)
    return f"{'-' * (cents < 0)}{abs(cents) // 100}.{abs(cents) % 100:02}", float(cents)


def instant(step, zone=""):
    """Written in a zone that is 5:30 ahead of UTC, if in any."""
    if rng.random() < 0.1:
        return rng.choice([("infinity", math.inf), ("-infinity", -math.inf)])
    micros = signed(56) // step * step
    local = EPOCH + micros * MICROSECOND + timedelta(minutes=330 if zone else 0)
    return local.isoformat() + zone, float(micros)


def date():
    if rng.random() < 0.1:
        # The calendar repeats itself every 400 years.
        cycles = rng.randrange(14000)
        return f"{2000 + 400 * cycles}-01-02", float((146097 * cycles + 1) * DAY)
    return instant(DAY)


def time():
    micros = rng.randrange(DAY)
    return (EPOCH + micros * MICROSECOND).time().isoformat(), float(micros)


def interval():
    months, days, micros = signed(31), signed(31), signed(rng.choice([40, 63]))
    return (f"{months} months {days} days {micros} microseconds",
            float((30 * months + days) * DAY + micros))


def network(keeps_host):
    width, address_type, offset = rng.choice([(32, IPv4Address, 0), (128, IPv6Address, 2**32)])
    address = rng.getrandbits(width) >> rng.choice([0, rng.randrange(width)])
    mask = rng.choice([width, rng.randint(0, width)])
    masked = address >> (width - mask) << (width - mask)
    return f"{address_type(address if keeps_host else masked)}/{mask}", float(masked) + offset


def text(padded=False):
    letters = rng.choice(["ab", "ab -", "aé€\"'\\,() \t#"])
    value = "".join(rng.choices(letters, k=rng.choice([0, 1, 2, 2, 7, 8, 9, 20])))
    return value, (value.rstrip(" ") if padded else value).encode()


def bytea():
    value = bytes(rng.choices(b"\0 a\xff", k=rng.choice([0, 1, 2, 8, 16, 300])))
    return "\\x" + value.hex(), value


def uuid():
    value = rng.randbytes(15) + rng.choice([b" ", b"\1"])
    return value.hex(), value


def range_of(bound, brackets=("[]", "[)", "(]", "()")):
    ends = sorted((bound(), bound()), key=lambda end: (math.isnan(end[1]), end[1]))
    # Of two values with the same number, this cannot tell the lower.
    if not ends[0][1] < ends[1][1] or rng.random() < 0.1:
        return "empty", ()
    lower, upper = ((f'"{end[0]}"', end[1]) if rng.random() < 0.8 else ("", None) for end in ends)
    opening, closing = rng.choice(brackets)
    return f"{opening}{lower[0]},{upper[0]}{closing}", (lower[1], upper[1])


def closed_int4range():
    lower, upper = sorted((signed(20), signed(20)))
    return f"[{lower},{upper}]", (float(lower), float(upper + 1))


def point():
    (x_text, x), (y_text, y) = real("d"), real("d")
    return f"({x_text},{y_text})", (x, y, None)


def geometry(srids, limit):
    x, y = (rng.choice([-end, end, rng.uniform(-end, end) * limit]) for end in (180.0, 90.0))
    srid = rng.choice(srids)
    others = ["POINT EMPTY", f"MULTIPOINT({x} {y})", f"LINESTRING({x} {y},1 1)"]
    written = rng.choice([f"POINT({x} {y})", f"POINT M({x} {y} 1)", f"POINT({x} {y} 1 2)"] * 3
                         + others)
    return f"SRID={srid};{written}", () if written in others else (x, y, srid)


enum_labels = []
TYPES = {
    "number": {
        "smallint": lambda: integer(16), "integer": lambda: integer(32),
        "bigint": lambda: integer(64), "real": lambda: real("f"), "float8": lambda: real("d"),
        "numeric": numeric, "amount": numeric, "boolean": boolean, "money": money, "date": date,
        "timestamp": lambda: instant(1), "timestamptz": lambda: instant(1, "+05:30"), "time": time,
        "interval": interval, "inet": lambda: network(True), "cidr": lambda: network(False)},
    "label": {
        "text": text, "varchar": text, "name": text, "char(20)": lambda: text(True),
        "code": lambda: text(True), "bytea": bytea, "uuid": uuid,
        "mood": lambda: rng.choice(enum_labels)},
    "range": {
        "int4range": closed_int4range, "int8range": lambda: range_of(lambda: integer(64), ["[)"]),
        "numrange": lambda: range_of(numeric), "daterange": lambda: range_of(date, ["[)"]),
        "tsrange": lambda: range_of(lambda: instant(1)),
        "tstzrange": lambda: range_of(lambda: instant(1, "+05:30")),
        "addresses": lambda: range_of(lambda: network(True)), "delays": lambda: range_of(interval)},
    "point": {"point": point},
}
POSTGIS_TYPES = {"geometry": lambda: geometry([0, 4326], 1.2),
                 "geography": lambda: geometry([4269, 4326], 1)}
SETUP = """
    DROP DATABASE IF EXISTS formats; CREATE DATABASE formats;
    \\c formats
    CREATE EXTENSION zrefine;
    CREATE DOMAIN amount AS numeric;
    CREATE DOMAIN code AS char(25);
    CREATE TYPE addresses AS RANGE (subtype = inet);
    CREATE TYPE delays AS RANGE (subtype = interval);
    CREATE TYPE mood AS ENUM ('a', 'b', 'c', 'd');
    ALTER TYPE mood ADD VALUE 'e' BEFORE 'a';
    ALTER TYPE mood ADD VALUE 'f' BEFORE 'c';
    SELECT enumlabel, oid FROM pg_enum;"""

# Specs.


def write_knot(number):
    ways = [repr(number), f"{number:.3e}"]
    if abs(number) < 2**55:
        micros = int(number)
        moment = (EPOCH + micros * MICROSECOND).isoformat()
        clock = (EPOCH + abs(micros) % DAY * MICROSECOND).time().isoformat()
        ways += [moment, moment[:10], moment[:16], moment[:22],
                 f"{'-' * (micros < 0)}{abs(micros) // (DAY // 24)}{clock[2:rng.choice([5, 15])]}"]
    return rng.choice(ways)


def write_label(label):
    ways = ["#" + label.hex()]
    if b"\0" not in label and label.decode(errors="ignore").encode() == label:
        ways.append('"' + label.decode().replace('"', '""') + '"')
    if re.fullmatch(rb"[\w.+\-/@:]+", label):
        ways.append(label.decode())
    return rng.choice(ways)


def write_entry(word, bits, values):
    """Its knots or labels come from `values`, so that other values fall on them and near them."""
    values = rng.sample(values, rng.choice([0, 1, 2, 3, len(values)]))
    if word == "labels":
        labels = [one for one in values if isinstance(one, bytes) and not one.endswith(b" ")]
        lists = [[write_label(one) for one in list(dict.fromkeys(labels))[:2**bits[0] - 2]]]
    else:
        lists = []
        for _ in bits:
            numbers = [end for one in values for end in (one if isinstance(one, tuple) else [one])
                       if isinstance(end, float) and math.isfinite(end)]
            knots = {read_knot(knot): knot for knot in map(write_knot, numbers)}
            lists.append([knots[number] for number in sorted(knots) if math.isfinite(number)])
    if word == "pair":
        lists += rng.choice([[], [["0"]], [["4326"]], [["4326"], ["lonlat"]]])
    inside = ";".join(rng.choice([",", " ,\n"]).join(one) for one in lists)
    return f"{word}({inside})" if all(lists) else word


def write_bits(dims):
    """The end of a spec, and the number of bits that it gives each dimension."""
    if rng.random() < 0.4:
        return "", [min(32, len(range(dim, 63, dims))) for dim in range(dims)]
    letters = "abcdefghijklmnop"[:dims]
    turns, dealt = [f"{letters}*2"], letters * 2
    for _ in range(rng.choice([0, 2, 20])):
        turn, count = "".join(rng.choices(letters, k=rng.randint(1, 4))), rng.randint(1, 9)
        more = dealt + turn * count
        if len(more) <= 63 and max(map(more.count, letters)) <= 32:
            turns.insert(rng.randint(0, len(turns)), f"{turn}*{count}" if count > 1 else turn)
            dealt = more
    return f" bits({','.join(turns)})", [dealt.count(letter) for letter in letters]


def quoted(value):
    return "NULL" if value is None else "'" + value.replace("'", "''") + "'"


def cases(types):
    """A spec for columns of these types, and for each of some rows, a call and its result."""
    usual = {"number": "scale", "label": "labels", "range": "pair", "point": "pair"}
    words = [rng.choice([usual[kind]] * 9 + [*usual.values()]) for kind, _ in types]
    ending, bits = write_bits(len(words) + words.count("pair"))
    spec, columns = "v2", []
    for word, (kind, name) in zip(words, types):
        values = [TYPES[kind][name]() for _ in range(12)]
        own = [bits.pop(0) for _ in range(1 + (word == "pair"))]
        spec += " " + write_entry(word, own, [value for _, value in values[:8]])
        columns.append([(f"{quoted(written)}::{name}", (kind, value))
                        for written, value in rng.sample(values + [(None, None)], 13)])
    for row in zip(*columns):
        yield (f"zkey({quoted(spec + ending)}, ROW({', '.join(sql for sql, _ in row)}))",
               zkey(spec + ending, [value for _, value in row]))


def psql(database, script):
    return subprocess.run(["psql", "-XAtq", "-v", "ON_ERROR_STOP=1", database], input=script,
                          env={**os.environ, "PGCLIENTENCODING": "UTF8"}, encoding="utf-8",
                          stdout=subprocess.PIPE, check=True).stdout.splitlines()


def main():
    for line in psql("postgres", SETUP):
        label, oid = line.split("|")
        enum_labels.append((label, int(oid)))
    if psql("formats", "SELECT name FROM pg_available_extensions WHERE name = 'postgis'"):
        psql("formats", "CREATE EXTENSION postgis")
        TYPES["point"].update(POSTGIS_TYPES)
    types = [(kind, name) for kind in TYPES for name in TYPES[kind]]
    rows = [[one] for one in types * 12] + [rng.sample(types, 2 + i % 7) for i in range(100)]
    calls = [case for row in rows for case in cases(row)]
    settings = "SET TimeZone = 'America/St_Johns'; SET DateStyle = 'German';"
    keys = psql("formats", settings + "".join(f"SELECT {call};\n" for call, _ in calls))
    wrong = [f"{call} is {key}, but by the page {wanted}"
             for (call, wanted), key in zip(calls, keys) if int(key) != wanted]
    print(*wrong[:10], f"{len(wrong)} of {len(calls)} keys differ", sep="\n")
    return 1 if wrong or len(keys) != len(calls) else 0


if __name__ == "__main__":
    sys.exit(main())
