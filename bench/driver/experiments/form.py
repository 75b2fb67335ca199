"""Whether one z index can replace all of the indexes behind a search form."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

from .. import indexes
from ..form import summary, tables, timing, upkeep
from ..form.queries import QUERIES, SEARCHES, searches
from ..form.tables import Searched
from ..methods import Method
from ..model import Cell, Experiment, Row
from ..options import Options
from ..results import Results
from ..session import Session

ZINDEX = Method("zindex", "zindex", index=indexes.ZINDEX, peer=False)
EVEN = Method("even", "even bits", index=indexes.EVEN, peer=False)
BTREES = Method("independent", "B-trees", index=indexes.INDEPENDENT)
GIN = Method("btree_gin", "GIN", index=indexes.BTREE_GIN)
GIST = Method("btree_gist", "GiST", index=indexes.BTREE_GIST)
NO_INDEX = Method("seqscan", "no index")


def _queries(kind: str, parts: Mapping[str, Searched], session: Session, cell: Cell) -> list[Row]:
    """Asks the same searches of each table in `parts`, whose keys name the resulting rows."""
    db, table, options = session.db, cell.table, session.options
    assert isinstance(table, Searched)
    asked = searches(table, table.sample(db, options.rows), options.seed,
                     12 if options.quick else SEARCHES)
    sides = [(part, timing.Side(own, method, [QUERIES[kind](replace(s, table=own)) for s in asked]))
             for method in cell.methods for part, own in parts.items()]
    timing.take_turns(db, [side for _, side in sides], options)
    return [summary.record(cell.panel, part, side.method, search, each)
            for part, side in sides for search, each in zip(asked, side.timings)]


def _parts(table: Searched, seed: int) -> dict[str, Cell]:
    more, even = ([GIN, GIST], []) if table is tables.FLIGHTS else ([], [EVEN])

    def queries(kind: str, others: Sequence[Method]) -> Cell:
        return Cell(table.name, f"{kind}, seed {seed}", table, [ZINDEX, BTREES, *others],
                    partial(_queries, kind, {kind: table}), seconds=15 + 10 * len(others))

    return {
        **{kind: queries(kind, more + even if kind == "rows" else even) for kind in QUERIES},
        # The whole table is timed again, as only times from one cell compare.
        "growth": Cell(table.name, f"growth, seed {seed}", table, [ZINDEX, BTREES],
                       partial(_queries, "first", {summary.SMALL: table.tenth,
                                                   summary.LARGE: table}),
                       seconds=20, twin=table.tenth),
        "sizes": Cell(table.name, "sizes", table, [ZINDEX, BTREES, *more, *even], upkeep.sizes,
                      seconds=0),
        "inserts": Cell(table.name, "inserts", table, [ZINDEX, BTREES, NO_INDEX], upkeep.inserts,
                        seconds=30),
    }


def _checked(cell: Cell, earlier: Sequence[Row]) -> Cell:
    """Peers that have earlier rows are not timed again, but their answers still count."""
    carried = [replace(row, earlier=True) for row in earlier if row.peer]

    def measure(session: Session, rest: Cell) -> list[Row]:
        rows = [*cell.measure(session, rest), *carried]
        timing.check(rows)
        return rows

    return replace(cell, measure=measure, methods=[
        method for method in cell.methods if all(row.label != method.label for row in carried)])


def _cells(options: Options) -> Iterator[Cell]:
    earlier = Results(options.beside) if options.beside else None
    for table in tables.chosen(options):
        for part, cell in _parts(table, options.seed).items():
            if part in options.parts:
                yield _checked(cell, earlier.of_cell(FORM, cell) if earlier else [])


FORM = Experiment(
    "form", "A search form", _cells, x_label="kind of query", about="zindex",
    note="On default settings, with planning. Geometric means, with the 95th percentile in "
         "brackets.",
    condense=summary.condense, listing=summary.listing, overview=summary.overview,
    summary=summary.page)
EXPERIMENTS = [FORM]
