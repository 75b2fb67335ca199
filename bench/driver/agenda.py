"""Which cells a run measures, and what it must build for them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from . import Stop, store
from .experiments import EXPERIMENTS
from .indexes import Index
from .methods import LIMIT, Method
from .model import Cell, Experiment, Row
from .options import Options
from .race import race
from .results import Results
from .tables import Table

Work = list[tuple[Experiment, Cell]]

# A peer this near the fastest may be the fastest of another run.
NEAR_TIE = 1.15


@dataclass(frozen=True)
class Build:
    table: Table
    # None for the table itself.
    index: Index | None

    @property
    def key(self) -> tuple[str, str]:
        return self.table.name, self.index.name if self.index else store.HEAP

    def seconds(self, rows: int) -> float:
        return self.table.size(rows) * (self.index.build_us if self.index else 2) / 1e6 + 0.1

    def bytes(self, rows: int) -> int:
        return self.table.size(rows) * (self.index.row_bytes if self.index else 90)


def every_method() -> list[Method]:
    return [method for experiment in EXPERIMENTS for cell in experiment.cells(Options())
            for method in cell.methods]


def _beside_fastest(cell: Cell, earlier: Sequence[Row]) -> list[Method]:
    ours = [method for method in cell.methods if method.name in ("zscan", "zindex")]
    if not ours or cell.measure is not race:
        return []
    peers = [row for row in earlier if row.peer and row.method != "zscan"]
    beaten = {row.label for row in peers for other in peers
              if row.question == other.question and row.value > NEAR_TIE * other.value}
    return [m for m in cell.methods if m in ours or m is LIMIT or m.peer and m.label not in beaten]


def chosen_cells(options: Options) -> Work:
    earlier = Results(options.beside) if options.beside else None
    if earlier and not earlier.runs:
        raise Stop(f"there are no results in {options.beside}")
    work = []
    for experiment in (e for e in EXPERIMENTS if e.name in options.experiments):
        for cell in experiment.cells(options):
            cell = replace(cell, methods=[m for m in cell.methods if m.name in options.methods])
            if earlier:
                cell = replace(cell,
                               methods=_beside_fastest(cell, earlier.of_cell(experiment, cell)))
            # The limit needs another method to find its rows.
            if any(method is not LIMIT for method in cell.methods):
                work.append((experiment, cell))
    if not work:
        raise Stop("these options leave nothing to measure")
    # A table's cells go together, so that it is read into memory once.
    places = list(dict.fromkeys((cell.table, cell.few_buffers) for _, cell in work))
    return sorted(work, key=lambda item: places.index((item[1].table, item[1].few_buffers)))


def builds_for(work: Work) -> list[Build]:
    """Tables first, then indexes from the quickest to the slowest."""
    builds = dict.fromkeys(Build(cell.table, index) for _, cell in work if cell.table
                           for index in [None, *(method.index for method in cell.methods)])
    return sorted(builds, key=lambda build: build.index.build_us if build.index else 0)
