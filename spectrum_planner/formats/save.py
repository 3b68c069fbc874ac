"""Save a scenario or a plan."""

import os
from pathlib import Path

from spectrum_planner.errors import InputError, warn
from spectrum_planner.formats.output import write_files
from spectrum_planner.formats.plan_file import plan_bytes
from spectrum_planner.formats.scenario_writer import scenario_bytes
from spectrum_planner.model.plan import Plan
from spectrum_planner.scenario.scenario import Scenario


def save(item: Scenario | Plan, path: str | os.PathLike[str]) -> None:
    """Write a scenario (.toml, .json, .xlsx) or a plan (.json, .csv, .xlsx), whole or not at all."""
    path = Path(path)
    if isinstance(item, Scenario):
        write_files({path: scenario_bytes(item, path)}, item.files)
    elif isinstance(item, Plan):
        write_files({path: plan_bytes(item, path)})
        lacking = ["trunks"] * bool(item.trunks) + ["moves"] * bool(item.moves or item.earlier_moves)
        if lacking and path.suffix.lower() == ".csv":
            warn(
                f"{path}: this table holds the assignments but not the {' or the '.join(lacking)}. "
                "Save as .json or .xlsx to keep them."
            )
    else:
        raise InputError("save needs a Scenario or a Plan first, and then the path.")
