"""Puts an experiment's results into the manual."""

import shutil
from collections.abc import Mapping
from pathlib import Path

from . import Stop
from .model import Experiment
from .results import Results

START, END = "<!-- bench/run --publish writes from here -->", "<!-- to here -->"


def _caption(run: Mapping[str, str]) -> str:
    return f"Measured on {run['hardware']}; {run['versions']}."


def publish(experiment: Experiment, results: Results, out: Path, docs: Path) -> None:
    """Requires that the report has been written to `out`."""
    rows = experiment.condense(results.of_experiment(experiment))
    if any(row.earlier for row in rows):
        raise Stop(f"{out} holds figures that --beside carried over: add --again")
    page = docs / f"benchmarks-{experiment.name}.md"
    before, _, rest = page.read_text().partition(START)
    _, found, after = rest.partition(END)
    if not found:
        raise Stop(f"{page} lacks the lines {START} and {END}")
    assert experiment.summary
    page.write_text(f"{before}{START}\n\n{_caption(results.runs[-1])}\n\n"
                    f"{experiment.summary(rows)}\n\n{END}{after}")
    shutil.copy(out / f"{experiment.name}.csv", docs / "results")
