"""Open a scenario, and the earlier plan that goes with it."""

from pathlib import Path

from spectrum_planner.errors import InputError, recording
from spectrum_planner.formats.moves_table import MOVES_FILE
from spectrum_planner.formats.plan_file import load_plan
from spectrum_planner.formats.purchases_table import PURCHASES_FILE
from spectrum_planner.formats.scenario_file import load
from spectrum_planner.formats.trunks_table import TRUNKS_FILE
from spectrum_planner.model.plan import Plan
from spectrum_planner.scenario.scenario import Scenario, with_parts
from spectrum_planner.verify.earlier import earlier_of


def opened(scenario_file: Path, start_file: Path | None, strict: bool) -> tuple[Scenario, Plan | None]:
    """The earlier plan joins the scenario's files, so that it too is never overwritten, and likewise its warnings."""
    scenario = load(scenario_file, strict=strict)
    if start_file is None:
        return scenario, None
    with recording() as warned:
        start = load_plan(start_file, scenario)
    try:
        earlier_of(scenario, start)
    except InputError as error:
        raise InputError(*(f"{start_file}: {fault}" for fault in error.faults)) from None
    beside = [start_file.with_name(MOVES_FILE)] * (start_file.suffix.lower() == ".csv")
    beside += [start_file.with_name(TRUNKS_FILE)] * bool(beside and start.trunks)
    beside += [start_file.with_name(PURCHASES_FILE)] * bool(beside and scenario.upgrades)
    files, warnings = (*scenario.files, start_file, *beside), (*scenario.warnings, *warned.lines())
    return with_parts(scenario, files=files, warnings=warnings), start
