"""The check that all methods agree, those that --beside carries over included."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from .. import Stop
from ..model import Cell, Experiment, Row
from ..options import Options
from ..results import Results
from ..session import Session


def check(rows: Sequence[Row]) -> None:
    """Stops the run unless all methods had the same queries, and gave the same answers."""
    asked = [row for row in rows if row.question]
    if len({tuple(row.question for row in asked if row.label == label)
            for label in {row.label for row in asked}}) > 1:
        raise Stop("the results that --beside names are for other queries: measure them again")
    first: dict[str, Row] = {}
    for row in asked:
        if row.details.get("answer"):
            other = first.setdefault(row.question, row)
            if other.details["answer"] != row.details["answer"]:
                raise Stop(f"the answers differ between {other.label} and {row.label} in: "
                           f"{row.question}")


def _checked(cell: Cell, earlier: Sequence[Row]) -> Cell:
    carried = [replace(row, earlier=True) for row in earlier if row.peer]

    def measure(session: Session, rest: Cell) -> list[Row]:
        rows = [*cell.measure(session, rest), *carried]
        check(rows)
        return rows

    return replace(cell, measure=measure, methods=[
        method for method in cell.methods if all(row.label != method.label for row in carried)])


def checked(experiment: Experiment, cells: Iterable[Cell], options: Options) -> Iterator[Cell]:
    """Peers that have earlier rows are not timed again, but their answers still count."""
    earlier = Results(options.beside) if options.beside else None
    for cell in cells:
        yield _checked(cell, earlier.of_cell(experiment, cell) if earlier else [])
