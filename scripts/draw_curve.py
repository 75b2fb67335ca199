#!/usr/bin/python3
"""Draws the z curve, a box and its ranges: scripts/draw_curve.py > docs/img/curve.svg"""

from itertools import groupby

BITS = 3
SIDE = 1 << BITS
LO, HI = (2, 2), (5, 5)

CELL = 56
LEFT, TOP = 56, 52
GRID = SIDE * CELL
WIDTH, HEIGHT = 760, TOP + GRID + 116
INK, MUTED, FAINT, WASTE = "#1f2328", "#656d76", "#b6bec7", "#e9ecef"
# A line colour and a fill for each range, told apart with any colour vision.
COLOURS = [("#0072b2", "#cfe6f5"), ("#c25400", "#fbdfc8"),
           ("#007a59", "#c9ecdf"), ("#a8497e", "#f3d9e8")]


def point(key: int) -> tuple[int, int]:
    x, y = (sum((key >> (2 * bit + dim) & 1) << bit for bit in range(BITS)) for dim in (0, 1))
    return x, y


def inside(key: int) -> bool:
    return all(lo <= value <= hi for lo, value, hi in zip(LO, point(key), HI))


def corner(x: int, y: int) -> tuple[int, int]:
    return LEFT + x * CELL, TOP + y * CELL


def rect(x: float, y: float, width: float, height: float, fill: str, stroke: str = "none",
         weight: int = 1) -> str:
    return (f'<rect x="{x:g}" y="{y:g}" width="{width:g}" height="{height:g}" fill="{fill}" '
            f'stroke="{stroke}" stroke-width="{weight}"/>')


def text(x: float, y: float, words: object, colour: str = INK, anchor: str = "middle") -> str:
    return f'<text x="{x:g}" y="{y:g}" fill="{colour}" text-anchor="{anchor}">{words}</text>'


def curve(keys: list[int], colour: str, weight: float) -> str:
    corners = (corner(*point(key)) for key in keys)
    points = " ".join(f"{x + CELL // 2},{y + CELL // 2}" for x, y in corners)
    return (f'<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="{weight}" '
            'stroke-linejoin="round" stroke-linecap="round"/>')


def fill_of(key: int, ranges: list[list[int]]) -> str:
    for keys, (_, fill) in zip(ranges, COLOURS):
        if key in keys:
            return fill
    return WASTE if ranges[0][0] < key < ranges[-1][-1] else "white"


def plane(ranges: list[list[int]]) -> list[str]:
    keys = list(range(SIDE * SIDE))
    parts = [rect(*corner(*point(key)), CELL, CELL, fill_of(key, ranges), "#d8dee4")
             for key in keys]
    parts.append(curve(keys, FAINT, 1.2))
    parts += [curve(run, colour, 3) for run, (colour, _) in zip(ranges, COLOURS)]
    for key in keys:
        x, y = (edge + CELL // 2 for edge in corner(*point(key)))
        parts.append(f'<circle cx="{x}" cy="{y}" r="12" fill="{fill_of(key, ranges)}"/>')
        parts.append(text(x, y + 5, key, INK if inside(key) else MUTED))
    parts.append(rect(*corner(*LO), (HI[0] - LO[0] + 1) * CELL, (HI[1] - LO[1] + 1) * CELL,
                      "none", INK, 3))
    for i in range(SIDE):
        parts.append(text(LEFT + (i + 0.5) * CELL, TOP - 8, i, MUTED))
        parts.append(text(LEFT - 12, TOP + (i + 0.5) * CELL + 5, i, MUTED))
    return parts + [text(LEFT + GRID / 2, TOP - 28, "x"), text(LEFT - 36, TOP + GRID / 2 + 5, "y")]


def legend(ranges: list[list[int]]) -> list[str]:
    entries = [("white", INK, 3, f"the box ({LO[0]},{LO[1]})–({HI[0]},{HI[1]})")]
    entries += [(fill, colour, 1, f"range {keys[0]}–{keys[-1]}")
                for keys, (colour, fill) in zip(ranges, COLOURS)]
    entries.append((WASTE, FAINT, 1, "keys jumped over"))
    parts = []
    for row, (fill, stroke, weight, words) in enumerate(entries):
        x, y = LEFT + GRID + 32, TOP + 2 * CELL + 22 + 32 * row
        parts += [rect(x, y, 20, 20, fill, stroke, weight),
                  text(x + 30, y + 15, words, anchor="start")]
    return parts


def index_order(ranges: list[list[int]]) -> list[str]:
    top, step = TOP + GRID + 48, (WIDTH - 2 * LEFT) / SIDE**2
    parts = [text(LEFT, top - 12, "The same keys in the B-tree’s order", anchor="start")]
    parts += [rect(LEFT + key * step, top, step, 24, fill_of(key, ranges), "#d8dee4")
              for key in range(SIDE**2)]
    for keys, (colour, _) in zip(ranges, COLOURS):
        x, width = LEFT + keys[0] * step, len(keys) * step
        parts += [rect(x, top, width, 24, "none", colour, 2),
                  text(x + width / 2, top + 44, f"{keys[0]}–{keys[-1]}", colour)]
    return parts + [text(LEFT + (key + 0.5) * step, top + 44, key, MUTED)
                    for key in (0, SIDE**2 - 1)]


def main() -> None:
    ranges = [list(keys) for is_inside, keys in groupby(range(SIDE**2), inside) if is_inside]
    print(f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{HEIGHT}" '
          f'viewBox="0 0 {WIDTH} {HEIGHT}" font-family="sans-serif" font-size="14">',
          "<title>The z curve, a box and its ranges of keys</title>",
          rect(0, 0, WIDTH, HEIGHT, "white"),
          *plane(ranges), *legend(ranges), *index_order(ranges), "</svg>", sep="\n")


if __name__ == "__main__":
    main()
