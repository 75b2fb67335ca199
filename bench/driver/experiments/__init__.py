"""Every experiment, in the order of the report."""

from . import costs, paper, real, scan

EXPERIMENTS = [*paper.EXPERIMENTS, *scan.EXPERIMENTS, *real.EXPERIMENTS, *costs.EXPERIMENTS]
