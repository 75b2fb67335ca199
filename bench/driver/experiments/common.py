"""What most experiments' cells have in common."""

from collections.abc import Sequence

from ..boxes import cubes, side_for
from ..methods import Method
from ..model import Cell, Ratio, is_peer, named, power
from ..options import Options
from ..race import race
from ..tables import Table

OVER_ZSCAN = Ratio("fastest peer / ZScan", is_peer, named("zscan"))
OVER_JOIN = Ratio("fastest peer / the join", is_peer, named("join"))


def cube_cell(options: Options, panel: str, table: Table, selectivity: float,
              methods: Sequence[Method], seconds: float, output: str = "id") -> Cell:
    side = side_for(table.dims, selectivity)
    return Cell(panel, power(selectivity), table, [m for m in methods if table.dims in m.dims],
                race, lambda db: cubes(table.dims, side, options.boxes), {"output": output},
                seconds)
