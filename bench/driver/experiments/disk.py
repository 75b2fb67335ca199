"""Tables that are not in shared_buffers, with both sides at the default work_mem."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from .. import cold, plans
from ..entrant import Answers, Entrant
from ..methods import BRINS, CUBE, JOIN, MULTICOLUMN, SEQSCAN, SPGIST_3D, ZINDEX, ZSCAN, Method
from ..model import Cell, Experiment, Ratio, Row, named, summarize
from ..options import SELECTIVITIES, Options
from ..session import Session
from ..tables import uniform
from .common import OVER_ZINDEX, OVER_ZSCAN, cube_cell

# Reading a whole uniform table for each plan and box would take too long.
FIFTH = replace(uniform(3), name="fifth_3d", divisor=5)
PREFETCHING: dict[str, dict[str, str]] = {
    "default settings": {}, "effective_io_concurrency 16": {"effective_io_concurrency": "16"}}
CLUSTERED = "clustered on the key"
OVER_INDEXES = Ratio("fastest other index / ZScan",
                     lambda row: row.peer and row.method != SEQSCAN.name, named(ZINDEX.name))


def _under(settings: Mapping[str, str], methods: Sequence[Method]) -> list[Method]:
    return [replace(method, plans=tuple(
        plan.with_settings({**plans.LITTLE_MEMORY, **settings}, plan.parallel)
        for plan in method.plans)) for method in methods]


def _contests(options: Options, *others: Method) -> Iterator[tuple[str, float, list[Method]]]:
    """Each cell's panel, selectivity and methods."""
    peers = [MULTICOLUMN, *([] if options.quick else [SPGIST_3D, CUBE]), SEQSCAN]
    for panel in options.some(list(PREFETCHING)) if options.dims_of(3) else []:
        for selectivity in options.selectivities_of(SELECTIVITIES[1:]):
            yield panel, selectivity, _under(PREFETCHING[panel], [ZINDEX, *others, *peers])


def _cold(options: Options) -> Iterator[Cell]:
    for panel, selectivity, methods in _contests(options):
        yield replace(cube_cell(options, panel, FIFTH, selectivity, methods, 18),
                      measure=cold.race, few_buffers=True)


def _storage(options: Options) -> Iterator[Cell]:
    for panel, selectivity, methods in _contests(options, *options.extra(ZSCAN, JOIN)):
        yield replace(cube_cell(options, panel, uniform(3), selectivity, methods, 4),
                      few_buffers=True, patience=0.5)
    for dims in options.dims_of(*options.extra(3)):
        for selectivity in options.selectivities_of(SELECTIVITIES[1:5]):
            yield cube_cell(options, CLUSTERED, uniform(dims, clustered=True), selectivity,
                            [ZINDEX, ZSCAN, JOIN, MULTICOLUMN, SPGIST_3D, *BRINS], 2)


def _count_reads(session: Session, cell: Cell) -> list[Row]:
    db, table, answers, rows = session.db, cell.table, Answers(), []
    assert table
    # Buffers that were asked for, found or not. The count holds still only within a transaction.
    reads = (f"SELECT pg_stat_get_xact_blocks_fetched(oid)::float8 / relpages FROM pg_class "
             f"WHERE oid = '{table.name}'::regclass")
    for method in cell.methods:
        entrant = Entrant(db, cell, method, method.plans[0], cell.boxes(db))
        db.run(entrant.setup)
        entrant.check_plan(0)
        with db.transaction():
            before = db.value(reads)
            answers.record(entrant, 0, db.value(entrant.digest_query(0)))
            rows.append(summarize(cell.panel, cell.x, method, [db.value(reads) - before],
                                  plan=entrant.shown_plan))
    return rows


def _rereads(options: Options) -> Iterator[Cell]:
    bitmap = replace(MULTICOLUMN, label="bitmap scan of the B-tree", plans=(plans.BITMAP,))
    for dims in options.dims_of(3):
        for selectivity in options.selectivities_of([0.25, 0.5, 1]):
            yield replace(cube_cell(options, "share of the table", uniform(dims), selectivity,
                                    _under({}, [ZINDEX, bitmap]), 4), measure=_count_reads)


EXPERIMENTS = [
    Experiment("cold", "A cold cache", _cold, about="zindex", ratios=[OVER_ZINDEX, OVER_INDEXES],
               note="In 3D, on a fifth of the rows. These figures are medians."),
    Experiment("storage", "Four times shared_buffers, and a clustered table", _storage,
               ratios=[OVER_ZINDEX, OVER_ZSCAN],
               note="In 3D. With few buffers, the operating system's cache serves the reads."),
    Experiment("rereads", "Reads of each heap page", _rereads, unit="", about="zindex",
               note="In 3D, at the default work_mem."),
]
