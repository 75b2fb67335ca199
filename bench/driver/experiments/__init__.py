"""Every experiment, in the order of the report."""

from . import costs, cover, empty, form, paper, planning, points, real, regret, scan

EXPERIMENTS = [*paper.EXPERIMENTS, *cover.EXPERIMENTS, *scan.EXPERIMENTS, *real.EXPERIMENTS,
               *form.EXPERIMENTS, *points.EXPERIMENTS, *regret.EXPERIMENTS, *costs.EXPERIMENTS,
               *empty.EXPERIMENTS, *planning.EXPERIMENTS]
