"""A plot for each experiment: means, with the 10th to 90th percentile around them."""
# mypy: disable-error-code="import"

import math
from collections.abc import Mapping, Sequence
from itertools import cycle
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

from . import headline
from .experiments import EXPERIMENTS
from .model import Experiment, Row
from .report import axis, is_numeric, panels
from .results import Results

# A method keeps its colour from plot to plot. Variants and other methods take what is left, but
# never the red, which marks ZScan.
RED = "#d62728"
COLOURS = {"multicolumn": "#1f77b4", "spgist": "#2ca02c", "limit": "#000000", "cube": "#9467bd",
           "independent": "#17becf", "join": "#ff7f0e", "plpgsql": "#8c564b", "gist": "#bcbd22",
           "point": "#e377c2", "seqscan": "#7f7f7f"}
SPARES = ["#0b3d91", "#006d5b", "#c49a00", "#7a0177"]
MARKERS = "osDvPXph*"


def _styles(rows: Sequence[Row]) -> dict[str, dict[str, Any]]:
    methods = {row.label: row.method for row in rows}
    spare = cycle([*(c for name, c in COLOURS.items() if name not in methods.values()), *SPARES])
    styles: dict[str, dict[str, Any]] = {}
    for number, (label, method) in enumerate(methods.items()):
        colour = RED if method in ("zscan", "zindex") else COLOURS.get(method)
        if not colour or any(style["color"] == colour for style in styles.values()):
            colour = next(spare)
        styles[label] = {"color": colour, "marker": MARKERS[number % len(MARKERS)], "markersize": 4,
                         "linewidth": 2.2 if colour == RED else 1.2,
                         "linestyle": ":" if method == "limit" else "-"}
    return styles


def _tick(value: float, _: object) -> str:
    """Short enough for the margin between panels."""
    size, suffix = (1e6, "M") if value >= 1e6 else (1e3, "k") if value >= 1e4 else (1, "")
    return f"{value / size:,.12g}{suffix}"


def _draw(axes: Any, rows: Sequence[Row], styles: Mapping[str, Mapping[str, Any]]) -> None:
    xs = axis(rows)
    ordered = is_numeric(xs)
    present = [label for label in styles if any(row.label == label for row in rows)]
    for number, label in enumerate(present):
        style = styles[label]
        own = sorted((row for row in rows if row.label == label), key=lambda row: xs.index(row.x))
        shift = 0 if ordered else 0.8 * ((number + 0.5) / len(present) - 0.5)
        timed = [row for row in own if not row.capped and row.value > 0]
        places = [xs.index(row.x) + shift for row in timed]
        axes.plot(places, [row.value for row in timed],
                  **(style if ordered else {**style, "linestyle": "none", "markersize": 5}))
        axes.vlines(places, [row.p10 for row in timed], [row.p90 for row in timed],
                    color=style["color"], alpha=0.45, linewidth=1.5)
        for row in (row for row in own if row.capped):
            axes.plot(xs.index(row.x) + shift, row.value, "^", color=style["color"],
                      markerfacecolor="none", markersize=8)
    axes.set_xticks(range(len(xs)), [x.replace(", ", "\n").replace("_", "\n") for x in xs],
                    fontsize=9 if ordered else 7.5)
    for place in [] if ordered else range(1, len(xs), 2):
        axes.axvspan(place - 0.5, place + 0.5, color="#f0f0f0", linewidth=0, zorder=0)
    axes.set_xlim(-0.5, len(xs) - 0.5)
    low, high = min(row.p10 or row.value for row in rows), max(row.p90 for row in rows)
    if high > 10 * low and high > 0:
        axes.set_yscale("log")
        axes.yaxis.set_major_locator(LogLocator(subs=[1] if high > 300 * low else [1, 3],
                                                numticks=12))
        axes.yaxis.set_minor_locator(NullLocator())
        axes.yaxis.set_major_formatter(FuncFormatter(_tick))
    else:
        axes.set_ylim(0, high * 1.1 or 1)
    axes.grid(axis="y", alpha=0.3)
    axes.spines[["top", "right"]].set_visible(False)


def figure(experiment: Experiment, rows: Sequence[Row], run: Mapping[str, str]) -> Any:
    by_panel, styles = panels(rows), _styles(rows)
    across = 2 if len(by_panel) == 4 or experiment.name == "real" else min(3, len(by_panel))
    down = math.ceil(len(by_panel) / across)
    # Names along the x axis need more room than numbers.
    width = (8, 11, 13)[across - 1] + (0 if is_numeric(axis(rows)) else 2)
    height = 3.3 * down + 1
    page = Figure(figsize=(width, height))
    # Margins in inches. A layout engine would take longer than a quick run's measurements.
    page.subplots_adjust(left=0.9 / width, right=1 - 2.85 / width, top=1 - 0.75 / height,
                         bottom=0.95 / height, wspace=0.2, hspace=0.42)
    for number, (panel, own) in enumerate(by_panel.items()):
        axes = page.add_subplot(down, across, number + 1)
        _draw(axes, own, styles)
        axes.set_title(panel, fontsize=10)
        axes.set_xlabel(experiment.x_label)
        if number % across == 0:
            axes.set_ylabel(experiment.unit)
    page.legend([Line2D([], [], **style) for style in styles.values()], list(styles),
                loc="center left", frameon=False, fontsize=9, bbox_to_anchor=(1 - 2.8 / width, 0.5))
    page.suptitle(experiment.title, y=1 - 0.12 / height)
    capped = " Hollow triangles: slower than the cap." if any(row.capped for row in rows) else ""
    page.text(0.01, 0.06 / height, f"Means, with the 10th to 90th percentile.{capped}\n"
              f"{run['hardware']}; {run['versions']}", fontsize=7, color="#555555")
    return page


def figures(experiment: Experiment, rows: Sequence[Row], run: Mapping[str, str]) -> dict[str, Any]:
    """An experiment's plots, by name."""
    if experiment.overview:
        rows = experiment.overview(rows)
    pages = {experiment.name: figure(experiment, rows, run)} if rows else {}
    if experiment.name == "query" and headline.speedups(rows):
        pages["headline"] = headline.figure(rows, run)
    return pages


def save(page: Any, path: Path) -> None:
    # Text stays text, and the same figures give the same file.
    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "zrefine"})
    page.savefig(path, metadata={"Date": None})


def write(results: Results, directory: Path) -> None:
    for experiment in EXPERIMENTS:
        rows = experiment.condense(results.of_experiment(experiment))
        for name, page in figures(experiment, rows, results.runs[-1]).items():
            save(page, directory / f"{name}.svg")
