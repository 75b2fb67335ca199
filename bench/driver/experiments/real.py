"""zindex on real data, against each single index that a user might choose instead."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import combinations
from statistics import geometric_mean

from .. import indexes
from ..methods import BRINS, CUBE, GIST_2D, POINT, SEQSCAN, SPGIST_2D, ZINDEX, Method
from ..model import Cell, Experiment, Ratio, Row, is_peer, named, power
from ..options import Options
from ..race import race
from ..realdata import CITIES_2D, CITIES_3D, CREDIT, FLIGHTS, Real, boxes_around_rows

TABLES = [FLIGHTS, CITIES_3D, CITIES_2D]


def methods_for(table: Real, asked: Sequence[str]) -> list[Method]:
    rotations = [indexes.MULTICOLUMN, indexes.MULTICOLUMN_2, indexes.MULTICOLUMN_3]
    methods = [ZINDEX, *(Method("multicolumn", f"B-tree, {first} first", "plain", index)
                         for first, index in zip(table.columns, rotations))]
    if table.dims > 2:
        methods.append(CUBE)
    if table is FLIGHTS:
        methods += BRINS
    if {"lon", "lat"} & set(asked):
        methods += [replace(GIST_2D, script="places_postgis"),
                    replace(SPGIST_2D, script="places_postgis"),
                    replace(POINT, script="places_point")]
    return [*methods, SEQSCAN]


def _cells(options: Options) -> Iterator[Cell]:
    for table in (table for table in TABLES if table.dims in options.dims):
        for selectivity in options.selectivities_of([1e-4, 1e-2]):
            for size in range(table.dims, 0, -1):
                for asked in combinations(table.columns, size):
                    boxes = partial(boxes_around_rows, table=table, asked=asked,
                                    selectivity=selectivity, count=options.boxes)
                    yield Cell(f"{table.name}, {power(selectivity)}", ", ".join(asked), table,
                               methods_for(table, asked), race, boxes,
                               seconds=2 if table is FLIGHTS else 0.7)


def _geometric_means(rows: Sequence[Row]) -> str:
    lines = ["Geometric means over all of a data set's cells. Where a peer does not apply, or is "
             "slower than a sequential scan, the scan's time counts for it.", "",
             "| data set | method | ms | over zindex |", "|---|---|--:|--:|"]
    for table in TABLES:
        own = [row for row in rows if row.panel.startswith(table.name)]
        cells = {(row.panel, row.x) for row in own}
        means = {}
        for label, peer in {row.label: row.peer for row in own}.items():
            times = [[row.value for row in own if (row.panel, row.x) == cell
                      and (row.label == label or peer and row.method == SEQSCAN.name)]
                     for cell in cells]
            if all(times):
                means[label] = geometric_mean(map(min, times))
        for label, mean in sorted(means.items(), key=lambda item: item[1]):
            ratio = f"{mean / means[ZINDEX.label]:.2f}" if ZINDEX.label in means else ""
            lines.append(f"| {table.name} | {label} | {mean:.3g} | {ratio} |")
    return "\n".join(lines)


EXPERIMENTS = [
    Experiment("real", "Real data", _cells, x_label="columns asked", about="zindex", note=CREDIT,
               ratios=[Ratio("fastest peer / zindex", is_peer, named("zindex"))],
               summary=_geometric_means),
]
