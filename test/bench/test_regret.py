"""What the regret experiment counts as a loss, and how it words its queries."""

import unittest
from collections import Counter
from dataclasses import replace
from types import SimpleNamespace

from support import row
from driver import Stop, plans
from driver.regret import draw, forms, subjects, summary, trial
from driver.regret.values import INT, Column


def result(sql, on, off, forced=None, plan="Seq Scan t", capped=()):
    details = {"sql": sql}
    for mode, ms in ("on", on), ("off", off), ("forced", forced):
        own = {"ms": ms, "capped": mode in capped, "buffers": 1, "estimated_rows": 1,
               "actual_rows": 1, "plan": plan}
        details |= {f"{mode}_{key}": str(value) if ms else "" for key, value in own.items()}
    return replace(row("off / on", off / on), details=details)


class Verdicts(unittest.TestCase):
    def assert_counts(self, query, slower, passed_over, faster):
        self.assertIn(f"| **all** | 1 | {slower} | {passed_over} ({passed_over:.1%}) | {faster} |",
                      summary.page([query]))
        self.assertEqual(query.details["sql"] in summary.page([query]), bool(slower or passed_over))

    def test_slower_needs_both_the_ratio_and_the_difference(self):
        self.assert_counts(result("SELECT 1", on=0.5, off=0.2), 1, 0, 0)
        self.assert_counts(result("SELECT 1", on=0.25, off=0.1), 0, 0, 0)
        self.assert_counts(result("SELECT 1", on=19, off=10), 0, 0, 0)
        self.assert_counts(result("SELECT 1", on=1, off=3), 0, 0, 1)

    def test_only_a_plan_without_zscan_passes_one_over(self):
        self.assert_counts(result("SELECT 1", 9, 9, forced=4), 0, 1, 0)
        self.assert_counts(result("SELECT 1", 9, 9, forced=5), 0, 0, 0)
        self.assert_counts(result("SELECT 1", 9, 9, forced=4, plan="ZScan i"), 0, 0, 0)

    def test_a_capped_rival_proves_nothing(self):
        self.assert_counts(result("SELECT 1", 900, 400, 400, capped=["off", "forced"]), 0, 0, 0)
        self.assert_counts(result("SELECT 1", 400, 100, capped=["on"]), 1, 0, 0)

    def test_different_answers_stop_the_run(self):
        def modes(*answers):
            return [SimpleNamespace(capped=not answer, answer=Counter(answer), plan=f"plan {i}")
                    for i, answer in enumerate(answers)]
        trial.check(forms.Query("SELECT 1"), modes("", "ab", "ba"))
        with self.assertRaisesRegex(Stop, "between plan 1 and plan 2 in: SELECT 1"):
            trial.check(forms.Query("SELECT 1"), modes("", "ab", "abb"))


class Queries(unittest.TestCase):
    def test_there_are_at_least_500(self):
        each = sum(count for count, _ in forms.FORMS.values())
        self.assertGreaterEqual(each * len(subjects.SUBJECTS), 500)

    def test_parameters_are_numbered_as_they_are_used(self):
        sides = [draw.Side(Column(name, INT), template, 0, 1, (lo, lo + 1)) for name, template, lo
                 in [("a", draw.UP_TO, 10), ("b", draw.BETWEEN, 20), ("c", draw.EQUAL, 30)]]
        self.assertEqual(draw.parameters(sides),
                         ("a <= $1 AND b BETWEEN $2 AND $3 AND c = $4", ("11", "20", "21", "30")))

    def test_an_outline_shows_each_kind_of_partition_once(self):
        def node(kind, **rest):
            return {"Node Type": kind, "Parallel Aware": False, **rest}
        scans = [node("Seq Scan", **{"Relation Name": f"t_{i}"}) for i in range(2)]
        ours = node("Custom Scan", **{"Custom Plan Provider": "ZScan", "Index Name": "z"})
        self.assertEqual(plans.outline(node("Append", Plans=[*scans, ours])),
                         "Append of 3 (Seq Scan t_1, ZScan z)")
