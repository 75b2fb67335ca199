"""Every experiment, in the order of the report."""

from . import costs, cover, form, paper, planning, points, real, regret, scan

EXPERIMENTS = [*paper.EXPERIMENTS, *cover.EXPERIMENTS, *scan.EXPERIMENTS, *real.EXPERIMENTS,
               *form.EXPERIMENTS, *points.EXPERIMENTS, *regret.EXPERIMENTS, *costs.EXPERIMENTS,
               *planning.EXPERIMENTS]
