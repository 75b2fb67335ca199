#!/usr/bin/python3
"""Checks what the given files of src/ include. Run it from the top of the checkout."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

SRC = Path("src")
# The folders that each builds on. It may include itself, those, and whatever they may.
BUILDS_ON: dict[str, list[str]] = {
    "core": [],
    "pg": ["core"],
    "types": ["pg"],
    "links": ["types"],
    "keyspec": ["types"],
    "btree": ["keyspec"],
    "executor": ["btree", "links"],
    "planner/clauses": ["executor"],
    "planner/range_join": ["planner/clauses"],
    "planner/estimate": ["planner/range_join"],
    "planner/scan": ["planner/estimate"],
    "planner/prune": ["planner/clauses"],
    "planner": ["planner/scan", "planner/prune"],
    "zindex": ["planner"],
    "sql": ["zindex"],
    ".": ["sql"],
}
# Beside the C++ library's, which have no suffix.
CORE_SYSTEM_HEADERS = ["cpuid.h", "immintrin.h"]

INCLUDE = re.compile(r'\s*#\s*include\s*["<]([^">]+)[">]')


def may_include(folder: str, other: str) -> bool:
    return folder == other or any(may_include(base, other) for base in BUILDS_ON[folder])


def fault(folder: str, header: Path) -> str | None:
    if ".." in header.parts or (folder != "." and (SRC / folder / header).is_file()):
        return "a header is named by its path from src/"
    # The server has a folder named executor too, so only the file tells whose a header is.
    if (SRC / header).is_file():
        if not may_include(folder, str(header.parent)):
            return f"{folder}/ does not build on {header.parent}/"
    elif folder == "core" and header.suffix and str(header) not in CORE_SYSTEM_HEADERS:
        return "core/ needs only the C++ library"
    return None


def faults(path: Path) -> Iterator[str]:
    folder = str(path.parent.relative_to(SRC))
    if folder not in BUILDS_ON:
        yield f"{path}: give {folder}/ a place in scripts/check_includes.py"
        return
    for number, line in enumerate(path.read_text().splitlines(), 1):
        if (include := INCLUDE.match(line)) and (reason := fault(folder, Path(include[1]))):
            yield f"{path}:{number}: includes {include[1]}, but {reason}"


def main() -> None:
    found = [message for path in map(Path, sys.argv[1:]) if path.is_relative_to(SRC)
             for message in faults(path)]
    sys.exit("\n".join(found) or None)


if __name__ == "__main__":
    main()
