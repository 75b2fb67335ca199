"""The README's plot: ZScan against the fastest peer of each cell."""
# mypy: disable-error-code="import"

from collections.abc import Mapping, Sequence
from typing import Any

from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from .model import Row, is_peer, least, named
from .report import axis, panels

SHADES = ["#08306b", "#08519c", "#2171b5", "#4292c6", "#6baed6", "#9ecae1"]


def speedups(rows: Sequence[Row]) -> dict[tuple[str, str], float]:
    """By panel and selectivity, where both sides were timed."""
    found = {}
    for panel, own in panels(rows).items():
        for x in axis(own):
            cell = [row for row in own if row.x == x and not row.capped]
            peer, ours = least(cell, is_peer), least(cell, named("zscan"))
            if peer and ours:
                found[panel, x] = peer.value / ours.value
    return found


def figure(rows: Sequence[Row], run: Mapping[str, str]) -> Any:
    ratios, groups, xs = speedups(rows), list(panels(rows)), axis(rows)
    page = Figure(figsize=(8.5, 3))
    page.subplots_adjust(left=0.06, right=0.995, top=0.9, bottom=0.16)
    axes = page.add_subplot()
    width = 0.88 / len(xs)
    for number, (x, shade) in enumerate(zip(xs, SHADES)):
        own = {groups.index(panel) + (number + 0.5) * width - 0.44: ratio
               for (panel, at), ratio in ratios.items() if at == x}
        # Bars start at 1, so that a loss points down.
        bars = axes.bar(list(own), [ratio - 1 for ratio in own.values()], width * 0.92, bottom=1,
                        color=shade, label=f"{float(x) * 100:g}%")
        axes.bar_label(bars, [f"{r:.0f}" if r >= 9.95 else f"{r:.1f}" for r in own.values()],
                       fontsize=8, padding=1)
    axes.axhline(1, color="black", linewidth=0.8)
    axes.set_yscale("log")
    ticks = [0.5, 1, 2, 5, 10, 20, 50, 100, 200]
    axes.set_yticks(ticks, [f"{tick}×" for tick in ticks])
    axes.yaxis.set_minor_locator(NullLocator())
    axes.set_ylim(min(1, min(ratios.values()) * 0.8), max(2, *ratios.values()) * 1.4)
    axes.set_xlim(-0.5, len(groups) - 0.5)
    axes.set_xticks(range(len(groups)), [group.replace("D", " columns") for group in groups])
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(title="share of the table in the box", ncol=3, frameon=False, loc="upper left",
                fontsize=9, title_fontsize=9, columnspacing=1, handlelength=1.2)
    axes.set_title("ZScan's speed over the fastest other index or scan", fontsize=11)
    page.text(0.01, 0.015, f"{run['rows']} uniform rows; {run['hardware']}; {run['versions']}",
              fontsize=7, color="#555555")
    return page
