"""ZScan beyond the paper's queries."""

from collections.abc import Iterator
from dataclasses import replace

from .. import indexes, plans
from ..methods import MULTICOLUMN, SEQSCAN, ZINDEX, ZSCAN, Method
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


def _processes(method: Method) -> list[Method]:
    alone = method.plans[0].with_settings(plans.LITTLE_MEMORY, parallel=False)
    helped = alone.with_settings({**plans.FREE_WORKERS, "max_parallel_workers_per_gather": "1"},
                                 parallel=True)
    return [replace(method, label=f"{method.label}, {label}", plans=(plan,), peer=False)
            for label, plan in [("one process", alone), ("two", helped)]]


def _gain(method: Method) -> Ratio:
    alone, helped = _processes(method)
    return Ratio(f"one / two, {method.label}", labelled(alone.label), labelled(helped.label))


# --methods knows all of this experiment's scans of a z index as zscan.
_SHARED = replace(ZINDEX, name="zscan")
ALONE, HELPED = _processes(_SHARED)
UNFORCED = replace(_SHARED, label="default plan", plans=(plans.DEFAULT,))
GAIN = _gain(_SHARED)
# What a query selects, and from how much of the table. Only the last sends its rows.
OUTPUTS = {"sum(id)": [1e-2, 1e-1, 0.25, 0.5], "count(*)": [0.5, 1], "id": [0.25]}


def _parallel(options: Options) -> Iterator[Cell]:
    methods = [ALONE, HELPED, UNFORCED, *options.extra(*_processes(SEQSCAN))]
    for dims in options.some(options.dims_of(*options.extra(2), 3, *options.extra(6))):
        for output, selectivities in OUTPUTS.items():
            for selectivity in options.selectivities_of(selectivities):
                yield replace(cube_cell(options, f"{dims}D, {output}", uniform(dims), selectivity,
                                        methods, 3 if selectivity < 0.1 else 24, output),
                              same_boxes=True)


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


def _scaled(options: Options) -> Iterator[Cell]:
    methods = [ZINDEX, ZSCAN]
    for dims in options.some(options.dims_of(*DIMS)):
        for selectivity in options.selectivities_of(SELECTIVITIES[2:]):
            yield cube_cell(options, f"{dims}D", uniform(dims), selectivity, methods, 1.5)


EXPERIMENTS = [
    Experiment("counts", "Index-only count(*)", _counts, about="zscan", ratios=[OVER_ZSCAN]),
    Experiment("parallel", "One worker against none", _parallel, about="zscan",
               ratios=[GAIN, _gain(SEQSCAN)], note="At the default work_mem."),
    Experiment("choice", "The planner's choice on default settings", _choice, about="zscan",
               ratios=[Ratio("default / fastest forced", labelled("default plan"), is_peer)],
               note="The CSV file names the plan behind each figure."),
    Experiment("scaled", "zindex against zencode on uniform data", _scaled, about="zindex",
               ratios=[Ratio("zindex / zencode", named("zindex"), named("zscan"))]),
]
