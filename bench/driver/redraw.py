"""Redraws the manual's plots from the CSV files in docs/results."""

import json

from . import BENCH, plot, report
from .experiments import EXPERIMENTS

DOCS = BENCH.parent / "docs"


def main() -> None:
    run = json.loads((DOCS / "results/run.json").read_text())
    for experiment in EXPERIMENTS:
        published = DOCS / f"results/{experiment.name}.csv"
        rows = report.read_csv(published) if published.exists() else []
        for name, page in plot.figures(experiment, rows, run).items():
            path = DOCS / f"img/bench-{name}.svg"
            # The manual shows only some of them.
            if path.exists():
                plot.save(page, path)


if __name__ == "__main__":
    main()
