"""A plot for each experiment: means, with the 10th to 90th percentile around them."""
# mypy: disable-error-code="import"

import math
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

from . import headline
from .experiments import EXPERIMENTS
from .model import Experiment, Row
from .report import axis, is_numeric, panels
from .results import Results

# A method keeps its colour from plot to plot. Variants and other methods take what is left.
COLOURS = {"zscan": "#d62728", "zindex": "#a0006e", "join": "#ff7f0e", "plpgsql": "#8c564b",
           "independent": "#17becf", "multicolumn": "#1f77b4", "gist": "#bcbd22",
           "spgist": "#2ca02c", "point": "#e377c2", "cube": "#9467bd", "seqscan": "#7f7f7f",
           "limit": "#000000"}
MARKERS = "osDvPXph*"


def _styles(rows: Sequence[Row]) -> dict[str, dict[str, Any]]:
    methods = {row.label: row.method for row in rows}
    spare = [colour for name, colour in COLOURS.items() if name not in methods.values()]
    styles, seen = {}, set()
    for number, (label, method) in enumerate(methods.items()):
        usual = method in COLOURS and method not in seen
        seen.add(method)
        styles[label] = {"color": COLOURS[method] if usual or not spare else spare.pop(0),
                         "marker": MARKERS[number % len(MARKERS)], "markersize": 4,
                         "linewidth": 2.2 if method in ("zscan", "zindex") else 1.2,
                         "linestyle": ":" if method == "limit" else "-"}
    return styles


def _draw(axes: Any, rows: Sequence[Row], styles: Mapping[str, Mapping[str, Any]]) -> None:
    xs = axis(rows)
    ordered = is_numeric(xs)
    for number, (label, style) in enumerate(styles.items()):
        own = sorted((row for row in rows if row.label == label), key=lambda row: xs.index(row.x))
        shift = 0 if ordered else 0.7 * ((number + 0.5) / len(styles) - 0.5)
        timed = [row for row in own if not row.capped and row.value > 0]
        places = [xs.index(row.x) + shift for row in timed]
        axes.plot(places, [row.value for row in timed], label=label,
                  **(style if ordered else {**style, "linestyle": "none", "markersize": 5}))
        axes.vlines(places, [row.p10 for row in timed], [row.p90 for row in timed],
                    color=style["color"], alpha=0.45, linewidth=1.5)
        for row in (row for row in own if row.capped):
            axes.plot(xs.index(row.x) + shift, row.value, "^", color=style["color"],
                      markerfacecolor="none", markersize=8)
    long = max(map(len, xs)) > 6
    axes.set_xticks(range(len(xs)), [x.replace(", ", "\n") for x in xs], fontsize=7 if long else 9)
    axes.set_xlim(-0.5, len(xs) - 0.5)
    low, high = min(row.p10 or row.value for row in rows), max(row.p90 for row in rows)
    if high > 10 * low and high > 0:
        axes.set_yscale("log")
        axes.yaxis.set_major_locator(LogLocator(subs=[1] if high > 300 * low else [1, 3],
                                                numticks=12))
        axes.yaxis.set_minor_locator(NullLocator())
        axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.12g}"))
    else:
        axes.set_ylim(0, high * 1.1 or 1)
    axes.grid(axis="y", alpha=0.3)
    axes.spines[["top", "right"]].set_visible(False)


def figure(experiment: Experiment, rows: Sequence[Row], run: Mapping[str, str]) -> Any:
    by_panel, styles = panels(rows), _styles(rows)
    across = 2 if len(by_panel) == 4 or experiment.name == "real" else min(3, len(by_panel))
    down = math.ceil(len(by_panel) / across)
    width, height = (8, 11, 13)[across - 1], 3.3 * down + 1
    page = Figure(figsize=(width, height))
    # Margins in inches. A layout engine would take longer than a quick run's measurements.
    page.subplots_adjust(left=0.9 / width, right=1 - 2.7 / width, top=1 - 0.75 / height,
                         bottom=0.95 / height, wspace=0.27, hspace=0.42)
    for number, (panel, own) in enumerate(by_panel.items()):
        axes = page.add_subplot(down, across, number + 1)
        _draw(axes, own, styles)
        axes.set_title(panel, fontsize=10)
        axes.set_xlabel(experiment.x_label)
        if number % across == 0:
            axes.set_ylabel(experiment.unit)
    page.legend(*axes.get_legend_handles_labels(), loc="center left", frameon=False, fontsize=8,
                bbox_to_anchor=(1 - 2.65 / width, 0.5))
    page.suptitle(experiment.title, y=1 - 0.12 / height)
    capped = " Hollow triangles: slower than the cap." if any(row.capped for row in rows) else ""
    page.text(0.01, 0.06 / height, f"Means, with the 10th to 90th percentile.{capped}\n"
              f"{run['hardware']}; {run['versions']}", fontsize=7, color="#555555")
    return page


def figures(results: Results) -> Iterator[tuple[str, Any]]:
    for experiment in EXPERIMENTS:
        rows = results.of_experiment(experiment)
        if rows:
            yield experiment.name, figure(experiment, rows, results.runs[-1])
        if experiment.name == "query" and headline.speedups(rows):
            yield "headline", headline.figure(rows, results.runs[-1])


def write(results: Results, directory: Path) -> None:
    # Text stays text, and the same figures give the same file.
    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "zrefine"})
    for name, page in figures(results):
        page.savefig(directory / f"{name}.svg", metadata={"Date": None})
