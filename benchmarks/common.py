"""What the suites share: scenarios, tables, and timing the command."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from spectrum_planner import Scenario, load

COMMAND = [sys.executable, "-m", "spectrum_planner"]
# A child starts with its parent's peak memory, so a small go-between starts the command and reports.
_GO_BETWEEN = (
    "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True); "
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, file=sys.stderr)"
)


class Timed(NamedTuple):
    seconds: float
    megabytes: float
    output: bytes

    @property
    def json(self) -> Any:
        return json.loads(self.output)


def timed(*arguments: object, **environment: str) -> Timed:
    """The whole command: starting, reading, solving, verifying and printing."""
    command, began = [sys.executable, "-c", _GO_BETWEEN, *COMMAND, *map(str, arguments)], time.perf_counter()
    ran = subprocess.run(command, capture_output=True, env=os.environ | environment)
    if ran.returncode:
        raise RuntimeError(ran.stderr.decode())
    kilobytes = int(ran.stderr.split()[-1]) / (1024 if sys.platform == "darwin" else 1)
    return Timed(time.perf_counter() - began, kilobytes / 1024, ran.stdout)


def scenarios_in(folder: Path) -> Mapping[str, Scenario]:
    return {
        path.stem: load(path)
        for path in sorted(folder.iterdir())
        if path.suffix in (".json", ".toml", ".xlsx")
    }


def header(*titles: str) -> None:
    row(*titles)
    row("---", *["---:"] * (len(titles) - 1))


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
