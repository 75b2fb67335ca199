"""zcover beside the paper's widening. Each box's cover gets as many ranges as widening gave it."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from statistics import fmean

from ..boxes import Box, corners, side_for
from ..methods import JOIN
from ..model import Cell, Experiment, Ratio, Row, labelled, summarize
from ..options import Options
from ..race import race
from ..session import Session
from ..tables import uniform
from .common import counted_cubes, rows_held

SELECTIVITY = 1e-4
WIDENED = replace(JOIN, label="widened")
COVER = replace(JOIN, name="cover", label="zcover", script="cover")


def _count_held(session: Session, cell: Cell) -> list[Row]:
    db, table = session.db, cell.table
    assert table
    boxes = cell.boxes(db)
    calls: dict[str, Callable[[Box], str]] = {
        WIDENED.name: lambda box: f"zrefine({corners(box)}, {cell.x})",
        COVER.name: lambda box: f"zcover({corners(box)}, {box['max_ranges']})"}
    counts = [[rows_held(db, table, box, calls[method.name](box)) for box in boxes]
              for method in cell.methods]
    return [summarize(cell.panel, cell.x, method, [rows for rows, _ in own],
                      fmean(inside for _, inside in own))
            for method, own in zip(cell.methods, counts)]


def _cells(measure: Callable[[Session, Cell], list[Row]], options: Options) -> Iterator[Cell]:
    if not options.selectivities_of([SELECTIVITY]):
        return
    for dims in options.some(options.dims_of(2, 3, 6)):
        for threshold in options.some([20, 100, 500]):
            yield Cell(f"{dims}D", str(threshold), uniform(dims), [WIDENED, COVER], measure,
                       partial(counted_cubes, "max_ranges", dims, side_for(dims, SELECTIVITY),
                               threshold, min(options.boxes, 30)),
                       {"threshold": str(threshold)}, seconds=1.5)


_NOTE = "Selectivity 1e-4. Each cover has as many ranges as that box has at that threshold."
_RATIO = Ratio("widened / zcover", labelled(WIDENED.label), labelled(COVER.label))

EXPERIMENTS = [
    Experiment("cover_rows", "Rows that a cover holds", partial(_cells, _count_held),
               x_label="threshold", unit="rows", ratios=[_RATIO], about=COVER.name, note=_NOTE),
    Experiment("cover", "The paper's join with a cover", partial(_cells, race),
               x_label="threshold", ratios=[_RATIO], about=COVER.name, note=_NOTE),
]
