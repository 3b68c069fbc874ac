"""Keep each plan of a study as it is made, so that the study can resume."""

import hashlib
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from spectrum_planner.errors import InputError
from spectrum_planner.formats.output import write_files
from spectrum_planner.formats.plan_file import load_plan
from spectrum_planner.formats.scenario_writer import json_bytes
from spectrum_planner.model.plan import Plan
from spectrum_planner.scenario.scenario import Scenario
from spectrum_planner.version import __version__

FOLDER = "trials"


def name_of(scenario: Scenario, start: Plan | None, *options: object) -> str:
    """A hash of all that a plan depends on, so that a saved one is never stale."""
    documents = scenario.to_dict(), start and replace(start, seconds=0, warnings=()).to_dict()
    texts = [json_bytes(each) for each in documents if each]
    return hashlib.sha256(repr((texts, options, __version__)).encode()).hexdigest()[:16]


class SavedPlans:
    """With no folder, the plans are kept only while the study runs."""

    def __init__(self, out: Path | None) -> None:
        self._folder = out and out / FOLDER
        self._used: dict[str, Plan] = {}
        self.reused = 0

    def get(self, name: str) -> Plan | None:
        if name not in self._used and self._folder and (path := self._folder / f"{name}.json").exists():
            with suppress(InputError):
                self._used[name] = load_plan(path)
                self.reused += 1
        return self._used.get(name)

    def put(self, name: str, plan: Plan) -> None:
        self._used[name] = plan
        if self._folder:
            write_files({self._folder / f"{name}.json": json_bytes(plan.to_dict())})
