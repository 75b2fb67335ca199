"""Whether adding a z index makes any plan worse, and whether the planner uses it where it wins."""

from collections.abc import Iterator

from .. import indexes, store
from ..methods import Method
from ..model import Cell, Experiment, Row
from ..options import Options
from ..regret import forms, summary
from ..regret.subject import Subject
from ..regret.subjects import SUBJECTS
from ..regret.trial import try_query
from ..session import Session

GAIN = Method("zscan", "off / on", index=indexes.ZINDEX, peer=False)


def _measure(session: Session, cell: Cell) -> list[Row]:
    db, table, options = session.db, cell.table, session.options
    assert isinstance(table, Subject)
    heaps = store.leaves(db, table.name)
    db.run("SELECT pg_prewarm(indexrelid) FROM pg_index WHERE indrelid = ANY (%s::regclass[])",
           heaps)
    return [summary.record(table.name, form, GAIN, query, try_query(
        db, query, f"CALL bench.hide_ordinary('{table.name}')", options.effort), heaps)
        for form, query in forms.queries(db, table, options.rows, options.seed, options.quick)]


def _cells(options: Options) -> Iterator[Cell]:
    for table in SUBJECTS:
        if not options.tables or table.name in options.tables:
            yield Cell(table.name, f"seed {options.seed}", table, [GAIN], _measure, seconds=15)


EXPERIMENTS = [
    Experiment("regret", "Plans with ZScan on, off and forced", _cells, x_label="table", unit="",
               about="zscan", overview=summary.overview, summary=summary.page,
               note="On default settings, with planning. *Slower*: more than 2 times and 0.2 ms "
                    "slower on than off. *Passed over*: the plan has no ZScan, and a forced one is "
                    "more than twice as fast. *Faster*: more than twice as fast on than off. The "
                    "last column is a geometric mean, in which a capped query counts as its cap."),
]
