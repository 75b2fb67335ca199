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
from .session import Session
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


def _beside_fastest(cell: Cell, earlier: Sequence[Row]) -> Cell:
    """Leaves out the peers that were well behind, and carries their rows over."""
    if cell.measure is not race:
        return cell
    labels = [method.label for method in cell.methods]
    peers = [row for row in earlier if row.peer and row.label in labels]
    beaten = {row.label: replace(row, earlier=True) for row in peers for other in peers
              if row.method != "zscan" and row.question == other.question
              and row.value > NEAR_TIE * other.value}

    def measure(session: Session, rest: Cell) -> list[Row]:
        return sorted([*race(session, rest), *beaten.values()],
                      key=lambda row: labels.index(row.label))

    return replace(cell, methods=[m for m in cell.methods if m.label not in beaten],
                   measure=measure)


def chosen_cells(options: Options) -> Work:
    earlier = Results(options.beside) if options.beside else None
    if earlier and not earlier.runs:
        raise Stop(f"there are no results in {options.beside}")
    if earlier and earlier.table_rows not in (None, options.rows):
        raise Stop(f"{options.beside} holds results for {earlier.table_rows} rows, "
                   f"not {options.rows}")
    work = []
    for experiment in (e for e in EXPERIMENTS if e.name in options.experiments):
        for cell in experiment.cells(options):
            cell = replace(cell, methods=[m for m in cell.methods if m.name in options.methods])
            if earlier:
                cell = _beside_fastest(cell, earlier.of_cell(experiment, cell))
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
    builds = dict.fromkeys(Build(table, index) for _, cell in work
                           for table in (cell.table, cell.twin) if table
                           for index in [None, *(method.index for method in cell.methods)])
    return sorted(builds, key=lambda build: build.index.build_us if build.index else 0)
