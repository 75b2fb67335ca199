"""Every experiment, in the order of the report."""

from . import costs, cover, paper, planning, real, regret, scan

EXPERIMENTS = [*paper.EXPERIMENTS, *cover.EXPERIMENTS, *scan.EXPERIMENTS, *real.EXPERIMENTS,
               *regret.EXPERIMENTS, *costs.EXPERIMENTS, *planning.EXPERIMENTS]
