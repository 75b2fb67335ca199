"""Whether adding a z index makes any plan worse, and whether the planner uses it where it wins."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from .. import indexes, store
from ..form import tables
from ..form.queries import QUERIES, searches
from ..form.summary import TITLES
from ..methods import Method
from ..model import Cell, Experiment, Row
from ..options import Options
from ..regret import forms, summary
from ..regret.subject import Subject
from ..regret.subjects import SUBJECTS
from ..regret.trial import try_query
from ..session import Session
from ..tables import Table

GAIN = Method("zscan", "off / on", index=indexes.ZINDEX, peer=False)
# How many of the form experiment's searches a table gets, each as all of its queries.
SEARCHES = 30


def _queries(session: Session, table: Table) -> Iterable[tuple[str, forms.Query]]:
    db, options = session.db, session.options
    if isinstance(table, Subject):
        return forms.queries(db, table, options.rows, options.seed, options.quick)
    assert isinstance(table, tables.Searched)
    asked = searches(table, table.sample(db, options.rows), options.seed,
                     3 if options.quick else SEARCHES)
    return [(f"search form: {TITLES[kind].lower()}", query(search))
            for kind, query in QUERIES.items() for search in asked]


def _measure(session: Session, cell: Cell) -> list[Row]:
    db, table, options = session.db, cell.table, session.options
    assert table
    if isinstance(table, tables.Searched):
        db.run(store.show_only(table, *(method.index for method in cell.methods)))
    heaps = store.leaves(db, table.name)
    db.run("SELECT pg_prewarm(indexrelid) FROM pg_index WHERE indrelid = ANY (%s::regclass[])",
           heaps)
    return [summary.record(table.name, form, GAIN, query, try_query(
        db, query, f"CALL bench.hide_ordinary('{table.name}')", options.effort), heaps)
        for form, query in _queries(session, table)]


def _cells(options: Options) -> Iterator[Cell]:
    for table in SUBJECTS:
        if not options.tables or table.name in options.tables:
            yield Cell(table.name, f"seed {options.seed}", table, [GAIN], _measure, seconds=15)
    # A subject brings its B-trees along, but these tables get theirs as a method's index.
    methods = [GAIN, replace(GAIN, index=indexes.INDEPENDENT)]
    for searched in tables.chosen(options):
        yield Cell(searched.name, f"seed {options.seed}", searched, methods, _measure, seconds=40)


EXPERIMENTS = [
    Experiment("regret", "Plans with ZScan on, off and forced", _cells, x_label="table", unit="",
               about="zscan", overview=summary.overview, summary=summary.page,
               note="On default settings, with planning. *Slower*: more than 2 times and 0.2 ms "
                    "slower on than off. *Passed over*: the plan has no ZScan, and a forced one is "
                    "more than twice as fast. *Faster*: more than twice as fast on than off. The "
                    "last column is a geometric mean, in which a capped query counts as its cap."),
]
