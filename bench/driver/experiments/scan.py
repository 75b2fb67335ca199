"""ZScan beyond the paper's queries."""

from collections.abc import Iterator
from dataclasses import replace

from .. import indexes, plans
from ..methods import BRINS, JOIN, MULTICOLUMN, SEQSCAN, SPGIST_3D, ZINDEX, ZSCAN, Method
from ..model import Cell, Experiment, Ratio, is_peer, labelled, named
from ..options import DIMS, SELECTIVITIES, Options
from ..tables import uniform
from .common import OVER_ZSCAN, cube_cell


def _counts(options: Options) -> Iterator[Cell]:
    methods = [ZSCAN, replace(MULTICOLUMN, plans=(plans.INDEX_ONLY,))]
    for dims in options.some(options.dims_of(3, 4, 5, 6)):
        for selectivity in options.selectivities_of(SELECTIVITIES[:4]):
            yield cube_cell(options, f"{dims}D", uniform(dims), selectivity, methods, 1.5,
                            "count(*)")


def _parallel(options: Options) -> Iterator[Cell]:
    worker = {**plans.FREE_WORKERS, "max_parallel_workers_per_gather": "1"}
    methods = [replace(method, label=f"{method.label}, {label}", plans=(plan,), peer=False)
               for method in (ZSCAN, SEQSCAN)
               for label, plan in [("one process", method.plans[0]),
                                   ("two", method.plans[0].with_settings(worker, parallel=True))]]
    for dims in options.some(options.dims_of(2, 3, 6)):
        for selectivity in options.selectivities_of([1e-2, 1e-1]):
            yield replace(cube_cell(options, f"{dims}D", uniform(dims), selectivity, methods, 3,
                                    "count(id)"), same_boxes=True)


def _forced(method: Method) -> Method:
    """The method on default settings, with and without workers."""
    plan = method.plans[0].with_settings(plans.DEFAULT.settings, parallel=None)
    return replace(method, label=f"forced {method.label}", peer=True, plans=(
        plan.with_settings(plans.FREE_WORKERS, parallel=None),
        plan.with_settings({"max_parallel_workers_per_gather": "0"}, parallel=False)))


def _choice(options: Options) -> Iterator[Cell]:
    methods = [Method("zscan", "default plan", "plain", indexes.Z, (plans.DEFAULT,), peer=False),
               _forced(ZSCAN), _forced(SEQSCAN)]
    for dims in options.dims_of(3):
        table = uniform(dims)
        for selectivity in options.selectivities_of([1e-7, 1e-5, 1e-3, 1e-2, 1e-1, 0.3, 0.6, 1]):
            yield cube_cell(options, "3D, count(id)", table, selectivity, methods, 2, "count(id)")
        for selectivity in options.selectivities_of([1e-5, 1e-3, 1e-1, 1]):
            first = [replace(method, script="first_row") for method in methods]
            yield replace(cube_cell(options, "3D, LIMIT 1", table, selectivity, first, 1),
                          any_rows=True)


def _storage(options: Options) -> Iterator[Cell]:
    methods = [ZSCAN, JOIN, MULTICOLUMN, SPGIST_3D]
    for dims in options.dims_of(3):
        for selectivity in options.selectivities_of([1e-5, 1e-4, 1e-3, 1e-2]):
            yield replace(cube_cell(options, "3D, larger than shared_buffers", uniform(dims),
                                    selectivity, methods, 3), few_buffers=True)
            yield cube_cell(options, "3D, clustered on the key", uniform(dims, clustered=True),
                            selectivity, [*methods, *BRINS], 2)


def _scaled(options: Options) -> Iterator[Cell]:
    methods = [ZINDEX, replace(ZSCAN, label="ZScan on zencode")]
    for dims in options.some(options.dims_of(*DIMS)):
        for selectivity in options.selectivities_of(SELECTIVITIES[2:]):
            yield cube_cell(options, f"{dims}D", uniform(dims), selectivity, methods, 1.5)


EXPERIMENTS = [
    Experiment("counts", "Index-only count(*)", _counts, about="zscan", ratios=[OVER_ZSCAN]),
    Experiment("parallel", "Parallel ZScan, count(id)", _parallel, about="zscan",
               ratios=[Ratio(f"one / two, {m.label}", labelled(f"{m.label}, one process"),
                             labelled(f"{m.label}, two")) for m in (ZSCAN, SEQSCAN)]),
    Experiment("choice", "The planner's choice on default settings", _choice, about="zscan",
               ratios=[Ratio("default / fastest forced", labelled("default plan"), is_peer)],
               note="The CSV file names the plan behind each figure."),
    Experiment("storage", "Other layouts of the table", _storage, ratios=[OVER_ZSCAN],
               note="With few shared buffers, reads are served by the operating system's cache."),
    Experiment("scaled", "zindex against zencode on uniform data", _scaled, about="zindex",
               ratios=[Ratio("zindex / zencode", named("zindex"), named("zscan"))]),
]
