"""Other programs, and the functions of scripts/lib.sh."""

import subprocess

from . import BENCH, Stop


def output(*command: str) -> str:
    """What the command prints. Its messages go to the user."""
    done = subprocess.run(command, stdout=subprocess.PIPE, text=True)
    if done.returncode != 0:
        raise Stop(f"failed: {' '.join(command)}")
    return done.stdout.strip()


def library(function: str, *arguments: str) -> str:
    return output("bash", "-c", '. "$1" && need_postgres && "${@:2}"', "bench/run",
                  str(BENCH.parent / "scripts/lib.sh"), function, *arguments)


def pg_config(option: str) -> str:
    return output(library("printenv", "PG_CONFIG"), option)
