"""The real GNPy, from its own environment, for the benchmark and the tests."""

import json
import os
import shutil
import subprocess
from pathlib import Path
from typing import NamedTuple

_OWN_ENVIRONMENT = Path(__file__).parents[1] / ".venv-gnpy" / "bin"
SEARCH_PATH = os.pathsep.join([os.environ.get("GNPY_BIN", str(_OWN_ENVIRONMENT)), os.environ["PATH"]])
INSTALLED = shutil.which("gnpy-path-request", path=SEARCH_PATH) is not None


class Answer(NamedTuple):
    blocked: str | None
    uids: list[str]
    channels: set[tuple[int, int]]


def gnpy(tool: str, *arguments: object) -> str:
    command = [shutil.which(tool, path=SEARCH_PATH) or tool, *map(str, arguments)]
    ran = subprocess.run(command, capture_output=True, text=True)
    if ran.returncode:
        raise RuntimeError(ran.stderr)
    return ran.stdout.strip()


def examples() -> Path:
    return Path(gnpy("gnpy-example-data"))


def path_request(network: Path, services: Path) -> dict[str, Answer]:
    """GNPy's answer for each id. It merges like services under an id such as "7 | 6"."""
    output = services.with_name("answer.json")
    try:
        gnpy("gnpy-path-request", network, services, "-e", examples() / "eqpt_config.json", "-o", output)
    except RuntimeError as error:
        # GNPy 3.0.1 writes its answer, and then fails to summarise a link that has no free slot.
        if "access_blocking_probability" not in str(error):
            raise
    answers = {}
    for response in json.loads(output.read_text())["gnpy-path-computation:responses"]["response"]:
        failure = response.get("no-path", {})
        objects = (failure or response).get("path-properties", {}).get("path-route-objects", [])
        steps = [each["path-route-object"] for each in objects]
        uids = [step["num-unnum-hop"]["node-id"] for step in steps if "num-unnum-hop" in step]
        channels = {(hop["N"], hop["M"]) for step in steps for hop in step.get("label-hop", ())}
        answers[response["response-id"]] = Answer(failure.get("no-path"), uids, channels)
    return answers
