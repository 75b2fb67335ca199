"""The finished cells of a run, kept in its results directory."""

import json
from dataclasses import asdict
from pathlib import Path

from . import Stop
from .model import Cell, Experiment, Row


class Results:
    def __init__(self, directory: Path) -> None:
        self.path = directory / "results.json"
        try:
            saved = json.loads(self.path.read_text()) if self.path.exists() else {}
            self.table_rows: int | None = saved.get("table_rows")
            # One entry for each command that contributed.
            self.runs: list[dict[str, str]] = saved.get("runs", [])
            self._cells: dict[str, list[Row]] = {
                key: [Row(**row) for row in rows] for key, rows in saved.get("cells", {}).items()}
        except (ValueError, TypeError, AttributeError) as error:
            raise Stop(f"cannot read {self.path}: {error}") from error

    @staticmethod
    def _key(experiment: Experiment, cell: Cell) -> str:
        return f"{experiment.name}/{cell.panel}/{cell.x}"

    def of_cell(self, experiment: Experiment, cell: Cell) -> list[Row]:
        return self._cells.get(self._key(experiment, cell), [])

    def of_experiment(self, experiment: Experiment) -> list[Row]:
        return [row for key, rows in self._cells.items() if key.startswith(f"{experiment.name}/")
                for row in rows]

    def finished(self, experiment: Experiment, cell: Cell) -> bool:
        """A cell that lacks a method is measured anew, as only times from one run compare."""
        return ({method.label for method in cell.methods}
                <= {row.label for row in self.of_cell(experiment, cell)})

    def save(self, experiment: Experiment, cell: Cell, rows: list[Row]) -> None:
        self._cells[self._key(experiment, cell)] = rows
        cells = {key: [asdict(row) for row in rows] for key, rows in self._cells.items()}
        partial = self.path.with_suffix(".new")
        partial.write_text(
            json.dumps({"table_rows": self.table_rows, "runs": self.runs, "cells": cells}))
        partial.replace(self.path)
