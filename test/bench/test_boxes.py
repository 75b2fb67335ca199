import math
import unittest

import support  # noqa: F401
from driver import boxes


def numbers(text):
    return [int(word) for word in text.split(",")]


class Boxes(unittest.TestCase):
    def test_cubes_have_their_side_and_lie_in_the_data(self):
        for dims, side in (2, 1), (3, 100), (6, 1024):
            for box in boxes.cubes(dims, side, 50):
                lo, hi = numbers(box["lo"]), numbers(box["hi"])
                self.assertEqual([b - a + 1 for a, b in zip(lo, hi)], [side] * dims)
                self.assertTrue(min(lo) >= -512 and max(hi) <= 511)

    def test_fewer_boxes_are_a_prefix_and_none_repeats(self):
        many = boxes.cubes(3, 22, 100)
        self.assertEqual(boxes.cubes(3, 22, 7), many[:7])
        self.assertEqual(len({box["lo"] for box in many}), 100)

    def test_sides_come_near_the_selectivity(self):
        for dims in range(2, 7):
            for power in range(1, 7):
                share = (boxes.side_for(dims, 10 ** -power) / 1024) ** dims
                self.assertTrue(math.isclose(share, 10 ** -power, rel_tol=0.2), (dims, power))

    def test_a_dropped_dimension_is_open_in_both_forms(self):
        box = boxes.cubes(3, 10, 1)[0]
        self.assertTrue(box["lo_drop_first"].startswith("NULL, "))
        self.assertTrue(box["hi_drop_last"].endswith(", NULL"))
        self.assertNotIn("x1", box["box_drop_first"])
        self.assertNotIn("x3", box["box_drop_last"])

    def test_substitution_leaves_casts_and_unknown_names(self):
        self.assertEqual(boxes.substitute(":lo::box :box :low", {"lo": "1", "box": "2"}),
                         "1::box 2 :low")
