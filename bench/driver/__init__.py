"""The benchmark's driver. bench/README.md describes its options."""

from pathlib import Path

BENCH = Path(__file__).resolve().parent.parent


class Stop(Exception):
    """Ends the run with a message for the user."""
