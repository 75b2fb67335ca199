"""A wrong plan or a wrong answer must stop a run."""

import unittest
from types import SimpleNamespace

import support  # noqa: F401
from driver import Stop, methods, plans
from driver.entrant import Answers

INDEX_SCAN = {"Node Type": "Index Scan", "Relation Name": "t", "Index Name": "t_z",
              "Index Cond": "z > 1"}


def check(plan, explained):
    return plans.check(plan, explained, "t", ["t_z"], "a method")


class Plans(unittest.TestCase):
    def test_the_intended_plan_passes_under_a_join(self):
        join = {"Node Type": "Nested Loop", "Plans": [{"Node Type": "Function Scan"}, INDEX_SCAN]}
        self.assertEqual(check(plans.INDEX, join), "Index Scan")

    def test_a_custom_scan_goes_by_its_provider(self):
        scan = {"Node Type": "Custom Scan", "Custom Plan Provider": "ZScan",
                "Relation Name": "t", "Index Name": "t_z"}
        self.assertEqual(check(plans.ZSCAN, scan), "ZScan")
        with self.assertRaisesRegex(Stop, "ZScan instead of Index Scan"):
            check(plans.INDEX, scan)

    def test_other_plans_are_refused(self):
        unconditional = {key: value for key, value in INDEX_SCAN.items() if key != "Index Cond"}
        for explained, reason in [
            ({"Node Type": "Seq Scan", "Relation Name": "t"}, "Seq Scan instead of"),
            ({**INDEX_SCAN, "Index Name": "t_pkey"}, "uses t_pkey, not t_z"),
            (unconditional, "reads the whole index"),
            ({"Node Type": "Gather", "Workers Planned": 1, "Plans": [INDEX_SCAN]}, "has workers"),
        ]:
            with self.assertRaisesRegex(Stop, reason):
                check(plans.INDEX, explained)


class Digests(unittest.TestCase):
    def test_a_mismatch_names_both_methods_and_the_query(self):
        first, second = (SimpleNamespace(method=method, who=method.name, query="box {}".format)
                         for method in (methods.SEQSCAN, methods.JOIN))
        answers = Answers()
        answers.record(first, 0, "2 rows, hash 7")
        answers.record(second, 0, "2 rows, hash 7")
        answers.record(first, 1, "2 rows, hash 8")
        with self.assertRaisesRegex(Stop, "between join and seqscan in box 1"):
            answers.record(second, 1, "2 rows, hash 9")
