"""Puts the driver on the path."""

import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "bench"))


def row(label, value, method="multicolumn", peer=True, x="1e-3", boxes=100, capped=False):
    from driver.model import Row
    return Row("3D", x, method, label, peer, "", value, value, value, boxes, capped=capped)
