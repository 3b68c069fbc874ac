"""The real GNPy, from its own environment, for the benchmark and the tests."""

import os
import shutil
import subprocess
from pathlib import Path
from typing import Any

from spectrum_planner.formats.gnpy.measuring import Gnpy
from spectrum_planner.formats.gnpy.replay import Answer, answers_to
from spectrum_planner.formats.gnpy.sources import Sources

_OWN_ENVIRONMENT = Path(__file__).parents[1] / ".venv-gnpy" / "bin"
SEARCH_PATH = os.pathsep.join([os.environ.get("GNPY_BIN", str(_OWN_ENVIRONMENT)), os.environ["PATH"]])
PROGRAM = shutil.which("gnpy-path-request", path=SEARCH_PATH) or ""
INSTALLED = bool(PROGRAM)


def gnpy(tool: str, *arguments: object) -> str:
    command = [shutil.which(tool, path=SEARCH_PATH) or tool, *map(str, arguments)]
    ran = subprocess.run(command, capture_output=True, text=True)
    if ran.returncode:
        raise RuntimeError(ran.stderr)
    return ran.stdout.strip()


def examples() -> Path:
    return Path(gnpy("gnpy-example-data"))


def path_request(network: Path, services: list[dict[str, Any]], *equipment: Path) -> dict[str, Answer]:
    """GNPy's answer for each id. It merges like services under an id such as "7 | 6"."""
    sources = Sources(network, None, equipment or [examples() / "eqpt_config.json"])
    return answers_to(services, sources, Gnpy(Path(PROGRAM), 600))
