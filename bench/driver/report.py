"""CSV files and Markdown tables."""

import csv
from collections.abc import Iterable, Sequence
from dataclasses import fields
from pathlib import Path

from .experiments import EXPERIMENTS
from .model import Experiment, Ratio, Row, figure, least
from .results import Results

LEGEND = ("Figures are means over the boxes. A number in brackets says that a method, being far "
          "behind, ran only that many of them. > marks a method that did not finish one box "
          "within the cap. Figures in italics are from the run that --beside named.")

COLUMNS = [field.name for field in fields(Row) if field.name != "details"]


def _in_order(names: Iterable[str]) -> list[str]:
    """Names such as 3D by their number, as runs may have come in any order, then the others."""
    return sorted(dict.fromkeys(names), key=lambda name: name[0] if name[1:2] == "D" else "a")


def panels(rows: Sequence[Row]) -> dict[str, list[Row]]:
    return {name: [row for row in rows if row.panel == name]
            for name in _in_order(row.panel for row in rows)}


def is_numeric(xs: Iterable[str]) -> bool:
    return all(x[0].isdigit() and x[-1].isdigit() for x in xs)


def axis(rows: Sequence[Row]) -> list[str]:
    xs = _in_order(row.x for row in rows)
    return sorted(xs, key=float) if is_numeric(xs) else xs


def _entry(row: Row, boxes: int) -> str:
    fewer = f" ({row.boxes})" if row.boxes < boxes else ""
    text = f"> {figure(row.value)}" if row.capped else figure(row.value) + fewer
    return f"*{text}*" if row.earlier else text


def _ratio(ratio: Ratio, cell: Sequence[Row]) -> str:
    top, bottom = least(cell, ratio.top), least(cell, ratio.bottom)
    if not top or not bottom or not bottom.value or top.capped and bottom.capped:
        return ""
    bound = "> " if top.capped else "< " if bottom.capped else ""
    return f"**{bound}{top.value / bottom.value:.2f}**"


def table(experiment: Experiment, panel: str, rows: Sequence[Row]) -> str:
    xs = axis(rows)
    cells = [[row for row in rows if row.x == x] for x in xs]
    fullest = [max(cell, key=lambda row: (not row.earlier, row.boxes)) for cell in cells]
    lines = {label: [next((_entry(row, most.boxes) for row in cell if row.label == label), "")
                     for cell, most in zip(cells, fullest)]
             for label in dict.fromkeys(row.label for row in rows)}
    lines |= {ratio.label: [_ratio(ratio, cell) for cell in cells] for ratio in experiment.ratios}
    if any((row.rows or 0) > 1 for row in fullest):
        lines["rows in a box"] = [figure(row.rows or 0) for row in fullest]
    if any(row.rows is not None for row in rows) or experiment.unit == "rows":
        lines["boxes"] = [str(row.boxes) for row in fullest]
    return "\n".join([f"| {' | '.join([panel, *xs])} |", "|---|" + "--:|" * len(xs),
                      *(f"| {' | '.join([label, *entries])} |"
                        for label, entries in lines.items() if any(entries))])


def _markdown(experiment: Experiment, rows: Sequence[Row]) -> str:
    unit = f"In {experiment.unit}, by" if experiment.unit else "By"
    parts = [f"## {experiment.title}", f"{unit} {experiment.x_label}. {experiment.note}".strip(),
             f"![{experiment.title}]({experiment.name}.svg)"]
    if not experiment.overview:
        parts += [table(experiment, panel, own) for panel, own in panels(rows).items()]
    if experiment.summary:
        parts.append(experiment.summary(rows))
    return "\n\n".join(parts) + "\n"


def read_csv(path: Path) -> list[Row]:
    with path.open(newline="") as file:
        return [Row(r["panel"], r["x"], r["method"], r["label"], r["peer"] == "True", r["question"],
                    float(r["value"]), float(r["p10"]), float(r["p90"]), int(r["boxes"]),
                    float(r["rows"]) if r["rows"] else None, r["plan"], r["capped"] == "True",
                    r["earlier"] == "True", {key: r[key] for key in r if key not in COLUMNS})
                for r in csv.DictReader(file)]


def _write_csv(rows: Sequence[Row], path: Path) -> None:
    details = dict.fromkeys(key for row in rows for key in row.details)
    with path.open("w", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow([*COLUMNS, *details])
        for row in rows:
            values = [*(getattr(row, name) for name in COLUMNS), *map(row.details.get, details)]
            writer.writerow(f"{v:.6g}" if isinstance(v, float) else v for v in values)


def write(results: Results, directory: Path) -> None:
    """Writes a CSV file and a page for each experiment, and report.md with all of them."""
    pages = ["# Benchmark results\n", f"{LEGEND}\n"]
    for run in results.runs:
        pages.append("".join(f"- {name}: {value}\n" for name, value in run.items()))
    for experiment in EXPERIMENTS:
        rows = results.of_experiment(experiment)
        if not rows:
            continue
        if experiment.listing:
            (directory / f"{experiment.name}.sql").write_text(experiment.listing(rows))
        rows = experiment.condense(rows)
        _write_csv(rows, directory / f"{experiment.name}.csv")
        pages.append(_markdown(experiment, rows))
        (directory / f"{experiment.name}.md").write_text(pages[-1])
    (directory / "report.md").write_text("\n".join(pages))
